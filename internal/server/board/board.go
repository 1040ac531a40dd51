// Package board is the instructor's live view of a class. It reads only the store, so it sees the students of
// every server.
package board

import (
	"context"
	"fmt"
	"log/slog"
	"maps"
	"slices"
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"

	"qrhint/internal/progress"
	"qrhint/internal/term"
)

const (
	refreshEvery = time.Second
	storeTimeout = 5 * time.Second

	minWidth, minHeight = 60, 16
)

// Class is what a board shows and changes.
type Class struct {
	Store  *progress.Store
	Course func() Course
	Now    func() time.Time
	Reset  func(ctx context.Context, name string) (code string, err error)
	Log    *slog.Logger
}

// Course is what this server serves at the moment.
type Course struct {
	*term.Term
	Versions  progress.Versions
	Unchecked map[string]string // why a problem cannot be checked, by id
	Refused   error             // why the files as they are now are not served
}

// snapshot is one reading of the store.
type snapshot struct {
	number    int
	at        time.Time
	standings []progress.Standing
	lab       progress.Lab
	tallies   map[string]progress.Tally
	deskOf    string
	desk      progress.Desk
	err       error
}

type (
	tick struct{}
	// outcome is what came of a change that the instructor asked for.
	outcome struct {
		notice string
		err    error
	}
)

type model struct {
	Class
	ctx           context.Context
	width, height int
	seen          snapshot // the last good one
	asked         int      // the number of the newest reading; older ones are dropped
	reading       bool
	trouble       error
	notice        string // stays until the next key
	onLab         bool
	students      students
	lab           lab
	course        Course
	sheet         sheet // nil if none is open
	opening       int   // the number of the newest sheet asked for
}

// New makes a board, which reads the store until ctx ends.
func New(ctx context.Context, class Class) tea.Model {
	m := &model{Class: class, ctx: ctx}
	m.followCourse()
	return m
}

func (m *model) followCourse() {
	old := m.course.Term
	if m.course = m.Course(); m.course.Term != old {
		cursor := m.lab.cursor
		m.lab = newLab(m.course.Packs)
		m.lab.cursor = min(cursor, len(m.lab.entries)-1)
	}
}

func (m *model) Init() tea.Cmd { return tea.Batch(m.read(), nextTick()) }

func nextTick() tea.Cmd { return tea.Tick(refreshEvery, func(time.Time) tea.Msg { return tick{} }) }

func (m *model) read() tea.Cmd {
	m.asked++
	m.reading = true
	selected, _ := m.selected()
	s, onLab := snapshot{number: m.asked, deskOf: selected.Name, tallies: m.seen.tallies}, m.onLab
	return func() tea.Msg {
		ctx, cancel := context.WithTimeout(m.ctx, storeTimeout)
		defer cancel()
		s.at = m.Now()
		if s.lab, s.err = m.Store.Lab(ctx); s.err == nil {
			s.standings, s.err = m.Store.Standings(ctx)
		}
		if s.err == nil && onLab {
			s.tallies, s.err = m.Store.Tallies(ctx)
		}
		for _, standing := range s.standings {
			if s.err == nil && standing.Name == s.deskOf {
				s.desk, s.err = m.Store.Desk(ctx, standing.Learner(), standing.Problem)
			}
		}
		return s
	}
}

// change does something to the store, off the screen's goroutine.
func (m *model) change(do func(context.Context) (notice string, err error)) tea.Cmd {
	return func() tea.Msg {
		ctx, cancel := context.WithTimeout(m.ctx, storeTimeout)
		defer cancel()
		notice, err := do(ctx)
		return outcome{notice, err}
	}
}

func (m *model) Update(message tea.Msg) (tea.Model, tea.Cmd) {
	switch message := message.(type) {
	case tea.WindowSizeMsg:
		m.width, m.height = message.Width, message.Height
	case opened:
		if message.number == m.opening {
			m.sheet, m.notice = message.sheet, message.notice
		}
	case tick:
		m.followCourse()
		if m.reading {
			return m, nextTick()
		}
		return m, tea.Batch(m.read(), nextTick())
	case snapshot:
		if message.number != m.asked {
			break
		}
		if m.reading, m.trouble = false, message.err; message.err == nil {
			m.seen = message
			if selected, ok := m.selected(); ok && selected.Name != message.deskOf {
				m.students.name = selected.Name
				return m, m.read()
			}
		}
	case outcome:
		if m.notice = message.notice; message.err != nil {
			m.notice = "Nothing was changed: " + message.err.Error()
		}
		return m, m.read()
	case tea.KeyPressMsg:
		return m, m.press(message)
	}
	return m, nil
}

func (m *model) press(key tea.KeyPressMsg) tea.Cmd {
	m.notice = ""
	switch name := key.String(); {
	case name == "ctrl+c":
		return tea.Quit
	case m.students.mode == searching || m.students.mode == confirming:
		return m.pressStudents(key)
	case name == "q":
		return tea.Quit
	case m.sheet != nil && name == "esc":
		m.sheet = nil
		m.opening++
	case m.sheet != nil:
		return m.sheet.press(m, name)
	case name == "tab":
		m.onLab = !m.onLab
		return m.read()
	case m.onLab:
		return m.pressLab(name)
	}
	return m.pressStudents(key)
}

func (m *model) View() tea.View {
	view := tea.NewView(m.draw())
	view.AltScreen = true
	return view
}

func (m *model) draw() string {
	if m.width < minWidth || m.height < minHeight {
		return fmt.Sprintf("The board needs a window\nof %d by %d or more.", minWidth, minHeight)
	}
	if m.seen.at.IsZero() && m.trouble == nil {
		return " Reading the class…"
	}
	draw, tabs := m.drawStudents, chosen.Render("[Students]")+"  Lab "
	if m.onLab {
		draw, tabs = m.drawLab, " Students  "+chosen.Render("[Lab]")
	}
	if m.sheet != nil {
		draw = func(height int) ([]string, string) { return m.sheet.draw(m, height) }
	}
	height := m.height - 3
	body, keys := draw(height)
	status := plain(m.notice)
	if m.trouble != nil && status == "" {
		status = "The database is away, and this view is not live: " + plain(m.trouble.Error())
	}
	if status == "" && m.sheet == nil {
		status = plain(m.courseTrouble())
	}
	const mostStatus = 3
	said := strings.Split(ansi.Wrap(status, m.width-2, ""), "\n")
	said = said[:min(len(said), mostStatus)]
	lines := append([]string{" " + tabs + "  " + m.summary()}, fill(body, height+1-len(said))...)
	for _, line := range said {
		lines = append(lines, alarm.Render(" "+line))
	}
	lines = append(lines, faint.Render(" "+keys))
	for i, line := range lines {
		lines[i] = cut(line, m.width)
	}
	return strings.Join(lines, "\n")
}

func (m *model) courseTrouble() string {
	switch {
	case m.course.Refused != nil:
		return "Not reloaded, so the earlier files still serve: " + m.course.Refused.Error()
	case len(m.course.Unchecked) > 0:
		return "Cannot be checked: " + strings.Join(slices.Sorted(maps.Keys(m.course.Unchecked)), ", ")
	}
	return ""
}

func (m *model) summary() string {
	var online, stuck int
	for _, standing := range m.seen.standings {
		if standing.Online {
			online++
		}
		if m.waited(standing) >= stuckAfter {
			stuck++
		}
	}
	return fmt.Sprintf("%d of %d online · %d stuck · highest hint: %s", online, len(m.seen.standings), stuck, rungName(m.seen.lab.HighestRung))
}
