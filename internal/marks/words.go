package marks

import (
	"slices"
	"strings"
	"unicode"

	"qrhint/internal/diagnose"
	"qrhint/internal/query"
	"qrhint/internal/query/dialect"
	"qrhint/internal/query/syntax"
	"qrhint/internal/textedit"
)

// A word is a part of a query that says something: a table, a column, a value, an operator, a function.
type word struct {
	text   string // folded, and without its qualifier
	at     int    // offset in the query
	weight float64
}

type words []word

// frame is what any query has, whatever it asks.
var frame = strings.Fields("select from where and as on join inner outer cross by asc with then end insert into values update set delete = , ( ) ; .")

var comparisons = strings.Fields("= <> != < <= > >=")

// wordsOf reads even broken text. Names that the author chose, and comparisons that say nothing, are left out, so that
// neither style nor padding has weight.
func wordsOf(text string, d *dialect.Dialect) words {
	tokens := query.Scan(text, d)
	spelt := make([]string, len(tokens))
	for i, token := range tokens {
		if spelt[i] = token.Span.Of(text); token.Kind != query.TokenString {
			spelt[i] = strings.Trim(strings.ToLower(spelt[i]), "\"`")
		}
	}
	at := func(i int) string {
		if i < 0 || i >= len(spelt) {
			return ""
		}
		return spelt[i]
	}
	idle := idleTokens(tokens, at)
	var all words
	listing := []bool{false} // for each open parenthesis, whether this is its SELECT list
	for i, token := range tokens {
		last := len(listing) - 1
		switch spelt[i] {
		case "(":
			listing = append(listing, false)
		case ")":
			listing = listing[:max(1, last)]
		case "select", "from":
			listing[last] = spelt[i] == "select"
		}
		isAlias := at(i-1) == "as" && token.Kind != query.TokenSymbol ||
			i > 0 && token.Kind == query.TokenName && (tokens[i-1].Kind == query.TokenName && !slices.Contains(frame, at(i-1)) || at(i-1) == ")")
		if idle[i] || isAlias || at(i+1) == "." || slices.Contains(frame, spelt[i]) {
			continue
		}
		w := word{spelt[i], token.Span.Start, 1}
		if w.text == "!=" {
			w.text = "<>"
		}
		// To list the columns is the easy part, and a long list must not outweigh the rest.
		if listing[len(listing)-1] && slices.Contains([]string{",", "from", "as"}, at(i+1)) && slices.Contains([]string{",", "select", "distinct", "."}, at(i-1)) {
			w.weight = 0.5
		}
		all = append(all, w)
	}
	return all
}

// idleTokens marks conditions such as 1 = 1 and a.x = a.x.
func idleTokens(tokens []query.Token, at func(int) string) map[int]bool {
	idle := map[int]bool{}
	isValue := func(i int) bool { return tokens[i].Kind == query.TokenNumber || tokens[i].Kind == query.TokenString }
	for i := 1; i+1 < len(tokens); i++ {
		if !slices.Contains(comparisons, at(i)) {
			continue
		}
		first, last := i-1, i+1
		same := at(first) == at(last) || isValue(first) && isValue(last)
		if at(i-2) == "." && at(i+2) == "." {
			first, last = i-3, i+3
			same = at(first) == at(i+1) && at(i-1) == at(last)
		}
		if same && slices.Contains([]string{"where", "having", "on", "and", "or", "("}, at(first-1)) &&
			(last+1 >= len(tokens) || tokens[last+1].Kind != query.TokenSymbol || at(last+1) == ")" || at(last+1) == ";") {
			for j := first; j <= last; j++ {
				idle[j] = true
			}
		}
	}
	return idle
}

// unwrapped takes each SELECT * FROM ( … ) off that does nothing else.
func unwrapped(text string, d *dialect.Dialect) string {
	const open = 3 // the place of the parenthesis
	s := syntax.Lex(text, d)
	if s.Word(0) != "select" || s.Word(1) != "*" || s.Word(2) != "from" || s.Word(open) != "(" || s.Partner[open] <= open+1 {
		return text
	}
	end := s.Partner[open] + 1
	if s.Word(end) == "as" {
		end++
	}
	if kind := s.Get(end).Kind; kind == syntax.Word || kind == syntax.Quoted {
		end++
	}
	if s.Word(end) == ";" {
		end++
	}
	if end < len(s.List) {
		return text
	}
	return unwrapped(s.Cover(s.Inside(open)).Of(text), d)
}

func (ws words) weight() (sum float64) {
	for _, w := range ws {
		sum += w.weight
	}
	return sum
}

func (ws words) texts() []string {
	texts := make([]string, len(ws))
	for i, w := range ws {
		texts[i] = w.text
	}
	return texts
}

// without takes each of the others out once, wherever it stands.
func (ws words) without(others words) words {
	count := map[string]int{}
	for _, w := range others {
		count[w.text]++
	}
	return slices.DeleteFunc(slices.Clone(ws), func(w word) bool {
		count[w.text]--
		return count[w.text] >= 0
	})
}

// changes returns the words that go and those that come, when one text is edited into another.
func changes(before, after words) (gone, added words) {
	gone, added = slices.Clone(before), slices.Clone(after)
	for _, kept := range slices.Backward(textedit.LCS(before.texts(), after.texts())) {
		gone, added = slices.Delete(gone, kept[0], kept[0]+1), slices.Delete(added, kept[1], kept[1]+1)
	}
	return gone, added
}

// effort weighs a change. A word that takes another's place counts once, one that only goes counts half, and
// all that only move count as one.
func effort(gone, added words) float64 {
	fresh, dropped := added.without(gone), gone.without(added)
	moved := min(1, float64(len(added)-len(fresh)))
	return fresh.weight() + max(0, dropped.weight()-fresh.weight())/2 + moved
}

// isMisspelling reports whether all that changes is the spelling of one quoted text. Digits and wildcards have
// meaning, so they must stay.
func isMisspelling(gone, added words) bool {
	if len(gone) != 1 || len(added) != 1 || !strings.HasPrefix(gone[0].text, "'") {
		return false
	}
	signs := func(text string) string {
		return strings.Map(func(r rune) rune {
			if unicode.IsLetter(r) || r == ' ' {
				return -1
			}
			return r
		}, text)
	}
	const shortest = 4 // 'A' for 'B' is another value
	was, is := strings.ToLower(strings.Trim(gone[0].text, "' ")), strings.ToLower(strings.Trim(added[0].text, "' "))
	return signs(was) == signs(is) && (was == is || min(len(was), len(is)) >= shortest && diagnose.Near(was, is))
}
