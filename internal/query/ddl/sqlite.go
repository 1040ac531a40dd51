package ddl

import (
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/query/dialect"
	"qrhint/internal/query/syntax"
)

// respellSQLiteNames turns "Name", [Name] and `Name` into "name", byte for byte: to SQLite they are one name.
func respellSQLiteNames(text string) string {
	out := []byte(text)
	l := syntax.NewLexer(text, dialect.Default)
	for x := l.Next(); x.Kind != syntax.End; x = l.Next() {
		span := x.Span
		if x.Kind == syntax.Symbol && strings.ContainsAny(x.Word, "[`") {
			span.Start += strings.IndexAny(x.Word, "[`")
			closer := text[span.Start]
			if closer == '[' {
				closer = ']'
			}
			n := strings.IndexByte(text[span.Start+1:], closer)
			if n < 0 {
				panic(query.Invalidf(query.CodeUnterminated, x.Span, "this quote is never closed"))
			}
			span.End = span.Start + n + 2
			l.SkipTo(span.End)
		} else if x.Kind != syntax.Quoted || isSQLiteDefault(text[:span.Start]) {
			continue
		}
		copy(out[span.Start:], syntax.LowerASCII(span.Of(text)))
		out[span.Start], out[span.End-1] = '"', '"'
	}
	return string(out)
}

// isSQLiteDefault reports whether a default follows the text. There, double quotes enclose text.
func isSQLiteDefault(before string) bool {
	const word = "default "
	return strings.EqualFold(before[max(0, len(before)-len(word)):], word)
}

// isSQLiteTable reports whether the table is one that SQLite keeps for itself.
func isSQLiteTable(name string) bool { return strings.HasPrefix(name, "sqlite_") }

// readSQLiteType reads a type as SQLite does, which takes any words for one, or none. Names that other servers
// know keep their meaning; the rest go by SQLite's rules of affinity.
func readSQLiteType(c *syntax.Cursor) query.Type {
	r := syntax.Range{Lo: c.Pos, Hi: c.Find(c.Rest(), columnWords...)}
	c.Pos = r.Hi
	name := strings.ToLower(c.Cover(r).Of(c.Text))
	var t query.Type
	known := query.Attempt(func() {
		inner := c.Over(r)
		t = query.ReadType(inner, &query.Schema{}).Type
		expectEnd(inner)
	}) == nil
	has := func(parts ...string) bool {
		for _, part := range parts {
			if strings.Contains(name, part) {
				return true
			}
		}
		return false
	}
	switch {
	case known && t.Kind == query.Int, !known && has("int"):
		return query.Type{Kind: query.Int, Precision: 64}
	case known:
		return t
	case has("char", "clob", "text", "string"):
		return query.Type{Kind: query.Text}
	case has("real", "float", "double"):
		return query.Type{Kind: query.Float}
	case has("num", "dec"):
		return query.Type{Kind: query.Numeric, Scale: query.AnyScale}
	case name == "":
		name = "any"
	}
	return opaqueType(syntax.Abridge(name)).Type
}
