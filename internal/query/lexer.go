package query

import (
	"strings"

	"qrhint/internal/query/dialect"
)

type lexKind uint8

const (
	lexEnd lexKind = iota
	lexWord
	lexQuoted // a quoted name
	lexNumber
	lexString
	lexSymbol
	lexUnclosed // a string, name or comment that runs to the end of the text
)

// lexeme is a token as the author wrote it. Comments yield none.
type lexeme struct {
	kind lexKind
	span Span
	word string // a word in lower case, or a symbol
}

// lexer yields the lexemes of a text, and then lexEnd for ever. No text makes it fail.
type lexer interface {
	next() lexeme
	// skipTo drops the text before the offset, which must not lie behind the last lexeme's end.
	skipTo(offset int)
}

func newLexer(text string, d *dialect.Dialect) lexer {
	switch d.Family {
	case dialect.PostgresFamily:
		return &postgresLexer{text: text}
	case dialect.MySQLFamily:
		return newMySQLLexer(text)
	}
	panic("no lexer for " + d.Name)
}

func lexAll(text string, d *dialect.Dialect) []lexeme {
	all := make([]lexeme, 0, len(text)/4)
	l := newLexer(text, d)
	for x := l.next(); x.kind != lexEnd; x = l.next() {
		all = append(all, x)
	}
	return all
}

// Scan splits text into tokens, without its comments. It does its best with broken text: an unclosed
// string or name runs to the end.
func Scan(text string, d *dialect.Dialect) []Token {
	return (&syntax{text: text, dialect: d, lex: lexAll(text, d)}).tokens(nil)
}

// tokens classifies the lexemes. Those in names are known to serve as names.
func (s *syntax) tokens(names map[int]bool) []Token {
	tokens := make([]Token, 0, len(s.lex))
	for i, x := range s.lex {
		kind := TokenName
		switch x.kind {
		case lexWord:
			if isKeyword(x.word, s.dialect) && !names[i] && s.word(i-1) != "." && s.word(i+1) != "." {
				kind = TokenKeyword
			}
		case lexNumber:
			kind = TokenNumber
		case lexString:
			kind = TokenString
		case lexSymbol:
			kind = TokenSymbol
		case lexUnclosed:
			if s.text[x.span.Start] == '/' {
				continue
			}
			kind = TokenString
		}
		tokens = append(tokens, Token{kind, x.span})
	}
	return tokens
}

// postgresLexer follows PostgreSQL's scanner, which cannot serve here: it gives up on broken text and on
// the rows of a COPY.
type postgresLexer struct {
	text string
	at   int
}

func (l *postgresLexer) skipTo(offset int) { l.at = offset }

func (l *postgresLexer) next() lexeme {
	if !l.skipBlank() {
		return l.take(lexUnclosed, len(l.text))
	}
	if l.at >= len(l.text) {
		return l.take(lexEnd, l.at)
	}
	rest := l.text[l.at:]
	switch c := rest[0]; {
	case c == '\'':
		return l.quoted(lexString, l.at, false)
	case c == '"':
		return l.quoted(lexQuoted, l.at, false)
	case len(rest) > 1 && rest[1] == '\'' && strings.IndexByte("eEbBxX", c) >= 0:
		return l.quoted(lexString, l.at+1, c|0x20 == 'e')
	case len(rest) > 2 && c|0x20 == 'u' && rest[1] == '&' && rest[2] == '\'':
		return l.quoted(lexString, l.at+2, false)
	case isLetter(c):
		return l.take(lexWord, l.at+runOf(rest, isWordByte))
	case isDigit(c) || c == '.' && len(rest) > 1 && isDigit(rest[1]):
		return l.take(lexNumber, l.at+numberLength(rest))
	case c == '$':
		return l.dollar(rest)
	case strings.HasPrefix(rest, "::") || strings.HasPrefix(rest, ":="):
		return l.take(lexSymbol, l.at+2)
	default:
		return l.take(lexSymbol, l.at+max(1, operatorLength(rest)))
	}
}

func (l *postgresLexer) take(kind lexKind, end int) lexeme {
	x := lexeme{kind: kind, span: Span{l.at, end}}
	if kind == lexWord || kind == lexSymbol {
		x.word = lowerASCII(x.span.Of(l.text))
	}
	l.at = end
	return x
}

// skipBlank passes spaces and comments, and stops with false before a comment that never ends.
func (l *postgresLexer) skipBlank() bool {
	for {
		l.at += runOf(l.text[l.at:], isSpace)
		rest := l.text[l.at:]
		switch {
		case strings.HasPrefix(rest, "--"):
			l.at += runOf(rest, func(c byte) bool { return c != '\n' && c != '\r' })
		case strings.HasPrefix(rest, "/*"):
			n := commentLength(rest)
			if n < 0 {
				return false
			}
			l.at += n
		default:
			return true
		}
	}
}

func commentLength(text string) int {
	for i, depth := 0, 0; i+1 < len(text); i++ {
		switch text[i : i+2] {
		case "/*":
			depth++
			i++
		case "*/":
			i++
			if depth--; depth == 0 {
				return i + 1
			}
		}
	}
	return -1
}

func (l *postgresLexer) quoted(kind lexKind, open int, escapes bool) lexeme {
	quote := l.text[open]
	for i := open + 1; i < len(l.text); i++ {
		switch {
		case l.text[i] == '\\' && escapes:
			i++
		case l.text[i] == quote:
			// The literal goes on after a doubled quote, and a string also on the next line.
			rest := l.text[i+1:]
			gap := runOf(rest, isSpace)
			if gap == len(rest) || rest[gap] != quote || gap > 0 && (kind != lexString || !strings.ContainsAny(rest[:gap], "\r\n")) {
				return l.take(kind, i+1)
			}
			i += gap + 1
		}
	}
	return l.take(lexUnclosed, len(l.text))
}

func (l *postgresLexer) dollar(rest string) lexeme {
	n := 1 + runOf(rest[1:], func(c byte) bool { return isLetter(c) || isDigit(c) })
	if n == len(rest) || rest[n] != '$' || isDigit(rest[1]) {
		return l.take(lexSymbol, l.at+1)
	}
	tag := rest[:n+1]
	body := strings.Index(rest[len(tag):], tag)
	if body < 0 {
		return l.take(lexUnclosed, len(l.text))
	}
	return l.take(lexString, l.at+body+2*len(tag))
}

func operatorLength(text string) int {
	const longest = 64 // PostgreSQL refuses a longer one
	n := runOf(text[:min(len(text), longest)], func(c byte) bool { return strings.IndexByte("~!@#^&|`?+-*/%<>=", c) >= 0 })
	for _, mark := range [...]string{"--", "/*"} {
		if i := strings.Index(text[:n], mark); i >= 0 {
			n = i
		}
	}
	if !strings.ContainsAny(text[:n], "~!@#^&|`?%") {
		for n > 1 && (text[n-1] == '+' || text[n-1] == '-') {
			n--
		}
	}
	return n
}

// numberLength measures the unsigned decimal number at the start of text.
func numberLength(text string) int {
	n := runOf(text, isDigit)
	if n < len(text) && text[n] == '.' {
		if fraction := runOf(text[n+1:], isDigit); n+fraction > 0 {
			n += 1 + fraction
		}
	}
	if n > 0 && n+1 < len(text) && text[n]|0x20 == 'e' {
		digits := n + 1
		if text[digits] == '+' || text[digits] == '-' {
			digits++
		}
		if exponent := runOf(text[digits:], isDigit); exponent > 0 {
			n = digits + exponent
		}
	}
	return n
}

func runOf(text string, belongs func(byte) bool) int {
	n := 0
	for n < len(text) && belongs(text[n]) {
		n++
	}
	return n
}

func isSpace(c byte) bool    { return c == ' ' || '\t' <= c && c <= '\r' }
func isDigit(c byte) bool    { return '0' <= c && c <= '9' }
func isLetter(c byte) bool   { return 'a' <= c|0x20 && c|0x20 <= 'z' || c == '_' || c >= 0x80 }
func isWordByte(c byte) bool { return isLetter(c) || isDigit(c) || c == '$' }

func lowerASCII(text string) string {
	first := runOf(text, func(c byte) bool { return c < 'A' || c > 'Z' })
	if first == len(text) {
		return text
	}
	lower := []byte(text)
	for i, c := range lower {
		if 'A' <= c && c <= 'Z' {
			lower[i] = c | 0x20
		}
	}
	return string(lower)
}
