package board

import (
	"context"
	"fmt"
	"strconv"

	tea "charm.land/bubbletea/v2"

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
	problems     []string // ids: one, or all of a pack's
	isPack       bool
}

func newLab(packs []*problems.Pack) (l lab) {
	for _, pack := range packs {
		head := len(l.entries)
		l.entries = append(l.entries, entry{label: pack.ID, title: pack.Title, isPack: true})
		for _, problem := range pack.Problems {
			l.entries[head].problems = append(l.entries[head].problems, problem.ID)
			l.entries = append(l.entries, entry{label: problem.ID, title: problem.Title, problems: []string{problem.ID}})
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
		if m.seen.lab.Open(id) {
			open++
		}
	}
	return open
}

func (m *model) pressLab(key string) tea.Cmd {
	switch e := m.lab.entries[m.lab.cursor]; key {
	case "space", "enter":
		return m.setOpen(e.problems, m.countOpen(e) < len(e.problems))
	case "a", "n":
		return m.setOpen(m.lab.all, key == "a")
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
	if e.isPack {
		lines = append(lines, fmt.Sprintf(" %d of %d problems are open.", m.countOpen(e), len(e.problems)))
	} else {
		tally := m.seen.tallies[e.label]
		for _, mistake := range tally.Mistakes {
			lines = append(lines, fmt.Sprintf(" %3d of %d  %s", mistake.Students, tally.Tried, plain(tutor.MistakeTitle(mistake.Code))))
		}
		if len(tally.Mistakes) == 0 {
			lines = append(lines, " No mistakes so far.")
		}
	}
	return lines, "Space open/close   a all   n none   0-4 highest hint   Tab students   q quit"
}

func (m *model) labRow(e entry) row {
	r, box := row{}, "[-] "
	switch m.countOpen(e) {
	case 0:
		r.style, box = faint, "[ ] "
	case len(e.problems):
		box = "[x] "
	}
	if e.isPack {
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
