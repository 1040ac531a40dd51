package align

import (
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/slicex"
)

// A Block is one SELECT as the stages see it: its plain subqueries in FROM inlined, and its conditions
// gathered from wherever they were written.
type Block struct {
	Query *query.Query
	// Top holds the output columns. Core holds FROM and GROUP BY; it is Top, unless Top only filters and
	// projects one grouped subquery, which is then read as one block with Top's WHERE as part of HAVING.
	Top, Core *query.Select
	Relations []*Relation
	Inlined   map[*query.Source]*query.Select // each inlined source, with the block whose FROM names it
	Sides     []*Side
	Filters   []Clause // on rows, outside every outer join's null-supplying side
	Having    []Clause // on groups
}

// A Relation is a source that is not inlined.
type Relation struct {
	Source *query.Source
	Owner  *query.Select
	Side   *Side // the innermost null-supplying side that holds it, if any
}

// A Side is a null-supplying side: the part of an outer join that is filled with NULLs when it has no match.
type Side struct {
	Join    *query.Join
	Owner   *query.Select
	Parent  *Side
	Filters []Clause // the join's condition, and those inside the side
}

// A Clause is a condition, or a conjunct of one, with the place where it was written.
type Clause struct {
	Expr  *query.Expr
	Owner *query.Select
	Join  *query.Join // for ON, USING and NATURAL
}

// Flatten reads a SELECT as a Block.
func Flatten(q *query.Query) *Block { return flattenBeside(q, nil) }

// flattenBeside keeps a grouped subquery apart if the other query aggregates over one, so that the two
// subqueries are compared.
func flattenBeside(q, other *query.Query) *Block {
	b := &Block{Query: q, Top: q.Select, Core: q.Select, Inlined: map[*query.Source]*query.Select{}}
	apart := other != nil && other.Select.Grouped && slices.ContainsFunc(other.Select.Sources(), func(source *query.Source) bool {
		return transparent(source) && source.Query.Select.Grouped
	})
	if inner := groupedCore(q); inner != nil && !apart {
		b.Core = inner.Query.Select
		b.Inlined[inner] = b.Top
	}
	b.gather(b.Core, nil)
	if b.Core != b.Top {
		b.gatherHaving(b.Top.Where, b.Top)
	}
	b.gatherHaving(b.Core.Having, b.Core)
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

// Inlinable reports whether a source is a subquery that only joins, filters and projects.
func Inlinable(source *query.Source, nullExtended bool) bool {
	if !transparent(source) || source.Query.Select.Grouped {
		return false
	}
	// Null extension makes every column NULL, which an inlined expression such as a constant would not be.
	return !nullExtended || !slices.ContainsFunc(source.Query.Select.Items, func(item *query.Item) bool {
		return item.Expr.Op != query.OpColumn
	})
}

func (b *Block) gather(s *query.Select, within *Side) {
	for _, from := range s.From {
		b.gatherFrom(from, s, within)
	}
	b.addFilter(Clause{Expr: s.Where, Owner: s}, within)
}

func (b *Block) gatherFrom(from *query.From, owner *query.Select, within *Side) {
	if source := from.Source; source != nil {
		if Inlinable(source, within != nil) {
			b.Inlined[source] = owner
			b.gather(source.Query.Select, within)
		} else {
			b.Relations = append(b.Relations, &Relation{source, owner, within})
		}
		return
	}
	join := from.Join
	left, right, on := within, within, within
	newSide := func() *Side {
		on = &Side{Join: join, Owner: owner, Parent: within}
		b.Sides = append(b.Sides, on)
		return on
	}
	if join.Kind == query.RightJoin || join.Kind == query.FullJoin {
		left = newSide()
	}
	b.gatherFrom(join.Left, owner, left)
	if join.Kind == query.LeftJoin || join.Kind == query.FullJoin {
		right = newSide()
	}
	b.gatherFrom(join.Right, owner, right)
	b.addFilter(Clause{Expr: join.On, Owner: owner, Join: join}, on)
}

func (b *Block) addFilter(c Clause, within *Side) {
	switch {
	case c.Expr == nil:
	case within == nil:
		b.Filters = append(b.Filters, c)
	default:
		within.Filters = append(within.Filters, c)
	}
}

// gatherHaving is the paper's look-ahead: under GROUP BY, a conjunct with no aggregate keeps or drops all
// the rows of a group alike, so it counts as part of WHERE.
func (b *Block) gatherHaving(condition *query.Expr, owner *query.Select) {
	if condition == nil {
		return
	}
	movable := func(e *query.Expr) bool {
		return len(b.Core.GroupBy) > 0 && b.Core.GroupingSets() == 0 && !b.Aggregates(e)
	}
	conjuncts := condition.Conjuncts()
	if !slices.ContainsFunc(conjuncts, movable) {
		conjuncts = []*query.Expr{condition}
	}
	for _, e := range conjuncts {
		if movable(e) {
			b.Filters = append(b.Filters, Clause{Expr: e, Owner: owner})
		} else {
			b.Having = append(b.Having, Clause{Expr: e, Owner: owner})
		}
	}
}

// Aggregates reports whether e uses an aggregate over the block's groups.
func (b *Block) Aggregates(e *query.Expr) bool {
	found := false
	e.WalkDeep(func(x *query.Expr) {
		if definition := b.definition(x); definition != nil {
			found = found || b.Aggregates(definition)
		}
		found = found || x.Op == query.OpAggregate && x.Block == b.Core
	})
	return found
}

// Aggregated reports whether the block does more with its groups than list them.
func (b *Block) Aggregated() bool {
	return b.Core.Grouped && (len(b.Core.GroupBy) == 0 || b.Core.GroupingSets() > 0 || slices.ContainsFunc(b.Query.Exprs(), b.Aggregates) || len(b.Having) > 0)
}

// definition is the expression that a column of an inlined source stands for, and nil for anything else.
func (b *Block) definition(e *query.Expr) *query.Expr {
	if e.Op != query.OpColumn || b.Inlined[e.Source] == nil {
		return nil
	}
	return e.Source.Query.Select.Items[e.Column].Expr
}

// Relation returns the block's relation for a source, or nil.
func (b *Block) Relation(source *query.Source) *Relation {
	for _, r := range b.Relations {
		if r.Source == source {
			return r
		}
	}
	return nil
}

// Within reports whether the relation is null-extended whenever s is.
func (r *Relation) Within(s *Side) bool {
	for at := r.Side; at != nil; at = at.Parent {
		if at == s {
			return true
		}
	}
	return false
}

// simplifyOuterJoin reads an outer join as an inner one.
func (b *Block) simplifyOuterJoin(s *Side) {
	for _, c := range s.Filters {
		b.addFilter(c, s.Parent)
	}
	for _, r := range b.Relations {
		if r.Side == s {
			r.Side = s.Parent
		}
	}
	b.Sides = slices.DeleteFunc(slices.Clone(b.Sides), func(other *Side) bool { return other == s })
	for _, other := range b.Sides {
		if other.Parent == s {
			other.Parent = s.Parent
		}
	}
}

// Conditions lists the clauses on rows, those of outer joins too.
func (b *Block) Conditions() []Clause {
	all := slices.Clone(b.Filters)
	for _, s := range b.Sides {
		all = append(all, s.Filters...)
	}
	return all
}

// Outputs lists the expressions of the SELECT list.
func (b *Block) Outputs() []*query.Expr {
	return slicex.Map(b.Top.Items, func(item *query.Item) *query.Expr { return item.Expr })
}

// Keys lists the expressions of GROUP BY.
func (b *Block) Keys() []*query.Expr {
	return slicex.Map(b.Core.GroupBy, func(key *query.GroupKey) *query.Expr { return key.Expr })
}

// Conjuncts splits clauses at their ANDs.
func Conjuncts(clauses []Clause) []*query.Expr {
	var all []*query.Expr
	for _, c := range clauses {
		all = append(all, c.Expr.Conjuncts()...)
	}
	return all
}

// Count is the number of relations that read a table.
func (b *Block) Count(table *query.Table) int {
	n := 0
	for _, r := range b.Relations {
		if r.Source.Table == table {
			n++
		}
	}
	return n
}

// Selects lists the SELECTs whose FROM clauses make up the block, the outermost first.
func (b *Block) Selects() []*query.Select {
	all := []*query.Select{b.Core}
	for i := 0; i < len(all); i++ {
		for _, source := range all[i].Sources() {
			if b.Inlined[source] != nil {
				all = append(all, source.Query.Select)
			}
		}
	}
	return all
}

// Owns reports whether s is the block's own SELECT or an inlined one.
func (b *Block) Owns(s *query.Select) bool {
	for view := range b.Inlined {
		if view.Query.Select == s {
			return true
		}
	}
	return s == b.Top
}

// ReadsInside reports whether a subquery of the block reads a table.
func (b *Block) ReadsInside(table *query.Table) bool {
	return slices.ContainsFunc(b.Query.AllSources(), func(source *query.Source) bool {
		return source.Table == table && b.Relation(source) == nil
	})
}

// RowOutputs lists the outputs that depend on one row alone.
func (b *Block) RowOutputs() []*query.Expr {
	return slices.DeleteFunc(b.Outputs(), func(e *query.Expr) bool { return b.Aggregates(e) || e.Has(query.OpWindow) })
}
