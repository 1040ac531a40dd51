package query

import (
	"fmt"
	"slices"

	"qrhint/internal/query/syntax"
	"qrhint/internal/slicex"
)

func (b *changeBinder) insert() *Query {
	c, change := b.c, b.change
	b.insertVerb()
	source := b.table(b.Dialect.OnConflict, true)
	change.ListSpan = syntax.EndOf(source.Span)
	if c.Sees("(") && !b.opensQuery(c.Pos) {
		first := c.Pos
		names := c.Group()
		if names.Lo == names.Hi && !b.Dialect.OnDuplicateKey || b.Word(names.Hi-1) == "," {
			panic(b.SyntaxError(names.Hi))
		}
		for _, name := range b.Split(names) {
			b.listedColumn(name)
		}
		change.ListSpan = b.Span(first, c.Pos-1)
	}
	overrides := !b.Dialect.Translated && c.Accept("overriding", "system", "value")
	if c.Sees("overriding") {
		panic(NotSupported(c.Here(), "OVERRIDING USER VALUE"))
	}
	q, defaulted := b.insertedRows()
	b.complete(q, defaulted, overrides)
	b.conflict()
	return q
}

// insertVerb reads up to the name of the table.
func (b *changeBinder) insertVerb() {
	c, d, conflict := b.c, b.Dialect, &b.change.Conflict
	switch {
	case b.verb == "replace" && !d.OnDuplicateKey && !d.ConflictVerbs:
		panic(b.SyntaxError(c.Pos - 1))
	case b.verb == "replace", d.ConflictVerbs && c.Accept("or", "replace"):
		conflict.Action = Replace
	case d.OnDuplicateKey && c.Accept("ignore"), d.ConflictVerbs && c.Accept("or", "ignore"):
		conflict.Action = SkipFaulty
	case d.ConflictVerbs && c.Accept("or", "abort"):
	}
	b.change.VerbSpan.End = b.Get(c.Pos - 1).Span.End
	if b.refuseModifiers(); !c.Accept("into") && !d.OnDuplicateKey {
		panic(b.SyntaxError(c.Pos))
	}
}

// listedColumn enters a name in the list of columns.
func (b *changeBinder) listedColumn(r syntax.Range) {
	column := b.ownColumn(r)
	if slices.Contains(b.change.Columns, column) && b.Dialect.ConflictVerbs {
		panic(NotSupported(b.Cover(r), "listing a column twice"))
	} else if slices.Contains(b.change.Columns, column) {
		panic(Invalidf(CodeChange, b.Cover(r), "the column %s is listed twice", b.Cover(r).Of(b.Text)))
	}
	b.change.Columns, b.change.ColumnSpans = append(b.change.Columns, column), append(b.change.ColumnSpans, b.Cover(r))
}

// ownColumn reads the bare name of a column of the table.
func (b *changeBinder) ownColumn(r syntax.Range) int {
	c := b.c.Over(r)
	if b.Dialect.JoinedChanges && b.Word(r.Lo+1) == "." && b.Name(r.Lo) == b.change.Source.Name {
		c.Pos += 2
	} else if !b.isName(r.Lo) {
		panic(b.SyntaxError(r.Lo))
	}
	b.names[c.Pos] = true
	written, names := columnName{name: c.Identifier(), span: b.Cover(r)}, namespaceOf(b.change.Source)
	if !c.Done() && !b.Dialect.Translated {
		panic(Invalidf(CodeChange, written.span, "only the name of a column can stand here, without its table"))
	}
	b.expectEnd(c)
	return b.chosen(matching(names.columns, written.name), written, &scope{namespace: names}).Column
}

// insertedRows binds the rows of an INSERT. It also lists the query's columns that are DEFAULT in every row.
func (b *changeBinder) insertedRows() (q *Query, defaulted []int) {
	c, d := b.c, b.Dialect
	r := b.until("on", "returning")
	switch c := c.Over(r); {
	case d.OnConflict && b.change.ColumnSpans == nil && c.Accept("default", "values"):
		b.expectEnd(c)
		return b.rowsOfValues(r, [][]syntax.Range{nil})
	case d.OnDuplicateKey && b.change.ColumnSpans == nil && c.Accept("set"):
		var row []syntax.Range
		for _, entry := range b.Split(c.Rest()) {
			equals := b.Find(entry, "=")
			b.listedColumn(syntax.Range{Lo: entry.Lo, Hi: equals})
			row = append(row, syntax.Range{Lo: min(equals+1, entry.Hi), Hi: entry.Hi})
		}
		if row == nil {
			panic(b.SyntaxError(r.Hi))
		}
		return b.rowsOfValues(r, [][]syntax.Range{row})
	case b.Find(r, "union", "intersect", "except", "order", "limit") == r.Hi && (c.Accept("values") || d.OnDuplicateKey && c.Accept("value")):
		return b.rowsOfValues(r, b.listedRows(c))
	}
	if d.ConflictVerbs && c.Sees("on") && b.Find(r, "from") < r.Hi && b.Find(r, "where", "group", "order", "limit", "on", "using") == r.Hi {
		panic(Invalidf(CodeChange, b.Span(c.Pos, c.Pos+1), "SQLite takes this ON for part of a join: put WHERE true before it"))
	}
	if d.ConflictVerbs && b.Word(r.Lo) == "(" {
		panic(b.SyntaxError(r.Lo + 1))
	}
	q = b.branch(b.piece("", r), r, b.outer, nil)
	b.matchColumns(len(q.Columns), q.Span)
	if q.Select == nil || q.Select.Distinct {
		b.settleColumns(q)
		return q, nil
	}
	for i, item := range q.Select.Items {
		before := item.Expr
		item.Expr = b.stored(before, b.change.Columns[i])
		q.Columns[i].Type = item.Expr.Type
		for _, key := range q.OrderBy {
			if key.Output == i && item.Expr != before {
				key.Output = -1 // the order is that of the value before it is stored
			}
		}
	}
	return q, nil
}

// listedRows cuts the rows of VALUES into their values.
func (b *changeBinder) listedRows(c *syntax.Cursor) (rows [][]syntax.Range) {
	for more := true; more; more = c.Accept(",") {
		first := c.Pos
		if b.Dialect.NewRowAlias {
			c.Accept("row")
		}
		b.owned[c.Pos] = true
		inside := c.Group()
		if inside.Lo == inside.Hi && !b.Dialect.OnDuplicateKey || b.Word(inside.Hi-1) == "," {
			panic(b.SyntaxError(inside.Hi))
		}
		rows, b.change.RowSpans = append(rows, b.Split(inside)), append(b.change.RowSpans, b.Span(first, c.Pos-1))
	}
	if b.Dialect.NewRowAlias && c.Accept("as") {
		b.names[c.Pos] = true
		b.change.Conflict.Proposed = &Source{AliasSpan: c.Here(), Name: c.Identifier()}
		if c.Sees("(") {
			panic(NotSupported(c.Here(), "new names for the columns of the inserted row"))
		}
	}
	b.expectEnd(c)
	return rows
}

// rowsOfValues binds rows whose values each take the type of their column. An empty row is one of defaults.
func (b *changeBinder) rowsOfValues(r syntax.Range, rows [][]syntax.Range) (q *Query, defaulted []int) {
	change, span, end := b.change, b.Cover(r), syntax.EndOf(b.Cover(r))
	q = &Query{Span: span, Outer: span, WithClause: syntax.StartOf(span), OrderClause: end, LimitClause: end}
	for n, row := range rows {
		if len(row) != len(rows[0]) {
			panic(Invalidf(CodeValueCount, change.RowSpans[n], "this row has %s, and the first has %d", counted(len(row), "value"), len(rows[0])))
		}
	}
	if len(rows[0]) == 0 && change.Columns == nil {
		change.Columns = []int{0}
		for range rows {
			q.Values = append(q.Values, []*Expr{b.fallback(0, end)})
		}
		q.Columns = []Field{{Type: q.Values[0][0].Type}}
		return q, []int{0}
	}
	b.matchColumns(len(rows[0]), slices.Concat(change.RowSpans, []Span{span})[0])
	q.Values = make([][]*Expr, len(rows))
	for i, column := range change.Columns {
		declared, defaults := &change.Table().Columns[column], 0
		for n, row := range rows {
			if b.isDefault(row[i]) {
				q.Values[n], defaults = append(q.Values[n], b.fallback(column, b.Cover(row[i]))), defaults+1
			} else {
				q.Values[n] = append(q.Values[n], b.stored(b.valueIn(row[i]), column))
			}
		}
		if s := declared.Fill.Sequence; defaults == len(rows) {
			defaulted = append(defaulted, i)
		} else if defaults > 0 && s != nil && !s.FollowsRows {
			b.postpone(NotSupported(span, "DEFAULT for "+declared.SQLName+" in only some of the rows"))
		}
		q.Columns = append(q.Columns, Field{declared.Name, declared.Type})
		if b.Dialect.Affinities { // a column may hold any mix of values
			values := slicex.Map(q.Values, func(row []*Expr) *Expr { return row[i] })
			q.Columns[i].Type = b.sqliteResult(values)
			for n, e := range values {
				q.Values[n][i] = e
			}
		}
	}
	return q, defaulted
}

// valueIn binds one value of VALUES, which sees no table.
func (b *changeBinder) valueIn(r syntax.Range) (e *Expr) {
	err := Attempt(func() { e = b.exprIn(r, b.outer.in("VALUES")) })
	switch {
	case err == nil:
		return e
	case err.Code == CodeUnknownColumn && b.Dialect.OnDuplicateKey && b.change.Source.ColumnNamed(err.Name) >= 0:
		panic(NotSupported(err.Span, "a column as a value in VALUES"))
	}
	panic(err)
}

// matchColumns sees that rows of so many values suit the list of columns, or else makes that list.
func (b *changeBinder) matchColumns(values int, span Span) {
	change := b.change
	if change.ColumnSpans == nil {
		for i, column := range change.Table().Columns {
			if !column.Invisible && (!column.Fill.Generated || b.Dialect.DefaultAsValue) && (len(change.Columns) < values || !b.Dialect.ShortRows) {
				change.Columns = append(change.Columns, i)
			}
		}
	}
	if values != len(change.Columns) {
		err := Invalidf(CodeValueCount, span, "%s", countMismatch(values, len(change.Columns)))
		if change.ColumnSpans == nil {
			err.Message += " of " + change.Table().SQLName
		}
		if change.ColumnSpans == nil && values < len(change.Columns) {
			err.Message += ". To fill only some, list them after the table's name"
		}
		panic(err)
	}
}

func countMismatch(values, columns int) string {
	return fmt.Sprintf("this gives %s for the %s", counted(values, "value"), counted(columns, "column"))
}

func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

// complete makes whole rows of those that the query gives.
func (b *changeBinder) complete(q *Query, defaulted []int, overrides bool) {
	change := b.change
	given := &Source{Name: "given", Query: q.WithoutChange(), Columns: q.Columns}
	columns := namespaceOf(given).columns
	var values []*Expr
	for column, declared := range change.Table().Columns {
		i := slices.Index(change.Columns, column)
		switch {
		case i < 0 || slices.Contains(defaulted, i):
			if values = append(values, b.fallback(column, Span{})); declared.Fill.Sequence != nil {
				change.Numbered = append(change.Numbered, column)
			}
		case declared.Fill.Generated, declared.Fill.Always && !overrides:
			span := q.Span
			if change.ColumnSpans != nil {
				span = change.ColumnSpans[i]
			}
			panic(Invalidf(CodeChange, span, "the column %s is generated, and takes no value", declared.SQLName))
		case q.Select != nil && !q.Select.Distinct:
			values = append(values, b.reference(columns[i], q.Span)) // it is converted already
		default:
			values = append(values, b.stored(b.reference(columns[i], q.Span), column))
		}
	}
	change.Added = selectFrom(given, values...)
}
