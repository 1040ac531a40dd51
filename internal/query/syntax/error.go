package syntax

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// Problem is a kind of Error.
type Problem uint8

// The problems.
const (
	Malformed    Problem = iota
	Unterminated         // a quote or a comment
	Unreadable           // a literal that is valid, but beyond this package
)

// Error is a refusal of some text. Readers panic with it, and query.Attempt makes it a query.Error.
type Error struct {
	Problem Problem
	Span    Span
	Message string // of an Unreadable literal, only its name
	Word    string // the word or symbol at fault, if there is one
}

// SyntaxError says that the lexeme at i does not belong there.
func (s *Lexemes) SyntaxError(i int) *Error {
	x := s.Get(i)
	switch {
	case x.Kind == End || x.Word == ";" && i == len(s.List)-1:
		return &Error{Span: EndOf(s.Get(i - 1).Span), Message: "the statement ends too early"}
	case x.Kind == Unclosed && s.Text[x.Span.Start] == '/':
		return &Error{Problem: Unterminated, Span: x.Span, Message: "this comment is never closed"}
	case x.Kind == Unclosed:
		return &Error{Problem: Unterminated, Span: x.Span, Message: "this quote is never closed"}
	}
	return &Error{Span: x.Span, Message: fmt.Sprintf("syntax error at %q", Abridge(x.Span.Of(s.Text))), Word: x.Word}
}

// CheckEncoding refuses text that is not UTF-8, or holds a NUL.
func CheckEncoding(text string) {
	for i, r := range text {
		if r == 0 || r == utf8.RuneError && !strings.HasPrefix(text[i:], "\uFFFD") {
			panic(&Error{Span: Span{i, i + 1}, Message: fmt.Sprintf("byte 0x%02x is not valid in UTF-8 text", text[i])})
		}
	}
}

// Abridge shortens a user's text for a message.
func Abridge(text string) string {
	const most = 40
	if len(text) <= most {
		return text
	}
	return strings.ToValidUTF8(text[:most], "") + "…"
}
