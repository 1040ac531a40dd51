package components

import (
	"slices"
	"strings"

	"qrhint/tui/internal/cells"
	"qrhint/tui/internal/styles"
	"qrhint/tutor"
)

const (
	longTable = 12 // a table with more rows has them counted
	longData  = 6  // more lines of data come after the results, which they would push out of a small window
)

// Example draws a counterexample: its tables, then the learner's rows beside the right ones. A table that
// is wider than the width is left so, to be scrolled.
func Example(theme *styles.Theme, example *tutor.Example, width int) []string {
	var blocks [][]string
	var empty []string
	for _, table := range example.Tables {
		if len(table.Rows) == 0 {
			empty = append(empty, table.Name)
			continue
		}
		title := table.Name
		if len(table.Rows) > longTable && !table.More {
			title += " (" + Count(len(table.Rows), "row") + ")"
		}
		blocks = append(blocks, Table(theme, title, table, ""))
	}
	data, others := cells.Flow(blocks, width), ""
	switch {
	case len(empty) == 1:
		others = ", and " + empty[0] + " is empty"
	case len(empty) > 1:
		others = ", and these are empty: " + strings.Join(empty, ", ")
	}
	say := func(sentence string) []string { return styles.Each(theme.Accent, cells.Wrap(sentence, width)) }
	switch {
	case len(blocks) == 0:
		return append(say("Suppose the tables are empty."), outcome(theme, example, "Then ", width)...)
	case len(data) > longData && example.After == nil: // after a change, rows mean little without those before
		return slices.Concat(outcome(theme, example, "On the tables below, ", width), say("The tables hold only these rows"+others+"."), data)
	}
	return slices.Concat(say("Suppose the tables hold only these rows"+others+"."), data, outcome(theme, example, "Then ", width))
}

func outcome(theme *styles.Theme, example *tutor.Example, opening string, width int) []string {
	if example.After != nil {
		return afterwards(theme, example, opening, width)
	}
	extra, missing := "✗", "+"
	var finding string
	switch yours, right := differs(example.Actual), differs(example.Expected); {
	case example.Failure != "":
		finding = "your query fails: " + example.Failure
	case example.OrderOnly:
		finding, extra, missing = "your query gives the right rows, but nothing keeps them in the right order.", "↕", "↕"
	case yours && right:
		finding = "your query gives the ✗ rows and misses the + rows."
	case yours:
		finding = "your query gives the ✗ rows, and should not."
	case right:
		finding = "your query misses the + rows."
	default:
		finding = "the results differ."
	}
	results := [][]string{Table(theme, "Your rows", example.Actual, extra), Table(theme, "Right rows", example.Expected, missing)}
	if example.Failure != "" {
		results = results[1:]
	}
	return append(styles.Each(theme.Accent, cells.Wrap(strings.TrimSpace(opening+finding+" "+example.Caveat), width)), cells.Flow(results, width)...)
}
