package textedit

import (
	"sort"
	"strings"

	"qrhint/internal/query"
)

// SpaceBefore is a space unless there is one before the offset.
func (d Document) SpaceBefore(offset int) string {
	if strings.TrimSpace(d.Text[offset-1:offset]) == "" {
		return ""
	}
	return " "
}

// Separator is the comma, AND or OR between two neighbours.
func (d Document) Separator(left, right query.Span) query.Span {
	if tokens := TokensIn(d.Tokens, Between(left.End, right.Start)); len(tokens) > 0 {
		return tokens[0].Span
	}
	return Place(left.End)
}

// A Document is a statement with its author's habits, so that new text can be written the same way.
type Document struct {
	*query.Statement
	lowerWords bool // keywords in lower case
	UpperNames bool // names in upper case
	Qualifies  bool // most columns name their table
	Aliases    bool // tables have aliases
}

// NewDocument reads each habit off the statement, by majority.
func NewDocument(s *query.Statement) Document {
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
	return Document{s, words > 0, names > 0, qualified > 0, aliased > 0}
}

// Keyword spells keywords as the author does.
func (d Document) Keyword(keywords string) string {
	if d.lowerWords {
		return strings.ToLower(keywords)
	}
	return strings.ToUpper(keywords)
}

// Identifier spells a name as the author has, or else would.
func (d Document) Identifier(name string) string {
	if strings.ContainsAny(name, "\"`") {
		return name
	}
	for _, token := range d.Tokens {
		if text := token.Span.Of(d.Text); token.Kind == query.TokenName && EqualASCIIFold(text, name) {
			return text
		}
	}
	if upper := strings.ToUpper(name); d.UpperNames && EqualASCIIFold(upper, name) {
		return upper
	}
	return name
}

// EqualASCIIFold compares names as PostgreSQL does, which folds no letter outside ASCII.
func EqualASCIIFold(a, b string) bool {
	lower := func(r rune) rune {
		if 'A' <= r && r <= 'Z' {
			return r + 'a' - 'A'
		}
		return r
	}
	return len(a) == len(b) && strings.Map(lower, a) == strings.Map(lower, b)
}

// GapBefore is a line break and indentation if the token at offset starts a line, and else a space.
func (d Document) GapBefore(offset int) string {
	head := strings.TrimRight(d.Text[:offset], " \t")
	switch {
	case strings.HasSuffix(head, "\r\n"):
		return "\r\n" + d.Text[len(head):offset]
	case strings.HasSuffix(head, "\n"):
		return "\n" + d.Text[len(head):offset]
	}
	return " "
}

// ClauseGap is what goes before a new clause of a block.
func (d Document) ClauseGap(block *query.Select) string {
	if block == nil || block.FromClause.Empty() {
		return " "
	}
	return d.GapBefore(block.FromClause.Start)
}

// TokensIn returns the tokens that lie within a span.
func TokensIn(tokens []query.Token, span query.Span) []query.Token {
	from := sort.Search(len(tokens), func(i int) bool { return tokens[i].Span.Start >= span.Start })
	to := sort.Search(len(tokens), func(i int) bool { return tokens[i].Span.End > span.End })
	return tokens[from:max(from, to)]
}
