package tutor

import (
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/similarity"
	"qrhint/internal/slicex"
)

// countsDuplicates reports whether it matters how often the block gives a row.
func (p *pair) countsDuplicates() bool {
	return p.role.use.countsDuplicates() || p.goal.query.HasLimit()
}

// distinct checks that either both blocks can repeat a row or neither can.
func (p *pair) distinct() *hint {
	mine, goal := p.mine.top, p.goal.top
	h := p.newHint(Select, stepDuplicates)
	h.entered = true
	if !similarity.SameSet(p.resolveAll(mine.DistinctOn), p.resolveAll(goal.DistinctOn)) {
		h.detour = true
		p.setDistinct(h, goal.Distinct, goal.DistinctOn)
		return h
	}
	if !p.countsDuplicates() || mine.Distinct == goal.Distinct && (mine.Distinct || similarity.SameSet(p.resolveAll(p.mine.keys()), p.resolveAll(p.goal.keys()))) {
		return nil
	}
	identity, keyed := p.rowIdentity()
	c := p.couple(p.mine.rowOutputs(), p.goal.rowOutputs(), p.mine.keys(), p.goal.keys(), identity)
	once := func(b *block) bool {
		if b.core.Grouped {
			return b.top.Distinct || c.determine(b.rowOutputs(), b.keys()...)
		}
		return b.top.Distinct || keyed && c.determine(b.rowOutputs(), identity...)
	}
	if wanted := once(p.goal); wanted != once(p.mine) && wanted != mine.Distinct {
		p.setDistinct(h, wanted, nil)
	}
	return h.orNil()
}

func (p *pair) setDistinct(h *hint, distinct bool, on []*query.Expr) {
	span, text := p.mine.top.DistinctSpan, p.learner.Keyword("DISTINCT")
	if on != nil {
		text += p.learner.Keyword(" ON (") + strings.Join(slicex.Map(on, p.speller(p.mine.top, h).expr), ", ") + ")"
	}
	switch {
	case !distinct && on == nil:
		h.mark(span, "", lostDuplicates)
	case span.Empty():
		h.mark(span, " "+text, duplicates)
	default:
		h.mark(span, text, duplicates)
	}
}
