package trace

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"qrhint/internal/engine"
	"qrhint/internal/query"
)

const (
	rowsShown   = 100
	rowsFetched = 2000 // more than are shown, so that a few kept rows are found among many dropped ones
	// stepWork bounds a run that only explains, and may be far larger than the query: a quarter of a second.
	stepWork = 5_000_000
)

// A step is a Step while it is computed.
type step struct {
	Step
	fields []field // the columns, and then the hidden values
	doors  []door  // one for each of Subqueries
}

// A field is a value that a step computes for each row.
type field struct {
	Column
	expr   *query.Expr
	text   string // of a computed value, in full
	hidden bool
}

func newStep(name string, span query.Span, fields []field) *step {
	return &step{Step: Step{Name: name, Span: span}, fields: slices.Clone(fields)}
}

// hide has the step compute a value that is not shown, and returns its place in a row's values.
func (s *step) hide(e *query.Expr) int {
	s.fields = append(s.fields, field{expr: e, hidden: true})
	return len(s.fields) - 1
}

// show adds a column unless there is one of the same text, gives it at least a weight, and returns its place.
func (s *step) show(f field, weight Weight) int {
	i := slices.IndexFunc(s.fields, func(other field) bool { return other.Name == f.Name && other.text == f.text })
	if i < 0 {
		i, s.fields = len(s.fields), append(s.fields, f)
	}
	s.fields[i].Weight = max(s.fields[i].Weight, weight)
	return i
}

// stress gives at least a weight to the columns whose values go into an expression.
func (s *step) stress(e *query.Expr, weight Weight) {
	e.WalkDeep(func(x *query.Expr) {
		for i, f := range s.fields {
			if f.expr == x || x.Op == query.OpColumn && f.expr.Source == x.Source && f.expr.Column == x.Column {
				s.fields[i].Weight = max(f.Weight, weight)
			}
		}
	})
}

// named is the field of an expression. It is called by its text, less the insides of its subqueries and windows.
func (t *tracer) named(e *query.Expr) field {
	f := field{Column: Column{Name: t.spell(e.Span), Condition: e.Type.Kind == query.Bool}, expr: e, text: t.spell(e.Span)}
	e.Walk(func(x *query.Expr) bool {
		switch {
		case x.Implicit:
		case x.Query != nil && x.Query.Select != nil && len(x.Query.With) == 0:
			items := x.Query.Select.Items
			head := t.spell(query.Span{Start: x.Query.Span.Start, End: items[len(items)-1].Span.End})
			if all := t.spell(x.Query.Span); head != all {
				f.Name = strings.Replace(f.Name, all, head+" …", 1)
			}
		case x.Window != nil && x.Span.Contains(x.Window.Span) && strings.HasSuffix(t.spell(x.Window.Span), ")"):
			if before, _, found := strings.Cut(t.spell(x.Window.Span), "("); found {
				f.Name = strings.Replace(f.Name, t.spell(x.Window.Span), before+"(…)", 1)
			}
		}
		return true
	})
	return f
}

func (t *tracer) spell(span query.Span) string {
	return strings.Join(strings.Fields(span.Of(t.text)), " ")
}

// fetched is the first rows of a query, and how many it has.
type fetched struct {
	engine.Result
	total amount
}

// An amount is a number of rows, or a lower bound where there are too many to count.
type amount struct {
	n       int
	atLeast bool
}

func (a amount) plus(b amount) amount { return amount{a.n + b.n, a.atLeast || b.atLeast} }

func (a amount) String() string {
	if a.atLeast {
		return "over " + strconv.Itoa(a.n)
	}
	return strconv.Itoa(a.n)
}

func (a amount) of(noun string) string {
	if a == (amount{n: 1}) {
		return "1 " + noun
	}
	return a.String() + " " + noun + "s"
}

func (t *tracer) fetch(q *query.Query) (fetched, error) { return t.fetchWithin(q, stepWork) }

func (t *tracer) fetchWithin(q *query.Query, work int) (fetched, error) {
	result, err := t.runner(t.ctx, q, engine.Limits{Rows: rowsFetched, Steps: work})
	f := fetched{result, amount{len(result.Rows), result.More}}
	if err == nil && result.More {
		if counted, err := t.runner(t.ctx, counting(q), engine.Limits{Steps: stepWork}); err == nil {
			f.total = amount{n: whole(counted.Rows[0][0])}
		}
	}
	return f, err
}

func whole(v query.Value) int { return int(v.Num.Num().Int64()) }

func isTrue(v query.Value) bool { return !v.IsNull() && v.Compare(query.BoolValue(true)) == 0 }

func rowsOf(f fetched, fate Fate, note string) []Row {
	rows := make([]Row, len(f.Rows))
	for i, values := range f.Rows {
		rows[i] = Row{values: values, Fate: fate, Note: note}
	}
	return rows
}

// fill gives the step its rows, of which there are total in all.
func (s *step) fill(rows []Row, total amount, summary string) *step {
	s.Summary, s.Rows = summary, telling(rows)
	s.Omitted, s.Uncounted = total.n-len(s.Rows), total.atLeast
	for i, f := range s.fields {
		if f.hidden {
			continue
		}
		s.Columns = append(s.Columns, f.Column)
		for r := range s.Rows {
			row := &s.Rows[r]
			cell := f.cell(row.values[i])
			if row.Fate == Dropped && row.only != nil && !slices.Contains(row.only, f.expr.Source) {
				cell = Cell{Absent: true}
			}
			row.Cells = append(row.Cells, cell)
		}
	}
	return s
}

func (f field) cell(v query.Value) Cell {
	if f.Condition && !v.IsNull() {
		return Cell{Text: strconv.FormatBool(isTrue(v))}
	}
	return Cell{Text: v.Format(f.expr.Type), Null: v.IsNull(), Number: v.Kind.IsNumber()}
}

// telling cuts rows down to those that are shown. Each fate keeps its share, however late its rows come.
func telling(rows []Row) []Row {
	if len(rows) <= rowsShown {
		return rows
	}
	have, room := map[Fate]int{}, map[Fate]int{}
	for _, row := range rows {
		have[row.Fate]++
	}
	for left := rowsShown; left > 0; {
		for _, fate := range []Fate{"", Kept, Padded, Dropped} {
			if left > 0 && room[fate] < have[fate] {
				room[fate]++
				left--
			}
		}
	}
	var shown []Row
	for _, row := range rows {
		if room[row.Fate]--; room[row.Fate] >= 0 {
			shown = append(shown, row)
		}
	}
	return shown
}

// fail words why a step has no rows. Only the result is the learner's query itself: a server need not compute an
// earlier step for every row, as we do.
func (s *step) fail(err error, isResult bool) *step {
	failure, failed := errors.AsType[*engine.RuntimeError](err)
	switch {
	case failed && isResult && !failure.Avoidable:
		s.Failure = "The query fails: " + failure.Message + "."
	case failed:
		s.Failure = "Computing this step for every row fails: " + failure.Message + "."
	case errors.Is(err, engine.ErrLimit) && isResult:
		s.Failure = "The query needs more time or memory than is allowed."
	case errors.Is(err, engine.ErrLimit):
		s.Failure = "This step is too large to show."
	default:
		s.Failure = "qrhint cannot show this step: " + err.Error() + "."
	}
	return s
}

// caveat is what must be added to a summary where the rows are only one of several possible results.
func caveat(f fetched) string {
	if f.ByChoice {
		return " Some rows tie, and a server may choose otherwise among them."
	}
	return ""
}
