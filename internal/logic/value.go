package logic

import (
	"fmt"
	"math/big"

	"qrhint/internal/logic/term"
	"qrhint/internal/query"
	"qrhint/internal/query/collation"
	"qrhint/solver"
)

// value is an SQL value. Every kind is a number: a Bool is 0 or 1, a date counts days, a timestamp or a time
// seconds, and a text is a point on a line. Where null holds, datum means nothing.
type value struct {
	null, datum *term.Term
	typ         query.Type
	fails       *term.Term // evaluating it raises an error
}

// truth is a condition: unknown where neither yes nor no holds.
type truth struct {
	yes, no, fails *term.Term
}

func (t truth) negated(negate bool) truth {
	if negate {
		t.yes, t.no = t.no, t.yes
	}
	return t
}

// decided is the condition that is unknown where null holds, and elsewhere as holds says.
func (tr *translator) decided(null, holds, fails *term.Term) truth {
	known := tr.Not(null)
	return truth{tr.And(known, holds), tr.And(known, tr.Not(holds)), fails}
}

func (tr *translator) indicator(formula *term.Term) *term.Term {
	return tr.Ite(formula, tr.One, tr.Zero)
}

// choose is then where condition holds, and otherwise elsewhere. Only the chosen one is evaluated.
func (tr *translator) choose(condition *term.Term, then, otherwise value, typ query.Type) value {
	if then, otherwise = tr.as(then, typ), tr.as(otherwise, typ); then.null == tr.True {
		then.datum = otherwise.datum
	} else if otherwise.null == tr.True {
		otherwise.datum = then.datum
	}
	return value{
		tr.Ite(condition, then.null, otherwise.null), tr.Ite(condition, then.datum, otherwise.datum),
		typ, tr.Ite(condition, then.fails, otherwise.fails),
	}
}

// strict is a value that is NULL, and fails, where an operand does.
func (tr *translator) strict(datum *term.Term, typ query.Type, operands ...value) value {
	nulls, fails := make([]*term.Term, len(operands)), make([]*term.Term, len(operands))
	for i, operand := range operands {
		nulls[i], fails[i] = operand.null, operand.fails
	}
	return value{tr.Or(nulls...), datum, typ, tr.Or(fails...)}
}

// key is a number that is equal for equal values.
func (tr *translator) key(v value) *term.Term {
	if v.typ.Kind == query.Text && !v.typ.Collation.Folds() {
		return v.datum
	}
	return tr.rank(v)
}

// rank is the number by which a value sorts.
func (tr *translator) rank(v value) *term.Term {
	tr.ranksText = tr.ranksText || v.typ.Kind == query.Text
	switch {
	case v.typ.Kind == query.Interval:
		return tr.duration(v.datum)
	case tr.hasOwnLine(v.typ):
		return tr.folded(tr.rulesOf(v.typ), v.datum)
	}
	return v.datum
}

// exactly lists terms that agree for two lists of values just when those would be shown the same.
func (tr *translator) exactly(values ...value) []*term.Term {
	terms := make([]*term.Term, 0, 2*len(values))
	for _, v := range values {
		terms = append(terms, v.null, tr.Ite(v.null, tr.Zero, v.datum))
	}
	return terms
}

// grouping lists terms that agree for two lists of values just when those are not distinct.
func (tr *translator) grouping(values ...value) []*term.Term {
	terms := make([]*term.Term, 0, 2*len(values))
	for _, v := range values {
		terms = append(terms, v.null, tr.Ite(v.null, tr.Zero, tr.key(v)))
	}
	return terms
}

// sorting lists terms whose lexical order is that of a sort key.
func (tr *translator) sorting(v value, key *query.SortKey) []*term.Term {
	rank, place := tr.rank(v), tr.indicator(v.null)
	if key.Desc {
		rank = tr.Neg(rank)
	}
	if key.NullsFirst {
		place = tr.Neg(place)
	}
	return []*term.Term{place, tr.Ite(v.null, tr.Zero, rank)}
}

// before compares two lists of one length lexically.
func (tr *translator) before(xs, ys []*term.Term) *term.Term {
	less := tr.False
	for i := len(xs) - 1; i >= 0; i-- {
		less = tr.Or(tr.Lt(xs[i], ys[i]), tr.And(tr.Eq(xs[i], ys[i]), less))
	}
	return less
}

// sameFamily reports whether values of the two types can be equal. MySQL shows a condition as 0 or 1.
func (tr *translator) sameFamily(a, b query.Type) bool {
	number := func(kind query.Kind) bool {
		return kind.IsNumber() || kind == query.Bool && tr.schema.Dialect.Coerces
	}
	return a.Kind == b.Kind || number(a.Kind) && number(b.Kind) || a.Kind == query.Null || b.Kind == query.Null
}

func exact(typ query.Type) bool { return typ.Kind == query.Int || typ.Kind == query.Numeric }

// inFull spells all that a cast to a type depends on.
func inFull(typ query.Type) string {
	return fmt.Sprint(typ, typ.Kind, typ.Scale, typ.Precision, typ.Unsigned, typ.Length, typ.Padded, typ.Tick)
}

// tenTo is 10 to the power n.
func tenTo(n int) *big.Rat {
	power := new(big.Rat).SetInt(new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(n, -n))), nil))
	if n < 0 {
		power.Inv(power)
	}
	return power
}

// sortOf is the sort of the function that yields values of a type; datumOf reads its result.
func sortOf(typ query.Type) solver.Sort {
	switch {
	case typ.Kind == query.Bool:
		return solver.Bool
	case typ.Kind == query.Int, typ.Kind == query.Date, typ.Kind == query.Numeric && typ.Scale != query.AnyScale:
		return solver.Int
	}
	return solver.Real
}

func (tr *translator) datumOf(result *term.Term, typ query.Type) *term.Term {
	switch {
	case typ.Kind == query.Bool:
		return tr.indicator(result)
	case typ.Kind == query.Numeric && typ.Scale != query.AnyScale && typ.Scale != 0:
		return tr.Scale(tenTo(-typ.Scale), result)
	}
	return result
}

// signature names a function together with what its meaning may depend on in the types of its result and arguments.
func signature(name string, result query.Type, args []value) string {
	describe := func(typ query.Type) string {
		switch {
		case typ.Padded:
			return fmt.Sprint(" char", typ.Length, " ", typ.Collation.Rules)
		case typ.Kind == query.Text && typ.Collation.Rules == collation.Bytes && typ.Collation.Hold != collation.ByDefault:
			return " text in C" // where only ASCII letters have a case
		case typ.Kind == query.Text:
			return fmt.Sprint(" text", typ.Collation.Rules)
		case exact(typ):
			return " exact"
		}
		return fmt.Sprint(" ", typ.Kind, single(typ))
	}
	name += describe(result)
	if result.Kind == query.Numeric && result.Scale != 0 {
		name += fmt.Sprint(result.Scale)
	}
	for _, arg := range args {
		name += describe(arg.typ)
	}
	return name
}

func data(values []value) []*term.Term {
	terms := make([]*term.Term, len(values))
	for i, v := range values {
		terms[i] = v.datum
	}
	return terms
}

// unknown is a strict function about which nothing is known but that equal arguments give equal results.
func (tr *translator) unknown(name string, typ query.Type, args ...value) value {
	return tr.strict(tr.datumOf(tr.Call(signature(name, typ, args), sortOf(typ), data(args)...), typ), typ, args...)
}

// refusing makes v fail, or with lenient be NULL, where its operands are not NULL and refused holds.
func (tr *translator) refusing(v value, refused *term.Term, lenient bool) value {
	if lenient {
		v.null = tr.Or(v.null, refused)
		return v
	}
	failure := tr.And(tr.Not(v.null), refused)
	// A server works out constants before it reads a row, so no condition guards them.
	tr.alwaysFails = tr.alwaysFails || failure == tr.True
	v.fails = tr.Or(v.fails, failure)
	return v
}

// fallible is an unknown function that refuses some arguments.
func (tr *translator) fallible(name string, typ query.Type, lenient bool, args ...value) value {
	refused := tr.Call(signature("refuses "+name, typ, args), solver.Bool, data(args)...)
	return tr.refusing(tr.unknown(name, typ, args...), refused, lenient)
}
