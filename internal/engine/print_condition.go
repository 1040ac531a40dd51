package engine

import (
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/query/collation"
)

// tuple is one side of a comparison: a value, or the fields of a row.
type tuple struct {
	fields   []string
	types    []query.Type
	subquery *query.Query // in place of fields, for a subquery of several columns
}

func (p *printer) tuple(e *query.Expr) tuple {
	switch {
	case e.Op == query.OpScalar && len(e.Query.Columns) > 1:
		return tuple{subquery: e.Query, types: typesOf(e.Query.Columns)}
	case e.Op != query.OpRow:
		return tuple{fields: []string{p.compared(e)}, types: []query.Type{e.Type}}
	}
	t := tuple{fields: p.exprs(e.Args)}
	for _, field := range e.Args {
		t.types = append(t.types, field.Type)
	}
	return t
}

// against prints t for comparison with values of the other types.
func (p *printer) against(t tuple, other []query.Type) string {
	if t.subquery != nil {
		return p.scalar(t.subquery, other)
	}
	fields := make([]string, len(t.fields))
	for i, field := range t.fields {
		common := t.types[i]
		switch {
		case i >= len(other):
		case common.Kind == query.Null:
			common = other[i]
		case needsWidening(common, other[i]):
			common = comparedAs(common, other[i])
			field = p.widen(field, t.types[i], common)
		case other[i].Kind == query.Text:
			if p.m.ignoresPadding(common, other[i]) {
				field = "rtrim(" + field + ", ' ')"
			}
			common.Collation = collation.Common(common.Collation, other[i].Collation)
		}
		fields[i] = p.collated(field, common)
	}
	return "(" + list(fields) + ")"
}

// ignoresPadding reports whether a value of type t loses its trailing spaces when compared with the
// other type, as a VARCHAR does against a CHAR.
func (m *machine) ignoresPadding(t, other query.Type) bool {
	return m.dialect.PadsChar && other.Padded && t.Varying
}

func (p *printer) comparison(a tuple, operator string, b tuple) string {
	b = p.probedBound(a, b)
	for i := 0; p.inexact && i < min(len(a.fields), len(b.fields)); i++ {
		if mayHaveMargin(a.types[i]) || mayHaveMargin(b.types[i]) {
			b.fields = slices.Clone(b.fields)
			b.fields[i] = p.call([]query.Kind{a.types[i].Kind, b.types[i].Kind}, []string{a.fields[i], b.fields[i]}, p.m.watchComparison)
		}
	}
	for i := 0; p.hiddenDigits && i < min(len(a.fields), len(b.fields)); i++ {
		if p.watchesDigits(a.types[i], b.types[i]) {
			b.fields = slices.Clone(b.fields)
			b.fields[i] = p.call([]query.Kind{a.types[i].Kind, b.types[i].Kind}, []string{a.fields[i], b.fields[i]}, p.m.watchHiddenDigits)
		}
	}
	return "(" + p.against(a, b.types) + " " + operator + " " + p.against(b, a.types) + ")"
}

// condition prints a test, leaving Negated to the caller.
func (p *printer) condition(e *query.Expr) string {
	// Each of these can be decided before all its operands, or all the rows of its subquery, are known.
	defer p.skippable(e.Query != nil || e.Op == query.OpBetween || e.Op == query.OpIn ||
		slices.ContainsFunc(e.Args, func(arg *query.Expr) bool { return arg.Op == query.OpRow || arg.IsNull() }))()
	if p.m.dialect.Embedded {
		return p.nativeCondition(e)
	}
	switch e.Op {
	case query.OpIsTrue:
		return "(" + p.expr(e.Args[0]) + " IS TRUE)"
	case query.OpIsFalse:
		return "(" + p.expr(e.Args[0]) + " IS FALSE)"
	case query.OpIsNull:
		return p.isNull(e)
	case query.OpDistinct:
		return p.comparison(p.tuple(e.Args[0]), "IS NOT", p.tuple(e.Args[1]))
	case query.OpBetween:
		return p.between(e)
	case query.OpIn:
		return p.inList(e)
	case query.OpLike:
		return p.apply(e, strictly(func(args []query.Value) (query.Value, error) { return p.m.like(e, args[0].Text, args[1].Text) }))
	case query.OpExists:
		return p.exists(e.Query)
	case query.OpAny, query.OpAll:
		return p.quantified(e)
	default:
		a, b := p.tuple(e.Args[0]), p.tuple(e.Args[1])
		if p.m.dialect.MisjudgesRowNulls && e.Op != query.OpEq {
			p.watchNulls(a)
			p.watchNulls(b)
		}
		if query.OpLt <= e.Op && e.Op <= query.OpGe {
			p.watchDateBound(e.Args[0], a, b)
			p.watchDateBound(e.Args[1], b, a)
		}
		sql := p.comparison(a, e.Op.Symbol(), b)
		if !p.m.dialect.EvaluatesInOrder && len(a.fields) == 1 && canFail(e.Args[1]) {
			// MySQL does not look at what a NULL is compared with.
			return "(CASE WHEN " + a.fields[0] + " IS NOT NULL THEN " + sql + " END)"
		}
		return sql
	}
}

// watchNulls marks the run unstable on a NULL in a row, on which the server cannot be trusted.
func (p *printer) watchNulls(t tuple) {
	for i := 0; len(t.fields) > 1 && i < len(t.fields); i++ {
		t.fields[i] = p.watched(t.fields[i], t.types[i].Kind, query.Value.IsNull)
	}
}

// watchDateBound marks the run unstable if it orders a date and a number such as 20190698, which date - 29 may give.
// MySQL compares numbers, but MariaDB reads the number as a date, and as the earliest if it spells none.
func (p *printer) watchDateBound(e *query.Expr, date, bound tuple) {
	if !e.IsDateAsNumber() || !p.m.dialect.ServersDiffer {
		return
	}
	const shortest, longest = 1e7, 1e8 // of YYYYMMDD
	m, kinds := p.m, []query.Kind{date.types[0].Kind, bound.types[0].Kind}
	bound.fields[0] = p.call(kinds, []string{date.fields[0], bound.fields[0]}, func(args []query.Value) (query.Value, error) {
		if !args[0].IsNull() && !args[1].IsNull() {
			digits, n := nearest(args[0].Num), nearest(args[1].Num)
			spellsNone := n >= longest || int(n)/100%100 > 12 || int(n)%100 > 31
			m.markUnstable(n >= shortest && (digits >= longest || n > digits && spellsNone))
		}
		return args[1], nil
	})
}

// isNull is true of a row when all its fields are NULL. IS NOT NULL is true when none is, so what gets
// negated for it is that some field is.
func (p *printer) isNull(e *query.Expr) string {
	var tests []string
	for _, field := range p.tuple(e.Args[0]).fields {
		tests = append(tests, field+" IS NULL")
	}
	if e.Negated {
		return balanced(tests, " OR ")
	}
	return balanced(tests, " AND ")
}

func (p *printer) between(e *query.Expr) string {
	x := p.tuple(e.Args[0])
	side := func(operator string, bound *query.Expr) string {
		a, b := tuple{fields: slices.Clone(x.fields), types: x.types, subquery: x.subquery}, p.tuple(bound)
		p.watchDateBound(e.Args[0], a, b)
		p.watchDateBound(bound, b, a)
		return p.comparison(a, operator, b)
	}
	return "(" + side(">=", e.Args[1]) + " AND " + side("<=", e.Args[2]) + ")"
}

// inList is a chain of equalities, which for a short list is also quicker than the table that SQLite builds.
func (p *printer) inList(e *query.Expr) string {
	x := p.listed(e.Args[0])
	if sql, ok := p.longList(x, e.Args[1:]); ok {
		return sql
	}
	tests := []string{"0"}
	for _, item := range e.Args[1:] {
		tests = append(tests, p.comparison(x, "=", p.listed(item)))
	}
	return balanced(tests, " OR ")
}

// longList prints many plain constants of one type as SQLite's own IN. As comparisons, they would take time to
// prepare that grows with the square of their number.
func (p *printer) longList(x tuple, items []*query.Expr) (string, bool) {
	const long = 32
	t := items[0].Type
	exact := func(t query.Type) bool { return t.Kind != query.Float && t.Kind != query.Numeric }
	if len(items) <= long || p.probed || len(x.types) > 1 || !exact(t) || !exact(x.types[0]) ||
		slices.ContainsFunc(items, func(e *query.Expr) bool { return e.Op != query.OpConst || e.Type != t }) {
		return "", false
	}
	values := make([]string, len(items))
	for i, item := range items {
		values[i] = p.against(p.tuple(item), x.types)
	}
	return "(" + p.against(x, []query.Type{t}) + " IN (" + list(values) + "))", true
}

// listed prints an operand of IN, where MariaDB may compare the hidden digits of a quotient too.
func (p *printer) listed(e *query.Expr) tuple {
	t, m := p.tuple(e), p.m
	if hasHiddenDigits(e) {
		t.fields[0] = p.watched(t.fields[0], e.Type.Kind, func(v query.Value) bool { return !v.IsNull() && m.shortened[nearest(v.Num)] })
	}
	return t
}

func (p *printer) exists(q *query.Query) string {
	if c, ok := constantCut(q); ok && c.offset == 0 && c.count > 0 {
		return "(EXISTS (" + p.body(q, nil) + "))"
	}
	return "(EXISTS (" + p.query(q) + "))"
}

func (p *printer) quantified(e *query.Expr) string {
	x, alias := p.tuple(e.Args[0]), p.alias()
	row := tuple{fields: columnsOf(alias, len(e.Query.Columns)), types: typesOf(e.Query.Columns)}
	from := " FROM (" + p.query(e.Query) + ") " + alias
	// x op ALL (…) is NOT (x opposite ANY (…)), in three-valued logic too.
	op, all := e.Compare, e.Op == query.OpAll
	if all {
		op = op.Opposite()
	}
	if types := slices.Concat(x.types, row.types); op == query.OpEq && (!p.inexact || !slices.ContainsFunc(types, mayHaveMargin)) && !p.watchesDigits(types...) {
		fields := p.against(row, x.types)
		return negated("("+p.against(x, row.types)+" IN (SELECT "+fields[1:len(fields)-1]+from+"))", all)
	}
	if e.Args[0].Find(func(x *query.Expr) bool { return x.Op == query.OpWindow }) != nil {
		return p.refuse("a window function before ANY or ALL")
	}
	// With unknown between false and true, ANY is the greatest.
	test := p.comparison(x, op.Symbol(), row)
	return negated("(SELECT CASE max(coalesce(2 * "+test+", 1)) WHEN 2 THEN 1 WHEN 1 THEN NULL ELSE 0 END"+from+")", all)
}

// scalar prints a subquery that must not have two rows, of which SQLite would take the first. If it is a
// row, its fields are printed for comparison with values of the other types.
func (p *printer) scalar(q *query.Query, other []query.Type) string {
	alias := p.alias()
	columns := columnsOf(alias, len(q.Columns))
	avoidable := p.demand == noRow || p.demand == firstRow && q.Correlated()
	for i, field := range q.Columns {
		if !hasOneRowAtMost(q) {
			columns[i] = p.aggregate([]query.Kind{field.Type.Kind}, columns[i:i+1], func() accumulator { return &onlyRow{avoidable: avoidable} })
		}
	}
	fields := p.against(tuple{fields: columns, types: typesOf(q.Columns)}, other)
	defer p.branching()()
	return "(SELECT " + fields[1:len(fields)-1] + " FROM (" + p.query(q) + ") " + alias + ")"
}
