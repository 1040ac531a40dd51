package engine

import (
	"slices"
	"strconv"
	"strings"

	"qrhint/internal/query"
)

// grouping is the subquery that holds a grouped block's FROM, WHERE and GROUP BY. The rest of the block
// sees aggregates as its plain columns, and so may use them where SQLite allows no aggregate.
type grouping struct {
	alias     string
	columns   []string
	above     bool // the text being printed lies outside the subquery
	showsText bool // a text column is used outside aggregates, so the spelling of a key can show
}

func (g *grouping) export(sql string) string {
	i := slices.Index(g.columns, sql)
	if i < 0 {
		i, g.columns = len(g.columns), append(g.columns, sql)
	}
	return g.alias + ".c" + strconv.Itoa(i)
}

func (p *printer) selectBlock(q *query.Query, extra []*query.Expr) string {
	s := q.Select
	defer func(outer *query.Query) { p.block = outer }(p.block)
	p.block = q
	restore := p.stoppable(mayStopEarly(q))
	rest := p.fromWhere(s)
	restore()
	if !s.Grouped {
		return p.selectList(s, extra) + rest
	}

	g := &grouping{alias: p.alias()}
	if len(s.GroupBy) == 0 {
		g.export("count(*)")
	}
	p.groupings[s], g.above = g, true
	for _, source := range s.Sources() {
		p.sources[source].grouping = g
	}
	head, having := p.selectList(s, extra), ""
	if s.Having != nil {
		having = " WHERE " + p.filter(s.Having.Conjuncts(), []string{g.alias + ".c0"})
	}
	g.above = false
	p.watchBare(s, g)
	return head + " FROM (SELECT " + named(g.columns) + rest + p.groupBy(s, g) + ") " + g.alias + having
}

func (p *printer) groupBy(s *query.Select, g *grouping) string {
	if len(s.GroupBy) == 0 {
		return ""
	}
	defer p.skippable(p.mayFilterEarly(s))()
	collate := p.keyed
	if g.showsText {
		collate = p.merged
	}
	keys := make([]string, len(s.GroupBy))
	for i, key := range s.GroupBy {
		keys[i] = collate(p.key(key.Expr), key.Expr.Type)
	}
	return " GROUP BY " + list(keys)
}

func (p *printer) selectList(s *query.Select, extra []*query.Expr) string {
	values := make([]string, 0, len(s.Items)+len(extra))
	for _, item := range s.Items {
		restore := p.skippable(p.unused[item])
		value := p.expr(item.Expr)
		restore()
		if s.Distinct {
			value = p.merged(value, item.Expr.Type)
		}
		values = append(values, value)
	}
	for _, e := range extra {
		if s.Distinct && !p.m.dialect.LooseBlocks && !isDetermined(e, s.Items) {
			p.refuse("DISTINCT with ORDER BY a value that is not selected")
		}
		values = append(values, p.merged(p.expr(e), e.Type))
	}
	if s.Distinct {
		return "SELECT DISTINCT " + named(values)
	}
	return "SELECT " + named(values)
}

// isDetermined reports whether equal items imply an equal e.
func isDetermined(e *query.Expr, items []*query.Item) bool {
	if slices.ContainsFunc(items, func(item *query.Item) bool { return sameShape(e, item.Expr) }) {
		return true
	}
	if e.Op == query.OpColumn || e.Op == query.OpAggregate || e.Op == query.OpWindow || e.Query != nil {
		return false
	}
	return !slices.ContainsFunc(e.Args, func(arg *query.Expr) bool { return !isDetermined(arg, items) })
}

// sameShape compares two expressions, taking any two subqueries as the same.
func sameShape(a, b *query.Expr) bool {
	return a.Op == b.Op && a.Name == b.Name && a.Source == b.Source && a.Column == b.Column && a.Distinct == b.Distinct &&
		a.Negated == b.Negated && a.Value.Compare(b.Value) == 0 && slices.EqualFunc(a.Children(), b.Children(), sameShape)
}

func (p *printer) fromWhere(s *query.Select) string {
	var sql strings.Builder
	conditions := s.Where.Conjuncts()
	for i, from := range s.From {
		switch {
		case i == 0:
			sql.WriteString(" FROM " + p.from(from))
		case slices.ContainsFunc(from.Joins(), keepsRight):
			// In SQLite a comma binds as tightly as JOIN.
			sql.WriteString(", (" + p.from(from) + ")")
		default:
			sql.WriteString(", " + p.from(from))
		}
	}
	if conditions != nil {
		// A server may see that WHERE rejects the padded rows of an outer join, and never make them. It may
		// also join a part of HAVING to it.
		defer p.skippable(p.mayFilterEarly(s) || slices.ContainsFunc(s.Joins(), func(j *query.Join) bool { return j.Kind != query.InnerJoin }))()
		sql.WriteString(" WHERE " + p.filter(conditions, p.anchors(s.Sources())))
	}
	return sql.String()
}

func keepsRight(j *query.Join) bool { return j.Kind == query.RightJoin || j.Kind == query.FullJoin }

// balanced joins operands into a shallow tree, since SQLite bounds an expression's depth.
func balanced(operands []string, operator string) string {
	if len(operands) <= 16 {
		return "(" + strings.Join(operands, operator) + ")"
	}
	half := len(operands) / 2
	return "(" + balanced(operands[:half], operator) + operator + balanced(operands[half:], operator) + ")"
}

var joinOperators = [...]string{
	query.InnerJoin: " JOIN ", query.LeftJoin: " LEFT JOIN ", query.RightJoin: " RIGHT JOIN ", query.FullJoin: " FULL JOIN ",
}

func (p *printer) from(from *query.From) string {
	if from.Source != nil {
		return p.source(from.Source)
	}
	j := from.Join
	left, right := p.from(j.Left), p.from(j.Right)
	if j.Right.Join != nil {
		right = "(" + right + ")"
	}
	if j.On == nil {
		return left + joinOperators[j.Kind] + right
	}
	defer p.skippable(true)()
	return left + joinOperators[j.Kind] + right + " ON " + p.filter(j.On.Conjuncts(), p.anchors(from.Sources()))
}

func (p *printer) source(source *query.Source) string {
	whole := p.readsWhole(p.block, source)
	if whole && source.Query.Select != nil {
		p.noteUnused(p.block.Select, source)
	}
	defer p.skippable(!whole)()
	var table string
	switch {
	case source.Table != nil:
		table = "b" + strconv.Itoa(source.Table.Index)
	case source.Query == nil:
		table = p.recursive[source.CTE]
	case source.CTE != nil && source.CTE.Recursive:
		table = "(" + p.recursion(source) + ")"
	case p.listsInOrder(source):
		return p.orderedSource(source)
	case source.Lateral:
		table, columns := p.throughGo(p.query(source.Query), typesOf(source.Columns), nil,
			func(rows []query.Row) ([]query.Row, error) { return rows, nil })
		p.sources[source] = &scope{columns: columns}
		return table
	default:
		table = "(" + p.query(source.Query) + ")"
	}
	alias := p.alias()
	p.sources[source] = &scope{columns: columnsOf(alias, len(source.Columns))}
	p.notePlace(source, alias)
	if p.scanning && source.Table != nil {
		alias += " NOT INDEXED"
	}
	return table + " " + alias
}

func (p *printer) column(e *query.Expr) string {
	s := p.sources[e.Source]
	if s == nil {
		return p.refuse("a reference to a table that comes later in FROM")
	}
	if s.grouping != nil && s.grouping.above {
		s.grouping.showsText = s.grouping.showsText || e.Type.Kind == query.Text
		return s.grouping.export(s.columns[e.Column])
	}
	return s.columns[e.Column]
}
