package change

import (
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/slicex"
)

// provesInsert proves an INSERT.
func provesInsert(targetRoot, learnerRoot *query.Query, equal Prover) bool {
	target, learner := targetRoot.Change, learnerRoot.Change
	numbered := func(c *query.Change) []int {
		return slices.DeleteFunc(slices.Clone(c.Numbered), func(i int) bool { return c.Table().Columns[i].Fill.Sequence.FollowsRows })
	}
	want, got := target.Conflict.Action, learner.Conflict.Action
	switch {
	case !slices.Equal(numbered(target), numbered(learner)):
		return false
	case want == query.Refuse && got == query.Refuse && !mayNumber(target, equal):
		return equal(target.Added, learner.Added) || equal(withoutNulls(target.Added, target.Table().Columns), learner.Added)
	case want == query.Refuse || handleAlike(target, learner, equal):
		// Where a target that deals with no conflict succeeds, its rows meet none.
		if sameInTurn(targetRoot, learnerRoot, equal) {
			return true
		}
	}
	if mayNumber(target, equal) || !suitsTypes(target) || !suitsTypes(learner) {
		return false
	}
	switch {
	case want == query.Refuse && (got == query.Skip || got == query.SkipFaulty):
		return passesRowChecks(learner, equal) && equal(target.Added, unopposed(learner))
	case want == query.Skip && got == query.Refuse:
		return hasNoTwins(target, equal) && equal(unopposed(target), learner.Added)
	}
	return false
}

// mayNumber reports whether a sequence may fill a column of the new rows, so that their order counts.
func mayNumber(c *query.Change, equal Prover) bool {
	source := derived(c.Added)
	var asks []*query.Expr
	for i, column := range columnsOf(source) {
		if s := c.Table().Columns[i].Fill.Sequence; s != nil && s.FollowsRows {
			if !column.Type.Kind.IsNumber() {
				return true
			}
			zero := &query.Expr{Op: query.OpConst, Type: column.Type, Value: query.WholeValue(query.Int, 0), Implicit: true}
			asks = append(asks, test(query.OpIsNull, column), test(query.OpEq, column, zero))
		}
	}
	return c.Numbered != nil || asks != nil && !never(source, disjunction(asks), equal)
}

// suitsTypes reports whether each value of an INSERT is of the family of its column.
func suitsTypes(c *query.Change) bool {
	return slices.EqualFunc(c.Added.Columns, c.Source.Columns, func(a, b query.Field) bool { return alike(a.Type, b.Type) }) &&
		!slices.ContainsFunc(c.Set, func(a *query.Assignment) bool { return !alike(a.Value.Type, c.Source.Columns[a.Column].Type) })
}

// never proves that no row of a source meets a condition.
func never(source *query.Source, condition *query.Expr, equal Prover) bool {
	one := []*query.Expr{truth(true)}
	return equal(block(one, fromOf(source), condition), block(one, nil, truth(false)))
}

// sameInTurn proves that the same rows come, in an order that the target allows.
func sameInTurn(targetRoot, learnerRoot *query.Query, equal Prover) bool {
	target, learner := targetRoot.Change, learnerRoot.Change
	switch {
	case len(targetRoot.Values) > 1:
		for i := range targetRoot.Values {
			if len(learnerRoot.Values) != len(targetRoot.Values) || !equal(nthRow(targetRoot, i), nthRow(learnerRoot, i)) {
				return false
			}
		}
		return true
	case targetRoot.OrderBy != nil:
		return slices.Equal(target.Columns, learner.Columns) && equal(targetRoot.WithoutChange(), learnerRoot.WithoutChange()) && equal(target.Added, learner.Added)
	}
	return equal(target.Added, learner.Added)
}

// nthRow is Added for one row of VALUES.
func nthRow(root *query.Query, n int) *query.Query {
	given, one := root.Change.Added.Select.From[0].Source, root.WithoutChange()
	one.Values = root.Values[n : n+1]
	source := derived(one)
	return block(slicex.Map(root.Change.Added.Select.Items, func(item *query.Item) *query.Expr { return moved(item.Expr, given, source) }), fromOf(source), nil)
}

// moved is an expression without subqueries, reading another source.
func moved(e *query.Expr, from, to *query.Source) *query.Expr {
	copied := *e
	if copied.Args = slicex.Map(e.Args, func(arg *query.Expr) *query.Expr { return moved(arg, from, to) }); e.Source == from {
		copied.Source = to
	}
	return &copied
}

// handleAlike proves that two statements do the same with any row that meets another.
func handleAlike(target, learner *query.Change, equal Prover) bool {
	if target.Conflict.Action != learner.Conflict.Action || !slices.EqualFunc(target.Conflict.Keys, learner.Conflict.Keys, slices.Equal) {
		return false
	}
	if target.Conflict.Action != query.Merge {
		return true
	}
	// The two rows are not both stored, so each is read from a table of its own, which has no keys.
	loose := func(n int) *query.Table { return &query.Table{Index: -n, Columns: target.Table().Columns} }
	old, proposed := loose(1), loose(2)
	return suitsTypes(target) && suitsTypes(learner) && !slices.ContainsFunc(slices.Concat(target.ConflictExprs(), learner.ConflictExprs()), (*query.Expr).HasSubquery) &&
		equal(merged(target, old, proposed), merged(learner, old, proposed))
}

// merged gives, for any row in the way and any proposed one, both and what becomes of the first.
func merged(c *query.Change, oldRows, proposedRows *query.Table) *query.Query {
	old, proposed := &query.Source{Table: oldRows, Columns: c.Source.Columns}, &query.Source{Table: proposedRows, Columns: c.Source.Columns}
	over := func(e *query.Expr) *query.Expr { return moved(moved(e, c.Source, old), c.Conflict.Proposed, proposed) }
	values := columnsOf(old)
	for _, a := range c.Set {
		value := over(a.Value)
		if c.Conflict.Where != nil {
			value = &query.Expr{Op: query.OpCase, Type: values[a.Column].Type, Args: []*query.Expr{over(c.Conflict.Where), value, values[a.Column]}, Implicit: true}
		}
		values[a.Column] = value
	}
	return block(slices.Concat(columnsOf(old), columnsOf(proposed), values), fromOf(old, proposed), nil)
}

// unopposed is Added without the rows that have the key of a stored one.
func unopposed(c *query.Change) *query.Query {
	source := derived(c.Added)
	columns := columnsOf(source)
	var free []*query.Expr
	for _, key := range c.Conflict.Keys {
		stored := &query.Source{Table: c.Table(), Columns: c.Source.Columns}
		same := slicex.Map(key, func(i int) *query.Expr {
			return test(query.OpEq, columnsOf(stored)[i], asIn(columns[i], c.Table().Columns[i]))
		})
		free = append(free, test(query.OpNot, exists(fromOf(stored), query.Conjunction(same))))
	}
	return block(columns, fromOf(source), query.Conjunction(free))
}

// asIn is a value as it compares once it is in a column.
func asIn(e *query.Expr, column query.Column) *query.Expr {
	if e.Type.Kind != query.Text || e.Type.Collation.Rules == column.Type.Collation.Rules && e.Type.Padded == column.Type.Padded {
		return e
	}
	t := column.Type
	t.Length = 0
	return &query.Expr{Op: query.OpCast, Type: t, Args: []*query.Expr{e}, Implicit: true}
}

// hasNoTwins proves that no two of the new rows share a key that conflicts are dealt with on.
func hasNoTwins(c *query.Change, equal Prover) bool {
	return !slices.ContainsFunc(c.Conflict.Keys, func(key []int) bool {
		source := derived(c.Added)
		keys := block(slicex.Map(key, func(i int) *query.Expr { return asIn(columnsOf(source)[i], c.Table().Columns[i]) }), fromOf(source), nil)
		return !equal(distinct(keys), keys)
	})
}

// passesRowChecks proves that no new row breaks NOT NULL, a CHECK or the size of a type, as even one that is passed
// over must not.
func passesRowChecks(c *query.Change, equal Prover) bool {
	source, table := derived(c.Added), c.Table()
	var faults []*query.Expr
	for i, column := range columnsOf(source) {
		from, to := column.Type, table.Columns[i].Type
		if to.Length > 0 && (from.Length == 0 || from.Length > to.Length) || to.Kind == query.Int && to.Precision < 32 && from != to || table.Columns[i].Fill.Generated {
			return false
		}
		if table.Columns[i].NotNull {
			faults = append(faults, test(query.OpIsNull, column))
		}
	}
	for _, check := range table.Checks {
		faults = append(faults, test(query.OpNot, moved(check, table.Self, source)))
	}
	return never(source, disjunction(faults), equal)
}
