package mutate

import (
	"slices"
	"strings"

	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/internal/slicex"
	"qrhint/internal/textedit"
)

// addend is a term of a sum, without the learner's way of making it 0 for NULL.
type addend struct {
	bare     string
	zeroed   bool            // it is never NULL as written
	upstream []textedit.Edit // take away a COALESCE that a derived table applies
}

func isZero(e *query.Expr) bool {
	return e != nil && e.Value.Kind.IsNumber() && e.Value.String() == "0"
}

// addendOf is false for a term that cannot be NULL, or is too long to repeat.
func (g *generator) addendOf(e *query.Expr) (addend, bool) {
	switch e = e.StripImplicitCasts(); {
	case e.Op == query.OpCoalesce && isZero(fallbackOf(e)):
		inner, ok := g.addendOf(e.Args[0])
		inner.zeroed = true
		return inner, ok
	case e.Op == query.OpCase && len(e.Args) == 3 && isZero(fallbackOf(e)):
		return g.addendOf(e.Args[1])
	case e.Op == query.OpAggregate && e.Name == "sum" && !e.Distinct && e.Filter == nil:
		inner, ok := g.addendOf(e.Args[0])
		inner.bare = e.OpSpan.Of(g.Text) + "(" + inner.bare + ")"
		return inner, ok
	case !g.mayBeNull(e):
		return addend{}, false
	}
	a := addend{bare: g.text(e)}
	if from := e.Source.Query; from != nil && from.Select != nil && !e.Source.View {
		if item := from.Select.Items[e.Column].Expr.StripImplicitCasts(); item.Op == query.OpCoalesce && isZero(fallbackOf(item)) {
			a.upstream = []textedit.Edit{textedit.Replace(item.Span, g.text(item.Args[0]))}
		}
	}
	return a, true
}

// addAsSumDoes makes + treat NULL as SUM does: a missing term is skipped, and the total is NULL only if both are.
func addAsSumDoes(g *generator, q *query.Query) {
	if g.clause = Select; q.Select == nil || !g.donors.callsAny("sum") || g.donors.addsUp() {
		return
	}
	m := Mutation{Mistake: mistake.ForgottenNull, Group: sumsGroup, Structural: true}
	for _, item := range q.Select.Items {
		item.Expr.Walk(func(e *query.Expr) bool {
			if e.Op != query.OpAdd {
				return true
			}
			a, okA := g.addendOf(e.Args[0])
			b, okB := g.addendOf(e.Args[1])
			if okA && okB {
				m.Edits = append(m.Edits, textedit.Replace(e.Span, g.skippingNull(e, a, b)))
				m.FollowUps = slices.Concat(m.FollowUps, a.upstream, b.upstream)
			}
			return true
		})
	}
	if m.Edits != nil {
		g.add(m)
	}
}

func (g *generator) skippingNull(e *query.Expr, a, b addend) string {
	sum, rest := g.text(e), a.bare+", "+b.bare
	switch {
	case a.zeroed && b.zeroed:
		sum, rest = a.bare+g.Text[e.Args[0].Outer.End:e.Span.End], b.bare
	case a.zeroed:
		rest = a.bare
	case b.zeroed:
		rest = b.bare
	}
	return g.Keyword("COALESCE(") + sum + ", " + rest + ")"
}

// addElseZero is for a count by SUM(CASE …), which is NULL where no row meets the test.
func addElseZero(g *generator, e *query.Expr) {
	if e.Name != "sum" || e.Args[0].StripImplicitCasts().Op != query.OpCase {
		return
	}
	arms := e.Args[0].StripImplicitCasts().Args
	if last := arms[len(arms)-1].StripImplicitCasts(); last.Implicit && last.IsNull() {
		g.edit(mistake.ForgottenNull, textedit.Insert(arms[len(arms)-2].Outer.End, g.Keyword(" ELSE 0")))
	}
}

// guardDivisor is for a division by a count that is 0 where there are no rows.
func guardDivisor(g *generator, e *query.Expr) {
	if e.Op != query.OpDiv || e.Lenient {
		return
	}
	divisor := e.Args[1].StripImplicitCasts()
	counts := divisor.Name == "count" && g.block.IsScalarAggregate() ||
		divisor.Op == query.OpScalar && divisor.Query.IsScalarAggregate() && divisor.Query.Select.Items[0].Expr.Name == "count"
	if counts {
		g.replace(mistake.WrongArithmetic, divisor.Outer, g.Keyword("NULLIF(")+divisor.Outer.Of(g.Text)+", 0)")
	}
}

// excludeNullKeys is for "no other row has these values", which holds of a row that lacks one of them, and for a
// count over a partition, which takes all such rows for equals. One test alone would not show a gain.
func excludeNullKeys(g *generator, q *query.Query) {
	if q.Select == nil {
		return
	}
	var keys []*query.Expr
	var inner []textedit.Edit
	EachClause(q, func(clause Clause, root *query.Expr) {
		root.Walk(func(e *query.Expr) bool {
			switch {
			case e.Op == query.OpWindow && e.Name == "count":
				keys = append(keys, e.Window.PartitionBy...)
			case clause == Where && e.In && e.Negated && e.Query.PlainBlock() != nil:
				sub := *g
				sub.block = e.Query
				if tests := sub.notNullTests(slicex.Map(e.Query.Select.Items, func(item *query.Item) *query.Expr { return item.Expr })); len(tests) > 1 {
					keys, inner = append(keys, e.Args[0]), append(inner, sub.conjoined(Where, strings.Join(tests, g.Keyword(" AND "))))
				}
			case clause == Where:
				for _, link := range absenceTest(e).Conjuncts() {
					if _, _, ok := link.ColumnEquality(); ok {
						keys = append(keys, link)
					}
				}
			}
			return true
		})
	})
	if tests := g.notNullTests(keys); len(tests) > 1 {
		g.clause = Where
		outer := g.conjoined(Where, strings.Join(tests, g.Keyword(" AND ")))
		g.add(Mutation{Edits: append(inner, outer), Mistake: mistake.ForgottenNull, Structural: true})
	}
}

// notNullTests spells IS NOT NULL for each column of the block at hand that some expressions use, if it needs that.
func (g *generator) notNullTests(exprs []*query.Expr) (tests []string) {
	for _, root := range exprs {
		root.Walk(func(e *query.Expr) bool {
			if e.Op != query.OpColumn || !slices.Contains(g.block.Select.Sources(), e.Source) || !g.mayBeNull(e) {
				return true
			}
			if test := g.text(e) + g.Keyword(" IS NOT NULL"); !slices.Contains(tests, test) && !g.hasCondition(test) {
				tests = append(tests, test)
			}
			return true
		})
	}
	return tests
}

// absenceTest is the WHERE of the subquery in NOT EXISTS (…) or (SELECT COUNT(*) …) = 0, and nil for anything else.
func absenceTest(e *query.Expr) *query.Expr {
	var sub *query.Query
	switch {
	case e.Op == query.OpNot && e.Args[0].Op == query.OpExists:
		sub = e.Args[0].Query
	case e.Op == query.OpEq && slices.ContainsFunc(e.Args, func(arg *query.Expr) bool { return isZero(constantOf(arg)) }) && e.HasSubquery():
		sub = e.Subqueries()[0].Query
	}
	if sub == nil || sub.Select == nil {
		return nil
	}
	return sub.Select.Where
}

// filterForCase is for a subquery under IN that gives a made-up value for the rows that it should leave out.
func filterForCase(g *generator, q *query.Query) {
	if q.Select == nil || q.Select.Grouped || len(q.Select.Items) != 1 || g.outer[q] == nil {
		return
	}
	if e := q.Select.Items[0].Expr.StripImplicitCasts(); e.Op == query.OpCase && len(e.Args) == 3 && !e.Args[0].Implicit && fallbackOf(e) != nil {
		g.clause = Select
		g.add(Mutation{
			Edits: []textedit.Edit{textedit.Replace(e.Span, g.text(e.Args[1]))}, FollowUps: []textedit.Edit{g.conjoined(Where, g.Expr(e.Args[0]))},
			Mistake: mistake.Sentinel, Structural: true,
		})
	}
}
