package trace

import (
	"cmp"
	"slices"
	"strings"

	"qrhint/internal/query"
)

// from lists a step for the first table, for each subquery, and for each join and comma.
func (b *block) from() plan {
	var p plan
	var visit func(from *query.From, first bool)
	visit = func(from *query.From, first bool) {
		if from.Join != nil {
			visit(from.Join.Left, first)
			visit(from.Join.Right, false)
		}
		switch {
		case b.needsOthers(from):
		case from.Join != nil:
			p = append(p, func() *step { return b.join(from.Join) })
		case first || from.Source.Table == nil:
			p = append(p, func() *step { return b.scan(from) })
		}
	}
	for i, from := range b.From {
		if visit(from, i == 0); i > 0 {
			p = append(p, func() *step { return b.comma(i) })
		}
	}
	return p
}

// needsOthers reports whether a part of FROM reads another, as LATERAL does, and so has no rows of its own.
func (b *block) needsOthers(from *query.From) (needs bool) {
	inside := from.Sources()
	over([]*query.From{from}, nil)(nil).WalkExprs(func(e *query.Expr) {
		needs = needs || e.Op == query.OpColumn && slices.Contains(b.Sources(), e.Source) && !slices.Contains(inside, e.Source)
	})
	return needs
}

func (b *block) scan(from *query.From) *step {
	source := from.Source
	s := newStep("FROM", source.Span, b.columns(from.Sources()))
	if source != b.Sources()[0] {
		s.Name = cmp.Or(source.Name, "subquery")
	}
	b.offerSource(s, source)
	f, err := b.fetch(over([]*query.From{from}, nil)(s.fields))
	if err != nil {
		return s.fail(err, false)
	}
	name := b.spell(source.NameSpan)
	switch {
	case source.Query.Series() != nil:
		name = "The series"
	case source.Implicit:
		name = "Without its series, the query"
	case source.Table == nil && source.CTE == nil && !source.View:
		name = "The subquery"
	}
	return s.fill(rowsOf(f, "", ""), f.total, name+" has "+f.total.of("row")+".")
}

func (b *block) offerLateral(s *step, from *query.From) {
	if from.Source != nil && b.needsOthers(from) {
		b.offerSource(s, from.Source)
	}
}

func (b *block) comma(i int) *step {
	var sources []*query.Source
	for _, from := range b.From[:i+1] {
		sources = append(sources, from.Sources()...)
	}
	s := newStep(strings.TrimSpace("× "+b.From[i].Sources()[0].Name), query.Span{Start: b.From[0].Span().Start, End: b.From[i].Span().End}, b.columns(sources))
	b.offerLateral(s, b.From[i])
	f, err := b.fetch(over(b.From[:i+1], nil)(s.fields))
	if err != nil {
		return s.fail(err, false)
	}
	summary := "A comma pairs each row on its left with each row on its right: "
	if source := b.From[i].Source; source != nil && source.Query.Series() != nil {
		s.Span, summary = source.Span, "Each row comes once for each value of the series: "
	}
	return s.fill(rowsOf(f, "", ""), f.total, summary+f.total.of("row")+".")
}

// join shows the pairs that meet, and then each side's rows that meet none.
func (b *block) join(j *query.Join) *step {
	s := newStep([...]string{"JOIN", "LEFT JOIN", "RIGHT JOIN", "FULL JOIN"}[j.Kind], query.Span{Start: j.KindSpan.Start, End: j.Span.End},
		b.columns(append(j.Left.Sources(), j.Right.Sources()...)))
	b.offerLateral(s, j.Right)
	b.offer(s, j.On)
	s.stress(j.On, Cause)
	inner := *j
	inner.Kind = query.InnerJoin
	met, err := b.fetch(over([]*query.From{{Join: &inner}}, nil)(s.fields))
	if err != nil {
		return s.fail(err, false)
	}
	rows, total, summary := rowsOf(met, Kept, "met"), met.total, met.total.of("pair")+" met."
	if j.On == nil {
		summary = "With no condition, each row on the left meets each row on the right: " + met.total.of("pair") + "."
	}
	for _, side := range []struct {
		name       string
		own, other *query.From
		kept       bool
	}{
		{"left", j.Left, j.Right, j.Kind == query.LeftJoin || j.Kind == query.FullJoin},
		{"right", j.Right, j.Left, j.Kind == query.RightJoin || j.Kind == query.FullJoin},
	} {
		if b.needsOthers(side.own) {
			continue
		}
		alone, err := b.fetch(unmatched(s.fields, side.own, side.other, j.On))
		switch {
		case err != nil && side.kept:
			return s.fail(err, false)
		case err != nil:
			summary += " The rows on the " + side.name + " that met none cannot be shown."
			continue
		case alone.total.n == 0:
			continue
		}
		fate, note, verb := Dropped, "no partner: dropped", "dropped"
		if side.kept {
			fate, note, verb = Padded, "no partner: padded with NULL", "padded"
		}
		summary += " On the " + side.name + ", " + alone.total.of("row") + " met none: " + verb + "."
		for _, row := range rowsOf(alone, fate, note) {
			row.only = side.own.Sources()
			rows = append(rows, row)
		}
		total = total.plus(alone.total)
	}
	return s.fill(rows, total, summary)
}

// unmatched is the query for the rows of one side that meet none of the other, with NULL for the other's fields.
func unmatched(fields []field, own, other *query.From, on *query.Expr) *query.Query {
	fields = slices.Clone(fields)
	for i, f := range fields {
		if f.expr.Op != query.OpColumn || !slices.Contains(own.Sources(), f.expr.Source) {
			fields[i].expr = constant(query.Value{}, f.expr.Type)
		}
	}
	partners := over([]*query.From{other}, on)([]field{{expr: number(1)}})
	exists := &query.Expr{Op: query.OpExists, Type: condition, Query: partners}
	return over([]*query.From{own}, &query.Expr{Op: query.OpNot, Type: condition, Args: []*query.Expr{exists}})(fields)
}
