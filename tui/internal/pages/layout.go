package pages

import (
	"fmt"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"qrhint/tui/internal/cells"
	"qrhint/tui/internal/components"
	"qrhint/tui/internal/editor"
	"qrhint/tui/internal/keymap"
	"qrhint/tui/internal/styles"
)

const (
	twoColumnsFrom = 128 // the width from which the question stands beside the editor
	workFrame      = 4   // the stage bar, the editor's two edges and the message's title
	leastWork      = workFrame + 8
	roomyEditor    = 8
	leastEditor    = 3
	leastMessage   = 3
)

// brief is the question with the schema, laid out.
type brief struct {
	lines  []string
	drawn  look
	height int
}

func (p *practice) draw(width, height int) screen {
	theme := p.app.theme
	s := screen{title: p.title()}
	var work []string
	var cursor *tea.Cursor
	var origin tea.Position // of the work
	if width >= twoColumnsFrom {
		side, gap := min(width*2/5, 64), theme.Dim.Render(" │ ")
		work, cursor = p.drawWork(width-side-cells.Width(gap), height-1)
		s.body = append([]string{""}, cells.Beside(p.sideBrief(side, height-1), side, gap, work)...)
		origin = tea.Position{X: side + cells.Width(gap), Y: 1}
	} else {
		p.word(width)
		brief := p.topBrief(width, height-leastWork, false)
		// Tables that do not fit take the schema's room. The learner asked for them, so the editor moves only then.
		if need := workFrame + min(max(p.editor.Height(), leastEditor), roomyEditor) + len(p.panel.body); p.panel.tables && len(brief)+need > height {
			brief = p.topBrief(width, height-leastWork, true)
		} else if len(brief) < height-leastWork && (!p.panel.tables || len(brief)+need < height) {
			brief = append(slices.Clip(brief), "")
		}
		work, cursor = p.drawWork(width, height-len(brief))
		s.body, origin.Y = slices.Concat(brief, work), len(brief)
	}
	if cursor != nil {
		s.cursor = tea.NewCursor(origin.X+cursor.X, origin.Y+cursor.Y)
		overlayMenu(theme, p.editor, s.body, s.cursor.Position, width)
	}
	s.offers = p.offers()
	return s
}

func (p *practice) title() string {
	theme, title := p.app.theme, ""
	if open := p.app.opened; len(open) > 1 {
		title = theme.Accent.Render(fmt.Sprintf("%s %d/%d", cells.Clean(p.problem.Topic), slices.Index(open, p.problem)+1, len(open))) + "  "
	}
	title += theme.Bold.Render(cells.Clean(p.problem.Title))
	if record := p.app.Progress.Record(p.problem.ID); record.Round().IsOpenReview() {
		title += theme.Warning.Render("  ! review")
	} else if record.Solved() {
		title += theme.Good.Render("  ✓ solved")
	}
	return title
}

// word brings the editor's width and the message up to date.
func (p *practice) word(width int) {
	p.editor.SetWidth(width - 2)
	if now := (look{p.app.theme, width}); p.panel.drawn != now {
		p.panel.drawn, p.panel.message = now, p.message(width, false)
		p.panel.scroller.SetLines(p.panel.body)
	}
}

// drawWork draws the stage bar, the editor and the message. The cursor is nil while it is out of view.
func (p *practice) drawWork(width, height int) (lines []string, cursor *tea.Cursor) {
	theme := p.app.theme
	p.word(width)
	room, text := height-workFrame, p.editor.Height()
	share := room / 2
	if p.panel.tables {
		share = room / 4
	}
	editorHeight := max(min(max(text, roomyEditor), room-max(len(p.panel.body), leastMessage)), min(text, share), leastEditor)
	view := p.editor.View(theme, editorHeight)
	hidden := func(h editor.Hidden, arrow string) string {
		switch {
		case h.Mark:
			return theme.Bad.Render(arrow + " marked")
		case h.Text:
			return theme.Dim.Render(arrow + " more")
		}
		return ""
	}
	body := p.withPreview(cells.Fill(p.panel.scroller.View(width, room-editorHeight), room-editorHeight), len(p.panel.body), width)
	position := p.panel.scroller.Position("too wide: " + keymap.Expand.Short()) // the arrows belong to the editor
	aside := strings.TrimSpace(theme.Dim.Render(position) + "  " + p.panel.aside)
	if 0 <= view.Y && view.Y < editorHeight {
		cursor = tea.NewCursor(view.X+1, view.Y+2)
	}
	return slices.Concat(
		[]string{p.statusBar(width)},
		components.Box(theme, view.Lines, width, hidden(view.Above, "↑"), hidden(view.Below, "↓")),
		[]string{cells.Spread(p.panel.title, aside, width)},
		body,
	), cursor
}

func overlayMenu(theme *styles.Theme, e *editor.Editor, body []string, cursor tea.Position, width int) {
	menu, back := e.Menu(theme)
	top, left := cursor.Y+1, max(min(cursor.X-back, width-cells.Widest(menu)), 0)
	if top+len(menu) > len(body) {
		top = cursor.Y - len(menu)
	}
	for i, line := range menu {
		body[top+i] = cells.Overlay(body[top+i], left, line)
	}
}

func (b *brief) cached(now look, height int, draw func() []string) []string {
	if b.drawn != now || b.height != height {
		*b = brief{draw(), now, height}
	}
	return b.lines
}

func (p *practice) question(width int) []string {
	return prose(p.app.theme, p.problem.Pack, p.problem.Question, width)
}

// sideBrief fills a column of the given size.
func (p *practice) sideBrief(width, height int) []string {
	return p.brief.cached(look{p.app.theme, width}, height, func() []string {
		return cells.Fill(p.stack(append(p.question(width), ""), width, height), height)
	})
}

// topBrief takes as few lines as it can, and at most height. A compact one is the question alone.
func (p *practice) topBrief(width, height int, compact bool) []string {
	brief := &p.brief
	if compact {
		brief = &p.compactBrief
	}
	return brief.cached(look{p.app.theme, width}, height, func() []string {
		question := p.question(width)
		if compact {
			return p.cut(question, height)
		}
		best, gap := slices.Concat(question, []string{""}, slices.Concat(p.outline(width)...)), p.app.theme.Dim.Render(" │ ")
		for left := width * 2 / 3; left >= width*2/5; left-- {
			if beside := cells.Beside(p.question(left), left, gap, slices.Concat(p.outline(width-left-3)...)); len(beside) < len(best) {
				best = beside
			}
		}
		if len(best) > height {
			return p.stack(question, width, height)
		}
		return best
	})
}

// stack puts under the question as many tables as fit the height, and names the others.
func (p *practice) stack(question []string, width, height int) []string {
	lines, tables := question, p.outline(width)
	for i, table := range tables {
		if len(lines)+len(table)+min(len(tables)-1-i, 1) > height {
			var names []string
			for _, t := range p.sql.Schema.Tables[i:] {
				names = append(names, cells.Clean(t.Name))
			}
			lines = append(lines, p.app.theme.Dim.Render(cells.Truncate(keymap.Schema.Name()+" shows "+strings.Join(names, ", "), width)))
			break
		}
		lines = append(lines, table...)
	}
	return p.cut(lines, height)
}

func (p *practice) cut(lines []string, height int) []string {
	if len(lines) <= height {
		return lines
	}
	return append(lines[:height-1], p.app.theme.Dim.Render("… "+keymap.Schema.Name()+" shows the rest, and the tables"))
}
