package tutor

import (
	"slices"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/slicex"
	"qrhint/internal/textedit"
)

// removeTables takes out the tables that the solution does without, each with its join.
func (p *pair) removeTables(extra []*leaf) *hint {
	h := p.newHint(From, stepExtraTables)
	h.gone = slicex.Map(extra, func(l *leaf) *query.Source { return l.source })
	h.detour = slices.ContainsFunc(h.gone, p.serves)
	p.removeFrom(p.mine.core, h)
	return h
}

func (p *pair) used(source *query.Source) bool {
	found := false
	p.mine.query.WalkExprs(func(e *query.Expr) { found = found || e.Op == query.OpColumn && e.Source == source })
	return found
}

// serves reports whether an extra source may be the learner's way to something that the solution does.
// One that is only joined, and that the solution never reads, is not.
func (p *pair) serves(source *query.Source) bool {
	uses := 0
	p.mine.query.WalkExprs(func(e *query.Expr) {
		if a, b, ok := e.ColumnEquality(); ok && (a.Source == source) != (b.Source == source) {
			uses--
		} else if e.Op == query.OpColumn && e.Source == source {
			uses++
		}
	})
	return uses > 0 || p.used(source) && (source.Table == nil || p.goal.readsInside(source.Table))
}

func (p *pair) allGone(from *query.From, h *hint) bool {
	return !slices.ContainsFunc(from.Sources(), func(source *query.Source) bool {
		if p.mine.views[source] == nil {
			return !slices.Contains(h.gone, source)
		}
		return slices.ContainsFunc(source.Query.Select.From, func(inner *query.From) bool { return !p.allGone(inner, h) })
	})
}

func (p *pair) removeFrom(block *query.Select, h *hint) {
	for _, from := range block.From {
		if p.allGone(from, h) {
			mistake, name := p.blameTable(from)
			h.markDropped(from.Span(), mistake, name)
		} else {
			p.removeWithin(from, h)
		}
	}
}

func (p *pair) removeWithin(from *query.From, h *hint) {
	join := from.Join
	if join == nil {
		if p.mine.views[from.Source] != nil {
			p.removeFrom(from.Source.Query.Select, h)
		}
		return
	}
	kept := join.Left
	switch {
	case p.allGone(join.Right, h):
		mistake, name := p.blameTable(join.Right)
		h.mark(textedit.Between(join.KindSpan.Start, join.Span.End), "", mistake, name)
	case p.allGone(join.Left, h):
		mistake, name := p.blameTable(join.Left)
		h.mark(textedit.Between(join.Span.Start, join.KindSpan.End), "", mistake, name)
		h.accompany(join.OnClause, "")
		kept = join.Right
	default:
		p.removeWithin(join.Left, h)
		p.removeWithin(join.Right, h)
		return
	}
	if join.Outer != join.Span && strings.HasSuffix(join.Outer.Of(p.learner.Text), ")") {
		h.accompany(textedit.Between(join.Outer.Start, join.Span.Start), "")
		h.accompany(textedit.Between(join.Span.End, join.Outer.End), "")
	}
	p.removeWithin(kept, h)
}

func (p *pair) blameTable(from *query.From) (mistake, string) {
	source := from.Sources()[0]
	name := describe(p.learner, source)
	if !p.used(source) {
		return unusedTable, name
	}
	tested := false
	for _, e := range p.goalConditions() {
		tested = tested || e.Op == query.OpExists || e.Op == query.OpAny && !e.Negated
		if tested && slices.ContainsFunc(e.SubquerySources(), func(other *query.Source) bool { return other.Table == source.Table }) &&
			!p.mine.top.Distinct && !p.mine.core.Grouped {
			return repeatingJoin, name
		}
	}
	if source.Table == nil || slices.ContainsFunc(p.goal.query.AllSources(), func(other *query.Source) bool {
		return other.Table == source.Table && p.sources[other] == nil
	}) {
		return misplacedTable, name
	}
	return extraTable, name
}
