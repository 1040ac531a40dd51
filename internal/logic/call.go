package logic

import (
	"fmt"
	"slices"

	"qrhint/internal/logic/term"
	"qrhint/internal/query"
	"qrhint/solver"
)

// infallible lists the functions that accept all arguments. Any other is taken to refuse some.
var infallible = []string{
	"lower", "upper", "initcap", "reverse", "length", "octet_length", "left", "right", "strpos", "replace", "translate",
	"btrim", "ltrim", "rtrim", "lpad", "rpad", "repeat", "starts_with", "ascii", "mysql_substring", "mysql_left",
	"mysql_right", "substring_index", "round", "trunc", "pi", "extract", "date_trunc", "age", "to_char", "date_format",
	"timestampdiff", "last_day", "current_date", "current_time", "now",
}

// seePadding lists the functions that take a CHAR with its trailing spaces.
var seePadding = []string{"octet_length", "regexp_like", "concat", "concat_ws"}

func (f *frame) call(x *query.Expr) value {
	args := f.all(x.Args)
	if datum, ok := f.numberCall(x, args); ok {
		return f.strict(datum, x.Type, args...)
	}
	function, _ := query.LookupFunction(x.Name)
	name := fmt.Sprint(x.Name, " ", x.Fold, x.Lenient)
	if slices.Contains(seePadding, x.Name) {
		name += paddings(x.Args)
	}
	switch x.Name {
	case "nullif":
		v, equal := f.as(args[0], x.Type), f.compare(query.OpEq, args[0], args[1])
		v.null, v.fails = f.Or(v.null, equal.yes), equal.fails
		return v
	case "greatest", "least", "mysql_greatest", "mysql_least":
		return f.outermost(x, args, function.Strict)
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
	case "random":
		f.dice++
		return value{f.False, f.Call(fmt.Sprint("random ", f.dice), solver.Real, f.variables()...), x.Type, f.False}
	}
	return f.uninterpreted(x, name, function, args)
}

func (tr *translator) uninterpreted(x *query.Expr, name string, function query.Function, args []value) value {
	inputs := data(args)
	var v value
	switch {
	case !function.Strict:
		inputs = tr.exactly(args...)
		v = tr.strict(tr.datumOf(tr.Call(signature(name, x.Type, args), sortOf(x.Type), inputs...), x.Type), x.Type, args...)
		v.null = tr.False
	case slices.Contains(infallible, x.Name):
		v = tr.unknown(name, x.Type, args...)
	default:
		v = tr.fallible(name, x.Type, x.Lenient, args...)
	}
	if !function.Total {
		v.null = tr.Or(v.null, tr.Call(signature("null from "+name, x.Type, args), solver.Bool, inputs...))
	}
	return v
}

// outermost translates GREATEST and LEAST, which skip NULLs unless they are strict.
func (tr *translator) outermost(x *query.Expr, args []value, strict bool) value {
	op := query.OpLt
	if x.Name == "greatest" || x.Name == "mysql_greatest" {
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
