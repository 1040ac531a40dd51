package nudge

import (
	"slices"
	"strings"

	"qrhint/internal/mistake"
	"qrhint/internal/query"
)

// exactKind names a mistake more exactly than the search did, which had neither the example nor the whole fix.
func (s *site) exactKind() mistake.Kind {
	var kind mistake.Kind
	switch s.Mistake {
	case mistake.WrongCondition, mistake.OtherSubject:
		kind = s.changedCondition()
	case mistake.Contradiction:
		if s.isConstantCondition() {
			kind = mistake.ConstantCondition
		}
	case mistake.MissingCondition:
		kind = s.addedCondition()
	case mistake.WrongOutput:
		kind = s.changedOutput()
	case mistake.WrongSortKey:
		if s.promotesSortKey() {
			kind = mistake.SortPriority
		}
	case mistake.WrongConstant:
		switch {
		case s.test != nil && s.test.Op == query.OpBetween && s.to != nil && mistake.Adjacent(s.from, s.to) && s.bound() != "":
			kind = mistake.Boundary
		case s.to != nil && s.to.IsNull() && isConstant(s.from):
			kind = mistake.Sentinel
		case s.isFactor():
			kind = mistake.WrongArithmetic
		}
	case mistake.WrongAggregate:
		if s.sumsNothing() {
			kind = mistake.ForgottenNull
		}
	case mistake.WrongColumn:
		if s.reordersText() {
			kind = mistake.JoinedText
		}
	case mistake.ColumnOrder:
		if items := s.markedItems(); len(items) == 2 && twoRoles(items[0], items[1]) {
			kind = mistake.WrongRole
		}
	case mistake.MissingCorrelation:
		if s.block.Correlated() {
			kind = mistake.LooseCorrelation
		}
	case mistake.ForgottenNull:
		if s.to != nil && s.from.Op == query.OpAggregate && s.to.Has(query.OpAggregate) && s.to.Find(aggregateOf(s.from.Name)) == nil {
			kind = mistake.WrongAggregate
		}
	case mistake.WindowFunction:
		if s.to != nil && looksAround(s.from) && looksAround(s.to) {
			kind = mistake.WindowDirection
		}
	}
	if kind == "" {
		return s.Mistake
	}
	return kind
}

// isFactor reports whether the constant is a fraction to multiply by. A question names such a number only
// indirectly, as "20 per cent less" does 0.8.
func (s *site) isFactor() bool {
	constant := s.constant()
	holder := s.holderOf(constant)
	return holder != nil && holder.Op == query.OpMul && constant.Value.Kind == query.Numeric && !constant.Value.Num.IsInt()
}

// holderOf is the operation that an expression of the site's block is an operand of.
func (s *site) holderOf(part *query.Expr) *query.Expr {
	return s.smallest(func(e *query.Expr) bool {
		return slices.ContainsFunc(e.Args, func(arg *query.Expr) bool { return arg.StripImplicitCasts() == part })
	})
}

// sumsNothing reports whether a SUM of a CASE counts well, but gives NULL where COUNT gives 0.
func (s *site) sumsNothing() bool {
	return s.to != nil && s.from.Name == "sum" && s.to.Name == "count" && operand(s.from, 0).Op == query.OpCase &&
		slices.EqualFunc(s.from.Args, s.to.Args, alike) && s.shows(nullResult)
}

// reordersText reports whether the fix joins the same columns in another order.
func (s *site) reordersText() bool {
	if s.expr == nil || s.fix == nil || !joinsText(s.expr) || !joinsText(s.fix) {
		return false
	}
	within := func(a, b *query.Expr) bool {
		return !slices.ContainsFunc(parts(a, isColumn), func(column *query.Expr) bool {
			return b.Find(func(e *query.Expr) bool { return alike(e, column) }) == nil
		})
	}
	return within(s.expr, s.fix) && within(s.fix, s.expr)
}

func looksAround(e *query.Expr) bool { return e.Name == "lag" || e.Name == "lead" }

func (s *site) isConstantCondition() bool {
	return s.expr != nil && s.expr.Type.Kind == query.Bool && s.expr.Find(func(e *query.Expr) bool {
		return isColumn(e) || e.Query != nil || e.Op == query.OpAggregate || e.Op == query.OpWindow
	}) == nil
}

func (s *site) changedCondition() mistake.Kind {
	if s.expr == nil || s.fix == nil {
		return ""
	}
	subject, constant, simple := againstConstant(s.expr)
	wanted, value, simpleFix := againstConstant(s.fix)
	bounds := func(e *query.Expr) bool {
		return (isOrdering(e) || e.Op == query.OpBetween) && simple && mistake.ShareColumn(subject, e)
	}
	elsewhere := simple && simpleFix && isColumn(subject) && isColumn(wanted) && !alike(subject, wanted)
	switch {
	case s.isConstantCondition():
		return mistake.ConstantCondition
	case elsewhere && strings.EqualFold(constant.Value.String(), value.Value.String()):
		return mistake.WrongColumn
	case elsewhere && s.expr.Op == query.OpEq && identifies(subject) && refersTo(subject, wanted):
		return mistake.GuessedKey
	case elsewhere && identifies(wanted) && refersTo(wanted, subject):
		return mistake.NameForKey
	case simple && subject.Name == "extract" && s.fix.Find(bounds) != nil:
		return mistake.DatePart
	case simple && s.expr.Op == query.OpEq && isColumn(subject) && s.fix.Find(bounds) != nil:
		return mistake.PointForRange
	case s.expr.Query != nil && !s.expr.Query.Correlated() && len(outerColumns(s.fix)) > len(outerColumns(s.expr)) && sameTables(s.expr, s.fix):
		return mistake.LooseCorrelation
	case simple && !mistake.ShareColumn(s.expr, s.fix) && isColumn(subject) && !s.isTested(subject):
		return mistake.UnaskedTest
	case listedValues(s.expr) > 1 && listedValues(s.fix) < 2 && s.fix.Find(isOrdering) != nil:
		return mistake.ListForRule
	case s.from.Type.Kind != query.Bool && s.to.Type.Kind != query.Bool:
		return s.changedValue()
	}
	return ""
}

// listedValues counts the constants that a condition names one by one, to keep or to rule out.
func listedValues(condition *query.Expr) (n int) {
	for _, e := range parts(condition, isTest) {
		if _, _, ok := againstConstant(e); ok && (e.Op == query.OpEq || e.Op == query.OpNe) {
			n++
		} else if e.Op == query.OpIn {
			n += len(e.Args) - 1
		}
	}
	return n
}

// refersTo reports whether a key column stands for the rows of another column's table.
func refersTo(key, other *query.Expr) bool {
	k, _ := storedColumn(key)
	c, ok := storedColumn(other)
	if !ok || identifies(other) {
		return false
	}
	return k.Table == c.Table && k.Table.HasPrimary && slices.Equal(k.Table.Keys[0], []int{k.Index}) ||
		slices.ContainsFunc(k.Table.ForeignKeys, func(fk query.ForeignKey) bool {
			return fk.Parent == c.Table && slices.Equal(fk.Columns, []int{k.Index})
		})
}

// isTested reports whether a solution has a condition on a column, other than to join on it.
func (h *hint) isTested(column *query.Expr) bool {
	return slices.ContainsFunc(h.Judge.Solutions, func(solution *query.Statement) bool {
		return find(solution.Root, func(e *query.Expr) bool {
			_, _, joins := e.ColumnEquality()
			return isTest(e) && !joins && e.Find(func(x *query.Expr) bool { return x.BaseColumn() == column.BaseColumn() }) != nil
		}) != nil
	})
}

// outerColumns lists the columns that a condition reads from outside its subqueries.
func outerColumns(e *query.Expr) (all []query.ColumnRef) {
	free := e.FreeSources()
	e.WalkDeep(func(x *query.Expr) {
		if c, ok := x.ColumnRef(); ok && slices.Contains(free, c.Source) && !slices.Contains(all, c) {
			all = append(all, c)
		}
	})
	return all
}

func sameTables(a, b *query.Expr) bool {
	return slices.EqualFunc(a.SubquerySources(), b.SubquerySources(), func(x, y *query.Source) bool { return x.Table == y.Table })
}

func (s *site) addedCondition() mistake.Kind {
	if s.fix == nil || s.block.Select == nil {
		return ""
	}
	own := conditions(s.block.Select)
	subject, constant, simple := againstConstant(s.fix)
	otherBound := func(e *query.Expr) bool {
		tested, _, ok := againstConstant(e)
		return ok && isOrdering(e) && alike(tested, subject)
	}
	sameEnd := func(e *query.Expr) bool {
		return e.Op == query.OpBetween && alike(e.Args[0], subject) && (alike(e.Args[1], constant) || alike(e.Args[2], constant))
	}
	filters := func(e *query.Expr) bool { a, b, equates := e.ColumnEquality(); return !equates || a.Source == b.Source }
	switch subqueries := s.fix.Subqueries(); {
	case slices.ContainsFunc(subqueries, findsExtreme):
		return mistake.MissingExtreme
	case subqueries != nil:
		return mistake.MissingLookup
	case s.block.Correlated() && s.fixCorrelates():
		return mistake.LooseCorrelation
	case simple && isOrdering(s.fix) && slices.ContainsFunc(own, sameEnd):
		return mistake.Boundary
	case simple && isOrdering(s.fix) && slices.ContainsFunc(own, otherBound):
		return mistake.OpenRange
	case s.block.Select.Having == nil && !slices.ContainsFunc(own, filters) && len(s.fix.FreeSources()) == 1:
		return mistake.NoFilter
	}
	return ""
}

func findsExtreme(e *query.Expr) bool {
	return e.Op == query.OpAll && e.Compare != query.OpNe || e.Op != query.OpExists && e.Query.Select != nil &&
		slices.ContainsFunc(e.Query.Select.Items, func(item *query.Item) bool { return aggregateOf("min", "max")(item.Expr.StripImplicitCasts()) })
}

// fixCorrelates reports whether the added condition reads a column from outside its block.
func (s *site) fixCorrelates() bool {
	return slices.ContainsFunc(blocks(s.Fixed.Root), func(q *query.Query) bool {
		return slices.Contains(conditions(q.Select), s.fix) &&
			slices.ContainsFunc(s.fix.FreeSources(), func(source *query.Source) bool { return !slices.Contains(q.Select.Sources(), source) })
	})
}

var roundings = []string{"round", "floor", "ceil", "ceiling", "trunc"}

func (s *site) changedOutput() mistake.Kind {
	items := s.markedItems()
	inFix := func(item *query.Expr) bool {
		return s.fix.Find(func(e *query.Expr) bool { return alike(e, item) }) != nil
	}
	switch {
	case s.piece.Empty() && slices.Contains(roundings, strings.ToLower(strings.Trim(s.Text, "( "))):
		return mistake.Rounding
	case s.fix == nil:
		return ""
	case len(items) > 1 && !slices.ContainsFunc(items, func(item *query.Expr) bool { return !inFix(item) }):
		return mistake.SplitColumn
	case s.expr == nil:
		return ""
	}
	return s.changedValue()
}

func (s *site) changedValue() mistake.Kind {
	from, to := s.from, s.to
	holds := func(whole, part *query.Expr) bool {
		return whole.Find(func(e *query.Expr) bool { return alike(e, part) }) != nil
	}
	swapped := sameOperation(from, to) && len(from.Args) == 2 && alike(from.Args[0], to.Args[1]) && alike(from.Args[1], to.Args[0])
	switch {
	case joinsText(s.expr) && (joinsText(from) || joinsText(to)) && joinsText(s.fix):
		return mistake.JoinedText
	case isArithmetic(from) && isArithmetic(to):
		return mistake.WrongArithmetic
	case swapped && !from.IsCompound():
		return mistake.ArgumentOrder
	case from.Name == "extract" && from.Args[1].Type.Kind == query.Interval:
		return mistake.DatePart
	case from.Op == query.OpWindow && to.HasSubquery() && s.block.Select != nil && conditions(s.block.Select) != nil:
		return mistake.WindowAfterFilter
	case from.Op == query.OpWindow && !holds(to, from):
		return mistake.WindowFunction
	case slices.Contains(roundings, to.Name) && alike(to.Args[0], from):
		return mistake.Rounding
	case !isConstant(from) && !alike(from, to) && holds(to, from):
		return mistake.MissingCalculation
	case from.Op == query.OpAggregate:
		return mistake.WrongAggregate
	case from.Op == query.OpCall && from.Name != to.Name:
		return mistake.WrongFunction
	case isArithmetic(from):
		return mistake.WrongArithmetic
	case isColumn(from) && isColumn(to):
		return mistake.WrongColumn
	}
	return ""
}

// promotesSortKey reports whether the fix only puts another of the learner's own sort keys in this place.
func (s *site) promotesSortKey() bool {
	fix := s.Learner.Words(strings.Trim(s.Text, ", ")).Folded
	return slices.ContainsFunc(s.block.OrderBy, func(key *query.SortKey) bool {
		return !key.Span.Contains(s.Span) && slices.Equal(s.Learner.Words(key.Span.Of(s.Learner.Text)).Folded, fix)
	})
}
