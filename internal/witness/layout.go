package witness

import (
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/query/dialect"
)

// layout is what the search knows of a schema, whatever the queries.
type layout struct {
	schema  *query.Schema
	dialect *dialect.Dialect
	tables  []*table // by Table.Index
	columns []*column
}

type table struct {
	*query.Table
	columns []*column
	// rank orders the tables with parents first, as far as the foreign keys have no cycle.
	rank int
	// indexes lists the keys, and the other sets of columns that a foreign key refers to.
	indexes [][]int
	// rules holds the conjuncts of the CHECKs, and those of the parents' that bear on a foreign key alone.
	// Those that list a column's values are in lists instead.
	rules, lists []rule
}

// rule is a condition on a row. Columns gives the row's column for each of the source's, or -1.
type rule struct {
	condition *query.Expr
	source    *query.Source
	columns   []int
}

type column struct {
	query.Column
	table    *table
	index    int  // in the table
	id       int  // in the layout
	keyed    bool // part of a key
	unique   bool // a key by itself
	refers   bool // part of a foreign key
	referred bool // a foreign key refers to it
	checked  bool
	listed   []query.Value // the only values that a CHECK allows, if it lists them
	theme    *theme
	samples  []query.Value // made as they are needed
}

func newLayout(schema *query.Schema) *layout {
	l := &layout{schema: schema, dialect: schema.Dialect}
	for _, def := range schema.Tables {
		t := &table{Table: def, indexes: slices.Clone(def.Keys)}
		for i, c := range def.Columns {
			col := &column{Column: c, table: t, index: i, id: len(l.columns)}
			t.columns, l.columns = append(t.columns, col), append(l.columns, col)
		}
		t.readConstraints()
		l.tables = append(l.tables, t)
	}
	next := 0
	visited := make([]bool, len(l.tables))
	var visit func(*table)
	visit = func(t *table) {
		if visited[t.Index] {
			return
		}
		visited[t.Index] = true
		for _, fk := range t.ForeignKeys {
			parent := l.tables[fk.Parent.Index]
			parent.indexes = addIndex(parent.indexes, fk.ParentColumns)
			for _, i := range fk.ParentColumns {
				parent.columns[i].referred = true
			}
			visit(parent)
			t.inherit(parent, fk)
		}
		t.rank = next
		next++
	}
	for _, t := range l.tables {
		visit(t)
	}
	return l
}

func addIndex(indexes [][]int, columns []int) [][]int {
	if slices.ContainsFunc(indexes, func(index []int) bool { return slices.Equal(index, columns) }) {
		return indexes
	}
	return append(indexes, columns)
}

func (t *table) readConstraints() {
	for _, key := range t.Keys {
		for _, i := range key {
			t.columns[i].keyed = true
			t.columns[i].unique = t.columns[i].unique || len(key) == 1
		}
	}
	for _, fk := range t.ForeignKeys {
		for _, i := range fk.Columns {
			t.columns[i].refers = true
		}
	}
	own := make([]int, len(t.columns))
	for i := range own {
		own[i] = i
	}
	for _, check := range t.Checks {
		if t.Given != nil {
			break
		}
		for _, e := range check.Conjuncts() {
			t.addRule(rule{e, t.Self, own})
		}
	}
	// Two rows get past a unique index only if the columns that it reads are varied.
	for _, index := range t.UniqueIndexes {
		for _, root := range slices.Concat(index.Parts, index.Where.Conjuncts()) {
			root.WalkDeep(func(e *query.Expr) {
				if e.Op == query.OpColumn {
					t.columns[e.Column].checked = true
				}
			})
		}
	}
}

func (t *table) inherit(parent *table, fk query.ForeignKey) {
	for _, r := range slices.Concat(parent.rules, parent.lists) {
		r.columns = slices.Clone(r.columns)
		for i, column := range r.columns {
			r.columns[i] = -1
			if at := slices.Index(fk.ParentColumns, column); at >= 0 {
				r.columns[i] = fk.Columns[at]
			}
		}
		t.addRule(r)
	}
}

// addRule takes a rule that reads only columns that the table has.
func (t *table) addRule(r rule) {
	var read []int
	r.condition.Walk(func(e *query.Expr) bool {
		if e.Op == query.OpColumn {
			read = append(read, r.columns[e.Column])
		}
		return true
	})
	if len(read) == 0 || slices.Contains(read, -1) {
		return
	}
	for _, i := range read {
		t.columns[i].checked = true
	}
	e := r.condition
	if e.Op != query.OpIn || e.Negated || e.Args[0].Op != query.OpColumn || len(read) > 1 {
		t.rules = append(t.rules, r)
		return
	}
	t.lists = append(t.lists, r)
	c := t.columns[read[0]]
	c.listed = nil
	for _, item := range e.Args[1:] {
		if v, ok := beside(item.Value, c.Type, 0); ok {
			c.listed = append(c.listed, v)
		}
	}
}

// accept gives v in the column's own kind, if the column can hold it.
func (l *layout) accept(c *column, v query.Value) (query.Value, bool) {
	if v.IsNull() {
		return v, !c.NotNull
	}
	v, ok := convert(v, c.Type.Kind)
	if !ok || !fits(v, c.Type, l.dialect) {
		return v, false
	}
	if c.listed == nil {
		return v, true
	}
	h := hashValue(v, c.Type.Collation.Rules)
	for _, allowed := range c.listed {
		if hashValue(allowed, c.Type.Collation.Rules) == h {
			return allowed, true
		}
	}
	return v, false
}

// entry identifies what the cells `from` of a row would be in t's index on `columns`. A NULL has none.
func (t *table) entry(columns []int, row query.Row, from []int) (uint64, bool) {
	h := uint64(t.Index) + 11
	for i, at := range from {
		if row[at].IsNull() {
			return 0, false
		}
		h = mix(mix(h, uint64(columns[i])), hashValue(row[at], t.Columns[columns[i]].Type.Collation.Rules))
	}
	return h, true
}

// reference is the entry that a row's foreign key needs in its parent.
func (l *layout) reference(fk query.ForeignKey, row query.Row) (uint64, bool) {
	return l.tables[fk.Parent.Index].entry(fk.ParentColumns, row, fk.Columns)
}

// withoutOrphans drops the rows whose parents are gone, and theirs in turn. It changes db, not its tables.
func (l *layout) withoutOrphans(db query.Database) query.Database {
	present := map[uint64]bool{}
	for again := true; again; {
		again = false
		for _, t := range l.tables {
			for _, fk := range t.ForeignKeys {
				if len(db[t.Index]) == 0 {
					break
				}
				clear(present)
				for _, row := range db[fk.Parent.Index] {
					h, _ := l.tables[fk.Parent.Index].entry(fk.ParentColumns, row, fk.ParentColumns)
					present[h] = true
				}
				orphan := func(row query.Row) bool {
					h, refers := l.reference(fk, row)
					return refers && !present[h]
				}
				if slices.ContainsFunc(db[t.Index], orphan) {
					db[t.Index] = slices.DeleteFunc(slices.Clone(db[t.Index]), orphan)
					again = true
				}
			}
		}
	}
	return db
}

// without is db less the rows of table t for which drop holds, and all that depends on them.
func (l *layout) without(db query.Database, t int, drop func(i int) bool) query.Database {
	less := slices.Clone(db)
	less[t] = make([]query.Row, 0, len(db[t]))
	for i, row := range db[t] {
		if !drop(i) {
			less[t] = append(less[t], row)
		}
	}
	return l.withoutOrphans(less)
}

// completed gives db an entry for every table, and each given table its own rows.
func (l *layout) completed(db query.Database) query.Database {
	db = slices.Concat(db, make(query.Database, max(0, len(l.tables)-len(db))))
	for _, t := range l.tables {
		if t.Given != nil {
			db[t.Index] = t.Given
		}
	}
	return db
}
