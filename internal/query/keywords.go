package query

import (
	"strings"

	"qrhint/internal/query/dialect"
	"qrhint/internal/query/syntax"
	"qrhint/internal/query/wordset"
)

// queryWords holds the words that are keywords in a query, though they may also be names.
var queryWords = wordset.Of(`any between by cast coalesce conflict cube current delete end escape exists extract filter first
	following groups insert interval last materialized next nothing nullif nulls offset over partition preceding range
	recursive rollup row rows set sets some ties unbounded unknown update values window within`)

func isKeyword(word string, d *dialect.Dialect) bool { return d.Reserved[word] || queryWords[word] }

// QuoteName spells a folded name so that the dialect reads it back, with quotes only where it needs them.
func QuoteName(name string, d *dialect.Dialect) string {
	lower := strings.ToLower(name)
	plain := name != "" && syntax.IsLetter(name[0]) && syntax.RunOf(name, syntax.IsWordByte) == len(name)
	if plain && !d.Reserved[lower] && !d.HalfReserved[lower] && (d.CaselessNames || name == syntax.LowerASCII(name)) {
		return name
	}
	return d.Quote(name)
}

// Scan splits text into tokens, without its comments. It does its best with broken text: an unclosed
// string or name runs to the end.
func Scan(text string, d *dialect.Dialect) []Token {
	return tokensOf(syntax.Lex(text, d), nil)
}

// tokensOf classifies the lexemes. Those in names are known to serve as names.
func tokensOf(s *syntax.Lexemes, names map[int]bool) []Token {
	tokens := make([]Token, 0, len(s.List))
	for i, x := range s.List {
		kind := TokenName
		switch x.Kind {
		case syntax.Word:
			if isKeyword(x.Word, s.Dialect) && !names[i] && s.Word(i-1) != "." && s.Word(i+1) != "." {
				kind = TokenKeyword
			}
		case syntax.Number:
			kind = TokenNumber
		case syntax.String:
			kind = TokenString
		case syntax.Symbol:
			kind = TokenSymbol
		case syntax.Unclosed:
			if s.Text[x.Span.Start] == '/' {
				continue
			}
			kind = TokenString
		}
		tokens = append(tokens, Token{kind, x.Span})
	}
	return tokens
}
