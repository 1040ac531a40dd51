package query

import (
	"cmp"
	"fmt"
	"strconv"
	"time"

	"qrhint/internal/query/collation"
	"qrhint/internal/query/syntax"
	"qrhint/internal/query/wordset"
)

var (
	boolType   = Type{Kind: Bool}
	intType    = Type{Kind: Int, Precision: 32}
	bigintType = Type{Kind: Int, Precision: 64}
	floatType  = Type{Kind: Float}
	realType   = Type{Kind: Float, Precision: 24}
)

func numericType(scale int) Type { return Type{Kind: Numeric, Scale: scale} }

// NamedType is a type whose values we hold as text: an enum, or one of which we know only the name.
type NamedType struct {
	Name   string
	Labels []string
}

// IsOpaque reports whether we know only the name of the type. It is false for nil.
func (n *NamedType) IsOpaque() bool { return n != nil && n.Labels == nil }

// String names the type for a person.
func (t Type) String() string {
	switch {
	case t.Named != nil:
		return t.Named.Name
	case t.IsYear():
		return "year"
	case t.Kind == Int && t.Precision == 64:
		return "bigint"
	case t.Kind == Numeric && t.Precision > 0:
		return fmt.Sprintf("numeric(%d,%d)", t.Precision, t.Scale)
	case t.Padded && t.Length > 0:
		return fmt.Sprintf("char(%d)", t.Length)
	case t.Length > 0:
		return fmt.Sprintf("varchar(%d)", t.Length)
	}
	return [...]string{"unknown", "boolean", "integer", "numeric", "float", "text", "date", "timestamp", "time", "interval"}[t.Kind]
}

// unbounded is the type without its limits on digits and length.
func (t Type) unbounded() Type {
	t.Unsigned, t.Length, t.Tick = false, 0, 0
	if t.Kind == Numeric {
		return numericType(AnyScale)
	}
	return t
}

// isSized reports whether the type is declared with a length or a number of digits.
func (t Type) isSized() bool {
	return t.Length > 0 || t.Tick > 0 || t.Kind == Numeric && t.Precision > 0
}

// merge is the type that holds the values of two types of one family. A Null type adds nothing.
func merge(a, b Type) Type {
	switch {
	case a == b || b.Kind == Null:
		return a
	case a.Kind == Null:
		return b
	case a.Kind == Text:
		t := Type{Kind: Text, Collation: collation.Common(a.Collation, b.Collation), Padded: a.Padded && b.Padded, Varying: a.Varying && b.Varying}
		if a.Named == b.Named {
			t.Named = a.Named
		}
		return t
	case a.Kind == Float || b.Kind == Float:
		return floatType
	case a.Kind == Int && b.Kind == Int:
		return Type{Kind: Int, Precision: max(a.Precision, b.Precision)}
	case a.Scale == AnyScale || b.Scale == AnyScale:
		return numericType(AnyScale)
	case a.Kind.IsNumber():
		return numericType(max(a.Scale, b.Scale))
	}
	return a.unbounded()
}

// DeclaredType is a type with what its declaration adds.
type DeclaredType struct {
	Type
	Serial  bool
	NotNull bool
	Checks  []*syntax.Lexemes // of a domain, on the name "value"
}

var commonTypes = map[string]Type{
	"smallint": {Kind: Int, Precision: 16}, "int2": {Kind: Int, Precision: 16},
	"int": intType, "integer": intType, "int4": intType, "bigint": bigintType, "int8": bigintType,
	"numeric": {Kind: Numeric}, "decimal": {Kind: Numeric}, "dec": {Kind: Numeric},
	"real": realType, "float": floatType, "float4": realType, "float8": floatType,
	"bool": boolType, "boolean": boolType,
	"text": {Kind: Text}, "varchar": {Kind: Text, Varying: true}, "name": {Kind: Text},
	"char": {Kind: Text, Padded: true, Length: 1}, "character": {Kind: Text, Padded: true, Length: 1},
	"nchar": {Kind: Text, Padded: true, Length: 1}, "bpchar": {Kind: Text, Padded: true},
	"date": {Kind: Date}, "time": {Kind: Time}, "timetz": {Kind: Time}, "interval": {Kind: Interval},
	"timestamp": {Kind: Timestamp}, "timestamptz": {Kind: Timestamp},
}

// foreignTypes are those of MySQL and SQLite. A schema may use them in either dialect; a cast may not.
var foreignTypes = map[string]Type{
	"tinyint": {Kind: Int, Precision: 8}, "mediumint": {Kind: Int, Precision: 24}, "year": {Kind: Int, Precision: 16},
	"double": floatType, "datetime": {Kind: Timestamp}, "fixed": {Kind: Numeric}, "nvarchar": {Kind: Text, Varying: true}, "clob": {Kind: Text},
	"tinytext": {Kind: Text}, "mediumtext": {Kind: Text}, "longtext": {Kind: Text},
}

var serialTypes = map[string]string{
	"serial": "int", "serial4": "int", "bigserial": "bigint", "serial8": "bigint", "smallserial": "smallint", "serial2": "smallint",
}

var opaqueTypes = wordset.Of(`uuid json jsonb xml bytea money inet cidr macaddr macaddr8 bit varbit tsvector tsquery point
	line lseg box path polygon circle oid regclass int4range int8range numrange daterange tsrange tstzrange citext
	hstore geometry geography blob tinyblob mediumblob longblob binary varbinary set`)

// ReadType reads a type.
func ReadType(c *syntax.Cursor, schema *Schema) DeclaredType {
	c.Accept("national")
	first := c.Pos
	_, name := c.QualifiedName()
	if c.Accept("varying") && name != "bit" {
		name = "varchar"
	} else if name == "double" && c.Accept("precision") {
		name = "float"
	}
	if c.Dialect.SizedNumbers && c.Pos == first+1 { // FLOAT is the short one there
		name = cmp.Or(map[string]string{"float": "float4", "real": "float8"}[name], name)
	}
	d := baseType(c, name, schema, c.Span(first, c.Pos-1))
	if name == "interval" {
		d.Tick = readIntervalFields(c)
	}
	if c.Word(c.Pos) == "(" {
		readTypeSize(c, &d.Type)
	}
	if d.Kind == Timestamp || d.Kind == Time {
		_ = c.Accept("with", "time", "zone") || c.Accept("without", "time", "zone")
	}
	for c.Dialect.SizedNumbers && c.Is(c.Pos, "unsigned", "signed", "zerofill") {
		d.Unsigned = d.Unsigned || c.Word(c.Pos) != "signed"
		c.Pos++
	}
	for c.Is(c.Pos, "[", "array") {
		d = DeclaredType{Type: Type{Kind: Text, Named: &NamedType{Name: "array"}}}
		c.Pos = c.Skip(c.Pos)
	}
	return d
}

func baseType(c *syntax.Cursor, name string, schema *Schema, span Span) DeclaredType {
	var d DeclaredType
	if base, ok := serialTypes[name]; ok && c.Declaring {
		name, d.Serial, d.NotNull = base, true, true
	}
	t, known := commonTypes[name]
	if !known && c.Declaring {
		t, known = foreignTypes[name]
	}
	switch {
	case schema.Catalogue.Types[name] != nil:
		return *schema.Catalogue.Types[name]
	case name == "enum" && c.Word(c.Pos) == "(" && c.Declaring:
		t = Type{Kind: Text, Named: &NamedType{Name: name, Labels: c.Labels()}}
	case !known && opaqueTypes[name]:
		t = Type{Kind: Text, Named: &NamedType{Name: name}}
	case !known:
		panic(Invalidf(CodeUnknownType, span, "there is no type %q", name).named(name))
	case t.Kind == Numeric && c.Dialect.SizedNumbers:
		t.Precision = 10
	case t.Kind == Numeric:
		t.Scale = AnyScale
	case name == "year" && c.Dialect.SizedNumbers:
		t = yearType
	case t.Kind == Bool && c.Dialect.SizedNumbers:
		t = foreignTypes["tinyint"]
	}
	if t.Kind == Text && !t.Named.IsOpaque() {
		t.Collation.Rules = c.Dialect.Collation
	}
	d.Type = t
	return d
}

// readTypeSize reads (length) or (precision, scale).
func readTypeSize(c *syntax.Cursor, t *Type) {
	open := c.Pos
	parts := c.Split(c.Group())
	if t.Named != nil {
		return
	}
	var sizes [2]int
	for i, part := range parts {
		n, err := strconv.Atoi(c.Cover(part).Of(c.Text))
		if i > 1 || err != nil || n > 1<<24 || t.Kind == Numeric && (n > MaxDigits || n == 0 && i == 0) {
			panic(c.SyntaxError(part.Lo))
		}
		if n < 0 {
			panic(NotSupported(c.Span(open, c.Pos-1), "a negative size of a type"))
		}
		sizes[i] = n
	}
	switch t.Kind {
	case Numeric:
		t.Precision, t.Scale = sizes[0], sizes[1]
	case Float:
		if len(parts) == 1 && sizes[0] <= realType.Precision {
			*t = realType
		} else if len(parts) == 1 {
			*t = floatType
		}
	case Text:
		t.Length = sizes[0]
	case Timestamp, Time, Interval:
		if !c.Dialect.UnixTimestamps {
			t.Tick = tickOf(sizes[0])
		}
	}
}

// readIntervalFields reads YEAR, DAY TO SECOND and the like, and returns the Tick of the last field.
func readIntervalFields(c *syntax.Cursor) (tick time.Duration) {
	for c.Is(c.Pos, "year", "month", "day", "hour", "minute", "second") {
		tick = fieldTicks[c.Word(c.Pos)]
		if c.Pos++; !c.Accept("to") {
			break
		}
	}
	return tick
}

// mysqlCastType reads the type of MySQL's CAST or CONVERT.
func mysqlCastType(c *syntax.Cursor) Type {
	first := c.Pos
	var t Type
	name := c.Word(first)
	if c.Is(first, "int", "integer", "varchar") && !c.Dialect.LooseCasts {
		name = ""
	}
	switch c.Pos++; name {
	case "signed", "unsigned", "int", "integer":
		_ = c.Accept("int") || c.Accept("integer")
		t = bigintType
	case "decimal", "dec":
		t = Type{Kind: Numeric, Precision: 10}
	case "char", "nchar", "character", "varchar":
		t = TextType(c.Dialect)
	case "float":
		t = realType
	case "double", "real":
		_ = name == "double" && !c.Dialect.LooseCasts && c.Accept("precision")
		t = floatType
	case "date", "time":
		t = commonTypes[c.Word(first)]
	case "datetime":
		t = Type{Kind: Timestamp}
	case "binary", "json", "year":
		panic(NotSupported(c.Span(first, first), "a cast to "+c.Word(first)))
	default:
		panic(Invalidf(CodeUnknownType, c.Span(first, first), "%s cannot cast to %q: its casts are SIGNED for whole numbers, DECIMAL, DOUBLE, CHAR for text, DATE, TIME and DATETIME",
			c.Dialect.Server, c.Written(first)).named(c.Word(first)))
	}
	if c.Word(c.Pos) == "(" && t.Kind != Int && t.Kind != Date {
		readTypeSize(c, &t)
	}
	if c.Word(first) == "varchar" && t.Length == 0 || t.Kind == Numeric && t.Scale > t.Precision {
		panic(Invalidf(CodeUnknownType, c.Span(first, c.Pos-1), "%s cannot cast to %q", c.Dialect.Server, c.Span(first, c.Pos-1).Of(c.Text)).named(c.Word(first)))
	}
	if c.Is(c.Pos, "character", "charset") {
		panic(NotSupported(c.Span(c.Pos, c.Pos), "a cast to another character set"))
	}
	c.Expect(")")
	return t
}
