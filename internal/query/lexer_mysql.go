package query

import (
	"strings"

	"github.com/xwb1989/sqlparser"

	"qrhint/internal/query/wordset"
)

// mysqlLexer takes its token boundaries from sqlparser's tokenizer, and the tokens' text from the original.
type mysqlLexer struct {
	text      string
	masked    string
	base      int // the offset at which the tokenizer began
	at        int
	tokenizer *sqlparser.Tokenizer
	versioned bool // inside /*! … */, whose content MySQL runs
}

func newMySQLLexer(text string) *mysqlLexer {
	l := &mysqlLexer{text: text, masked: maskForTokenizer(text)}
	l.skipTo(0)
	return l
}

// maskForTokenizer replaces, byte for byte, what the tokenizer reads otherwise than MySQL does.
func maskForTokenizer(text string) string {
	masked := []byte(text)
	for i, c := range masked {
		rest := text[i:]
		switch {
		case c >= 0x80 || c == '$':
			masked[i] = 'z'
		case c == '\f' || c == '\v':
			masked[i] = ' '
		case c == 0 || c == ':' || c == '@':
			masked[i] = '~'
		case c == '-' && len(rest) > 2 && rest[1] == '-' && rest[2] > ' ':
			masked[i] = '+' // a comment needs a space after its dashes
		case c == '/' && i > 0 && text[i-1] == '/' && !strings.HasPrefix(rest, "/*"):
			masked[i] = '%'
		}
	}
	return string(masked)
}

func (l *mysqlLexer) skipTo(offset int) {
	l.base, l.at = offset, offset
	l.tokenizer = sqlparser.NewTokenizer(strings.NewReader(l.masked[offset:]))
}

func (l *mysqlLexer) next() lexeme {
	for {
		start := l.at + runOf(l.masked[l.at:], isSpace)
		rest := l.text[start:]
		switch {
		case rest == "":
			return lexeme{span: Span{start, start}}
		case strings.HasPrefix(rest, "/*!"):
			l.versioned = true
			l.skipTo(start + 3 + runOf(rest[3:], isDigit))
			continue
		case l.versioned && strings.HasPrefix(rest, "*/"):
			l.versioned = false
			l.skipTo(start + 2)
			continue
		}
		token, _ := l.tokenizer.Scan()
		l.at = min(len(l.text), max(start+1, l.base+l.tokenizer.Position-1))
		if token != sqlparser.COMMENT {
			return l.classify(token, start)
		}
	}
}

func (l *mysqlLexer) classify(token, start int) lexeme {
	kind, c := lexSymbol, l.text[start]
	switch {
	case token == sqlparser.STRING || token == sqlparser.HEX || token == sqlparser.BIT_LITERAL:
		kind = lexString
	case token == sqlparser.INTEGRAL || token == sqlparser.FLOAT || token == sqlparser.HEXNUM:
		kind = lexNumber
	case token == sqlparser.LEX_ERROR && l.at == len(l.text) && (strings.IndexByte("'\"`/", c) >= 0):
		kind = lexUnclosed
	case c == '`':
		kind = lexQuoted
	case token == sqlparser.LEX_ERROR && strings.Contains(l.text[start:start+numberLength(l.text[start:])], "."):
		kind = lexNumber // a word may follow 1.5 at once
		l.skipTo(start + numberLength(l.text[start:]))
	case isWordByte(c):
		kind = lexWord
		if token == sqlparser.LEX_ERROR { // a name may begin with digits
			l.skipTo(start + runOf(l.text[start:], isWordByte))
		}
		if l.introducesString(start) {
			x := l.next()
			x.span.Start = start
			return x
		}
	}
	x := lexeme{kind: kind, span: Span{start, l.at}}
	if kind == lexWord || kind == lexSymbol {
		x.word = strings.ToLower(x.span.Of(l.text))
	}
	return x
}

var introducers = wordset.Of("n _utf8 _utf8mb3 _utf8mb4 _latin1 _ascii")

// introducesString reports whether the word just read names the character set of a string, as in N'text'.
func (l *mysqlLexer) introducesString(start int) bool {
	return strings.HasPrefix(l.text[l.at:], "'") && introducers[strings.ToLower(l.text[start:l.at])]
}
