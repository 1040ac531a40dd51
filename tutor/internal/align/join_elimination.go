package align

import (
	"slices"

	"qrhint/internal/query"
)

// Unmatched returns the relations that have no counterpart, less those that make no difference: a table
// joined so that each row finds exactly one match in it neither adds rows nor loses any.
func (p *Pair) Unmatched() (missing, extra []*Relation) {
	for _, r := range p.Target.Relations {
		if p.Sources[r.Source] == nil {
			missing = append(missing, r)
		}
	}
	for _, r := range p.Working.Relations {
		if !slices.ContainsFunc(p.Target.Relations, func(t *Relation) bool { return p.Sources[t.Source] == r.Source }) {
			extra = append(extra, r)
		}
	}
	missing = slices.DeleteFunc(missing, func(r *Relation) bool { return p.eliminateTargetJoin(r, missing) })
	for count := -1; count != len(extra); {
		count = len(extra)
		pending := slices.Clone(extra)
		extra = slices.DeleteFunc(extra, func(r *Relation) bool { return p.allowRedundantJoin(r, pending) })
	}
	return missing, extra
}

// foreignKeyJoin finds a NOT NULL foreign key along which a block joins a relation, from a relation that is not excluded.
// It returns the key's columns in pairs, the child's first.
func (p *Pair) foreignKeyJoin(b *Block, parent *Relation, excluded []*Relation) [][2]query.ColumnRef {
	equal := p.Equalities(b)
	for _, child := range b.Relations {
		if child.Source.Table == nil || child.Side != nil || child == parent || slices.Contains(excluded, child) {
			continue
		}
		for _, key := range child.Source.Table.ForeignKeys {
			var links [][2]query.ColumnRef
			for i, c := range key.Columns {
				link := [2]query.ColumnRef{{Source: child.Source, Index: c}, {Source: parent.Source, Index: key.ParentColumns[i]}}
				if key.Parent == parent.Source.Table && child.Source.Table.Columns[c].NotNull &&
					equal.Same(p.Counterpart(link[0]), p.Counterpart(link[1])) {
					links = append(links, link)
				}
			}
			if len(links) == len(key.Columns) {
				return links
			}
		}
	}
	return nil
}

// allowRedundantJoin accepts an extra table of the learner's by giving the target the same join.
func (p *Pair) allowRedundantJoin(r *Relation, extra []*Relation) bool {
	if r.Side != nil {
		hangs := slices.ContainsFunc(p.ResolveAll(Conjuncts(r.Side.Filters)), func(e *query.Expr) bool {
			return slices.ContainsFunc(extra, func(other *Relation) bool { return other != r && slices.Contains(e.FreeSources(), other.Source) })
		})
		return !hangs && p.matchesOnce(r)
	}
	links := p.foreignKeyJoin(p.Working, r, extra)
	for _, link := range links {
		p.impliedJoinConditions = append(p.impliedJoinConditions, &query.Expr{
			Op: query.OpEq, Type: query.Type{Kind: query.Bool}, Args: []*query.Expr{link[0].Expr(), link[1].Expr()}, Implicit: true,
		})
	}
	return links != nil
}

// matchesOnce reports whether a relation is the whole null-supplying side of a join on one of its keys.
func (p *Pair) matchesOnce(r *Relation) bool {
	if r.Source.Table == nil || r.Side.Join.Kind == query.FullJoin ||
		slices.ContainsFunc(p.Working.Relations, func(other *Relation) bool { return other != r && other.Within(r.Side) }) {
		return false
	}
	var fixed []int
	for _, e := range p.ResolveAll(Conjuncts(r.Side.Filters)) {
		if a, b, ok := e.ColumnEquality(); ok && a.Source == r.Source && b.Source != r.Source {
			fixed = append(fixed, a.Index)
		} else if ok && b.Source == r.Source && a.Source != r.Source {
			fixed = append(fixed, b.Index)
		}
	}
	return slices.ContainsFunc(r.Source.Table.Keys, func(key []int) bool {
		return !slices.ContainsFunc(key, func(c int) bool { return !slices.Contains(fixed, c) })
	})
}

// eliminateTargetJoin does without a table of the target's that it joins only to read the key.
func (p *Pair) eliminateTargetJoin(r *Relation, missing []*Relation) bool {
	if r.Side != nil {
		return false
	}
	links := p.foreignKeyJoin(p.Target, r, missing)
	keyOnly := links != nil
	p.Target.Query.WalkExprs(func(e *query.Expr) {
		if e.Op == query.OpColumn && e.Source == r.Source {
			keyOnly = keyOnly && slices.ContainsFunc(links, func(link [2]query.ColumnRef) bool { return link[1].Index == e.Column })
		}
	})
	if keyOnly {
		for _, link := range links {
			p.Columns[link[1]] = link[0]
		}
	}
	return keyOnly
}
