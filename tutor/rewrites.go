package tutor

import (
	"slices"
	"strings"

	"qrhint/internal/query"
)

// Each rule here returns its guesses, as lists of edits to a disambiguated query. None is trusted.

// plainBlock is a subquery's block if that only joins and filters.
func plainBlock(q *query.Query) *query.Select {
	if q == nil || q.Select == nil || q.Select.Grouped || len(q.Select.From) == 0 || cuts(q) || q.With != nil {
		return nil
	}
	return q.Select
}

func (s style) text(e *query.Expr) string {
	if e = bare(e); e.Implicit {
		return s.unwritten(e)
	}
	if e.Op == query.OpOr {
		return "(" + e.Span.Of(s.Text) + ")"
	}
	return e.Outer.Of(s.Text)
}

func (s style) tables(block *query.Select) string {
	return between(block.From[0].Span().Start, block.FromClause.End).Of(s.Text)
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
func (s style) existence(e *query.Expr) (block *query.Select, conditions []string, negated bool) {
	if e.Op == query.OpNot {
		e, negated = e.Args[0], true
	}
	if block = plainBlock(e.Query); block == nil || e.Op != query.OpExists && !e.In {
		return nil, nil, false
	}
	if e.In {
		values := []*query.Expr{e.Args[0]}
		if e.Args[0].Op == query.OpRow {
			values = e.Args[0].Args
		}
		for i, value := range values {
			conditions = append(conditions, s.text(block.Items[i].Expr)+" = "+s.text(value))
		}
	}
	return block, append(conditions, mapped(block.Where.Conjuncts(), s.text)...), negated != e.Negated
}

func mayLackValue(e *query.Expr) bool {
	c, ok := columnOf(e)
	return ok && (c.source.Table == nil || !c.source.Table.Columns[c.index].NotNull)
}

func (s style) inToExists(e *query.Expr) [][]edit {
	block, conditions, negated := s.existence(e)
	if block == nil || !e.In {
		return nil
	}
	if negated {
		for _, value := range []*query.Expr{e.Args[0], block.Items[0].Expr} {
			if mayLackValue(value) {
				conditions[0] += " OR " + s.text(value) + " IS NULL"
			}
		}
		if strings.HasSuffix(conditions[0], " IS NULL") && len(conditions) > 1 {
			conditions[0] = "(" + conditions[0] + ")"
		}
	}
	return [][]edit{{{e.Span, negate(negated, "EXISTS ") + subquery("*", s.tables(block), conditions)}}}
}

func (s style) existsToIn(e *query.Expr) [][]edit {
	block, _, negated := s.existence(e)
	if block == nil || !e.Has(query.OpExists) {
		return nil
	}
	tables, conjuncts := s.tables(block), block.Where.Conjuncts()
	if sources, inner, ok := innerJoins(block); ok {
		tables, conjuncts = s.commaList(sources), inner
	}
	var outer, inner, rest []string
	for _, conjunct := range conjuncts {
		a, b, ok := equality(conjunct)
		if !ok || slices.Contains(block.Sources(), a.source) == slices.Contains(block.Sources(), b.source) {
			rest = append(rest, s.text(conjunct))
			continue
		}
		if slices.Contains(block.Sources(), b.source) {
			a, b = b, a
		}
		inner, outer = append(inner, s.text(a.expr())), append(outer, s.text(b.expr()))
		if negated && mayLackValue(a.expr()) {
			rest = append(rest, s.text(a.expr())+" IS NOT NULL")
		}
	}
	if inner == nil {
		return nil
	}
	return [][]edit{{{e.Span, row(outer) + " " + negate(negated, "IN ") + subquery(strings.Join(inner, ", "), tables, rest)}}}
}

// extremes exchanges a comparison with MAX or MIN and one with ALL.
func (s style) extremes(e *query.Expr) [][]edit {
	if block := plainBlock(e.Query); e.Op == query.OpAll && block != nil && len(block.Items) == 1 && e.Compare >= query.OpLt {
		name := "MAX("
		if e.Compare == query.OpLt || e.Compare == query.OpLe {
			name = "MIN("
		}
		item := edit{block.Items[0].Span, name + s.text(block.Items[0].Expr) + ")"}
		return [][]edit{{{e.OpSpan, e.Compare.Symbol()}, item}, {{e.OpSpan, "="}, item}}
	}
	if !e.Op.IsComparison() || bare(e.Args[1]).Op != query.OpScalar || bare(e.Args[1]).Query.Select == nil {
		return nil
	}
	extreme, op := bare(e.Args[1]).Query.Select.Items[0].Expr, e.Op
	if extreme.Op != query.OpAggregate || extreme.Name != "max" && extreme.Name != "min" {
		return nil
	}
	if op == query.OpEq {
		op = map[string]query.Op{"max": query.OpGe, "min": query.OpLe}[extreme.Name]
	}
	return [][]edit{{{e.OpSpan, op.Symbol() + " ALL"}, {extreme.Span, s.text(extreme.Args[0])}}}
}

// countToExists reads a count that is compared with zero as a test for rows.
func (s style) countToExists(e *query.Expr) [][]edit {
	if !e.Op.IsComparison() || bare(e.Args[0]).Op != query.OpScalar || bare(e.Args[1]).Op != query.OpConst {
		return nil
	}
	q := bare(e.Args[0]).Query
	if !oneRow(q) || len(q.Select.From) == 0 || q.Select.Items[0].Expr.Name != "count" {
		return nil
	}
	none := e.Op == query.OpEq || e.Op == query.OpLt || e.Op == query.OpLe
	return [][]edit{{{e.Span, negate(none, "EXISTS ") + subquery("*", s.tables(q.Select), mapped(q.Select.Where.Conjuncts(), s.text))}}}
}

// testToJoin turns IN and EXISTS into a join, and their negations into an outer join that found no match.
func (s style) testToJoin(outer *query.Select, e *query.Expr) [][]edit {
	block, conditions, negated := s.existence(e)
	if block == nil || len(conditions) == 0 || len(outer.From) == 0 {
		return nil
	}
	end, tables, on := place(outer.FromClause.End), s.tables(block), strings.Join(conditions, " AND ")
	edits := []edit{{end, ", " + tables}, {e.Span, on}}
	if negated {
		first := block.Sources()[0]
		present := slices.IndexFunc(first.Columns, func(f query.Field) bool { return !mayLackValue(column{first, columnNamed(first, f.Name)}.expr()) })
		if len(block.From) > 1 || present < 0 {
			return nil
		}
		if block.From[0].Join != nil {
			tables = "(" + tables + ")"
		}
		return [][]edit{{{end, " LEFT JOIN " + tables + " ON " + on}, {e.Span, s.text(column{first, present}.expr()) + " IS NULL"}}}
	}
	if outer.Distinct || outer.Grouped {
		return [][]edit{edits}
	}
	return [][]edit{edits, append(slices.Clip(edits), edit{outer.DistinctSpan, " DISTINCT"})}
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

func (s style) commaList(sources []*query.Source) string {
	return strings.Join(mapped(sources, func(source *query.Source) string { return source.Span.Of(s.Text) }), ", ")
}

// joinToIn moves the tables that hang on one equality, and give no output, into a subquery.
func (s style) joinToIn(q *query.Query) [][]edit {
	block := q.Select
	sources, conjuncts, ok := innerJoins(block)
	if !ok {
		return nil
	}
	var shown []*query.Source
	for _, e := range q.Exprs() {
		if !block.FromClause.Contains(e.Span) && e != block.Where {
			shown = append(shown, sourcesIn(e)...)
		}
	}
	var options [][]edit
	for i, link := range conjuncts {
		a, b, ok := equality(link)
		others := slices.Delete(slices.Clone(conjuncts), i, i+1)
		for _, ends := range [][2]column{{a, b}, {b, a}} {
			if !ok || !slices.Contains(sources, ends[1].source) {
				continue
			}
			moved := reachable(ends[1].source, mapped(others, sourcesIn))
			isMoved := func(source *query.Source) bool { return slices.Contains(moved, source) }
			if isMoved(ends[0].source) || slices.ContainsFunc(shown, isMoved) || !slices.Contains(sources, ends[0].source) {
				continue
			}
			var inside, outside []string
			for _, e := range others {
				if slices.ContainsFunc(sourcesIn(e), isMoved) {
					inside = append(inside, s.text(e))
				} else {
					outside = append(outside, s.text(e))
				}
			}
			moved = slices.DeleteFunc(moved, func(source *query.Source) bool { return !slices.Contains(sources, source) })
			outside = append(outside, s.text(ends[0].expr())+" IN "+subquery(s.text(ends[1].expr()), s.commaList(moved), inside))
			kept := s.commaList(slices.DeleteFunc(slices.Clone(sources), isMoved))
			options = append(options, []edit{{between(block.FromClause.Start, block.WhereClause.End), "FROM " + kept + " WHERE " + strings.Join(outside, " AND ")}})
		}
	}
	return options
}

// reachable lists the sources to which a chain of links leads from one.
func reachable(from *query.Source, links [][]*query.Source) []*query.Source {
	reached := []*query.Source{from}
	for i := 0; i < len(reached); i++ {
		for _, link := range links {
			for _, source := range link {
				if slices.Contains(link, reached[i]) && !slices.Contains(reached, source) {
					reached = append(reached, source)
				}
			}
		}
	}
	return reached
}

// antiJoinToTest turns an outer join that is kept only where it found no match into NOT EXISTS.
func (s style) antiJoinToTest(block *query.Select) [][]edit {
	var options [][]edit
	for _, join := range block.Joins() {
		for _, e := range block.Where.Conjuncts() {
			if used := sourcesIn(e); join.Kind == query.LeftJoin && e.Op == query.OpIsNull && !e.Negated && len(used) == 1 && slices.Contains(join.Right.Sources(), used[0]) {
				test := "NOT EXISTS " + subquery("*", join.Right.Span().Of(s.Text), mapped(join.On.Conjuncts(), s.text))
				options = append(options, []edit{{between(join.KindSpan.Start, join.Span.End), ""}, {e.Span, test}})
			}
		}
	}
	return options
}

func (s style) columns(block *query.Select) []string {
	return mapped(block.Items, func(item *query.Item) string { return s.text(item.Expr) })
}

// setToCondition turns INTERSECT into IN, EXCEPT into NOT IN, and a UNION over the same tables into OR.
func (s style) setToCondition(q *query.Query) [][]edit {
	if q.Set == nil || plainBlock(q.Set.Left) == nil || plainBlock(q.Set.Right) == nil {
		return nil
	}
	left, right := q.Set.Left.Select, q.Set.Right.Select
	conditions := mapped(left.Where.Conjuncts(), s.text)
	if q.Set.Kind != query.Union {
		test := row(s.columns(left)) + " " + negate(q.Set.Kind == query.Except, "IN (") + right.Span.Of(s.Text) + ")"
		conditions = append(conditions, test)
	} else if mine, theirs := left.Sources(), right.Sources(); len(mine) == 1 && len(theirs) == 1 && left.Where != nil && right.Where != nil {
		var renames []edit
		right.Where.WalkDeep(func(e *query.Expr) {
			if e.Source == theirs[0] {
				renames = append(renames, edit{e.Qualifier, s.qualifier(mine[0])})
			}
		})
		conditions = []string{left.Where.Span.Of(s.Text) + " OR " + applyWithin(s.Text, right.Where.Span, renames)}
	} else {
		return nil
	}
	text := subquery("DISTINCT "+strings.Join(s.columns(left), ", "), s.tables(left), conditions)
	return [][]edit{{{between(q.Set.Left.Outer.Start, q.Set.Right.Outer.End), text[1 : len(text)-1]}}}
}

// inToSet turns a test of the very columns that a block shows into INTERSECT or EXCEPT.
func (s style) inToSet(q *query.Query, e *query.Expr) [][]edit {
	block := plainBlock(q)
	if block == nil || !e.In || s.text(e.Args[0]) != row(s.columns(block)) {
		return nil
	}
	others := slices.DeleteFunc(slices.Clone(block.Where.Conjuncts()), func(other *query.Expr) bool { return other == e })
	text, operator := subquery(strings.Join(s.columns(block), ", "), s.tables(block), mapped(others, s.text)), " INTERSECT "
	if e.Negated {
		operator = " EXCEPT "
	}
	return [][]edit{{{block.Span, text[1:len(text)-1] + operator + e.Query.Span.Of(s.Text)}}}
}
