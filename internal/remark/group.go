package remark

import (
	"fmt"
	"slices"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/textedit"
)

func (b *block) groupedBy() []*query.Expr {
	if b.Select == nil || b.Select.GroupingSets() > 0 {
		return nil
	}
	var keys []*query.Expr
	for _, key := range b.Select.GroupBy {
		keys = append(keys, key.Expr)
	}
	return keys
}

// needlessGroups suspects a GROUP BY under which nothing is worked out over several rows.
func (b *block) needlessGroups() {
	s, keys := b.Select, b.groupedBy()
	if keys == nil || s.Having != nil {
		return
	}
	edits, aggregates := []textedit.Edit{textedit.Delete(s.GroupClause)}, b.exprs(query.OpAggregate)
	if aggregates == nil {
		b.suspect(needlessGrouping, s.GroupClause, "Nothing is worked out for these groups, and the result is the same without GROUP BY.", edits...)
		if !s.Distinct {
			b.suspect(groupingForDistinct, s.GroupClause, "This GROUP BY only removes duplicates. SELECT DISTINCT says that more plainly.",
				edits[0], textedit.Replace(s.DistinctSpan, "DISTINCT"))
		}
		return
	}
	if slices.ContainsFunc(b.sources(), func(source *query.Source) bool { return !coverKey(keys, source) }) {
		return
	}
	for _, e := range aggregates {
		value := "1"
		if e.Name != "count" {
			value = "(" + b.text(e.Summarised().Outer) + ")"
		}
		edits = append(edits, textedit.Replace(e.Span, value))
	}
	b.suspect(singleRowGroups, s.GroupClause, "This groups by a key, so every group is one row. The query needs neither groups nor aggregates.", edits...)
}

// groupKeys suspects the entries of GROUP BY that nothing else uses. Grouping by what identifies a thing is
// good style even where its name would do, so such an entry is suspected only if it repeats what is known.
func (b *block) groupKeys() {
	keys := b.groupedBy()
	if keys == nil {
		return
	}
	s := b.Select
	users := []*query.Expr{s.Having}
	for _, item := range s.Items {
		users = append(users, item.Expr)
	}
	for _, key := range b.OrderBy {
		users = append(users, key.Expr)
	}
	used := collect(query.OpColumn, users...)
	for i, key := range slices.Backward(s.GroupBy) {
		unused := key.Expr.Op == query.OpColumn && !hasColumn(used, key.Expr)
		known := b.pinned(key.Expr) || slices.ContainsFunc(b.equals(key.Expr), func(e *query.Expr) bool { return hasColumn(keys, e) })
		if hasColumn(keys[:i], key.Expr) || unused && (known || len(keys) > 1 && !identifies(key.Expr)) {
			b.suspect(needlessGroupKey, key.Span, "The result is the same without this in GROUP BY.",
				dropItem(s.GroupBy, key, func(k *query.GroupKey) query.Span { return k.Span }, s.GroupClause))
		}
	}
}

// havingForWhere suspects a condition of HAVING that has no aggregate.
func (b *block) havingForWhere() {
	s := b.Select
	if s == nil || s.GroupingSets() > 0 {
		return
	}
	for _, e := range s.Having.Conjuncts() {
		if collect(query.OpAggregate, e) != nil {
			continue
		}
		moved := "(" + b.text(e.Span) + ")"
		edits := []textedit.Edit{textedit.Insert(s.WhereClause.End, "WHERE "+moved)}
		if s.Where != nil {
			edits = []textedit.Edit{textedit.Insert(s.Where.Outer.Start, "("), textedit.Insert(s.Where.Outer.End, ") AND "+moved)}
		}
		b.suspect(havingForWhere, e.Span, "This needs no aggregate, so it can go in WHERE, which drops the rows before they are grouped.",
			append(edits, clause{s.Having, s.HavingClause}.without(e))...)
	}
}

// aggregates suspects an aggregate, its DISTINCT, or its argument.
func (b *block) aggregates() {
	for _, e := range b.exprs(query.OpAggregate) {
		if len(e.Args) != 1 || e.Summarised() != e.Args[0] || e.IsGrouping() {
			continue
		}
		arg, name := e.Args[0], strings.ToUpper(b.text(e.OpSpan))
		if e.Name != "count" && e.Name != "sum" && hasColumn(b.groupedBy(), arg) {
			b.suspect(needlessAggregate, e.Span, fmt.Sprintf("You group by this column, so it has one value in each group and needs no %s.", name),
				textedit.Replace(e.Span, b.text(arg.Span)))
		}
		words := b.tokens(textedit.Between(e.OpSpan.End, arg.Outer.Start))
		if i := slices.IndexFunc(words, func(t query.Token) bool { return strings.EqualFold(b.text(t.Span), "distinct") }); i >= 0 {
			b.suspect(needlessAggregateDistinct, words[i].Span, fmt.Sprintf("This %s gives the same result without DISTINCT.", name), textedit.Delete(words[i].Span))
		}
		// Counting a key says what is counted, and after an outer join counting a column is the safe habit.
		padded := func(join *query.Join) bool { return join.Kind != query.InnerJoin }
		if e.Name == "count" && !e.Distinct && declaredNotNull(arg) && !identifies(arg) && !slices.ContainsFunc(e.Block.Joins(), padded) {
			b.suspect(countArgument, e.Span, "This column is never NULL, so this counts rows, and COUNT(*) says that more plainly.", textedit.Replace(arg.Outer, "*"))
		}
	}
}
