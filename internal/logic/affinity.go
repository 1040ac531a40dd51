package logic

import (
	"fmt"
	"slices"

	"qrhint/internal/logic/term"
	"qrhint/internal/query"
	"qrhint/internal/query/collation"
	"qrhint/internal/query/function"
	"qrhint/solver"
)

// Where values have affinities, a number's datum is its shortest decimal, whether it is an integer or a real. That
// keeps order and equality. What it loses is the class of a Numeric, so whatever may depend on that is an unknown
// function of the very expression, and leaves a query provable only against its own likeness.

// loose translates the expressions that mean something else where values have affinities. It reports false for any other.
func (f *frame) loose(x *query.Expr) (value, bool) {
	if !f.schema.Dialect.Affinities {
		return value{}, false
	}
	if v, ok := f.dateText(x); ok {
		return v, true
	}
	switch {
	case x.Op == query.OpCast:
		return f.converted(x), true
	case query.OpAdd <= x.Op && x.Op <= query.OpMod && x.Type.Kind != query.Int:
		return f.inexact(x), true
	case x.Op == query.OpCall && x.Function().Name == "":
		return f.uninterpreted(x, x.Name+f.classes(x.Args...), f.all(x.Args)), true
	case x.Op == query.OpCall && x.Name == "round" && x.Args[0].Type.Kind == query.Int:
		args := f.all(x.Args)
		return f.strict(args[0].datum, x.Type, args...), true
	}
	return value{}, false
}

// classes describes the operands that may be of either class, or text.
func (tr *translator) classes(operands ...*query.Expr) (text string) {
	for _, x := range operands {
		if x.Type.Kind == query.Numeric || x.Type.Named != nil {
			tr.literalOnly, text = true, text+shape(x)
		}
	}
	return text
}

func (f *frame) converted(x *query.Expr) value {
	v := f.value(x.Args[0])
	how, numeric := x.Conversion, v.typ.Kind.IsNumber() || v.typ.Kind == query.Bool
	if how == query.CastToText {
		how = query.AsText
	}
	switch {
	case v.null == f.True, how == query.UnaryPlus, how == query.Collate:
	case how == query.AsText && v.typ.Kind == query.Text && v.typ.Named == nil:
	case numeric && how == query.CastToInteger:
		v.datum = f.truncated(v.datum)
	case numeric && x.Type.Kind.IsNumber():
	case numeric && how == query.AsItIs: // 1 and 1.0 stay equal
		v.typ = double
		return f.unknown("number among all values", x.Type, v)
	case how == query.AsText || how == query.AsTextIfNumber:
		return f.unknown(fmt.Sprint("conversion ", how, f.classes(x.Args[0])), x.Type, v)
	default:
		return f.unknown(fmt.Sprint("conversion ", how, v.typ.Named != nil), x.Type, v)
	}
	return v
}

// inexact is arithmetic with an operand that may be a real.
func (f *frame) inexact(x *query.Expr) value {
	args := f.all(x.Args)
	p, q := args[0].datum, args[1].datum
	v := f.strict(f.floating(x.Op, double, p, q), x.Type, args...)
	switch {
	case x.Op == query.OpMod: // of the whole parts
		return f.refusing(v, f.Eq(f.truncated(q), f.Zero), true)
	case x.Op == query.OpDiv && x.Type.Kind == query.Numeric:
		v.datum = f.Call("either quotient"+f.classes(x.Args...), solver.Real, p, q)
	case q == f.One && (x.Op == query.OpMul || x.Op == query.OpDiv), q == f.Zero && (x.Op == query.OpAdd || x.Op == query.OpSub):
		v.datum = p
	case p == f.One && x.Op == query.OpMul, p == f.Zero && x.Op == query.OpAdd:
		v.datum = q
	}
	if x.Op == query.OpDiv {
		return f.refusing(v, f.Eq(q, f.Zero), true)
	}
	return v
}

// firstOf gives the first row of a subquery that may have several. Which that is, is some function of the rows and their order.
func (f *frame) firstOf(q *query.Query) []value {
	r := f.relation(q)
	other := f.others(r.derivation, nil)
	several := f.Some(slices.Concat(r.vars, other.vars), f.And(r.holds, other.holds, f.Not(other.isCurrent)))
	if r.cut != nil && r.cut[0] == f.False && r.cut[1] == f.One {
		several = f.False
	}
	values := make([]value, len(r.columns))
	for i, column := range r.columns {
		known := f.And(r.holds, f.Not(column.null))
		values[i] = value{f.Not(f.Some(r.vars, known)), f.Least(r.vars, known, column.datum), column.typ, f.False}
		if several != f.False {
			f.leaveChoice()
			first := f.opaqueValue(fmt.Sprint("first row ", i), column.typ, r.bag(slices.Concat(f.exactly(r.columns...), r.order)...))
			values[i] = f.choose(several, first, values[i], column.typ)
		}
		values[i].fails = r.fails
	}
	return values
}

// suppliers narrows the derivations of each group to the row that supplies its bare columns.
func (f *frame) suppliers(rows derivation) derivation {
	if f.literalOnly = f.literalOnly || f.sel.Bare != nil || f.sel.LooseOrder; f.sel.Bare == nil {
		return rows
	}
	all := f.passing()
	var order []*term.Term
	if e := f.sel.Extreme; e != nil {
		order = f.sorting(f.value(e.Args[0]), &query.SortKey{Desc: e.Function().Is(function.Greatest)})
	}
	rows.holds = f.And(rows.holds, f.Eq(f.position(all, f.keys, order), f.One))
	return rows
}

// followsCollations reports whether the texts of a query that have a collation of their own are only shown, grouped,
// sorted, matched or compared with constants. Elsewhere SQLite goes by which of two stands on the left.
func followsCollations(q *query.Query) bool {
	follows := true
	collated := func(t query.Type) bool { return t.Collation != collation.Collation{} }
	q.Walk(func(inner *query.Query) {
		if inner != q || q.Set != nil {
			follows = follows && !slices.ContainsFunc(inner.Columns, func(c query.Field) bool { return collated(c.Type) })
		}
	})
	q.WalkExprs(func(e *query.Expr) {
		for i, arg := range e.Args {
			withConstants := i == 0 && query.OpEq <= e.Op && e.Op <= query.OpIn &&
				!slices.ContainsFunc(e.Args[1:], func(other *query.Expr) bool { return other.Op != query.OpConst })
			follows = follows && (!collated(arg.Type) || withConstants || e.Op == query.OpLike || e.Name == "count")
		}
	})
	return follows
}
