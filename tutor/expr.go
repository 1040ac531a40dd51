package tutor

import (
	"slices"

	"qrhint/internal/query"
)

func hasSubquery(e *query.Expr) bool {
	return e.Find(func(x *query.Expr) bool { return x.Query != nil }) != nil
}

// bare strips the casts that the binder added.
func bare(e *query.Expr) *query.Expr {
	for e.Op == query.OpCast && e.Implicit {
		e = e.Args[0]
	}
	return e
}

// hasText reports whether a condition can be edited where it stands, as those that USING implies cannot.
// A value that MySQL reads as a condition is an implicit comparison with zero, and can.
func hasText(e *query.Expr) bool { return !bare(e).Implicit || bare(e).Op == query.OpNe }

// A column is one column of one source.
type column struct {
	source *query.Source
	index  int
}

func columnOf(e *query.Expr) (column, bool) {
	e = bare(e)
	return column{e.Source, e.Column}, e.Op == query.OpColumn
}

func (c column) expr() *query.Expr {
	return &query.Expr{Op: query.OpColumn, Type: c.source.Columns[c.index].Type, Source: c.source, Column: c.index, Implicit: true}
}

func (c column) name() string { return c.source.Columns[c.index].Name }

// equality returns the two columns of a condition of the form a = b.
func equality(e *query.Expr) (a, b column, ok bool) {
	if e.Op != query.OpEq {
		return a, b, false
	}
	a, left := columnOf(e.Args[0])
	b, right := columnOf(e.Args[1])
	return a, b, left && right
}

// sourcesIn lists the sources that e refers to from outside itself.
func sourcesIn(e *query.Expr) []*query.Source {
	var all []*query.Source
	own := ownSources(e)
	e.WalkDeep(func(x *query.Expr) {
		if x.Op == query.OpColumn && !slices.Contains(own, x.Source) && !slices.Contains(all, x.Source) {
			all = append(all, x.Source)
		}
	})
	return all
}

// ownSources lists the sources of e's subqueries.
func ownSources(e *query.Expr) []*query.Source {
	var all []*query.Source
	e.Walk(func(x *query.Expr) bool {
		if x.Query != nil {
			all = append(all, x.Query.AllSources()...)
		}
		return true
	})
	return all
}

func conjunction(exprs []*query.Expr) *query.Expr {
	switch len(exprs) {
	case 0:
		return nil
	case 1:
		return exprs[0]
	}
	return &query.Expr{Op: query.OpAnd, Type: query.Type{Kind: query.Bool}, Args: exprs, Implicit: true}
}
