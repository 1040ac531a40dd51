package ddl

import (
	"strconv"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/query/syntax"
)

// copy reads the rows of a COPY in PostgreSQL's text format.
func (r *dataReader) copy(c *syntax.Cursor, rows query.Span) {
	d := r.destination(c)
	if !c.Accept("from", "stdin") || !c.Done() {
		panic(query.Invalidf(query.CodeData, c.Span(0, 0), "only plain COPY … FROM stdin can be read, as pg_dump writes it"))
	}
	if !d.listed {
		d.columns = implicitColumns(d.Table, false)
	}
	at := rows.Start
	for line := range strings.Lines(rows.Of(r.text)) {
		span := query.Span{Start: at, End: at + len(line)}
		at = span.End
		line = strings.TrimRight(line, "\r\n")
		if line == "" && len(d.columns) > 1 {
			continue
		}
		d.checkCount(strings.Count(line, "\t")+1, span)
		fields := strings.Split(line, "\t")
		r.add(d, span, func(n int, column *query.Column) (query.Value, bool) {
			if fields[n] == `\N` {
				return query.Value{}, true
			}
			return r.store(unescapeCopy(fields[n]), column, span), true
		})
	}
}

func unescapeCopy(field string) string {
	if !strings.Contains(field, `\`) {
		return field
	}
	out := make([]byte, 0, len(field))
	for i := 0; i < len(field); i++ {
		c := field[i]
		if c == '\\' && i+1 < len(field) {
			var width int
			c, width = copyEscape(field[i+1:])
			i += width
		}
		out = append(out, c)
	}
	return string(out)
}

// copyEscape reads what follows a backslash.
func copyEscape(rest string) (c byte, width int) {
	if n := strings.IndexByte("bfnrtv", rest[0]); n >= 0 {
		return "\b\f\n\r\t\v"[n], 1
	}
	base, first := 8, 0
	if rest[0] == 'x' {
		base, first = 16, 1
	}
	for end := min(3, len(rest)); end > first; end-- {
		if n, err := strconv.ParseUint(rest[first:end], base, 16); err == nil {
			return byte(n), end
		}
	}
	return rest[0], 1
}
