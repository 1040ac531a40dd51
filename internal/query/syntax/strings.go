package syntax

import (
	"strings"

	pg "github.com/pganalyze/pg_query_go/v6"
)

// StringAt is the value of the string at lexeme i.
func (s *Lexemes) StringAt(i int) string {
	text := s.Get(i).Span.Of(s.Text)
	switch {
	case s.Dialect.BackslashEscapes && !strings.ContainsAny(text[:1], "xXbB"):
		return unescapeMySQL(text[strings.IndexAny(text, `'"`):])
	case s.Dialect.BackslashEscapes:
	case text[0] == '\'' && !strings.Contains(strings.ReplaceAll(text[1:len(text)-1], "''", ""), "'"):
		return s.Written(i)
	default:
		if tree, err := pg.Parse("SELECT " + text); err == nil {
			if v := tree.Stmts[0].Stmt.GetSelectStmt().TargetList[0].GetResTarget().Val.GetAConst().GetSval(); v != nil {
				return v.Sval
			}
		}
	}
	panic(&Error{Problem: Unreadable, Span: s.Span(i, i), Message: "the string " + Abridge(text)})
}

func unescapeMySQL(text string) string {
	mark, body := text[0], text[1:len(text)-1]
	out := make([]byte, 0, len(body))
	for i := 0; i < len(body); i++ {
		c := body[i]
		switch {
		case c == mark:
			i++
		case c == '\\' && i+1 < len(body):
			i++
			c = body[i]
			if n := strings.IndexByte("0bnrtZ", c); n >= 0 {
				c = "\x00\b\n\r\t\x1a"[n]
			} else if c == '%' || c == '_' { // these keep their backslash, for LIKE
				out = append(out, '\\')
			}
		}
		out = append(out, c)
	}
	return string(out)
}
