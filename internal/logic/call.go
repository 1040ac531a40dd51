package logic

import (
	"fmt"
	"slices"

	"qrhint/internal/logic/term"
	"qrhint/internal/query"
	"qrhint/internal/query/function"
	"qrhint/solver"
)

func (f *frame) call(x *query.Expr) value {
	args := f.all(x.Args)
	if datum, ok := f.numberCall(x, args); ok {
		return f.strict(datum, x.Type, args...)
	}
	entry := x.Function()
	name := fmt.Sprint(x.Name, " ", x.Fold, x.Lenient)
	if entry.Is(function.SeesPadding) {
		name += paddings(x.Args)
	}
	if entry.Is(function.Least | function.Greatest) {
		return f.outermost(x, args, entry.Is(function.Strict))
	}
	switch x.Name {
	case "nullif":
		v, equal := f.as(args[0], x.Type), f.compare(query.OpEq, args[0], args[1])
		v.null, v.fails = f.Or(v.null, equal.yes), equal.fails
		return v
	case "concat":
		for i, arg := range args {
			args[i] = value{f.False, f.Ite(arg.null, f.texts.point(f.Builder, ""), arg.datum), arg.typ, arg.fails}
		}
		if !slices.ContainsFunc(args, func(arg value) bool { return arg.typ.Padded }) {
			return f.concatenation(args, x.Type)
		}
	case "extract":
		if kind := args[1].typ.Kind; x.Args[0].Op == query.OpConst && (kind == query.Date || kind == query.Timestamp) {
			if datum, ok := f.datePart(x.Args[0].Value.Text, f.seconds(args[1])); ok {
				return f.strict(datum, x.Type, args...)
			}
		}
	case "substring":
		if len(args) == 3 {
			return f.refusing(f.unknown(name, x.Type, args...), f.Lt(args[2].datum, f.Zero), x.Lenient)
		}
		return f.unknown(name, x.Type, args...)
	case "overlaps":
		return f.overlaps(args)
	case "random":
		f.randomCalls++
		return value{f.False, f.Call(fmt.Sprint("random ", f.randomCalls), solver.Real, f.variables()...), x.Type, f.False}
	}
	return f.uninterpreted(x, name, args)
}

func (tr *translator) uninterpreted(x *query.Expr, name string, args []value) value {
	inputs := data(args)
	var v value
	switch {
	case !x.Function().Is(function.Strict):
		inputs = tr.exactly(args...)
		v = tr.strict(tr.datumOf(tr.Call(signature(name, x.Type, args), sortOf(x.Type), inputs...), x.Type), x.Type, args...)
		v.null = tr.False
	case x.Function().Fails == function.Never:
		v = tr.unknown(name, x.Type, args...)
	default:
		v = tr.fallible(name, x.Type, x.Lenient, args...)
	}
	if !x.Function().Is(function.Total) {
		v.null = tr.Or(v.null, tr.Call(signature("null from "+name, x.Type, args), solver.Bool, inputs...))
	}
	return v
}

// outermost translates GREATEST and LEAST, which skip NULLs unless they are strict.
func (tr *translator) outermost(x *query.Expr, args []value, strict bool) value {
	op := query.OpLt
	if x.Function().Is(function.Greatest) {
		op = query.OpGt
	}
	for i, arg := range args {
		if x.Type.Kind == query.Float {
			args[i] = tr.as(arg, x.Type)
		}
	}
	best, all := args[0], tr.strict(nil, x.Type, args...)
	nulls := []*term.Term{best.null}
	for _, arg := range args[1:] {
		best = tr.choose(tr.Or(best.null, tr.compare(op, arg, best).yes), arg, best, x.Type)
		nulls = append(nulls, arg.null)
		best.null = tr.And(nulls...)
	}
	if best.fails = all.fails; strict {
		best.null = all.null
	}
	return best
}
