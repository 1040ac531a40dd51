package components

import (
	"slices"
	"strings"

	"qrhint/tui/internal/cells"
	"qrhint/tui/internal/styles"
	"qrhint/tutor"
)

// afterwards draws what a counterexample's tables hold after the learner's change, beside what they should.
func afterwards(theme *styles.Theme, example *tutor.Example, opening string, width int) []string {
	var yours, right bool
	var tables []string
	for _, after := range example.After {
		name := after.Expected.Name
		blocks := [][]string{Table(theme, name+" after yours", after.Actual, "✗"), Table(theme, name+" as it should be", after.Expected, "+")}
		if example.Failure != "" {
			blocks = blocks[1:]
		} else if !differs(after.Actual) && !differs(after.Expected) {
			continue
		}
		yours, right, tables = yours || differs(after.Actual), right || differs(after.Expected), append(tables, cells.Flow(blocks, width)...)
	}
	finding := "the tables end up lacking the + rows."
	switch {
	case example.Failure != "":
		finding = "your statement fails: " + example.Failure + "."
	case yours && right:
		finding = "the tables end up with the ✗ rows in place of the + rows."
	case yours:
		finding = "the tables end up with the ✗ rows, and should not."
	}
	return append(styles.Each(theme.Accent, cells.Wrap(strings.TrimSpace(opening+finding+" "+example.Caveat), width)), tables...)
}

func differs(table tutor.Table) bool {
	return slices.ContainsFunc(table.Rows, func(row tutor.Row) bool { return row.Differs })
}

// Cascades draws the other tables that the run of a change reaches, to go under its own.
func Cascades(theme *styles.Theme, run tutor.Table) (lines []string) {
	for _, table := range run.Cascades {
		lines = slices.Concat(lines, []string{""}, Table(theme, "Through a foreign key: "+table.Summary, table, ""))
	}
	return lines
}
