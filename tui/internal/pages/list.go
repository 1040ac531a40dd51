package pages

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"qrhint/internal/mastery"
	"qrhint/internal/progress"
	"qrhint/internal/term"
	"qrhint/tui/internal/cells"
	"qrhint/tui/internal/keymap"
)

const longestSearch = 60

// entry is a line of the list: a problem in its place, or a shortcut to one.
type entry struct {
	mastery.Entry
	terms    term.Terms
	number   int
	shortcut string // its label
	reason   string // why it is suggested
}

func (e entry) state() (sign, words string) {
	switch e.State {
	case mastery.Alone:
		return "✓", "solved"
	case mastery.Helped:
		return "✓", "solved with help"
	case mastery.Due:
		return "!", "due for review"
	case mastery.Started:
		return "●", "started"
	default:
		return " ", "new"
	}
}

// topic gives way to the assignment, which is what a student looks for.
func (e entry) topic() string { return cmp.Or(e.terms.Assignment, e.Problem.Topic) }

func (e entry) matches(search string) bool {
	_, state := e.state()
	p := e.Problem
	text := strings.ToLower(fmt.Sprintln(e.number, p.ID, p.Title, p.Topic, p.Difficulty, p.Pack.Title, e.terms.Assignment, state))
	for word := range strings.FieldsSeq(strings.ToLower(search)) {
		if !strings.Contains(text, word) && (word != "unsolved" || e.Record.Solved()) {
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
	topics       []mastery.Topic
	top, height  int // of the lines that scroll, which are all but the shortcuts
	first, last  int // the entries that were in view; the first counts from 1
	reveal       int // an entry to scroll to, if not 0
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
		l.reveal = l.shortcuts + slices.IndexFunc(l.entries[l.shortcuts:], func(e entry) bool { return e.Problem == l.entries[0].Problem })
	}
}

func (l *list) fill() {
	course := l.app.standing()
	all := make([]entry, len(course))
	l.solved = 0
	for i, e := range course {
		if all[i] = (entry{Entry: e, terms: l.app.terms(e.Problem), number: i + 1}); e.Record.Solved() {
			l.solved++
		}
	}
	l.topics = course.GroupBy(func(e mastery.Entry) string { return entry{Entry: e, terms: l.app.terms(e.Problem)}.topic() })
	l.open, l.entries = len(all), nil
	if !l.searching {
		mistakes := progress.Mistakes(l.app.Progress.Records())
		l.entries = slices.Concat(l.resumption(all, course), review(all, course.Reviews(mistakes)), suggestion(all, mistakes))
		l.entries = slices.Concat(l.entries, dueNext(all, l.entries), placement(all, course))
	}
	l.shortcuts = len(l.entries)
	l.entries = append(l.entries, slices.DeleteFunc(all, func(e entry) bool { return !e.matches(l.search) })...)
	l.choose(l.chosen)
}

// leap goes to the first problem of the next topic, or back to that of this one or the one before.
func (l *list) leap(direction int) {
	at := l.chosen + direction
	for at > l.shortcuts && at < len(l.entries) && l.entries[at].topic() == l.entries[at-1].topic() {
		at += direction
	}
	if at < len(l.entries) {
		l.choose(max(at, l.shortcuts))
		l.reveal = l.chosen
	}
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
			l.app.placing = l.entries[l.chosen].shortcut == placementLabel
			return l.app.open(l.entries[l.chosen].Problem)
		}
	case keymap.Lesson:
		if len(l.entries) > 0 {
			return l.app.showLesson(l.entries[l.chosen].Problem, false)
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
			l.chosen = max(l.chosen, l.first-2)
		}
		l.choose(l.chosen + 1)
	case keymap.Left:
		l.leap(-1)
	case keymap.Right:
		l.leap(1)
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
