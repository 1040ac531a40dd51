package cli

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"qrhint/tutor"
)

// exampleRows is the most rows printed of one table; a counterexample about a count may have a thousand.
const exampleRows = 12

func writeExample(out *strings.Builder, example *tutor.Example) {
	fmt.Fprintf(out, "\n%s\n", boldStyle.Styled("On this database:"))
	for _, table := range example.Tables {
		fmt.Fprintf(out, "  %s\n", oneLine(table.Name))
		writeTable(out, table)
	}
	if example.After != nil {
		writeAfterwards(out, example)
	} else {
		writeResults(out, example)
	}
	if example.Caveat != "" {
		fmt.Fprintln(out, example.Caveat)
	}
}

// writeAfterwards prints the tables after the learner's change and after the right one.
func writeAfterwards(out *strings.Builder, example *tutor.Example) {
	if example.Failure != "" {
		fmt.Fprintf(out, "%s %s\n", boldStyle.Styled("your statement fails:"), shown(example.Failure))
	} else {
		fmt.Fprintln(out, boldStyle.Styled("your statement leaves:"))
		for _, after := range example.After {
			fmt.Fprintf(out, "  %s\n", oneLine(after.Actual.Name))
			writeTable(out, after.Actual)
		}
	}
	fmt.Fprintln(out, boldStyle.Styled("and the right one leaves:"))
	for _, after := range example.After {
		fmt.Fprintf(out, "  %s\n", oneLine(after.Expected.Name))
		writeTable(out, after.Expected)
	}
	if example.Failure == "" {
		fmt.Fprintln(out, "A row marked ! is there after only one of the two.")
	}
}

func writeResults(out *strings.Builder, example *tutor.Example) {
	if example.Failure != "" {
		fmt.Fprintf(out, "%s %s\n", boldStyle.Styled("your query fails:"), shown(example.Failure))
	} else {
		fmt.Fprintln(out, boldStyle.Styled("your query returns:"))
		writeTable(out, example.Actual)
	}
	fmt.Fprintln(out, boldStyle.Styled("and the right rows are:"))
	writeTable(out, example.Expected)
	if example.OrderOnly {
		fmt.Fprintln(out, "The rows are the same, but your query does not ensure this order.")
	} else if slices.ContainsFunc(slices.Concat(example.Actual.Rows, example.Expected.Rows), func(row tutor.Row) bool { return row.Differs }) {
		fmt.Fprintln(out, "A row marked ! has no partner in the other result.")
	}
}

func writeTable(out *strings.Builder, table tutor.Table) {
	if len(table.Rows) == 0 {
		fmt.Fprintln(out, "    (no rows)")
		return
	}
	rows := tellingRows(table.Rows)
	left := len(table.Rows) - len(rows)
	if len(table.Columns) > 0 {
		var header tutor.Row
		for i, name := range table.Columns { // the right rows have no names, which could give the answer away
			header.Cells = append(header.Cells, tutor.Cell{Text: cmp.Or(name, fmt.Sprintf("#%d", i+1))})
		}
		rows = append([]tutor.Row{header}, rows...)
	}
	widths := map[int]int{}
	for _, row := range rows {
		for i, cell := range row.Cells {
			widths[i] = max(widths[i], ansi.StringWidth(cellText(cell)))
		}
	}
	for _, row := range rows {
		var cells []string
		for i, cell := range row.Cells {
			padding := strings.Repeat(" ", widths[i]-ansi.StringWidth(cellText(cell)))
			if cell.Number {
				cells = append(cells, padding+cellText(cell))
			} else {
				cells = append(cells, cellText(cell)+padding)
			}
		}
		sign := " "
		if row.Differs {
			sign = badStyle.Styled("!")
		}
		fmt.Fprintf(out, "  %s %s\n", sign, strings.TrimRight(strings.Join(cells, " | "), " "))
	}
	if table.More {
		fmt.Fprintln(out, "    … and more rows")
	} else if left > 0 {
		fmt.Fprintf(out, "    … %d rows in all\n", len(table.Rows))
	}
}

// tellingRows keeps up to exampleRows rows in their order, and those that differ before the others.
func tellingRows(rows []tutor.Row) []tutor.Row {
	spare := exampleRows
	for _, row := range rows {
		if row.Differs {
			spare--
		}
	}
	var kept []tutor.Row
	for _, row := range rows {
		if !row.Differs {
			spare--
		}
		if len(kept) < exampleRows && (row.Differs || spare >= 0) {
			kept = append(kept, row)
		}
	}
	return kept
}

// cellText quotes text that could be taken for nothing, for NULL, or for the same text without its spaces.
func cellText(cell tutor.Cell) string {
	switch {
	case cell.Null:
		return "NULL"
	case cell.Text == "" || cell.Text == "NULL" || cell.Text != strings.TrimSpace(cell.Text):
		return "'" + oneLine(cell.Text) + "'"
	}
	return oneLine(cell.Text)
}
