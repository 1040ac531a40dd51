package remark

import (
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/textedit"
)

// testedRows suspects work on rows that are only tested for being there, or for one value that is known.
func (b *block) testedRows() {
	s := b.Select
	if s == nil || b.test == nil || len(s.Items) == 0 {
		return
	}
	first, items := s.Items[0], textedit.Between(s.Items[0].Span.Start, s.Items[len(s.Items)-1].Span.End)
	if b.test.Op == query.OpExists {
		// A star, a constant and one column are all usual.
		if first.Span != items || first.Expr.Op != query.OpColumn && first.Expr.Op != query.OpConst {
			b.suspect(existsOutput, items, "EXISTS only asks whether there is a row, so SELECT * or SELECT 1 is enough here.", textedit.Replace(items, "1"))
		}
		return
	}
	if !b.test.In || b.test.Negated || len(s.Items) > 1 {
		return
	}
	values := append(b.equals(first.Expr), first.Expr)
	if i := slices.IndexFunc(values, b.fixed); i >= 0 && (values[i].Op == query.OpConst || values[i] == first.Expr) {
		b.suspect(oneValueSubquery, b.test.OpSpan, "This subquery can return only one value. Comparing with that value, and testing the subquery with EXISTS, says so more plainly.",
			textedit.Insert(b.test.Span.Start, "("), textedit.Replace(b.test.OpSpan, "= ("+b.text(values[i].Span)+") AND EXISTS"), textedit.Insert(b.test.Span.End, ")"))
	}
}

// fixed reports whether the expression has one value for all the block's rows.
func (b *block) fixed(e *query.Expr) bool {
	own := func(column *query.Expr) bool { return slices.Contains(b.sources(), column.Source) }
	return !slices.ContainsFunc(collect(query.OpColumn, e), own) && collect(query.OpAggregate, e) == nil
}

// outerConditions suspects a condition in a subquery that is only about the row outside it. Under a NOT or an
// OR, moving it out would take more than the note says.
func (b *block) outerConditions() {
	for _, test := range b.conjuncts() {
		if test.Op != query.OpExists && test.Op != query.OpAny || test.Negated || test.Query.Select == nil {
			continue
		}
		inner := block{Query: test.Query}
		where := clause{inner.Select.Where, inner.Select.WhereClause}
		for _, e := range where.condition.Conjuncts() {
			if collect(query.OpColumn, e) != nil && inner.fixed(e) {
				b.suspect(outerCondition, e.Span, "This condition uses no table of the subquery, so it can stand in the query outside it.",
					textedit.Insert(test.Span.Start, "("+b.text(e.Span)+") AND"), where.without(e))
			}
		}
	}
}

// needlessSubqueries suspects a subquery that finds the very row that is being tested.
func (b *block) needlessSubqueries() {
	sources := b.sources()
	if b.test == nil || b.test.Op == query.OpAll || len(sources) != 1 || b.Select.Where == nil || b.Select.Grouped {
		return
	}
	source := sources[0]
	ties, _ := b.ties(source)
	if b.test.In {
		ties = []tie{{own: b.Select.Items[0].Expr, theirs: b.test.Args[0]}}
	}
	twin := twinOf(source, ties)
	if twin == nil {
		return
	}
	opening, where := "(", b.Select.Where.Outer
	if b.test.Negated {
		opening = "NOT ("
	}
	edits := []textedit.Edit{textedit.Replace(textedit.Between(b.test.Span.Start, where.Start), opening), textedit.Replace(textedit.Between(where.End, b.test.Span.End), ")")}
	for _, use := range collect(query.OpColumn, b.Select.Where) {
		if use.Source != source {
			continue
		}
		if e := (textedit.Replace(use.Span, b.spell(twin, use.Column))); !slices.Contains(edits, e) {
			edits = append(edits, e)
		}
	}
	b.suspect(needlessSubquery, source.Span, "This subquery looks up the very row that is being tested. Its condition can be put on that row directly.", edits...)
}
