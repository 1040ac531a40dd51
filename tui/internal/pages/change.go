package pages

import (
	"slices"
	"strings"

	"qrhint/tui/internal/cells"
	"qrhint/tui/internal/components"
	"qrhint/tui/internal/styles"
	"qrhint/tutor"
)

// changedRows shows the run of an INSERT, UPDATE or DELETE.
func changedRows(theme *styles.Theme, title string, run tutor.Table, width int) message {
	m := message{title: theme.Bold.Render(title) + " · " + cells.Clean(run.Summary), tables: true}
	if len(run.Rows) > 0 {
		m.body = append(components.Table(theme, "", run, ""), components.Cascades(theme, run)...)
	}
	m.body = append(m.body, styles.Each(theme.Dim, cells.Wrap("This was a trial: the sample data stays as it was.", width))...)
	return m
}

// changeComparison puts what the learner's statement does on the sample data beside what the right one does.
func changeComparison(theme *styles.Theme, yours, right tutor.Table, width int) []string {
	for _, run := range []*tutor.Table{&yours, &right} {
		run.Rows = slices.DeleteFunc(slices.Clone(run.Rows), func(row tutor.Row) bool { return row.Cells[0].Text == tutor.SameRow })
	}
	yours, extra := markUnmatched(yours, right)
	right, missing := markUnmatched(right, yours)
	finding := "The same rows change here. To be right, they must on any data."
	switch {
	case yours.Name != right.Name:
		finding = "Your statement changes " + yours.Name + ", and the right one " + right.Name + "."
	case extra+missing > 0:
		finding = "Only your statement has the ✗ rows, and only the right one the + rows."
	case yours.More || right.More:
		finding = "There are too many rows to compare them all."
	}
	tables := [][]string{components.Table(theme, "Your change", yours, "✗"), components.Table(theme, "Right change", right, "+")}
	return slices.Concat(styles.Each(theme.Accent, cells.Wrap(finding, width)), cells.Flow(tables, width), components.Cascades(theme, yours))
}

var changeVerbs = []string{"insert", "update", "delete"}

// changeStopsShort is stopsShort for a text that begins with one of those.
func (p *practice) changeStopsShort(text string, words []string, report tutor.Report) bool {
	last := words[len(words)-1]
	atEnd := len(report.Sites) > 0 && report.Sites[0].End >= len(strings.TrimRight(text, " \t\n"))
	begins := func(whole string) bool { return strings.HasPrefix(strings.ToLower(whole), last) }
	return last != ";" && (unclosed(words) || slices.Contains(leadIns, last) || last[0] == '\'' && strings.Count(last, "'")%2 == 1 ||
		atEnd && (report.Sites[0].Start == report.Sites[0].End || slices.ContainsFunc(slices.Concat(changeWords, leadIns, p.names()), begins)) ||
		!slices.ContainsFunc(words, func(word string) bool { return word == "=" || word == "values" || word == "select" || word == "where" }) && len(words) < 4)
}

var changeWords = strings.Fields("insert update delete into values set conflict nothing null default")

// changes reports whether the problem wants the data changed.
func (p *practice) changes() bool { return p.problem.Tutor().Changes() }
