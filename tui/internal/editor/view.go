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
	marked                        // marked+Tone is the role of marked text
	signed = marked + Role(tones) // signed+Tone is that of a mark's signs
	wedged = signed + Role(tones) // the character before which something is missing, where no blank can say so
)

// Run is a span with one role.
type Run struct {
	Span
	Role Role
}

func (r Role) style(theme *styles.Theme) *styles.Style {
	return [...]*styles.Style{
		&theme.Plain, &theme.Keyword, &theme.String, &theme.Number, &theme.Comment, &theme.Selected,
		&theme.BadMark, &theme.WarningMark, &theme.DimMark, &theme.Selected, &theme.Bad, &theme.Warning, &theme.Dim, &theme.Accent, &theme.Wedge,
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
		return Hidden{len(rows) > 0, slices.ContainsFunc(rows, func(r row) bool { return slices.ContainsFunc(e.marks, r.touches) })}
	}
	return View{
		Lines: cells.Fill(e.draw(theme, e.rows[e.top:end]), e.height),
		X:     gutter + column, Y: index - e.top,
		Above: hidden(e.rows[:e.top]), Below: hidden(e.rows[end:]),
	}
}

// Excerpt is View for a text that is only read: it starts at the first mark, unless that would leave rows blank.
func (e *Editor) Excerpt(theme *styles.Theme, height int) View {
	e.top, e.revealing = len(e.layout()), true
	return e.View(theme, height)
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
		number, bar := cells.Spaces(gutter-2), " "
		if r.first {
			number = theme.Dim.Render(fmt.Sprintf("%*d", gutter-2, r.line))
		}
		if at := slices.IndexFunc(e.marks, r.touches); at >= 0 {
			bar = (signed + Role(e.marks[at].Tone)).style(theme).Render("▌")
		}
		lines[i] = number + bar + " " + e.drawText(theme, r)
		if bar != " " {
			lines[i] += e.margin(theme, r, e.width-cells.Width(lines[i]))
		}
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
		glyph := cells.Next(e.text[at:r.End], column)
		role, shown := e.mark(r, Span{at, at + glyph.Size}, role, glyph.Shown)
		if selection.contains(at) {
			role = selected
		}
		b.write(role, shown)
		at, column = at+glyph.Size, column+glyph.Width
	}
	if r.last {
		role, shown := e.mark(r, Span{r.End, r.End + 1}, Plain, " ")
		if selection.contains(r.End) {
			b.write(selected, shown)
		} else if shown != " " {
			b.write(role, shown)
		}
	}
	return b.flush()
}
