package mutate

import (
	"slices"
	"strings"

	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/internal/textedit"
)

func changeKindOfTest(g *generator, e *query.Expr) {
	if e.Op != query.OpEq && e.Op != query.OpNe {
		return
	}
	not, right := strings.Repeat("NOT ", rank(e.Op == query.OpEq)), e.Args[1].StripImplicitCasts()
	switch {
	case right.IsNull():
		fix := textedit.Replace(textedit.Between(e.OpSpan.Start, e.Span.End), g.Keyword("IS "+not+"NULL"))
		g.add(Mutation{Edits: []textedit.Edit{fix}, Mistake: mistake.EqualsNull, Evident: true})
	case right.Op == query.OpScalar && !right.Query.IsScalarAggregate():
		g.add(Mutation{Edits: []textedit.Edit{textedit.Replace(e.OpSpan, g.Keyword(not+"IN"))}, Mistake: mistake.ManyRows, Structural: true})
	case right.Op == query.OpConst && strings.ContainsAny(right.Value.Text, "%_"):
		g.replace(mistake.WildcardNoLike, e.OpSpan, g.Keyword(not+"LIKE"))
	}
}

func addParentheses(g *generator, e *query.Expr) {
	if e.Op != query.OpOr {
		return
	}
	// edge is the operand of a bare AND that stands next to the OR.
	edge := func(arm *query.Expr, last bool) query.Span {
		switch {
		case arm.Op != query.OpAnd || arm.Outer != arm.Span:
			return arm.Outer
		case last:
			return arm.Args[len(arm.Args)-1].Outer
		}
		return arm.Args[0].Outer
	}
	if span := textedit.Between(edge(e.Args[0], true).Start, edge(e.Args[len(e.Args)-1], false).End); span != e.Span {
		g.parenthesise(mistake.Precedence, span)
	}
}

func tryEveryComparison(g *generator, e *query.Expr) {
	op, quantifier, ok := comparisonOf(e)
	if _, _, link := e.ColumnEquality(); !ok || link && !isSelfJoin(e) {
		return
	}
	for other := query.OpEq; other <= query.OpGe; other++ {
		kind := mistake.WrongOperator
		if other == op.Opposite() {
			kind = mistake.Reversed
		}
		if other != op {
			g.replace(kind, e.OpSpan, other.Symbol()+g.Keyword(quantifier))
		}
	}
}

// isSelfJoin reports whether an equality of columns has the same base table on both sides, or one that is computed.
func isSelfJoin(e *query.Expr) bool {
	left, _, _ := strings.Cut(e.Args[0].BaseColumn(), ".")
	right, _, _ := strings.Cut(e.Args[1].BaseColumn(), ".")
	return left == right || left == "" || right == ""
}

func (g *generator) addCondition(kind mistake.Kind, clause Clause, text string, names ...string) {
	g.clause = clause
	g.add(Mutation{Edits: []textedit.Edit{g.conjoined(clause, text)}, Mistake: kind, Names: names})
}

// conjoined joins a condition by AND to the WHERE or the HAVING of the block at hand.
func (g *generator) conjoined(clause Clause, text string) textedit.Edit {
	s := g.block.Select
	old, span, keyword := s.Where, s.WhereClause, "WHERE "
	if clause == Having {
		old, span, keyword = s.Having, s.HavingClause, "HAVING "
	}
	if old == nil {
		return textedit.Insert(span.End, g.ClauseGap(s)+g.Keyword(keyword)+text)
	}
	return g.extended(old, text)
}

func (g *generator) extended(old *query.Expr, text string) textedit.Edit {
	if old.Op == query.OpOr && old.Outer == old.Span {
		return textedit.Replace(old.Span, g.Expr(old)+g.Keyword(" AND ")+text)
	}
	return textedit.Insert(old.Outer.End, g.Keyword(" AND ")+text)
}

// hasCondition reports whether the block at hand already spells a condition, in any case and spacing.
func (g *generator) hasCondition(text string) bool {
	words := func(text string) string { return " " + strings.Join(g.Words(text).Folded, " ") + " " }
	return strings.Contains(words(g.block.Select.Span.Of(g.Text)), words(text))
}

func borrowCondition(g *generator, q *query.Query) {
	if q.Select == nil {
		return
	}
	for _, p := range g.donors.conditions {
		clause, kind := Where, mistake.MissingCondition
		if p.Has(query.OpAggregate) {
			clause, kind = Having, mistake.MissingHaving
		}
		if a, b, link := p.ColumnEquality(); link && a.Source != b.Source && g.related(a.Expr().BaseColumn(), b.Expr().BaseColumn()) {
			continue // addLink knows these
		}
		for _, text := range g.borrow(p) {
			if g.hasCondition(text) || clause == Having && len(q.Select.GroupBy) == 0 {
				continue
			}
			if p.Op == query.OpOr {
				text = "(" + text + ")"
			}
			if g.replaceCondition(p, text) {
				continue
			}
			g.addCondition(kind, clause, text)
			for _, join := range q.Select.Joins() {
				if clause == Where && join.Kind != query.InnerJoin && join.On != nil && !join.On.Implicit {
					g.edit(kind, g.extended(join.On, text))
				}
			}
		}
	}
}

// replaceCondition puts a borrowed condition in the place of each that tests the same column. It reports
// whether one of those says it in other terms, as a test of the month does of a range of dates. The borrowed one
// must then not be added beside it.
func (g *generator) replaceCondition(p part, text string) (rival bool) {
	EachClause(g.block, func(clause Clause, root *query.Expr) {
		for _, e := range root.Conjuncts() {
			_, _, link := e.ColumnEquality()
			if g.clause = clause; (clause == Where || clause == Having) && !e.Implicit && !e.HasSubquery() && !link && mistake.ShareColumn(e, p.Expr) {
				g.replace(mistake.WrongCondition, e.Outer, text)
				rival = rival || e.Has(query.OpCall) != p.Has(query.OpCall)
			}
		}
	})
	return rival
}

func addLink(g *generator, q *query.Query) {
	own := ownColumns(q)
	for i, a := range own {
		for n, b := range slices.Concat(own[i+1:], ownColumns(g.outer[q])) {
			if a.Source == b.Source || !g.related(a.Expr().BaseColumn(), b.Expr().BaseColumn()) || g.linked(a, b) || g.isSpare(a.Source) || g.isSpare(b.Source) {
				continue
			}
			if t := a.Source.Table; t != nil && t == b.Source.Table && t.HasPrimary && slices.Equal(t.Keys[0], []int{a.Index}) {
				continue // it would make two uses of a table one
			}
			kind := mistake.LooseJoin
			if n >= len(own)-i-1 {
				kind = mistake.MissingCorrelation
			} else if !g.linked(query.ColumnRef{Source: a.Source, Index: -1}, query.ColumnRef{Source: b.Source, Index: -1}) {
				kind = mistake.MissingJoin
			}
			g.addCondition(kind, Where, g.column(a, true)+" = "+g.column(b, true), g.Qualifier(b.Source), g.Qualifier(a.Source))
		}
	}
}

// isSpare reports whether nothing uses a table, and the solutions can do without it. It should go, and not be joined.
func (g *generator) isSpare(source *query.Source) bool {
	uses := func(s *query.Statement) (n int) {
		for _, other := range s.Root.AllSources() {
			n += rank(other.Table != source.Table)
		}
		return n
	}
	return source.Table != nil && !g.isUsedOutside(source, query.Span{}) &&
		!slices.ContainsFunc(g.donors.statements, func(s *query.Statement) bool { return uses(s) >= uses(g.Statement) })
}

// related reports whether two base columns are one that a solution reads, or are tied by a solution or a foreign key.
func (g *generator) related(a, b string) bool {
	if a == b {
		return g.donors.reads(a)
	}
	if g.donors.joins(a, b) {
		return true
	}
	for _, t := range g.own.tables {
		for _, fk := range t.ForeignKeys {
			for i, at := range fk.Columns {
				child, parent := t.Name+"."+t.Columns[at].Name, fk.Parent.Name+"."+fk.Parent.Columns[fk.ParentColumns[i]].Name
				if a == child && b == parent || a == parent && b == child {
					return true
				}
			}
		}
	}
	return false
}

// linked reports whether the block at hand equates two columns. An index of -1 stands for any of its source's.
func (g *generator) linked(a, b query.ColumnRef) bool {
	is := func(want, c query.ColumnRef) bool { return want == c || want.Index < 0 && want.Source == c.Source }
	return slices.ContainsFunc(g.block.Exprs(), func(root *query.Expr) bool {
		return root.Find(func(e *query.Expr) bool {
			x, y, ok := e.ColumnEquality()
			return ok && (is(a, x) && is(b, y) || is(a, y) && is(b, x))
		}) != nil
	})
}

// mayBeNull errs towards true: a column of an outer join or a subquery counts as nullable.
func (g *generator) mayBeNull(e *query.Expr) bool {
	if e = e.StripImplicitCasts(); e.Op != query.OpColumn || e.Implicit {
		return false
	}
	outer := slices.ContainsFunc(g.block.Select.Joins(), func(j *query.Join) bool { return j.Kind != query.InnerJoin })
	return outer || e.Source.Table == nil || !e.Source.Table.Columns[e.Column].NotNull
}

func addNullTest(g *generator, q *query.Query) {
	s := q.Select
	if s == nil || len(s.From) == 0 {
		return
	}
	for _, item := range s.Items {
		if kind := mistake.ForgottenNull; g.mayBeNull(item.Expr) {
			if g.outer[q] != nil {
				kind = mistake.NotInNull
			}
			g.addCondition(kind, Where, g.text(item.Expr)+g.Keyword(" IS NOT NULL"))
		}
	}
	g.clause = Where
	for _, e := range s.Where.Conjuncts() {
		tested := e.Args
		if len(tested) == 0 || e.Implicit || e.Op == query.OpIsNull || e.Op == query.OpOr || !g.mayBeNull(tested[0]) {
			continue
		}
		if _, _, link := e.ColumnEquality(); link {
			continue
		}
		isNull := g.Keyword(" OR ") + g.text(tested[0]) + g.Keyword(" IS NULL")
		switch {
		case e == s.Where:
			g.edit(mistake.ForgottenNull, textedit.Insert(e.Outer.End, isNull))
		case e.HasSubquery():
			g.add(Mutation{Edits: []textedit.Edit{textedit.Insert(e.Outer.End, isNull+")")}, FollowUps: []textedit.Edit{textedit.Insert(e.Outer.Start, "(")}, Mistake: mistake.ForgottenNull})
		default:
			g.replace(mistake.ForgottenNull, e.Outer, "("+g.text(e)+isNull+")")
		}
		if e.Op == query.OpAny && e.Negated {
			g.addCondition(mistake.ForgottenNull, Where, g.text(tested[0])+g.Keyword(" IS NOT NULL"))
		}
	}
}

func moveCondition(g *generator, q *query.Query) {
	if g.clause = Where; q.Select == nil {
		return
	}
	for _, join := range q.Select.Joins() {
		if join.Kind != query.LeftJoin || join.On == nil || join.On.Implicit {
			continue
		}
		padded := func(e *query.Expr) bool {
			return slices.ContainsFunc(e.FreeSources(), func(s *query.Source) bool { return slices.Contains(join.Right.Sources(), s) })
		}
		for _, e := range q.Select.Where.Conjuncts() {
			// A test that was widened by OR … IS NULL to let padded rows pass moves without that.
			test := e
			if e.Op == query.OpOr && len(e.Args) == 2 {
				if at := slices.IndexFunc(e.Args, func(arm *query.Expr) bool { return arm.Op == query.OpIsNull && !arm.Negated }); at >= 0 {
					test = e.Args[1-at]
				}
			}
			if padded(e) && !e.Implicit {
				g.add(Mutation{FollowUps: []textedit.Edit{g.extended(join.On, g.Expr(test))}, Dropped: []query.Span{e.Outer}, Mistake: mistake.WhereForOn})
			}
		}
		for _, e := range join.On.Conjuncts() {
			if _, _, link := e.ColumnEquality(); !link && e != join.On {
				g.add(Mutation{FollowUps: []textedit.Edit{g.conjoined(Where, g.Expr(e))}, Dropped: []query.Span{e.Outer}, Mistake: mistake.OnForWhere, Structural: true})
			}
		}
	}
}

// requireRow is for "all of its sales are in spring", which NOT IN also says of a product without sales.
func requireRow(g *generator, q *query.Query) {
	if q.Select == nil {
		return
	}
	for _, e := range q.Select.Where.Conjuncts() {
		negated := e.Negated
		if e.Op == query.OpNot {
			e, negated = e.Args[0], true
		}
		if e.Query == nil || !negated {
			continue
		}
		g.requireRowOfTables(e.Query)
		block := e.Query.PlainBlock()
		if block == nil || block.Where == nil {
			continue
		}
		if block.Items[0].Star || !e.In || !e.Negated {
			continue
		}
		in := textedit.Replace(e.OpSpan, g.Keyword("IN"))
		for _, edits := range [][]textedit.Edit{
			{in, textedit.Delete(block.WhereClause), g.TrailingSpace(block.WhereClause)},
			{in, textedit.Replace(block.Where.Span, g.Negation(block.Where))},
		} {
			g.addCondition(mistake.Vacuous, Where, textedit.ApplyWithin(g.Text, e.Span, edits))
		}
	}
}

// requireRowOfTables asks for a row in each table that a subquery filters, also through a WITH entry. A row whose
// tested column is NULL passes neither the filter nor its opposite, so it may have to be left out.
func (g *generator) requireRowOfTables(sub *query.Query) {
	sub.Walk(func(inner *query.Query) {
		if inner.Select == nil || inner.Select.Where == nil {
			return
		}
		for _, c := range ownColumns(inner) {
			t := c.Source.Table
			for _, outer := range ownColumns(g.block) {
				if t == nil || t == outer.Source.Table || !g.related(c.Expr().BaseColumn(), outer.Expr().BaseColumn()) {
					continue
				}
				lookup := g.column(outer, g.Qualifies) + g.Keyword(" IN (SELECT ") + g.ColumnName(c) + g.Keyword(" FROM ") + g.Identifier(t.SQLName)
				g.addCondition(mistake.Vacuous, Where, lookup+")")
				if tested := inner.Select.Where.Find(func(e *query.Expr) bool {
					return e.Op == query.OpColumn && e.Source == c.Source && e.Column != c.Index && !t.Columns[e.Column].NotNull
				}); tested != nil {
					known := g.Keyword(" WHERE ") + g.ColumnName(query.ColumnRef{Source: c.Source, Index: tested.Column}) + g.Keyword(" IS NOT NULL)")
					g.addCondition(mistake.Vacuous, Where, lookup+known)
				}
			}
		}
	})
}
