package nudge

import (
	"slices"

	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/internal/slicex"
	"qrhint/internal/textedit"
)

// A pairing is two uses of one table in a block, which the fix tells apart.
type pairing struct {
	block   *query.Query
	a, b    *query.Source
	ordered bool        // the fix also keeps each pair one way round only
	pairs   []query.Row // the keys of a and then of b, for the rows that meet in the example
}

func (h *hint) pairing() *pairing {
	if h.Fixed == nil {
		return nil
	}
	apart := func(e *query.Expr) bool {
		return (e.Op == query.OpNe || e.Op == query.OpLt || e.Op == query.OpGt) && twoRoles(e.Args[0], e.Args[1])
	}
	own := slicex.Map(find(h.Learner.Root, apart), func(e *query.Expr) string { return e.Span.Of(h.Learner.Text) })
	for _, test := range find(h.Fixed.Root, func(e *query.Expr) bool { return apart(e) && !slices.Contains(own, e.Span.Of(h.Fixed.Text)) }) {
		column, _ := storedColumn(test.Args[0])
		// An order by a measure, such as a higher salary, is a demand of the question and not a way to list pairs.
		if test.Op != query.OpNe && operand(test, 0).Type.Kind != query.Text &&
			!slices.ContainsFunc(column.Table.Keys, func(key []int) bool { return slices.Contains(key, column.Index) }) {
			continue
		}
		for _, block := range blocks(h.Learner.Root) {
			roles := slices.DeleteFunc(block.Select.Sources(), func(s *query.Source) bool {
				return s.Table != column.Table || s.Name != operand(test, 0).Source.Name && s.Name != operand(test, 1).Source.Name
			})
			if len(roles) != 2 {
				continue
			}
			if pairs, ok := h.rowsOf(block, slices.Concat(identity(roles[0]), identity(roles[1]))...); ok {
				return &pairing{block, roles[0], roles[1], test.Op != query.OpNe, pairs}
			}
		}
	}
	return nil
}

func (p *pairing) span() query.Span {
	return textedit.Between(p.block.Select.FromClause.Start, p.block.Select.WhereClause.End)
}

func mirror(pair query.Row) query.Row { return slices.Concat(pair[len(pair)/2:], pair[:len(pair)/2]) }

// mirroredPairs is a self-join that gives each pair both ways round:
//
//	SELECT a.id, b.id FROM employee a JOIN employee b ON a.job = b.job AND a.id <> b.id
func (h *hint) mirroredPairs() *culprit {
	p := h.pairing()
	if p == nil || !p.ordered {
		return nil
	}
	keys := slicex.Map(p.pairs, rowKey)
	for _, pair := range p.pairs {
		if other := rowKey(mirror(pair)); other != rowKey(pair) && slices.Contains(keys, other) {
			return blame(p.span(), "A pair comes out twice, once each way round, as {} and {} change places. What could tell the two apart?", abridge(p.a.Name), abridge(p.b.Name))
		}
	}
	return nil
}

// selfPair is a self-join in which a row meets itself:
//
//	SELECT a.id, b.id FROM employee a JOIN employee b ON a.job = b.job
func (h *hint) selfPair() *culprit {
	p := h.pairing()
	if p == nil || !slices.ContainsFunc(p.pairs, func(pair query.Row) bool { return rowKey(pair) == rowKey(mirror(pair)) }) {
		return nil
	}
	text := "A row of {} is paired with itself, as both {} and {}. Should it be?"
	if p.ordered && find(h.Learner.Root, func(e *query.Expr) bool { return isOrdering(e) && twoRoles(e.Args[0], e.Args[1]) }) == nil {
		text += " And do two different rows come out one way round, or both?"
	}
	return blame(p.span(), text, h.sourceName(p.a), abridge(p.a.Name), abridge(p.b.Name))
}

// oneRowForTwo ties one row to two others that must differ, so that nothing gets through:
//
//	… FROM takes t, section a, section b WHERE t.course = a.course AND t.course = b.course AND a.course <> b.course
func (h *hint) oneRowForTwo() *culprit {
	for _, q := range blocks(h.Learner.Root) {
		all := conditions(q.Select)
		tiedTo := func(e *query.Expr) (others []query.ColumnRef) {
			for _, test := range all {
				c, plain := e.ColumnRef()
				if x, y, ok := test.ColumnEquality(); plain && ok && x == c {
					others = append(others, y)
				} else if plain && ok && y == c {
					others = append(others, x)
				}
			}
			return others
		}
		for _, test := range all {
			if test.Op != query.OpNe || !twoRoles(test.Args[0], test.Args[1]) {
				continue
			}
			for _, c := range tiedTo(test.Args[0]) {
				if slices.Contains(tiedTo(test.Args[1]), c) {
					return blame(test.Span, "One row of {} must equal both {} and {}, yet those must differ. How many of its rows does the question need together?",
						h.sourceName(c.Source), h.spell(test.Args[0]), h.spell(test.Args[1]))
				}
			}
		}
	}
	return nil
}

// offAggregates lists the aggregates with some names in the output columns that the example shows wrong.
func (h *hint) offAggregates(names ...string) (all []*query.Expr) {
	if block := h.Learner.Root.Select; block != nil {
		for _, i := range h.off {
			all = append(all, parts(block.Items[i].Expr, aggregateOf(names...))...)
		}
	}
	return all
}

// multipliedSum is a sum over rows that another join repeats:
//
//	SELECT c.id, SUM(f.amount), SUM(b.score) FROM club c JOIN fee f ON … JOIN badge b ON … GROUP BY c.id
func (h *hint) multipliedSum() *culprit {
	root := h.Learner.Root
	for _, sum := range h.offAggregates("sum", "count", "avg") {
		sources := sum.FreeSources()
		if sum.Distinct || len(sources) != 1 || identity(sources[0]) == nil {
			continue
		}
		// Where the target sums over as many tables, it means the rows to repeat.
		if find(h.target(), func(e *query.Expr) bool {
			return aggregateOf(sum.Name)(e) && !e.Distinct && len(e.Block.Sources()) >= len(root.Select.Sources())
		}) != nil {
			continue
		}
		rows, _ := h.rowsOf(root, slices.Concat(identity(sources[0]), groupKeys(root.Select))...)
		if rows = slices.DeleteFunc(rows, func(row query.Row) bool { return row[0].IsNull() }); len(distinct(rows)) < len(rows) {
			return blame(sum.Span, "Your joins repeat a row of {}, once for each match in another table. What does that do to {}?", h.sourceName(sources[0]), h.spell(sum))
		}
	}
	return nil
}

// orIsNull tests the optional side of an outer join in WHERE, and tries to let the unmatched rows back in:
//
//	SELECT … FROM bar b LEFT JOIN serves s ON s.bar = b.name WHERE s.beer = 'Bock' OR s.beer IS NULL
func (h *hint) orIsNull() *culprit {
	for _, block := range blocks(h.Learner.Root) {
		for _, join := range block.Select.Joins() {
			optional := map[query.JoinKind]*query.From{query.LeftJoin: join.Right, query.RightJoin: join.Left}[join.Kind]
			if optional == nil || optional.Source == nil {
				continue
			}
			reads := func(e *query.Expr) bool { return slices.Contains(e.FreeSources(), optional.Source) }
			isNull := func(e *query.Expr) bool { return e.Op == query.OpIsNull && !e.Negated && reads(e) }
			for _, or := range block.Select.Where.Conjuncts() {
				test := slices.IndexFunc(or.Args, func(e *query.Expr) bool { return reads(e) && !isNull(e) })
				if or.Op != query.OpOr || test < 0 || !slices.ContainsFunc(or.Args, isNull) || !h.dropsRows(block, or) || !h.targetTestsInOn(or.Args[test]) {
					continue
				}
				return blame(textedit.Between(join.OnClause.Start, or.Outer.End),
					"A row whose matches in {} all fail {} is lost: it did have a match, so IS NULL does not save it. At which step should that test be made?",
					h.sourceName(optional.Source), h.spell(or.Args[test]))
			}
		}
	}
	return nil
}

// dropsRows reports whether a condition of a block's WHERE is not true of some row of its FROM on the example.
func (h *hint) dropsRows(block *query.Query, condition *query.Expr) bool {
	rows, _ := h.rowsOf(&query.Query{With: block.With, Select: &query.Select{From: block.Select.From}}, condition)
	return slices.ContainsFunc(rows, func(row query.Row) bool { return row[0].IsNull() || row[0].Num.Sign() == 0 })
}

// targetTestsInOn reports whether the target makes a test, but not in the WHERE of a block with an outer join.
func (h *hint) targetTestsInOn(test *query.Expr) bool {
	same := func(e *query.Expr) bool {
		return !isColumn(e) && e.Type.Kind == query.Bool && mistake.ShareColumn(e, test)
	}
	return find(h.target(), same) != nil && !slices.ContainsFunc(blocks(h.target()), func(q *query.Query) bool {
		return q.Select.Where.Find(same) != nil && slices.ContainsFunc(q.Select.Joins(), func(j *query.Join) bool { return j.Kind != query.InnerJoin })
	})
}
