package query

import (
	"slices"
	"sort"
	"strings"

	"qrhint/internal/query/dialect"
)

// syntax is a run of lexemes of a text. It is not changed once the parser has read it.
type syntax struct {
	text    string
	dialect *dialect.Dialect
	lex     []lexeme
	partner []int // of each bracket, the index of its other half; of anything else, its own
	starts  []int // of each lexeme, its offset in the text that the parser read
}

// stretch is a half-open range of lexemes.
type stretch struct{ lo, hi int }

func newSyntax(text string, d *dialect.Dialect, lex []lexeme) *syntax {
	s := &syntax{text: text, dialect: d, lex: lex, partner: make([]int, len(lex))}
	var open []int
	for i, x := range lex {
		s.partner[i] = i
		switch x.word {
		case "(", "[":
			open = append(open, i)
		case ")", "]":
			if n := len(open) - 1; n >= 0 {
				s.partner[i], s.partner[open[n]] = open[n], i
				open = open[:n]
			}
		}
	}
	return s
}

func (s *syntax) slice(r stretch) *syntax { return newSyntax(s.text, s.dialect, s.lex[r.lo:r.hi]) }

func (s *syntax) all() stretch { return stretch{0, len(s.lex)} }

// get returns a lexeme, or past either end a lexEnd at that end.
func (s *syntax) get(i int) lexeme {
	switch {
	case len(s.lex) == 0:
		return lexeme{}
	case i < 0:
		return lexeme{span: Span{s.lex[0].span.Start, s.lex[0].span.Start}}
	case i >= len(s.lex):
		return lexeme{span: endOf(s.lex[len(s.lex)-1].span)}
	}
	return s.lex[i]
}

func (s *syntax) word(i int) string { return s.get(i).word }

func (s *syntax) is(i int, options ...string) bool { return slices.Contains(options, s.word(i)) }

// keyword is the word at i, unless its place makes it a name.
func (s *syntax) keyword(i int) string {
	if s.get(i).kind == lexWord && (s.word(i-1) == "." || s.word(i-1) == "as" && !s.is(i-2, "as", ".")) {
		return ""
	}
	return s.word(i)
}

// span covers the lexemes from first to last, both included.
func (s *syntax) span(first, last int) Span {
	return Span{s.get(first).span.Start, s.get(last).span.End}
}

// cover is the span of a stretch; of an empty one, the place just after the lexeme before it.
func (s *syntax) cover(r stretch) Span {
	if r.lo >= r.hi {
		return endOf(s.get(r.lo - 1).span)
	}
	return s.span(r.lo, r.hi-1)
}

func endOf(s Span) Span       { return Span{s.End, s.End} }
func startOf(s Span) Span     { return Span{s.Start, s.Start} }
func spanning(a, b Span) Span { return Span{a.Start, b.End} }

// first is the index of the span's first lexeme.
func (s *syntax) first(span Span) int {
	return sort.Search(len(s.lex), func(i int) bool { return s.lex[i].span.Start >= span.Start })
}

// after is the index of the first lexeme after the span.
func (s *syntax) after(span Span) int { return s.first(endOf(span)) }

// at is the index of the lexeme at a location that the parser gave.
func (s *syntax) at(location int32) int { return sort.SearchInts(s.starts, int(location)+1) - 1 }

// skip steps over one lexeme, or over a whole bracketed group.
func (s *syntax) skip(i int) int {
	if i < 0 || i >= len(s.lex) {
		return i + 1
	}
	return max(i, s.partner[i]) + 1
}

// find is the first of the keywords in r outside brackets, or r.hi.
func (s *syntax) find(r stretch, keywords ...string) int {
	for i := r.lo; i < r.hi; i = s.skip(i) {
		if slices.Contains(keywords, s.keyword(i)) {
			return i
		}
	}
	return r.hi
}

// inside is what lies within the bracket that opens at i.
func (s *syntax) inside(i int) stretch { return stretch{i + 1, max(i+1, s.skip(i)-1)} }

// split cuts r at its commas.
func (s *syntax) split(r stretch) []stretch {
	var parts []stretch
	for r.lo < r.hi {
		comma := s.find(r, ",")
		parts = append(parts, stretch{r.lo, comma})
		r.lo = comma + 1
	}
	return parts
}

// written is a name as its author spelled it, without quotes.
func (s *syntax) written(i int) string {
	x := s.get(i)
	text := x.span.Of(s.text)
	if (x.kind == lexQuoted || x.kind == lexString) && len(text) > 1 {
		return strings.ReplaceAll(text[1:len(text)-1], text[:1]+text[:1], text[:1])
	}
	return text
}

// name is the name at i, folded as the dialect folds it.
func (s *syntax) name(i int) string {
	const longest = 63 // PostgreSQL cuts names short
	name := s.written(i)
	if s.dialect.CaselessNames {
		name = strings.ToLower(name)
	} else if s.get(i).kind == lexWord {
		name = s.word(i)
	}
	return strings.ToValidUTF8(name[:min(len(name), longest)], "")
}

func (s *syntax) syntaxError(i int) *Error {
	x := s.get(i)
	switch {
	case x.kind == lexEnd || x.word == ";" && i == len(s.lex)-1:
		return invalid(CodeSyntax, endOf(s.get(i-1).span), "the statement ends too early")
	case x.kind == lexUnclosed && s.text[x.span.Start] == '/':
		return invalid(CodeUnterminated, x.span, "this comment is never closed")
	case x.kind == lexUnclosed:
		return invalid(CodeUnterminated, x.span, "this quote is never closed")
	}
	return invalid(CodeSyntax, x.span, "syntax error at %q", abridge(x.span.Of(s.text))).named(x.word)
}

// abridge shortens a user's text for a message.
func abridge(text string) string {
	const most = 40
	if len(text) <= most {
		return text
	}
	return strings.ToValidUTF8(text[:most], "") + "…"
}
