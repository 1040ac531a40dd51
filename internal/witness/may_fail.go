package witness

import (
	"context"
	"errors"
	"slices"

	"qrhint/internal/engine"
	"qrhint/internal/query"
	"qrhint/internal/query/function"
)

// mayFail reports whether a server could fail on a query that the engine ran to its end. The engine
// tests a fallible condition last, but a server may test it on rows that other conditions would reject.
func (f *Finder) mayFail(ctx context.Context, r *runner, s subject) bool {
	if !r.probed {
		r.probed = true
		for _, probe := range fallibleParts(r.query) {
			if plan, err := f.engine.Prepare(probe); err == nil {
				r.fallible = append(r.fallible, plan)
			}
		}
	}
	return slices.ContainsFunc(r.fallible, func(plan *engine.Plan) bool {
		if f.load(s) != nil {
			return true
		}
		_, err := plan.Run(ctx, s.limits())
		var failure *engine.RuntimeError
		return errors.As(err, &failure)
	})
}

// fallibleParts makes a query of each part of root that can fail and that a server may evaluate early: a
// condition of WHERE or ON, over all the rows of its sources, and a subquery that needs no outer row.
func fallibleParts(root *query.Query) []*query.Query {
	var all []*query.Query
	root.Walk(func(q *query.Query) {
		if q.Select == nil {
			return
		}
		conditions := q.Select.Where.Conjuncts()
		for _, join := range q.Select.Joins() {
			conditions = append(conditions, join.On.Conjuncts()...)
		}
		for _, e := range conditions {
			if e.Find(oftenFails) != nil {
				all = append(all, evaluate(e))
			}
		}
	})
	root.WalkExprs(func(e *query.Expr) {
		if e.Op == query.OpScalar && len(e.Query.Columns) == 1 && mayHaveRows(e.Query) && !e.Query.Correlated() {
			all = append(all, evaluate(e))
		}
	})
	return all
}

func oftenFails(e *query.Expr) bool {
	return e.Fails() == function.Often || e.Op == query.OpScalar && mayHaveRows(e.Query) && e.Query.Correlated()
}

// mayHaveRows is false for a query that plainly has at most one row.
func mayHaveRows(q *query.Query) bool {
	if q.Limit != nil && !q.WithTies {
		if n, ok := whole(q.Limit.Value); ok && n <= 1 {
			return false
		}
	}
	return q.Select == nil || len(q.Select.From) > 0 && (!q.Select.Grouped || len(q.Select.GroupBy) > 0)
}

// evaluate is a query that computes e for every combination of rows of the sources that it names.
func evaluate(e *query.Expr) *query.Query {
	block := &query.Select{Items: []*query.Item{{Expr: e}}}
	for _, source := range freeSources(e) {
		block.From = append(block.From, &query.From{Source: source})
	}
	return &query.Query{Columns: []query.Field{{Type: e.Type}}, Select: block}
}

// freeSources lists the sources that e refers to and that none of its subqueries declares.
func freeSources(e *query.Expr) []*query.Source {
	var named, own []*query.Source
	e.WalkDeep(func(x *query.Expr) {
		if x.Op == query.OpColumn && !slices.Contains(named, x.Source) {
			named = append(named, x.Source)
		}
		if x.Query != nil {
			own = append(own, x.Query.AllSources()...)
		}
	})
	return slices.DeleteFunc(named, func(source *query.Source) bool { return slices.Contains(own, source) })
}
