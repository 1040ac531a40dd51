package syntax

import (
	"regexp"
	"strings"
)

// postgresLexer follows PostgreSQL's scanner, which cannot serve here: it gives up on broken text and on
// the rows of a COPY.
type postgresLexer struct {
	text string
	at   int
}

func (l *postgresLexer) SkipTo(offset int) { l.at = offset }

func (l *postgresLexer) Next() Lexeme {
	if !l.skipBlank() {
		return l.take(Unclosed, len(l.text))
	}
	if l.at >= len(l.text) {
		return l.take(End, l.at)
	}
	rest := l.text[l.at:]
	switch c := rest[0]; {
	case c == '\'':
		return l.quoted(String, l.at, false)
	case c == '"':
		return l.quoted(Quoted, l.at, false)
	case len(rest) > 1 && rest[1] == '\'' && strings.IndexByte("eEbBxX", c) >= 0:
		return l.quoted(String, l.at+1, c|0x20 == 'e')
	case len(rest) > 2 && c|0x20 == 'u' && rest[1] == '&' && rest[2] == '\'':
		return l.quoted(String, l.at+2, false)
	case IsLetter(c):
		return l.take(Word, l.at+RunOf(rest, IsWordByte))
	case IsDigit(c) || c == '.' && len(rest) > 1 && IsDigit(rest[1]):
		return l.take(Number, l.at+postgresNumberLength(rest))
	case c == '$':
		return l.dollar(rest)
	case strings.HasPrefix(rest, "::") || strings.HasPrefix(rest, ":="):
		return l.take(Symbol, l.at+2)
	default:
		return l.take(Symbol, l.at+max(1, operatorLength(rest)))
	}
}

func (l *postgresLexer) take(kind Kind, end int) Lexeme {
	x := Lexeme{Kind: kind, Span: Span{l.at, end}}
	if kind == Word || kind == Symbol {
		x.Word = LowerASCII(x.Span.Of(l.text))
	}
	l.at = end
	return x
}

// skipBlank passes spaces and comments, and stops with false before a comment that never ends.
func (l *postgresLexer) skipBlank() bool {
	for {
		l.at += RunOf(l.text[l.at:], isSpace)
		rest := l.text[l.at:]
		switch {
		case strings.HasPrefix(rest, "--"):
			l.at += RunOf(rest, func(c byte) bool { return c != '\n' && c != '\r' })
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

func (l *postgresLexer) quoted(kind Kind, open int, escapes bool) Lexeme {
	quote := l.text[open]
	for i := open + 1; i < len(l.text); i++ {
		switch {
		case l.text[i] == '\\' && escapes:
			i++
		case l.text[i] == quote:
			// The literal goes on after a doubled quote, and a string also on the next line.
			rest := l.text[i+1:]
			gap := RunOf(rest, isSpace)
			if gap == len(rest) || rest[gap] != quote || gap > 0 && (kind != String || !strings.ContainsAny(rest[:gap], "\r\n")) {
				return l.take(kind, i+1)
			}
			i += gap + 1
		}
	}
	return l.take(Unclosed, len(l.text))
}

func (l *postgresLexer) dollar(rest string) Lexeme {
	n := 1 + RunOf(rest[1:], func(c byte) bool { return IsLetter(c) || IsDigit(c) })
	if n == len(rest) || rest[n] != '$' || IsDigit(rest[1]) {
		return l.take(Symbol, l.at+1)
	}
	tag := rest[:n+1]
	body := strings.Index(rest[len(tag):], tag)
	if body < 0 {
		return l.take(Unclosed, len(l.text))
	}
	return l.take(String, l.at+body+2*len(tag))
}

func operatorLength(text string) int {
	const longest = 64 // PostgreSQL refuses a longer one
	n := RunOf(text[:min(len(text), longest)], func(c byte) bool { return strings.IndexByte("~!@#^&|`?+-*/%<>=", c) >= 0 })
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

// spacedNumber is a number as version 16 reads it: 1_000, 0xFF, 0o17, 0b11.
var spacedNumber = regexp.MustCompile(`^(?i:0x(_?[\da-f])+|0o(_?[0-7])+|0b(_?[01])+|(\d(_?\d)*(\.(\d(_?\d)*)?)?|\.\d(_?\d)*)(e[+-]?\d(_?\d)*)?)`)

func postgresNumberLength(text string) int {
	n := NumberLength(text)
	if n < len(text) && IsLetter(text[n]) {
		return max(n, len(spacedNumber.FindString(text)))
	}
	return n
}
