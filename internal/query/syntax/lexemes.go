// Package syntax splits SQL text into lexemes, and reads runs of them. It knows no grammar: package query hands the
// lexemes of a query to PostgreSQL's parser, and package ddl reads those of a script with a Cursor.
package syntax

import (
	"slices"
	"sort"
	"strings"

	"qrhint/internal/query/dialect"
)

// Lexemes is a run of lexemes of a text. It is never changed.
type Lexemes struct {
	Text    string
	Dialect *dialect.Dialect
	List    []Lexeme
	Partner []int // of each bracket, the index of its other half; of anything else, its own
}

// Range is a half-open range of lexemes.
type Range struct{ Lo, Hi int }

// New pairs the brackets of some lexemes of the text.
func New(text string, d *dialect.Dialect, lex []Lexeme) *Lexemes {
	s := &Lexemes{Text: text, Dialect: d, List: lex, Partner: make([]int, len(lex))}
	var open []int
	for i, x := range lex {
		s.Partner[i] = i
		switch x.Word {
		case "(", "[":
			open = append(open, i)
		case ")", "]":
			if n := len(open) - 1; n >= 0 {
				s.Partner[i], s.Partner[open[n]] = open[n], i
				open = open[:n]
			}
		}
	}
	return s
}

// Slice is the lexemes of r, numbered from zero.
func (s *Lexemes) Slice(r Range) *Lexemes { return New(s.Text, s.Dialect, s.List[r.Lo:r.Hi]) }

// All is the range of all the lexemes.
func (s *Lexemes) All() Range { return Range{0, len(s.List)} }

// Get returns a lexeme, or past either end an End at that end.
func (s *Lexemes) Get(i int) Lexeme {
	switch {
	case len(s.List) == 0:
		return Lexeme{}
	case i < 0:
		return Lexeme{Span: Span{s.List[0].Span.Start, s.List[0].Span.Start}}
	case i >= len(s.List):
		return Lexeme{Span: EndOf(s.List[len(s.List)-1].Span)}
	}
	return s.List[i]
}

// Word is the word or symbol at i, and empty for any other lexeme.
func (s *Lexemes) Word(i int) string { return s.Get(i).Word }

// Is reports whether the word at i is one of the options.
func (s *Lexemes) Is(i int, options ...string) bool { return slices.Contains(options, s.Word(i)) }

// Keyword is the word at i, unless its place makes it a name.
func (s *Lexemes) Keyword(i int) string {
	if s.Get(i).Kind == Word && (s.Word(i-1) == "." || s.Word(i-1) == "as" && !s.Is(i-2, "as", ".")) {
		return ""
	}
	return s.Word(i)
}

// Span covers the lexemes from first to last, both included.
func (s *Lexemes) Span(first, last int) Span {
	return Span{s.Get(first).Span.Start, s.Get(last).Span.End}
}

// Cover is the span of a range; of an empty one, the place just after the lexeme before it.
func (s *Lexemes) Cover(r Range) Span {
	if r.Lo >= r.Hi {
		return EndOf(s.Get(r.Lo - 1).Span)
	}
	return s.Span(r.Lo, r.Hi-1)
}

// First is the index of the span's first lexeme.
func (s *Lexemes) First(span Span) int {
	return sort.Search(len(s.List), func(i int) bool { return s.List[i].Span.Start >= span.Start })
}

// After is the index of the first lexeme after the span.
func (s *Lexemes) After(span Span) int { return s.First(EndOf(span)) }

// Skip steps over one lexeme, or over a whole bracketed group.
func (s *Lexemes) Skip(i int) int {
	if i < 0 || i >= len(s.List) {
		return i + 1
	}
	return max(i, s.Partner[i]) + 1
}

// Find is the first of the keywords in r outside brackets, or r.Hi.
func (s *Lexemes) Find(r Range, keywords ...string) int {
	for i := r.Lo; i < r.Hi; i = s.Skip(i) {
		if slices.Contains(keywords, s.Keyword(i)) {
			return i
		}
	}
	return r.Hi
}

// Inside is what lies within the bracket that opens at i.
func (s *Lexemes) Inside(i int) Range { return Range{i + 1, max(i+1, s.Skip(i)-1)} }

// Split cuts r at its commas.
func (s *Lexemes) Split(r Range) []Range {
	var parts []Range
	for r.Lo < r.Hi {
		comma := s.Find(r, ",")
		parts = append(parts, Range{r.Lo, comma})
		r.Lo = comma + 1
	}
	return parts
}

// Written is a name as its author spelled it, without quotes.
func (s *Lexemes) Written(i int) string {
	x := s.Get(i)
	text := x.Span.Of(s.Text)
	if (x.Kind == Quoted || x.Kind == String) && len(text) > 1 {
		return strings.ReplaceAll(text[1:len(text)-1], text[:1]+text[:1], text[:1])
	}
	return text
}

// Name is the name at i, folded as the dialect folds it.
func (s *Lexemes) Name(i int) string {
	const longest = 63 // PostgreSQL cuts names short
	name := s.Written(i)
	if s.Dialect.CaselessNames {
		name = strings.ToLower(name)
	} else if s.Get(i).Kind == Word {
		name = s.Word(i)
	}
	return strings.ToValidUTF8(name[:min(len(name), longest)], "")
}
