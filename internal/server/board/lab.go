package board

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	tea "charm.land/bubbletea/v2"
	"charm.land/lipgloss/v2"

	"qrhint/internal/roster"
	"qrhint/internal/term"
	"qrhint/problems"
	"qrhint/tutor"
)

// lab is the state of the second tab: a row for each pack, followed by its problems.
type lab struct {
	entries []entry
	all     []string
	cursor  int
}

type entry struct {
	label, title string
	problems     []string          // ids: one, or all of a pack's
	problem      *problems.Problem // nil for a pack
}

func newLab(packs []*problems.Pack) (l lab) {
	for _, pack := range packs {
		head := len(l.entries)
		l.entries = append(l.entries, entry{label: pack.ID, title: pack.Title})
		for _, problem := range pack.Problems {
			l.entries[head].problems = append(l.entries[head].problems, problem.ID)
			l.entries = append(l.entries, entry{label: problem.ID, title: problem.Title, problems: []string{problem.ID}, problem: problem})
			l.all = append(l.all, problem.ID)
		}
	}
	return l
}

func rungName(rung tutor.Rung) string {
	return [...]string{"sites", "nudge", "example", "shape", "fix"}[min(max(rung, tutor.RungSites), tutor.RungFix)]
}

func (m *model) countOpen(e entry) (open int) {
	for _, id := range e.problems {
		if m.seen.lab.Open(id) && m.course.Assigned(id) == nil {
			open++
		}
	}
	return open
}

// unassigned leaves out the problems that open by their assignment's dates.
func (m *model) unassigned(ids []string) []string {
	return slices.DeleteFunc(slices.Clone(ids), func(id string) bool { return m.course.Assigned(id) != nil })
}

func (m *model) byDates(e entry) bool { return len(m.unassigned(e.problems)) == 0 }

func (m *model) pressLab(key string) tea.Cmd {
	switch e := m.lab.entries[m.lab.cursor]; key {
	case "space", "enter":
		if m.byDates(e) {
			m.notice = "That is assigned, so it opens by the dates in the file of assignments."
			return nil
		}
		return m.setOpen(e.problems, m.countOpen(e) < len(m.unassigned(e.problems)))
	case "a": // also those that are no longer served, which would keep new ones closed
		return m.setOpen(slices.Concat(m.lab.all, m.seen.lab.Closed), true)
	case "n":
		return m.setOpen(m.lab.all, false)
	case "w", "i":
		if e.problem == nil {
			m.notice = "Choose a problem first."
			return nil
		} else if key == "w" {
			return m.openWrongAnswers(e.problem)
		}
		return m.openLeads(e.problem)
	case "0", "1", "2", "3", "4":
		rung := tutor.Rung(key[0] - '0')
		return m.change(func(ctx context.Context) (string, error) {
			m.Log.Info("setting the highest rung", "rung", rungName(rung))
			return "", m.Store.SetHighestRung(ctx, rung)
		})
	}
	m.lab.cursor = move(m.lab.cursor, key, len(m.lab.entries), m.height/2)
	return nil
}

func (m *model) setOpen(ids []string, open bool) tea.Cmd {
	return m.change(func(ctx context.Context) (string, error) {
		m.Log.Info("setting problems", "first", ids[0], "count", len(ids), "open", open)
		return "", m.Store.SetOpen(ctx, ids, open)
	})
}

func (m *model) drawLab(height int) (lines []string, keys string) {
	const mistakesShown = 4
	table := table{headers: []string{"OPEN", "TRIED", "SOLVED", "COMMONEST MISTAKE"}, widths: []int{-1, 5, 6, -1}}
	for _, e := range m.lab.entries {
		table.rows = append(table.rows, m.labRow(e))
	}
	e := m.lab.entries[m.lab.cursor]
	lines = append(table.draw(m.lab.cursor, m.width, height-mistakesShown-1), rule(e.label+" · "+e.title, m.width))
	if e.problem == nil {
		lines = append(lines, fmt.Sprintf(" %d of %d problems are open for practice.", m.countOpen(e), len(e.problems)))
	} else {
		if reason := m.course.Unchecked[e.label]; reason != "" {
			lines = append(lines, alarm.Render(" "+plain(reason)))
		}
		for _, a := range m.course.Assigned(e.label) {
			lines = append(lines, " In "+plain(a.Title)+", due "+term.When(a.Dates(roster.Person{}).Due)+".")
		}
		tally := m.seen.tallies[e.label]
		for _, mistake := range tally.Mistakes {
			lines = append(lines, fmt.Sprintf(" %3d of %d  %s", mistake.Students, tally.Tried, plain(tutor.MistakeTitle(mistake.Code))))
		}
		if len(tally.Mistakes) == 0 {
			lines = append(lines, " No mistakes so far.")
		}
	}
	return lines, "Space open  a all  n none  0-4 hints  w wrong answers  i identical  Tab  q quit"
}

func (m *model) labRow(e entry) row {
	r, box := row{}, "[-] "
	switch m.countOpen(e) {
	case 0:
		r.style, box = faint, "[ ] "
	case len(m.unassigned(e.problems)):
		box = "[x] "
	}
	if m.byDates(e) {
		r.style, box = lipgloss.NewStyle(), "[@] "
	}
	if e.problem == nil {
		return row{cells: []string{box + e.label, "", "", ""}, style: r.style.Bold(true)}
	}
	r.cells = []string{"  " + box + e.label, "", "", ""}
	if tally := m.seen.tallies[e.label]; tally.Tried > 0 {
		r.cells[1], r.cells[2] = strconv.Itoa(tally.Tried), strconv.Itoa(tally.Solved)
		if len(tally.Mistakes) > 0 {
			r.cells[3] = fmt.Sprintf("%s (%d)", tutor.MistakeTitle(tally.Mistakes[0].Code), tally.Mistakes[0].Students)
		}
	}
	return r
}
