package editor

import (
	"fmt"
	"slices"
	"sort"
	"strings"

	"qrhint/tui/internal/cells"
	"qrhint/tui/internal/styles"
)

// Role is what a piece of text is, which decides its colour.
type Role uint8

// The roles that a Language gives; the editor adds its own after them.
const (
	Plain Role = iota
	Keyword
	String
	Number
	Comment
	selected
	marked // marked+Tone is the role of a mark in that tone
)

// Run is a span with one role.
type Run struct {
	Span
	Role Role
}

func (r Role) style(theme *styles.Theme) *styles.Style {
	return [...]*styles.Style{
		&theme.Plain, &theme.Keyword, &theme.String, &theme.Number, &theme.Comment, &theme.Selected,
		&theme.Bad, &theme.Warning, &theme.Dim,
	}[r]
}

// View is the editor, drawn.
type View struct {
	Lines        []string
	X, Y         int // of the cursor, which only Reveal can leave out of view
	Above, Below Hidden
}

// Hidden is what lies out of view on one side.
type Hidden struct{ Text, Mark bool }

// View draws so many rows around the cursor.
func (e *Editor) View(theme *styles.Theme, height int) View {
	e.height = max(height, 1)
	e.scroll()
	end, gutter := min(e.top+e.height, len(e.rows)), e.gutter()
	index, column := e.locate(e.cursor)
	hidden := func(rows []row) Hidden {
		return Hidden{len(rows) > 0, slices.ContainsFunc(rows, func(r row) bool { return r.rule })}
	}
	return View{
		Lines: cells.Fill(e.draw(theme, e.rows[e.top:end]), e.height),
		X:     gutter + column, Y: index - e.top,
		Above: hidden(e.rows[:e.top]), Below: hidden(e.rows[end:]),
	}
}

// Listing draws the whole of a text as an editor of that width would.
func Listing(theme *styles.Theme, language Language, text string, width int) []string {
	e := New(text, language)
	e.SetWidth(width)
	return e.draw(theme, e.layout())
}

// Colour draws a text with no line numbers.
func Colour(theme *styles.Theme, language Language, text string, width int) []string {
	e := New(text, language)
	e.SetWidth(width + e.gutter() + 1)
	var lines []string
	for _, r := range e.layout() {
		lines = append(lines, e.drawText(theme, r))
	}
	return lines
}

func (e *Editor) draw(theme *styles.Theme, rows []row) []string {
	lines, gutter := make([]string, len(rows)), e.gutter()
	for i, r := range rows {
		if r.rule {
			lines[i] = cells.Spaces(gutter) + e.drawRule(theme, r)
			continue
		}
		number, bar := cells.Spaces(gutter-2), " "
		if r.first {
			number = theme.Dim.Render(fmt.Sprintf("%*d", gutter-2, r.line))
		}
		if at := slices.IndexFunc(e.marks, r.touches); at >= 0 {
			bar = (marked + Role(e.marks[at].Tone)).style(theme).Render("▌")
		}
		lines[i] = number + bar + " " + e.drawText(theme, r)
	}
	return lines
}

// brush writes text in roles, styling each stretch of one role once.
type brush struct {
	theme         *styles.Theme
	line, stretch strings.Builder
	role          Role
}

func (b *brush) write(role Role, text string) {
	if role != b.role {
		b.flush()
		b.role = role
	}
	b.stretch.WriteString(text)
}

func (b *brush) flush() string {
	b.line.WriteString(b.role.style(b.theme).Render(b.stretch.String()))
	b.stretch.Reset()
	return b.line.String()
}

func (s Span) contains(offset int) bool { return s.Start <= offset && offset < s.End }

func (e *Editor) drawText(theme *styles.Theme, r row) string {
	b, selection := brush{theme: theme}, e.selection()
	runs := e.runs[sort.Search(len(e.runs), func(i int) bool { return e.runs[i].End > r.Start }):]
	for at, column := r.Start, 0; at < r.End; {
		for len(runs) > 0 && runs[0].End <= at {
			runs = runs[1:]
		}
		role := Plain
		if len(runs) > 0 && runs[0].contains(at) {
			role = runs[0].Role
		}
		for _, m := range e.marks {
			if m.Tone == Mistake && m.contains(at) {
				role = marked
			}
		}
		if selection.contains(at) {
			role = selected
		}
		glyph := cells.Next(e.text[at:r.End], column)
		b.write(role, glyph.Shown)
		at, column = at+glyph.Size, column+glyph.Width
	}
	if r.last && selection.contains(r.End) {
		b.write(selected, " ")
	}
	return b.flush()
}

// cell is one column of a rule.
type cell struct {
	sign string
	role Role
}

// rule lays ~ under marked text and ^ where something is missing, each with its label after it.
func (e *Editor) rule(r row) []cell {
	rule := make([]cell, max(e.width-e.gutter(), 0))
	text := len(e.text) - len(strings.TrimLeft(e.text[r.Start:], " \t"))
	marks := slices.DeleteFunc(slices.Clone(e.marks), func(m Mark) bool { return !r.touches(m) })
	ends := make([]int, len(marks))
	for i, m := range marks {
		sign, start := "~", m.Start
		if start < r.Start {
			start = min(text, m.End, r.End)
		}
		if m.Start == m.End {
			sign = "^"
		}
		from := e.column(r, start)
		ends[i] = min(max(e.column(r, m.End), from+1), len(rule))
		for column := from; column < ends[i]; column++ {
			rule[column] = cell{sign, marked + Role(m.Tone)}
		}
	}
	// Marks that meet have their labels together, after the last of them.
	for i, m := range marks {
		at, label := ends[i], m.Label
		for ; at < len(rule) && rule[at].sign != ""; at++ {
			if i > 0 && rule[at].sign == marks[i-1].Label {
				label = "," + m.Label
			}
		}
		for j := 0; j < len(label) && at+len(label) <= len(rule); j++ {
			rule[at+j] = cell{label[j : j+1], marked + Role(m.Tone)}
		}
	}
	return rule
}

func (e *Editor) drawRule(theme *styles.Theme, r row) string {
	b, skipped := brush{theme: theme}, 0
	for _, c := range e.rule(r) {
		if c.sign == "" {
			skipped++
			continue
		}
		if skipped > 0 {
			b.write(Plain, cells.Spaces(skipped))
		}
		b.write(c.role, c.sign)
		skipped = 0
	}
	return b.flush()
}
