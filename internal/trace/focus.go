package trace

import (
	"slices"

	"qrhint/internal/query"
)

// Focus makes a trace on a counterexample start at the step with the marked place, on the row that goes wrong.
// Fixed is the same trace of the repaired query, or one without steps. Outermost says that the last step is the
// statement's result.
func (t *Trace) Focus(example *Example, fixed Trace, outermost bool) {
	if last := &t.Steps[len(t.Steps)-1]; outermost {
		// Where a row comes too often, the later copies are the wrong ones.
		left := slices.Clone(example.Surplus)
		for i := range slices.Backward(last.Rows) {
			if at := slices.IndexFunc(left, func(cells []Cell) bool { return slices.Equal(cells, last.Rows[i].Cells) }); at >= 0 {
				last.Rows[i].Wrong, left = true, slices.Delete(left, at, at+1)
			}
		}
	}
	t.Start = t.locate(example.Site)
	s := t.Steps[t.Start.Step]
	var disputed []bool
	if len(fixed.Steps) > 0 {
		disputed = s.disputed(fixed.Steps[fixed.counterpart(t, example.Site)])
	}
	best := 0
	for i, row := range s.Rows {
		score := 2 * resemblance(row, example)
		if row.Wrong {
			score++
		}
		if disputed != nil && disputed[i] {
			score += 1000
		}
		if score > best {
			best, t.Start.Row = score, i
		}
	}
}

// locate finds the step, and the subquery of it, to which a place in the text belongs.
func (t *Trace) locate(offset int) Entry {
	place := query.Span{Start: offset, End: offset}
	found, size := Entry{}, -1
	for i, s := range t.Steps {
		for n, subquery := range s.Subqueries {
			if subquery.holds.Contains(place) && offset < subquery.holds.End {
				return Entry{Step: i, Subquery: n}
			}
		}
		// A place between two clauses is that of a missing one, which would act on the rows of the one before.
		if s.Span.Contains(place) && (size < 0 || s.Span.Len() < size) {
			found, size = Entry{Step: i}, s.Span.Len()
		}
	}
	return found
}

// counterpart finds the step of a repaired query to compare with the one at which the original starts. That is
// the clause that the repair adds there, if it does.
func (t *Trace) counterpart(original *Trace, offset int) int {
	at := t.locate(offset).Step
	if next := at + 1; len(t.Steps) > len(original.Steps) && next < len(t.Steps) && t.Steps[at].Span.End == offset {
		return next
	}
	return at
}

// disputed marks the rows whose fate is another in the other step, going by the columns that both have.
func (s Step) disputed(other Step) []bool {
	var shared [2][]int
	for i, column := range s.Columns {
		if at := slices.IndexFunc(other.Columns, func(c Column) bool { return c.Name == column.Name }); at >= 0 && !column.Condition {
			shared[0], shared[1] = append(shared[0], i), append(shared[1], at)
		}
	}
	passing := slices.DeleteFunc(slices.Clone(other.Rows), func(r Row) bool { return r.Fate == Dropped })
	disputed := make([]bool, len(s.Rows))
	// Rows that pass here claim their partners first, so that a dropped twin of one is not blamed.
	for _, dropped := range []bool{false, true} {
		for i, row := range s.Rows {
			if dropped != (row.Fate == Dropped) {
				continue
			}
			at := slices.IndexFunc(passing, func(partner Row) bool {
				return slices.EqualFunc(shared[0], shared[1], func(own, its int) bool { return row.Cells[own].Absent || row.Cells[own] == partner.Cells[its] })
			})
			if disputed[i] = dropped == (at >= 0); at >= 0 {
				passing = slices.Delete(passing, at, at+1)
			}
		}
	}
	return disputed
}

// resemblance counts the most values that a row shares with one that is missing or, if it goes on, with one too many.
func resemblance(row Row, example *Example) int {
	wrong := example.Missing
	if row.Fate != Dropped {
		wrong = slices.Concat(wrong, example.Surplus)
	}
	most := 0
	for _, cells := range wrong {
		shared := 0
		for _, cell := range cells {
			if slices.Contains(row.Cells, cell) {
				shared++
			}
		}
		most = max(most, shared)
	}
	return most
}
