package engine

import (
	"fmt"
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/query/collation"
)

// A correlated subquery runs once for each outer row, and SQLite would scan its tables every time. So a run first
// indexes the columns that such subqueries look rows up by.

// largeTable is the fewest rows that get an index. Smaller tables load faster without, and keep the order of their rows.
const largeTable = 200

// lookup is an index of a base table.
type lookup struct {
	table   int
	columns string // as CREATE INDEX lists them
}

// lookupsOf lists the indexes that serve the correlated subqueries of q.
func lookupsOf(q *query.Query) []lookup {
	var lookups []lookup
	q.Walk(func(outer *query.Query) {
		if outer.Correlated() {
			outer.Walk(func(block *query.Query) {
				if block.Select == nil {
					return
				}
				for _, l := range blockLookups(block.Select) {
					if !slices.Contains(lookups, l) {
						lookups = append(lookups, l)
					}
				}
			})
		}
	})
	return lookups
}

// blockLookups has an index for each pair of sources that a block equates, over all the columns that tie the two. The
// blocks around it count as one source. A column that equals a constant gets none: SQLite has no statistics here, and
// could prefer it to one that picks far fewer rows.
func blockLookups(s *query.Select) []lookup {
	type pair struct {
		source, other *query.Source
		table         int
	}
	var pairs []pair
	var lookups []lookup
	own, conditions := s.Sources(), s.Where.Conjuncts()
	for _, join := range s.Joins() {
		conditions = append(conditions, join.On.Conjuncts()...)
	}
	for _, condition := range conditions {
		if condition.Op != query.OpEq {
			continue
		}
		for i, side := range condition.Args {
			value := condition.Args[1-i]
			other := value.Find(func(e *query.Expr) bool { return e.Op == query.OpColumn })
			base := baseColumn(side)
			if base == nil || other == nil || other.Source == side.Source || !slices.Contains(own, side.Source) {
				continue
			}
			key := pair{source: side.Source, table: base.Source.Table.Index}
			if slices.Contains(own, other.Source) {
				key.other = other.Source
			}
			// An index serves only comparisons under its own collation.
			compared := side.Type
			compared.Collation = query.CommonCollation(side, value)
			column := collatedAs(fmt.Sprintf("c%d", base.Column), compared, collation.Bytes)
			if at := slices.Index(pairs, key); at >= 0 {
				lookups[at].columns += ", " + column
			} else {
				pairs, lookups = append(pairs, key), append(lookups, lookup{key.table, column})
			}
		}
	}
	return lookups
}

// baseColumn follows a column through subqueries in FROM to that of a base table. It is nil for any other value.
func baseColumn(e *query.Expr) *query.Expr {
	switch {
	case e.Op != query.OpColumn:
		return nil
	case e.Source.Table != nil:
		return e
	case e.Source.Query == nil || e.Source.Query.Select == nil:
		return nil
	}
	return baseColumn(e.Source.Query.Select.Items[e.Column].Expr)
}

// wantedLookups is the plan's indexes on the tables that are large now.
func (p *Plan) wantedLookups() []lookup {
	tables := p.engine.tables
	if p.indexed == nil || !slices.ContainsFunc(tables, func(t table) bool { return t.large }) {
		return nil
	}
	return slices.DeleteFunc(lookupsOf(p.indexed), func(l lookup) bool { return !tables[l.table].large })
}

// setLookups leaves exactly the given indexes, so that the order of a query's rows never depends on what ran before.
// SQLite prepares its statements again after a change.
func (e *Engine) setLookups(wanted []lookup) error {
	if slices.Equal(wanted, e.lookups) {
		return nil
	}
	for last := len(e.lookups) - 1; last >= 0; last-- {
		if err := e.conn.Exec(fmt.Sprintf("DROP INDEX i%d", last)); err != nil {
			return fmt.Errorf("dropping an index: %w", err)
		}
		e.lookups = e.lookups[:last]
	}
	for i, l := range wanted {
		if err := e.conn.Exec(fmt.Sprintf("CREATE INDEX i%d ON b%d(%s)", i, l.table, l.columns)); err != nil {
			return fmt.Errorf("making an index: %w", err)
		}
		e.lookups = append(e.lookups, l)
	}
	return nil
}
