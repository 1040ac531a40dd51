package query

import (
	"slices"
	"strings"

	"qrhint/internal/query/function"
	"qrhint/internal/query/syntax"
)

// checkChange refuses what a server refuses only in a change, and what we could not be true about.
func (b *changeBinder) checkChange(root *Query) {
	change := b.change
	joinedDelete := b.Dialect.JoinedChanges && change.Kind == Delete && len(root.Select.Sources()) > 1
	if joinedDelete || b.Dialect.HidesChangedTable && (root.ChoosesRows() || root.Values != nil) {
		b.checkHidden(root)
	}
	b.checkObstacles(change.Table(), map[*Table]bool{})
	if root.ChoosesRows() && slices.ContainsFunc(root.Select.Joins(), func(j *Join) bool { return j.pads(change.Source) }) {
		b.postpone(NotSupported(change.Source.Span, "changing the table that an outer join pads"))
	}
	if b.Dialect.SeesOwnChanges || b.Dialect.OnDuplicateKey && change.Kind == Insert {
		b.checkOwnReads()
	}
	if root.ChoosesRows() && root.OrderBy != nil && root.Limit == nil && b.orderCanFail() {
		b.postpone(NotSupported(root.OrderClause, "an ORDER BY that decides whether a constraint is broken"))
	}
	if b.Dialect.StrictChanges {
		root.WalkExprs(b.makeStrict)
		if change.Kind == Update {
			b.failFirst(root)
		}
		for _, e := range change.ConflictExprs() {
			e.WalkDeep(b.makeStrict)
		}
	}
}

// orderCanFail reports whether the change could break a constraint in some orders of its rows only.
func (b *changeBinder) orderCanFail() bool {
	t := b.change.Table()
	return slices.ContainsFunc(slices.Concat(t.Keys...), func(i int) bool { return b.change.Assignment(i) != nil }) ||
		b.change.Kind == Delete && slices.ContainsFunc(t.ForeignKeys, func(fk ForeignKey) bool { return fk.Parent == t })
}

// failFirst makes it certain that SET a = 'text' AND b = 1 fails. A server may skip any part of a condition but the
// one that it starts with.
func (b *changeBinder) failFirst(root *Query) {
	for _, a := range b.change.Set {
		if and := a.Value.StripImplicitCasts(); and.Op == OpAnd && and.Args[0].Implicit && and.Args[0].Op == OpNe {
			if first := and.Args[0].Args[0]; first.Op == OpCast && !first.Lenient && first.Args[0].Implicit {
				root.Select.Items[a.Column].Expr = implied(and, OpCast, a.Value.Type, first)
			}
		}
	}
}

func (j *Join) pads(source *Source) bool {
	return j.Kind != InnerJoin && j.Kind != LeftJoin && slices.Contains(j.Left.Sources(), source) ||
		j.Kind != InnerJoin && j.Kind != RightJoin && slices.Contains(j.Right.Sources(), source)
}

// checkHidden refuses a subquery that reads the changed table. One more level of FROM makes the server copy it first.
func (b *changeBinder) checkHidden(root *Query) {
	var visit func(q *Query)
	visit = func(q *Query) {
		if q.Set != nil {
			visit(q.Set.Left)
			visit(q.Set.Right)
		}
		if q.Select != nil && q != root {
			for _, source := range q.Select.Sources() {
				if source.Table == b.change.Table() {
					panic(Invalidf(CodeChangedTable, source.NameSpan, "%s lets no subquery read %s while that table is changed", b.Dialect.Server, source.Table.SQLName))
				}
				if source.View && slices.ContainsFunc(source.Query.AllSources(), func(s *Source) bool { return s.Table == b.change.Table() }) {
					b.postpone(NotSupported(source.NameSpan, "reading the changed table through a view"))
				}
			}
		}
		for _, e := range q.Exprs() {
			for _, sub := range e.Subqueries() {
				visit(sub.Query)
			}
		}
	}
	visit(root)
}

// checkObstacles follows the foreign keys by which the change may spread.
func (b *changeBinder) checkObstacles(t *Table, seen map[*Table]bool) {
	if seen[t] {
		return
	}
	seen[t] = true
	change := b.change
	for _, column := range t.Columns {
		if column.Fill.Generated && column.Fill.Formula == nil {
			b.postpone(NotSupported(change.Source.NameSpan, "changing "+t.SQLName+", whose column "+column.SQLName+" the server fills,"))
		}
	}
	if t.Obstacle != "" {
		b.postpone(NotSupported(change.Source.NameSpan, "changing "+t.SQLName+", which has "+t.Obstacle+","))
	}
	removes := change.Kind == Delete || change.Conflict.Action == Replace || t != change.Table()
	for _, ref := range b.schema.ReferencesTo(t) {
		rekeys := t != change.Table() || slices.ContainsFunc(ref.ParentColumns, func(i int) bool { return change.Assignment(i) != nil })
		if removes && ref.OnDelete >= Cascade || rekeys && ref.OnUpdate >= Cascade {
			b.checkObstacles(ref.Child, seen)
		}
	}
}

// checkOwnReads refuses a subquery that the server runs for each row on the half-changed table.
func (b *changeBinder) checkOwnReads() {
	change := b.change
	values := change.ConflictExprs()
	for _, a := range change.Set {
		values = append(values, a.Value)
	}
	for _, value := range values {
		for _, sub := range value.Subqueries() {
			if change.Kind == Update && (!sub.Query.Correlated() || !change.OthersClause.Empty()) {
				continue // it is run once, or before any row is changed
			}
			own := sub.Query.AllSources()
			reads := change.Kind == Insert && slices.ContainsFunc(own, func(s *Source) bool { return s.Table == change.Table() })
			sub.Query.WalkExprs(func(e *Expr) {
				reads = reads || e.Op == OpColumn && e.Source.Table == change.Table() && slices.Contains(own, e.Source) && change.Assignment(e.Column) != nil
			})
			if reads {
				b.postpone(NotSupported(sub.Span, "a subquery that would see the rows changed so far"))
			}
		}
	}
}

// makeStrict turns into errors what MySQL only warns of in a query.
func (b *changeBinder) makeStrict(e *Expr) {
	written := strings.TrimSpace(b.Written(b.First(e.Span)))
	_, isNumber := ParseDecimal(written)
	misread := e.Op == OpConst && !e.Implicit && e.Value.Kind.IsNumber() && b.Get(b.First(e.Span)).Kind == syntax.String && !isNumber
	warns := misread || e.Lenient && (e.Op == OpDiv || e.Op == OpMod) && (e.Args[1].Op != OpConst || e.Args[1].Value.Compare(WholeValue(Int, 0)) == 0)
	assigned := slices.ContainsFunc(b.change.Set, func(a *Assignment) bool { return a.Span.Contains(e.Span) })
	switch {
	case e.Op == OpCast && e.Lenient && e.Args[0].Type.Kind == Text && e.Type.Kind != Text && !e.IsDateAsNumber(),
		e.Name == "str_to_date" && e.Args[0].Op != OpConst:
		b.postpone(NotSupported(e.Span, "reading text as "+e.Type.String()+" in a change"))
	case !warns:
	case b.change.Kind == Delete || b.change.Conflict.Action == SkipFaulty || misread && !assigned:
		b.postpone(NotSupported(e.Span, "a value that the server may refuse or only warn of"))
	case misread:
		text := b.impliedText(e, written)
		e.Op, e.Value, e.Args = OpCast, Value{}, []*Expr{text}
	default:
		e.Lenient = false
	}
}

func canFailOnValues(e *Expr) bool { return e.Fails() >= function.Sometimes }
