package ddl

import (
	"encoding/hex"
	"errors"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"qrhint/internal/query"
	"qrhint/internal/query/dialect"
	"qrhint/internal/query/syntax"
)

// maxFormulas bounds the values that are more than a literal, each of which costs a run of the parser.
const maxFormulas = 100_000

// value reads all that the cursor holds as a value for the column.
func (r *dataReader) value(c *syntax.Cursor, column *query.Column) query.Value {
	if c.Done() {
		panic(c.SyntaxError(c.Pos))
	}
	whole := c.Rest()
	span := c.Cover(whole)
	if v, ok := r.literal(c, column, span); ok && c.Done() {
		return v
	}
	if r.formulas++; r.formulas > maxFormulas {
		panic(query.TooLargef(span, "more than %d values are expressions and not plain literals", maxFormulas))
	}
	var e *query.Expr
	if err := query.Attempt(func() { e = query.Formula{Schema: r.schema, Text: c.Slice(whole)}.Constant() }); err != nil {
		if err.Code == query.CodeUnknownColumn {
			err.Message = syntax.Abridge(err.Span.Of(c.Text)) + " is not a value: text goes in single quotes"
		}
		panic(err.At(span))
	}
	v, ok := evaluate(e, nil)
	if !ok {
		panic(query.Invalidf(query.CodeData, span, "%s cannot be worked out here: write the value itself", syntax.Abridge(span.Of(c.Text))))
	}
	return assign(column, v, span)
}

// literal reads the forms that fill nearly every file, without the parser.
func (r *dataReader) literal(c *syntax.Cursor, column *query.Column, span query.Span) (query.Value, bool) {
	sign := ""
	if c.Sees("-", "+") {
		sign, c.Pos = c.Word(c.Pos), c.Pos+1
	}
	written := c.Here().Of(c.Text)
	if c.Pos+1 == c.End && c.Get(c.Pos).Kind == syntax.Number && !strings.HasPrefix(written, "0x") {
		c.Pos++
		return r.storeNumber(sign+written, column, span), true
	}
	switch {
	case sign != "":
		return query.Value{}, false
	case c.Accept("null"):
		return query.Value{}, passCast(c, r.schema, column.Type)
	case c.Pos+1 == c.End && c.AcceptAny("true", "false"):
		return assign(column, query.BoolValue(c.Word(c.Pos-1) == "true"), span), true
	}
	text, ok := readQuotedText(c, 0)
	if !ok || !passCast(c, r.schema, column.Type) || !c.Done() {
		return query.Value{}, false
	}
	return r.store(text, column, span), true
}

// passCast passes a cast that changes nothing, and reports false at any other.
func passCast(c *syntax.Cursor, schema *query.Schema, to query.Type) bool {
	if !c.Accept("::") {
		return true
	}
	t := query.ReadType(c, schema)
	return t.Kind == to.Kind && (t.Type == to || c.Word(c.Pos-1) != ")")
}

var unicodeEscape = regexp.MustCompile(`\\\\|\\u[[:xdigit:]]{4}`)

// readQuotedText reads a string in any of the forms that dumps write. Bytes become hexadecimal digits.
func readQuotedText(c *syntax.Cursor, depth int) (string, bool) {
	const deepest = 2 // sqlite3 replaces the marks for LF and CR
	switch {
	case depth < deepest && c.Accept("replace", "("):
		text, ok := readQuotedText(c, depth+1)
		if ok = ok && c.Accept(",") && c.Get(c.Pos).Kind == syntax.String; !ok {
			return "", false
		}
		mark := c.StringAt(c.Pos)
		c.Pos++
		ok = c.Accept(",", "char", "(")
		code := syntax.Atoi(c.Written(c.Pos))
		c.Pos++
		return strings.ReplaceAll(text, mark, string(rune(code))), ok && mark != "" && c.Accept(")", ")")
	case depth < deepest && c.Accept("unistr", "("):
		text, ok := readQuotedText(c, deepest)
		return unicodeEscape.ReplaceAllStringFunc(text, func(escape string) string {
			if code, err := strconv.ParseUint(escape[2:], 16, 16); err == nil {
				return string(rune(code))
			}
			return `\`
		}), ok && c.Accept(")")
	}
	c.AcceptAny("n", "_binary", "_utf8", "_utf8mb3", "_utf8mb4", "_latin1")
	kind, written := c.Get(c.Pos).Kind, c.Here().Of(c.Text)
	if c.Done() || kind != syntax.String && !strings.HasPrefix(written, "0x") {
		return "", false
	}
	c.Pos++
	switch {
	case kind != syntax.String:
		return `\x` + strings.ToLower(written[2:]), true
	case written[0]|0x20 == 'x':
		return `\x` + strings.ToLower(strings.Trim(written[1:], "'")), true
	case written[0]|0x20 == 'b':
		return strings.Trim(written[1:], "'"), true
	}
	return c.StringAt(c.Pos - 1), true
}

func (r *dataReader) storeNumber(text string, column *query.Column, span query.Span) query.Value {
	if !strings.ContainsAny(text, ".eE") {
		return store(column, text, r.dialect, span)
	}
	if f, err := strconv.ParseFloat(text, 64); err == nil && r.sqlite {
		text = strconv.FormatFloat(f, 'f', -1, 64) // sqlite3 writes 2.2 as 2.2000000000000001776
	}
	if n, ok := query.ParseDecimal(text); ok && column.Type.Kind == query.Int {
		text = n.FloatString(0)
	}
	return store(column, text, r.dialect, span)
}

func (r *dataReader) store(text string, column *query.Column, span query.Span) query.Value {
	if column.Type.Kind.IsMoment() && !r.dialect.YearFirstDates {
		text = r.order.monthFirst(text, span)
	}
	if column.Type.Named.IsOpaque() && strings.ContainsRune(text, 0) {
		text = `\x` + hex.EncodeToString([]byte(text))
	}
	return store(column, text, r.dialect, span)
}

// assign converts a value as storing it in the column would.
func assign(c *query.Column, v query.Value, span query.Span) query.Value {
	switch {
	case v.IsNull():
		return v
	case c.Type.Kind.IsNumber() && (v.Kind.IsNumber() || v.Kind == query.Bool):
		v = query.FitNumber(v.Num, c.Type)
	}
	return store(c, v.String(), dialect.Default, span)
}

// store reads text as a value that fits the column.
func store(c *query.Column, text string, d *dialect.Dialect, span query.Span) query.Value {
	t := c.Type
	v, failure := query.ParseValue(text, t, d)
	switch err, refused := errors.AsType[*query.Error](failure); {
	case refused:
		err.Code, err.Message = query.CodeData, "in the column "+c.SQLName+", "+err.Message
		panic(err.At(span))
	case t.Kind == query.Text && (!utf8.ValidString(text) || strings.ContainsRune(text, 0)):
		panic(query.Invalidf(query.CodeData, span, "in the column %s, %q has bytes that are not text", c.SQLName, syntax.Abridge(text)))
	case t.Kind == query.Text && t.Length > 0 && utf8.RuneCountInString(v.Text) > t.Length:
		letters := []rune(v.Text)
		if strings.TrimRight(string(letters[t.Length:]), " ") == "" {
			return query.TextValue(string(letters[:t.Length]))
		}
	case t.Unsigned && v.Kind.IsNumber() && v.Num.Sign() < 0:
	case t.Kind == query.Numeric && t.Precision > 0 && !query.FitsDigits(v.Num, t):
	default:
		return v
	}
	panic(query.Invalidf(query.CodeData, span, "%q does not fit the column %s, of type %s", syntax.Abridge(text), c.SQLName, t))
}
