package tui_test

import (
	"fmt"
	"runtime"
	"slices"
	"testing"
	"time"

	tea "charm.land/bubbletea/v2"

	"qrhint/internal/progress"
	"qrhint/problems"
	"qrhint/tui"
)

func report(b *testing.B, times []time.Duration) {
	slices.Sort(times)
	for name, share := range map[string]int{"p50-ms": 50, "p95-ms": 95, "max-ms": 100} {
		b.ReportMetric(times[(len(times)-1)*share/100].Seconds()*1000, name)
	}
	b.ReportMetric(0, "ns/op")
}

// BenchmarkFirstFrame times from starting the process to a whole screen in the emulator.
func BenchmarkFirstFrame(b *testing.B) {
	open := func(b *testing.B, home string, args ...string) time.Duration {
		began := time.Now()
		term := start(b, home, args...)
		term.See("F1 help", "^L lesson")
		took := time.Since(began)
		term.Send(ctrl('q'))
		term.Wait()
		return took
	}
	used := b.TempDir()
	open(b, used)
	for _, c := range []struct {
		name string
		once func(*testing.B) time.Duration
	}{
		{"first run", func(b *testing.B) time.Duration { return open(b, b.TempDir()) }}, // which also makes the store
		{"list", func(b *testing.B) time.Duration { return open(b, used) }},
		{"problem", func(b *testing.B) time.Duration { return open(b, used, "practice", "beers/rank") }},
	} {
		b.Run(c.name, func(b *testing.B) {
			var times []time.Duration
			for b.Loop() {
				times = append(times, c.once(b))
			}
			report(b, times)
		})
	}
}

// longQuery is a valid and wrong answer to beers/rank, which ends in a string that is being typed.
func longQuery(lines int) string {
	text := "SELECT s2.beer, s2.bar, COUNT(*)\nFROM likes l, frequents f, serves s1, serves s2\nWHERE s1.price > s2.price\n"
	for i := range lines - 4 {
		text += fmt.Sprintf("  AND (s1.price <> %d OR f.bar <> 'Bar %d')\n", i, i)
	}
	return text + "GROUP BY s2.beer, s2.bar HAVING MIN(l.drinker) <> '#'"
}

// BenchmarkKeyToScreen times from sending a key to seeing it in the emulator. Every key starts a real check.
func BenchmarkKeyToScreen(b *testing.B) {
	for _, lines := range []int{6, 200} {
		b.Run(fmt.Sprint(lines, " lines"), func(b *testing.B) {
			term := rank(b, b.TempDir())
			term.See("F1 help")
			term.Send(pasted(longQuery(lines)), left).See("'#'")
			var times []time.Duration
			for b.Loop() {
				key, want := "x", "'#x'"
				if len(times)%2 == 1 {
					key, want = backspace, "'#'"
				}
				began := time.Now()
				term.Send(key).See(want)
				times = append(times, time.Since(began))
			}
			report(b, times)
		})
	}
}

func typing(b *testing.B, learner *progress.Learner, packs []*problems.Pack, text string) tea.Model {
	model := tui.New(b.Context(), tui.Config{Packs: packs, Checker: script(spelling), Progress: learner, Start: "beers/rank"})
	model.Init()
	for _, msg := range []tea.Msg{tea.WindowSizeMsg{Width: 80, Height: 24}, tea.KeyPressMsg{Code: 'a', Mod: tea.ModCtrl}, tea.PasteMsg{Content: text}} {
		model, _ = model.Update(msg)
		model.View()
	}
	return model
}

// BenchmarkKey is the model's own work for a key.
func BenchmarkKey(b *testing.B) {
	for _, lines := range []int{6, 200} {
		b.Run(fmt.Sprint(lines, " lines"), func(b *testing.B) {
			learner := progress.OpenLocal(b.TempDir())
			defer func() { _ = learner.Close() }()
			model := typing(b, learner, problems.Builtin(), longQuery(lines)+" AND s2.ba")
			keys := []tea.KeyPressMsg{{Code: 'r', Text: "r"}, {Code: tea.KeyBackspace}}
			for i := 0; b.Loop(); i++ {
				model, _ = model.Update(keys[i%2])
				model.View()
			}
		})
	}
}

// BenchmarkSession is the memory that a model holds on to, without Bubble Tea's own.
func BenchmarkSession(b *testing.B) {
	learner, packs := progress.OpenLocal(b.TempDir()), problems.Builtin()
	defer func() { _ = learner.Close() }()
	heap := func() float64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc)
	}
	before := heap()
	var models []tea.Model
	for b.Loop() {
		models = append(models, typing(b, learner, packs, longQuery(20)))
	}
	b.ReportMetric((heap()-before)/float64(len(models))/1024, "KiB/session")
	runtime.KeepAlive(models)
}
