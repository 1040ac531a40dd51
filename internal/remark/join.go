package remark

import (
	"fmt"
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/textedit"
)

// needlessJoins suspects a table that is joined on its key and gives nothing that the others lack.
func (b *block) needlessJoins() {
	if sources := b.sources(); len(sources) > 1 {
		for _, source := range slices.Backward(sources) {
			b.needlessJoin(source)
		}
	}
}

// tie is a condition that makes a column of a source equal to a column of another.
type tie struct {
	condition, own, theirs *query.Expr
}

// ties lists the first tie of each of the source's columns.
func (b *block) ties(source *query.Source) (ties []tie, tied []*query.Expr) {
	for _, e := range b.conjuncts() {
		if e.Op != query.OpEq || e.Args[0].Op != query.OpColumn || e.Args[1].Op != query.OpColumn {
			continue
		}
		for i, own := range e.Args {
			if theirs := e.Args[1-i]; own.Source == source && theirs.Source != source && !hasColumn(tied, own) {
				ties, tied = append(ties, tie{e, own, theirs}), append(tied, own)
			}
		}
	}
	return ties, tied
}

// twinOf finds another use of the source's table to which it is tied on a whole key, column for column.
func twinOf(source *query.Source, ties []tie) *query.Source {
	tied := map[*query.Source][]*query.Expr{}
	for _, t := range ties {
		other := t.theirs.Source
		if t.theirs.Op != query.OpColumn || other.Table != source.Table || t.theirs.Column != t.own.Column {
			continue
		}
		if tied[other] = append(tied[other], t.own); coverKey(tied[other], source) {
			return other
		}
	}
	return nil
}

func (b *block) needlessJoin(source *query.Source) {
	ties, tied := b.ties(source)
	if !coverKey(tied, source) {
		return
	}
	edits := b.withoutSource(source)
	add := func(e textedit.Edit) {
		if !slices.ContainsFunc(edits, func(old textedit.Edit) bool { return old.Span.Contains(e.Span) }) {
			edits = append(edits, e)
		}
	}
	for _, t := range ties {
		if !t.condition.Implicit {
			add(textedit.Replace(t.condition.Span, "TRUE")) // two neighbours could not both take the AND between them along
		}
	}
	twin := twinOf(source, ties)
	for _, use := range collect(query.OpColumn, b.Exprs()...) {
		if use.Source != source || slices.ContainsFunc(edits, func(e textedit.Edit) bool { return e.Span.Contains(use.Span) }) {
			continue
		}
		switch i := slices.IndexFunc(tied, func(e *query.Expr) bool { return sameColumn(e, use) }); {
		case use.Implicit && i >= 0 && ties[i].condition.Implicit: // USING or NATURAL finds the column elsewhere
		case use.Implicit:
			return
		case twin != nil:
			add(textedit.Replace(use.Span, b.spell(twin, use.Column)))
		case i >= 0:
			add(textedit.Replace(use.Span, b.spell(ties[i].theirs.Source, ties[i].theirs.Column)))
		default:
			return
		}
	}
	if twin != nil {
		b.suspect(sameRow, source.Span, fmt.Sprintf("%s and %s are joined on their key, so they are always the same row. One of them is enough.",
			b.name(twin), b.name(source)), edits...)
		return
	}
	b.suspect(needlessJoin, source.Span, fmt.Sprintf("The join with %s is not needed: the rest of the query has all that you use from it.",
		b.text(source.NameSpan)), edits...)
}

func (b *block) spell(source *query.Source, column int) string {
	if source.Table != nil {
		return b.name(source) + "." + source.Table.Columns[column].SQLName
	}
	return b.name(source) + "." + source.Columns[column].Name
}

// withoutSource takes a source out of FROM, with the condition of the join that it is a side of.
func (b *block) withoutSource(source *query.Source) []textedit.Edit {
	for _, join := range b.Select.Joins() {
		switch source {
		case join.Right.Source:
			return []textedit.Edit{textedit.Delete(textedit.Between(join.Left.Span().End, join.Span.End))}
		case join.Left.Source:
			right := join.Right.Span()
			return []textedit.Edit{textedit.Delete(textedit.Between(source.Span.Start, right.Start)), textedit.Delete(textedit.Between(right.End, join.Span.End))}
		}
	}
	from := b.Select.From
	entry := from[slices.IndexFunc(from, func(f *query.From) bool { return f.Source == source })]
	return []textedit.Edit{dropItem(from, entry, (*query.From).Span, b.Select.FromClause)}
}

// outerJoins suspects an outer join of keeping no row that an inner join would lose.
func (b *block) outerJoins() {
	if b.Select == nil {
		return
	}
	for _, join := range b.Select.Joins() {
		if join.Kind != query.InnerJoin && !join.Natural {
			b.suspect(needlessOuterJoin, join.KindSpan,
				"A plain JOIN gives the same result: no row without a match makes a difference here.", textedit.Replace(join.KindSpan, "JOIN"))
		}
	}
}
