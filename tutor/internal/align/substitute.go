package align

import (
	"qrhint/internal/query"
	"qrhint/internal/slicex"
)

// Resolve restates an expression of either query over the working query's relations: columns of inlined sources
// give way to their definitions, and the target's sources and paired subqueries to the learner's.
func (p *Pair) Resolve(e *query.Expr) *query.Expr {
	return (&copier{pair: p}).expr(e)
}

// ResolveAll resolves each expression.
func (p *Pair) ResolveAll(exprs []*query.Expr) []*query.Expr {
	return (&copier{pair: p}).exprs(exprs)
}

// Definition is what a column of an inlined source stands for, in this block or one around it.
func (p *Pair) Definition(e *query.Expr) *query.Expr {
	for ; p != nil; p = p.Outer {
		if definition := p.Working.definition(e); definition != nil {
			return definition
		}
		if definition := p.Target.definition(e); definition != nil {
			return definition
		}
	}
	return nil
}

// Unfold follows columns of inlined sources to what they stand for.
func (p *Pair) Unfold(e *query.Expr) *query.Expr {
	e = e.StripImplicitCasts()
	if definition := p.Definition(e); definition != nil {
		return p.Unfold(definition)
	}
	return e
}

// Counterpart is the learner's column for a column of the target. Any other column is its own.
func (p *Pair) Counterpart(c query.ColumnRef) query.ColumnRef {
	for at := p; at != nil; at = at.Outer {
		if other, ok := at.Columns[c]; ok {
			return p.Counterpart(other)
		}
		if source := at.Sources[c.Source]; source != nil && c.Source.Query == nil || source != nil && c.Source.View {
			return query.ColumnRef{Source: source, Index: c.Index}
		}
	}
	return c
}

// A copier copies trees for Resolve. The sources of a copied subquery are copied with it.
type copier struct {
	pair    *Pair
	sources map[*query.Source]*query.Source
	blocks  map[*query.Select]*query.Select
}

func (c *copier) expr(e *query.Expr) *query.Expr {
	if e == nil {
		return nil
	}
	out := *e
	if e.Op == query.OpColumn {
		if source := c.sources[e.Source]; source != nil {
			out.Source = source
		} else if definition := c.pair.Definition(e); definition != nil {
			return c.expr(definition)
		} else {
			working := c.pair.Counterpart(query.ColumnRef{Source: e.Source, Index: e.Column})
			out.Source, out.Column, out.Type = working.Source, working.Index, working.Source.Columns[working.Index].Type
		}
		return &out
	}
	out.Args, out.Filter, out.Order = c.exprs(e.Args), c.expr(e.Filter), c.sortKeys(e.Order)
	if block := c.blocks[e.Block]; block != nil {
		out.Block = block
	}
	if e.Window != nil {
		window := *e.Window
		window.PartitionBy, window.OrderBy = c.exprs(window.PartitionBy), c.sortKeys(window.OrderBy)
		out.Window = &window
	}
	if matched := c.pair.MatchedSubqueries[e.Query]; matched != nil {
		out.Query = c.query(matched)
	} else if e.Query != nil {
		out.Query = c.query(e.Query)
	}
	return &out
}

func (c *copier) exprs(exprs []*query.Expr) []*query.Expr { return slicex.Map(exprs, c.expr) }

func (c *copier) sortKeys(keys []*query.SortKey) []*query.SortKey {
	return slicex.Map(keys, func(key *query.SortKey) *query.SortKey {
		out := *key
		out.Expr = c.expr(key.Expr)
		return &out
	})
}

func (c *copier) query(q *query.Query) *query.Query {
	if c.sources == nil {
		c.sources, c.blocks = map[*query.Source]*query.Source{}, map[*query.Select]*query.Select{}
	}
	out := *q
	if q.Select != nil {
		out.Select = c.block(q.Select)
	}
	if q.Set != nil {
		set := *q.Set
		set.Left, set.Right = c.query(set.Left), c.query(set.Right)
		out.Set = &set
	}
	out.Values = slicex.Map(q.Values, c.exprs)
	out.OrderBy, out.Limit, out.Offset = c.sortKeys(q.OrderBy), c.expr(q.Limit), c.expr(q.Offset)
	return &out
}

func (c *copier) block(s *query.Select) *query.Select {
	out := *s
	c.blocks[s] = &out
	out.From = slicex.Map(s.From, c.from)
	out.DistinctOn, out.Where, out.Having = c.exprs(s.DistinctOn), c.expr(s.Where), c.expr(s.Having)
	out.Items = slicex.Map(s.Items, func(item *query.Item) *query.Item {
		return &query.Item{Expr: c.expr(item.Expr), Name: item.Name, Span: item.Span, Star: item.Star}
	})
	out.GroupBy = slicex.Map(s.GroupBy, func(key *query.GroupKey) *query.GroupKey {
		return &query.GroupKey{Expr: c.expr(key.Expr), Span: key.Span, Omitted: key.Omitted}
	})
	return &out
}

func (c *copier) from(f *query.From) *query.From {
	if f.Source != nil {
		source := *f.Source
		if source.Query != nil {
			source.Query = c.query(source.Query)
		}
		c.sources[f.Source] = &source
		return &query.From{Source: &source}
	}
	join := *f.Join
	join.Left, join.Right = c.from(join.Left), c.from(join.Right)
	join.On = c.expr(join.On)
	return &query.From{Join: &join}
}
