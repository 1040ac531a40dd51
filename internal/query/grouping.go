package query

import "slices"

// cell is one column of one source.
type cell struct {
	source *Source
	column int
}

// groupFacts is what has one value in each group of a block.
type groupFacts struct {
	*binder
	block *Select
	own   []*Source
	keys  []*Expr
	fixed map[cell]bool
}

// checkGrouping refuses a column whose value may vary within a group.
func (b *binder) checkGrouping(q *Query, windowKeys []*Expr) {
	s := q.Select
	g := b.factsOfGroups(s)
	roots := slices.Clone(s.DistinctOn)
	for _, item := range s.Items {
		roots = append(roots, item.Expr)
	}
	var loose []*Expr
	for _, root := range appendKeys(append(roots, s.Having), q.OrderBy) {
		loose = append(loose, g.loose(root)...)
	}
	for i := 0; loose == nil && i < len(windowKeys); i++ {
		loose = g.loose(windowKeys[i])
	}
	if loose != nil && b.Dialect.DropsIdleClauses && b.groupsIdly(q) {
		s.GroupBy, s.Grouped = nil, false
		return
	}
	if loose != nil {
		err := b.ungrouped(loose, s)
		for _, root := range roots {
			if key := root.Find(func(e *Expr) bool { return e.Span.Contains(err.Span) && g.isKey(e) }); key != nil {
				err.Whole = key.Span
			}
		}
		panic(err)
	}
	if b.Dialect.StrictGrouping {
		g.checkTestedOutputs(q)
	}
}

func (b *binder) factsOfGroups(s *Select) *groupFacts {
	g := b.factsOf(s, nil)
	// Only the keys that every grouping set has determine other columns.
	for _, key := range s.GroupBy {
		if !slices.Contains(key.Omitted, true) {
			g.add(key.Expr)
		}
	}
	g.deduce()
	for _, key := range s.GroupBy {
		g.add(key.Expr)
	}
	return g
}

func (b *binder) ungrouped(loose []*Expr, s *Select) *Error {
	e := loose[0]
	name := e.Source.Columns[e.Column].Name
	err := Invalidf(CodeUngroupedColumn, e.Span, "column %q must be in GROUP BY or inside an aggregate", name).named(name).about(loose...)
	err.Select, err.Scope = s, s.Sources()
	return err
}

func (b *binder) factsOf(s *Select, known []*Expr) *groupFacts {
	g := &groupFacts{binder: b, block: s, own: s.Sources(), fixed: map[cell]bool{}}
	for _, e := range known {
		g.add(e)
	}
	return g
}

func (g *groupFacts) add(key *Expr) {
	if key = withoutIdleCasts(key); key.Op == OpColumn {
		g.fixed[cell{key.Source, key.Column}] = true
	} else {
		g.keys = append(g.keys, key)
	}
}

func (g *groupFacts) isKey(e *Expr) bool {
	return slices.ContainsFunc(g.keys, func(key *Expr) bool { return g.same(key, e) })
}

// loose lists the column references under root that may vary within a group.
func (g *groupFacts) loose(root *Expr) []*Expr {
	var found []*Expr
	alone := []*Expr{root}
	root.Walk(func(e *Expr) bool {
		if e.Op == OpAggregate && e.Block == g.block || (!g.Dialect.StrictGrouping || slices.Contains(alone, e) || isAliasCopy(e)) && g.isKey(e) {
			return false
		}
		if e.Window != nil {
			alone = appendKeys(append(alone, e.Window.PartitionBy...), e.Window.OrderBy)
		}
		if e.Op == OpColumn && !g.fixed[cell{e.Source, e.Column}] && slices.Contains(g.own, e.Source) {
			found = append(found, e)
		}
		if e.Query != nil {
			found = append(found, g.looseInside(e.Query)...)
		}
		return true
	})
	return found
}

// looseInside is loose for a subquery, where only plain columns match the keys.
func (g *groupFacts) looseInside(q *Query) []*Expr {
	var found []*Expr
	aggregated := map[*Expr]bool{}
	q.WalkExprs(func(e *Expr) {
		if e.Op == OpAggregate && e.Block == g.block {
			e.WalkDeep(func(x *Expr) { aggregated[x] = true })
		}
		if e.Op == OpColumn && !aggregated[e] && !g.fixed[cell{e.Source, e.Column}] && slices.Contains(g.own, e.Source) {
			found = append(found, e)
		}
	})
	return found
}

// deduce adds the columns that the keys determine. PostgreSQL sees only primary keys. MySQL also sees
// unique keys without NULLs, equalities, and the keys of subqueries.
func (g *groupFacts) deduce() {
	for before := -1; before != len(g.fixed); {
		before = len(g.fixed)
		for _, source := range g.own {
			if g.identified(source) {
				for i := range source.Columns {
					g.fixed[cell{source, i}] = true
				}
			}
		}
		if !g.Dialect.InfersDependencies {
			return
		}
		g.followEqualities(g.block.Where, g.own)
		for _, join := range g.block.Joins() {
			g.followJoin(join)
		}
		for _, source := range g.own {
			g.followSubquery(source)
		}
	}
}

func (g *groupFacts) identified(source *Source) bool {
	t := source.Table
	if t == nil {
		return false
	}
	for i, key := range t.Keys {
		if (g.Dialect.InfersDependencies || i == 0 && t.HasPrimary) &&
			!slices.ContainsFunc(key, func(c int) bool {
				return !g.fixed[cell{source, c}] || !t.Columns[c].NotNull && !g.keptFromNull(cell{source, c})
			}) {
			return true
		}
	}
	return false
}

// keptFromNull reports whether a test in WHERE or an inner join keeps NULL out of the column.
func (g *groupFacts) keptFromNull(c cell) bool {
	conditions := g.block.Where.Conjuncts()
	for _, join := range g.block.Joins() {
		if join.Kind == InnerJoin {
			conditions = append(conditions, join.On.Conjuncts()...)
		}
	}
	return slices.ContainsFunc(conditions, func(e *Expr) bool {
		is := func(x *Expr) bool { return x.Op == OpColumn && cell{x.Source, x.Column} == c }
		if e.Op == OpNot && e.Args[0].Op == OpIsNull {
			return !e.Args[0].Negated && is(e.Args[0].Args[0])
		}
		return (e.Op.IsComparison() || e.Op == OpLike) && slices.ContainsFunc(e.Args, is) ||
			(e.Op == OpBetween || e.Op == OpIn || e.Op == OpIsNull && e.Negated) && is(e.Args[0])
	})
}

// followEqualities fixes each column of the sources that the condition equates with something fixed.
func (g *groupFacts) followEqualities(condition *Expr, sources []*Source) {
	for _, e := range condition.Conjuncts() {
		if e.Op != OpEq && (e.Op != OpIn || e.Negated || len(e.Args) != 2) {
			continue
		}
		for i, side := range e.Args {
			if side.Op == OpColumn && slices.Contains(sources, side.Source) && g.determines(e.Args[1-i]) {
				g.fixed[cell{side.Source, side.Column}] = true
			}
		}
	}
}

// determines reports whether a column that equals e counts as fixed.
func (g *groupFacts) determines(e *Expr) bool {
	for e.Op == OpCast && e.Implicit {
		e = e.Args[0]
	}
	varies := func(x *Expr) bool {
		return x.Query != nil || x.Op == OpColumn && slices.Contains(g.own, x.Source) || x.Name == "random"
	}
	return g.loose(e) == nil && (!g.Dialect.StrictGrouping || e.Op == OpColumn || e.Find(varies) == nil)
}

// followJoin follows the equalities of an outer join only toward its padded side, and only if whether a
// row is padded is itself fixed.
func (g *groupFacts) followJoin(join *Join) {
	if join.Kind == InnerJoin {
		g.followEqualities(join.On, g.own)
		return
	}
	padded := join.Right.Sources()
	if join.Kind == RightJoin {
		padded = join.Left.Sources()
	}
	if !slices.ContainsFunc(g.loose(join.On), func(e *Expr) bool { return !slices.Contains(padded, e.Source) }) {
		g.followEqualities(join.On, padded)
	}
}

// followSubquery fixes the columns of a subquery in FROM that its fixed columns determine.
func (g *groupFacts) followSubquery(source *Source) {
	if source.Query == nil || source.Query.Select == nil || source.Lateral || source.Query.Select.GroupingSets() > 0 {
		return
	}
	s := source.Query.Select
	var known []*Expr
	for i, item := range s.Items {
		if g.fixed[cell{source, i}] {
			known = append(known, item.Expr)
		}
	}
	if len(known) == len(s.Items) {
		return
	}
	g.grow(len(s.Items))
	inner := g.factsOf(s, known)
	inner.deduce()
	oneRow := s.Grouped && (known != nil || !g.Dialect.StrictGrouping) && !slices.ContainsFunc(s.GroupBy, func(key *GroupKey) bool { return inner.loose(key.Expr) != nil })
	// A formula may have a value in a row that an outer join has padded with NULL, and in one that it has not.
	computes := known != nil && !slices.ContainsFunc(g.block.Joins(), func(j *Join) bool { return j.Kind != InnerJoin })
	overRows := func(e *Expr) bool { return e.Op == OpAggregate || e.Op == OpWindow || e.Name == "random" }
	for i, item := range s.Items {
		if oneRow || (item.Expr.Op == OpColumn || computes && item.Expr.Find(overRows) == nil) && inner.loose(item.Expr) == nil {
			g.fixed[cell{source, i}] = true
		}
	}
}
