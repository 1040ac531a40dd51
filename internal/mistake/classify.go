package mistake

import (
	"math/big"
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/similarity"
)

// A Scope compares expressions of the block in which a mistake was made.
type Scope interface {
	// Alike reports whether two expressions are the same but for spelling.
	Alike(working, fix *query.Expr) bool
	// Similarity rates two expressions from 0 to 1.
	Similarity(working, fix *query.Expr) float64
	// PairOperands lines up the operands of fix with those of an expression of the same form.
	PairOperands(working, fix *query.Expr) (operands []*query.Expr, op query.Op, ok bool)
	// Correlates reports whether e reads a column of an enclosing block.
	Correlates(e *query.Expr) bool
	// NullExtended reports whether an outer join can fill the source's columns with NULLs.
	NullExtended(source *query.Source) bool
}

// The similarities above which one construct is all that sets two expressions apart.
const (
	sameButForNulls    = 0.7 // a test for NULL adds only an operator or two
	sameButForRounding = 0.5 // ROUND adds a function and a constant to what may be one column
)

// Classify names the mistake of writing one resolved expression for another.
func Classify(p Scope, working, fix *query.Expr, otherwise Kind) Kind {
	working, fix = working.StripImplicitCasts(), fix.StripImplicitCasts()
	for _, known := range []func(working, fix *query.Expr) Kind{classifyCall, classifyNulls, classifySubquery, classifyText} {
		if kind := known(working, fix); kind != "" {
			return kind
		}
	}
	if kind := classifyValue(p, working, fix); kind != "" {
		return kind
	}
	if opposed(working, fix) || opposed(fix, working) {
		return Negated
	}
	written := *working
	written.Implicit = false
	operands, op, ok := p.PairOperands(&written, fix)
	if !ok {
		if divides(working) != divides(fix) || divides(working) && p.Similarity(working, fix) == 1 {
			return IntegerDivision
		}
		return otherwise
	}
	var kinds []Kind
	for i, arg := range working.Args {
		if !p.Alike(arg, operands[i]) {
			kinds = append(kinds, Classify(p, arg, operands[i], otherwise))
		}
	}
	switch kinds = slices.Compact(kinds); {
	case op != working.Op && slices.Equal(kinds, []Kind{IntegerDivision}), len(kinds) == 0 && op != working.Op:
		return classifyOperator(working.Op, op)
	case len(kinds) == 1 && kinds[0] == WrongConstant && op != working.Op && classifyOperator(working.Op, op) == Boundary:
		return WrongConstant
	case len(kinds) != 1 || op != working.Op:
		return otherwise
	case kinds[0] == WrongConstant && query.OpLt <= op && op <= query.OpGe && Adjacent(working.Args[1], operands[1]):
		return Boundary
	case kinds[0] == WrongColumn:
		return classifyLink(p, working, fix)
	case kinds[0] == WrongConstant && working.Name == "round":
		return Rounding
	case kinds[0] == otherwise && working.Op == query.OpAggregate:
		return WrongAggregate
	}
	return kinds[0]
}

// ShareColumn reports whether two resolved expressions read a column in common, or either reads none.
func ShareColumn(a, b *query.Expr) bool {
	columns := func(e *query.Expr) (all []string) {
		e.WalkDeep(func(x *query.Expr) {
			if x.Op == query.OpColumn {
				all = append(all, x.Source.TableName()+"."+query.ColumnRef{Source: x.Source, Index: x.Column}.Name())
			}
		})
		return all
	}
	first, second := columns(a), columns(b)
	return first == nil || second == nil || slices.ContainsFunc(first, func(name string) bool { return slices.Contains(second, name) })
}

// Adjacent reports whether two constants are whole numbers or days with none between them.
func Adjacent(a, b *query.Expr) bool {
	x, y := a.StripImplicitCasts().Value, b.StripImplicitCasts().Value
	if x.Kind != y.Kind || x.Kind != query.Int && x.Kind != query.Date {
		return false
	}
	gap := new(big.Rat).Sub(x.Num, y.Num)
	return gap.Abs(gap).Cmp(big.NewRat(1, 1)) == 0
}

func opposed(a, b *query.Expr) bool {
	flipped := *a
	flipped.Negated = !a.Negated
	return similarity.Fingerprint(&flipped) == similarity.Fingerprint(b) || a.Op == query.OpNot && similarity.Fingerprint(a.Args[0].StripImplicitCasts()) == similarity.Fingerprint(b)
}

func divides(e *query.Expr) bool {
	return e.Find(func(x *query.Expr) bool { return x.Op == query.OpDiv && x.Type.Kind == query.Int }) != nil
}

func classifyOperator(working, fix query.Op) Kind {
	ordered := func(op query.Op) bool { return op != query.OpEq && op != query.OpNe }
	switch {
	case !ordered(working) && !ordered(fix):
		return Negated
	case !ordered(working) || !ordered(fix):
		return WrongOperator
	case fix == working.Opposite().Mirror():
		return Boundary
	}
	return Reversed
}

// classifyLink tells a wrong column in a join condition or a correlation from any other.
func classifyLink(p Scope, working, fix *query.Expr) Kind {
	_, _, linked := working.ColumnEquality()
	switch {
	case linked && p.Correlates(fix):
		return WrongCorrelation
	case linked && len(working.FreeSources()) > 1:
		return WrongJoinColumn
	}
	return WrongColumn
}

// ComparesWithNull reports whether e is a comparison such as x = NULL, which is never true.
func ComparesWithNull(e *query.Expr) bool {
	return e.Op.IsComparison() && slices.ContainsFunc(e.Args, func(arg *query.Expr) bool { return arg.StripImplicitCasts().IsNull() })
}

func classifyNulls(working, fix *query.Expr) Kind {
	minds := func(e *query.Expr) bool {
		return e.Has(query.OpIsNull) || e.Has(query.OpCoalesce) || e.Has(query.OpDistinct)
	}
	switch {
	case ComparesWithNull(working):
		return EqualsNull
	case minds(fix) && !minds(working) && similarity.OfExpr(working).Similarity(similarity.OfExpr(fix)) > sameButForNulls:
		return ForgottenNull
	case fix.Has(query.OpCoalesce) && !minds(working) && len(working.FreeSources()) > 0 && ShareColumn(working, fix.Find(func(e *query.Expr) bool { return e.Op == query.OpCoalesce })):
		return ForgottenNull
	case fix.Has(query.OpCoalesce) && working.Op != fix.Op && similarity.OfExpr(working).Similarity(similarity.OfExpr(fix)) == 1:
		return NullStep
	}
	return ""
}

func classifySubquery(working, fix *query.Expr) Kind {
	quantified := func(e *query.Expr) bool { return e.Op == query.OpAny || e.Op == query.OpAll }
	scalar := working.Find(func(e *query.Expr) bool { return e.Op == query.OpScalar })
	switch {
	case working.Op == query.OpAny && working.Negated && fix.Op == query.OpNot && fix.Has(query.OpExists) && mayBeNull(working.Query):
		return NotInNull
	case quantified(working) && quantified(fix) && working.Op != fix.Op && !working.Negated && !fix.Negated:
		return AnyAll
	case quantified(working) && working.Op == fix.Op && working.Compare != fix.Compare:
		return classifyOperator(working.Compare, fix.Compare)
	case scalar == nil || !quantified(fix) || !working.Op.IsComparison():
		return ""
	case scalar.Query.IsScalarAggregate():
		return EmptySubquery
	case scalar.Query.Limit == nil:
		return ManyRows
	}
	return ""
}

// mayBeNull reports whether a subquery's first column is a table's column that allows NULL.
func mayBeNull(q *query.Query) bool {
	if q.Select == nil {
		return false
	}
	c, ok := q.Select.Items[0].Expr.ColumnRef()
	return ok && c.Source.Table != nil && !c.Source.Table.Columns[c.Index].NotNull
}

func classifyValue(p Scope, working, fix *query.Expr) Kind {
	both := func(op query.Op) bool { return working.Op == op && fix.Op == op }
	switch {
	case both(query.OpConst) && working.Value.Kind == query.Date && fix.Value.Kind == query.Date &&
		working.Value.Instant().Format("2006 01 02") == fix.Value.Instant().Format("2006 02 01"):
		return DayForMonth
	case both(query.OpConst) && working.Type.Kind.IsNumber() && fix.Type.Kind.IsNumber() && working.Value.Compare(fix.Value) == 0:
		return IntegerDivision
	case both(query.OpConst):
		return WrongConstant
	case both(query.OpColumn) && working.Source.Table != nil && working.Source.Table == fix.Source.Table && working.Column == fix.Column:
		return WrongRole
	case both(query.OpColumn):
		return WrongColumn
	case both(query.OpWindow) && working.Name != fix.Name:
		return WindowFunction
	case both(query.OpWindow) && similarity.WindowFingerprint(working.Window) != similarity.WindowFingerprint(fix.Window):
		return WindowDefinition
	case both(query.OpAggregate):
		return classifyAggregate(p, working, fix)
	case (working.Name == "round") != (fix.Name == "round") && p.Similarity(working, fix) > sameButForRounding:
		return Rounding
	}
	return ""
}

func classifyAggregate(p Scope, working, fix *query.Expr) Kind {
	plain := func(e *query.Expr) bool {
		return len(e.Args) == 0 || e.Args[0].StripImplicitCasts().Op == query.OpColumn
	}
	switch {
	case working.Name != fix.Name:
		return WrongAggregate
	case working.Distinct != fix.Distinct:
		return CountDistinct
	case working.Name != "count" || working.Distinct || working.Filter != nil || fix.Filter != nil || !plain(working) || !plain(fix):
		return ""
	case slices.ContainsFunc(fix.FreeSources(), p.NullExtended) && !slices.ContainsFunc(working.FreeSources(), p.NullExtended):
		return CountPadded
	}
	return CountNulls
}
