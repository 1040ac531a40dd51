// Package function is the registry of SQL's functions: one entry for each, with all that other packages
// need to know of it by name.
//
// To add a function:
//
//  1. Add its entry to entries.go. The binder then takes it in every dialect whose server has the name or one
//     of its Spellings, and the prover treats it as unknown but for the entry's traits. Claim only what is
//     always true: a proof trusts Strict, Total and Never.
//  2. Compute it in package engine: a scalar in functions.go, an aggregate in aggregate.go, a window function
//     in print_aggregate.go. A test there fails for an entry that it cannot run.
//  3. Add a query to query/testdata/postgres.txt or mysql.txt, which a test compares with the real server.
//
// If Forms cannot state the type of its result, add a case to refine in query/signatures.go.
//
// Some spellings have no entry, since they bind to other nodes: IFNULL to OpCoalesce, IF to OpCase, MOD to OpMod,
// DATE(x) to OpCast, MySQL's CONCAT to OpConcat, DATEDIFF to OpSub, DATE_ADD to OpAdd, and YEAR(x) and its kin
// to extract. They are in query/bind_postgres.go and query/bind_mysql.go.
package function

import (
	"cmp"
	"strings"

	"qrhint/internal/query/dialect"
)

// Function describes the Name of a call, an aggregate or a window function. The meaning is PostgreSQL's unless
// the entry says otherwise. Where a call would fail, a Lenient node gives NULL instead, even if the function is Total.
type Function struct {
	Name string // canonical: the same for every spelling
	Kind Kind
	// Forms lists the overloads, as "parameter… -> result" separated by "|". The arguments have been
	// converted to the parameters' families. A "?" marks an optional parameter and "*" a repeated one.
	// "T" is one type shared by all that bear it, "number" any number, and "N" a number whose kind the
	// result keeps. The node's own Type is the last word on the result's kind and scale.
	Forms  string
	Traits Trait
	Fails  Failure
	// Spellings lists its other names in each family of dialects. There they hide an entry of the same name.
	Spellings Spellings
	// ConfusedWith lists the functions that a learner who wrote this one most often meant, likeliest first.
	ConfusedWith []string
}

// Spellings holds names, separated by spaces.
type Spellings map[dialect.Family]string

// Kind says over which rows a function ranges.
type Kind uint8

// The kinds.
const (
	Scalar    Kind = iota
	Aggregate      // which may also have OVER
	Window
	Series // which yields rows, and so stands only in a query of its own
)

// Failure says how readily an operation raises an error. The levels are in order.
type Failure int8

// The levels. An entry that names none fails Rarely.
const (
	Never     Failure = iota - 1 // it accepts all arguments
	Rarely                       // the prover allows that it refuses some: CHR(0)
	Sometimes                    // the engine also keeps to the server's order of evaluation: POWER(0, -1)
	Often                        // the search for counterexamples also tries to make it fail: SQRT(-1)
)

// Trait is a set of facts about a function.
type Trait uint32

// The traits.
const (
	// Strict gives NULL for any NULL argument. A Strict aggregate skips rows whose first argument is NULL.
	Strict Trait = 1 << iota
	// Total gives no other NULL, but for a Strict aggregate over no rows.
	Total
	// Volatile depends on the clock or on chance.
	Volatile
	// Arbitrary depends on the order in which the server meets the rows.
	Arbitrary
	// SeesPadding takes a CHAR with its trailing spaces.
	SeesPadding
	// Stepwise jumps, so that the least error in its argument may change it by a whole step.
	Stepwise
	// Inexact has last digits that depend on the server's library.
	Inexact
	// InexactOnFloats has such digits if its result is a float: they depend on the order of rows, or on the server.
	InexactOnFloats
	// Counts gives a number of rows.
	Counts
	// Least picks the least of its values.
	Least
	// Greatest picks the greatest.
	Greatest
	// ByPosition depends on where the current row stands among its peers in a window's order.
	ByPosition
	// ByRank gives peers one value, whatever the frame.
	ByRank
	// FromFrame picks the value of one row of the frame.
	FromFrame
	// NeedsOrder is refused by some servers in a window without ORDER BY.
	NeedsOrder
	// NearIdentity mostly gives its first argument, or a value near it.
	NearIdentity
	// Wrapper is a call that learners often forget, or add needlessly, around the right value.
	Wrapper
	// OrderedSet is an aggregate whose last parameter is written as WITHIN GROUP (ORDER BY …), and held in Order.
	OrderedSet
)

// Is reports whether the function has any of the traits.
func (f *Function) Is(traits Trait) bool { return f.Traits&traits != 0 }

type spelling struct {
	family dialect.Family
	name   string
}

var (
	none              = &Function{}
	byName, canonical = index()
)

func index() (map[string]*Function, map[spelling]string) {
	functions, names := map[string]*Function{}, map[spelling]string{}
	for _, f := range All {
		functions[f.Name] = f
		for family, list := range f.Spellings {
			for name := range strings.FieldsSeq(list) {
				names[spelling{family, name}] = f.Name
			}
		}
	}
	return functions, names
}

// Lookup finds the entry with a canonical name. For any other name it gives an empty entry.
func Lookup(name string) *Function { return cmp.Or(byName[name], none) }

// Canonical is the name of the entry that a dialect spells so, or else the name itself.
func Canonical(d *dialect.Dialect, name string) string {
	return cmp.Or(canonical[spelling{d.Family, name}], name)
}
