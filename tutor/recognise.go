package tutor

import (
	"math/big"
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/similarity"
	"qrhint/internal/slicex"
)

// recognise names the mistake of writing one resolved expression for another.
func (p *pair) recognise(mine, fix *query.Expr, otherwise mistake) mistake {
	mine, fix = mine.StripImplicitCasts(), fix.StripImplicitCasts()
	for _, known := range []func(mine, fix *query.Expr) mistake{recogniseNulls, recogniseSubquery, recogniseText, p.recogniseValue} {
		if kind := known(mine, fix); kind != "" {
			return kind
		}
	}
	if opposed(mine, fix) || opposed(fix, mine) {
		return negated
	}
	written := *mine
	written.Implicit = false
	theirs, op, ok := p.parts(&written, fix)
	if !ok {
		if divides(mine) != divides(fix) || divides(mine) && p.likeness(mine, fix) == 1 {
			return integerDivision
		}
		return otherwise
	}
	var kinds []mistake
	for i, arg := range mine.Args {
		if !p.alike(arg, theirs[i]) {
			kinds = append(kinds, p.recognise(arg, theirs[i], otherwise))
		}
	}
	switch kinds = slices.Compact(kinds); {
	case op != mine.Op && slices.Equal(kinds, []mistake{integerDivision}), len(kinds) == 0 && op != mine.Op:
		return recogniseOperator(mine.Op, op)
	case len(kinds) == 1 && kinds[0] == wrongConstant && op != mine.Op && recogniseOperator(mine.Op, op) == boundary:
		return wrongConstant
	case len(kinds) != 1 || op != mine.Op:
		return otherwise
	case kinds[0] == wrongConstant && query.OpLt <= op && op <= query.OpGe && adjacent(mine.Args[1], theirs[1]):
		return boundary
	case kinds[0] == wrongColumn:
		return p.recogniseLink(mine, fix)
	case kinds[0] == wrongConstant && mine.Name == "round":
		return rounding
	case kinds[0] == otherwise && mine.Op == query.OpAggregate:
		return wrongAggregate
	}
	return kinds[0]
}

// shareColumn reports whether two resolved expressions read a column in common, or either reads none.
func shareColumn(a, b *query.Expr) bool {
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

// adjacent reports whether two constants are whole numbers or days with none between them.
func adjacent(a, b *query.Expr) bool {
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

func recogniseOperator(mine, fix query.Op) mistake {
	ordered := func(op query.Op) bool { return op != query.OpEq && op != query.OpNe }
	switch {
	case !ordered(mine) && !ordered(fix):
		return negated
	case !ordered(mine) || !ordered(fix):
		return wrongOperator
	case fix == mine.Opposite().Mirror():
		return boundary
	}
	return reversed
}

// recogniseLink tells a wrong column in a join condition or a correlation from any other.
func (p *pair) recogniseLink(mine, fix *query.Expr) mistake {
	_, _, linked := mine.ColumnEquality()
	switch {
	case linked && p.correlates(fix):
		return wrongCorrelation
	case linked && len(mine.FreeSources()) > 1:
		return wrongJoinColumn
	}
	return wrongColumn
}

func (p *pair) correlates(e *query.Expr) bool {
	return slices.ContainsFunc(e.FreeSources(), func(source *query.Source) bool { return p.mine.leaf(source) == nil })
}

func isNull(e *query.Expr) bool { return e.StripImplicitCasts().IsNull() }

func recogniseNulls(mine, fix *query.Expr) mistake {
	minds := func(e *query.Expr) bool {
		return e.Has(query.OpIsNull) || e.Has(query.OpCoalesce) || e.Has(query.OpDistinct)
	}
	switch {
	case mine.Op.IsComparison() && slices.ContainsFunc(mine.Args, isNull):
		return equalsNull
	case minds(fix) && !minds(mine) && similarity.OfExpr(mine).Similarity(similarity.OfExpr(fix)) > 0.7:
		return forgottenNull
	case fix.Has(query.OpCoalesce) && !minds(mine) && len(mine.FreeSources()) > 0 && shareColumn(mine, fix.Find(func(e *query.Expr) bool { return e.Op == query.OpCoalesce })):
		return forgottenNull
	case fix.Has(query.OpCoalesce) && mine.Op != fix.Op && similarity.OfExpr(mine).Similarity(similarity.OfExpr(fix)) == 1:
		return nullStep
	}
	return ""
}

func recogniseSubquery(mine, fix *query.Expr) mistake {
	quantified := func(e *query.Expr) bool { return e.Op == query.OpAny || e.Op == query.OpAll }
	scalar := mine.Find(func(e *query.Expr) bool { return e.Op == query.OpScalar })
	switch {
	case mine.Op == query.OpAny && mine.Negated && fix.Op == query.OpNot && fix.Has(query.OpExists) && mayBeNull(mine.Query):
		return notInNull
	case quantified(mine) && quantified(fix) && mine.Op != fix.Op && !mine.Negated && !fix.Negated:
		return anyAll
	case quantified(mine) && mine.Op == fix.Op && mine.Compare != fix.Compare:
		return recogniseOperator(mine.Compare, fix.Compare)
	case scalar == nil || !quantified(fix) || !mine.Op.IsComparison():
		return ""
	case scalar.Query.IsScalarAggregate():
		return emptySubquery
	case scalar.Query.Limit == nil:
		return manyRows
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

func (p *pair) recogniseValue(mine, fix *query.Expr) mistake {
	both := func(op query.Op) bool { return mine.Op == op && fix.Op == op }
	switch {
	case both(query.OpConst) && mine.Value.Kind == query.Date && fix.Value.Kind == query.Date &&
		mine.Value.Instant().Format("2006 01 02") == fix.Value.Instant().Format("2006 02 01"):
		return dayForMonth
	case both(query.OpConst) && mine.Type.Kind.IsNumber() && fix.Type.Kind.IsNumber() && mine.Value.Compare(fix.Value) == 0:
		return integerDivision
	case both(query.OpConst):
		return wrongConstant
	case both(query.OpColumn) && mine.Source.Table != nil && mine.Source.Table == fix.Source.Table && mine.Column == fix.Column:
		return wrongRole
	case both(query.OpColumn):
		return wrongColumn
	case both(query.OpWindow) && mine.Name != fix.Name:
		return windowFunction
	case both(query.OpWindow) && similarity.WindowFingerprint(mine.Window) != similarity.WindowFingerprint(fix.Window):
		return windowDefinition
	case both(query.OpAggregate):
		return p.recogniseAggregate(mine, fix)
	case (mine.Name == "round") != (fix.Name == "round") && p.likeness(mine, fix) > 0.5:
		return rounding
	}
	return ""
}

func (p *pair) recogniseAggregate(mine, fix *query.Expr) mistake {
	padded := func(source *query.Source) bool { l := p.mine.leaf(source); return l != nil && l.side != nil }
	plain := func(e *query.Expr) bool {
		return len(e.Args) == 0 || e.Args[0].StripImplicitCasts().Op == query.OpColumn
	}
	switch {
	case mine.Name != fix.Name:
		return wrongAggregate
	case mine.Distinct != fix.Distinct:
		return countDistinct
	case mine.Name != "count" || mine.Distinct || mine.Filter != nil || fix.Filter != nil || !plain(mine) || !plain(fix):
		return ""
	case slices.ContainsFunc(fix.FreeSources(), padded) && !slices.ContainsFunc(mine.FreeSources(), padded):
		return countPadded
	}
	return countNulls
}

// recogniseMissing names the lack of a resolved conjunct, with the tables that it leaves unconnected.
func (p *pair) recogniseMissing(fix *query.Expr, stage Stage) (mistake, []string) {
	sources := fix.FreeSources()
	name := func(source *query.Source) string { return describe(p.learner, source) }
	switch {
	case stage == Having:
		return missingHaving, nil
	case p.correlates(fix) && !slices.ContainsFunc(p.resolveAll(conjunctsOf(p.mine.conditions())), p.correlates):
		return missingCorrelation, nil
	case fix.Op == query.OpIsNull && fix.Negated && p.role.excludes && p.alike(fix.Args[0], p.mine.top.Items[0].Expr):
		return notInNull, nil
	case fix.Op == query.OpIsNull && fix.Negated && slices.ContainsFunc(p.mine.outputs(), func(e *query.Expr) bool { return p.alike(e, fix.Args[0]) }):
		return forgottenNull, nil
	case fix.Op != query.OpEq || len(sources) != 2 || p.correlates(fix) || fix.HasSubquery():
	case p.connected(sources[0], sources[1]):
		return looseJoin, slicex.Map(sources, name)
	default:
		return missingJoin, slicex.Map(sources, name)
	}
	return missingCondition, nil
}

// connected reports whether the learner's conditions lead from one source to another.
func (p *pair) connected(from, to *query.Source) bool {
	return slices.Contains(query.Reachable(from, slicex.Map(p.resolveAll(conjunctsOf(p.mine.conditions())), (*query.Expr).FreeSources)), to)
}

func (p *pair) recogniseExtra(mine *query.Expr) mistake {
	if mine.Op.IsComparison() && slices.ContainsFunc(mine.Args, isNull) {
		return equalsNull
	}
	summed := func(e *query.Expr) bool {
		return e.Find(func(x *query.Expr) bool {
			return x.Op == query.OpAggregate && len(x.FreeSources()) > 0 && len(mine.FreeSources()) > 0 && shareColumn(x, mine)
		}) !=
			nil
	}
	if !mine.Has(query.OpAggregate) && slices.ContainsFunc(p.resolveAll(conjunctsOf(p.goal.having)), summed) &&
		!slices.ContainsFunc(p.resolveAll(conjunctsOf(p.mine.having)), summed) {
		return rowsForGroups
	}
	return extraCondition
}

func (p *pair) recogniseExtraColumn(m int) mistake {
	items := p.mine.top.Items
	switch {
	case items[m].Expr.StripImplicitCasts().Op == query.OpConst:
		return constantColumn
	case slices.ContainsFunc(items, func(other *query.Item) bool { return other != items[m] && p.alike(other.Expr, items[m].Expr) }):
		return repeatedColumn
	}
	return extraColumn
}
