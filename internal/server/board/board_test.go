package board

import (
	"strings"
	"testing"
	"time"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"

	"qrhint/internal/progress"
	"qrhint/internal/term"
	"qrhint/problems"
	"qrhint/tutor"
)

func TestMarkSites(t *testing.T) {
	for _, c := range []struct {
		query, want string
		sites       []progress.Site
	}{
		{"a > 1\nAND b", " a > 1 |   ~| AND b |      ^", []progress.Site{{Start: 2, End: 3}, {Start: 11, End: 11}}},
		{"'漢'\t= x", " '漢'    = x | ~~~~      ~", []progress.Site{{Start: 0, End: 5}, {Start: 8, End: 9}}},
		{"0123456789abcdef", " 0123456789ab|           ~~| cdef | ~", []progress.Site{{Start: 10, End: 13}}},
		{"a\x1b[2Jb", " ab ", []progress.Site{{Start: 4, End: 99}}},
	} {
		if got := ansi.Strip(strings.Join(markSites(c.query, c.sites, 14), "|")); got != c.want {
			t.Errorf("%q:\n got %q\nwant %q", c.query, got, c.want)
		}
	}
}

func busyBoard(t *testing.T) *model {
	now := time.Now()
	at := func(name string, online, done bool, minutes time.Duration) progress.Standing {
		return progress.Standing{Name: name, Online: online, Done: done, Problem: "beers/rank", Verdict: tutor.Incorrect,
			Stage: tutor.GroupBy, AdvancedAt: now.Add(-minutes * time.Minute)}
	}
	m := New(t.Context(), Class{Course: func() Course { return Course{Term: &term.Term{Packs: problems.Builtin()}} }}).(*model)
	m.width, m.height = 80, 24
	m.seen = snapshot{at: now, deskOf: "eve", desk: progress.Desk{Draft: strings.Repeat("SELECT 漢 \n", 50)}, standings: []progress.Standing{
		at("ada", false, false, 90), at("bob", true, true, 30), at("cy", true, false, 6), at("dee", true, false, 1), at("eve", true, false, 12),
	}}
	return m
}

func TestLongestStuckComeFirst(t *testing.T) {
	screen := strings.Join(strings.Fields(ansi.Strip(busyBoard(t).draw())), " ")
	const want = "> eve beers/rank GROUP BY stuck 12m 0 0 cy beers/rank GROUP BY stuck 6m 0 0 bob beers/rank solved 0 0 " +
		"dee beers/rank GROUP BY 1m 0 0 ada beers/rank GROUP BY offline"
	if !strings.Contains(screen, want) || !strings.Contains(screen, "4 of 5 online · 2 stuck") {
		t.Error(screen)
	}
}

func TestEveryKeyLeavesAScreenThatFits(t *testing.T) {
	for _, size := range [][2]int{{minWidth, minHeight}, {80, 24}, {240, 80}} {
		m := busyBoard(t)
		m.Update(tea.WindowSizeMsg{Width: size[0], Height: size[1]})
		for _, code := range []rune{
			tea.KeyEnter, tea.KeyEnd, tea.KeyEscape, tea.KeyEnd, 'r', 'n', '/', 'z', tea.KeyEnter, 'r', tea.KeyEnter, tea.KeyDown,
			'/', tea.KeyBackspace, tea.KeyBackspace, tea.KeyEscape, tea.KeyTab, tea.KeyUp, tea.KeyPgDown, tea.KeyEnd, tea.KeyDown,
		} {
			key := tea.KeyPressMsg{Code: code}
			if ' ' < code && code < 0x7f {
				key.Text = string(code)
			}
			m.Update(key)
			lines := strings.Split(m.draw(), "\n")
			for _, line := range lines {
				if len(lines) != size[1] || ansi.StringWidth(line) > size[0] {
					t.Fatalf("after %s at %v:\n%s", key, size, m.draw())
				}
			}
		}
	}
}
