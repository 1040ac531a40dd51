package query

import (
	"slices"

	"qrhint/internal/query/function"
)

// Portable reports false for a statement that some of the dialect's servers run and others refuse or get wrong: an
// older PostgreSQL, or MariaDB. An edit should not make a portable statement one that is not.
func (s *Statement) Portable() bool {
	if !s.Schema.Dialect.ServersDiffer {
		return s.Newer == nil
	}
	portable := true
	s.Root.Walk(func(q *Query) {
		if q.Select == nil {
			return
		}
		portable = portable && !slices.ContainsFunc(q.Select.Sources(), looksOutward)
		for _, e := range appendKeys(nil, q.OrderBy) {
			e.Walk(func(x *Expr) bool { // an aggregate's alias inside an expression
				portable = portable && (x.Op != OpAggregate || !x.Implicit)
				return x.Op != OpWindow
			})
		}
	})
	s.Root.WalkExprs(func(e *Expr) {
		portable = portable && e.Name != "any_value" && (e.Window == nil || portableWindow(e))
	})
	return portable
}

// divergesOnMembership reports whether MariaDB 10.11 finds x IN (q) false where MySQL finds it true, so
// that no verdict would hold on both: x is an aggregate without DISTINCT, and q's own block has one too.
func divergesOnMembership(x *Expr, q *Query) (diverges bool) {
	if x.Op != OpAggregate || x.Implicit || x.Distinct || q.Select == nil {
		return false
	}
	for _, root := range q.Exprs() {
		root.Walk(func(e *Expr) bool {
			diverges = diverges || e.Op == OpAggregate
			return e.Op != OpWindow
		})
	}
	return diverges
}

func portableWindow(e *Expr) bool {
	dated := func(bound FrameBound) bool { return bound.Offset != nil && bound.Offset.Type.Kind == Interval }
	return len(e.Args) < 3 && (e.Window.OrderBy != nil || !e.Function().Is(function.NeedsOrder)) && !dated(e.Window.Start) && !dated(e.Window.End)
}

// looksOutward reports whether a subquery in FROM may use a column from outside itself.
func looksOutward(source *Source) bool {
	return source.Query != nil && (source.Lateral || source.Query.Correlated())
}
