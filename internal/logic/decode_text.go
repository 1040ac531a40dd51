package logic

import (
	"math/big"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"qrhint/internal/logic/term"
	"qrhint/internal/query"
	"qrhint/internal/query/collation"
)

// textCell is a cell of a sketch that still needs its text.
type textCell struct {
	row    map[int]query.Value
	column int
	datum  *term.Term
	typ    query.Type
}

// word is a point of a line at which the model puts some cells.
type word struct {
	point  *big.Rat
	cells  []textCell
	length int // most characters, 0 for any
	// matches and misses hold the patterns that the model decides for it.
	matches, misses []*pattern
}

// decodeText gives each cell a text that fits its place among the literals and the patterns that it must match.
func (tr *translator) decodeText(m model, cells []textCell) {
	var compared [collation.Count]map[string]bool
	for rules := range compared {
		if tr.folds[rules].used {
			compared[rules] = map[string]bool{}
			for _, app := range m.Applications(tr.foldFunc(collation.Rules(rules))) {
				compared[rules][m.number(app.Args[0]).RatString()] = true
			}
		}
	}
	var plain []*word
	var folded [collation.Count][]*word
	for _, cell := range cells {
		words, point := &plain, m.number(cell.datum)
		exactly := point
		if rules := tr.rulesOf(cell.typ); compared[rules][point.RatString()] {
			words, point = &folded[rules], m.number(tr.folded(rules, cell.datum))
		}
		i, found := slices.BinarySearchFunc(*words, point, func(w *word, n *big.Rat) int { return w.point.Cmp(n) })
		if !found {
			*words = slices.Insert(*words, i, &word{point: point})
		}
		tr.include(m, (*words)[i], cell, exactly)
	}
	used := map[string]bool{}
	for _, l := range tr.texts.literals {
		used[query.Fold(l.text)] = true
	}
	tr.texts.spell(plain, used)
	for rules, words := range folded {
		tr.folds[rules].spell(words, used)
	}
}

func (tr *translator) include(m model, w *word, cell textCell, point *big.Rat) {
	w.cells = append(w.cells, cell)
	if cell.typ.Length > 0 && (w.length == 0 || cell.typ.Length < w.length) {
		w.length = cell.typ.Length
	}
	for _, p := range tr.patterns {
		i := slices.IndexFunc(m.Applications(p.matches), func(app *term.Term) bool { return m.number(app.Args[0]).Cmp(point) == 0 })
		switch {
		case i < 0 || slices.Contains(w.matches, p) || slices.Contains(w.misses, p):
		case m.holds(m.Applications(p.matches)[i]):
			w.matches = append(w.matches, p)
		default:
			w.misses = append(w.misses, p)
		}
	}
}

// spell chooses texts for words, which are in order.
func (l *line) spell(words []*word, used map[string]bool) {
	var low literal
	for _, w := range words {
		i, isLiteral := l.after(w.point)
		if i > 0 && l.literals[i-1].key > low.key {
			low = l.literals[i-1]
		}
		high := literal{key: "\xff\xff"}
		if i < len(l.literals) {
			high = l.literals[i]
		}
		text := high.text
		if !isLiteral {
			text = w.invent(low.text, used, func(text string) bool { key := l.rules.Key(text); return low.key < key && key < high.key })
			used[query.Fold(text)] = true
		}
		if key := l.rules.Key(text); low.key < key && key <= high.key {
			low = literal{text: text, key: key}
		}
		for _, cell := range w.cells {
			cell.row[cell.column] = query.TextValue(text)
		}
	}
}

// invent finds a new text for a word. Most models fix an order that nothing needs, so that is given up first.
func (w *word) invent(low string, used map[string]bool, inOrder func(string) bool) string {
	best, bestScore := "", -1
	for _, text := range w.candidates(low, len(used)) {
		score := 0
		fits := func(p *pattern) bool { matches, _ := p.accepts(text); return matches }
		for _, good := range []bool{
			w.length == 0 || utf8.RuneCountInString(text) <= w.length,
			!slices.ContainsFunc(w.matches, func(p *pattern) bool { return !fits(p) }),
			!slices.ContainsFunc(w.misses, fits),
			!used[query.Fold(text)],
			inOrder(text),
		} {
			if score *= 2; good {
				score++
			}
		}
		if score == 1<<5-1 {
			return text
		}
		if score > bestScore {
			best, bestScore = text, score
		}
	}
	return best
}

func (w *word) candidates(low string, serial int) []string {
	var texts []string
	fillers := []string{"a", "", "b", "z", "A", "0", strconv.Itoa(serial)}
	for _, p := range w.matches {
		for _, filler := range fillers {
			texts = append(texts, p.glob.filled(filler))
			for _, q := range w.matches {
				if q != p {
					texts = append(texts, p.glob.filled(filler)+q.glob.filled(filler))
				}
			}
		}
	}
	for _, c := range "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789" {
		texts = append(texts, string(c))
	}
	for _, filler := range fillers {
		texts = append(texts, low+filler)
	}
	return append(texts, "x"+strconv.Itoa(serial), "")
}

// filled is a text that the pattern matches.
func (g glob) filled(filler string) string {
	var text strings.Builder
	for _, c := range g {
		switch c {
		case anyMany:
			text.WriteString(filler)
		case anyOne:
			text.WriteByte((filler + "x")[0])
		default:
			text.WriteRune(c)
		}
	}
	return text.String()
}
