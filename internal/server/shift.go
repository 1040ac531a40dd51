package server

import (
	"time"

	tea "charm.land/bubbletea/v2"
)

// shifts gives a screen another model when its own no longer holds.
type shifts interface {
	over() bool // may be asked from any goroutine
	next() (tea.Model, error)
}

// addressed is the result of a command, for the model of one shift.
type addressed struct {
	shift   int
	message tea.Msg
}

// deliver drops what was meant for an earlier model, such as a verdict that comes after an exam has begun.
func (g *guard) deliver(_ tea.Model, message tea.Msg) tea.Msg {
	a, ok := message.(addressed)
	switch {
	case !ok:
		return message
	case a.shift != g.shift:
		return nil
	}
	return a.message
}

// changeShift replaces the model, and tells the new one what the old one knew of the terminal.
func (g *guard) changeShift() (cmd tea.Cmd) {
	model, err := g.shifts.next()
	if err != nil {
		g.session.end(err)
		return nil
	}
	g.shift++
	cmd = model.Init()
	model, _ = model.Update(g.profile)
	if g.window != nil {
		model, _ = model.Update(*g.window)
	}
	g.model = model
	return cmd
}

// watchShifts wakes a screen at which nobody types.
func (s *session) watchShifts(shifts shifts, program *tea.Program) {
	const every = 500 * time.Millisecond
	type wake struct{}
	for {
		select {
		case <-s.ctx.Done():
			return
		case <-time.After(every):
		}
		if shifts.over() {
			program.Send(wake{})
		}
	}
}
