package tutor

import (
	"sort"
	"strings"

	"qrhint/internal/query"
)

// A style is how the learner writes, so that a fix can be written the same way.
type style struct {
	*query.Statement
	lowerWords bool // keywords in lower case
	upperNames bool
	qualifies  bool // most columns name their table
	aliases    bool // tables have aliases
}

func styleOf(s *query.Statement) style {
	var words, names, qualified, aliased int
	vote := func(count *int, yes bool) {
		if yes {
			*count++
		} else {
			*count--
		}
	}
	for i, token := range s.Tokens {
		switch text := token.Span.Of(s.Text); token.Kind {
		case query.TokenKeyword:
			vote(&words, text == strings.ToLower(text))
		case query.TokenName:
			if call := i+1 < len(s.Tokens) && s.Tokens[i+1].Span.Of(s.Text) == "("; len(text) > 2 && !call {
				vote(&names, text == strings.ToUpper(text))
			}
		default:
		}
	}
	s.Root.WalkExprs(func(e *query.Expr) {
		if e.Op == query.OpColumn && !e.Implicit {
			vote(&qualified, !e.Qualifier.Empty())
		}
	})
	for _, source := range s.Root.AllSources() {
		if source.Table != nil {
			vote(&aliased, !source.AliasSpan.Empty())
		}
	}
	return style{s, words > 0, names > 0, qualified > 0, aliased > 0}
}

// word spells keywords as the learner does.
func (s style) word(keywords string) string {
	if s.lowerWords {
		return strings.ToLower(keywords)
	}
	return strings.ToUpper(keywords)
}

// identifier spells a name as the learner has, or else would.
func (s style) identifier(name string) string {
	if strings.ContainsAny(name, "\"`") {
		return name
	}
	for _, token := range s.Tokens {
		if text := token.Span.Of(s.Text); token.Kind == query.TokenName && equalASCIIFold(text, name) {
			return text
		}
	}
	if upper := strings.ToUpper(name); s.upperNames && equalASCIIFold(upper, name) {
		return upper
	}
	return name
}

// equalASCIIFold compares names as PostgreSQL does, which folds no letter outside ASCII.
func equalASCIIFold(a, b string) bool {
	lower := func(r rune) rune {
		if 'A' <= r && r <= 'Z' {
			return r + 'a' - 'A'
		}
		return r
	}
	return len(a) == len(b) && strings.Map(lower, a) == strings.Map(lower, b)
}

// gapBefore is a line break and indentation if the token at offset starts a line, and else a space.
func (s style) gapBefore(offset int) string {
	head := strings.TrimRight(s.Text[:offset], " \t")
	switch {
	case strings.HasSuffix(head, "\r\n"):
		return "\r\n" + s.Text[len(head):offset]
	case strings.HasSuffix(head, "\n"):
		return "\n" + s.Text[len(head):offset]
	}
	return " "
}

// clauseGap is what goes before a new clause of a block.
func (s style) clauseGap(block *query.Select) string {
	if block == nil || block.FromClause.Empty() {
		return " "
	}
	return s.gapBefore(block.FromClause.Start)
}

// tokensIn returns the tokens that lie within a span.
func tokensIn(tokens []query.Token, span query.Span) []query.Token {
	from := sort.Search(len(tokens), func(i int) bool { return tokens[i].Span.Start >= span.Start })
	to := sort.Search(len(tokens), func(i int) bool { return tokens[i].Span.End > span.End })
	return tokens[from:max(from, to)]
}

func between(start, end int) query.Span { return query.Span{Start: start, End: end} }

func place(offset int) query.Span { return between(offset, offset) }
