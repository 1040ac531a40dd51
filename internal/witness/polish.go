package witness

import (
	"slices"

	"qrhint/internal/query"
)

// place is a cell of the database being shrunk.
type place struct {
	column *column
	row    int
}

// edit gives one new value to some cells.
type edit struct {
	places []place
	value  query.Value
}

// polish makes the values believable and tells rows apart, so that whatever is left odd, NULL or equal is
// so because the difference needs it.
func (s *shrinker) polish() {
	s.applyAll(s.cellEdits(func(c *column) bool { return !s.read[c.id] }))
	s.applyAll(s.cellEdits(func(c *column) bool { return s.read[c.id] }))
	s.applyAll(s.renamings())
}

// applyAll keeps as many of the edits as it can, trying them together first.
func (s *shrinker) applyAll(edits []edit) {
	if len(edits) == 0 || s.keep(s.edited(edits)) || len(edits) == 1 {
		return
	}
	// Where a column of many rows resists, its cells resist alike.
	first, last := edits[0].places[0].column, edits[len(edits)-1].places[0].column
	if countRows(s.db) >= manyRows/2 && first == last {
		return
	}
	half := len(edits) / 2
	if first != last {
		middle := edits[half].places[0].column
		half = slices.IndexFunc(edits, func(e edit) bool {
			return middle != first && e.places[0].column == middle || middle == first && e.places[0].column != first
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
		for _, at := range e.places {
			db[at.column.table.Index][at.row][at.column.index], _ = s.accept(at.column, e.value)
		}
	}
	return db
}

// cellEdits gives each row its own sample, in the chosen columns that no foreign key ties to others.
func (s *shrinker) cellEdits(chosen func(*column) bool) []edit {
	var edits []edit
	for _, c := range s.columns {
		rows := s.db[c.table.Index]
		if len(rows) == 0 || c.refers || c.referred || !chosen(c) {
			continue
		}
		supply := s.newSupply(c, []*column{c})
		for n, row := range rows {
			if v := row[c.index]; !supply.claim(v) {
				if fresh := supply.next(); !sameAs(v)(fresh) {
					edits = append(edits, edit{[]place{{c, n}}, fresh})
				}
			}
		}
	}
	return edits
}

// renamings replaces an odd value wherever its domain has it, which keeps joins and ties as they are.
func (s *shrinker) renamings() []edit {
	var edits []edit
	for _, lead := range s.columns {
		d := s.domains[lead.id]
		if d == nil || d.columns[0] != lead {
			continue
		}
		supply, byValue := s.newSupply(lead, d.columns), map[uint64]int{}
		var groups []edit
		for _, c := range d.columns {
			for n, row := range s.db[c.table.Index] {
				v := row[c.index]
				h := hashValue(v, false)
				if v.IsNull() || slices.ContainsFunc(d.constants, sameAs(v)) {
					continue
				}
				if byValue[h] == 0 {
					groups = append(groups, edit{value: v})
					byValue[h] = len(groups)
				}
				groups[byValue[h]-1].places = append(groups[byValue[h]-1].places, place{c, n})
			}
		}
		for _, g := range groups {
			if len(g.places) == 1 && !g.places[0].column.referred || supply.claim(g.value) {
				continue
			}
			g.value = supply.next()
			if !slices.ContainsFunc(g.places, func(at place) bool { _, ok := s.accept(at.column, g.value); return !ok }) {
				edits = append(edits, g)
			}
		}
	}
	return edits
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
			p.present[hashValue(row[c.index], true)] = true
		}
	}
	early := len(p.present) + 1
	if lead.Type.Kind == query.Text || !lead.keyed {
		early += 8
	}
	for n := range early {
		p.open[hashValue(s.sample(lead, n), false)] = true
	}
	return p
}

// claim reports whether v is an early sample that no other cell has claimed.
func (p *supply) claim(v query.Value) bool {
	h := hashValue(v, false)
	defer delete(p.open, h)
	return p.open[h]
}

func (p *supply) next() query.Value {
	for range len(p.present) {
		if !p.present[hashValue(p.layout.sample(p.column, p.handed), true)] {
			break
		}
		p.handed++
	}
	p.handed++
	return p.layout.sample(p.column, p.handed-1)
}
