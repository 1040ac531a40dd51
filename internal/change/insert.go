package change

import (
	"slices"

	"qrhint/internal/engine"
	"qrhint/internal/query"
	"qrhint/internal/slicex"
)

// insertions lists the ways in which an INSERT can go. They differ in the order of its rows.
func (x *run) insertions(given engine.Result) (ways []func(*tables) error, err error) {
	added := x.change.Added.Select
	exprs := slicex.Map(added.Items, func(item *query.Item) *query.Expr { return item.Expr })
	rows := make([]query.Row, len(given.Rows))
	for i, row := range given.Rows {
		if rows[i], err = x.evaluate(&x.added, added.Sources(), exprs, row); err != nil {
			return nil, err
		}
	}
	ranks := given.Ranks
	if ranks == nil {
		ranks = make([]int, len(rows))
		for i := 0; x.root.Values != nil && i < len(rows); i++ {
			ranks[i] = i
		}
	}
	var ties [][]query.Row // runs of rows that may come in any order
	for start, end := 0, 1; start < len(rows); end++ {
		if end == len(rows) || ranks[end] != ranks[start] {
			ties, start = append(ties, rows[start:end]), end
		}
	}
	for _, tie := range ties {
		differ := slices.ContainsFunc(tie, func(row query.Row) bool { return compareRows(row, tie[0]) != 0 })
		x.OpenNumbers = x.OpenNumbers || differ && slices.ContainsFunc(tie, func(row query.Row) bool { return x.toNumber(row) != nil })
		x.sampled = x.sampled || differ && (len(tie) > 2 || len(ties) > 1)
	}
	x.Choice = x.root.Span
	in := func(arrange func([]query.Row)) func(*tables) error {
		return func(t *tables) error {
			inserter := newInserter(t)
			for _, tie := range ties {
				tie = slices.Clone(tie)
				arrange(tie)
				for _, row := range tie {
					if err := inserter.insert(slices.Clone(row)); err != nil {
						return err
					}
				}
			}
			return nil
		}
	}
	return []func(*tables) error{in(func([]query.Row) {}), in(slices.Reverse)}, nil
}

// toNumber lists the columns of a new row that a sequence is to fill.
func (x *run) toNumber(row query.Row) (columns []int) {
	for i, column := range x.change.Table().Columns {
		asks := row[i].IsNull() || x.schema.Dialect.AutoIncrement && row[i].Kind.IsNumber() && row[i].Num.Sign() == 0
		if s := column.Fill.Sequence; s != nil && (s.FollowsRows && asks || slices.Contains(x.change.Numbered, i)) {
			columns = append(columns, i)
		}
	}
	return columns
}

// LastNumber is the number that a column's sequence is taken to have handed out last: the furthest in its table, and
// so many more if the sequence does not follow the rows.
func LastNumber(table *query.Table, column int, rows []query.Row, ahead int64) int64 {
	s := table.Columns[column].Fill.Sequence
	last := s.Start - s.Step
	for _, row := range rows {
		last = further(s, last, row[column])
	}
	if !s.FollowsRows {
		last += ahead * s.Step
	}
	return last
}

func further(s *query.Sequence, last int64, v query.Value) int64 {
	if !v.Kind.IsNumber() || !v.Num.IsInt() || (v.Num.Num().Int64() > last) != (s.Step > 0) {
		return last
	}
	return v.Num.Num().Int64()
}

// inserter adds rows one by one.
type inserter struct {
	*tables
	table *query.Table
	last  map[int]int64      // of each sequence, by its column
	taken []map[string]*slot // for each key that a conflict is dealt with on; an entry may be out of date
}

func newInserter(t *tables) *inserter {
	in := &inserter{tables: t, table: t.change.Table(), last: map[int]int64{}}
	for i, column := range in.table.Columns {
		if column.Fill.Sequence != nil {
			in.last[i] = LastNumber(in.table, i, slicex.Map(t.of(in.table), func(s *slot) query.Row { return s.old }), t.Ahead)
			// SQLite goes on from the highest number even if that is negative, unless the key is AUTOINCREMENT.
			t.Unstable = t.Unstable || t.schema.Dialect.Embedded && len(t.of(in.table)) > 0 &&
				!slices.ContainsFunc(t.of(in.table), func(s *slot) bool { return s.old[i].Num == nil || s.old[i].Num.Sign() >= 0 })
		}
	}
	for i := 0; t.change.Conflict.Action != query.Refuse && i < len(t.change.Conflict.Keys); i++ {
		in.taken = append(in.taken, map[string]*slot{})
	}
	for _, s := range t.of(in.table) {
		in.enter(s)
	}
	return in
}

func (in *inserter) enter(s *slot) {
	for i, taken := range in.taken {
		if key, known := in.key(in.table, s.now, in.change.Conflict.Keys[i]); known {
			taken[key] = s
		}
	}
}

// inTheWay lists the rows that have one of a row's keys.
func (in *inserter) inTheWay(row query.Row) (slots []*slot) {
	for i, taken := range in.taken {
		columns := in.change.Conflict.Keys[i]
		key, known := in.key(in.table, row, columns)
		if s := taken[key]; known && s != nil && s.now != nil && in.sameCells(in.table, s.now, row, columns) && !slices.Contains(slots, s) {
			slots, in.orderCounts = append(slots, s), in.orderCounts || s.touched
		}
	}
	return slots
}

func (in *inserter) insert(row query.Row) error {
	action, numbered := in.change.Conflict.Action, in.toNumber(row)
	for _, i := range numbered {
		sequence := in.table.Columns[i].Fill.Sequence
		if row[i] = query.WholeValue(query.Int, in.last[i]+sequence.Step); !sequence.FollowsRows {
			in.last[i] += sequence.Step // even if the row is passed over
		}
	}
	if err := in.complete(in.table, row); err != nil {
		return err
	}
	if skip, err := in.checkProposed(row); skip || err != nil {
		return err
	}
	others := in.inTheWay(row)
	// Whether MySQL spends a number on a row that it does not add hangs on its settings.
	in.OpenNumbers = in.OpenNumbers || others != nil && numbered != nil && action != query.Replace && in.schema.Dialect.AutoIncrement
	switch {
	case others == nil:
	case action == query.Merge:
		in.Unstable = in.Unstable || len(others) > 1
		return in.mergeInto(others[0], row)
	case action == query.Replace:
		for _, s := range others {
			if err := in.set(in.table, s, nil); err != nil {
				return err
			}
		}
		if err := in.cascade(); err != nil {
			return err
		}
	default:
		return nil
	}
	s := &slot{now: row, touched: true, numbered: numbered}
	in.slots[in.table.Index] = append(in.of(in.table), s)
	in.enter(s)
	for i, last := range in.last {
		if sequence := in.table.Columns[i].Fill.Sequence; sequence.FollowsRows {
			in.last[i] = further(sequence, last, row[i])
		}
	}
	return nil
}

// checkProposed checks a row by itself, which a server does before it looks for a conflict.
func (in *inserter) checkProposed(row query.Row) (skip bool, err error) {
	action, d := in.change.Conflict.Action, in.schema.Dialect
	byCheck, err := in.engine.RowViolation(in.table, row)
	switch {
	case err == nil:
		return action == query.SkipFaulty && d.OnDuplicateKey && in.lacksParent(row), nil
	case action == query.SkipFaulty:
		in.Unstable = in.Unstable || d.OnDuplicateKey && !byCheck // MySQL makes such a value fit
		return true, nil
	case action == query.Replace && d.ConflictVerbs && !byCheck:
		in.Unstable = true // SQLite takes the default for a NULL, if there is one
	}
	return false, broken(err)
}

func (in *inserter) lacksParent(row query.Row) bool {
	return slices.ContainsFunc(in.table.ForeignKeys, func(fk query.ForeignKey) bool {
		key, known := in.engine.Key(row, fk.Columns, fk.Parent, fk.ParentColumns)
		_, found := in.indexOf(fk.Parent, fk.ParentColumns)[key]
		if fk.Parent == in.table {
			own, _ := in.key(in.table, row, fk.ParentColumns)
			found, in.orderCounts = found || own == key, true
		}
		return known && !found
	})
}

// mergeInto updates the row that is in the way of a proposed one.
func (in *inserter) mergeInto(s *slot, proposed query.Row) error {
	conflict := in.change.Conflict
	if s.touched && in.schema.Dialect.HitsOnce {
		return failure("ON CONFLICT DO UPDATE meets the row %s a second time", engine.DescribeCells(in.table, s.now, conflict.Keys[0]))
	}
	sources := []*query.Source{in.change.Source, conflict.Proposed}
	if conflict.Where != nil {
		holds, err := in.evaluate(&in.mergeIf, sources, []*query.Expr{conflict.Where}, s.now, proposed)
		if err != nil || holds[0].IsNull() || holds[0].Num.Sign() == 0 {
			return err
		}
	}
	values, err := in.evaluate(&in.merge, sources, valuesOf(in.change.Set), s.now, proposed)
	if err != nil {
		return err
	}
	row := slices.Clone(s.now)
	for i, a := range in.change.Set {
		row[a.Column] = values[i]
	}
	err = in.update(s, row)
	in.enter(s)
	return err
}
