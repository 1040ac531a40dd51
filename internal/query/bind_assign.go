package query

import (
	"math/big"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"qrhint/internal/query/syntax"
)

// assignments binds the entries of SET.
func (b *changeBinder) assignments(r syntax.Range, sc *scope) {
	if r.Lo == r.Hi || b.Word(r.Hi-1) == "," {
		panic(b.SyntaxError(r.Hi))
	}
	texts := map[int]syntax.Range{}
	for _, entry := range b.Split(r) {
		c := b.c.Over(entry)
		if c.Sees("(") && b.Dialect.UpdateFrom {
			b.rowAssignment(c, sc)
			continue
		}
		a := b.assignedColumn(c, sc)
		c.Expect("=")
		a.Span, a.Value = b.Cover(entry), b.assignedValue(c.Rest(), a.Column, sc, texts)
		texts[a.Column] = c.Rest()
	}
}

// assignedColumn reads the left side of an assignment, and enters it.
func (b *changeBinder) assignedColumn(c *syntax.Cursor, sc *scope) *Assignment {
	first := c.Pos
	if !b.isName(first) {
		panic(b.SyntaxError(first))
	}
	qualifier, name := c.QualifiedName()
	b.names[first] = true
	written := columnName{qualifier: qualifier, name: name, span: b.Span(first, c.Pos-1), qualifierSpan: b.Span(first, c.Pos-3)}
	if c.Sees("[") {
		panic(NotSupported(c.Here(), "assigning to an element of an array"))
	}
	columns := sc.columns
	switch {
	case qualifier != "" && !b.Dialect.JoinedChanges:
		err := Invalidf(CodeQualifiedAssignment, written.span, "SET takes the name of a column without its table")
		err.Whole = b.Span(c.Pos-1, c.Pos-1)
		panic(err)
	case qualifier != "":
		columns = b.qualified(written, sc.seeing(sc.namespace)).columns
	case b.change.Source != nil && (b.change.Kind == Insert || !b.Dialect.JoinedChanges):
		columns = namespaceOf(b.change.Source).columns
	}
	if qualifier == "" {
		written.qualifierSpan = Span{}
	}
	ref := b.chosen(matching(columns, name), written, sc.seeing(namespace{sc.tables, columns}))
	b.changes(ref.Source, written.span)
	if b.change.Assignment(ref.Column) != nil && b.Dialect.Translated {
		panic(NotSupported(written.span, "assigning to one column twice"))
	} else if b.change.Assignment(ref.Column) != nil {
		panic(Invalidf(CodeChange, written.span, "SET assigns to %q twice", name))
	}
	a := &Assignment{Column: ref.Column, NameSpan: written.span}
	b.change.Set = append(b.change.Set, a)
	return a
}

// rowAssignment binds (a, b) = (1, 2) or (a, b) = (SELECT …).
func (b *changeBinder) rowAssignment(c *syntax.Cursor, sc *scope) {
	whole := b.Cover(c.Rest())
	var all []*Assignment
	for _, name := range b.Split(c.Group()) {
		inner := c.Over(name)
		all = append(all, b.assignedColumn(inner, sc))
		b.expectEnd(inner)
	}
	c.Expect("=")
	spelledOut := c.Accept("row")
	right := c.Rest()
	b.owned[c.Pos] = true
	isQuery, values := b.opensQuery(c.Pos), b.Split(c.Group())
	b.expectEnd(c)
	count := len(values)
	if isQuery {
		count = width(b.operandIn(right, sc))
	} else if count == 1 && !spelledOut && !b.Dialect.Translated {
		panic(Invalidf(CodeChange, b.Cover(right), "a list of columns takes a subquery, or a row such as ROW(1)"))
	}
	if count != len(all) {
		panic(Invalidf(CodeValueCount, b.Cover(right), "%s", countMismatch(count, len(all))))
	}
	for i, a := range all {
		if a.Span = whole; !isQuery {
			a.Value = b.assignedValue(values[i], a.Column, sc, nil)
			continue
		}
		// Each column gets a subquery of its own, which picks its value.
		e := b.operandIn(right, sc)
		source := &Source{Name: "row", Query: e.Query, Columns: e.Query.Columns, Span: e.Span, NameSpan: e.Span, AliasSpan: syntax.EndOf(e.Span)}
		value := b.reference(namespaceOf(source).columns[i], e.Span)
		picked := implied(e, OpScalar, value.Type)
		picked.Query = selectFrom(source, value)
		a.Value = b.stored(picked, a.Column)
	}
}

// selectFrom makes a block without text.
func selectFrom(source *Source, values ...*Expr) *Query {
	q := &Query{Select: &Select{From: []*From{{Source: source}}}}
	for _, e := range values {
		q.Select.Items, q.Columns = append(q.Select.Items, &Item{Expr: e}), append(q.Columns, Field{Type: e.Type})
	}
	return q
}

// assignedValue binds the right side of an assignment. Earlier holds the text of those before it.
func (b *changeBinder) assignedValue(r syntax.Range, column int, sc *scope, earlier map[int]syntax.Range) *Expr {
	declared := &b.change.Table().Columns[column]
	if b.isDefault(r) {
		if declared.Fill.Sequence != nil || declared.Fill.Generated {
			b.postpone(NotSupported(b.Cover(r), "setting a numbered or generated column to DEFAULT"))
		}
		return b.fallback(column, b.Cover(r))
	}
	if declared.Fill.Generated || declared.Fill.Always {
		panic(Invalidf(CodeChange, b.Cover(r), "the column %s is generated, and takes no value", declared.SQLName))
	}
	e := b.exprIn(r, sc)
	if !b.Dialect.AssignsInTurn {
		return b.stored(e, column)
	}
	var later []*Expr
	e.WalkDeep(func(x *Expr) {
		if _, assigned := earlier[x.Column]; assigned && x.Op == OpColumn && x.Source == b.change.Source && !b.isProposed(x) {
			later = append(later, x)
		}
	})
	for _, x := range later {
		if len(sc.block.Sources()) > 1 {
			b.postpone(NotSupported(x.Span, "reading a column that the same SET assigns, where tables are joined,"))
		}
		before, at := map[int]syntax.Range{}, earlier[x.Column]
		for i, text := range earlier {
			if text.Lo < at.Lo {
				before[i] = text
			}
		}
		outer := x.Outer
		*x = *imply(b.assignedValue(at, x.Column, sc, before), x.Span)
		x.Outer = outer
	}
	return b.stored(e, column)
}

func (b *changeBinder) isDefault(r syntax.Range) bool {
	return b.Dialect.DefaultAsValue && r.Hi == r.Lo+1 && b.Word(r.Lo) == "default"
}

// fallback is the value of a column that is given none: NULL if it has no DEFAULT, or if a sequence fills it.
func (b *changeBinder) fallback(column int, span Span) *Expr {
	return b.declaredValue(column, b.change.Table().Columns[column].Fill.Fallback, span)
}

// stamps binds what the columns with ON UPDATE get, unless the statement assigns them.
func (b *changeBinder) stamps() {
	for i, column := range b.change.Table().Columns {
		if column.Fill.OnUpdate != nil && b.change.Set != nil && b.change.Assignment(i) == nil {
			b.change.Stamps = append(b.change.Stamps, &Assignment{Column: i, Value: b.declaredValue(i, column.Fill.OnUpdate, Span{})})
		}
	}
}

// declaredValue binds a value that the schema gives a column, or without one NULL.
func (b *changeBinder) declaredValue(column int, text *syntax.Lexemes, span Span) *Expr {
	declared := &b.change.Table().Columns[column]
	e := impliedConst(placeholder(span), Value{}, declared.Type)
	if text == nil {
		return e
	}
	if Attempt(func() {
		own, value := Formula{Schema: b.schema, Text: text}.bind()
		e = imply(own.asStored(value, declared), span)
	}) != nil {
		b.postpone(NotSupported(b.change.Source.NameSpan, "the default of "+declared.SQLName))
	}
	return e
}

func (b *changeBinder) stored(e *Expr, column int) *Expr {
	return b.asStored(e, &b.change.Table().Columns[column])
}

// asStored converts a value as storing it in a column does. The length of text is left for the row's check.
func (b *binder) asStored(e *Expr, column *Column) *Expr {
	t := column.Type
	switch from := e.Type; {
	case b.Dialect.Affinities:
		return b.withAffinity(e, column)
	case from == t && !e.untyped:
		return e
	case from.Kind == Null:
		e.Type = t
		return e
	case t.Named.IsOpaque() && from.Named != t.Named && !e.untyped:
		panic(NotSupported(e.Span, "storing "+from.String()+" as "+t.String()))
	case b.Dialect.Coerces:
		e = b.coerced(e, t)
	case e.untyped:
		e = b.convert(e, t)
	case from.Kind.SameFamily(t.Kind) && (from.Named == t.Named || t.Named == nil):
	case t.Kind == Text && t.Named == nil, slices.Contains(casts[from.Kind], t.Kind):
		e = b.convert(e, t)
	default:
		panic(Invalidf(CodeValueType, e.Span, "the column %s is of the type %s, and this value is of the type %s", column.SQLName, t, from).named(column.Name).about(e))
	}
	if given := e.StripImplicitCasts(); !b.Dialect.Coerces && given.Op == OpConst && !fitsColumn(given.Value, t) {
		panic(Invalidf(CodeValueType, e.Span, "this does not fit the column %s, which holds %s", column.SQLName, t).named(column.Name).about(e))
	}
	if t.Tick > 0 || t.Kind.IsNumber() && (t.Kind != Int || e.Type.Kind != Int) {
		return implied(e, OpCast, t, e)
	}
	return e
}

// withAffinity makes those of SQLite's conversions that are sure before there is a value. Package change makes the rest.
func (b *binder) withAffinity(e *Expr, column *Column) *Expr {
	isText := b.settle(e).Op == OpConst && e.Value.Kind == Text
	moment, isMoment := CalendarValue(e.Value.Text, column.Type.Kind)
	switch {
	case e.Type.Kind == Null:
		e.Type = column.Type
	case isText && isMoment:
		e.Value, e.Type = moment, column.Type
	case isText && column.Affinity.isNumeric() && spellsNumber(e.Value.Text):
		e.Value, e.Type = sqliteNumber(strings.TrimSpace(e.Value.Text), e.Span)
	case column.Affinity == TextAffinity && (isNumeric(e.Type) || e.Type.Named != nil):
		return converted(e, AsText, b.textType())
	case e.Type.Kind == Bool && column.Type.Kind != Bool:
		return b.sqliteToNumber(e)
	}
	return e
}

var unquotedDate = regexp.MustCompile(`^(1[5-9]|[2-9]\d)\d\d-\d\d?-\d\d?$`)

// coerced brings a value into the family of a column as MySQL's strict mode does, in which bad text is an error.
func (b *binder) coerced(e *Expr, t Type) *Expr {
	if t.Kind.IsMoment() && e.Op == OpSub && unquotedDate.MatchString(e.Span.Of(b.Text)) {
		year, month, day := e.Args[0].Args[0].Value.Num, e.Args[0].Args[1].Value.Num, e.Args[1].Value.Num
		difference := new(big.Rat).Sub(year, new(big.Rat).Add(month, day))
		e.Op, e.Type, e.Value, e.Args = OpConst, b.textType(), TextValue(difference.RatString()), nil
		return implied(e, OpCast, t, e) // which fails, since the number spells no month
	}
	if b.settle(e).Type.Kind != Text || t.Kind == Text {
		if t.Named != nil && e.Type.Kind != Text || e.Op != OpConst && e.Type.Kind.IsNumber() && !t.Kind.IsNumber() && t.Kind != Text {
			panic(NotSupported(e.Span, "storing "+e.Type.String()+" as "+t.String()))
		}
		if e.Type.Kind == Text {
			return e
		}
		return b.convert(e, t.unbounded())
	}
	text := strings.TrimSpace(e.Value.Text)
	n, isNumber := ParseDecimal(text)
	switch {
	case e.Op != OpConst:
		panic(NotSupported(e.Span, "storing text as "+t.String()))
	case t.Kind.IsNumber() && isNumber:
		scale, _ := n.FloatPrec()
		e.Value, e.Type = Value{Kind: Numeric, Num: n}, numericType(scale)
		return e
	case t.Kind.IsNumber() || !strings.ContainsAny(text, "0123456789"):
		return implied(e, OpCast, t, e) // which fails
	case t.Kind == Date && !isWholeDay(e):
		return b.convert(b.retype(e, Type{Kind: Timestamp}), t)
	}
	return b.retype(e, t.unbounded())
}

// fitsColumn reports whether a constant is short and small enough for a type.
func fitsColumn(v Value, t Type) bool {
	switch {
	case t.Kind == Text && !v.IsNull():
		return t.Length == 0 || utf8.RuneCountInString(strings.TrimRight(v.String(), " ")) <= t.Length
	case !v.Kind.IsNumber() || t.Precision == 0 || t.Kind == Float:
		return true
	case t.Kind == Int:
		n, _ := new(big.Int).SetString(v.Num.FloatString(0), 10)
		return n.BitLen() < t.Precision || n.Sign() < 0 && n.Not(n).BitLen() < t.Precision
	}
	return FitsDigits(v.Num, t)
}

// FitsDigits reports whether a number, once rounded, has no more digits than a Numeric of the type.
func FitsDigits(n *big.Rat, t Type) bool {
	digits := strings.Replace(strings.TrimPrefix(n.FloatString(t.Scale), "-"), ".", "", 1)
	return len(strings.TrimLeft(digits, "0")) <= t.Precision
}
