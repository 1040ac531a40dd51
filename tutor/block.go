package tutor

import (
	"slices"

	"qrhint/internal/query"
)

// A block is one SELECT as the stages see it: its plain subqueries in FROM inlined, and its conditions
// gathered from wherever they were written.
type block struct {
	query *query.Query
	// top holds the output columns. core holds FROM and GROUP BY; it is top, unless top only filters and
	// projects one grouped subquery, which is then read as one block with top's WHERE as part of HAVING.
	top, core *query.Select
	leaves    []*leaf
	views     map[*query.Source]*query.Select // each inlined source, with the block whose FROM names it
	sides     []*side
	filters   []clause // on rows, outside every outer join's padded side
	having    []clause // on groups
}

// A leaf is a source that is not inlined.
type leaf struct {
	source *query.Source
	owner  *query.Select
	side   *side // the innermost padded side that holds it, if any
}

// A side is the part of an outer join that is padded with NULLs when it has no match.
type side struct {
	join    *query.Join
	owner   *query.Select
	parent  *side
	filters []clause // the join's condition, and those inside the side
}

// A clause is a condition, or a conjunct of one, with the place where it was written.
type clause struct {
	expr  *query.Expr
	owner *query.Select
	join  *query.Join // for ON, USING and NATURAL
}

func flatten(q *query.Query) *block { return flattenBeside(q, nil) }

// flattenBeside keeps a grouped subquery apart if the other query aggregates over one, so that the two
// subqueries are compared.
func flattenBeside(q, other *query.Query) *block {
	b := &block{query: q, top: q.Select, core: q.Select, views: map[*query.Source]*query.Select{}}
	apart := other != nil && other.Select.Grouped && slices.ContainsFunc(other.Select.Sources(), func(source *query.Source) bool {
		return transparent(source) && source.Query.Select.Grouped
	})
	if inner := groupedCore(q); inner != nil && !apart {
		b.core = inner.Query.Select
		b.views[inner] = b.top
	}
	b.gather(b.core, nil)
	if b.core != b.top {
		b.gatherHaving(b.top.Where, b.top)
	}
	b.gatherHaving(b.core.Having, b.core)
	return b
}

func groupedCore(q *query.Query) *query.Source {
	top := q.Select
	if top.Grouped || len(top.From) != 1 || top.From[0].Source == nil {
		return nil
	}
	source := top.From[0].Source
	if !transparent(source) || !source.Query.Select.Grouped {
		return nil
	}
	return source
}

// transparent reports whether a source is a subquery that adds nothing after its SELECT list.
func transparent(source *query.Source) bool {
	q := source.Query
	if q == nil || q.Select == nil || source.View || source.CTE != nil && source.CTE.Recursive {
		return false
	}
	s := q.Select
	return !s.Distinct && s.DistinctOn == nil && q.Limit == nil && q.Offset == nil && len(s.From) > 0 &&
		!slices.ContainsFunc(s.Items, func(item *query.Item) bool { return item.Expr.Has(query.OpWindow) })
}

func inlinable(source *query.Source, padded bool) bool {
	if !transparent(source) || source.Query.Select.Grouped {
		return false
	}
	// Padding makes every column NULL, which an inlined expression such as a constant would not be.
	return !padded || !slices.ContainsFunc(source.Query.Select.Items, func(item *query.Item) bool {
		return item.Expr.Op != query.OpColumn
	})
}

func (b *block) gather(s *query.Select, within *side) {
	for _, from := range s.From {
		b.gatherFrom(from, s, within)
	}
	b.addFilter(clause{expr: s.Where, owner: s}, within)
}

func (b *block) gatherFrom(from *query.From, owner *query.Select, within *side) {
	if source := from.Source; source != nil {
		if inlinable(source, within != nil) {
			b.views[source] = owner
			b.gather(source.Query.Select, within)
		} else {
			b.leaves = append(b.leaves, &leaf{source, owner, within})
		}
		return
	}
	join := from.Join
	left, right, on := within, within, within
	pad := func() *side {
		on = &side{join: join, owner: owner, parent: within}
		b.sides = append(b.sides, on)
		return on
	}
	if join.Kind == query.RightJoin || join.Kind == query.FullJoin {
		left = pad()
	}
	b.gatherFrom(join.Left, owner, left)
	if join.Kind == query.LeftJoin || join.Kind == query.FullJoin {
		right = pad()
	}
	b.gatherFrom(join.Right, owner, right)
	b.addFilter(clause{expr: join.On, owner: owner, join: join}, on)
}

func (b *block) addFilter(c clause, within *side) {
	switch {
	case c.expr == nil:
	case within == nil:
		b.filters = append(b.filters, c)
	default:
		within.filters = append(within.filters, c)
	}
}

// gatherHaving is the paper's look-ahead: under GROUP BY, a conjunct with no aggregate keeps or drops all
// the rows of a group alike, so it counts as part of WHERE.
func (b *block) gatherHaving(condition *query.Expr, owner *query.Select) {
	if condition == nil {
		return
	}
	movable := func(e *query.Expr) bool { return len(b.core.GroupBy) > 0 && !b.aggregates(e) }
	conjuncts := condition.Conjuncts()
	if !slices.ContainsFunc(conjuncts, movable) {
		conjuncts = []*query.Expr{condition}
	}
	for _, e := range conjuncts {
		if movable(e) {
			b.filters = append(b.filters, clause{expr: e, owner: owner})
		} else {
			b.having = append(b.having, clause{expr: e, owner: owner})
		}
	}
}

// aggregates reports whether e uses an aggregate over the block's groups.
func (b *block) aggregates(e *query.Expr) bool {
	found := false
	e.WalkDeep(func(x *query.Expr) {
		if definition := b.definition(x); definition != nil {
			found = found || b.aggregates(definition)
		}
		found = found || x.Op == query.OpAggregate && x.Block == b.core
	})
	return found
}

// aggregated reports whether the block does more with its groups than list them.
func (b *block) aggregated() bool {
	return b.core.Grouped && (len(b.core.GroupBy) == 0 || slices.ContainsFunc(b.query.Exprs(), b.aggregates) || len(b.having) > 0)
}

// definition is the expression that a column of an inlined source stands for, and nil for anything else.
func (b *block) definition(e *query.Expr) *query.Expr {
	if e.Op != query.OpColumn || b.views[e.Source] == nil {
		return nil
	}
	return e.Source.Query.Select.Items[e.Column].Expr
}

func (b *block) leaf(source *query.Source) *leaf {
	for _, l := range b.leaves {
		if l.source == source {
			return l
		}
	}
	return nil
}

// within reports whether the leaf is padded whenever s is.
func (l *leaf) within(s *side) bool {
	for at := l.side; at != nil; at = at.parent {
		if at == s {
			return true
		}
	}
	return false
}

// dissolve reads an outer join as an inner one.
func (b *block) dissolve(s *side) {
	for _, c := range s.filters {
		b.addFilter(c, s.parent)
	}
	for _, l := range b.leaves {
		if l.side == s {
			l.side = s.parent
		}
	}
	b.sides = slices.DeleteFunc(slices.Clone(b.sides), func(other *side) bool { return other == s })
	for _, other := range b.sides {
		if other.parent == s {
			other.parent = s.parent
		}
	}
}

// conditions lists the clauses on rows, those of outer joins too.
func (b *block) conditions() []clause {
	all := slices.Clone(b.filters)
	for _, s := range b.sides {
		all = append(all, s.filters...)
	}
	return all
}

func (b *block) outputs() []*query.Expr {
	exprs := make([]*query.Expr, len(b.top.Items))
	for i, item := range b.top.Items {
		exprs[i] = item.Expr
	}
	return exprs
}

func (b *block) keys() []*query.Expr {
	exprs := make([]*query.Expr, len(b.core.GroupBy))
	for i, key := range b.core.GroupBy {
		exprs[i] = key.Expr
	}
	return exprs
}

func conjunctsOf(clauses []clause) []*query.Expr {
	var all []*query.Expr
	for _, c := range clauses {
		all = append(all, c.expr.Conjuncts()...)
	}
	return all
}
