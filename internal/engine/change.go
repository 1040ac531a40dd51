package engine

import (
	"context"
	"slices"

	"qrhint/internal/query"
)

// The engine changes no rows. This file has what package change needs to work out what a statement would do.

// Place says which stored rows a row of an UPDATE or a DELETE comes from, by their indexes in their tables.
type Place struct {
	Changed int
	Joined  int // if just one table is joined to the changed one and has a row here; else -1
}

// withPlaces adds to the block of an UPDATE or a DELETE a column for each half of a Place.
func (p *printer) withPlaces(q *query.Query) *query.Query {
	if !q.ChoosesRows() {
		return q
	}
	wide, block := *q, *q.Select
	wide.Select, p.places = &block, map[*query.Source]*query.Source{}
	sources := []*query.Source{q.Change.Source, nil}
	if all := block.Sources(); len(all) == 2 {
		sources[1] = all[1-slices.Index(all, sources[0])]
	}
	for _, source := range sources {
		field := query.Field{Type: query.Type{Kind: query.Int, Precision: 64}}
		number := &query.Expr{Op: query.OpConst, Type: field.Type, Value: query.WholeValue(query.Int, 0), Implicit: true}
		if source != nil && source.Table != nil {
			p.places[source] = &query.Source{Columns: []query.Field{field}}
			number = query.ColumnRef{Source: p.places[source]}.Expr()
		}
		block.Items, wide.Columns = append(slices.Clip(block.Items), &query.Item{Expr: number}), append(slices.Clip(wide.Columns), field)
	}
	return &wide
}

// notePlace lets a source's place be printed. SQLite numbers the rows of a table from 1, as they were loaded.
func (p *printer) notePlace(source *query.Source, alias string) {
	if place := p.places[source]; place != nil {
		p.sources[place] = &scope{columns: []string{alias + ".rowid"}}
	}
}

// takePlaces takes off the rows what withPlaces added.
func (r *Result) takePlaces() {
	index := func(v query.Value) int {
		if v.IsNull() {
			return -1
		}
		return int(v.Num.Num().Int64()) - 1
	}
	for i, row := range r.Rows {
		n := len(row) - 2
		r.Rows[i], r.Places = row[:n:n], append(r.Places, Place{index(row[n]), index(row[n+1])})
	}
}

// Formulas is a list of expressions that is ready to be worked out for one row of each of some sources.
type Formulas struct {
	*Plan
	fields []query.Field
}

// PrepareFormulas compiles expressions over the sources. Their subqueries read the loaded database.
func (e *Engine) PrepareFormulas(sources []*query.Source, exprs []*query.Expr) (*Formulas, error) {
	if e.closed {
		return nil, errClosed
	}
	q, f := &query.Query{Select: &query.Select{}}, &Formulas{}
	for _, x := range exprs {
		q.Select.Items, q.Columns = append(q.Select.Items, &query.Item{Expr: x}), append(q.Columns, query.Field{Type: x.Type})
	}
	p := newPrinter(e.machine, hasMargins(q) && !e.schema.Dialect.Embedded)
	for _, source := range sources {
		p.takeAsParameters(source)
		f.fields = append(f.fields, source.Columns...)
	}
	sql, l, limit := p.outermost(q)
	var err error
	if f.Plan, err = e.compile(p, sql); err != nil {
		return nil, err
	}
	f.layout, f.limit = l, limit
	return f, nil
}

// RunOn works the formulas out. The result has one row.
func (f *Formulas) RunOn(ctx context.Context, limits Limits, rows ...query.Row) (Result, error) {
	if f.stmt.Closed() {
		return Result{}, errClosed
	}
	for i, v := range slices.Concat(rows...) {
		if err := f.stmt.Bind(i, cellOf(f.engine.held(v, f.fields[i].Type))); err != nil {
			return Result{}, err
		}
	}
	return f.Run(ctx, limits)
}

// Key spells some cells of a row, so that those which the owner's key columns take for equal are spelled alike.
// It is false if one of them is NULL.
func (e *Engine) Key(row query.Row, columns []int, owner *query.Table, ownerColumns []int) (string, bool) {
	key, complete := e.keyOf(nil, row, columns, owner, ownerColumns)
	return string(key), complete
}

// RowViolation is Violation for the constraints that concern one row alone: NOT NULL, the bounds of types, and CHECK.
// It also reports whether the fault lies with a CHECK.
func (e *Engine) RowViolation(t *query.Table, row query.Row) (byCheck bool, err error) {
	db := make(query.Database, t.Index+1)
	db[t.Index] = []query.Row{row}
	check := checkValues
	if e.schema.Dialect.Embedded {
		check = checkNativeValues
	}
	if err := check(t, db); err != nil {
		return false, err
	}
	return true, e.checkConditions(t, db)
}

// checkNativeValues is checkValues for SQLite, where a column holds values of any type and size.
func checkNativeValues(t *query.Table, db query.Database) error {
	for i, v := range db[t.Index][0] {
		switch column := t.Columns[i]; {
		case column.Fill.Sequence != nil && v.Kind != query.Int:
			return &ConstraintError{t, 0, column.Name + " must be a whole number"}
		case v.IsNull() && column.NotNull:
			return &ConstraintError{t, 0, column.Name + " must not be NULL"}
		}
	}
	return nil
}

// IndexViolation is Violation for the unique indexes of one table that are no plain keys.
func (e *Engine) IndexViolation(t *query.Table, db query.Database) error {
	return e.checkIndexes(t, db)
}

// DescribeCells spells some cells of a row for a message: (id, name) = (1, Ada).
func DescribeCells(t *query.Table, row query.Row, columns []int) string {
	return describe(t, row, columns)
}
