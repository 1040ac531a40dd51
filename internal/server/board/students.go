package board

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"

	"qrhint/internal/progress"
	"qrhint/tutor"
)

const stuckAfter = 5 * time.Minute

type mode int

const (
	browsing mode = iota
	searching
	confirming // a reset
	zoomed     // the query has the whole screen
)

// students is the state of the first tab. The selection is a name, since the rows move.
type students struct {
	mode   mode
	name   string
	search string
	scroll int // of the zoomed query
}

// waited is how long a student who is at an unsolved problem has gone without reaching a new stage.
func (m *model) waited(s progress.Standing) time.Duration {
	if !s.Online || s.Done || s.Exam != "" || s.AdvancedAt.IsZero() {
		return 0
	}
	return max(m.seen.at.Sub(s.AdvancedAt), time.Nanosecond)
}

// listed puts the stuck first, longest first, then the others who are online, then the rest.
func (m *model) listed() []progress.Standing {
	rank := func(s progress.Standing) time.Duration {
		switch waited := m.waited(s); {
		case waited >= stuckAfter:
			return waited
		case s.Online:
			return 1
		}
		return 0
	}
	list := slices.DeleteFunc(slices.Clone(m.seen.standings), func(s progress.Standing) bool {
		return !strings.Contains(s.Name+" "+s.Problem, strings.ToLower(m.students.search))
	})
	slices.SortStableFunc(list, func(a, b progress.Standing) int { return cmp.Compare(rank(b), rank(a)) })
	return list
}

func (m *model) cursor(list []progress.Standing) int {
	return max(slices.IndexFunc(list, func(s progress.Standing) bool { return s.Name == m.students.name }), 0)
}

func (m *model) selected() (progress.Standing, bool) {
	list := m.listed()
	if len(list) == 0 {
		return progress.Standing{}, false
	}
	return list[m.cursor(list)], true
}

func (m *model) pressStudents(key tea.KeyPressMsg) tea.Cmd {
	s, name := &m.students, key.String()
	selected, anyone := m.selected()
	switch {
	case s.mode == confirming:
		if s.mode = browsing; name == "y" {
			return m.reset(s.name)
		}
	case name == "esc" && s.mode != zoomed:
		s.mode, s.search = browsing, ""
	case s.mode != browsing && (name == "enter" || name == "esc"):
		s.mode = browsing
	case s.mode == searching && name == "backspace":
		letters := []rune(s.search)
		s.search = string(letters[:max(len(letters)-1, 0)])
	case s.mode == searching && key.Text != "":
		s.search += key.Text
	case s.mode == zoomed:
		s.scroll = move(s.scroll, name, len(m.drawDesk(selected)), m.height/2)
	case name == "/":
		s.mode = searching
	case !anyone:
	case name == "enter":
		s.mode, s.scroll = zoomed, 0
	case name == "h":
		return m.openHistory(selected.Name, nil, 0)
	case name == "r":
		s.mode, s.name = confirming, selected.Name
	default:
		list := m.listed()
		s.name = list[move(m.cursor(list), name, len(list), m.height/2)].Name
	}
	if now, _ := m.selected(); now.Name != m.seen.deskOf {
		return m.read()
	}
	return nil
}

func (m *model) reset(name string) tea.Cmd {
	return m.change(func(ctx context.Context) (string, error) {
		code, err := m.Reset(ctx, name)
		if err == nil {
			m.Log.Info("account reset", "student", name)
		}
		return fmt.Sprintf("One-time code %s: give it to %s within a week.", code, name), err
	})
}

func (m *model) drawStudents(height int) (lines []string, keys string) {
	s, list := m.students, m.listed()
	keys = "↑↓  Enter whole query  h history  / search  r reset account  Tab lab  q quit"
	switch {
	case s.mode == searching:
		keys = "Search: " + plain(s.search) + "▏   Enter keep   Esc clear"
	case s.mode == confirming:
		keys = "Reset " + s.name + "? Their keys and passphrase go, their work stays. y/n"
	case s.search != "":
		keys = "Only \"" + plain(s.search) + "\"   Esc clear   " + keys
	}
	if len(list) == 0 {
		if s.search != "" {
			return []string{"", " No name or problem matches."}, keys
		}
		return []string{"", " Nobody has enrolled yet. Students appear here as they connect."}, keys
	}
	cursor := m.cursor(list)
	desk := m.drawDesk(list[cursor])
	if s.mode == zoomed {
		return desk[min(s.scroll, len(desk)-1):], "↑↓ scroll   Esc back   q quit"
	}
	table := table{
		headers: []string{"NAME", "PROBLEM", "STAGE", "FOR", "TRIES", "HINT", "SOLVED"},
		widths:  []int{-2, -3, 10, 9, 5, 7, 6},
	}
	for _, standing := range list {
		table.rows = append(table.rows, m.row(standing))
	}
	rows := min(len(list)+1, max(height/2, height-len(desk)))
	return append(table.draw(cursor, m.width, rows), desk...), keys
}

func (m *model) row(s progress.Standing) row {
	r := row{cells: []string{s.Name, s.Problem, stageName(s), "", "", "", strconv.Itoa(s.Solved)}}
	switch waited := m.waited(s); {
	case !s.Online:
		r.cells[3], r.style = "offline", faint
	case waited >= stuckAfter:
		r.cells[3], r.style = "stuck "+brief(waited), alarm
	case waited > 0:
		r.cells[3] = brief(waited)
	}
	if s.Problem != "" {
		r.cells[4] = strconv.Itoa(s.Attempts)
	}
	if s.Rung > tutor.RungSites {
		r.cells[5] = rungName(s.Rung)
	}
	return r
}

func stageName(s progress.Standing) string {
	switch {
	case s.Exam != "":
		return "in an exam"
	case s.Done:
		return "solved"
	case s.Verdict == tutor.Incorrect:
		return string(s.Stage)
	case s.Verdict == tutor.Unsupported:
		return "beyond us"
	case s.Verdict == tutor.BreaksRule:
		return "a rule"
	}
	return string(s.Verdict)
}

func brief(d time.Duration) string {
	switch {
	case d < time.Minute:
		return fmt.Sprintf("%ds", d/time.Second)
	case d < 100*time.Minute:
		return fmt.Sprintf("%dm", d/time.Minute)
	}
	return fmt.Sprintf("%dh", d/time.Hour)
}

// drawDesk marks sites only in the text that they were found in.
func (m *model) drawDesk(s progress.Standing) []string {
	lines := []string{rule(strings.TrimSuffix(s.Name+" · "+s.Problem, " · "), m.width)}
	desk := m.seen.desk
	switch {
	case m.seen.deskOf != s.Name:
		return lines
	case desk.Draft == "" && desk.Last.Query == "":
		return append(lines, " Nothing typed yet.")
	case desk.Draft != desk.Last.Query && desk.Draft != "":
		lines = append(lines, markSites(desk.Draft, nil, m.width)...)
		if desk.Last.Query == "" {
			return lines
		}
		lines = append(lines, rule("as last checked", m.width))
	}
	return append(lines, drawAttempt(desk.Last, m.width)...)
}
