package logic

import (
	"qrhint/internal/query"
	"qrhint/internal/slicex"
	"qrhint/solver"
)

// series translates a call that yields rows as a table that is some function of its arguments.
func (f *frame) series(q *query.Query) relation {
	x := q.Series()
	if x.Name == "unnest" {
		return f.rowsOf(slicex.Map(x.Args, func(element *query.Expr) []*query.Expr { return []*query.Expr{element} }), q.Columns)
	}
	args := f.all(x.Args)
	progression := x.Name == "generate_series"
	if progression && len(args) == 2 {
		args = append(args, value{f.False, f.One, query.Type{Kind: query.Int}, f.False})
	}
	operands, name := f.strict(nil, x.Type, args...), signature(x.Name, x.Type, args)
	refused := f.Call("refused by "+name, solver.Bool, data(args)...)
	if x.Name == "string_to_table" {
		refused = f.False
	} else if progression {
		refused = f.Eq(f.key(args[2]), f.Zero)
	}
	r := f.opaque(f.Call(name, solver.Object, f.exactly(args...)...), q.Columns, f.Or(operands.fails, f.And(f.Not(operands.null), refused)))
	r.columns[0].null = f.False
	r.holds = f.And(r.holds, f.Not(operands.null))
	if progression {
		// Every value lies on the near side of the last bound. A step such as '1 month -29 days' may lead back
		// past the first, so only numbers are known to lie between the two.
		v, rising := r.columns[0].datum, f.Lt(f.Zero, f.key(args[2]))
		r.holds = f.And(r.holds, f.Ite(rising, f.Le(v, args[1].datum), f.Le(args[1].datum, v)))
		if x.Type.Kind.IsNumber() {
			r.holds = f.And(r.holds, f.Ite(rising, f.Le(args[0].datum, v), f.Le(v, args[0].datum)))
		}
	}
	return r
}
