// Package components draws the parts that pages are made of. A component returns lines that are clean,
// styled one by one, and no wider than asked.
package components

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"qrhint/tui/internal/cells"
	"qrhint/tui/internal/styles"
	"qrhint/tutor"
)

const widestCell = 60

// Table draws rows under a title and their column names, as wide as they are. A row that differs gets the
// sign in its margin.
func Table(theme *styles.Theme, title string, table tutor.Table, sign string) []string {
	count := len(table.Columns)
	for _, row := range table.Rows {
		count = max(count, len(row.Cells))
	}
	names, widths := make([]string, count), make([]int, count)
	for i, name := range table.Columns {
		names[i] = cells.Truncate(cells.Clean(name), widestCell)
	}
	for i := range names {
		names[i] = cmp.Or(names[i], fmt.Sprintf("#%d", i+1)) // the right rows have no names, which could give the answer away
		widths[i] = cells.Width(names[i])
	}
	for _, row := range table.Rows {
		for i, cell := range row.Cells {
			widths[i] = max(widths[i], cells.Width(spell(cell)))
		}
	}
	var lines []string
	if title != "" {
		lines = append(lines, theme.Bold.Render(cells.Clean(title)))
	}
	margin, bar := "", theme.Dim.Render(" │ ")
	if slices.ContainsFunc(table.Rows, func(row tutor.Row) bool { return row.Differs }) {
		margin = cells.Spaces(cells.Width(sign) + 1)
	}
	if count > 0 {
		for i := range names {
			names[i] = cells.Fit(names[i], widths[i])
		}
		lines = append(lines, margin+theme.Dim.Render(strings.Join(names, " │ ")))
	}
	for _, row := range table.Rows {
		texts := make([]string, len(row.Cells))
		for i, cell := range row.Cells {
			text := spell(cell)
			padding := cells.Spaces(widths[i] - cells.Width(text))
			if cell.Null && !row.Differs {
				text = theme.Comment.Render(text)
			}
			if texts[i] = text + padding; cell.Number {
				texts[i] = padding + text
			}
		}
		if row.Differs {
			lines = append(lines, theme.Bad.Render(sign+" "+strings.Join(texts, " │ ")))
		} else {
			lines = append(lines, margin+strings.Join(texts, bar))
		}
	}
	switch {
	case table.More:
		lines = append(lines, margin+theme.Dim.Render("… and more rows"))
	case len(table.Rows) == 0:
		lines = append(lines, theme.Dim.Render("(no rows)"))
	}
	return lines
}

// spell quotes text that would otherwise look like NULL, like nothing, or like the same text unpadded.
func spell(cell tutor.Cell) string {
	if cell.Null {
		return "NULL"
	}
	text := cells.Truncate(cells.Clean(cell.Text), widestCell)
	if text == "" || text == "NULL" || strings.TrimSpace(text) != text {
		return "'" + text + "'"
	}
	return text
}

// Count spells a number of things: "1 row", "2 rows".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
