package pages

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"qrhint/internal/mastery"
	"qrhint/tui/internal/cells"
	"qrhint/tui/internal/components"
	"qrhint/tui/internal/keymap"
)

const previewHeight = 3

func (l *list) draw(width, height int) screen {
	theme := l.app.theme
	s := screen{
		title: theme.Accent.Render("qrhint") + l.tally(),
		body:  []string{""},
		offers: []components.Offer{
			{Key: "↑↓", Label: "choose"}, {Key: "←→", Label: "topic"}, components.Offers(keymap.Open, "open"), components.Offers(keymap.Search, "search"),
			components.Offers(keymap.Lesson, "lesson"), components.Offers(keymap.Quit, "quit"),
		},
	}
	if l.app.inExam() {
		s.offers = slices.DeleteFunc(s.offers, func(o components.Offer) bool { return o.Key == keymap.Lesson.Short() })
	}
	if l.searching {
		line := theme.Bold.Render("Search: ") + l.search
		s.cursor = tea.NewCursor(cells.Width(line), len(s.body))
		s.body, s.offers[3] = append(s.body, line, ""), components.Offers(keymap.Back, "show all")
	} else if l.app.Progress.FirstRun() {
		s.body = append(append(s.body, l.app.welcome("Pick a problem and type a query.", width)...), "")
	}
	if l.open == 0 {
		s.body = append(s.body, "No problem is open at the moment. This list follows what your instructor opens.")
		return s
	}
	if len(l.entries) == 0 {
		s.body = append(s.body, "No problem matches. Try a topic, a level, or solved, due, started or new.")
		return s
	}
	for i, e := range l.entries[:l.shortcuts] {
		line := fmt.Sprintf("%-10s %s  (%s)", e.shortcut+":", e.Problem.Title, cmp.Or(e.reason, e.Problem.Topic))
		if e.shortcut == placementLabel {
			line = placementLabel + ": " + e.reason
		}
		s.body = append(s.body, l.line(i, " ", cells.Clean(line), width))
	}
	if l.shortcuts > 0 {
		s.body = append(s.body, "")
	}
	l.height = height - len(s.body) - previewHeight - 2
	s.body = slices.Concat(s.body, l.table(width), l.preview(width))
	return s
}

// table draws the problems under their topics. Its first line is always a topic's.
func (l *list) table(width int) []string {
	type line struct{ entry, topic int } // a heading has no entry
	const heading = -1
	var lines []line
	chosen, titleWidth := heading, 0
	for i := l.shortcuts; i < len(l.entries); i++ {
		e := l.entries[i]
		topic := slices.IndexFunc(l.topics, func(t mastery.Topic) bool { return t.Name == e.topic() })
		if len(lines) == 0 || lines[len(lines)-1].topic != topic {
			lines = append(lines, line{heading, topic})
		}
		if i == l.chosen {
			chosen = len(lines)
		}
		if i == l.reveal {
			l.top, l.reveal = len(lines)-3, 0
		}
		lines, titleWidth = append(lines, line{i, topic}), max(titleWidth, cells.Width(cells.Clean(e.Problem.Title)))
	}
	if chosen != heading {
		l.top = max(min(l.top, chosen-1), chosen-l.height)
	}
	l.top = max(min(l.top, len(lines)-l.height-1), 0)
	lines = lines[l.top:min(l.top+l.height+1, len(lines))]
	if lines[0].entry = heading; len(lines) > 1 && lines[1].entry == heading {
		lines = lines[1:]
	}
	titleWidth = min(max(titleWidth, len("Dates and times")), width-len("> x 000      medium  solved with help"))
	var drawn []string
	l.first = 0
	for _, at := range lines {
		if at.entry == heading {
			drawn = append(drawn, l.heading(l.topics[at.topic], width))
			continue
		}
		e := l.entries[at.entry]
		sign, state := e.state()
		if l.first, l.last = cmp.Or(l.first, at.entry+1), at.entry; e.State == mastery.New {
			state = ""
		}
		text := fmt.Sprintf("%3d  %s  %-6s  %s", e.number, cells.Fit(cells.Clean(e.Problem.Title), titleWidth), cells.Clean(e.Problem.Difficulty), state)
		drawn = append(drawn, l.line(at.entry, sign, text, width))
	}
	return cells.Fill(drawn, l.height+1)
}

func (l *list) heading(topic mastery.Topic, width int) string {
	theme, bar := l.app.theme, topic.Bar()
	line := theme.Bold.Render(cells.Clean(topic.Name))
	if !l.entries[l.shortcuts].terms.Exam {
		line += "  " + theme.Good.Render(bar.Alone) + theme.Accent.Render(bar.Helped) + theme.Warning.Render(bar.Due) + theme.Dim.Render(bar.Left)
		line += "  " + theme.Dim.Render(topic.Summary())
	}
	return cells.Truncate(line, width)
}

func (l *list) line(index int, sign, text string, width int) string {
	theme := l.app.theme
	if index == l.chosen {
		return theme.Selected.Render(cells.Fit("› "+sign+" "+text, width))
	}
	style := theme.Accent
	switch sign {
	case "✓":
		style = theme.Good
	case "!":
		style = theme.Warning
	}
	return cells.Truncate("  "+style.Render(sign)+" "+text, width)
}

func (l *list) preview(width int) []string {
	p, more := l.entries[l.chosen].Problem, ""
	if below := len(l.entries) - 1 - l.last; below > 0 {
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
