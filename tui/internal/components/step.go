package components

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"qrhint/internal/trace"
	"qrhint/tui/internal/cells"
	"qrhint/tui/internal/styles"
)

const narrowestColumn = 7

// StepBar names the steps of a trace, as many as fit around the current one.
func StepBar(theme *styles.Theme, steps []trace.Step, current, width int) string {
	names := make([]string, len(steps))
	for i, step := range steps {
		if names[i] = cells.Clean(step.Name); i == current {
			names[i] = theme.Accent.Render("[" + names[i] + "]")
		}
	}
	link, more := theme.Dim.Render(" ─ "), theme.Dim.Render("…")
	for from, to := 0, len(names); ; {
		shown := slices.Clone(names[from:to])
		if from > 0 {
			shown = slices.Insert(shown, 0, more)
		}
		if to < len(names) {
			shown = append(shown, more)
		}
		switch bar := strings.Join(shown, link); {
		case cells.Width(bar) <= width || to-from == 1:
			return cells.Truncate(bar, width)
		case current-from > to-1-current:
			from++
		default:
			to--
		}
	}
}

// StepTable is the rows of a step, drawn.
type StepTable struct {
	Heading []string
	Lines   []string
	Chosen  int  // the line of the chosen row
	Wider   bool // there are columns further right
}

// Step draws a step's rows with one of them chosen, from some column on. What became of each row always shows.
func Step(theme *styles.Theme, step trace.Step, chosen, firstColumn, width int) StepTable {
	digits, remarks := len(strconv.Itoa(len(step.Rows))), 0
	for _, row := range step.Rows {
		remarks = max(remarks, cells.Width(row.Remark()))
	}
	margin := digits + len("> | ")
	widths := columnWidths(step, firstColumn, width-margin-min(remarks, 1)*(remarks+2))
	table := StepTable{Wider: firstColumn+len(widths) < len(step.Columns)}
	if len(step.Rows) > 0 {
		table.Heading = styles.Each(theme.Dim, heading(step.Columns[firstColumn:], widths, margin))
	}
	for i, row := range step.Rows {
		if step.StartsGroup(i) {
			table.Lines = append(table.Lines, cells.Spaces(margin)+theme.Dim.Render(strings.Repeat("┄", tableWidth(widths))))
		}
		pointer, frame := " ", " "
		if f := step.Rows[chosen].Frame; f.From <= i && i < f.To {
			frame = theme.Accent.Render("┃")
		}
		number := theme.Dim.Render(fmt.Sprintf("%*d", digits, i+1))
		if i == chosen {
			table.Chosen, pointer, number = len(table.Lines), theme.Accent.Render("›"), theme.Selected.Render(fmt.Sprintf("%*d", digits, i+1))
		}
		texts := make([]string, len(widths))
		for n, room := range widths {
			texts[n] = stepCell(theme, row, row.Cells[firstColumn+n], step.Columns[firstColumn+n], room)
		}
		table.Lines = append(table.Lines, pointer+" "+number+frame+" "+strings.Join(texts, theme.Dim.Render(" │ "))+"  "+remarkStyle(theme, row).Render(row.Remark()))
	}
	if footnote := step.Footnote(); footnote != "" {
		table.Lines = append(table.Lines, cells.Spaces(margin)+theme.Dim.Render(footnote))
	}
	return table
}

func tableWidth(widths []int) int {
	total := -3
	for _, width := range widths {
		total += width + 3
	}
	return max(total, 0)
}

// columnWidths fits as many columns as it can. Headings fold onto a second line before any value is cut.
func columnWidths(step trace.Step, first, room int) []int {
	var widths, least []int
	for i := first; i < len(step.Columns); i++ {
		name, values := cells.Clean(step.Columns[i].Name), 1
		for _, row := range step.Rows {
			values = max(values, cells.Width(cells.Clean(row.Cells[i].String())))
		}
		full := min(max(cells.Width(name), values), widestCell, max(room, narrowestColumn))
		widths, least = append(widths, full), append(least, min(full, max(min(values, 2*narrowestColumn+5), narrowestColumn, min((cells.Width(name)+3)/2, 2*narrowestColumn))))
	}
	for len(least) > 1 && tableWidth(least) > room {
		widths, least = widths[:len(widths)-1], least[:len(least)-1]
	}
	for tableWidth(widths) > room {
		slackest := 0
		for i := range widths {
			if widths[i]-least[i] > widths[slackest]-least[slackest] {
				slackest = i
			}
		}
		if widths[slackest] == least[slackest] {
			break
		}
		widths[slackest]--
	}
	return widths
}

func heading(columns []trace.Column, widths []int, margin int) []string {
	var upper, lower []string
	folded := false
	for i, width := range widths {
		top, name := "", cells.Clean(columns[i].Name)
		if cells.Width(name) > width {
			at := cells.Break(name, width)
			if dot := strings.IndexByte(name[:at], '.'); dot > 0 && !strings.Contains(name, " ") {
				at = dot + 1
			}
			top, name, folded = name[:at], strings.TrimSpace(name[at:]), true
		}
		upper, lower = append(upper, cells.Fit(top, width)), append(lower, cells.Fit(name, width))
	}
	lines := []string{cells.Spaces(margin) + strings.Join(lower, " │ ")}
	if folded {
		return slices.Insert(lines, 0, cells.Spaces(margin)+strings.Join(upper, " │ "))
	}
	return lines
}

func stepCell(theme *styles.Theme, row trace.Row, cell trace.Cell, column trace.Column, width int) string {
	text, style := cells.Truncate(cells.Clean(cell.String()), width), theme.Plain
	switch {
	case column.Condition && cell.Null:
		style = theme.Warning
	case column.Condition && cell.Text == "true":
		style = theme.Good
	case column.Condition, row.Wrong:
		style = theme.Bad
	case cell.Null:
		style = theme.Comment
	case row.Fate == trace.Dropped:
		style = theme.Dim
	}
	padding := cells.Spaces(width - cells.Width(text))
	if cell.Number {
		return padding + style.Render(text)
	}
	return style.Render(text) + padding
}

func remarkStyle(theme *styles.Theme, row trace.Row) styles.Style {
	switch {
	case row.Wrong:
		return theme.Bad
	case row.Fate == trace.Kept:
		return theme.Good
	case row.Fate == trace.Padded:
		return theme.Warning
	}
	return theme.Dim
}
