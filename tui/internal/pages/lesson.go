package pages

import (
	"fmt"
	"slices"

	tea "charm.land/bubbletea/v2"

	"qrhint/internal/lessons"
	"qrhint/problems"
	"qrhint/tui/internal/cells"
	"qrhint/tui/internal/components"
	"qrhint/tui/internal/keymap"
	"qrhint/tui/internal/syntax"
)

// lesson is the page of a topic's lesson. Its examples are run as they come, and can be edited.
type lesson struct {
	app   *App
	topic string
	pack  *problems.Pack // that the examples run on
	sql   syntax.SQL
	steps []lessons.Step
	pads  []*pad // one for each step that has an example and has been shown

	at      int
	editing bool
	unasked bool // it opened by itself over a problem, so what is typed at it was meant for the answer
	text    components.Scroller
}

// lessonIsDue reports whether the problem has a lesson, and the learner has not met its topic. A problem that was
// opened for placement does not count as meeting it.
func (a *App) lessonIsDue(p *problems.Problem) bool {
	course := a.standing()
	for _, e := range course {
		if e.Problem.Topic == p.Topic && !e.Record.ActiveAt().IsZero() && (e.Problem.PlacesOut == nil || e.Problem == p) {
			return false
		}
	}
	return p.Pack.Lessons[p.Topic] != "" && !course.PlacedOut(p.Topic)
}

// showLesson opens the problem's lesson, where it was left if it was the last one open.
func (a *App) showLesson(p *problems.Problem, unasked bool) tea.Cmd {
	steps, pack := lessons.Steps(p.Pack.Lessons[p.Topic]), p.Pack.LessonTables(p.Topic)
	if len(steps) == 0 {
		a.flash = "This problem has no lesson."
		return nil
	}
	if l := a.lesson; l == nil || l.pack != pack || !slices.Equal(l.steps, steps) {
		a.lesson = &lesson{app: a, topic: p.Topic, pack: pack, sql: sqlOf(pack), steps: steps, pads: make([]*pad, len(steps))}
	}
	a.push(a.lesson)
	a.lesson.unasked = unasked
	return a.lesson.turn(a.lesson.at)
}

func (l *lesson) pad() *pad { return l.pads[l.at] }

func (l *lesson) turn(to int) tea.Cmd {
	l.stop()
	l.at, l.editing, l.text = to, false, components.Scroller{}
	if example := l.steps[to].Example; example != "" && l.pad() == nil {
		l.pads[to] = newPad(l.app, l.pack, l.sql, example)
	}
	if p := l.pad(); p != nil && p.result == nil && p.editor.Text() == l.steps[to].Example {
		return p.run()
	}
	return nil
}

func (l *lesson) stop() {
	if l.pad() != nil {
		l.pad().stop()
	}
}

func (l *lesson) close() {
	l.stop()
	l.app.pop()
}

// edit gives the keys to the example, if there is one.
func (l *lesson) edit() bool {
	if l.editing = l.pad() != nil; l.editing {
		l.unasked = false
	}
	return l.editing
}

func (l *lesson) paste(text string) tea.Cmd {
	if l.unasked {
		l.close()
		return l.app.top().paste(text)
	}
	if l.edit() {
		return l.pad().paste(text)
	}
	return nil
}

func (l *lesson) press(key tea.KeyPressMsg) tea.Cmd {
	action, p := keymap.First(key, keymap.Practice, keymap.Everywhere, keymap.Moving, keymap.Editing), l.pad()
	switch {
	case action == keymap.Back && l.editing:
		l.editing = p.editor.Dismiss()
	case action == keymap.Back, action == keymap.Lesson:
		l.close()
	case action == keymap.Next, !l.editing && (action == keymap.Newline || key.Code == tea.KeySpace):
		if l.at+1 < len(l.steps) {
			return l.turn(l.at + 1)
		}
		l.close()
		l.at = 0
	case p != nil && action == keymap.StartOver:
		p.editor.Rewrite(l.steps[l.at].Example)
		return p.run()
	case p != nil && (action == keymap.Run || action == keymap.Trace || action == keymap.Expand):
		return p.perform(action, key)
	case keymap.Practice.Action(key) != keymap.None && !l.app.practising():
	case keymap.Practice.Action(key) != keymap.None, l.unasked && keymap.Typed(key) != "":
		l.close()
		return l.app.top().press(key)
	case l.editing, keymap.Typed(key) != "" && l.edit():
		return p.perform(action, key)
	case action == keymap.Tab:
		l.edit()
	case action == keymap.Left:
		return l.turn(max(l.at-1, 0))
	case action == keymap.Right:
		return l.turn(min(l.at+1, len(l.steps)-1))
	case action.Moves() && p != nil && !l.text.TooLong():
		p.panel.scroller.Move(action)
	case action.Moves():
		l.text.Move(action)
	}
	return nil
}

func (l *lesson) draw(width, height int) screen {
	theme, step, p := l.app.theme, l.steps[l.at], l.pad()
	s := screen{title: theme.Accent.Render("Lesson: " + cells.Clean(l.topic))}
	if len(l.steps) > 1 {
		s.title += fmt.Sprintf("  step %d of %d", l.at+1, len(l.steps))
	}
	var before, after []string
	if step.Before != "" {
		before = prose(theme, l.pack, step.Before, width)
	}
	if step.After != "" {
		after = prose(theme, l.pack, step.After, width)
	}
	lines, top := before, len(before)
	if p != nil {
		const frame, leastRows = 3, 4 // the editor's two edges and the result's title
		p.editor.SetWidth(width - 2)
		p.word(width, func(int) message { return message{} })
		room := height - len(before) - len(after) - frame
		editorLines := max(min(p.editor.Height(), room-min(leastRows, len(p.panel.body))), min(p.editor.Height(), leastEditor))
		title := p.panel.title
		if p.ranOn != p.editor.Text() {
			title = theme.Warning.Render("Edited.") + " " + keymap.Run.Name() + " runs it, and " + keymap.StartOver.Name() + " brings the example back."
		}
		box, cursor := p.drawEditor(width, editorLines)
		rows := p.drawPanel(title, width, min(len(p.panel.body), max(room-editorLines, leastRows)))
		if len(after) > 0 && len(before)+len(box)+len(rows)+len(after) < height {
			rows = append(rows, "")
		}
		if lines = slices.Concat(before, box, rows, after); l.editing {
			s.cursor = cursor
		}
	}
	if len(lines) < height {
		lines, top = append([]string{""}, lines...), top+1
	}
	l.text.SetLines(lines)
	if s.cursor != nil { // text that is too long gives way to the example
		hidden := min(max(len(lines)-height, 0), top)
		l.text.ScrollTo(hidden)
		s.cursor.Y += top - hidden
	}
	if s.body = l.text.View(width, height); s.cursor != nil {
		overlayMenu(theme, p.editor, s.body, s.cursor.Position, width)
	}
	s.offers = l.offers()
	return s
}

func (l *lesson) offers() []components.Offer {
	offer := components.Offers
	if l.editing {
		return []components.Offer{offer(keymap.Run, "run"), offer(keymap.Trace, "step through"), offer(keymap.Next, "go on"), offer(keymap.Back, "stop editing")}
	}
	onward, out := "go on", offer(keymap.Back, "close")
	if l.app.practising() {
		out.Label = "to the problem"
	}
	if l.at == len(l.steps)-1 && l.app.practising() {
		onward = "go on to the problem"
	} else if l.at == len(l.steps)-1 {
		onward = "finish"
	}
	offers := []components.Offer{offer(keymap.Open, onward)}
	if l.pad() != nil {
		offers = append(offers, offer(keymap.Tab, "edit the query"), offer(keymap.Trace, "step through"))
	}
	if l.text.TooLong() || l.pad() != nil && l.pad().panel.scroller.TooLong() {
		offers = append(offers, components.Offer{Key: "↑↓", Label: "scroll"})
	}
	if l.at > 0 {
		offers = append(offers, components.Offer{Key: "←", Label: "back"})
	}
	return append(offers, out)
}
