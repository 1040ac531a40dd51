package repair

import "testing"

func TestSearchPinpointsInjectedMistakes(t *testing.T) {
	const exercises, atLeast = 1000, 950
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
// search no story to find.
func TestSearchIsTrueOnTangledFormulas(t *testing.T) {
	l := newLanguage(t)
	for seed := range 400 {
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
