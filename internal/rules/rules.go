// Package rules judges what a problem demands of a query besides its rows: constructs that it must or must not use,
// and the names of its columns. It looks at the typed tree, and knows nothing of solutions or verdicts.
package rules

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"qrhint/internal/diagnose"
	"qrhint/internal/query"
	"qrhint/internal/query/function"
)

// The codes of the kinds of breach. They are stored with attempts, and so never change.
const (
	Missing    = "required-construct"
	Forbidden  = "forbidden-construct"
	ColumnName = "column-name"
)

// Title names the kind of breach that has the code.
func Title(code string) (string, bool) {
	title, ok := map[string]string{
		Missing: "A construct that the problem demands is missing", Forbidden: "A construct that the problem forbids",
		ColumnName: "A column's name",
	}[code]
	return title, ok
}

// Set is the rules of a problem. The zero Set has none.
type Set struct {
	require, forbid []construct
	columns         []string // an empty one may have any name
}

// Error is a fault in an item of a list of rules.
type Error struct {
	Key     string // "require" or "forbid"
	Item    int
	Message string
}

func (e *Error) Error() string { return e.Key + ": " + e.Message }

// New reads the rules of a problem on a schema. Its error is an *Error.
func New(schema *query.Schema, require, forbid, columns []string) (Set, error) {
	set := Set{columns: columns}
	for i, name := range require {
		c, err := named(schema, name)
		if err != nil {
			return Set{}, &Error{"require", i, err.Error()}
		}
		set.require = append(set.require, c)
	}
	for i, name := range forbid {
		c, err := named(schema, name)
		if err == nil && slices.ContainsFunc(set.require, func(other construct) bool { return other.name == c.name }) {
			err = fmt.Errorf("%q is required too", name)
		}
		if err != nil {
			return Set{}, &Error{"forbid", i, err.Error()}
		}
		set.forbid = append(set.forbid, c)
	}
	return set, nil
}

var functionName = regexp.MustCompile(`^[a-z][a-z0-9_]*$`)

// named finds a construct, or a function, whose name may end in "()". A function has no finder until it meets a text.
func named(schema *query.Schema, typed string) (construct, error) {
	name, isCall := strings.CutSuffix(strings.ToLower(strings.TrimSpace(typed)), "()")
	var names []string
	for _, c := range constructs {
		if !isCall && c.name == strings.NewReplacer(" ", "-", "_", "-").Replace(name) {
			return c, nil
		}
		names = append(names, c.name)
	}
	if functionName.MatchString(name) && (isCall && isFunction(schema, name) || name == "coalesce" || function.Lookup(name).Name != "") {
		return construct{name: name + "()", phrase: strings.ToUpper(name) + "()"}, nil
	}
	if isCall {
		return construct{}, fmt.Errorf("there is no function %q", typed)
	}
	if i := slices.IndexFunc(names, func(known string) bool { return diagnose.Near(name, known) }); i >= 0 {
		return construct{}, fmt.Errorf("%q is not a construct; the nearest is %q", typed, names[i])
	}
	return construct{}, fmt.Errorf(`%q is not a construct: name a function, as in "max()", or one of %s`, typed, strings.Join(names, ", "))
}

// isFunction asks the binder, since some names, such as MySQL's IFNULL, have no entry in the registry.
func isFunction(schema *query.Schema, name string) bool {
	_, err := query.Parse(schema, "SELECT "+name+"(1, 1)")
	fault, failed := errors.AsType[*query.Error](err)
	return !failed || fault.Code != query.CodeUnknownFunction
}

// Demand opens the message of each breach of a rule on constructs.
const Demand = "This problem must be solved "

// Breach is a rule that a query breaks, and where.
type Breach struct {
	Code    string
	Span    query.Span // the whole query, if something is missing
	Message string     // a sentence
}

// Breaches lists the rules that a query breaks, each once: first those on constructs, then the names.
func (set Set) Breaches(s *query.Statement) []Breach {
	return append(set.ConstructBreaches(s), set.nameBreaches(s)...)
}

// ConstructBreaches leaves out the names of columns, which can always be mended last.
func (set Set) ConstructBreaches(s *query.Statement) (breaches []Breach) {
	for _, c := range set.forbid {
		if uses := c.in(s); len(uses) > 0 {
			breaches = append(breaches, Breach{Forbidden, uses[0], Demand + "without " + c.phrase + "."})
		}
	}
	for _, c := range set.require {
		if len(c.in(s)) == 0 {
			breaches = append(breaches, Breach{Missing, s.Root.Span, Demand + "with " + c.phrase + "."})
		}
	}
	return breaches
}

// Worsens reports whether a change of a query breaks a rule on constructs that held before it.
func (set Set) Worsens(before, after *query.Statement) bool {
	old := set.ConstructBreaches(before)
	return slices.ContainsFunc(set.ConstructBreaches(after), func(b Breach) bool {
		return !slices.ContainsFunc(old, func(was Breach) bool { return was.Message == b.Message })
	})
}

// Demanded lists the places at which a query uses what is required.
func (set Set) Demanded(s *query.Statement) (spans []query.Span) {
	for _, c := range set.require {
		spans = append(spans, c.in(s)...)
	}
	return spans
}

func (c construct) in(s *query.Statement) []query.Span {
	if name, isCall := strings.CutSuffix(c.name, "()"); isCall {
		c.find = call(name, s)
	}
	return c.uses(s)
}

// String states the rules to a learner. It is empty if there are none.
func (set Set) String() string {
	phrases := func(list []construct) (all []string) {
		for _, c := range list {
			all = append(all, c.phrase)
		}
		return all
	}
	var sentences []string
	if len(set.require) > 0 {
		sentences = append(sentences, "Use "+listed(phrases(set.require), "and")+".")
	}
	if len(set.forbid) > 0 {
		sentences = append(sentences, "Do not use "+listed(phrases(set.forbid), "or")+".")
	}
	if names := set.statedNames(); names != "" {
		sentences = append(sentences, names)
	}
	return strings.Join(sentences, " ")
}

func listed(items []string, conjunction string) string {
	last := len(items) - 1
	if last == 0 {
		return items[0]
	}
	return strings.Join(items[:last], ", ") + " " + conjunction + " " + items[last]
}
