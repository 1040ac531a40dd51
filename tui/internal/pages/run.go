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
	outcome
}

type outcome struct {
	table tutor.Table
	err   error
	right *tutor.Table // the solution's rows, if they may be shown and could be had
}

type ran struct {
	revision int
	outcome
}

var errRunPanicked = errors.New("something went wrong inside qrhint")

func (p *practice) run() tea.Cmd {
	blank, compare := p.blank, p.app.showsRightRows(p.problem)
	if blank && !compare {
		p.app.flash = "Type a query first."
		return nil
	}
	p.closeResult()
	p.app.revision++
	a, revision, text, problem := p.app, p.app.revision, p.editor.Text(), p.problem.Tutor()
	ctx, cancel := context.WithCancel(a.ctx)
	p.result = &result{revision: revision, cancel: cancel}
	p.panel.scroller.ScrollTo(0)
	p.asked = true
	p.pause()
	return func() (msg tea.Msg) {
		defer a.survive(func() { msg = ran{revision, outcome{err: errRunPanicked}} })
		var o outcome
		if !blank {
			o.table, o.err = a.Run(ctx, problem, text)
		}
		if compare && o.err == nil && ctx.Err() == nil {
			// The solution's error and its columns' names could both give it away.
			if right, err := a.Run(ctx, problem, problem.Solutions[0]); err == nil && right.Summary != "" {
				o.right = &right // the columns are the table's
			} else if err == nil {
				o.right = &tutor.Table{Columns: make([]string, len(right.Columns)), Rows: right.Rows, More: right.More}
			}
		}
		return ran{revision, o}
	}
}

func (p *practice) ran(msg ran) {
	if r := p.result; r != nil && r.revision == msg.revision {
		r.done, r.outcome = true, msg.outcome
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

// resultMessage asks the policy again, since it may have changed after the run.
func (p *practice) resultMessage(width int) message {
	r, theme := p.result, p.app.theme
	compare := r.right != nil && p.app.showsRightRows(p.problem)
	switch {
	case p.blank && compare && r.right.Summary != "":
		return changedRows(theme, "The right change", *r.right, width)
	case p.blank && compare:
		title := theme.Bold.Render("The right rows on the sample data") + " · " + countRows(*r.right)
		return message{title: title, body: components.Table(theme, "", *r.right, ""), tables: true}
	case p.blank && r.done:
		return message{title: "Type a query first."}
	}
	m := r.message(theme, width)
	switch {
	case !compare || (r.table.Summary == "") != (r.right.Summary == ""): // a query may be a look at the data before a change
	case r.table.Summary != "":
		m.body = changeComparison(theme, r.table, *r.right, width)
	default:
		m.body = comparison(theme, r.table, *r.right, p.sketch().ordered, width)
	}
	return m
}

func countRows(table tutor.Table) string {
	count := components.Count(len(table.Rows), "row")
	if table.More {
		return "the first " + count
	}
	return count
}

func (r *result) message(theme *styles.Theme, width int) message {
	switch {
	case !r.done:
		return message{title: theme.Dim.Render("Running…")}
	case r.err != nil:
		return message{title: theme.Bad.Render("✗ The query did not run"), body: cells.Wrap(r.err.Error(), width)}
	case r.table.Summary != "":
		return changedRows(theme, "On the sample data", r.table, width)
	}
	return message{
		title:  theme.Bold.Render("Result on the sample data") + " · " + countRows(r.table),
		body:   components.Table(theme, "", r.table, ""),
		tables: true,
	}
}
