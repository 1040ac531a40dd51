package query

import "strings"

// respellSQLiteNames turns "Name", [Name] and `Name` into "name", byte for byte: to SQLite they are one name.
func respellSQLiteNames(text string) string {
	out := []byte(text)
	l := &postgresLexer{text: text}
	for x := l.next(); x.kind != lexEnd; x = l.next() {
		span := x.span
		if x.kind == lexSymbol && strings.ContainsAny(x.word, "[`") {
			span.Start += strings.IndexAny(x.word, "[`")
			closer := text[span.Start]
			if closer == '[' {
				closer = ']'
			}
			n := strings.IndexByte(text[span.Start+1:], closer)
			if n < 0 {
				panic(invalid(CodeUnterminated, x.span, "this quote is never closed"))
			}
			span.End = span.Start + n + 2
			l.skipTo(span.End)
		} else if x.kind != lexQuoted || isSQLiteDefault(text[:span.Start]) {
			continue
		}
		copy(out[span.Start:], lowerASCII(span.Of(text)))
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

// sqliteType reads a type as SQLite does, which takes any words for one, or none. Names that other servers
// know keep their meaning; the rest go by SQLite's rules of affinity.
func (c *cursor) sqliteType() Type {
	r := stretch{c.i, c.find(c.rest(), columnWords...)}
	c.i = r.hi
	name := strings.ToLower(c.cover(r).Of(c.text))
	var t Type
	known := attempt(func() {
		inner := c.over(r)
		t = inner.typeName(&Schema{}).Type
		inner.expectEnd()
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
	case known && t.Kind == Int, !known && has("int"):
		return bigintType
	case known:
		return t
	case has("char", "clob", "text", "string"):
		return Type{Kind: Text}
	case has("real", "float", "double"):
		return floatType
	case has("num", "dec"):
		return numericType(AnyScale)
	case name == "":
		name = "any"
	}
	return opaqueType(abridge(name)).Type
}
