package tui_test

import (
	"path/filepath"
	"sync/atomic"
	"testing"
	"time"

	"qrhint/internal/progress"
	"qrhint/tutor"
)

func TestLessonRunsEditsAndTracesItsExamples(t *testing.T) {
	t.Parallel()
	config := sampled(t)
	config.Packs[0].Lessons = map[string]string{"Topic": "First.\n\n    SELECT b FROM t WHERE a = 1\n\nNotice.\n---\nSecond.\n\n    SELECT count(*) FROM t"}
	term := show(t, config)
	term.Send(ctrl('l')).See("step 1 of 2", "First.", "ant", "Notice.", "!bee")
	term.Send("\t", pasted("+1")).See("Edited.")
	term.Send(ctrl('r')).See("bee", "!ant", "!Edited.")
	term.Send(ctrl('s')).See("Step by step", "[FROM]", "a = 1+1")
	term.Send(escape).See("stop editing")
	term.Send(ctrl('o')).See("ant", "!+1")
	term.Send(ctrl('n')).See("step 2 of 2", "count")
	term.Send(enter).See("Question one", "Type your query")
	if record := config.Progress.Record("p/one"); record.HasDraft() || record.Attempts > 0 {
		t.Errorf("the lesson counted as work: %+v", record)
	}
}

func TestProblemComesBackForReview(t *testing.T) {
	t.Parallel()
	store, err := progress.Open(t.Context(), filepath.Join(t.TempDir(), "class.db"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = store.Close() })
	var days atomic.Int32
	store.SetClock(func() time.Time { return time.Now().AddDate(0, 0, int(days.Load())) })
	config := sampled(t)
	if config.Progress, err = store.Learner(t.Context(), "ada"); err != nil {
		t.Fatal(err)
	}
	config.Progress.UseRung("p/one", tutor.RungFix)
	term := show(t, config)
	term.Send(pasted("SELECT b FROM t WHERE a < 3 ORDER BY a")).See("✓ solved")
	term.Send(escape).See("Topic  ▒··  1 with help", "!Review:")
	days.Store(4)
	term.Send("/", escape).See("Topic  !··  1 due", "Review:    Title one  (1 due)")
	term.Send("due", enter).See("review", "Try it again without", "!a < 3")
	term.Send(ctrl('z'), pasted("SELECT b FROM t WHERE 2 >= a ORDER BY a")).See("✓ solved")
	term.Send(ctrl('t')).See("Your earlier answer", "a < 3")
	term.Send(escape).See("Question one")
	term.Send(escape).See("Topic  █··  1 alone", "!Review:")
}

func TestPlacementSkipsTheBasics(t *testing.T) {
	t.Parallel()
	config := sampled(t)
	pack := config.Packs[0]
	pack.Problems[0], pack.Problems[1] = pack.Problems[1], pack.Problems[0]
	pack.Problems[1].PlacesOut, pack.Problems[2].Topic = []string{"Topic"}, "Later"
	pack.Lessons, config.Start = map[string]string{"Topic": "Basics."}, ""
	term := show(t, config)
	term.See("Start:     Title two", "Skip them by solving 1 problem")
	term.Send("\x1b[B", enter).See("Question one", "Placement, 1 of 1: this tests Topic")
	term.Send(pasted(pack.Problems[1].Solutions[0])).See("✓ solved", "next problem: Title three")
	term.Send(ctrl('n')).See("Question three", "You skip 1 topic")
	term.Send(escape).See("1 alone, placed out", "!Placement:")
}
