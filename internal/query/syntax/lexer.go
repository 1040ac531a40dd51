package syntax

import "qrhint/internal/query/dialect"

// Kind is a kind of lexeme.
type Kind uint8

// The kinds.
const (
	End Kind = iota
	Word
	Quoted // a quoted name
	Number
	String
	Symbol
	Unclosed // a string, name or comment that runs to the end of the text
)

// Lexeme is a token as the author wrote it. Comments yield none.
type Lexeme struct {
	Kind Kind
	Span Span
	Word string // a word in lower case, or a symbol
}

// Lexer yields the lexemes of a text, and then End for ever. No text makes it fail.
type Lexer interface {
	Next() Lexeme
	// SkipTo drops the text before the offset, which must not lie behind the last lexeme's end.
	SkipTo(offset int)
}

// NewLexer makes the lexer of a dialect.
func NewLexer(text string, d *dialect.Dialect) Lexer {
	switch d.Family {
	case dialect.PostgresFamily:
		return &postgresLexer{text: text}
	case dialect.MySQLFamily:
		return newMySQLLexer(text)
	case dialect.SQLiteFamily:
		return &sqliteLexer{postgresLexer{text: text}}
	}
	panic("no lexer for " + d.Name)
}

// Lex splits a whole text into lexemes.
func Lex(text string, d *dialect.Dialect) *Lexemes {
	all := make([]Lexeme, 0, len(text)/4)
	l := NewLexer(text, d)
	for x := l.Next(); x.Kind != End; x = l.Next() {
		all = append(all, x)
	}
	return New(text, d, all)
}
