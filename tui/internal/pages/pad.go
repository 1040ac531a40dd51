package pages

import (
	"context"
	"strings"

	tea "charm.land/bubbletea/v2"

	"qrhint/problems"
	"qrhint/tui/internal/cells"
	"qrhint/tui/internal/components"
	"qrhint/tui/internal/editor"
	"qrhint/tui/internal/keymap"
	"qrhint/tui/internal/syntax"
)

// pad is an editor whose text is run and traced on a pack's sample data, but never checked or recorded.
type pad struct {
	app    *App
	tables *problems.Problem // asks nothing
	sql    syntax.SQL
	editor *editor.Editor
	result *result // stays through edits, since the next query is often written from its rows
	ranOn  string  // the text of the result
	panel  panel
}

type padRan struct {
	pad *pad
	ran ran
}

func newPad(a *App, pack *problems.Pack, sql syntax.SQL, text string) *pad {
	return &pad{app: a, tables: &problems.Problem{Pack: pack}, sql: sql, editor: editor.New(text, sql)}
}

func (p *pad) paste(text string) tea.Cmd { return p.edited(p.editor.Paste(text)) }

// perform handles the keys that mean the same wherever a pad is.
func (p *pad) perform(action keymap.Action, key tea.KeyPressMsg) tea.Cmd {
	switch {
	case action == keymap.Run:
		return p.run()
	case action == keymap.Trace:
		p.editor.Dismiss()
		return p.app.trace(p.tables, p.sql, p.editor.Text(), nil)
	case action == keymap.Expand && p.result != nil:
		p.app.push(&reader{app: p.app, title: "Result", opener: action, content: func(width int) []string {
			m := p.result.message(p.app.theme, width)
			return append([]string{m.title, ""}, m.body...)
		}})
	case action == keymap.Expand:
	case action == keymap.Paste:
		return p.app.pasteCopied()
	case (action == keymap.PageUp || action == keymap.PageDown) && p.panel.scroller.TooLong():
		p.panel.scroller.Move(action)
	default:
		return p.edited(p.editor.Press(key))
	}
	return nil
}

func (p *pad) edited(outcome editor.Outcome) tea.Cmd {
	if outcome.Refused != "" {
		p.app.flash = outcome.Refused
	}
	if outcome.Copied != "" {
		return p.app.copy(outcome.Copied)
	}
	return nil
}

func (p *pad) run() tea.Cmd {
	p.editor.Dismiss()
	a, text, problem := p.app, p.editor.Text(), p.tables.Tutor()
	if strings.TrimSpace(text) == "" {
		a.flash = "Type a query first."
		return nil
	}
	p.stop()
	a.revision++
	revision := a.revision
	ctx, cancel := context.WithCancel(a.ctx)
	p.result, p.ranOn, p.panel = &result{revision: revision, cancel: cancel}, text, panel{}
	return func() (msg tea.Msg) {
		defer cancel()
		defer a.survive(func() { msg = padRan{p, ran{revision, outcome{err: errRunPanicked}}} })
		table, err := a.Run(ctx, problem, text)
		return padRan{p, ran{revision, outcome{table: table, err: err}}}
	}
}

func (p *pad) ran(msg ran) {
	if r := p.result; r != nil && r.revision == msg.revision {
		r.done, r.outcome, p.panel = true, msg.outcome, panel{}
		if expanded, ok := p.app.top().(*reader); ok {
			expanded.drawn = look{}
		}
	}
}

// stop ends a run that is under way.
func (p *pad) stop() {
	if p.result != nil && !p.result.done {
		p.result.cancel()
		p.result, p.panel = nil, panel{}
	}
}

// word brings the panel up to date. Without a result, it holds what idle gives.
func (p *pad) word(width int, idle func(width int) message) {
	if now := (look{p.app.theme, width}); p.panel.drawn != now {
		if p.panel.drawn = now; p.result != nil {
			p.panel.message = p.result.message(p.app.theme, width)
		} else {
			p.panel.message = idle(width)
		}
		p.panel.scroller.SetLines(p.panel.body)
	}
}

// drawEditor draws so many lines in a box. The cursor is within the box, and nil while it is out of view.
func (p *pad) drawEditor(width, lines int) ([]string, *tea.Cursor) {
	theme := p.app.theme
	view := p.editor.View(theme, lines)
	box := components.Box(theme, view.Lines, width, moreText(theme, view.Above, "↑"), moreText(theme, view.Below, "↓"))
	if view.Y < 0 || view.Y >= lines {
		return box, nil
	}
	return box, tea.NewCursor(view.X+1, view.Y+1)
}

// drawPanel draws the panel's title and so many of its lines.
func (p *pad) drawPanel(title string, width, lines int) []string {
	rows := p.panel.scroller.View(width, lines)
	position := p.app.theme.Dim.Render(p.panel.scroller.Position("too wide: " + keymap.Expand.Short()))
	return append([]string{cells.Spread(title, position, width)}, rows...)
}
