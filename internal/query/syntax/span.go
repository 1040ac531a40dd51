package syntax

// Span is a half-open range of bytes in the text as its author wrote it. An empty span is a place.
type Span struct{ Start, End int }

// Empty reports whether the span holds no text.
func (s Span) Empty() bool { return s.Start >= s.End }

// Len is the number of bytes in the span.
func (s Span) Len() int { return s.End - s.Start }

// Contains reports whether inner lies within s.
func (s Span) Contains(inner Span) bool { return s.Start <= inner.Start && inner.End <= s.End }

// Of returns the part of text that the span covers.
func (s Span) Of(text string) string { return text[s.Start:s.End] }

// EndOf is the place at the end of s.
func EndOf(s Span) Span { return Span{s.End, s.End} }

// StartOf is the place at the start of s.
func StartOf(s Span) Span { return Span{s.Start, s.Start} }

// Spanning runs from the start of a to the end of b.
func Spanning(a, b Span) Span { return Span{a.Start, b.End} }
