package witness

import (
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/query/function"
)

// Where nobody has said how the server sorts text, a difference is judged by bytes and then once more by language.
// An example that shows the same rows both ways can be replayed on any server.

// sortsText reports whether the order of texts could bear on a query's result.
func sortsText(root *query.Query) (sorts bool) {
	isText := func(e *query.Expr) bool { return e.Type.Kind == query.Text }
	byText := func(key *query.SortKey) bool { return key.Expr == nil || isText(key.Expr) }
	ranks := func(op query.Op) bool { return query.OpLt <= op && op <= query.OpGe || op == query.OpBetween }
	root.Walk(func(q *query.Query) { sorts = sorts || slices.ContainsFunc(q.OrderBy, byText) })
	root.WalkExprs(func(e *query.Expr) {
		compares := ranks(e.Op) || ranks(e.Compare) || e.Function().Is(function.Least|function.Greatest)
		sorts = sorts || compares && e.Find(isText) != nil ||
			slices.ContainsFunc(e.Order, byText) || e.Window != nil && slices.ContainsFunc(e.Window.OrderBy, byText)
	})
	return sorts
}

// weighCollation weakens a difference whose rows would be others on a server that sorts by language.
func (j *judge) weighCollation(s subject, found finding) finding {
	if !found.differs() || !j.target.guessesOrder && !j.learner.guessesOrder {
		return found
	}
	expected, sameExpected := j.runByLanguage(j.target, s)
	actual, sameActual := j.runByLanguage(j.learner, s)
	if sameExpected && sameActual {
		return found
	}
	found.difference, found.byBytes = faint, true
	if compare(j.target.query, j.learner.query, expected, actual).differs() {
		found.difference = weak
	}
	return found
}

// runByLanguage also reports whether the answer is the one that the order of bytes gives.
func (j *judge) runByLanguage(r *runner, s subject) (_ *answer, same bool) {
	byBytes := j.run(r, s)
	if !r.guessesOrder || j.err != nil {
		return byBytes, true
	}
	var a *answer
	plan, err := r.variant(variantKey{byLanguage: true}, j.engine)
	if err == nil {
		a, err = j.execute(j.ctx, r, plan, s)
	}
	if j.err = err; err != nil {
		return byBytes, true
	}
	j.work += a.Steps
	switch {
	case a.certainty != byBytes.certainty || a.failure != byBytes.failure || len(a.Rows) != len(byBytes.Rows):
		return a, false
	case a.certainty != sure:
		return a, true
	case a.Ranks != nil && slices.Equal(a.Ranks, byBytes.Ranks) && openTie(a, comparerFor().sameRow) == 0:
		return a, sameRows(a, byBytes)
	}
	return a, slices.Equal(a.Ranks, byBytes.Ranks) && comparerFor(r.query).compareBags(a.Rows, byBytes.Rows) == agreement
}
