package pages

import (
	"context"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"qrhint/tui/internal/cells"
	"qrhint/tui/internal/components"
	"qrhint/tui/internal/editor"
	"qrhint/tui/internal/keymap"
	"qrhint/tui/internal/styles"
)

// scratchpad is a second editor over a problem, one for each pack. Its text is run, but never checked or recorded.
type scratchpad struct {
	app    *App
	editor *editor.Editor
	result *result // stays through edits, since the next query is often written from its rows
	panel  panel
}

type scratched struct {
	pad *scratchpad
	ran ran
}

func (p *practice) openScratchpad() {
	a, pack := p.app, p.problem.Pack
	p.closeResult() // a learner has one run at a time
	if a.scratchpads[pack] == nil {
		a.scratchpads[pack] = &scratchpad{app: a, editor: editor.New("", p.sql)}
	}
	a.push(a.scratchpads[pack])
}

func (s *scratchpad) paste(text string) tea.Cmd { return s.edited(s.editor.Paste(text)) }

func (s *scratchpad) press(key tea.KeyPressMsg) tea.Cmd {
	switch action := keymap.First(key, keymap.Practice, keymap.Everywhere, keymap.Moving, keymap.Editing); {
	case action == keymap.Back && s.editor.Dismiss():
	case action == keymap.Back || action == keymap.Scratchpad:
		s.stop()
		s.app.pop()
	case action == keymap.Run:
		return s.run()
	case action == keymap.Expand:
		s.app.push(&reader{app: s.app, title: "Scratchpad", opener: action, content: func(width int) []string {
			m := s.message(width)
			return append([]string{m.title, ""}, m.body...)
		}})
	case action == keymap.Schema || action == keymap.Lesson:
		s.stop()
		return s.app.practice.press(key)
	case action == keymap.StartOver:
		return s.edited(s.editor.Rewrite(""))
	case action == keymap.Trace:
		s.editor.Dismiss()
		return s.app.trace(s.app.practice.problem, s.app.practice.sql, s.editor.Text(), nil)
	case keymap.Practice.Action(key) != keymap.None:
		s.app.flash = "That key is for your answer. " + keymap.Back.Name() + " goes back to it."
	case action == keymap.Paste:
		return s.app.pasteCopied()
	case (action == keymap.PageUp || action == keymap.PageDown) && s.panel.scroller.TooLong():
		s.panel.scroller.Move(action)
	default:
		return s.edited(s.editor.Press(key))
	}
	return nil
}

func (s *scratchpad) edited(outcome editor.Outcome) tea.Cmd {
	if outcome.Refused != "" {
		s.app.flash = outcome.Refused
	}
	if outcome.Copied != "" {
		return s.app.copy(outcome.Copied)
	}
	return nil
}

func (s *scratchpad) run() tea.Cmd {
	s.editor.Dismiss()
	a, text, problem := s.app, s.editor.Text(), s.app.practice.problem.Tutor()
	if strings.TrimSpace(text) == "" {
		a.flash = "Type a query first."
		return nil
	}
	s.stop()
	a.revision++
	revision := a.revision
	ctx, cancel := context.WithCancel(a.ctx)
	s.result, s.panel = &result{revision: revision, cancel: cancel}, panel{}
	return func() (msg tea.Msg) {
		defer cancel()
		defer a.survive(func() { msg = scratched{s, ran{revision, outcome{err: errRunPanicked}}} })
		table, err := a.Run(ctx, problem, text)
		return scratched{s, ran{revision, outcome{table: table, err: err}}}
	}
}

func (s *scratchpad) ran(msg ran) {
	if r := s.result; r != nil && r.revision == msg.revision {
		r.done, r.outcome, s.panel = true, msg.outcome, panel{}
		if expanded, ok := s.app.top().(*reader); ok {
			expanded.drawn = look{}
		}
	}
}

// stop ends a run that is under way.
func (s *scratchpad) stop() {
	if s.result != nil && !s.result.done {
		s.result.cancel()
		s.result, s.panel = nil, panel{}
	}
}

func (s *scratchpad) message(width int) message {
	if s.result != nil {
		return s.result.message(s.app.theme, width)
	}
	return message{
		title: "Try any query here. " + keymap.Run.Name() + " runs it on the sample data.",
		body: slices.Concat(
			styles.Each(s.app.theme.Dim, cells.Wrap("Nothing here is checked or counted, and your answer stays as it is.", width)),
			[]string{""}, slices.Concat(s.app.practice.outline(width)...)),
	}
}

func (s *scratchpad) draw(width, height int) screen {
	const frame, leastLines = 3, 5 // the editor's two edges and the message's title
	theme := s.app.theme
	if now := (look{theme, width}); s.panel.drawn != now {
		s.panel.drawn, s.panel.message = now, s.message(width)
		s.panel.scroller.SetLines(s.panel.body)
	}
	s.editor.SetWidth(width - 2)
	lines := min(max(s.editor.Height(), leastLines), (height-frame)/2)
	view := s.editor.View(theme, lines)
	rows := s.panel.scroller.View(width, height-frame-lines)
	position := theme.Dim.Render(s.panel.scroller.Position("too wide: " + keymap.Expand.Short()))
	page := screen{title: theme.Accent.Render("Scratchpad") + "  " + cells.Clean(s.app.practice.problem.Pack.Title)}
	page.body = cells.Fill(slices.Concat(
		components.Box(theme, view.Lines, width, moreText(theme, view.Above, "↑"), moreText(theme, view.Below, "↓")),
		[]string{cells.Spread(s.panel.title, position, width)}, rows), height)
	if 0 <= view.Y && view.Y < lines {
		page.cursor = tea.NewCursor(view.X+1, view.Y+1)
		overlayMenu(theme, s.editor, page.body, page.cursor.Position, width)
	}
	page.offers = []components.Offer{components.Offers(keymap.Run, "run"), components.Offers(keymap.Trace, "step through"), components.Offers(keymap.Schema, "tables")}
	if s.panel.scroller.TooLong() {
		page.offers = append(page.offers, components.Offer{Key: "PgUp PgDn", Label: "scroll"})
	}
	page.offers = append(page.offers, components.Offers(keymap.Back, "back to your answer"))
	return page
}
