package diagnose

import (
	"slices"
	"strings"
	"unicode/utf8"

	"qrhint/internal/query"
)

// distance counts the letters to add, drop, change or swap to get from one word to the other.
func distance(from, to string) int {
	a, b := []rune(from), []rune(to)
	older, above, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		older, above, row = above, row, older
		row[0] = i + 1
		for j := range b {
			change := above[j]
			if a[i] != b[j] {
				change++
			}
			row[j+1] = min(change, above[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}

// slips is the distance between a word and a name, and whether it is small enough for a typing error. Case
// and underscores do not count.
func slips(word, name string) (int, bool) {
	const most = 3
	bare := func(s string) string { return strings.ToLower(strings.ReplaceAll(s, "_", "")) }
	word, name = bare(word), bare(name)
	if max(len(word)-len(name), len(name)-len(word)) > most {
		return 0, false
	}
	allowed := min(most, (max(len(word), len(name))+3)/4)
	n := distance(word, name)
	return n, n <= allowed && n < min(len(word), len(name))
}

// Near reports whether a word could be a typing error for a name.
func Near(word, name string) bool {
	_, near := slips(word, name)
	return near
}

// closest gives the names that are nearest to the word, if they are near.
func closest(word string, names []string) []string {
	var best []string
	least := 0
	for _, name := range names {
		switch n, near := slips(word, name); {
		case !near:
		case best == nil || n < least:
			best, least = []string{name}, n
		case n == least && !slices.Contains(best, name):
			best = append(best, name)
		}
	}
	return best
}

// suggest asks whether one of the names was meant, and offers it if there is only one.
func (q *diagnoser) suggest(d *Diagnosis, names []string) *Diagnosis {
	spelled := make([]string, len(names))
	for i, name := range names {
		spelled[i] = q.spell(name)
		// Follow the author's capitals, except in MySQL's table names, where they may count.
		if table := q.schema.Table(name); q.dialect.TableNameCase && table != nil {
			spelled[i] = table.SQLName
		} else if written := d.Span.Of(q.text); spelled[i] == name && written == strings.ToUpper(written) && isASCII(name) {
			spelled[i] = strings.ToUpper(name)
		}
	}
	d.Message += " Did you mean " + series(spelled, "or") + "?"
	if len(names) > 1 {
		return d
	}
	return q.offer(d, spelled[0])
}

// splitName explains conference name, or conference-name, where the schema has conference_name.
func (q *diagnoser) splitName() *Diagnosis {
	const mostTokens = 5
	at, lookBack := q.lastOf(q.err.Span), 0
	if isSyntax(q.err) {
		at, lookBack = q.at, 2
	}
	isWord := func(i int) bool { return q.isBare(i) || q.isKind(i, query.TokenKeyword) }
	for first := at - lookBack; first <= at; first++ {
		words := []string{q.folded(first)}
		for last := first + 1; last < first+mostTokens && isWord(first) && (isWord(last) || q.is(last, "-")); last++ {
			if q.is(last, "-") {
				continue
			}
			words = append(words, q.folded(last))
			for _, name := range []string{strings.Join(words, "_"), strings.Join(words, "")} {
				kind := unknownColumn
				if q.schema.Table(name) != nil {
					kind = unknownTable
				} else if q.owners(name) == nil {
					continue
				}
				span := q.span(first, last)
				if d := q.suggest(state(kind, span, "SQL reads %s as separate words, but a name is one word.", q.quote(span)), []string{name}); d.Fixed != "" {
					return d
				}
			}
		}
	}
	return nil
}

func isASCII(text string) bool { return utf8.RuneCountInString(text) == len(text) }

func (q *diagnoser) spell(name string) string { return query.QuoteName(name, q.schema.Dialect) }

// folded is the name that token i stands for.
func (q *diagnoser) folded(i int) string { return strings.ToLower(strings.Trim(q.written(i), "\"`'")) }

// owners lists the tables that have a column of the name.
func (q *diagnoser) owners(column string) []string {
	var names []string
	for _, table := range q.schema.Tables {
		if hasColumn(table.Self, column) {
			names = append(names, table.SQLName)
		}
	}
	return names
}

func hasColumn(source *query.Source, name string) bool {
	return slices.ContainsFunc(source.Columns, func(f query.Field) bool { return f.Name == name })
}

func (q *diagnoser) isColumn(i int) bool { return q.has(i) && q.owners(q.folded(i)) != nil }

func (q *diagnoser) isTable(i int) bool { return q.has(i) && q.schema.Table(q.folded(i)) != nil }

// isAlias reports whether the name at i follows a table or a subquery somewhere, or qualifies a column.
func (q *diagnoser) isAlias(i int) bool {
	for j, word := range q.words {
		if word != q.word(i) || j == i {
			continue
		}
		before := j - 1
		if q.is(before, "AS") {
			before--
		}
		if q.is(j+1, ".") || q.isTable(before) || q.is(before, ")") && q.is(q.before(before)+2, "SELECT") {
			return true
		}
	}
	return false
}
