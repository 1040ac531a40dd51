package pages

import (
	"cmp"
	"fmt"
	"slices"

	"qrhint/internal/query"
	"qrhint/tui/internal/cells"
	"qrhint/tui/internal/components"
	"qrhint/tui/internal/editor"
	"qrhint/tui/internal/keymap"
	"qrhint/tui/internal/styles"
)

func (s *stepper) draw(width, height int) screen {
	theme := s.app.theme
	page := screen{title: theme.Accent.Render("Step by step") + "  on the sample data", offers: []components.Offer{components.Offers(keymap.Back, "back")}}
	if s.onExample {
		page.title = theme.Accent.Render("Step by step") + "  on the example"
	}
	if len(s.levels) == 0 {
		page.body = slices.Concat([]string{""}, s.drawQuery(width, height), []string{theme.Dim.Render("Running…")})
		if s.failure != "" {
			page.body = slices.Concat(page.body[:len(page.body)-1], []string{theme.Bad.Render("✗ The query did not run")}, cells.Wrap(s.failure, width))
		}
		return page
	}
	l := s.level()
	step := l.step()
	if l.Title != "" {
		page.body = []string{cells.Truncate(theme.Bold.Render("In "+cells.Clean(l.Title)), width)}
	}
	summary := cells.Wrap(step.Summary, width)
	if step.Failure != "" {
		summary = styles.Each(theme.Bad, cells.Wrap(step.Failure, width))
	}
	page.body = slices.Concat(page.body, []string{components.StepBar(theme, l.Steps, l.at.Step, width)}, s.drawQuery(width, height), summary)

	table := components.Step(theme, step, l.at.Row, l.column, width)
	if l.wider = table.Wider; len(page.body)+len(table.Heading)+len(table.Lines) < height {
		page.body = append(page.body, "")
	}
	page.body = append(page.body, table.Heading...)
	room := height - len(page.body)
	cut := len(table.Lines) > room || table.Wider || l.column > 0
	if cut {
		room = max(room-1, 1)
	}
	last := table.Chosen
	if l.at.Row == len(step.Rows)-1 {
		last = min(len(table.Lines)-1, table.Chosen+room-1) // the count of the rows left out
	}
	l.top = max(min(l.top, table.Chosen, len(table.Lines)-room), last-room+1, 0)
	for _, line := range cells.Fill(table.Lines[l.top:], room) {
		page.body = append(page.body, cells.Truncate(line, width))
	}
	if cut {
		page.body = append(page.body, cells.Spread("", theme.Dim.Render(l.position()), width))
	}
	page.offers = s.offers()
	return page
}

func (l *level) position() string {
	position := fmt.Sprintf("row %d of %d", l.at.Row+1, len(l.step().Rows)+l.step().Omitted)
	if l.step().Uncounted {
		position += " or more"
	}
	if l.column > 0 {
		position += "   " + keymap.ColumnsLeft.Name() + " more columns"
	}
	if l.wider {
		position += "   " + keymap.ColumnsRight.Name() + " more columns"
	}
	return position
}

// drawQuery lights the step's text, or where the step has a choice of subqueries, underlines the chosen one too.
func (s *stepper) drawQuery(width, height int) []string {
	var marks []editor.Mark
	mark := func(span query.Span, tone editor.Tone) {
		if !span.Empty() {
			marks = append(marks, editor.Mark{Span: editor.Span(span), Tone: tone})
		}
	}
	if len(s.levels) > 0 {
		step := s.level().step()
		if mark(step.Span, editor.Lit); len(step.Subqueries) > 1 {
			mark(step.Subqueries[s.level().at.Subquery].Span, editor.Remark)
		}
	}
	theme := s.app.theme
	s.text.SetWidth(width - 2)
	s.text.SetMarks(marks)
	view := s.text.Excerpt(theme, min(s.text.Height(), height/4))
	return components.Box(theme, view.Lines, width, moreText(theme, view.Above, "↑"), moreText(theme, view.Below, "↓"))
}

func (s *stepper) offers() []components.Offer {
	l := s.level()
	offers := []components.Offer{{Key: "←→", Label: "step"}, {Key: "↑↓", Label: "row"}}
	if subqueries := l.step().Subqueries; len(subqueries) > 0 {
		label := "into " + cells.Truncate(cells.Clean(subqueries[l.at.Subquery].Name), 20)
		if subqueries[l.at.Subquery].Correlated {
			label += " for this row"
		}
		if offers = append(offers, components.Offers(keymap.Open, label)); len(subqueries) > 1 {
			offers = append(offers, components.Offers(keymap.Tab, "other subquery"))
		}
	}
	switch {
	case s.onExample:
		offers = append(offers, components.Offers(keymap.Run, "sample data"))
	case s.example != nil:
		offers = append(offers, components.Offers(keymap.Run, "example"))
	}
	back := ""
	if len(s.levels) > 1 {
		back = "out"
	}
	return append(offers, components.Offers(keymap.Back, cmp.Or(back, "back")))
}

// moreText says in a box's edge that text lies out of view.
func moreText(theme *styles.Theme, h editor.Hidden, arrow string) string {
	if h.Text {
		return theme.Dim.Render(arrow + " more")
	}
	return ""
}
