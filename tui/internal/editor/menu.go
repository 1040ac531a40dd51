package editor

import (
	"qrhint/tui/internal/cells"
	"qrhint/tui/internal/keymap"
	"qrhint/tui/internal/styles"
)

const (
	menuHeight = 5
	menuWidth  = 64
)

// Candidate is a completion.
type Candidate struct {
	Text   string
	Detail string // what it is, in a word or two
}

// menu is the completions on offer for the text from start to the cursor.
type menu struct {
	start      int
	candidates []Candidate
	chosen     int
}

func (m *menu) open() bool { return len(m.candidates) > 0 }

// choose moves the choice, and reports whether the motion was the menu's.
func (m *menu) choose(motion keymap.Action) bool {
	n := len(m.candidates)
	switch {
	case n < 2:
		return false
	case motion == keymap.Down:
		m.chosen = (m.chosen + 1) % n
	case motion == keymap.Up:
		m.chosen = (m.chosen + n - 1) % n
	default:
		return false
	}
	return true
}

func (e *Editor) offer(asked bool) {
	e.menu = menu{}
	if e.cursor == e.anchor {
		e.menu.start, e.menu.candidates = e.language.Complete(e.text, e.cursor, asked)
	}
}

// Completions is the number of completions on offer.
func (e *Editor) Completions() int { return len(e.menu.candidates) }

// Menu draws the completions, if any. They belong under the cursor, starting back cells to its left.
func (e *Editor) Menu(theme *styles.Theme) (lines []string, back int) {
	m := e.menu
	if !m.open() {
		return nil, 0
	}
	first := max(0, m.chosen-menuHeight+1)
	shown := m.candidates[first:min(first+menuHeight, len(m.candidates))]
	width := 0
	for _, c := range shown {
		width = max(width, cells.Width(cells.Clean(c.Text+"  "+c.Detail)))
	}
	width = min(width, menuWidth)
	edge := theme.Dim.Render("│")
	for i, c := range shown {
		text, detail := cells.Clean(c.Text), cells.Truncate(cells.Clean(c.Detail), menuWidth/2)
		line := " " + cells.Spread(text, theme.Dim.Render(detail), width) + " "
		if first+i == m.chosen {
			line = theme.Selected.Render("›" + cells.Spread(text, detail, width) + " ")
		}
		lines = append(lines, edge+line+edge)
	}
	return lines, cells.Width(cells.Clean(e.text[m.start:e.cursor])) + len("| ")
}
