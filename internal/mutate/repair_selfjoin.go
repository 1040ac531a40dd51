package mutate

import (
	"slices"
	"strings"

	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/internal/textedit"
)

// "Two of a kind" is either GROUP BY k HAVING COUNT(*) > 1, or a self-join of rows that agree on k and are not the
// same row. Where a solution counts and the learner joins, the solution's keys say what the join must test.

// pairTest returns the two sides of a test such as a.id <> b.id, by which a self-join tells its two rows apart.
func pairTest(e *query.Expr) (a, b query.ColumnRef, ok bool) {
	if e.Op == query.OpNot && e.Args[0].Op == query.OpEq {
		e = e.Args[0]
	} else if e.Op != query.OpNe {
		return a, b, false
	}
	a, left := e.Args[0].ColumnRef()
	b, right := e.Args[1].ColumnRef()
	if !left || !right || a.Source == b.Source || a.Expr().BaseColumn() == "" {
		return a, b, false
	}
	// Two subqueries may take the column from either side of the same join.
	return a, b, a.Expr().BaseColumn() == b.Expr().BaseColumn() || a.Source.Query != nil && b.Source.Query != nil && a.Name() == b.Name()
}

// countedKeys lists the names of the columns by which a solution groups in order to count. It lists none if
// one solution counts by two different sets of keys, since nothing then says which of them a self-join stands for.
func (v vocabulary) countedKeys() (names []string) {
	for _, s := range v.statements {
		var first []string
		several := false
		s.Root.Walk(func(q *query.Query) {
			if q.Select == nil || q.Select.Having.Find(func(e *query.Expr) bool { return e.Name == "count" }) == nil {
				return
			}
			var keys []string
			for _, key := range q.Select.GroupBy {
				if c, ok := key.Expr.ColumnRef(); ok {
					keys = append(keys, c.Name())
				}
			}
			if first == nil {
				first = keys
			}
			several = several || !slices.Equal(first, keys)
		})
		if several {
			return nil
		}
		for _, name := range first {
			if !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return names
}

// columnsNamed finds a column of one name in each of two sources.
func columnsNamed(name string, a, b *query.Source) (x, y query.ColumnRef, ok bool) {
	x, y = query.ColumnRef{Source: a, Index: a.ColumnNamed(name)}, query.ColumnRef{Source: b, Index: b.ColumnNamed(name)}
	return x, y, x.Index >= 0 && y.Index >= 0
}

// compareBoth spells a comparison of one column of two sources. Where they are subqueries that read the column but
// do not pass it on, it also returns the edits that make them.
func (g *generator) compareBoth(name, operator string, a, b *query.Source) (test string, passOn []textedit.Edit) {
	for _, s := range []*query.Source{a, b} {
		if s.ColumnNamed(name) >= 0 {
			continue
		}
		if s.Query == nil || s.View || s.Query.Select == nil || s.Query.Select.Grouped ||
			!slices.ContainsFunc(ownColumns(s.Query), func(c query.ColumnRef) bool { return c.Name() == name }) {
			return "", nil
		}
		items := s.Query.Select.Items
		if e := textedit.Insert(items[len(items)-1].Span.End, ", "+name); !slices.Contains(passOn, e) {
			passOn = append(passOn, e)
		}
	}
	if x, y, ok := columnsNamed(name, a, b); ok {
		return g.column(x, true) + " " + operator + " " + g.column(y, true), nil
	}
	return g.Qualifier(a) + "." + name + " " + operator + " " + g.Qualifier(b) + "." + name, passOn
}

// equated reports whether the block at hand makes two columns equal, also by way of others.
func (g *generator) equated(a, b query.ColumnRef) bool {
	reached := []query.ColumnRef{a}
	for i := 0; i < len(reached); i++ {
		for _, c := range ownColumns(g.block) {
			if !slices.Contains(reached, c) && c.Name() == a.Name() && g.linked(reached[i], c) {
				reached = append(reached, c)
			}
		}
	}
	return slices.Contains(reached, b)
}

func agreeOnKeys(g *generator, e *query.Expr) {
	a, b, ok := pairTest(e)
	if !ok || g.clause != Where {
		return
	}
	var tests []string
	var followUps []textedit.Edit
	for _, name := range g.donors.countedKeys() {
		if x, y, ok := columnsNamed(name, a.Source, b.Source); ok && (x == a || g.equated(x, y)) {
			continue
		}
		if test, passOn := g.compareBoth(name, "=", a.Source, b.Source); test != "" {
			tests, followUps = append(tests, test), append(followUps, passOn...)
		}
	}
	if tests != nil {
		g.add(Mutation{
			Edits: []textedit.Edit{g.conjoined(Where, strings.Join(tests, g.Keyword(" AND ")))}, Evident: true,
			FollowUps: followUps, Mistake: mistake.LooseJoin, Names: []string{g.Qualifier(a.Source), g.Qualifier(b.Source)},
		})
	}
}

func differInKey(g *generator, e *query.Expr) {
	a, b, ok := pairTest(e)
	if !ok {
		return
	}
	name, _, _ := strings.Cut(a.Expr().BaseColumn(), ".")
	table, counted := g.Schema.Table(name), g.donors.countedKeys()
	if table == nil || !table.HasPrimary || len(counted) == 0 || g.block.Select == nil {
		return
	}
	// The test must stand by itself: beside an OR it may already have its other half.
	isConjunct := func(root *query.Expr) bool { return slices.Contains(root.Conjuncts(), e) }
	operator := "<>"
	if e.Op == query.OpNe {
		operator = e.OpSpan.Of(g.Text)
	}
	var tests []string
	var followUps []textedit.Edit
	for _, at := range table.Keys[0] {
		name := table.Columns[at].Name
		if test, passOn := g.compareBoth(name, operator, a.Source, b.Source); test != "" && name != a.Name() && !slices.Contains(counted, name) {
			tests, followUps = append(tests, test), append(followUps, passOn...)
		}
	}
	if tests != nil && slices.ContainsFunc(g.block.Exprs(), isConjunct) {
		either := "(" + strings.Join(slices.Insert(tests, 0, g.text(e)), g.Keyword(" OR ")) + ")"
		g.add(Mutation{Edits: []textedit.Edit{textedit.Replace(e.Outer, either)}, FollowUps: followUps, Mistake: mistake.PartOfKey, Evident: true})
	}
}
