package logic

import (
	"fmt"
	"slices"

	"qrhint/internal/logic/term"
	"qrhint/internal/query"
	"qrhint/solver"
)

// value translates an expression.
func (f *frame) value(x *query.Expr) value {
	v, ok := f.values[x]
	if !ok {
		v = f.expression(x)
		if v.typ = x.Type; f.masking {
			v.null = f.Or(v.null, f.omitted(x))
		}
		f.values[x] = v
	}
	return v
}

func (f *frame) all(exprs []*query.Expr) []value {
	values := make([]value, len(exprs))
	for i, x := range exprs {
		values[i] = f.value(x)
	}
	return values
}

// fields gives the values of a row, or the one value of anything else.
func (f *frame) fields(x *query.Expr) []value {
	switch {
	case x.Op == query.OpRow:
		return f.all(x.Args)
	case x.Op == query.OpScalar && len(x.Query.Columns) > 1:
		return f.scalar(x.Query)
	}
	return []value{f.value(x)}
}

func (f *frame) expression(x *query.Expr) value {
	if isCondition(x.Op) {
		t := f.truth(x)
		null := f.And(f.Not(t.yes), f.Not(t.no))
		if t.no == f.Not(t.yes) {
			null = f.False
		}
		return value{null, f.indicator(t.yes), x.Type, t.fails}
	}
	if v, ok := f.loose(x); ok {
		return v
	}
	if v, ok := f.known(x); ok {
		return v
	}
	switch x.Op {
	case query.OpConst:
		return f.constant(x.Value, x.Type)
	case query.OpColumn:
		return f.column(x.Source, x.Column)
	case query.OpScalar:
		return f.scalar(x.Query)[0]
	case query.OpCase:
		last := len(x.Args) - 1
		v := f.value(x.Args[last])
		for i := last - 2; i >= 0; i -= 2 {
			when := f.truth(x.Args[i])
			v = f.choose(when.yes, f.value(x.Args[i+1]), v, x.Type)
			v.fails = f.Or(when.fails, v.fails)
		}
		return v
	case query.OpCoalesce:
		args := f.all(x.Args)
		v := args[len(args)-1]
		for _, arg := range slices.Backward(args[:len(args)-1]) {
			rest := v
			v = f.choose(arg.null, rest, arg, x.Type)
			v.null, v.fails = f.And(arg.null, rest.null), f.Or(arg.fails, v.fails)
		}
		return v
	case query.OpConcat:
		return f.concatenation(f.pieces(x), x.Type)
	case query.OpCast:
		return f.cast(x)
	case query.OpRow:
		fields := f.all(x.Args)
		v := f.strict(f.Call(signature("row", x.Type, fields), solver.Real, f.exactly(fields...)...), x.Type, fields...)
		v.null = f.False
		return v
	case query.OpCall:
		return f.call(x)
	case query.OpAggregate:
		return f.aggregate(x)
	case query.OpWindow:
		return f.window(x)
	}
	return f.arithmetic(x)
}

func (tr *translator) constant(c query.Value, typ query.Type) value {
	v := value{tr.False, tr.Zero, typ, tr.False}
	switch c.Kind {
	case query.Null:
		v.null = tr.True
	case query.Text:
		v.datum = tr.texts.point(tr.Builder, c.Text)
	case query.Interval:
		v.datum = tr.interval(tr.Int(int64(c.Months)), tr.Int(int64(c.Days)), tr.Number(c.Num))
	default:
		if v.datum = tr.Number(c.Num); typ.Kind == query.Float {
			v.datum = tr.nearestFloat(v.datum, typ)
		}
		tr.noteYear(c)
	}
	return v
}

// scalar gives the one row of a subquery. With several rows it fails, so any function of them will do: the least.
func (f *frame) scalar(q *query.Query) []value {
	if f.schema.Dialect.LooseBlocks {
		return f.firstOf(q)
	}
	r := f.relation(q)
	fails := r.fails
	if atMostOne := r.cut != nil && slices.Equal([]*term.Term{r.cut[0], r.cut[1], r.cut[3]}, []*term.Term{f.False, f.One, f.False}); !atMostOne {
		other := f.others(r.derivation, nil)
		fails = f.Or(fails, f.Some(slices.Concat(r.vars, other.vars), f.And(r.holds, other.holds, f.Not(other.isCurrent))))
	}
	values := make([]value, len(r.columns))
	for i, column := range r.columns {
		known := f.And(r.holds, f.Not(column.null))
		values[i] = value{f.Not(f.Some(r.vars, known)), f.Least(r.vars, known, column.datum), column.typ, fails}
	}
	return values
}

// pieces lists the operands of a chain of ||, however it is bracketed.
func (f *frame) pieces(x *query.Expr) []value {
	if x.Op != query.OpConcat {
		return []value{f.value(x)}
	}
	return append(f.pieces(x.Args[0]), f.pieces(x.Args[1])...)
}

func (tr *translator) concatenation(pieces []value, typ query.Type) value {
	return tr.strict(tr.Call("concatenation", solver.Real, data(pieces)...), typ, pieces...)
}

func (f *frame) cast(x *query.Expr) value {
	v, to := f.value(x.Args[0]), x.Type
	from := v.typ
	switch {
	case v.null == f.True:
		return v
	case exact(from) && exact(to):
		return f.narrowed(v, to, x.Lenient)
	case from.Kind.IsNumber() && to.Kind == query.Float:
		return f.as(v, to)
	case from.Kind == query.Bool && to.Kind.IsNumber():
		return v
	case from.Kind.IsNumber() && to.Kind == query.Bool:
		v.datum = f.indicator(f.Not(f.Eq(v.datum, f.Zero)))
		return v
	case from.Kind == query.Date && to.Kind == query.Timestamp:
		v.datum = f.seconds(v)
		return v
	case from.Kind == query.Timestamp && to.Kind == query.Date:
		v.datum = f.floor(f.Mul(v.datum, f.Inverse(f.Int(query.SecondsPerDay))))
		return v
	case from.Kind == to.Kind && to.Tick == 0 && (from.Kind != query.Text || holdsAll(to, from)):
		return v
	case from.Kind == query.Text && to.Padded && to.Length == 0:
		v.datum = f.unpadded(v.datum)
		return v
	}
	name := fmt.Sprint("cast to ", inFull(to), x.Lenient)
	switch {
	case to.Kind == query.Text && from.Kind == query.Numeric:
		return f.unknown(name+digitsShown(x.Args[0]), to, v)
	case to.Kind == query.Text, to.Kind == from.Kind, to.Kind.IsNumber() && (from.Kind.IsNumber() && to.Precision == 0 || x.Lenient):
		return f.unknown(name, to, v)
	}
	return f.fallible(name, to, x.Lenient, v)
}

// holdsAll reports whether every text of the narrow type is one of the wide type as it stands.
func holdsAll(wide, narrow query.Type) bool {
	return (wide.Length == 0 || narrow.Length > 0 && narrow.Length <= wide.Length) && (!wide.Padded || narrow.Padded)
}

// narrowed casts one exact number to another.
func (tr *translator) narrowed(v value, to query.Type, lenient bool) value {
	if to.Kind == query.Int {
		v.datum = tr.rounded(v.datum, 0)
	} else if to.Scale != query.AnyScale {
		v.datum = tr.rounded(v.datum, to.Scale)
	}
	outside := tr.False
	if to.Kind == query.Numeric && to.Precision > 0 {
		outside = tr.Le(tr.Number(tenTo(to.Precision-max(to.Scale, 0))), tr.abs(v.datum))
	}
	if to.Unsigned {
		outside = tr.Or(outside, tr.Lt(v.datum, tr.Zero))
	}
	if !lenient {
		return tr.refusing(v, outside, false)
	}
	v.datum = tr.Ite(outside, tr.unknown(fmt.Sprint("clamp to ", inFull(to)), to, v).datum, v.datum)
	return v
}

// digitsShown describes what decides how a numeric is spelled besides its value: 1.0 and 1.00 are equal as
// numbers but not as text.
func digitsShown(x *query.Expr) string {
	fixed := x.Op == query.OpCast || x.Op == query.OpCall && x.Name == "round" || x.Op == query.OpColumn && x.Source.Table != nil
	if fixed && x.Type.Scale != query.AnyScale {
		return fmt.Sprint(" scale ", x.Type.Scale)
	}
	return shape(x)
}

// shape describes how an expression is written, but for the names of its tables.
func shape(x *query.Expr) string {
	var text []byte
	describe := func(e *query.Expr) {
		text = fmt.Append(text, " ", e.Op, e.Name, inFull(e.Type), e.Column, e.Value)
		if e.Op == query.OpConst && e.Type.Padded {
			text = fmt.Append(text, " ", e.Span.Len()) // its value is held without the spaces
		}
	}
	x.WalkDeep(func(e *query.Expr) {
		describe(e)
		if e.Op == query.OpColumn && e.Source.Query != nil {
			e.Source.Query.WalkExprs(describe)
		}
	})
	return string(text)
}
