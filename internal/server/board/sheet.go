package board

import (
	"context"

	tea "charm.land/bubbletea/v2"
)

// sheet is a page over a tab. It is read once, so that it holds still while it is looked through.
type sheet interface {
	press(m *model, key string) tea.Cmd
	draw(m *model, height int) (lines []string, keys string)
}

// opened is a sheet that has been read, or why there is none.
type opened struct {
	number int
	sheet  sheet
	notice string
}

// open reads a sheet off the screen's goroutine. With no sheet, the instructor is told ifNone.
func (m *model) open(read func(context.Context) (sheet, error), ifNone string) tea.Cmd {
	m.opening++
	number := m.opening
	return func() tea.Msg {
		ctx, cancel := context.WithTimeout(m.ctx, storeTimeout)
		defer cancel()
		switch sheet, err := read(ctx); {
		case err != nil:
			return opened{number: number, notice: "That cannot be read just now: " + err.Error()}
		case sheet == nil:
			return opened{number: number, notice: ifNone}
		default:
			return opened{number: number, sheet: sheet}
		}
	}
}
