package stage

import (
	"qrhint/internal/query"
	"qrhint/tutor/internal/align"
)

// A use is what becomes of a query's rows, which decides what about them matters.
type use uint8

const (
	asResult use = iota
	asSource     // in FROM: columns go by meaning, not by position
	asValue      // a scalar subquery, or a branch of an operation that keeps duplicates
	asSet        // under IN, ANY or ALL, or a branch of an operation that drops duplicates
	asTest       // under EXISTS
)

func (u use) fixedWidth() bool { return u == asValue || u == asSet }

func (u use) countsDuplicates() bool { return u != asSet && u != asTest }

// A role is a query's place in the one around it.
type role struct {
	use        use
	label      string
	outer      *align.Pair
	host       *query.Select // the SELECT of outer's working block in which the query is written
	underNotIn bool
	named      bool // a query around it refers to its columns by name
	rowsOnly   bool // the walk ends before SELECT
	// For asSource: which of the target's columns are read, and where the learner's for each is put.
	read    []bool
	columns []int
}

// sorted reports whether the order of the target's rows matters.
func (r role) sorted(target *query.Query) bool {
	return len(target.OrderBy) > 0 && (r.use == asResult || target.Picks())
}

// scope is where the queries with this role stand.
func (t Task) scope(r role) align.Scope {
	return align.Scope{Doc: t.Doc, Solution: t.Solution, Outer: r.outer, Host: r.host}
}

// Label names a block within the one with the outer label, as in "branch 2 of subquery in WHERE".
func Label(inner, outer string) string {
	if inner == "" || outer == "" {
		return inner + outer
	}
	return inner + " of " + outer
}

// SourceLabel names the block of a derived table or a WITH entry.
func SourceLabel(source *query.Source) string {
	switch {
	case source.CTE != nil && source.CTE.View:
		return "view " + source.CTE.Name
	case source.CTE != nil:
		return "WITH " + source.CTE.Name
	case source.Query.Series() != nil: // a learner sees no block here
		return ""
	case source.Implicit:
		return "the groups under the series"
	}
	return "subquery " + source.Name
}
