package pages

import (
	"slices"
	"strings"
)

// sketch is what can be told of the reference without a word of its conditions or columns.
type sketch struct {
	tables  []string // that it reads, at any depth
	clauses []string // of its outermost query, each with a blank
	ordered bool
}

var blankClauses = map[string]string{
	"with": "WITH ▢name AS (▢query)", "select": "SELECT ▢columns", "from": "FROM ▢tables", "where": "WHERE ▢condition",
	"group": "GROUP BY ▢columns", "having": "HAVING ▢condition", "order": "ORDER BY ▢columns",
	"limit": "LIMIT ▢number", "fetch": "LIMIT ▢number", "union": "UNION", "intersect": "INTERSECT", "except": "EXCEPT",
	"insert": "INSERT INTO ▢table (▢columns)", "values": "VALUES (▢values)", "conflict": "ON CONFLICT ▢action",
	"update": "UPDATE ▢table", "set": "SET ▢column = ▢value", "delete": "DELETE", "using": "USING ▢tables",
}

func (p *practice) sketch() sketch {
	var s sketch
	words := slices.Concat([]string{""}, p.words(p.problem.Solutions[0]), []string{""})
	inFrom := []bool{false} // for each open parenthesis
	for i := 1; i < len(words)-1; i++ {
		before, word, after, depth := words[i-1], words[i], words[i+1], len(inFrom)-1
		startsTable := inFrom[depth] && slices.Contains([]string{"from", "join", ",", "(", "using"}, before) || before == "update" || before == "into"
		clause := blankClauses[word]
		if before == "." || word == "from" && before == "distinct" || word == "group" && after != "by" || word == "with" && before != "" ||
			word == "using" && after == "(" || word == "update" && (before == "do" || before == "key") || word == "values" && after == "(" && slices.Contains(words[:i], "duplicate") {
			clause = ""
		}
		switch table := p.tableNamed(word); {
		case word == "(":
			inFrom = append(inFrom, startsTable)
		case word == ")" && depth > 0:
			inFrom = inFrom[:depth]
		case clause != "":
			if inFrom[depth] = word == "from" || word == "using" || word == "update"; depth == 0 {
				s.clauses, s.ordered = append(s.clauses, clause), s.ordered || word == "order"
			}
		case startsTable && table != nil && !slices.Contains(s.tables, table.SQLName):
			s.tables = append(s.tables, table.SQLName)
		}
	}
	slices.SortFunc(s.tables, strings.Compare) // their order in the reference could tell the side of an outer join
	return s
}
