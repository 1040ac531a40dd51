package pages

import (
	"slices"
	"strings"

	"qrhint/tutor"
)

// leadIns are the words and signs that no query ends with.
var leadIns = strings.Fields(`select distinct from where group order by having join inner left right full outer cross
	natural on using and or not in is like ilike between exists any all as case when then else union intersect except
	limit offset with recursive over partition nulls , . ( = <> != < <= > >= + - * / % || ::`)

// stopsShort reports whether the text is invalid as a query is that has not been typed to its end.
func (p *practice) stopsShort(text string, report tutor.Report) bool {
	if report.Verdict != tutor.Invalid {
		return false
	}
	words := p.words(text)
	if len(words) == 0 {
		return true
	}
	first, last := words[0], words[len(words)-1]
	begins := func(whole string) bool {
		return len(last) < len(whole) && strings.HasPrefix(strings.ToLower(whole), last)
	}
	switch {
	case len(words) == 1 && (begins("select") || begins("with") || p.changes() && slices.ContainsFunc(changeVerbs, begins)):
		return true
	case slices.Contains(changeVerbs, first) && p.changes():
		return p.changeStopsShort(text, words, report)
	case last == ";" || first != "select" && first != "with" && first != "(":
		return false
	case slices.Contains(leadIns, last), last[0] == '\'' && strings.Count(last, "'")%2 == 1:
		return true
	case last == "b" && slices.Contains([]string{"group", "order", "partition"}, words[len(words)-2]):
		return true
	case !slices.Contains(words, "from"): // with a table in it, FROM is misspelt or left out rather than still to come
		return !p.namesTable(words)
	}
	text = strings.TrimRight(text, " \t\n")
	if unclosed(words) { // unless the fix closes it earlier
		return report.Fixed == "" || strings.HasPrefix(report.Fixed, text)
	}
	atEnd := len(report.Sites) > 0 && report.Sites[0].End >= len(text)
	return atEnd && (slices.ContainsFunc(leadIns, begins) || begins("null") || begins("desc") || slices.ContainsFunc(p.names(), begins))
}

// namesTable reports whether a table is named other than to qualify a column.
func (p *practice) namesTable(words []string) bool {
	for i, word := range words {
		if p.tableNamed(word) != nil && (i+1 == len(words) || words[i+1] != ".") {
			return true
		}
	}
	return false
}

// names lists the schema's tables and columns.
func (p *practice) names() []string {
	var names []string
	for _, table := range p.tables() {
		names = append(names, table.SQLName)
		for _, column := range table.Columns {
			names = append(names, column.SQLName)
		}
	}
	return names
}

func unclosed(words []string) bool {
	depth := 0
	for _, word := range words {
		switch word {
		case "(", "case":
			depth++
		case ")", "end":
			depth--
		}
	}
	return depth > 0
}
