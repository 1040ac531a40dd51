package engine

import (
	"math"
	"slices"
	"strconv"

	"qrhint/internal/query"
	"qrhint/internal/query/collation"
)

// layout describes rows that hold a query's output, followed by whatever else it is sorted by.
type layout struct {
	types      []query.Type
	width      int // of the output
	order      []sortKey
	distinctOn []sortKey
	looseOrder bool      // DISTINCT is still to be done; see withoutDuplicates
	tiebreak   []sortKey // decides among tied rows in place of their order of arrival
	place      Tie       // where the cut is written
}

type sortKey struct {
	column           int
	collation        collation.Collation
	desc, nullsFirst bool
}

// cut is LIMIT and OFFSET.
type cut struct {
	offset, count int
	withTies      bool
}

var noCut = cut{count: math.MaxInt32}

// cutOf reads the values of OFFSET and LIMIT, for which NULL means none.
func cutOf(offset, count query.Value, withTies bool) (cut, error) {
	c := noCut
	if !offset.IsNull() {
		c.offset = intOf(offset)
	}
	if !count.IsNull() {
		c.count, c.withTies = intOf(count), withTies
	}
	switch {
	case c.offset < 0:
		return c, failure("OFFSET must not be negative")
	case c.count < 0:
		return c, failure("LIMIT must not be negative")
	}
	return c, nil
}

func (m *machine) compareRows(a, b query.Row, keys []sortKey) int {
	for _, key := range keys {
		v, w := a[key.column], b[key.column]
		order := m.compare(v, w, key.collation)
		if order == 0 {
			continue
		}
		if null := v.IsNull() || w.IsNull(); null && key.nullsFirst || !null && key.desc {
			return -order
		}
		return order
	}
	return 0
}

func (m *machine) sort(rows []query.Row, keys []sortKey) {
	if len(keys) > 0 {
		slices.SortStableFunc(rows, func(a, b query.Row) int { return m.compareRows(a, b, keys) })
	}
}

// sortAndLimit applies DISTINCT ON, ORDER BY and LIMIT. It is done here and not in SQLite, because only a look
// at the rows on both sides of a cut shows whether the server had a choice.
func (m *machine) sortAndLimit(rows []query.Row, l *layout, c cut) []query.Row {
	m.sort(rows, l.tiebreak)
	if l.looseOrder {
		rows = m.withoutDuplicates(rows, l)
	}
	if len(l.distinctOn) > 0 {
		rows = m.firstOfEach(rows, l)
	}
	m.sort(rows, l.order)
	m.observeCut(l.place.Span, len(rows), c)
	start := min(c.offset, len(rows))
	end := start + min(c.count, len(rows)-start)
	if start == end {
		return nil
	}
	for c.withTies && end < len(rows) && m.compareRows(rows[end-1], rows[end], l.order) == 0 {
		end++
	}
	m.noteTie(m.splitsTie(rows, start, l) || m.splitsTie(rows, end, l), l.place)
	return rows[start:end]
}

// splitsTie reports whether a cut before rows[at] parts rows that tie, and some of which differ in output.
func (m *machine) splitsTie(rows []query.Row, at int, l *layout) bool {
	if at == 0 || at == len(rows) || m.compareRows(rows[at-1], rows[at], l.order) != 0 {
		return false
	}
	for _, direction := range []int{-1, 1} {
		for i := at + direction; 0 <= i && i < len(rows) && m.compareRows(rows[i], rows[at], l.order) == 0; i += direction {
			if !sameRow(rows[i][:l.width], rows[at][:l.width]) {
				return true
			}
		}
	}
	return false
}

func (m *machine) firstOfEach(rows []query.Row, l *layout) []query.Row {
	m.sort(rows, slices.Concat(l.distinctOn, l.order))
	var kept []query.Row
	for start, end := 0, 0; start < len(rows); start = end {
		for end < len(rows) && m.compareRows(rows[start], rows[end], l.distinctOn) == 0 {
			end++
		}
		m.noteTie(m.splitsTie(rows[start:end], 1, l), l.place)
		kept = append(kept, rows[start])
	}
	return kept
}

func (m *machine) ranks(rows []query.Row, keys []sortKey) []int {
	ranks := make([]int, len(rows))
	for i := 1; i < len(rows); i++ {
		ranks[i] = ranks[i-1]
		if m.compareRows(rows[i-1], rows[i], keys) != 0 {
			ranks[i]++
		}
	}
	return ranks
}

// keepRows keeps rows until the run ends, and returns their places as a JSON array. SQLite's json_each then
// turns them back into a table, which is how a subquery's rows get to pass through Go.
func (m *machine) keepRows(rows []query.Row) (query.Value, error) {
	places := []byte{'['}
	for i, row := range rows {
		if i > 0 {
			places = append(places, ',')
		}
		places = strconv.AppendInt(places, int64(len(m.keptRows)), 10)
		m.keptRows = append(m.keptRows, row)
		if err := m.hold(row); err != nil {
			return query.Value{}, err
		}
	}
	return query.TextValue(string(append(places, ']'))), nil
}
