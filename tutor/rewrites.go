package tutor

import (
	"slices"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/slicex"
	"qrhint/internal/textedit"
)

func fromText(s textedit.Document, block *query.Select) string {
	return textedit.Between(block.From[0].Span().Start, block.FromClause.End).Of(s.Text)
}

func subquery(list, tables string, conditions []string) string {
	if len(conditions) > 0 {
		tables += " WHERE " + strings.Join(conditions, " AND ")
	}
	return "(SELECT " + list + " FROM " + tables + ")"
}

func negate(negated bool, text string) string {
	if negated {
		return "NOT " + text
	}
	return text
}

func row(values []string) string {
	if len(values) == 1 {
		return values[0]
	}
	return "(" + strings.Join(values, ", ") + ")"
}

// existence reads a condition as a test for rows of a plain block that meet some conditions.
func existence(s textedit.Document, e *query.Expr) (block *query.Select, conditions []string, negated bool) {
	if e.Op == query.OpNot {
		e, negated = e.Args[0], true
	}
	if block = e.Query.PlainBlock(); block == nil || e.Op != query.OpExists && !e.In {
		return nil, nil, false
	}
	if e.In {
		values := []*query.Expr{e.Args[0]}
		if e.Args[0].Op == query.OpRow {
			values = e.Args[0].Args
		}
		for i, value := range values {
			conditions = append(conditions, s.Expr(block.Items[i].Expr)+" = "+s.Expr(value))
		}
	}
	return block, append(conditions, slicex.Map(block.Where.Conjuncts(), s.Expr)...), negated != e.Negated
}

func mayLackValue(e *query.Expr) bool {
	c, ok := e.ColumnRef()
	return ok && (c.Source.Table == nil || !c.Source.Table.Columns[c.Index].NotNull)
}

func inToExists(s textedit.Document, e *query.Expr) [][]textedit.Edit {
	block, conditions, negated := existence(s, e)
	if block == nil || !e.In {
		return nil
	}
	if negated {
		for _, value := range []*query.Expr{e.Args[0], block.Items[0].Expr} {
			if mayLackValue(value) {
				conditions[0] += " OR " + s.Expr(value) + " IS NULL"
			}
		}
		if strings.HasSuffix(conditions[0], " IS NULL") && len(conditions) > 1 {
			conditions[0] = "(" + conditions[0] + ")"
		}
	}
	return [][]textedit.Edit{{textedit.Replace(e.Span, negate(negated, "EXISTS ")+subquery("*", fromText(s, block), conditions))}}
}

func existsToIn(s textedit.Document, e *query.Expr) [][]textedit.Edit {
	block, _, negated := existence(s, e)
	if block == nil || !e.Has(query.OpExists) {
		return nil
	}
	tables, conjuncts := fromText(s, block), block.Where.Conjuncts()
	if sources, inner, ok := innerJoins(block); ok {
		tables, conjuncts = commaList(s, sources), inner
	}
	var outer, inner, rest []string
	for _, conjunct := range conjuncts {
		a, b, ok := conjunct.ColumnEquality()
		if !ok || slices.Contains(block.Sources(), a.Source) == slices.Contains(block.Sources(), b.Source) {
			rest = append(rest, s.Expr(conjunct))
			continue
		}
		if slices.Contains(block.Sources(), b.Source) {
			a, b = b, a
		}
		inner, outer = append(inner, s.Expr(a.Expr())), append(outer, s.Expr(b.Expr()))
		if negated && mayLackValue(a.Expr()) {
			rest = append(rest, s.Expr(a.Expr())+" IS NOT NULL")
		}
	}
	if inner == nil {
		return nil
	}
	return [][]textedit.Edit{{textedit.Replace(e.Span, row(outer)+" "+negate(negated, "IN ")+subquery(strings.Join(inner, ", "), tables, rest))}}
}

// extremes exchanges a comparison with MAX or MIN and one with ALL.
func extremes(s textedit.Document, e *query.Expr) [][]textedit.Edit {
	if block := e.Query.PlainBlock(); e.Op == query.OpAll && block != nil && len(block.Items) == 1 && e.Compare >= query.OpLt {
		name := "MAX("
		if e.Compare == query.OpLt || e.Compare == query.OpLe {
			name = "MIN("
		}
		item := textedit.Replace(block.Items[0].Span, name+s.Expr(block.Items[0].Expr)+")")
		return [][]textedit.Edit{{textedit.Replace(e.OpSpan, e.Compare.Symbol()), item}, {textedit.Replace(e.OpSpan, "="), item}}
	}
	if !e.Op.IsComparison() || e.Args[1].StripImplicitCasts().Op != query.OpScalar || e.Args[1].StripImplicitCasts().Query.Select == nil {
		return nil
	}
	extreme, op := e.Args[1].StripImplicitCasts().Query.Select.Items[0].Expr, e.Op
	if extreme.Op != query.OpAggregate || extreme.Name != "max" && extreme.Name != "min" {
		return nil
	}
	if op == query.OpEq {
		op = map[string]query.Op{"max": query.OpGe, "min": query.OpLe}[extreme.Name]
	}
	return [][]textedit.Edit{{textedit.Replace(e.OpSpan, op.Symbol()+" ALL"), textedit.Replace(extreme.Span, s.Expr(extreme.Args[0]))}}
}

// countToExists reads a count that is compared with zero as a test for rows.
func countToExists(s textedit.Document, e *query.Expr) [][]textedit.Edit {
	if !e.Op.IsComparison() || e.Args[0].StripImplicitCasts().Op != query.OpScalar || e.Args[1].StripImplicitCasts().Op != query.OpConst {
		return nil
	}
	q := e.Args[0].StripImplicitCasts().Query
	if !q.IsScalarAggregate() || len(q.Select.From) == 0 || q.Select.Items[0].Expr.Name != "count" {
		return nil
	}
	none := e.Op == query.OpEq || e.Op == query.OpLt || e.Op == query.OpLe
	return [][]textedit.Edit{{textedit.Replace(e.Span, negate(none, "EXISTS ")+subquery("*", fromText(s, q.Select), slicex.Map(q.Select.Where.Conjuncts(), s.Expr)))}}
}

// testToJoin turns IN and EXISTS into a join, and their negations into an outer join that found no match.
func testToJoin(s textedit.Document, outer *query.Select, e *query.Expr) [][]textedit.Edit {
	block, conditions, negated := existence(s, e)
	if block == nil || len(conditions) == 0 || len(outer.From) == 0 {
		return nil
	}
	end, tables, on := textedit.Place(outer.FromClause.End), fromText(s, block), strings.Join(conditions, " AND ")
	edits := []textedit.Edit{textedit.Replace(end, ", "+tables), textedit.Replace(e.Span, on)}
	if negated {
		first := block.Sources()[0]
		present := slices.IndexFunc(first.Columns, func(f query.Field) bool {
			return !mayLackValue(query.ColumnRef{Source: first, Index: first.ColumnNamed(f.Name)}.Expr())
		})
		if len(block.From) > 1 || present < 0 {
			return nil
		}
		if block.From[0].Join != nil {
			tables = "(" + tables + ")"
		}
		return [][]textedit.Edit{{textedit.Replace(end, " LEFT JOIN "+tables+" ON "+on), textedit.Replace(e.Span, s.Expr(query.ColumnRef{Source: first, Index: present}.Expr())+" IS NULL")}}
	}
	if outer.Distinct || outer.Grouped {
		return [][]textedit.Edit{edits}
	}
	return [][]textedit.Edit{edits, append(slices.Clip(edits), textedit.Replace(outer.DistinctSpan, " DISTINCT"))}
}

// innerJoins lists the sources and conjuncts of a block that has no outer join.
func innerJoins(block *query.Select) (sources []*query.Source, conjuncts []*query.Expr, ok bool) {
	for _, join := range block.Joins() {
		if join.Kind != query.InnerJoin {
			return nil, nil, false
		}
		conjuncts = append(conjuncts, join.On.Conjuncts()...)
	}
	return block.Sources(), append(conjuncts, block.Where.Conjuncts()...), true
}

func commaList(s textedit.Document, sources []*query.Source) string {
	return strings.Join(slicex.Map(sources, func(source *query.Source) string { return source.Span.Of(s.Text) }), ", ")
}

// joinToIn moves the tables that hang on one equality, and give no output, into a subquery.
func joinToIn(s textedit.Document, q *query.Query) [][]textedit.Edit {
	block := q.Select
	sources, conjuncts, ok := innerJoins(block)
	if !ok {
		return nil
	}
	var shown []*query.Source
	for _, e := range q.Exprs() {
		if !block.FromClause.Contains(e.Span) && e != block.Where {
			shown = append(shown, e.FreeSources()...)
		}
	}
	var options [][]textedit.Edit
	for i, link := range conjuncts {
		a, b, ok := link.ColumnEquality()
		others := slices.Delete(slices.Clone(conjuncts), i, i+1)
		for _, ends := range [][2]query.ColumnRef{{a, b}, {b, a}} {
			if !ok || !slices.Contains(sources, ends[1].Source) {
				continue
			}
			moved := query.Reachable(ends[1].Source, slicex.Map(others, (*query.Expr).FreeSources))
			isMoved := func(source *query.Source) bool { return slices.Contains(moved, source) }
			if isMoved(ends[0].Source) || slices.ContainsFunc(shown, isMoved) || !slices.Contains(sources, ends[0].Source) {
				continue
			}
			var inside, outside []string
			for _, e := range others {
				if slices.ContainsFunc(e.FreeSources(), isMoved) {
					inside = append(inside, s.Expr(e))
				} else {
					outside = append(outside, s.Expr(e))
				}
			}
			moved = slices.DeleteFunc(moved, func(source *query.Source) bool { return !slices.Contains(sources, source) })
			outside = append(outside, s.Expr(ends[0].Expr())+" IN "+subquery(s.Expr(ends[1].Expr()), commaList(s, moved), inside))
			kept := commaList(s, slices.DeleteFunc(slices.Clone(sources), isMoved))
			options = append(options, []textedit.Edit{textedit.Replace(textedit.Between(block.FromClause.Start, block.WhereClause.End), "FROM "+kept+" WHERE "+strings.Join(outside, " AND "))})
		}
	}
	return options
}

// antiJoinToTest turns an outer join that is kept only where it found no match into NOT EXISTS.
func antiJoinToTest(s textedit.Document, block *query.Select) [][]textedit.Edit {
	var options [][]textedit.Edit
	for _, join := range block.Joins() {
		for _, e := range block.Where.Conjuncts() {
			if used := e.FreeSources(); join.Kind == query.LeftJoin && e.Op == query.OpIsNull && !e.Negated && len(used) == 1 && slices.Contains(join.Right.Sources(), used[0]) {
				test := "NOT EXISTS " + subquery("*", join.Right.Span().Of(s.Text), slicex.Map(join.On.Conjuncts(), s.Expr))
				options = append(options, []textedit.Edit{textedit.Replace(textedit.Between(join.KindSpan.Start, join.Span.End), ""), textedit.Replace(e.Span, test)})
			}
		}
	}
	return options
}

func outputTexts(s textedit.Document, block *query.Select) []string {
	return slicex.Map(block.Items, func(item *query.Item) string { return s.Expr(item.Expr) })
}

// setToCondition turns INTERSECT into IN, EXCEPT into NOT IN, and a UNION over the same tables into OR.
func setToCondition(s textedit.Document, q *query.Query) [][]textedit.Edit {
	if q.Set == nil || q.Set.Left.PlainBlock() == nil || q.Set.Right.PlainBlock() == nil {
		return nil
	}
	left, right := q.Set.Left.Select, q.Set.Right.Select
	conditions := slicex.Map(left.Where.Conjuncts(), s.Expr)
	if q.Set.Kind != query.Union {
		test := row(outputTexts(s, left)) + " " + negate(q.Set.Kind == query.Except, "IN (") + right.Span.Of(s.Text) + ")"
		conditions = append(conditions, test)
	} else if mine, theirs := left.Sources(), right.Sources(); len(mine) == 1 && len(theirs) == 1 && left.Where != nil && right.Where != nil {
		var renames []textedit.Edit
		right.Where.WalkDeep(func(e *query.Expr) {
			if e.Source == theirs[0] {
				renames = append(renames, textedit.Replace(e.Qualifier, s.Qualifier(mine[0])))
			}
		})
		conditions = []string{left.Where.Span.Of(s.Text) + " OR " + textedit.ApplyWithin(s.Text, right.Where.Span, renames)}
	} else {
		return nil
	}
	text := subquery("DISTINCT "+strings.Join(outputTexts(s, left), ", "), fromText(s, left), conditions)
	return [][]textedit.Edit{{textedit.Replace(textedit.Between(q.Set.Left.Outer.Start, q.Set.Right.Outer.End), text[1:len(text)-1])}}
}

// inToSet turns a test of the very columns that a block shows into INTERSECT or EXCEPT.
func inToSet(s textedit.Document, q *query.Query, e *query.Expr) [][]textedit.Edit {
	block := q.PlainBlock()
	if block == nil || !e.In || s.Expr(e.Args[0]) != row(outputTexts(s, block)) {
		return nil
	}
	others := slices.DeleteFunc(slices.Clone(block.Where.Conjuncts()), func(other *query.Expr) bool { return other == e })
	text, operator := subquery(strings.Join(outputTexts(s, block), ", "), fromText(s, block), slicex.Map(others, s.Expr)), " INTERSECT "
	if e.Negated {
		operator = " EXCEPT "
	}
	return [][]textedit.Edit{{textedit.Replace(block.Span, text[1:len(text)-1]+operator+e.Query.Span.Of(s.Text))}}
}
