package query_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"qrhint/internal/query"
	"qrhint/internal/query/dialect"
	"qrhint/internal/query/syntax"
)

// TestSpansHoldUnderEdits lays the examples out anew, and breaks them at random.
func TestSpansHoldUnderEdits(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, d := range dialect.All {
		schema, valid := shop(t, d), 0
		for _, x := range examplesOf(t, d) {
			for range 60 {
				text := edited(x.text, d, random)
				if fault := parseFault(schema, text); fault != "" {
					t.Errorf("%s: %s", x.place, fault)
				}
				if refusalOf(schema, text).Code == "" {
					valid++
				}
			}
		}
		if valid < 500 {
			t.Errorf("%s: only %d edited examples were valid, too few to show anything", d, valid)
		}
	}
}

// edited puts blanks and comments between the tokens, and then encloses, drops or repeats a run of them.
func edited(text string, d *dialect.Dialect, random *rand.Rand) string {
	var parts []string
	for _, token := range query.Scan(text, d) {
		part := token.Span.Of(text)
		if !strings.HasPrefix(text[token.Span.End:], "(") && !strings.HasPrefix(text[token.Span.End:], ".") && part != "." {
			part += []string{" ", " ", "\r\n\t", " /* é ( */ ", " -- ')\n"}[random.IntN(5)]
		}
		parts = append(parts, part)
	}
	lo := random.IntN(len(parts) + 1)
	hi := min(len(parts), lo+1+random.IntN(5))
	run := parts[lo:hi]
	switch random.IntN(4) {
	case 0:
		run = nil
	case 1:
		at := random.IntN(len(parts) + 1)
		run = parts[at:min(len(parts), at+len(run))]
	default:
		run = slices.Concat([]string{" ("}, run, []string{") "})
	}
	return strings.Join(slices.Concat(parts[:lo], run, parts[hi:]), "")
}

// spanAudit checks a tree's spans against what tree.go and expr.go promise.
type spanAudit struct {
	*syntax.Lexemes
	faults []string
}

func spanFaults(statement *query.Statement) []string {
	d := statement.Schema.Dialect
	a := &spanAudit{Lexemes: syntax.Lex(statement.Text, d)}
	statement.Root.Walk(func(q *query.Query) {
		if a.begins(q.Span, "select", "with", "values", "(") { // else it is a view's, or a table after IN
			a.query(q)
		}
	})
	whole := a.All()
	for a.Word(whole.Lo) == ";" {
		whole.Lo++
	}
	whole.Hi = a.Find(whole, ";")
	if statement.Root.Outer != a.Cover(whole) {
		a.fault("the root", statement.Root.Outer)
	}
	return a.faults
}

func (a *spanAudit) fault(what string, span query.Span) {
	a.faults = append(a.faults, fmt.Sprintf("%s at %v in %s", what, span, a.Text))
}

func (a *spanAudit) begins(span query.Span, options ...string) bool {
	return a.Is(a.First(span), options...)
}

// whole wants the span to lie in another, and to hold whole tokens with balanced parentheses.
func (a *spanAudit) whole(what string, span, within query.Span) {
	lo, hi := a.First(span), a.After(span)
	ok := within.Contains(span) && lo < hi && a.Span(lo, hi-1) == span
	for i := lo; i < hi; i++ {
		ok = ok && lo <= a.Partner[i] && a.Partner[i] < hi
	}
	if !ok {
		a.fault(what, span)
	}
}

// wrapped wants outer to be the span with parentheses around it.
func (a *spanAudit) wrapped(what string, span, outer query.Span) {
	lo, hi := a.First(outer), a.After(outer)-1
	for lo < a.First(span) && a.Word(lo) == "(" && a.Partner[lo] == hi {
		lo, hi = lo+1, hi-1
	}
	if a.Span(lo, hi) != span {
		a.fault(what, outer)
	}
}

// clause wants a clause to begin with its keyword, or else to be the place after a token.
func (a *spanAudit) clause(span, within query.Span, keywords ...string) {
	switch {
	case span.Empty() && a.Get(a.First(span)-1).Span.End == span.Start && within.Contains(span):
	case a.begins(span, keywords...):
		a.whole(keywords[0], span, within)
	default:
		a.fault(keywords[0], span)
	}
}

// list wants the spans to fill the stretch, with one comma between each two.
func (a *spanAudit) list(what string, spans []query.Span, r syntax.Range) {
	var want []query.Span
	for _, part := range a.Split(r) {
		want = append(want, a.Cover(part))
	}
	if !slices.Equal(slices.Compact(spans), want) {
		a.fault(what, a.Cover(r))
	}
}

func (a *spanAudit) query(q *query.Query) {
	// A block that the binder built around a series has its parts where they were written.
	if q.Select != nil && (q.Span.Start > q.Select.Span.Start || slices.ContainsFunc(q.Select.Sources(), func(s *query.Source) bool { return s.Implicit })) {
		return
	}
	a.whole("a query", q.Span, q.Outer)
	a.wrapped("a query's parentheses", q.Span, q.Outer)
	a.clause(q.OrderClause, q.Outer, "order")
	a.clause(q.LimitClause, q.Outer, "limit", "offset", "fetch")
	for _, cte := range q.With {
		a.whole("a WITH entry", cte.Span, q.WithClause)
	}
	var keys []query.Span
	for _, key := range q.OrderBy {
		a.whole("a sort key", key.KeySpan, key.Span)
		keys = append(keys, key.Span)
	}
	a.list("ORDER BY", keys, syntax.Range{Lo: a.First(q.OrderClause) + 2, Hi: a.After(q.OrderClause)})
	if set := q.Set; set != nil && (a.After(set.Left.Outer) != a.First(set.OpSpan) || a.After(set.OpSpan) != a.First(set.Right.Outer)) {
		a.fault("a set operator", set.OpSpan)
	}
	if q.Select != nil {
		a.block(q.Select, q.Span)
	}
	for _, e := range q.Exprs() {
		if !e.Span.Empty() || !e.Implicit {
			a.expr(e, q.Span)
		}
	}
}

func (a *spanAudit) block(s *query.Select, within query.Span) {
	a.clause(s.Span, within, "select")
	a.clause(s.DistinctSpan, s.Span, "distinct", "distinctrow")
	a.clause(s.FromClause, s.Span, "from")
	a.clause(s.WhereClause, s.Span, "where")
	a.clause(s.GroupClause, s.Span, "group")
	a.clause(s.HavingClause, s.Span, "having")
	var items, entries []query.Span
	for _, item := range s.Items {
		if item.Span.Empty() {
			continue
		}
		if item.Expr.Outer.Start != item.Span.Start || a.After(item.Span) > a.After(item.Expr.Outer)+2 {
			a.fault("an item", item.Span)
		}
		items = append(items, item.Span)
	}
	if items != nil {
		a.list("SELECT", items, syntax.Range{Lo: a.First(items[0]), Hi: a.First(s.FromClause)})
	}
	for _, from := range s.From {
		entries = append(entries, from.Span())
	}
	if entries != nil && (len(entries) > 1 || !a.Dialect.FlatJoins) { // else a comma may be a join
		a.list("FROM", entries, syntax.Range{Lo: a.First(s.FromClause) + 1, Hi: a.After(s.FromClause)})
	}
	for _, key := range s.GroupBy {
		a.whole("a group key", key.Span, s.GroupClause)
	}
	if s.Having != nil || s.HavingClause.Empty() { // else MySQL's HAVING has become a part of Where
		a.condition(s.Where, s.WhereClause)
		a.condition(s.Having, s.HavingClause)
	}
	for _, source := range s.Sources() {
		a.whole("a source's name", source.NameSpan, source.Span)
		if alias := source.AliasSpan; !alias.Empty() && a.Name(a.First(alias)) != source.Name {
			a.fault("an alias", alias)
		}
	}
	for _, j := range s.Joins() {
		a.whole("a join", j.Span, j.Outer)
		a.clause(j.OnClause, j.Span, "on", "using")
		if a.After(j.Left.Span()) != a.First(j.KindSpan) || a.After(j.KindSpan) != a.First(j.Right.Span()) {
			a.fault("a join's kind", j.KindSpan)
		}
		if j.Using == nil {
			a.condition(j.On, j.OnClause)
		}
	}
}

func (a *spanAudit) condition(e *query.Expr, clause query.Span) {
	if e == nil && !clause.Empty() || e != nil && e.Outer != a.Span(a.First(clause)+1, a.After(clause)-1) {
		a.fault("a condition", clause)
	}
}

func (a *spanAudit) expr(e *query.Expr, within query.Span) {
	a.whole("an expression", e.Outer, within)
	a.whole("an expression's inside", e.Span, e.Outer)
	a.wrapped("an expression's parentheses", e.Span, e.Outer)
	if !e.Implicit {
		within = e.Outer
		a.written(e)
	}
	for _, child := range e.Children() {
		if e.Window != nil && !within.Contains(child.Outer) {
			a.expr(child, a.Cover(a.All())) // from a named window
		} else {
			a.expr(child, within)
		}
	}
	if e.Query != nil && !e.Implicit {
		a.whole("a subquery", e.Query.Outer, e.Outer)
	}
}

// written checks what only a node with text of its own has.
func (a *spanAudit) written(e *query.Expr) {
	if !e.OpSpan.Empty() {
		a.whole("an operator", e.OpSpan, e.Span)
	}
	if e.Op.IsComparison() && (a.After(e.Args[0].Outer) != a.First(e.OpSpan) || a.After(e.OpSpan) != a.First(e.Args[1].Outer)) {
		a.fault("a comparison", e.Span)
	}
	if e.Op == query.OpColumn && (e.Qualifier.Start != e.Span.Start || !e.Qualifier.Empty() && a.Word(a.After(e.Qualifier)) != ".") {
		a.fault("a qualifier", e.Span)
	}
}
