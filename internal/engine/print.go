package engine

import (
	"slices"
	"strconv"
	"strings"

	"qrhint/internal/query"
)

// printer turns a tree into SQLite's SQL and the program that it calls. Every query that it prints names
// its columns c0, c1 and so on.
type printer struct {
	m            *machine
	program      *program
	err          error // the first construct that could not be printed
	inexact      bool  // the query has numbers that are known only within a margin
	hiddenDigits bool  // it has quotients, and comparisons see more of their digits than are shown
	// addsReals takes its place where the library computes.
	addsReals bool

	variant
	probing

	demand    demand
	filtering bool // inside WHERE, ON or HAVING, whose ANDs and ORs a planner rearranges
	summing   bool // inside an aggregate of MySQL's that adds
	aliases   int
	sources   map[*query.Source]*scope
	places    map[*query.Source]*query.Source // see withPlaces
	groupings map[*query.Select]*grouping
	recursive map[*query.CTE]string
	block     *query.Query // whose output is being printed

	printedConstants map[string]query.Value
	unused           map[*query.Item]bool // see noteUnused
}

// scope says how a source's columns are spelled.
type scope struct {
	columns  []string
	grouping *grouping
	// order is that of the rows, where they reach a GROUP_CONCAT in it. Its keys may be further columns.
	order []sortKey
}

func newPrinter(m *machine, inexact bool) *printer {
	return &printer{m: m, program: &program{}, inexact: inexact, sources: map[*query.Source]*scope{},
		groupings: map[*query.Select]*grouping{}, recursive: map[*query.CTE]string{},
		printedConstants: map[string]query.Value{}, unused: map[*query.Item]bool{}}
}

func (p *printer) refuse(construct string) string {
	if p.err == nil {
		p.err = &UnsupportedError{construct}
	}
	return "NULL"
}

func (p *printer) alias() string {
	p.aliases++
	return "t" + strconv.Itoa(p.aliases)
}

func list(items []string) string { return strings.Join(items, ", ") }

// columnsOf spells the first n columns of an alias.
func columnsOf(alias string, n int) []string {
	if alias != "" {
		alias += "."
	}
	columns := make([]string, n)
	for i := range columns {
		columns[i] = alias + "c" + strconv.Itoa(i)
	}
	return columns
}

func columnNames(n int) string { return list(columnsOf("", n)) }

// named is a select list. SQLite wants at least one column.
func named(values []string) string {
	if len(values) == 0 {
		return "NULL AS c0"
	}
	var b strings.Builder
	for i, value := range values {
		if i > 0 {
			b.WriteString(", ")
		}
		b.WriteString(value)
		b.WriteString(" AS c")
		b.WriteString(strconv.Itoa(i))
	}
	return b.String()
}

func typesOf(fields []query.Field) []query.Type {
	types := make([]query.Type, len(fields))
	for i, field := range fields {
		types[i] = field.Type
	}
	return types
}

// outermost prints a whole statement, leaving its sorting, and its cut if that is constant, to the plan.
func (p *printer) outermost(q *query.Query) (string, *layout, cut) {
	if c, ok := constantCut(q); !ok || c.count == 0 {
		p.demand = noRow
	} else if q.Limit != nil {
		p.demand = firstRow
	}
	sql, l := p.unsorted(q)
	if c, ok := constantCut(q); ok {
		l.place.Outermost = true
		return sql, l, c
	}
	return p.selectFrom(p.arranged(q, sql, l)), &layout{types: l.types, width: l.width, order: l.order}, noCut
}

func constantCut(q *query.Query) (cut, bool) {
	var values [2]query.Value
	for i, e := range []*query.Expr{q.Offset, q.Limit} {
		if e != nil && e.Op != query.OpConst {
			return cut{}, false
		} else if e != nil {
			values[i] = e.Value
		}
	}
	c, err := cutOf(values[0], values[1], q.WithTies)
	return c, err == nil
}

// query prints a subquery, whose order matters only if it is cut.
func (p *printer) query(q *query.Query) string {
	if !q.Picks() {
		return p.body(q, nil)
	}
	defer p.skippable(true)()
	sql, l := p.unsorted(q)
	table, columns := p.arranged(q, sql, l)
	return p.selectFrom(table, columns[:l.width])
}

func (p *printer) selectFrom(table string, columns []string) string {
	return "SELECT " + named(columns) + " FROM " + table
}

// unsorted prints a query without DISTINCT ON, ORDER BY and LIMIT, and with their keys as further columns.
func (p *printer) unsorted(q *query.Query) (string, *layout) {
	q = q.WithoutSets(p.m.dialect)
	l := &layout{types: typesOf(q.Columns), width: len(q.Columns)}
	var extra []*query.Expr
	place := func(e *query.Expr) int {
		extra, l.types = append(extra, e), append(l.types, e.Type)
		return len(l.types) - 1
	}
	for _, key := range q.OrderBy {
		column := key.Output
		if column < 0 && q.Select == nil {
			p.refuse("ORDER BY an expression over a set operation")
			continue
		} else if column < 0 {
			column = place(key.Expr)
		}
		l.order = append(l.order, sortKey{column, l.types[column].Collation, key.Desc, key.NullsFirst})
	}
	if q.Select != nil {
		for _, e := range q.Select.DistinctOn {
			l.distinctOn = append(l.distinctOn, sortKey{column: place(e), collation: e.Type.Collation})
		}
	}
	if l.looseOrder = q.Select != nil && q.Select.LooseOrder; l.looseOrder {
		l.place.Span = q.OrderClause
	}
	p.watchCut(q, l)
	return p.body(q, extra), l
}

// arranged passes rows through machine.arrange.
func (p *printer) arranged(q *query.Query, sql string, l *layout) (table string, columns []string) {
	if p.m.dialect.Embedded {
		return "(" + p.nativeCut(q, sql, l, noCut.count, len(l.types)) + ")", columnsOf("", len(l.types))
	}
	bounds := []string{"NULL", "NULL"}
	for i, e := range []*query.Expr{q.Offset, q.Limit} {
		if e != nil {
			bounds[i] = p.expr(e)
		}
	}
	m, n := p.m, len(l.types)
	return p.throughGo(sql, l.types, bounds, func(rows []query.Row) ([]query.Row, error) {
		c, err := cutOf(rows[0][n], rows[0][n+1], q.WithTies)
		if err != nil {
			return nil, err
		}
		return m.sortAndLimit(rows, l, c), nil
	})
}

// throughGo prints a table of the rows of sql after pick has chosen among them. Pick sees at least one
// row, each followed by the numbers. Unlike a subquery, the table may refer to the sources on its left.
func (p *printer) throughGo(sql string, types []query.Type, numbers []string,
	pick func([]query.Row) ([]query.Row, error)) (table string, columns []string) {
	m, inner, outer := p.m, p.alias(), p.alias()
	kinds := append(kindsOf(types), slices.Repeat([]query.Kind{query.Int}, len(numbers))...)
	collect := p.aggregate(kinds, append(columnsOf(inner, max(len(types), 1))[:len(types)], numbers...),
		m.gather(func(rows []query.Row) (query.Value, error) {
			rows, err := pick(rows)
			if err != nil {
				return query.Value{}, err
			}
			return m.keepRows(rows)
		}))
	for i := range types {
		columns = append(columns, p.call([]query.Kind{query.Int}, []string{outer + ".atom"},
			strictly(func(args []query.Value) (query.Value, error) { return m.keptRows[intOf(args[0])][i], nil })))
	}
	return "json_each((SELECT " + collect + " FROM (" + sql + ") " + inner + ")) " + outer, columns
}

func (p *printer) body(q *query.Query, extra []*query.Expr) string {
	switch {
	case q.Select != nil:
		return p.selectBlock(q.WithoutSets(p.m.dialect), extra)
	case q.Series() != nil:
		return p.series(q.Series())
	case q.Set != nil:
		return p.setOperation(q)
	}
	rows := make([]string, len(q.Values))
	for i, row := range q.Values {
		values := make([]string, len(row))
		for n, e := range row {
			values[n] = p.expr(widened(e, q.Columns[n].Type))
		}
		rows[i] = "(" + list(values) + ")"
	}
	columns := make([]string, len(q.Columns))
	for i := range columns {
		columns[i] = "column" + strconv.Itoa(i+1)
	}
	return p.selectFrom("(VALUES "+list(rows)+")", columns)
}

var setOperators = [...]string{query.Union: " UNION ", query.Intersect: " INTERSECT ", query.Except: " EXCEPT "}

// setOperation wraps each side, since SQLite gives all set operators one precedence.
func (p *printer) setOperation(q *query.Query) string {
	set := q.Set
	defer p.skippable(set.Kind != query.Union || p.demand == firstRow)()
	columns := columnsOf("", len(q.Columns))
	operator, keys, numbered := setOperators[set.Kind], p.mergedColumns(columns, q.Columns), false
	switch {
	case set.All && set.Kind == query.Union:
		operator, keys = " UNION ALL ", columns
	case set.All:
		// Once the copies of a row are numbered, the operator on bags is the operator on sets.
		keys, numbered = append(keys, "row_number() OVER (PARTITION BY "+list(keys)+")"), true
	}
	sql := p.selectFrom(p.branch(set.Left, q.Columns), keys) + operator + p.selectFrom(p.branch(set.Right, q.Columns), keys)
	if numbered {
		return p.selectFrom("("+sql+")", columns)
	}
	return sql
}

func (p *printer) mergedColumns(columns []string, fields []query.Field) []string {
	merged := make([]string, len(columns))
	for i, column := range columns {
		merged[i] = p.merged(column, fields[i].Type)
	}
	return merged
}

// recursion prints a recursive CTE. SQLite needs the self-reference in the FROM of the second branch.
func (p *printer) recursion(source *query.Source) string {
	q, name := source.Query, p.alias()
	if q.Set == nil || q.Picks() {
		return p.refuse("this form of WITH RECURSIVE")
	}
	step := q.Set.Right
	if step.Select == nil || step.Picks() || step.Select.Grouped || step.Select.Distinct && q.Set.All {
		return p.refuse("grouping, DISTINCT or LIMIT in the recursive part of WITH RECURSIVE")
	}
	operator, columns := " UNION ALL ", columnsOf("", len(q.Columns))
	if !q.Set.All {
		operator, columns = " UNION ", p.mergedColumns(columns, q.Columns)
	}
	start := p.selectFrom(p.branch(q.Set.Left, q.Columns), columns)
	p.recursive[source.CTE] = name
	return "WITH RECURSIVE " + name + " AS (" + start + operator + p.query(widenedQuery(step, q.Columns)) + ") SELECT * FROM " + name
}
