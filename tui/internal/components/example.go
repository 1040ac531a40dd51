package components

import (
	"slices"
	"strings"

	"qrhint/tui/internal/cells"
	"qrhint/tui/internal/styles"
	"qrhint/tutor"
)

// longTable is the most rows that the data may have and still come before the results.
const longTable = 12

// Example draws a counterexample: its tables, then the learner's rows beside the right ones. A table that
// is wider than the width is left so, to be scrolled.
func Example(theme *styles.Theme, example *tutor.Example, width int) []string {
	var blocks [][]string
	var empty []string
	long := false
	for _, table := range example.Tables {
		if len(table.Rows) == 0 {
			empty = append(empty, table.Name)
			continue
		}
		title := table.Name
		if len(table.Rows) > longTable && !table.More {
			title, long = title+" ("+Count(len(table.Rows), "row")+")", true
		}
		blocks = append(blocks, Table(theme, title, table, ""))
	}
	opening := "Suppose the tables hold only these rows"
	switch {
	case len(blocks) == 0:
		opening = "Suppose the tables are empty"
	case len(empty) == 1:
		opening += ", and " + empty[0] + " is empty"
	case len(empty) > 1:
		opening += ", and these are empty: " + strings.Join(empty, ", ")
	}
	data := append(styles.Each(theme.Accent, cells.Wrap(opening+".", width)), cells.Flow(blocks, width)...)
	if long {
		return slices.Concat(outcome(theme, example, "On the rows further down, ", width), []string{""}, data)
	}
	return slices.Concat(data, outcome(theme, example, "Then ", width))
}

func outcome(theme *styles.Theme, example *tutor.Example, opening string, width int) []string {
	differs := func(table tutor.Table) bool {
		return slices.ContainsFunc(table.Rows, func(row tutor.Row) bool { return row.Differs })
	}
	extra, missing := "✗", "+"
	var finding string
	switch yours, right := differs(example.Actual), differs(example.Expected); {
	case example.Failure != "":
		finding = "your query fails: " + example.Failure
	case example.OrderOnly:
		finding, extra, missing = "your query gives the right rows, but nothing keeps them in the right order.", "↕", "↕"
	case yours && right:
		finding = "your query gives the rows marked ✗, and misses those marked +."
	case yours:
		finding = "your query gives the rows marked ✗, which are too many."
	case right:
		finding = "your query misses the rows marked +."
	default:
		finding = "the results differ."
	}
	results := [][]string{Table(theme, "Your rows", example.Actual, extra), Table(theme, "Right rows", example.Expected, missing)}
	if example.Failure != "" {
		results = results[1:]
	}
	return append(styles.Each(theme.Accent, cells.Wrap(opening+finding, width)), cells.Flow(results, width)...)
}
