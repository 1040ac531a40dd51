package witness

import (
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/query/collation"
	"qrhint/internal/query/ddl"
)

// place is a cell of the database being shrunk.
type place struct {
	column *column
	row    int
}

// edit gives new values to some cells of one domain, all or none.
type edit []assignment

type assignment struct {
	place
	value query.Value
}

// prettify makes the values believable and tells rows apart, so that whatever is left odd, NULL or equal is
// so because the difference needs it.
func (s *shrinker) prettify() {
	s.applyAll(s.renamings(true))
	s.applyAll(s.cellEdits(func(c *column) bool { return s.read[c.id] }))
	s.applyAll(s.renamings(false))
	s.applyAll(s.cellEdits(func(c *column) bool { return !s.read[c.id] }))
	s.improveOddValues()
	s.sortRows()
}

// sortRows puts each table in the order of its first key.
func (s *shrinker) sortRows() {
	db := slices.Clone(s.db)
	for _, t := range s.tables {
		db[t.Index] = slices.SortedStableFunc(slices.Values(db[t.Index]), byColumns(t.firstKey()))
	}
	s.keep(db)
}

// applyAll keeps as many of the edits as it can, trying them together first.
func (s *shrinker) applyAll(edits []edit) {
	if len(edits) == 0 || s.keep(s.edited(edits)) || len(edits) == 1 {
		return
	}
	// Where a column of many rows resists, its cells resist alike.
	first, last := edits[0][0].column, edits[len(edits)-1][0].column
	if countRows(s.db) >= manyRows/2 && first == last {
		return
	}
	half := len(edits) / 2
	if first != last {
		middle := edits[half][0].column
		half = slices.IndexFunc(edits, func(e edit) bool {
			return middle != first && e[0].column == middle || middle == first && e[0].column != first
		})
	}
	s.applyAll(edits[:half])
	s.applyAll(edits[half:])
}

func (s *shrinker) edited(edits []edit) query.Database {
	db := make(query.Database, len(s.db))
	for i, rows := range s.db {
		for _, row := range rows {
			db[i] = append(db[i], slices.Clone(row))
		}
	}
	for _, e := range edits {
		for _, a := range e {
			if v, ok := s.accept(a.column, a.value); ok {
				row := db[a.column.table.Index][a.row]
				row[a.column.index] = v
				ddl.Derive(a.column.table.Table, row)
			}
		}
	}
	return db
}

// cellEdits gives each row its own sample, in the chosen columns that no foreign key ties to others.
func (s *shrinker) cellEdits(chosen func(*column) bool) []edit {
	var edits []edit
	for _, c := range s.columns {
		rows := s.db[c.table.Index]
		if len(rows) == 0 || c.table.Given != nil || c.refers || c.referred || !chosen(c) {
			continue
		}
		supply := s.newSupply(c, []*column{c})
		for n, row := range rows {
			if v := row[c.index]; !supply.claim(v) && !s.isLesson(c, v) {
				if fresh := supply.next(); !sameAs(v)(fresh) {
					edits = append(edits, edit{{place{c, n}, fresh}})
				}
			}
		}
	}
	return edits
}

// isLesson reports whether a value is what a filled database is there to show: a NULL, or what a condition asks for.
func (s *shrinker) isLesson(c *column, v query.Value) bool {
	return s.filled && s.read[c.id] && (v.IsNull() || slices.ContainsFunc(s.domains[c.id].constants, sameAs(v)))
}

// isRenamable reports whether a column is the first of a domain whose values are ours to choose.
func (s *shrinker) isRenamable(lead *column) bool {
	d := s.domains[lead.id]
	return d != nil && d.columns[0] == lead && lead.listed == nil &&
		!slices.ContainsFunc(d.columns, func(c *column) bool { return c.table.Given != nil && c.referred })
}

// renamings replace a value wherever its domain has it, which keeps joins and ties as they are. Together,
// all the values of a domain become its first samples, in the same order; else each odd one is replaced.
func (s *shrinker) renamings(together bool) []edit {
	var edits []edit
	for _, lead := range s.columns {
		d := s.domains[lead.id]
		if !s.isRenamable(lead) || together && len(d.patterns) > 0 {
			continue
		}
		var all edit
		supply := s.newSupply(lead, d.columns)
		for rank, group := range s.occurrences(d) {
			old, fresh := group[0].value, s.sample(lead, rank)
			if !together {
				if len(group) == 1 && !group[0].column.referred || supply.claim(old) {
					continue
				}
				fresh = supply.next()
			}
			for i := range group {
				group[i].value = fresh
			}
			if !together {
				edits = append(edits, group)
			} else if !sameAs(old)(fresh) {
				all = append(all, group...)
			}
		}
		if all != nil {
			edits = append(edits, all)
		}
	}
	return edits
}

// occurrences groups a domain's cells by value, in ascending order, without NULLs and the queries' constants.
func (s *shrinker) occurrences(d *domain) []edit {
	var cells edit
	for _, c := range d.columns {
		for n, row := range s.db[c.table.Index] {
			if v := row[c.index]; c.table.Given == nil && !v.IsNull() && !slices.ContainsFunc(d.constants, sameAs(v)) {
				cells = append(cells, assignment{place{c, n}, v})
			}
		}
	}
	slices.SortStableFunc(cells, func(a, b assignment) int { return a.value.Compare(b.value) })
	var groups []edit
	for i, cell := range cells {
		if i == 0 || !sameAs(cell.value)(cells[i-1].value) {
			groups = append(groups, nil)
		}
		groups[len(groups)-1] = append(groups[len(groups)-1], cell)
	}
	return groups
}

// supply hands out a column's samples, each once.
type supply struct {
	layout  *layout
	column  *column
	open    map[uint64]bool // the early samples that no cell has claimed
	present map[uint64]bool
	handed  int
}

func (s *shrinker) newSupply(lead *column, columns []*column) *supply {
	p := &supply{layout: s.layout, column: lead, open: map[uint64]bool{}, present: map[uint64]bool{}}
	for _, c := range columns {
		for _, row := range s.db[c.table.Index] {
			p.present[hashValue(row[c.index], collation.General)] = true
		}
	}
	early := len(p.present) + 1
	if lead.Type.Kind == query.Text || !lead.keyed {
		early += 8
	}
	for n := range early {
		p.open[hashValue(s.sample(lead, n), collation.Bytes)] = true
	}
	return p
}

// claim reports whether v is an early sample that no other cell has claimed.
func (p *supply) claim(v query.Value) bool {
	h := hashValue(v, collation.Bytes)
	defer delete(p.open, h)
	return p.open[h]
}

func (p *supply) next() query.Value {
	for range len(p.present) {
		if !p.present[hashValue(p.layout.sample(p.column, p.handed), collation.General)] {
			break
		}
		p.handed++
	}
	p.handed++
	return p.layout.sample(p.column, p.handed-1)
}
