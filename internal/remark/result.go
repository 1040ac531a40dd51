package remark

import (
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/textedit"
)

// needlessDistinct suspects every DISTINCT.
func (b *block) needlessDistinct() {
	if b.Select == nil || !b.Select.Distinct {
		return
	}
	message := "DISTINCT is not needed here: the result is the same without it."
	switch {
	case b.test != nil:
		message = "DISTINCT is not needed here: a repeated row makes no difference to this test."
	case b.Query == b.st.Root:
		message = "DISTINCT is not needed here: these rows cannot repeat."
	}
	b.suspect(needlessDistinct, b.Select.DistinctSpan, message, textedit.Delete(b.Select.DistinctSpan))
}

// sortKeys suspects the ORDER BY of a subquery, and a sort key that has no tie left to break.
func (b *block) sortKeys() {
	if b.OrderBy == nil {
		return
	}
	if b.Query != b.st.Root && b.Limit == nil && b.Offset == nil {
		b.suspect(needlessSort, b.OrderClause, "This ORDER BY has no effect to rely on: only the outermost one orders the result.", textedit.Delete(b.OrderClause))
		return
	}
	var earlier []*query.Expr
	for _, key := range b.OrderBy {
		if key.Expr == nil {
			return
		}
		groups := b.groupedBy()
		settled := groups != nil && !slices.ContainsFunc(groups, func(e *query.Expr) bool { return !hasColumn(earlier, e) }) ||
			slices.ContainsFunc(b.sources(), func(source *query.Source) bool { return coverKey(earlier, source) })
		// A last key that identifies the row is the usual way to make an order certain.
		if hasColumn(earlier, key.Expr) || b.pinned(key.Expr) || settled && !identifies(key.Expr) {
			b.suspect(needlessSort, key.Span, "This sort key never decides the order of two rows.",
				dropItem(b.OrderBy, key, func(k *query.SortKey) query.Span { return k.Span }, b.OrderClause))
		}
		earlier = append(earlier, key.Expr)
	}
}

// unions suspects a UNION of two filters on the same rows, and one that has no duplicates to remove.
func (b *block) unions() {
	if b.Set == nil || b.Set.Kind != query.Union {
		return
	}
	plain := func(s *query.Select) bool { return s != nil && s.Where != nil && !s.Grouped }
	head := func(s *query.Select) query.Span { return textedit.Between(s.Span.Start, s.WhereClause.Start) }
	if left, right := b.Set.Left.Select, b.Set.Right.Select; plain(left) && plain(right) && b.readAlike(head(left), head(right)) {
		const message = "Both sides select the same from the same tables, so one SELECT"
		edits := []textedit.Edit{
			textedit.Insert(left.Where.Outer.End, "OR "+b.text(right.Where.Outer)), textedit.Delete(textedit.Between(b.Set.OpSpan.Start, b.Set.Right.Outer.End)),
		}
		b.suspect(unionForOr, b.Set.OpSpan, message+" with OR between the conditions gives this result.", edits...)
		if !b.Set.All && !left.Distinct {
			b.suspect(unionForOr, b.Set.OpSpan, message+" DISTINCT with OR between the conditions gives this result.",
				append(slices.Clip(edits), textedit.Replace(left.DistinctSpan, "DISTINCT"))...)
		}
	}
	if !b.Set.All && b.Query == b.st.Root {
		b.suspect(unionForAll, b.Set.OpSpan, "No row can come twice here, so UNION ALL gives the same result without looking for duplicates.",
			textedit.Replace(b.Set.OpSpan, "UNION ALL"))
	}
}
