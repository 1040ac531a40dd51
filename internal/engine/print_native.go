package engine

import (
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/query/function"
)

// A value that passes through a call loses its affinity and its collation. So the printer of SQLite's own dialect
// sets its watchers beside what they watch, in a COALESCE to which they give NULL.

var nativeOperators = map[query.Op]string{
	query.OpAdd: " + ", query.OpSub: " - ", query.OpMul: " * ", query.OpDiv: " / ", query.OpMod: " % ", query.OpConcat: " || ",
}

// nativeExpr prints what SQLite computes itself, and is empty for what is printed alike in all dialects.
func (p *printer) nativeExpr(e *query.Expr) string {
	switch e.Op {
	case query.OpConst:
		return p.constant(nativeValue(e.Value))
	case query.OpAdd, query.OpSub, query.OpMul, query.OpDiv, query.OpMod, query.OpConcat:
		return "(" + p.expr(e.Args[0]) + nativeOperators[e.Op] + p.expr(e.Args[1]) + ")"
	case query.OpNeg:
		return "(- " + p.expr(e.Args[0]) + ")"
	case query.OpCast:
		return p.nativeCast(e)
	case query.OpCall:
		return p.nativeCall(e)
	case query.OpScalar:
		return p.firstRow(e.Query)
	}
	return ""
}

// watching prints a call of a watcher, for which the kinds of the arguments do not matter.
func (p *printer) watching(watcher operation, args ...string) string {
	return p.call(make([]query.Kind, len(args)), args, watcher)
}

func beside(watcher, sql string) string { return "coalesce(" + watcher + ", " + sql + ")" }

func mayBeReal(t query.Type) bool {
	return t.Kind == query.Float || t.Kind == query.Numeric || t.Named != nil
}

// addsReals reports whether the query has a sum whose last digits may be noise.
func addsReals(q *query.Query) (found bool) {
	q.WalkExprs(func(e *query.Expr) { found = found || isRealSum(e) })
	return found
}

func isRealSum(e *query.Expr) bool {
	return e.Op != query.OpCall && e.Function().Is(function.InexactOnFloats) && len(e.Args) == 1 && mayBeReal(e.Args[0].Type)
}

func (p *printer) nativeCast(e *query.Expr) string {
	x := e.Args[0]
	sql := p.expr(x)
	switch {
	case (e.Conversion == query.AsText || e.Conversion == query.CastToText) && mayBeReal(x.Type) && x.Op != query.OpColumn && x.Query == nil && x.Op != query.OpCast:
		sql = beside(p.watching(p.m.watchSpelling, sql), sql) // such a value has no affinity to lose
	case e.Conversion == query.CastToInteger && p.addsReals && mayBeReal(x.Type):
		sql = p.watching(p.m.watchSteps, sql)
	}
	switch {
	case !e.Conversion.IsWritten():
		return sql
	case e.Conversion == query.UnaryPlus:
		return "(+ " + sql + ")"
	case e.Conversion == query.Collate:
		return "(" + sql + " COLLATE " + nativeCollation(e.Type.Collation.Rules) + ")"
	}
	return "CAST(" + sql + " AS " + query.Affinity(e.Conversion).String() + ")"
}

var clockFunctions = map[string]string{"current_date": "date", "current_time": "time", "now": "datetime"}

func (p *printer) nativeCall(e *query.Expr) string {
	name, args, m := query.SQLiteName(e), p.exprs(e.Args), p.m
	if clock := clockFunctions[e.Name]; clock != "" {
		return clock + "(" + p.watching(m.moment, "'now'") + ")"
	}
	for _, i := range query.MomentArguments(e) {
		if i == len(args) {
			args = append(args, "'now'")
		}
		if i < len(args) {
			args[i] = p.watching(m.moment, args[i])
		}
	}
	switch {
	case name == "~":
		return "(~ " + args[0] + ")"
	case name == "glob", name[0] < 'a' || name[0] > 'z':
		return "(" + args[0] + " " + name + " " + args[1] + ")"
	case name == "random":
		return p.watched("random()", query.Int, func(query.Value) bool { return true })
	case name == "round" && mayBeReal(e.Args[0].Type):
		return beside(p.watching(m.watchRounding, args[0], append(slices.Clip(args), "0")[1]), "round("+list(args)+")")
	case p.addsReals && (name == "floor" || name == "ceil" || name == "trunc"):
		args[0] = p.watching(m.watchSteps, args[0])
	}
	return name + "(" + list(args) + ")"
}

// nativeCondition prints a test as it is written, leaving Negated to the caller.
func (p *printer) nativeCondition(e *query.Expr) string {
	args := make([]string, len(e.Args))
	for i, arg := range e.Args {
		switch {
		case arg.Op == query.OpRow:
			args[i] = "(" + list(p.exprs(arg.Args)) + ")"
		case arg.Op == query.OpCast && arg.Conversion == query.AsNumber: // a value that stands for a condition
			args[i] = "(" + p.expr(arg) + " + 0)"
		default:
			args[i] = p.expr(arg)
		}
	}
	var sql string
	switch e.Op {
	case query.OpExists:
		return p.exists(e.Query)
	case query.OpAny:
		return "(" + args[0] + " IN (" + p.query(e.Query) + "))"
	case query.OpIsNull:
		return "(" + args[0] + " IS NULL)"
	case query.OpIsTrue:
		return "(" + args[0] + " IS TRUE)"
	case query.OpIsFalse:
		return "(" + args[0] + " IS FALSE)"
	case query.OpLike:
		if e.Args[1].Op == query.OpConst {
			args[1] += ` ESCAPE '\'`
		}
		return "(" + args[0] + " LIKE " + args[1] + ")"
	case query.OpDistinct:
		sql = args[0] + " IS NOT " + args[1]
	case query.OpBetween:
		sql = args[0] + " BETWEEN " + args[1] + " AND " + args[2]
	case query.OpIn:
		sql = args[0] + " IN (" + list(args[1:]) + ")"
	default:
		sql = args[0] + " " + e.Op.Symbol() + " " + args[1]
	}
	sql = "(" + sql + ")"
	for i := 1; i < len(args) && i <= maxParts; i++ {
		sql = p.watchedComparison(sql, e.Args[0], e.Args[i], args[0], args[i])
	}
	return sql
}

// watchedComparison adds to a test what watches two of its operands, if anything does.
func (p *printer) watchedComparison(sql string, x, y *query.Expr, left, right string) string {
	single := func(e *query.Expr) bool { return e.Op != query.OpRow && (e.Query == nil || len(e.Query.Columns) == 1) }
	measurable := func(e *query.Expr) bool { return e.Type.Kind > query.Bool && e.Type.Kind != query.Text }
	probed := p.comparing != nil && measurable(x) && measurable(y)
	if !single(x) || !single(y) || !probed && (!p.addsReals || !mayBeReal(x.Type) && !mayBeReal(y.Type)) {
		return sql
	}
	var probe Probe
	if probed {
		probe = *p.comparing
		p.comparing.Part++
		p.register(probe)
	}
	m := p.m
	measured := func(v query.Value) query.Value {
		if v.Kind == query.Text {
			v, _ = query.CalendarValue(v.Text, x.Type.Kind)
		}
		return v
	}
	return beside(p.watching(func(args []query.Value) (query.Value, error) {
		m.watchNearness(args[0], args[1])
		if a, b := measured(args[0]), measured(args[1]); probed && !a.IsNull() && !b.IsNull() {
			m.coverage[probe].note(magnitude(a) - magnitude(b))
		}
		return query.Value{}, nil
	}, left, right), sql)
}

// nativeAggregate prints an aggregate. Over is its FILTER and OVER. Only GROUP_CONCAT is ours, since it takes a look at
// all the rows to tell whether their order is open.
func (p *printer) nativeAggregate(e *query.Expr, order []*query.SortKey, over string) string {
	args := p.exprs(e.Args)
	if e.Name == "string_agg" {
		args[0], args[1] = "CAST("+args[0]+" AS TEXT)", "CAST("+args[1]+" AS TEXT)"
		var keys []sortKey
		for _, key := range order {
			keys = append(keys, sortKey{len(args), key.Expr.Type.Collation, key.Desc, key.NullsFirst})
			args = append(args, p.expr(key.Expr))
		}
		if len(order) == 0 && e.Op == query.OpAggregate && len(e.Block.Sources()) == 1 {
			rows := p.sources[e.Block.Sources()[0]]
			for _, key := range rows.order {
				args, key.column = append(args, rows.columns[key.column]), len(args)
				keys = append(keys, key)
			}
		}
		return p.aggregate(make([]query.Kind, len(args)), args, p.m.accumulatorFor(e, append(keys, p.tiebreak(1)...))) + over
	}
	argument := args[0]
	if e.Function().Is(function.Least | function.Greatest) {
		argument = p.merged(argument, e.Args[0].Type)
	}
	if e.Distinct {
		argument = "DISTINCT " + argument
	}
	sql, m := e.Name+"("+argument+")"+over, p.m
	if !isRealSum(e) {
		return sql
	}
	return beside(p.aggregate(make([]query.Kind, 1), args, func() accumulator { return &realTerms{m: m} })+over, sql)
}

// listsInOrder reports whether a source is a sorted subquery that alone feeds a GROUP_CONCAT. SQLite keeps that order,
// and before version 3.44 had no other way to set one.
func (p *printer) listsInOrder(source *query.Source) bool {
	q, block := source.Query, p.block.Select
	if !p.m.dialect.Embedded || len(q.OrderBy) == 0 || q.Select != nil && q.Select.LooseOrder || block == nil || len(block.Sources()) != 1 {
		return false
	}
	return slices.ContainsFunc(p.block.Exprs(), func(root *query.Expr) bool {
		return root.Find(func(e *query.Expr) bool { return e.Op == query.OpAggregate && e.Name == "string_agg" }) != nil
	})
}

// orderedSource prints such a source with its sort keys as further columns.
func (p *printer) orderedSource(source *query.Source) string {
	sql, l := p.unsorted(source.Query)
	if source.Query.Picks() {
		sql = p.nativeCut(source.Query, sql, l, noCut.count, len(l.types))
	}
	alias := p.alias()
	p.sources[source] = &scope{columns: columnsOf(alias, len(l.types)), order: l.order}
	return "(" + sql + ") " + alias
}

// nativeKey prints a key by which rows are grouped or ranked.
func (p *printer) nativeKey(sql string, t query.Type) string {
	if !p.addsReals || !mayBeReal(t) {
		return sql
	}
	return p.watching(p.m.watchKey(len(p.program.calls)), sql)
}

// firstRow prints a subquery that stands for a value, which is that of its first row.
func (p *printer) firstRow(q *query.Query) string {
	if hasOneRowAtMost(q) {
		return "(" + p.query(q) + ")"
	}
	sql, l := p.unsorted(q)
	if !q.Picks() {
		l.place, l.tiebreak = Tie{Span: q.Span, OneForAll: true}, p.tiebreak(l.width)
	}
	return "(" + p.nativeCut(q, sql, l, 1, l.width) + ")"
}

// nativeCut prints the first columns of the rows that machine.sortAndLimit keeps, in order, and at most so many. A window
// hands all the rows to Go, which then gives each its place.
func (p *printer) nativeCut(q *query.Query, sql string, l *layout, most, width int) string {
	m, inner, outer, n := p.m, p.alias(), p.alias(), len(l.types)
	values := columnsOf(inner, n)
	args := slices.Concat(values, []string{"NULL", "NULL"})
	for i, e := range []*query.Expr{q.Offset, q.Limit} {
		if e != nil {
			args[n+i] = p.expr(e)
		}
	}
	places := p.aggregate(make([]query.Kind, n+2), args, func() accumulator { return &placing{gathered: gathered{m: m}, layout: l, most: most} })
	values = append(values, places+" OVER ()", "row_number() OVER ()")
	columns := columnsOf(outer, n+2)
	place := p.watching(func(args []query.Value) (query.Value, error) {
		return m.keptRows[intOf(args[0])][intOf(args[1])-1], nil
	}, columns[n], columns[n+1])
	return p.selectFrom("("+p.selectFrom("("+sql+") "+inner, values)+") "+outer, columns[:width]) + " WHERE " + place + " ORDER BY " + place
}

// placing is the window of nativeCut. Its value is the number of a kept row, which has the place of each row or NULL.
type placing struct {
	gathered
	layout *layout
	most   int
	kept   query.Value
}

func (s *placing) value() (query.Value, error) {
	if !s.kept.IsNull() || len(s.rows) == 0 {
		return s.kept, nil
	}
	n, rows := len(s.layout.types), make([]query.Row, len(s.rows))
	c := noCut
	if offset := s.rows[0][n]; offset.Kind.IsNumber() {
		c.offset = max(intOf(offset), 0)
	}
	if count := s.rows[0][n+1]; count.Kind.IsNumber() && count.Num.Sign() >= 0 {
		c.count = intOf(count)
	}
	c.count = min(c.count, s.most)
	for i, row := range s.rows {
		rows[i] = append(row[:n:n], whole(query.Int, int64(i)))
	}
	places := make(query.Row, len(rows))
	for place, row := range s.m.sortAndLimit(rows, s.layout, c) {
		places[intOf(row[n])] = whole(query.Int, int64(place+1))
	}
	s.kept, s.m.keptRows = whole(query.Int, int64(len(s.m.keptRows))), append(s.m.keptRows, places)
	return s.kept, s.m.hold(places)
}

// watchBare has the grouping note a group whose bare columns differ among the rows that could supply them.
func (p *printer) watchBare(s *query.Select, g *grouping) {
	if s.Bare == nil {
		return
	}
	m, width, args := p.m, len(s.Bare), p.exprs(s.Bare)
	l := &layout{width: width, place: Tie{Span: s.Bare[0].Span, OneForAll: true}}
	if e := s.Extreme; e != nil {
		args = append(args, p.expr(e.Args[0]))
		l.order = []sortKey{{column: width, collation: e.Args[0].Type.Collation, desc: e.Function().Is(function.Greatest)}}
	}
	g.export(p.aggregate(make([]query.Kind, len(args)), args, m.gather(func(rows []query.Row) (query.Value, error) {
		m.sort(rows, l.order)
		m.noteTie(m.splitsTie(rows, 1, l), l.place)
		return query.Value{}, nil
	})))
}

// withoutDuplicates is DISTINCT for rows that are sorted by more than their output. Any copy of a row may lend its
// keys. That is a choice if it can change the row's place.
func (m *machine) withoutDuplicates(rows []query.Row, l *layout) []query.Row {
	var kept []query.Row
	first := map[string]query.Row{}
	lent := map[*query.Value][]query.Row{}
	var key []byte
	for _, row := range rows {
		key = key[:0]
		for i, v := range row[:l.width] {
			key = m.appendKey(key, v, query.Type{Collation: l.types[i].Collation})
		}
		if original := first[string(key)]; original == nil {
			first[string(key)], kept = row, append(kept, row)
		} else if m.choose(!sameRow(original[:l.width], row[:l.width])); m.compareRows(original, row, l.order) != 0 {
			lent[&original[0]] = append(lent[&original[0]], row)
		}
	}
	m.sort(kept, l.order)
	for i, row := range kept {
		for _, other := range lent[&row[0]] {
			apart := func(a, b query.Row) bool { return m.compareRows(a, b, l.order) < 0 }
			all := func(at int) []query.Row { return append(slices.Clip(lent[&kept[at][0]]), kept[at]) }
			m.noteTie(i > 0 && slices.ContainsFunc(all(i-1), func(before query.Row) bool { return !apart(before, other) }) ||
				i+1 < len(kept) && slices.ContainsFunc(all(i+1), func(after query.Row) bool { return !apart(other, after) }), l.place)
		}
	}
	return kept
}
