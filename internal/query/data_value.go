package query

import (
	"encoding/hex"
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"qrhint/internal/query/dialect"
)

// maxFormulas bounds the values that are more than a literal, each of which costs a run of the parser.
const maxFormulas = 100_000

// value reads all that the cursor holds as a value for the column.
func (r *dataReader) value(c *cursor, column *Column) Value {
	if c.done() {
		panic(c.syntaxError(c.i))
	}
	whole := c.rest()
	span := c.cover(whole)
	if v, ok := r.literal(c, column, span); ok && c.done() {
		return v
	}
	if r.formulas++; r.formulas > maxFormulas {
		panic(tooLarge(span, "more than %d values are expressions and not plain literals", maxFormulas))
	}
	var e *Expr
	if err := attempt(func() { _, e = bindAlone(r.schema, c.slice(whole), namespace{}) }); err != nil {
		if err.Code == CodeUnknownColumn {
			err.Message = abridge(err.Span.Of(c.text)) + " is not a value: text goes in single quotes"
		}
		panic(err.at(span))
	}
	v, ok := evaluate(e, nil)
	if !ok {
		panic(invalid(CodeData, span, "%s cannot be worked out here: write the value itself", abridge(span.Of(c.text))))
	}
	return column.assign(v, span)
}

// literal reads the forms that fill nearly every file, without the parser.
func (r *dataReader) literal(c *cursor, column *Column, span Span) (Value, bool) {
	sign := ""
	if c.sees("-", "+") {
		sign, c.i = c.word(c.i), c.i+1
	}
	written := c.here().Of(c.text)
	if c.i+1 == c.end && c.get(c.i).kind == lexNumber && !strings.HasPrefix(written, "0x") {
		c.i++
		return r.storeNumber(sign+written, column, span), true
	}
	switch {
	case sign != "":
		return Value{}, false
	case c.accept("null"):
		return Value{}, c.passCast(r.schema, column.Type)
	case c.i+1 == c.end && c.acceptAny("true", "false"):
		return column.assign(BoolValue(c.word(c.i-1) == "true"), span), true
	}
	text, ok := c.quotedText(0)
	if !ok || !c.passCast(r.schema, column.Type) || !c.done() {
		return Value{}, false
	}
	return r.store(text, column, span), true
}

// passCast passes a cast that changes nothing, and reports false at any other.
func (c *cursor) passCast(schema *Schema, to Type) bool {
	if !c.accept("::") {
		return true
	}
	t := c.typeName(schema)
	return t.Kind == to.Kind && (t.Type == to || c.word(c.i-1) != ")")
}

var unicodeEscape = regexp.MustCompile(`\\\\|\\u[[:xdigit:]]{4}`)

// quotedText reads a string in any of the forms that dumps write. Bytes become hexadecimal digits.
func (c *cursor) quotedText(depth int) (string, bool) {
	const deepest = 2 // sqlite3 replaces the marks for LF and CR
	switch {
	case depth < deepest && c.accept("replace", "("):
		text, ok := c.quotedText(depth + 1)
		if ok = ok && c.accept(",") && c.get(c.i).kind == lexString; !ok {
			return "", false
		}
		mark := c.stringAt(c.i)
		c.i++
		ok = c.accept(",", "char", "(")
		code := atoi(c.written(c.i))
		c.i++
		return strings.ReplaceAll(text, mark, string(rune(code))), ok && mark != "" && c.accept(")", ")")
	case depth < deepest && c.accept("unistr", "("):
		text, ok := c.quotedText(deepest)
		return unicodeEscape.ReplaceAllStringFunc(text, func(escape string) string {
			if code, err := strconv.ParseUint(escape[2:], 16, 16); err == nil {
				return string(rune(code))
			}
			return `\`
		}), ok && c.accept(")")
	}
	c.acceptAny("n", "_binary", "_utf8", "_utf8mb3", "_utf8mb4", "_latin1")
	kind, written := c.get(c.i).kind, c.here().Of(c.text)
	if c.done() || kind != lexString && !strings.HasPrefix(written, "0x") {
		return "", false
	}
	c.i++
	switch {
	case kind != lexString:
		return `\x` + strings.ToLower(written[2:]), true
	case written[0]|0x20 == 'x':
		return `\x` + strings.ToLower(strings.Trim(written[1:], "'")), true
	case written[0]|0x20 == 'b':
		return strings.Trim(written[1:], "'"), true
	}
	return c.stringAt(c.i - 1), true
}

func (r *dataReader) storeNumber(text string, column *Column, span Span) Value {
	if !strings.ContainsAny(text, ".eE") {
		return column.store(text, r.dialect, span)
	}
	if f, err := strconv.ParseFloat(text, 64); err == nil && r.sqlite {
		text = strconv.FormatFloat(f, 'f', -1, 64) // sqlite3 writes 2.2 as 2.2000000000000001776
	}
	if n, ok := parseDecimal(text); ok && column.Type.Kind == Int {
		text = n.FloatString(0)
	}
	return column.store(text, r.dialect, span)
}

func (r *dataReader) store(text string, column *Column, span Span) Value {
	if column.Type.Kind.IsMoment() && !r.dialect.YearFirstDates {
		text = r.order.monthFirst(text, span)
	}
	if column.Type.named.isOpaque() && strings.ContainsRune(text, 0) {
		text = `\x` + hex.EncodeToString([]byte(text))
	}
	return column.store(text, r.dialect, span)
}

// assign converts a value as storing it in the column would.
func (c *Column) assign(v Value, span Span) Value {
	switch {
	case v.IsNull():
		return v
	case c.Type.Kind.IsNumber() && (v.Kind.IsNumber() || v.Kind == Bool):
		v = fitNumber(v.Num, c.Type)
	}
	return c.store(v.String(), dialect.Default, span)
}

// store reads text as a value that fits the column.
func (c *Column) store(text string, d *dialect.Dialect, span Span) Value {
	t := c.Type
	v, err := parseValue(text, t, d)
	switch {
	case err != nil:
		err.Code, err.Message = CodeData, "in the column "+c.SQLName+", "+err.Message
		panic(err.at(span))
	case t.Kind == Text && (!utf8.ValidString(text) || strings.ContainsRune(text, 0)):
		panic(invalid(CodeData, span, "in the column %s, %q has bytes that are not text", c.SQLName, abridge(text)))
	case t.Kind == Text && t.Length > 0 && utf8.RuneCountInString(v.Text) > t.Length:
		letters := []rune(v.Text)
		if strings.TrimRight(string(letters[t.Length:]), " ") == "" {
			return TextValue(string(letters[:t.Length]))
		}
	case t.Unsigned && v.Kind.IsNumber() && v.Num.Sign() < 0:
	case t.Kind == Numeric && t.Precision > 0 && !fitsDigits(v.Num, t):
	default:
		return v
	}
	panic(invalid(CodeData, span, "%q does not fit the column %s, of type %s", abridge(text), c.SQLName, t))
}

func fitsDigits(n *big.Rat, t Type) bool {
	digits := strings.Replace(strings.TrimPrefix(n.FloatString(t.Scale), "-"), ".", "", 1)
	return len(strings.TrimLeft(digits, "0")) <= t.Precision
}
