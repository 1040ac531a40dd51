package tutor

import (
	"slices"

	"qrhint/internal/query"
)

// unmatched returns the leaves that have no counterpart, less those that make no difference: a table
// joined so that each row finds exactly one match in it neither adds rows nor loses any.
func (p *pair) unmatched() (missing, extra []*leaf) {
	for _, l := range p.goal.leaves {
		if p.sources[l.source] == nil {
			missing = append(missing, l)
		}
	}
	for _, l := range p.mine.leaves {
		if !slices.ContainsFunc(p.goal.leaves, func(g *leaf) bool { return p.sources[g.source] == l.source }) {
			extra = append(extra, l)
		}
	}
	missing = slices.DeleteFunc(missing, func(l *leaf) bool { return p.bypass(l, missing) })
	for count := -1; count != len(extra); {
		count = len(extra)
		pending := slices.Clone(extra)
		extra = slices.DeleteFunc(extra, func(l *leaf) bool { return p.tolerate(l, pending) })
	}
	return missing, extra
}

// lookup finds a NOT NULL foreign key along which a block joins a leaf, from a leaf that is not excluded.
// It returns the key's columns in pairs, the child's first.
func (p *pair) lookup(b *block, parent *leaf, excluded []*leaf) [][2]query.ColumnRef {
	equal := p.equalities(b)
	for _, child := range b.leaves {
		if child.source.Table == nil || child.side != nil || child == parent || slices.Contains(excluded, child) {
			continue
		}
		for _, key := range child.source.Table.ForeignKeys {
			var links [][2]query.ColumnRef
			for i, c := range key.Columns {
				link := [2]query.ColumnRef{{Source: child.source, Index: c}, {Source: parent.source, Index: key.ParentColumns[i]}}
				if key.Parent == parent.source.Table && child.source.Table.Columns[c].NotNull &&
					equal.same(p.counterpart(link[0]), p.counterpart(link[1])) {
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

// tolerate accepts an extra table of the learner's by giving the solution the same join.
func (p *pair) tolerate(l *leaf, extra []*leaf) bool {
	if l.side != nil {
		hangs := slices.ContainsFunc(p.resolveAll(conjunctsOf(l.side.filters)), func(e *query.Expr) bool {
			return slices.ContainsFunc(extra, func(other *leaf) bool { return other != l && slices.Contains(e.FreeSources(), other.source) })
		})
		return !hangs && p.matchesOnce(l)
	}
	links := p.lookup(p.mine, l, extra)
	for _, link := range links {
		p.spare = append(p.spare, &query.Expr{
			Op: query.OpEq, Type: query.Type{Kind: query.Bool}, Args: []*query.Expr{link[0].Expr(), link[1].Expr()}, Implicit: true,
		})
	}
	return links != nil
}

// matchesOnce reports whether a leaf is the whole padded side of a join on one of its keys.
func (p *pair) matchesOnce(l *leaf) bool {
	if l.source.Table == nil || l.side.join.Kind == query.FullJoin ||
		slices.ContainsFunc(p.mine.leaves, func(other *leaf) bool { return other != l && other.within(l.side) }) {
		return false
	}
	var fixed []int
	for _, e := range p.resolveAll(conjunctsOf(l.side.filters)) {
		if a, b, ok := e.ColumnEquality(); ok && a.Source == l.source && b.Source != l.source {
			fixed = append(fixed, a.Index)
		} else if ok && b.Source == l.source && a.Source != l.source {
			fixed = append(fixed, b.Index)
		}
	}
	return slices.ContainsFunc(l.source.Table.Keys, func(key []int) bool {
		return !slices.ContainsFunc(key, func(c int) bool { return !slices.Contains(fixed, c) })
	})
}

// bypass does without a table of the solution's that it joins only to read the key.
func (p *pair) bypass(l *leaf, missing []*leaf) bool {
	if l.side != nil {
		return false
	}
	links := p.lookup(p.goal, l, missing)
	keyOnly := links != nil
	p.goal.query.WalkExprs(func(e *query.Expr) {
		if e.Op == query.OpColumn && e.Source == l.source {
			keyOnly = keyOnly && slices.ContainsFunc(links, func(link [2]query.ColumnRef) bool { return link[1].Index == e.Column })
		}
	})
	if keyOnly {
		for _, link := range links {
			p.columns[link[1]] = link[0]
		}
	}
	return keyOnly
}
