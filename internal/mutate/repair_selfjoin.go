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
	if e.Op != query.OpNe {
		return a, b, false
	}
	a, left := e.Args[0].ColumnRef()
	b, right := e.Args[1].ColumnRef()
	return a, b, left && right && a.Source != b.Source && a.Expr().BaseColumn() != "" && a.Expr().BaseColumn() == b.Expr().BaseColumn()
}

// countedKeys lists the names of the columns by which a solution groups in order to count.
func (v vocabulary) countedKeys() (names []string) {
	for _, s := range v.statements {
		s.Root.Walk(func(q *query.Query) {
			if q.Select == nil || q.Select.Having.Find(func(e *query.Expr) bool { return e.Name == "count" }) == nil {
				return
			}
			for _, key := range q.Select.GroupBy {
				if c, ok := key.Expr.ColumnRef(); ok && !slices.Contains(names, c.Name()) {
					names = append(names, c.Name())
				}
			}
		})
	}
	return names
}

// columnsNamed finds a column of one name in each of two sources.
func columnsNamed(name string, a, b *query.Source) (x, y query.ColumnRef, ok bool) {
	x, y = query.ColumnRef{Source: a, Index: a.ColumnNamed(name)}, query.ColumnRef{Source: b, Index: b.ColumnNamed(name)}
	return x, y, x.Index >= 0 && y.Index >= 0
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
	for _, name := range g.donors.countedKeys() {
		if x, y, ok := columnsNamed(name, a.Source, b.Source); ok && x != a && !g.equated(x, y) {
			tests = append(tests, g.column(x, true)+" = "+g.column(y, true))
		}
	}
	if tests != nil {
		g.add(Mutation{
			Edits: []textedit.Edit{g.conjoined(Where, strings.Join(tests, g.Keyword(" AND ")))}, Evident: true,
			Mistake: mistake.LooseJoin, Names: []string{g.Qualifier(a.Source), g.Qualifier(b.Source)},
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
	var tests []string
	for _, at := range table.Keys[0] {
		name := table.Columns[at].Name
		if x, y, ok := columnsNamed(name, a.Source, b.Source); ok && x != a && !slices.Contains(counted, name) {
			tests = append(tests, g.column(x, true)+" "+e.OpSpan.Of(g.Text)+" "+g.column(y, true))
		}
	}
	if tests != nil && slices.ContainsFunc(g.block.Exprs(), isConjunct) {
		either := "(" + strings.Join(slices.Insert(tests, 0, g.text(e)), g.Keyword(" OR ")) + ")"
		g.add(Mutation{Edits: []textedit.Edit{textedit.Replace(e.Outer, either)}, Mistake: mistake.PartOfKey, Evident: true})
	}
}
