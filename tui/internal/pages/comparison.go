package pages

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"qrhint/tui/internal/cells"
	"qrhint/tui/internal/components"
	"qrhint/tui/internal/styles"
	"qrhint/tutor"
)

// comparison puts the learner's rows on the sample data beside the right ones, under a line on how they differ.
func comparison(theme *styles.Theme, yours, right tutor.Table, ordered bool, width int) []string {
	var extra, missing int
	finding := "The same rows here. To be right, they must agree on any data."
	if len(yours.Columns) == len(right.Columns) {
		yours, extra = markUnmatched(yours, right)
		right, missing = markUnmatched(right, yours)
	}
	switch {
	case len(yours.Columns) != len(right.Columns):
		finding = fmt.Sprintf("Your rows have %s, and the right rows have %d.", components.Count(len(yours.Columns), "column"), len(right.Columns))
	case extra > 0 && missing > 0:
		finding = fmt.Sprintf("Your query gives %s too many (✗), and misses %d (+).", components.Count(extra, "row"), missing)
	case extra > 0:
		finding = fmt.Sprintf("Your query gives %s too many (✗).", components.Count(extra, "row"))
	case missing > 0:
		finding = fmt.Sprintf("Your query misses %s (+).", components.Count(missing, "row"))
	case yours.More || right.More:
		finding = "There are too many rows to compare them all."
	case ordered && !slices.EqualFunc(yours.Rows, right.Rows, func(a, b tutor.Row) bool { return rowKey(a) == rowKey(b) }):
		finding = "The same rows in another order. The order counts here, except among ties."
	}
	tables := [][]string{components.Table(theme, "Your rows", yours, "✗"), components.Table(theme, "Right rows", right, "+")}
	return append(styles.Each(theme.Accent, cells.Wrap(finding, width)), cells.Flow(tables, width)...)
}

// markUnmatched marks and counts the rows that the other table lacks, repeats included. If the other was cut
// off, any row may be in its rest.
func markUnmatched(table, other tutor.Table) (_ tutor.Table, count int) {
	if other.More {
		return table, 0
	}
	left := map[string]int{}
	for _, row := range other.Rows {
		left[rowKey(row)]++
	}
	table.Rows = slices.Clone(table.Rows)
	for i, row := range table.Rows {
		key := rowKey(row)
		if left[key]--; left[key] < 0 {
			table.Rows[i].Differs = true
			count++
		}
	}
	return table, count
}

// rowKey is the same for rows of equal values, such as 2.50 and 2.5.
func rowKey(row tutor.Row) string {
	var key []byte
	for _, cell := range row.Cells {
		text := cell.Text
		if cell.Number && strings.Contains(text, ".") && !strings.ContainsAny(text, "eE") {
			text = strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
		}
		key = strconv.AppendQuote(strconv.AppendBool(key, cell.Null), text)
	}
	return string(key)
}
