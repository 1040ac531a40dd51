package query

import (
	"cmp"
	"fmt"
	"strconv"
	"time"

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

// namedType is a type whose values we hold as text: an enum, or one of which we know only the name.
type namedType struct {
	name   string
	labels []string
}

func (n *namedType) isOpaque() bool { return n != nil && n.labels == nil }

// String names the type for a person.
func (t Type) String() string {
	switch {
	case t.named != nil:
		return t.named.name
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
		t := Type{Kind: Text, Fold: a.Fold && b.Fold, Padded: a.Padded && b.Padded, Varying: a.Varying && b.Varying}
		if a.named == b.named {
			t.named = a.named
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

// declaredType is a type with what its declaration adds.
type declaredType struct {
	Type
	serial  bool
	notNull bool
	checks  []*syntax // of a domain, on the name "value"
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

// typeName reads a type.
func (c *cursor) typeName(schema *Schema) declaredType {
	c.accept("national")
	first := c.i
	_, name := c.qualifiedName()
	if c.accept("varying") && name != "bit" {
		name = "varchar"
	} else if name == "double" && c.accept("precision") {
		name = "float"
	}
	if c.dialect.SizedNumbers && c.i == first+1 { // FLOAT is the short one there
		name = cmp.Or(map[string]string{"float": "float4", "real": "float8"}[name], name)
	}
	d := c.baseType(name, schema, c.span(first, c.i-1))
	if name == "interval" {
		d.Tick = c.intervalFields()
	}
	if c.word(c.i) == "(" {
		c.typeSize(&d.Type)
	}
	if d.Kind == Timestamp || d.Kind == Time {
		_ = c.accept("with", "time", "zone") || c.accept("without", "time", "zone")
	}
	for c.dialect.SizedNumbers && c.is(c.i, "unsigned", "signed", "zerofill") {
		d.Unsigned = d.Unsigned || c.word(c.i) != "signed"
		c.i++
	}
	for c.is(c.i, "[", "array") {
		d = declaredType{Type: Type{Kind: Text, named: &namedType{name: "array"}}}
		c.i = c.skip(c.i)
	}
	return d
}

func (c *cursor) baseType(name string, schema *Schema, span Span) declaredType {
	var d declaredType
	if base, ok := serialTypes[name]; ok && c.declaring {
		name, d.serial, d.notNull = base, true, true
	}
	t, known := commonTypes[name]
	if !known && c.declaring {
		t, known = foreignTypes[name]
	}
	switch {
	case schema.types[name] != nil:
		return *schema.types[name]
	case name == "enum" && c.word(c.i) == "(" && c.declaring:
		t = Type{Kind: Text, named: &namedType{name: name, labels: c.labels()}}
	case !known && opaqueTypes[name]:
		t = Type{Kind: Text, named: &namedType{name: name}}
	case !known:
		panic(invalid(CodeUnknownType, span, "there is no type %q", name).named(name))
	case t.Kind == Numeric && c.dialect.SizedNumbers:
		t.Precision = 10
	case t.Kind == Numeric:
		t.Scale = AnyScale
	case t.Kind == Bool && c.dialect.SizedNumbers:
		t = foreignTypes["tinyint"]
	}
	t.Fold = t.Kind == Text && c.dialect.FoldsText && !t.named.isOpaque()
	d.Type = t
	return d
}

// typeSize reads (length) or (precision, scale).
func (c *cursor) typeSize(t *Type) {
	open := c.i
	parts := c.split(c.group())
	if t.named != nil {
		return
	}
	var sizes [2]int
	for i, part := range parts {
		n, err := strconv.Atoi(c.cover(part).Of(c.text))
		if i > 1 || err != nil || n > 1<<24 || t.Kind == Numeric && (n > maxDigits || n == 0 && i == 0) {
			panic(c.syntaxError(part.lo))
		}
		if n < 0 {
			panic(unsupported(c.span(open, c.i-1), "a negative size of a type"))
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
		if !c.dialect.UnixTimestamps {
			t.Tick = tickOf(sizes[0])
		}
	}
}

// intervalFields reads YEAR, DAY TO SECOND and the like, and returns the Tick of the last field.
func (c *cursor) intervalFields() (tick time.Duration) {
	for c.is(c.i, "year", "month", "day", "hour", "minute", "second") {
		tick = fieldTicks[c.word(c.i)]
		if c.i++; !c.accept("to") {
			break
		}
	}
	return tick
}

// mysqlCastType reads the type of MySQL's CAST or CONVERT.
func (c *cursor) mysqlCastType() Type {
	first := c.i
	var t Type
	switch c.i++; c.word(first) {
	case "signed", "unsigned", "int", "integer":
		_ = c.accept("int") || c.accept("integer")
		t = bigintType
	case "decimal", "dec":
		t = Type{Kind: Numeric, Precision: 10}
	case "char", "nchar", "character", "varchar":
		t = Type{Kind: Text, Fold: true}
	case "float":
		t = realType
	case "double", "real":
		t = floatType
	case "date", "time":
		t = commonTypes[c.word(first)]
	case "datetime":
		t = Type{Kind: Timestamp}
	case "binary", "json", "year":
		panic(unsupported(c.span(first, first), "a cast to "+c.word(first)))
	default:
		panic(invalid(CodeUnknownType, c.span(first, first), "MySQL cannot cast to %q", c.written(first)).named(c.word(first)))
	}
	if c.word(c.i) == "(" {
		c.typeSize(&t)
	}
	if c.word(first) == "varchar" && t.Length == 0 || t.Kind == Numeric && t.Scale > t.Precision {
		panic(invalid(CodeUnknownType, c.span(first, c.i-1), "MySQL cannot cast to %q", c.span(first, c.i-1).Of(c.text)).named(c.word(first)))
	}
	if c.is(c.i, "character", "charset") {
		panic(unsupported(c.span(c.i, c.i), "a cast to another character set"))
	}
	c.expect(")")
	return t
}
