// Package trace runs a query a step at a time, and says what became of each row.
//
// Each step is a query of its own, put together from parts of the tree and run by the engine. What is said of a
// row comes from the same run as the row, so no step has to recognise the rows of another. The tree is changed
// on the way, most of all by entering a subquery: it must be the caller's own.
package trace

import (
	"context"
	"errors"
	"fmt"

	"qrhint/internal/engine"
	"qrhint/internal/query"
)

// Request says which trace of a query is wanted.
type Request struct {
	Example *Example // nil for the sample data
	Path    []Entry  // the subqueries to enter, from the outside in
}

// Example is a counterexample to trace on.
type Example struct {
	SQL string // loads its rows
	// The rest serves to find the row that goes wrong. Nothing of it is shown.
	Site    int      // where the first marked place starts
	Fixed   string   // the query with that place repaired; may be empty
	Surplus [][]Cell // the rows that the query gives and should not
	Missing [][]Cell
}

// Entry names a subquery of a step, and the row for which it runs. All count from zero.
type Entry struct{ Step, Row, Subquery int }

// Trace is the steps of one query or subquery. It is plain data, and its strings may hold users' text.
type Trace struct {
	Title string // of a subquery, with the outer row's values
	Steps []Step // at least one; the last is the result
	Start Entry  // where to look first
}

// Step is the rows at one clause.
type Step struct {
	Name       string
	Span       query.Span
	Summary    string
	Failure    string // why it has no rows to show
	Columns    []Column
	Rows       []Row
	Omitted    int  // rows that are not shown
	Uncounted  bool // there are even more of those, too many to count
	Subqueries []Subquery
}

// Column is a value of the rows, or one that the step computes from them.
type Column struct {
	Name      string
	Condition bool // its cells are true, false or NULL
	Weight    Weight
}

// Weight is how much a column matters to its step. A narrow screen leaves out the lightest.
type Weight uint8

// The weights.
const (
	Carried  Weight = iota // it only passes through
	Read                   // the step reads or computes it
	Cause                  // it is read for a Decisive one
	Decisive               // it decides what becomes of the rows
)

// Cell is a value, spelled.
type Cell struct {
	Text   string
	Null   bool
	Number bool
	Absent bool // the row is dropped before it gets this side of a join
}

// Fate is what a step does with a row.
type Fate string

// The fates. In a step that only computes, a row has none.
const (
	Kept    Fate = "kept"
	Padded  Fate = "padded"
	Dropped Fate = "dropped"
)

// Row is a row at a step.
type Row struct {
	Cells []Cell
	Fate  Fate
	Note  string
	Group int   // its group or partition, from 1; 0 where rows are not grouped
	Frame Frame // the rows that its window function reads
	Wrong bool  // it is a row of the result that should not be there

	values query.Row // one for each field of its step, the hidden ones too
	// only lists the sources of a row that met no partner in a join, and is nil for any other.
	only []*query.Source
}

// Frame is a half-open range of a step's rows. It may reach past those that are shown.
type Frame struct{ From, To int }

// Subquery is a part of a step that has steps of its own.
type Subquery struct {
	Name       string
	Span       query.Span
	Correlated bool // it runs for one row at a time

	holds query.Span // its own text, which for a WITH entry is not where it is used
}

// Runner runs queries on one database.
type Runner func(context.Context, *query.Query, engine.Limits) (engine.Result, error)

// Of traces the part of a statement that the path leads to.
func Of(ctx context.Context, run Runner, statement *query.Statement, path []Entry) (Trace, error) {
	t := &tracer{ctx: ctx, runner: run, text: statement.Text}
	return t.follow(t.plan(statement.Root), path)
}

// follow enters the subqueries on a path, and computes the steps of the last.
func (t *tracer) follow(plan plan, path []Entry) (Trace, error) {
	ctx, title := t.ctx, ""
	for _, entry := range path {
		if entry.Step < 0 || entry.Step >= len(plan) {
			return Trace{}, fmt.Errorf("there is no step %d: the steps are 1 to %d", entry.Step+1, len(plan))
		}
		var err error
		if plan, title, err = plan[entry.Step]().enter(entry); err != nil {
			return Trace{}, errors.Join(ctx.Err(), err)
		}
	}
	trace := Trace{Title: title}
	for _, compute := range plan {
		trace.Steps = append(trace.Steps, compute().Step)
	}
	return trace, ctx.Err()
}

type tracer struct {
	ctx    context.Context
	runner Runner
	text   string
}

// A plan computes each step when asked, since the way into a subquery needs only one of them.
type plan []func() *step

// plan lists the steps of a query, in the order in which SQL defines them.
func (t *tracer) plan(q *query.Query) plan {
	var p plan
	switch {
	case q.Select != nil:
		p = t.block(q)
	case q.Set != nil:
		p = t.setOperation(q)
	}
	if len(q.OrderBy) > 0 {
		p = append(p, func() *step { return t.orderBy(q) })
	}
	if q.HasLimit() {
		p = append(p, func() *step { return t.limit(q) })
	}
	if !endsWithSelect(q) {
		p = append(p, func() *step { return t.result(q) })
	}
	return p
}

func endsWithSelect(q *query.Query) bool {
	return q.Select != nil && !q.Select.Distinct && len(q.OrderBy) == 0 && !q.Picks()
}
