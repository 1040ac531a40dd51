package pages

import (
	"context"
	"errors"

	tea "charm.land/bubbletea/v2"

	"qrhint/tui/internal/cells"
	"qrhint/tui/internal/components"
	"qrhint/tui/internal/styles"
	"qrhint/tutor"
)

// result is a run of the learner's query on the sample data.
type result struct {
	revision int
	cancel   context.CancelFunc
	done     bool
	table    tutor.Table
	err      error
}

type ran struct {
	revision int
	table    tutor.Table
	err      error
}

func (p *practice) run() tea.Cmd {
	if p.blank {
		p.app.flash = "Type a query first."
		return nil
	}
	p.closeResult()
	p.app.revision++
	a, revision, text, problem := p.app, p.app.revision, p.editor.Text(), p.problem.Tutor()
	ctx, cancel := context.WithCancel(a.ctx)
	p.result = &result{revision: revision, cancel: cancel}
	p.panel.scroller.ScrollTo(0)
	p.pause()
	return func() (msg tea.Msg) {
		defer a.survive(func() { msg = ran{revision: revision, err: errors.New("something went wrong inside qrhint")} })
		table, err := a.Run(ctx, problem, text)
		return ran{revision, table, err}
	}
}

func (p *practice) ran(msg ran) {
	if r := p.result; r != nil && r.revision == msg.revision {
		r.done, r.table, r.err = true, msg.table, msg.err
		p.refresh()
	}
}

// closeResult reports whether there was one.
func (p *practice) closeResult() bool {
	if p.result == nil {
		return false
	}
	p.result.cancel()
	p.result = nil
	p.panel.scroller.ScrollTo(0)
	p.refresh()
	return true
}

func (r *result) message(theme *styles.Theme, width int) message {
	switch {
	case !r.done:
		return message{title: theme.Dim.Render("Running…")}
	case r.err != nil:
		return message{title: theme.Bad.Render("✗ The query did not run"), body: cells.Wrap(r.err.Error(), width)}
	}
	count := components.Count(len(r.table.Rows), "row")
	if r.table.More {
		count = "the first " + count
	}
	return message{
		title:  theme.Bold.Render("Result on the sample data") + " · " + count,
		body:   components.Table(theme, "", r.table, ""),
		tables: true,
	}
}
