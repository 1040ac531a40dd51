package rewrite

import (
	"slices"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/slicex"
	"qrhint/internal/textedit"
)

// othersToSubqueries moves the tables that an UPDATE or a DELETE joins to its own under EXISTS, and under a subquery
// for each value that reads them.
func othersToSubqueries(d textedit.Document, q *query.Query, _ *query.Expr) guesses {
	if !q.ChoosesRows() {
		return nil
	}
	c, block := q.Change, q.Select
	sources, conjuncts, ok := innerJoins(block)
	others := slices.DeleteFunc(sources, func(source *query.Source) bool { return source == c.Source })
	if !ok || len(others) == 0 {
		return nil
	}
	readsOthers := func(e *query.Expr) bool {
		return slices.ContainsFunc(e.FreeSources(), func(source *query.Source) bool { return source != c.Source })
	}
	links := slicex.Map(slices.DeleteFunc(slices.Clone(conjuncts), func(e *query.Expr) bool { return !readsOthers(e) }), d.Expr)
	own := slicex.Map(slices.DeleteFunc(conjuncts, readsOthers), d.Expr)
	tables := commaList(d, others)
	edits := []textedit.Edit{
		textedit.Replace(block.WhereClause, " WHERE "+strings.Join(append(own, "EXISTS "+subquery("*", tables, links)), " AND ")),
	}
	if c.OthersClause.Empty() {
		edits = append(edits, textedit.Replace(block.FromClause, c.Source.Span.Of(d.Text)))
	} else {
		edits = append(edits, textedit.Delete(c.OthersClause))
	}
	for _, a := range c.Set {
		if readsOthers(a.Value) {
			edits = append(edits, textedit.Replace(a.Value.Span, subquery(a.Value.Span.Of(d.Text), tables, links)))
		}
	}
	return guesses{edits}
}

// subqueryToOthers is subqueryToJoin for an UPDATE or a DELETE that lists no other table yet.
func subqueryToOthers(d textedit.Document, q *query.Query, e *query.Expr) guesses {
	block, conditions, negated := existence(d, e)
	if !q.ChoosesRows() || len(q.Select.Sources()) > 1 || block == nil || negated || len(conditions) == 0 {
		return nil
	}
	c, tables := q.Change, fromText(d, block)
	edits := []textedit.Edit{textedit.Replace(e.Span, strings.Join(conditions, " AND "))}
	switch joined := d.Schema.Dialect.JoinedChanges; {
	case joined && c.Kind == query.Delete:
		edits = append(edits, textedit.Insert(c.VerbSpan.End, " "+d.Qualifier(c.Source)), textedit.Insert(c.Source.Span.End, ", "+tables))
	case joined:
		edits = append(edits, textedit.Insert(c.Source.Span.End, ", "+tables))
	case c.Kind == query.Delete:
		edits = append(edits, textedit.Replace(c.OthersClause, " USING "+tables))
	default:
		edits = append(edits, textedit.Replace(c.OthersClause, " FROM "+tables))
	}
	// A value that is looked up in the same table can then be read from the join.
	for _, a := range c.Set {
		for _, sub := range a.Value.Subqueries() {
			if inner := sub.Query.PlainBlock(); sub.Op == query.OpScalar && inner != nil && len(inner.Sources()) == 1 && len(block.Sources()) == 1 &&
				inner.Sources()[0].Table != nil && inner.Sources()[0].Table == block.Sources()[0].Table {
				value := strings.ReplaceAll(d.Expr(inner.Items[0].Expr), d.Qualifier(inner.Sources()[0])+".", d.Qualifier(block.Sources()[0])+".")
				edits = append(edits, textedit.Replace(sub.Span, "("+value+")"))
			}
		}
	}
	return guesses{edits}
}
