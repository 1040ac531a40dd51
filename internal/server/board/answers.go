package board

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"

	"qrhint/internal/results"
	"qrhint/problems"
)

// wrongAnswers shows a problem's wrong answers by their mistake. It names nobody, so that it can be shown in class.
type wrongAnswers struct {
	problem        *problems.Problem
	groups         []results.Group
	outdated       int
	cursor, answer int
}

func (m *model) openWrongAnswers(problem *problems.Problem) tea.Cmd {
	return m.open(func(ctx context.Context) (sheet, error) {
		histories, err := m.Store.Histories(ctx, problem.ID)
		w := &wrongAnswers{problem: problem}
		if w.groups, w.outdated = results.Groups(problem, results.In("", histories)); w.groups == nil && w.outdated == 0 {
			return nil, err
		}
		return w, err
	}, "Nobody has given a wrong answer to that problem.")
}

func (w *wrongAnswers) press(m *model, key string) tea.Cmd {
	if step := map[string]string{"left": "up", "right": "down"}[key]; step != "" && w.groups != nil {
		w.answer = move(w.answer, step, len(w.groups[w.cursor].Answers), 1)
	} else {
		w.cursor, w.answer = move(w.cursor, key, len(w.groups), m.height/2), 0
	}
	return nil
}

func (w *wrongAnswers) draw(m *model, height int) (lines []string, keys string) {
	lines, keys = []string{rule("Wrong answers to "+w.problem.ID, m.width)}, "↑↓ mistake   ←→ other answers   Esc back"
	if w.outdated > 0 {
		lines = append(lines, alarm.Render(fmt.Sprintf(` The problem has changed; "qrhint regrade" brings in the earlier attempts (%d).`, w.outdated)))
	}
	if w.groups == nil {
		return lines, keys
	}
	table := table{headers: []string{"STUDENTS", "MISTAKE"}, widths: []int{8, m.width - 14}}
	for _, g := range w.groups {
		table.rows = append(table.rows, row{cells: []string{strconv.Itoa(len(g.Students)), g.Title()}})
	}
	g := w.groups[w.cursor]
	answer := g.Answers[w.answer]
	lines = append(lines, table.draw(w.cursor, m.width, min(len(w.groups)+1, height/3))...)
	lines = append(lines, rule(fmt.Sprintf("Answer %d of %d, given by %d", w.answer+1, len(g.Answers), len(answer.Students)), m.width))
	return append(lines, markSites(answer.Query, answer.Sites, m.width)...), keys
}

// leads lists the identical unusual answers to a problem.
type leads struct {
	problem *problems.Problem
	list    []results.Lead
	scroll  int
}

func (m *model) openLeads(problem *problems.Problem) tea.Cmd {
	return m.open(func(ctx context.Context) (sheet, error) {
		histories, err := m.Store.Histories(ctx, problem.ID)
		if list := results.Leads(problem, results.In("", histories)); list != nil {
			return &leads{problem: problem, list: list}, err
		}
		return nil, err
	}, "No students share an unusual answer to that problem.")
}

func (l *leads) press(m *model, key string) tea.Cmd {
	l.scroll = move(l.scroll, key, len(l.lines(m.width)), m.height/2)
	return nil
}

func (l *leads) lines(width int) []string {
	prose := func(text string) []string {
		return strings.Split(" "+strings.ReplaceAll(ansi.Wrap(plain(text), width-2, ""), "\n", "\n "), "\n")
	}
	lines := append([]string{rule("Identical unusual answers to "+l.problem.ID, width)}, prose(results.LeadCaution)...)
	for _, lead := range l.list {
		lines = append(append(lines, ""), prose(strings.Join(lead.Students, ", ")+". Only they wrote: "+strings.Join(lead.Unusual, " | "))...)
		lines = append(lines, markSites(lead.Query, nil, width)...)
	}
	return lines
}

func (l *leads) draw(m *model, _ int) (lines []string, keys string) {
	lines = l.lines(m.width)
	return lines[min(l.scroll, len(lines)-1):], "↑↓ scroll   Esc back"
}
