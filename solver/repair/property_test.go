package repair

import (
	"slices"
	"testing"
)

// rounds is the number of random cases to try, of those that a full run has.
func rounds(full int) int {
	if testing.Short() {
		return full / 10
	}
	return full
}

func TestSearchPinpointsInjectedMistakes(t *testing.T) {
	exercises, atLeast := rounds(1000), rounds(950)
	l, exact := newLanguage(t), 0
	for seed := range exercises {
		a := newAuthor(seed)
		e := a.exercise(l, 4+a.IntN(12), 1+seed%3)
		task := l.task(e.given, e.target)
		edits := Search(t.Context(), l.z, task)
		l.verify(t, task, edits)
		if e.pinpoints(task, edits) {
			exact++
		} else {
			t.Logf("seed %d: wrong at %v, %d missing\n given %s\ntarget %s\n edits %s", seed, e.sites, e.missing, e.given, e.target, l.describe(edits))
		}
	}
	t.Logf("%d of %d pinpointed", exact, exercises)
	if exact < atLeast {
		t.Errorf("want at least %d", atLeast)
	}
}

// Few columns and constants make atoms imply and exclude each other, and unrelated formulas leave the
// search no simple repair to find.
func TestSearchIsTrueOnTangledFormulas(t *testing.T) {
	l := newLanguage(t)
	for seed := range rounds(400) {
		l.reset()
		a := newAuthor(seed)
		a.pool, l.plain = 2+seed%3, seed%5 == 0
		e, _ := a.attempt(2+a.IntN(8), 1+a.IntN(5))
		if seed%4 == 0 {
			other, _ := a.attempt(2+a.IntN(6), 0)
			e.given = other.given
		}
		task := l.task(e.given, e.target)
		if seed%7 == 0 {
			task.Given = task.Given.Args[0]
		}
		l.verify(t, task, Search(t.Context(), l.z, task))
	}
}

// The paper's algorithm finds a repair at one site whenever there is one, and its bounds tell exactly which
// sites are viable. The search must agree with both, except that it never swaps an atom for an unrelated one.
func TestSearchAgreesWithThePaper(t *testing.T) {
	l, compared := newLanguage(t), 0
	for seed := range rounds(300) {
		l.reset()
		a := newAuthor(seed)
		a.pool = seed % 2 * 3
		e, _ := a.attempt(2+a.IntN(4), 1+a.IntN(2))
		task := l.task(e.given, e.target)
		oracle, edits := paperAlone(t.Context(), l.z, task, 2), Search(t.Context(), l.z, task)
		l.verify(t, task, oracle)
		l.verify(t, task, edits)
		if (candidate{edits: oracle}).steps() == 1 && len(edits) > 1 && !bringsUnrelated(newSearch(t.Context(), l.z, task), oracle[0]) {
			t.Errorf("%s for %s\n the paper needs only %s\n the search has %s", e.given, e.target, l.describe(oracle), l.describe(edits))
		}
		if edits == nil || slices.ContainsFunc(edits, func(e Edit) bool { return e.Kind == Add || e.Kind == Ungroup || e.Last != nil }) {
			continue
		}
		var sites []*Formula
		for _, edit := range edits {
			sites = append(sites, edit.Site)
		}
		p := newPaper(newSearch(t.Context(), l.z, task), maxTableVariables)
		found := p.fixSites(sites)
		if found == nil {
			t.Fatalf("%s for %s: the sites of %s are not viable", e.given, e.target, l.describe(edits))
		}
		l.verify(t, task, p.layout.tidy(p.asEdits(sites, found)))
		compared++
	}
	if compared < rounds(100) {
		t.Errorf("only %d sets of sites were compared", compared)
	}
}

func bringsUnrelated(s *search, e Edit) bool {
	return e.Kind == Replace && s.unrelated(s.view(place{node: e.Site}), s.view(place{node: e.Fix}))
}

func TestSitesStayWhenOtherTextChanges(t *testing.T) {
	l := newLanguage(t)
	for seed := range rounds(200) {
		a := newAuthor(seed)
		e := a.exercise(l, 4+a.IntN(8), 1+seed%3)
		repair := func(given, target string) string {
			return l.describe(Search(t.Context(), l.z, l.taskOf(given+e.given, target+"("+e.target+")", "")))
		}
		before := repair("u=v; ", "u=v & ")
		if after := repair("v=u & (w>100 | w?); ", "u=v & (w? | w>=101) & "); after != before {
			t.Errorf("%s for %s\nbefore %s\n after %s", e.given, e.target, before, after)
		}
	}
}
