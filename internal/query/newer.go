package query

import (
	"math/big"
	"strings"
)

// Newer is a construct that servers have only from some version on, while older ones are still in use.
type Newer struct {
	Span      Span
	Construct string // as the subject of a sentence
	Server    string // the version that first reads it
}

// noteNewer records a construct that the dialect's older servers refuse.
func (b *binder) noteNewer(span Span, construct string) {
	if b.Dialect.NewerServer != "" && (len(b.newer) == 0 || b.newer[len(b.newer)-1].Span != span) {
		b.newer = append(b.newer, Newer{span, construct, b.Dialect.NewerServer})
	}
}

// unnamedSubquery is what we call a subquery in FROM that has no alias. No query can refer to it so.
const unnamedSubquery = "unnamed_subquery"

// Unnamed reports whether the source is a subquery without an alias.
func (s *Source) Unnamed() bool {
	return s.Name == unnamedSubquery && s.AliasSpan.Empty() && s.Table == nil
}

// plainNumber respells 1_000, 0xFF, 0o17 and 0b11 in decimal digits alone.
func plainNumber(text string) string {
	if hasRadix(strings.TrimPrefix(text, "-")) {
		if n, ok := new(big.Int).SetString(text, 0); ok {
			return n.String()
		}
	}
	return strings.ReplaceAll(text, "_", "")
}

func hasRadix(text string) bool {
	return len(text) > 2 && text[0] == '0' && strings.IndexByte("xob", text[1]|0x20) >= 0
}

// noteSpelling records a number, at lexeme i, that is not spelled in decimal digits alone.
func (b *binder) noteSpelling(i int) {
	switch text := b.Written(i); {
	case hasRadix(text):
		b.noteNewer(b.Span(i, i), "A number in another base")
	case strings.Contains(text, "_"):
		b.noteNewer(b.Span(i, i), "A number with underscores")
	}
}
