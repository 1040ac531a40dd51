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
	Wider   bool // scrolling on shows other columns
}

// Step draws a step's rows with one of them chosen, and what became of each. Where not all columns fit, it has
// those that matter most or, once scrolled, all from that one on, counted from 1.
func Step(theme *styles.Theme, step trace.Step, chosen, scrolled, width int) StepTable {
	digits, remarks := len(strconv.Itoa(len(step.Rows))), 0
	for _, row := range step.Rows {
		remarks = max(remarks, cells.Width(row.Remark()))
	}
	margin := digits + len("> | ")
	columns, widths := fitColumns(step, scrolled, width-margin-min(remarks, 1)*(remarks+2))
	table := StepTable{Wider: max(scrolled-1, 0)+len(columns) < len(step.Columns)}
	if len(step.Rows) > 0 {
		table.Heading = styles.Each(theme.Dim, heading(step, columns, widths, margin))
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
			texts[n] = stepCell(theme, row, row.Cells[columns[n]], step.Columns[columns[n]], room)
		}
		line := pointer + " " + number + frame + " " + strings.Join(texts, theme.Dim.Render(" │ "))
		if row.Remark() != "" {
			line += "  " + remarkStyle(theme, row).Render(row.Remark())
		}
		table.Lines = append(table.Lines, line)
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

// fitColumns chooses the columns that fit, and their widths. Headings fold onto a second line before any column
// is left out.
func fitColumns(step trace.Step, scrolled, room int) (columns, widths []int) {
	const longValue, longHeading = 19, 14
	var least []int
	for i := max(scrolled-1, 0); i < len(step.Columns); i++ {
		name, values := cells.Width(cells.Clean(step.Columns[i].Name)), 1
		for _, row := range step.Rows {
			values = max(values, cells.Width(cells.Clean(row.Cells[i].String())))
		}
		full := min(max(name, values), widestCell, max(room, narrowestColumn))
		columns, widths = append(columns, i), append(widths, full)
		least = append(least, min(full, max(min(values, longValue), min((name+5)/2, longHeading), narrowestColumn)))
	}
	for len(least) > 1 && tableWidth(least) > room {
		out := len(columns) - 1
		for i, column := range slices.Backward(columns) {
			if scrolled == 0 && step.Columns[column].Weight < step.Columns[columns[out]].Weight {
				out = i
			}
		}
		columns, widths, least = slices.Delete(columns, out, out+1), slices.Delete(widths, out, out+1), slices.Delete(least, out, out+1)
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
	return columns, widths
}

func heading(step trace.Step, columns, widths []int, margin int) []string {
	var upper, lower []string
	folded := false
	for i, width := range widths {
		top, name := "", cells.Clean(step.Columns[columns[i]].Name)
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
