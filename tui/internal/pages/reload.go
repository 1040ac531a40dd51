package pages

import (
	"maps"
	"slices"

	tea "charm.land/bubbletea/v2"

	"qrhint/internal/progress"
	"qrhint/problems"
)

const problemChanged = "Your instructor has changed this problem. Your query is kept."

// reloaded returns the host's packs if they are not those that the pages have.
func (h *Host) reloaded() ([]*problems.Pack, bool) {
	if h.Term == nil {
		return nil, false
	}
	packs := h.Term.Packs()
	return packs, !slices.Equal(packs, h.Packs)
}

// solvedInClass counts the solved problems where a regrade may change them from outside.
func (h *Host) solvedInClass() (count int) {
	if h.Term == nil {
		return 0
	}
	for _, record := range h.Progress.Records() {
		if record.Solved() {
			count++
		}
	}
	return count
}

// followPacks takes up packs that were read again, without taking the learner out of their editor.
func (a *App) followPacks() tea.Cmd {
	packs, changed := a.reloaded()
	if !changed {
		return nil
	}
	a.Packs, a.Course = packs, problems.Course(packs)
	for old, pad := range maps.Clone(a.scratchpads) {
		delete(a.scratchpads, old)
		if i := slices.IndexFunc(packs, func(p *problems.Pack) bool { return p.ID == old.ID }); i >= 0 {
			a.scratchpads[packs[i]], pad.tables = pad, &problems.Problem{Pack: packs[i]}
		}
	}
	if !a.practising() {
		a.practice = nil
		return nil
	}
	old := a.practice.problem
	i := slices.IndexFunc(a.Course, func(p *problems.Problem) bool { return p.ID == old.ID })
	if i < 0 {
		a.home()
		a.practice, a.flash = nil, "Your instructor has taken that problem away. Your query is kept."
		return nil
	}
	next := a.Course[i]
	if now, was := next.Pack, old.Pack; now.Schema != was.Schema || now.Data != was.Data || now.Dialect != was.Dialect {
		a.flash = problemChanged
		return a.begin(next)
	}
	return a.practice.become(next)
}

// become swaps in a problem over the same tables.
func (p *practice) become(next *problems.Problem) tea.Cmd {
	old := p.problem
	p.problem, p.brief, p.compactBrief = next, brief{}, brief{}
	p.samples.fetching = false // rows on their way are for the old pack
	if next.Question != old.Question {
		p.app.flash = problemChanged
	}
	if progress.Version(next.Tutor()) == progress.Version(old.Tutor()) {
		return p.fetchSamples()
	}
	p.closeResult()
	p.app.flash, p.assessment = problemChanged, assessment{}
	p.app.stack = p.app.stack[:2] // what is open over it may show the old verdict
	return p.enter()
}
