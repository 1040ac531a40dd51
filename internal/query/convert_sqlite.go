package query

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"qrhint/internal/query/collation"
	"qrhint/internal/query/dialect"
	"qrhint/internal/query/syntax"
)

func isNumeric(t Type) bool { return t.Kind.IsNumber() || t.Kind == Bool }

func isCalendar(t Type) bool { return t.Kind.IsMoment() || t.Kind == Time }

func converted(e *Expr, how Conversion, t Type) *Expr {
	cast := implied(e, OpCast, t, e)
	cast.Conversion, cast.Lenient = how, true
	return cast
}

// sqliteNumber is the value of a number as SQLite holds it: an integer if it is spelt as one that fits, and else the
// shortest decimal of the nearest double.
func sqliteNumber(text string, span Span) (Value, Type) {
	if n, err := strconv.ParseInt(text, 10, 64); err == nil {
		return WholeValue(Int, n), bigintType
	}
	f, _ := strconv.ParseFloat(text, 64)
	if math.IsInf(f, 0) {
		panic(NotSupported(span, "the number "+syntax.Abridge(text)))
	}
	return RealValue(f), floatType
}

// RealValue is the shortest decimal of a finite double.
func RealValue(f float64) Value {
	n, _ := ParseDecimal(strconv.FormatFloat(f, 'e', -1, 64))
	return Value{Kind: Float, Num: n}
}

// CalendarValue reads text that is a Date, a Timestamp or a Time in just the form that SQLite's functions give. Such
// texts sort as their moments do.
func CalendarValue(text string, kind Kind) (Value, bool) {
	layout := map[Kind]string{Date: time.DateOnly, Timestamp: time.DateTime, Time: time.TimeOnly}[kind]
	if t, err := time.Parse(layout, text); err != nil || layout == "" || t.Format(layout) != text {
		return Value{}, false
	}
	v, err := parseMoment(text, kind, dialect.SQLite)
	return v, err == nil
}

// sqliteConvert brings e into the family of t. The value stays what it is, but for a number that text is made of.
func (b *binder) sqliteConvert(e *Expr, t Type) *Expr {
	switch from := b.settle(e).Type; {
	case t.Kind == Null:
	case from.Kind == Null:
		e.Type = t.unbounded()
	case t.Kind.IsNumber():
		return b.sqliteToNumber(e)
	case t.Named != nil && from.Kind != Text:
		return converted(e, AsItIs, t)
	case t.Named == nil && t.Kind == Text && (from.Kind != Text || from.Named != nil):
		return converted(e, AsText, b.textType())
	}
	return e
}

func (b *binder) sqliteToNumber(e *Expr) *Expr {
	switch t := b.settle(e).Type; {
	case t.Kind.IsNumber():
		return e
	case t.Kind == Null:
		e.Type = bigintType
		return e
	case t.Kind == Bool && e.Op == OpConst:
		e.Value.Kind, e.Type = Int, bigintType
		return e
	case t.Kind == Bool || isCalendar(t):
		return converted(e, AsNumber, bigintType)
	}
	return converted(e, AsNumber, numericType(AnyScale))
}

// sqliteResult converts values of which any may be the result, and returns the type that holds them all.
func (b *binder) sqliteResult(exprs []*Expr) Type {
	var t Type
	for _, e := range exprs {
		switch u := b.settle(e).Type; {
		case u.Kind == Null:
		case t.Kind == Null || t.Kind == u.Kind && t.Named == u.Named:
			t = merge(t, u)
		case isNumeric(t) && isNumeric(u) && max(t.Kind, u.Kind) == Int:
			t = bigintType
		case isNumeric(t) && isNumeric(u):
			t = numericType(AnyScale)
		case isNumeric(t) || isNumeric(u) || t.Named != nil || u.Named != nil:
			t = AnyType
		default:
			t = b.textType()
		}
	}
	for i, e := range exprs {
		exprs[i] = b.sqliteConvert(e, t)
	}
	return computed(t)
}

// computed is the type of a value that is picked from those of type t. It keeps only a collation that the query asks for.
func computed(t Type) Type {
	if t.Collation.Hold != collation.ByQuery {
		t.Collation = collation.Collation{}
	}
	return t
}

// comparand is one of the values of a comparison: an expression, or a column of a subquery.
type comparand struct {
	expr     **Expr
	query    *Query
	column   int
	affinity Affinity
	how      Conversion // what SQLite does to it first; 0 for nothing
}

func comparandOf(place **Expr) *comparand {
	return &comparand{expr: place, affinity: affinityOf(*place)}
}

func (c *comparand) valueType() Type {
	if c.query != nil {
		return c.query.Columns[c.column].Type
	}
	return (*c.expr).Type
}

// constant is the comparand if it is a literal, and else nil.
func (c *comparand) constant() *Expr {
	if c.query == nil && (*c.expr).Op == OpConst && !(*c.expr).IsNull() {
		return *c.expr
	}
	return nil
}

func (c *comparand) convert(how Conversion, t Type) {
	if c.query == nil {
		*c.expr = converted(*c.expr, how, t)
	} else {
		convertOutput(c.query, c.column, how, t)
	}
}

func convertOutput(q *Query, i int, how Conversion, t Type) {
	q.Columns[i].Type = t
	switch {
	case q.Select != nil:
		q.Select.Items[i].Expr = converted(q.Select.Items[i].Expr, how, t)
		for _, key := range q.OrderBy {
			if key.Output == i {
				key.Output = -1 // the order is that of the unconverted value
			}
		}
	case q.Set != nil && (q.Set.Kind == Union && !q.HasLimit() || how == AsItIs || how == AsText):
		convertOutput(q.Set.Left, i, how, t)
		convertOutput(q.Set.Right, i, how, t)
	default:
		panic(NotSupported(q.Span, "comparing a value of another type with this query"))
	}
}

// conversionBeside is what SQLite does to c before it compares it with a value of the other affinity.
func (c *comparand) conversionBeside(other Affinity) (how Conversion, known bool) {
	t, constant := c.valueType(), c.constant()
	mayBeNumber := isNumeric(t) || t.Named != nil
	maySpellNumber := t.Kind == Text && (constant == nil || spellsNumber(constant.Value.Text))
	switch {
	case c.affinity.isNumeric() || t.Kind == Null:
		return 0, true
	case other.isNumeric() && maySpellNumber:
		return AsNumberIfAny, true
	case other == TextAffinity && mayBeNumber && c.affinity != BlobAffinity:
		return AsTextIfNumber, c.affinity == NoAffinity
	}
	return 0, true
}

func spellsNumber(text string) bool {
	_, ok := ParseDecimal(strings.Trim(text, " \t\n\v\f\r"))
	return ok
}

// sqliteCompared gives one family to values of which the first is compared with each of the others.
func (b *binder) sqliteCompared(span Span, all []*comparand) Type {
	first := all[0]
	for n, other := range all[1:] {
		how, known := first.conversionBeside(other.affinity)
		theirs, theirsKnown := other.conversionBeside(first.affinity)
		unsure := (first.affinity == unknownAffinity || other.affinity == unknownAffinity) && !areAlike(first.valueType(), other.valueType())
		if !known || !theirsKnown || unsure || n > 0 && how != first.how {
			b.postpone(NotSupported(span, "comparing this mix of types"))
		}
		first.how, other.how = how, theirs
	}
	var kinds []Kind // of the values that need no more than a plain conversion
	for _, c := range all {
		b.convertEarly(c)
		if t := c.valueType(); c.how == 0 && t.Named == nil && t.Kind != Null {
			kinds = append(kinds, t.Kind)
		}
	}
	t := b.textType()
	if i := slices.IndexFunc(kinds, func(k Kind) bool { return k != Text }); i >= 0 && readAllAs(all, kinds[i]) {
		t = Type{Kind: kinds[i]}
	} else if slices.ContainsFunc(kinds, func(k Kind) bool { return k <= Float }) {
		t = floatType
	}
	for _, c := range all {
		c.bringTo(t)
	}
	return t
}

// areAlike reports whether no affinity changes how values of the two types compare.
func areAlike(t, u Type) bool {
	return t.Kind == Null || u.Kind == Null || isNumeric(t) == isNumeric(u) && t.Named == nil && u.Named == nil
}

// convertEarly makes the conversions whose outcome is sure.
func (b *binder) convertEarly(c *comparand) {
	if c.query == nil {
		b.settle(*c.expr)
	}
	switch e := c.constant(); {
	case c.how == AsNumberIfAny && e != nil:
		e.Value, e.Type = sqliteNumber(strings.TrimSpace(e.Value.Text), e.Span)
	case c.how == AsTextIfNumber && e != nil && e.Value.Kind != Float:
		e.Value, e.Type = TextValue(e.Value.Num.RatString()), b.textType()
	case c.how == AsTextIfNumber && isNumeric(c.valueType()):
		c.convert(AsText, b.textType())
	default:
		return
	}
	c.how = 0
}

// readAllAs gives the kind to each literal that spells a value of it, if that leaves no value of another kind.
func readAllAs(all []*comparand, kind Kind) bool {
	literals := map[*Expr]Value{}
	for _, c := range all {
		if k := c.valueType().Kind; k == kind || k == Null {
			continue
		}
		e := c.constant()
		if e == nil {
			return false
		}
		v, ok := CalendarValue(e.Value.Text, kind)
		if literals[e] = v; !ok {
			return false
		}
	}
	for e, v := range literals {
		e.Value, e.Type = v, Type{Kind: kind}
	}
	return true
}

// bringTo gives the comparand a place among values of the type.
func (c *comparand) bringTo(t Type) {
	switch own := c.valueType(); {
	case own.Kind == Null:
		if c.query == nil {
			(*c.expr).Type = t
		}
	case c.how == 0 && own.Named == nil && own.Kind.SameFamily(t.Kind):
	case own.Kind == Bool && c.constant() != nil:
		c.constant().Value.Kind, c.constant().Type = Int, bigintType
	case own.Kind == Bool:
		c.convert(AsItIs, bigintType)
	case isCalendar(own) && t.Kind == Text:
		c.convert(AsText, t)
	default:
		c.convert(cmp.Or(c.how, AsItIs), t)
	}
}

// sqliteUnify is unify.
func (b *binder) sqliteUnify(name string, span Span, exprs []*Expr, why purpose) Type {
	if why == asResult {
		t := b.sqliteResult(exprs)
		if name == "UNION" || name == "INTERSECT" || name == "EXCEPT" {
			t.Collation = CommonCollation(exprs...)
		}
		return t
	}
	all := make([]*comparand, len(exprs))
	for i := range exprs {
		all[i] = comparandOf(&exprs[i])
	}
	return b.sqliteCompared(span, all)
}

// sqliteOperands readies operands that may be rows, field by field. Rows is the subquery of IN, if it has one. The
// items of a list have no affinity, whatever they are.
func (b *binder) sqliteOperands(span Span, operands []*Expr, rows *Query, isList bool) {
	if rows != nil && len(rows.Columns) != width(operands[0]) {
		want, got := width(operands[0]), len(rows.Columns)
		panic(columnCount(rows.Outer, want, got, "the subquery has %d columns, but is compared with %d", got, want))
	}
	output := func(q *Query, i int) *comparand {
		return &comparand{query: q, column: i, affinity: columnAffinity(q, i)}
	}
	for i := range width(operands[0]) {
		var all []*comparand
		for n, e := range operands {
			switch want := width(operands[0]); {
			case width(e) != want:
				panic(columnCount(e.Span, want, width(e), "%d values are compared with %d", want, width(e)))
			case e.Op == OpRow:
				all = append(all, comparandOf(&e.Args[i]))
			case want > 1:
				all = append(all, output(e.Query, i))
			default:
				all = append(all, comparandOf(&operands[n]))
			}
			if isList && n > 0 && e.Op != OpRow {
				all[n].affinity = NoAffinity
			}
		}
		if rows != nil {
			all = append(all, output(rows, i))
		}
		b.sqliteCompared(span, all)
	}
}

// sqliteCast finishes a CAST whose type begins at lexeme i.
func (b *binder) sqliteCast(x *Expr, first, i int) *Expr {
	declared := b.Span(i, b.Partner[first+1]-1)
	e := &Expr{Op: OpCast, Args: []*Expr{b.settle(x)}, OpSpan: b.Span(first, first), Lenient: true}
	switch e.Conversion = Conversion(AffinityOf(declared.Of(b.Text))); e.Conversion {
	case CastToText:
		e.Type = b.textType()
		if x.Type.Kind == Text {
			e.Type.Collation = x.Type.Collation
		}
	case CastToInteger:
		e.Type = bigintType
	case CastToReal:
		e.Type = floatType
	case CastToNumeric: // it leaves a number as it is
		if e.Type = x.Type; !x.Type.Kind.IsNumber() {
			e.Type = numericType(AnyScale)
		}
	default:
		panic(NotSupported(declared, "a cast to BLOB"))
	}
	return b.place(e, b.Span(first, b.Partner[first+1]))
}
