package syntax

import "strings"

// sqliteLexer follows SQLite's tokenizer, which the library does not offer on its own.
type sqliteLexer struct{ postgresLexer }

var sqliteOperators = []string{"->>", "->", "||", "==", "!=", "<>", "<=", ">=", "<<", ">>"}

func (l *sqliteLexer) Next() Lexeme {
	l.skipComments()
	rest := l.text[l.at:]
	if rest == "" {
		return l.take(End, l.at)
	}
	switch c := rest[0]; {
	case c == '\'':
		return l.enclosed(String, 1, c)
	case c == '"' || c == '`':
		return l.enclosed(Quoted, 1, c)
	case c == '[':
		return l.enclosed(Quoted, 1, ']')
	case c|0x20 == 'x' && strings.HasPrefix(rest[1:], "'"):
		return l.enclosed(String, 2, '\'')
	case IsLetter(c):
		return l.take(Word, l.at+RunOf(rest, IsWordByte))
	case NumberLength(rest) > 0: // a word that follows at once is part of it, as in 0x1F and 1_000
		n := NumberLength(rest)
		return l.take(Number, l.at+n+RunOf(rest[n:], IsWordByte))
	}
	for _, operator := range sqliteOperators {
		if strings.HasPrefix(rest, operator) {
			return l.take(Symbol, l.at+len(operator))
		}
	}
	return l.take(Symbol, l.at+1)
}

// skipComments passes spaces too. Comments do not nest, and the end of the text closes one.
func (l *sqliteLexer) skipComments() {
	for {
		l.at += RunOf(l.text[l.at:], isSpace)
		rest, closer := l.text[l.at:], "\n"
		if strings.HasPrefix(rest, "/*") {
			closer = "*/"
		} else if !strings.HasPrefix(rest, "--") {
			return
		}
		_, after, _ := strings.Cut(rest[2:], closer)
		l.at = len(l.text) - len(after)
	}
}

// enclosed takes what begins with so many bytes and ends with the closer. A doubled quote does not end it.
func (l *sqliteLexer) enclosed(kind Kind, opening int, closer byte) Lexeme {
	for i := l.at + opening; i < len(l.text); i++ {
		if l.text[i] != closer {
			continue
		}
		if i++; closer == ']' || i == len(l.text) || l.text[i] != closer {
			return l.take(kind, i)
		}
	}
	return l.take(Unclosed, len(l.text))
}
