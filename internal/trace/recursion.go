package trace

import (
	"fmt"
	"slices"

	"qrhint/internal/query"
)

const (
	roundsShown = 30
	roundRows   = 250 // in all rounds together: each is fed back as a constant
)

// rounds lists the steps of a recursive WITH entry. Each round runs its second branch on the rows that the round
// before it added, so all are computed at once.
func (t *tracer) rounds(entry *query.Source) plan {
	q := entry.Query
	if q.Set == nil {
		return plan{func() *step { return t.allRounds(entry, "") }}
	}
	var self *query.Source
	for _, source := range q.Set.Right.AllSources() {
		if source.CTE == entry.CTE && source.Query == nil {
			self = source
		}
	}
	feed := func(rows []query.Row) (restore func()) {
		saved := *self
		if rows != nil {
			self.CTE, self.Query, self.View = nil, values(entry.Columns, rows), true
		}
		return func() { *self = saved }
	}

	var p plan
	var seen, added []query.Row
	unfinished := ""
	for round, branch := 0, q.Set.Left; self != nil; round, branch = round+1, q.Set.Right {
		s, input := newStep("start", branch.Outer, columnsOf(entry)), added
		if round > 0 {
			s.Name = fmt.Sprintf("round %d", round)
		}
		s.open(Subquery{Name: s.Name + " of " + entry.CTE.Name, Span: branch.Outer}, nil, func() plan {
			feed(input)
			return t.plan(branch)
		})
		restore := feed(input)
		added = t.round(s, q, branch, seen)
		restore()
		p, seen = append(p, func() *step { return s }), append(seen, added...)
		if len(added) == 0 {
			break
		}
		if round == roundsShown || len(seen) > roundRows {
			unfinished = fmt.Sprintf(" The rounds after %s are not shown.", s.Name)
			break
		}
	}
	return append(p, func() *step { return t.allRounds(entry, unfinished) })
}

// round fills the step of one round, and returns the rows that it adds.
func (t *tracer) round(s *step, q, branch *query.Query, seen []query.Row) (added []query.Row) {
	f, err := t.fetch(branch)
	rows := rowsOf(f, Kept, "added")
	if err == nil && !q.Set.All && len(rows) > 0 {
		err = t.dropSeen(rows, q.Columns, seen)
	}
	if err != nil {
		s.fail(err, false)
		return nil
	}
	for _, row := range rows {
		if row.Fate == Kept {
			added = append(added, row.values)
		}
	}
	count := amount{len(added), f.More}.of("row")
	switch {
	case seen == nil:
		s.fill(rows, f.total, "The first query runs once, and gives "+count+" to start from.")
	case added == nil:
		s.fill(rows, f.total, "This round adds no row, so the recursion ends.")
	default:
		s.fill(rows, f.total, "The second query runs on the rows that were added last, and adds "+count+".")
	}
	return added
}

// dropSeen drops the rows that UNION takes for repeats.
func (t *tracer) dropSeen(rows []Row, columns []query.Field, seen []query.Row) error {
	var all []query.Row
	number := func(row query.Row) {
		all = append(all, append(slices.Clone(row), query.WholeValue(query.Int, int64(len(all)))))
	}
	for _, row := range seen {
		number(row)
	}
	for _, row := range rows {
		number(row.values)
	}
	place := len(columns)
	classes, _, err := t.classes(values(append(slices.Clone(columns), query.Field{Type: counter}), all), firstColumns(place), []*query.SortKey{byField(place)})
	for i, row := range classes {
		if i > 0 && row.Group == classes[i-1].Group {
			repeat := &rows[whole(row.values[place])-len(seen)]
			repeat.Fate, repeat.Note = Dropped, "a repeat: dropped"
		}
	}
	return err
}

func (t *tracer) allRounds(entry *query.Source, unfinished string) *step {
	s := newStep("all rounds", entry.CTE.Span, columnsOf(entry))
	f, err := t.fetch(over([]*query.From{{Source: entry}}, nil)(s.fields))
	if err != nil {
		s.fail(err, false).Failure += unfinished
		return s
	}
	return s.fill(rowsOf(f, "", ""), f.total, entry.CTE.Name+" holds the rows of all rounds: "+f.total.of("row")+"."+unfinished)
}
