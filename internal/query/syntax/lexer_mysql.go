package syntax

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
	l.SkipTo(0)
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

func (l *mysqlLexer) SkipTo(offset int) {
	l.base, l.at = offset, offset
	l.tokenizer = sqlparser.NewTokenizer(strings.NewReader(l.masked[offset:]))
}

func (l *mysqlLexer) Next() Lexeme {
	for {
		start := l.at + RunOf(l.masked[l.at:], isSpace)
		rest := l.text[start:]
		switch {
		case rest == "":
			return Lexeme{Span: Span{start, start}}
		case strings.HasPrefix(rest, "/*!"):
			l.versioned = true
			l.SkipTo(start + 3 + RunOf(rest[3:], IsDigit))
			continue
		case l.versioned && strings.HasPrefix(rest, "*/"):
			l.versioned = false
			l.SkipTo(start + 2)
			continue
		}
		token, _ := l.tokenizer.Scan()
		l.at = min(len(l.text), max(start+1, l.base+l.tokenizer.Position-1))
		if token != sqlparser.COMMENT {
			return l.classify(token, start)
		}
	}
}

func (l *mysqlLexer) classify(token, start int) Lexeme {
	kind, c := Symbol, l.text[start]
	switch {
	case token == sqlparser.STRING || token == sqlparser.HEX || token == sqlparser.BIT_LITERAL:
		kind = String
	case token == sqlparser.INTEGRAL || token == sqlparser.FLOAT || token == sqlparser.HEXNUM:
		kind = Number
	case token == sqlparser.LEX_ERROR && l.at == len(l.text) && (strings.IndexByte("'\"`/", c) >= 0):
		kind = Unclosed
	case c == '`':
		kind = Quoted
	case token == sqlparser.LEX_ERROR && strings.Contains(l.text[start:start+NumberLength(l.text[start:])], "."):
		kind = Number // a word may follow 1.5 at once
		l.SkipTo(start + NumberLength(l.text[start:]))
	case IsWordByte(c):
		kind = Word
		if token == sqlparser.LEX_ERROR { // a name may begin with digits
			l.SkipTo(start + RunOf(l.text[start:], IsWordByte))
		}
		if l.introducesString(start) {
			x := l.Next()
			x.Span.Start = start
			return x
		}
	}
	x := Lexeme{Kind: kind, Span: Span{start, l.at}}
	if kind == Word || kind == Symbol {
		x.Word = strings.ToLower(x.Span.Of(l.text))
	}
	return x
}

var introducers = wordset.Of("n _utf8 _utf8mb3 _utf8mb4 _latin1 _ascii")

// introducesString reports whether the word just read names the character set of a string, as in N'text'.
func (l *mysqlLexer) introducesString(start int) bool {
	return strings.HasPrefix(l.text[l.at:], "'") && introducers[strings.ToLower(l.text[start:l.at])]
}
