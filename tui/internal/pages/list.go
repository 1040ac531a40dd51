package pages

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"qrhint/internal/progress"
	"qrhint/internal/term"
	"qrhint/problems"
	"qrhint/tui/internal/cells"
	"qrhint/tui/internal/components"
	"qrhint/tui/internal/keymap"
	"qrhint/tutor"
)

const (
	longestSearch = 60
	previewHeight = 3
)

// entry is a line of the list: a problem in its place, or a shortcut to one.
type entry struct {
	problem  *problems.Problem
	record   progress.Record
	terms    term.Terms
	number   int
	shortcut string // its label
	reason   string // why it is suggested
}

func (e entry) state() (sign, word string) {
	switch {
	case e.record.Solved():
		return "✓", "solved"
	case e.record.HasDraft():
		return "●", "started"
	}
	return " ", "new"
}

// topic gives way to the assignment, which is what a student looks for.
func (e entry) topic() string { return cmp.Or(e.terms.Assignment, e.problem.Topic) }

func (e entry) matches(search string) bool {
	_, state := e.state()
	p := e.problem
	text := strings.ToLower(fmt.Sprintln(e.number, p.ID, p.Title, p.Topic, p.Difficulty, p.Pack.Title, e.terms.Assignment, state))
	for word := range strings.FieldsSeq(strings.ToLower(search)) {
		if !strings.Contains(text, word) && (word != "unsolved" || e.record.Solved()) {
			return false
		}
	}
	return true
}

// list is the page of problems.
type list struct {
	app          *App
	search       string
	searching    bool
	entries      []entry // the shortcuts come first
	shortcuts    int
	solved, open int
	chosen       int
	top, height  int // of the part that scrolls, which is all but the shortcuts
}

func newList(a *App) *list {
	l := &list{app: a}
	l.reset()
	return l
}

// reset ends the search and chooses the way to go on.
func (l *list) reset() {
	l.search, l.searching, l.chosen = "", false, 0
	l.fill()
	if l.shortcuts > 0 {
		l.top = slices.IndexFunc(l.entries[l.shortcuts:], func(e entry) bool { return e.problem == l.entries[0].problem }) - 2
	}
}

func (l *list) fill() {
	records := l.app.Progress.Records()
	var all []entry
	l.solved = 0
	for i, p := range l.app.openProblems() {
		all = append(all, entry{problem: p, record: records[p.ID], terms: l.app.terms(p), number: i + 1})
		if records[p.ID].Solved() {
			l.solved++
		}
	}
	l.open, l.entries = len(all), nil
	if !l.searching {
		l.entries = slices.Concat(l.resumption(all), suggestion(all, records))
		l.entries = append(l.entries, dueNext(all, l.entries)...)
	}
	l.shortcuts = len(l.entries)
	l.entries = append(l.entries, slices.DeleteFunc(all, func(e entry) bool { return !e.matches(l.search) })...)
	l.choose(l.chosen)
}

// resumption leads to where the learner stopped or, if that is solved, to what comes next.
func (l *list) resumption(all []entry) []entry {
	last, label := l.app.Progress.LastProblem(), "Continue"
	at := slices.IndexFunc(all, func(e entry) bool { return e.problem.ID == last })
	if at >= 0 && all[at].record.Solved() {
		next := l.app.nextUnsolved(all[at].problem)
		at, label = slices.IndexFunc(all, func(e entry) bool { return e.problem == next }), "Next"
	}
	if at < 0 {
		return nil
	}
	e := all[at]
	e.shortcut = label
	return []entry{e}
}

// suggestion leads to an unsolved problem that practises a mistake which the learner keeps making.
func suggestion(all []entry, records map[string]progress.Record) []entry {
	for _, mistake := range progress.Mistakes(records) {
		for _, e := range all {
			if mistake.Recurs() && !e.record.Solved() && e.problem.Remedies(mistake.Code) {
				e.shortcut, e.reason = "Suggested", "practises: "+tutor.MistakeTitle(mistake.Code)
				return []entry{e}
			}
		}
	}
	return nil
}

func (l *list) choose(index int) { l.chosen = max(min(index, len(l.entries)-1), 0) }

func (l *list) find(search string) {
	if cells.Width(search) <= longestSearch {
		l.search, l.searching, l.chosen = search, true, 0
		l.fill()
	}
}

func (l *list) paste(text string) tea.Cmd {
	l.find(l.search + cells.Clean(strings.TrimSpace(text)))
	return nil
}

func (l *list) press(key tea.KeyPressMsg) tea.Cmd {
	action := keymap.First(key, keymap.List, keymap.Everywhere, keymap.Moving, keymap.Editing)
	if text := keymap.Typed(key); text != "" && (action != keymap.Search || l.searching) {
		l.find(l.search + cells.Clean(text))
		return nil
	}
	switch action {
	case keymap.Open:
		if len(l.entries) > 0 {
			return l.app.open(l.entries[l.chosen].problem)
		}
	case keymap.Lesson:
		if len(l.entries) > 0 {
			l.app.showLesson(l.entries[l.chosen].problem)
		}
	case keymap.Search, keymap.DeleteWord, keymap.DeleteToStart:
		l.find("")
	case keymap.Backspace:
		if runes := []rune(l.search); len(runes) > 1 {
			l.find(string(runes[:len(runes)-1]))
		} else {
			l.reset()
		}
	case keymap.Back:
		if !l.searching {
			l.app.flash = keymap.Quit.Name() + " quits."
		}
		l.reset()
	case keymap.Up:
		l.choose(l.chosen - 1)
	case keymap.Down:
		if l.chosen == l.shortcuts-1 { // step onto the first line in view
			l.chosen += max(l.top, 0)
		}
		l.choose(l.chosen + 1)
	case keymap.PageUp:
		l.choose(l.chosen - l.height)
	case keymap.PageDown:
		l.choose(l.chosen + l.height)
	case keymap.LineStart, keymap.TextStart:
		l.choose(0)
	case keymap.LineEnd, keymap.TextEnd:
		l.choose(len(l.entries))
	}
	return nil
}

func (l *list) draw(width, height int) screen {
	theme := l.app.theme
	s := screen{
		title: theme.Accent.Render("qrhint") + l.tally(),
		body:  []string{""},
		offers: []components.Offer{
			{Key: "↑↓", Label: "choose"}, components.Offers(keymap.Open, "open"), components.Offers(keymap.Search, "search"),
			components.Offers(keymap.Lesson, "lesson"), components.Offers(keymap.Quit, "quit"),
		},
	}
	if l.searching {
		line := theme.Bold.Render("Search: ") + l.search
		s.cursor = tea.NewCursor(cells.Width(line), len(s.body))
		s.body, s.offers[2] = append(s.body, line, ""), components.Offers(keymap.Back, "show all")
	} else if l.app.Progress.FirstRun() {
		s.body = append(append(s.body, l.app.welcome("Pick a problem and type a query.", width)...), "")
	}
	if l.open == 0 {
		s.body = append(s.body, "No problem is open at the moment. This list follows what your instructor opens.")
		return s
	}
	if len(l.entries) == 0 {
		s.body = append(s.body, "No problem matches. Try a topic, a level, or solved, started or new.")
		return s
	}
	for i, e := range l.entries[:l.shortcuts] {
		line := fmt.Sprintf("%-10s %s  (%s)", e.shortcut+":", e.problem.Title, cmp.Or(e.reason, e.problem.Topic))
		s.body = append(s.body, l.line(i, " ", cells.Clean(line), width))
	}
	if l.shortcuts > 0 {
		s.body = append(s.body, "")
	}
	l.height = height - len(s.body) - previewHeight - 2
	s.body = slices.Concat(s.body, l.table(width), l.preview(width))
	return s
}

func (l *list) table(width int) []string {
	entries := l.entries[l.shortcuts:]
	if at := l.chosen - l.shortcuts; at >= 0 {
		l.top = max(min(l.top, at), at-l.height+1)
	}
	l.top = max(min(l.top, len(entries)-l.height), 0)
	titleWidth, topicWidth := len("Problem"), len("Topic")
	for _, e := range entries {
		titleWidth = max(titleWidth, cells.Width(cells.Clean(e.problem.Title)))
		topicWidth = max(topicWidth, cells.Width(cells.Clean(e.topic())))
	}
	topicWidth = min(topicWidth, width/4)
	titleWidth = min(titleWidth, width-topicWidth-len("> x 000      medium  started"))
	row := func(number, title, topic, level, state string) string {
		return fmt.Sprintf("%3s  %s  %s  %-6s  %s", number,
			cells.Fit(cells.Clean(title), titleWidth), cells.Fit(cells.Clean(topic), topicWidth), cells.Clean(level), state)
	}
	lines := []string{l.app.theme.Dim.Render("    " + row("", "Problem", "Topic", "Level", ""))}
	for i := l.top; i < min(l.top+l.height, len(entries)); i++ {
		e := entries[i]
		sign, state := e.state()
		if sign == " " {
			state = ""
		}
		text := row(fmt.Sprint(e.number), e.problem.Title, e.topic(), e.problem.Difficulty, state)
		lines = append(lines, l.line(l.shortcuts+i, sign, text, width))
	}
	return cells.Fill(lines, l.height+1)
}

func (l *list) line(index int, sign, text string, width int) string {
	theme := l.app.theme
	if index == l.chosen {
		return theme.Selected.Render(cells.Fit("› "+sign+" "+text, width))
	}
	style := theme.Accent
	if sign == "✓" {
		style = theme.Good
	}
	return cells.Truncate("  "+style.Render(sign)+" "+text, width)
}

func (l *list) preview(width int) []string {
	p, more := l.entries[l.chosen].problem, ""
	if below := len(l.entries) - l.shortcuts - l.top - l.height; below > 0 {
		more = fmt.Sprintf(" ↓ %d more", below)
	}
	rule := cells.Truncate("── "+cells.Clean(p.ID)+" ", width/2)
	rule += strings.Repeat("─", width-cells.Width(rule+more)) + more
	question := cells.Wrap(strings.Join(strings.Fields(p.Question), " "), width-2)
	if len(question) > previewHeight {
		question = question[:previewHeight]
		question[previewHeight-1] += " …"
	}
	return append([]string{l.app.theme.Dim.Render(rule)}, question...)
}

func (a *App) welcome(opening string, width int) []string {
	closing := "Your work is saved as you go."
	if a.unsaved {
		closing = "Your work is kept until you quit."
	}
	return append([]string{a.theme.Bold.Render("Welcome to qrhint, a SQL tutor.")}, cells.Wrap(opening+
		" It is checked as you type, one clause at a time, and the place to look at is marked. "+
		keymap.Hint.Name()+" (shown as "+keymap.Hint.Short()+") gives a hint, and a bigger one each time. "+closing, width)...)
}
