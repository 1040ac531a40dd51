package trace

import (
	"slices"

	"qrhint/internal/query"
)

// block is one SELECT that is being traced.
type block struct {
	*tracer
	query *query.Query
	*query.Select
	read map[query.ColumnRef]bool // the columns that the query uses
}

func (t *tracer) newBlock(q *query.Query) *block {
	b := &block{tracer: t, query: q, Select: q.Select, read: map[query.ColumnRef]bool{}}
	q.WalkExprs(func(e *query.Expr) {
		if e.Op == query.OpColumn {
			b.read[query.ColumnRef{Source: e.Source, Index: e.Column}] = true
		}
	})
	return b
}

func (t *tracer) block(q *query.Query) plan {
	b := t.newBlock(q)
	p := b.from()
	if b.Where != nil {
		p = append(p, b.where)
	}
	if len(b.GroupBy) > 0 {
		p = append(p, b.groups)
	}
	if b.Grouped {
		p = append(p, b.aggregates)
	}
	if b.Having != nil {
		p = append(p, b.having)
	}
	for _, call := range b.calls(query.OpWindow) {
		p = append(p, func() *step { return b.window(call) })
	}
	p = append(p, b.selectList)
	if b.Distinct || len(b.DistinctOn) > 0 {
		p = append(p, b.distinct)
	}
	return p
}

// columns lists those of the sources that the query uses, and what tells their rows apart.
func (b *block) columns(sources []*query.Source) []field {
	var fields []field
	for _, source := range sources {
		keyed := source.Table != nil && source.Table.HasPrimary
		for i := range source.Columns {
			if ref := (query.ColumnRef{Source: source, Index: i}); b.read[ref] || keyed && slices.Contains(source.Table.Keys[0], i) || !keyed && i == 0 {
				fields = append(fields, b.value(ref.Expr()))
			}
		}
	}
	return fields
}

// calls lists the block's own aggregates or window functions, each spelling once.
func (b *block) calls(op query.Op) []*query.Expr {
	var calls []*query.Expr
	note := func(e *query.Expr) {
		if e.Op == op && (op == query.OpWindow || e.Block == b.Select) &&
			!slices.ContainsFunc(calls, func(other *query.Expr) bool { return b.spell(other.Span) == b.spell(e.Span) }) {
			calls = append(calls, e)
		}
	}
	for _, root := range b.query.Exprs() {
		if op == query.OpAggregate {
			root.WalkDeep(note)
			continue
		}
		root.Walk(func(e *query.Expr) bool {
			note(e)
			return true
		})
	}
	return calls
}

// groupColumns lists what there is to a group: its keys, the columns that follow from them, and its aggregates.
func (b *block) groupColumns() []field {
	s := newStep("", query.Span{}, nil)
	for _, key := range b.GroupBy {
		s.show(b.value(key.Expr), Read)
	}
	for _, item := range b.Items {
		if item.Expr.Op == query.OpColumn && slices.Contains(b.Sources(), item.Expr.Source) {
			s.show(b.value(item.Expr), Carried)
		}
	}
	for _, call := range b.calls(query.OpAggregate) {
		s.show(b.named(call), Read)
	}
	return s.fields
}

// value is the field of an expression. A column has the same name in every step, however it is written.
func (b *block) value(e *query.Expr) field {
	ref, ok := e.ColumnRef()
	if !ok || !slices.Contains(b.Sources(), ref.Source) {
		return b.named(e)
	}
	f := columnsOf(ref.Source)[ref.Index]
	if len(b.Sources()) > 1 && ref.Source.Name != "" && ref.Source.Name != f.Name {
		f.Name = ref.Source.Name + "." + f.Name
	}
	return f
}

func (b *block) groups() *step {
	s := newStep("GROUP BY", b.GroupClause, b.columns(b.Sources()))
	var keys []*query.Expr
	for _, key := range b.GroupBy {
		s.show(b.value(key.Expr), Decisive)
		keys = append(keys, key.Expr)
	}
	inputs := slices.Clone(keys)
	for _, call := range b.calls(query.OpAggregate) {
		for _, e := range call.Children() {
			if inputs = append(inputs, e); !e.Implicit && e.Op != query.OpConst && call.Filter == nil || e == call.Filter {
				s.show(b.value(e), Read)
			}
		}
	}
	b.offer(s, inputs...)
	class := s.hide(classOf(keys))
	f, err := b.fetch(over(b.From, b.Where)(s.fields, byField(class)))
	if err != nil {
		return s.fail(err, false)
	}
	rows := rowsOf(f, "", "")
	for i := range rows {
		rows[i].Group = whole(rows[i].values[class])
	}
	return s.fill(rows, f.total, b.groupingSummary())
}

func (b *block) aggregates() *step {
	s := newStep("each group", b.GroupClause, b.groupColumns())
	calls := b.calls(query.OpAggregate)
	if len(calls) > 0 && len(b.GroupBy) == 0 {
		s.Span = calls[0].Span
	}
	if len(b.GroupBy) == 0 {
		s.Name = "one group"
		for _, call := range calls {
			b.offerOverRows(s, call)
		}
	}
	noteTotals := b.watchTotals(s)
	groups, restore := borrow(b.Select, nil)
	defer restore()
	f, err := b.fetch(groups(s.fields))
	switch {
	case err != nil:
		return s.fail(err, false)
	case len(b.GroupBy) == 0:
		return s.fill(rowsOf(f, "", ""), f.total, "Without GROUP BY, all rows form one group, even if there are none. It becomes one row.")
	}
	return s.fill(noteTotals(rowsOf(f, "", "")), f.total, "Each group becomes one row, with its keys and its aggregates: "+f.total.of("group")+".")
}

// offerOverRows offers the subqueries of an aggregate's arguments that need no row to run for.
func (b *block) offerOverRows(s *step, call *query.Expr) {
	for _, e := range call.Subqueries() {
		if !e.Query.Correlated() {
			b.offer(s, e)
		}
	}
}

func (b *block) outputs() []field {
	fields := make([]field, len(b.Items))
	for i, item := range b.Items {
		fields[i] = field{Column: Column{Name: b.query.Columns[i].Name}, expr: item.Expr}
	}
	return fields
}

func (b *block) selectList() *step {
	span := query.Span{Start: b.Span.Start, End: b.DistinctSpan.End}
	if len(b.Items) > 0 {
		span.End = max(span.End, b.Items[len(b.Items)-1].Span.End)
	}
	s := newStep("SELECT", span, b.outputs())
	b.offer(s, exprsOf(s.fields)...)
	isResult, work := endsWithSelect(b.query), stepWork
	if isResult {
		work = 0 // the engine's own limit
	}
	rows, restore := borrow(b.Select, b.Having)
	defer restore()
	f, err := b.fetchWithin(rows(s.fields), work)
	if err != nil {
		return s.fail(err, isResult)
	}
	summary := "SELECT computes the columns of each row: "
	if isResult {
		summary = "SELECT computes the columns of each row. That is the result: "
	}
	return s.fill(rowsOf(f, "", ""), f.total, summary+f.total.of("row")+"."+caveat(f))
}
