package logic

import (
	"slices"

	"qrhint/internal/logic/term"
	"qrhint/internal/query"
	"qrhint/internal/query/function"
	"qrhint/internal/slicex"
	"qrhint/solver"
)

// group is the rows that an aggregate or a window ranges over, with variables of their own.
type group struct {
	derivation
	// Substitution carries a term from the current row over to a row of the group.
	*term.Substitution
	isCurrent *term.Term // the row of the group is the current one
	inhabited bool       // the current row is among them
}

// others is the group of the rows that agree with the current one on the keys.
func (tr *translator) others(rows derivation, keys []*term.Term) group {
	vars := tr.Renamed(rows.vars)
	s := tr.Substitute(rows.vars, vars)
	identity := s.Terms(rows.identity)
	return group{
		derivation:   derivation{vars, tr.And(s.Term(rows.holds), tr.AllEq(s.Terms(keys), keys)), identity},
		Substitution: s, isCurrent: tr.AllEq(identity, rows.identity), inhabited: true,
	}
}

// aggregate translates an aggregate in the frame of its block, or else in the nearest frame that a caller entered.
func (f *frame) aggregate(x *query.Expr) value {
	home := f
	for home != nil && (home.sel == nil || home.sel != x.Block) {
		home = home.outer
	}
	if home == nil {
		for home = f; !home.entered && home.outer != nil; {
			home = home.outer
		}
	}
	if x.IsGrouping() {
		return home.groupingBits(x)
	}
	defer func(was bool) { home.masking = was }(home.masking)
	home.masking = false
	rows := home.passing()
	g := home.others(rows, home.keys)
	g.inhabited = len(home.sel.GroupBy) > 0
	return home.summarise(x, g, rows)
}

// summarise applies an aggregate function to a group. The server evaluates its arguments on all of rows.
func (f *frame) summarise(x *query.Expr, g group, rows derivation) value {
	args := f.all(x.Args)
	chosen := f.True
	if x.Filter != nil {
		filter := f.truth(x.Filter)
		f.risk(rows, filter.fails)
		chosen = filter.yes
	}
	operands := f.strict(nil, x.Type, args...)
	f.risk(rows, f.And(chosen, operands.fails))
	if x.Function().Is(function.Strict) {
		chosen = f.And(chosen, f.Not(args[0].null))
	} else if x.Name == "count" {
		chosen = f.And(chosen, f.Not(operands.null))
	}
	g.holds = f.And(g.holds, g.Term(chosen))
	g.inhabited = g.inhabited && chosen == f.True
	if x.Distinct {
		g.identity = nil
		for _, arg := range x.Args {
			for _, v := range f.fields(arg) {
				if arg.Op != query.OpRow && len(x.Args) == 1 && x.Name != "any_value" {
					v.null = f.False
				}
				g.identity = append(g.identity, g.Terms(f.grouping(v))...)
			}
		}
	}
	if v, ok := f.additive(x, g, args); ok {
		return v
	}
	empty := f.False
	if !g.inhabited {
		empty = f.True
		for _, rows := range f.underlying(g, args) {
			empty = f.And(empty, f.Not(f.Some(rows.Vars, rows.Holds)))
		}
	}
	switch x.Name {
	case "min", "bool_and", "max", "bool_or":
		key := f.extreme(g.vars, g.holds, g.Term(f.rank(args[0])), x.Function().Is(function.Greatest))
		if f.rank(args[0]) != args[0].datum {
			// Several values may share the extreme key.
			spelling := f.Opaque(x.Name, solver.Real, term.Bag{Vars: g.vars, Holds: g.holds, Values: []*term.Term{g.Term(args[0].datum)}})
			return value{empty, f.spelled(spelling, key, x.Type), x.Type, f.False}
		}
		return value{empty, key, x.Type, f.False}
	}
	if x.Function().Is(function.Arbitrary) {
		f.leaveChoice()
	}
	values := slices.Concat(f.exactly(args...), f.order(x.Order, relation{derivation: rows}))
	if x.Function().Is(function.OrderedSet) {
		summarised := f.value(x.Summarised())
		values = append(values, f.exactly(summarised)...)
		for _, fraction := range args {
			f.risk(rows, f.And(f.Not(fraction.null), f.Or(f.Lt(fraction.datum, f.Zero), f.Lt(f.One, fraction.datum))))
		}
		args = append(args, summarised)
	}
	v := f.opaqueValue(signature(x.Name, x.Type, args), x.Type, g.bag(g.Terms(values)...))
	if x.Function().Is(function.Total) {
		v.null = empty
	}
	return v
}

// additive translates COUNT, SUM and AVG.
func (f *frame) additive(x *query.Expr, g group, args []value) (value, bool) {
	if x.Name != "count" && (x.Name != "sum" && x.Name != "avg" || !args[0].typ.Kind.IsNumber()) {
		return value{}, false
	}
	f.counts++
	count := f.Count(g.bag())
	if x.Name == "count" {
		return value{f.False, count, x.Type, f.False}, true
	}
	v := value{f.False, nil, x.Type, f.False}
	if !g.inhabited {
		v.null = f.Le(f.Add(slicex.Map(f.underlying(g, args), f.Count)...), f.Zero)
	}
	weight := g.Term(args[0].datum)
	if kind := args[0].typ.Kind; kind == query.Float || kind == query.Numeric && f.schema.Dialect.Affinities {
		// Floats do not add up exactly, so the total must not be taken apart.
		typ := x.Type
		if f.schema.Dialect.Affinities {
			typ = double
		}
		v.datum = f.Opaque(signature("total", typ, nil), solver.Real, g.bag(weight))
	} else {
		v.datum = f.Total(g.bag(), weight)
	}
	switch {
	case x.Name == "sum":
	case x.Type.Kind == query.Float:
		v.datum = f.floating(query.OpDiv, x.Type, v.datum, count)
	default:
		v.datum = f.quotient(v.datum, count, x)
	}
	return v, true
}

// underlying lists bags that are all empty just when the group is. For an aggregate of aggregates they are the rows below.
func (tr *translator) underlying(g group, args []value) []term.Bag {
	if tr.Deep && len(args) > 0 && args[0].null.Binds() {
		return tr.Ungrouped(g.bag())
	}
	return []term.Bag{g.bag()}
}

func (tr *translator) extreme(vars []*term.Term, holds, t *term.Term, greatest bool) *term.Term {
	if greatest {
		return tr.Neg(tr.Least(vars, holds, tr.Neg(t)))
	}
	return tr.Least(vars, holds, t)
}

// spelled is a value that is known by its key and by an arbitrary choice among those with that key.
func (tr *translator) spelled(choice, key *term.Term, typ query.Type) *term.Term {
	f := tr.Func(signature("spelled", typ, nil), solver.Real, solver.Real, solver.Real)
	f.Axiom = func(app *term.Term) *term.Term { return tr.Eq(tr.rank(value{datum: app, typ: typ}), app.Args[1]) }
	return tr.Apply(f, choice, key)
}

// opaqueValue is a value about which nothing is known but that it is a function of the bag.
func (tr *translator) opaqueValue(name string, typ query.Type, bag term.Bag) value {
	return tr.virtual(tr.Opaque(name, solver.Object, bag), tr.Nowhere, []query.Field{{Type: typ}})[0]
}
