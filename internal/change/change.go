// Package change works out what an INSERT, UPDATE or DELETE does, and when two of them are sure to do the same.
//
// The binder has made a query of the statement, for the rows that it chooses or adds. The engine runs that, and this
// package carries its rows into a copy of the tables (update.go, insert.go), follows the foreign keys (cascade.go) and
// checks the constraints (constraints.go). The database itself is never changed. For a proof it derives pairs of
// queries, whose equality is enough for the changes to be the same (proof.go).
//
// The package must not know how a query is proved, or what a hint is.
package change

import (
	"context"
	"errors"
	"slices"

	"qrhint/internal/engine"
	"qrhint/internal/query"
)

// Runner carries out one change, on whatever its engine holds at the time. It must be closed.
type Runner struct {
	engine *engine.Engine
	schema *query.Schema
	root   *query.Query
	change *query.Change

	// Each is prepared when it is first needed.
	added, merge, mergeIf, stamp *engine.Formulas
	generated                    map[*query.Column]*engine.Formulas

	// Ahead is how many numbers beyond a column's highest its sequence has handed out, where it can be ahead.
	Ahead int64
}

// NewRunner makes a runner for the root of a change.
func NewRunner(e *engine.Engine, schema *query.Schema, root *query.Query) *Runner {
	return &Runner{engine: e, schema: schema, root: root, change: root.Change, generated: map[*query.Column]*engine.Formulas{}}
}

// Close frees the runner's plans. A nil runner has none.
func (r *Runner) Close() {
	if r == nil {
		return
	}
	all := []*engine.Formulas{r.added, r.merge, r.mergeIf, r.stamp}
	for _, f := range r.generated {
		all = append(all, f)
	}
	for _, f := range all {
		if f != nil {
			f.Close()
		}
	}
}

// Outcome is what a change does to one database.
type Outcome struct {
	// Ways holds more than one effect where the server is free to choose: among the rows that match in an UPDATE of
	// joined tables, or among the inserted rows that share a key. Choice is then the place in the text.
	Ways   []*Effect
	Choice query.Span
	// OpenNumbers says that a sequence numbers several rows, in an order that the statement leaves to the server.
	OpenNumbers bool
	// Tied says that the query itself left the server a choice, as with a tie under LIMIT.
	Tied bool
	// Unstable says that a server may do something else than any of Ways with the query's rows.
	Unstable   bool
	ReadsClock bool
	Steps      int
	// Orphan is a parent row for want of which the change fails, if there is one.
	Orphan *query.SketchRow
	// Culprit is a stored row on which the change fails, if there is one.
	Culprit *Stored
}

// Stored is a row of a database.
type Stored struct {
	Table *query.Table
	Index int
}

// Run carries into db, which the engine holds, the result that the root's query gave on it. If the change fails, the
// error is an *engine.RuntimeError, and the outcome says no more than why.
func (r *Runner) Run(ctx context.Context, limits engine.Limits, db query.Database, rows engine.Result) (Outcome, error) {
	x := &run{Runner: r, ctx: ctx, limits: limits, db: db, Outcome: Outcome{Tied: rows.ByChoice}}
	var ways []func(*tables) error
	var err error
	if r.change.Kind == query.Insert {
		ways, err = x.insertions(rows)
	} else {
		ways = x.updates(rows)
	}
	var failures []*engine.RuntimeError
	for i := 0; err == nil && i < len(ways) && (i == 0 || r.change.Kind != query.Insert || x.orderCounts); i++ {
		t := &tables{run: x, slots: make([][]*slot, len(r.schema.Tables))}
		if err = ways[i](t); err == nil {
			err = t.finish()
		}
		if failure, failed := errors.AsType[*engine.RuntimeError](err); failed {
			failures, err = append(failures, failure), nil
		} else if err == nil {
			x.addWay(t.effect())
		}
	}
	if err == nil && failures != nil {
		err = failures[0]
	}
	if failure, failed := errors.AsType[*engine.RuntimeError](err); failed {
		failure.Avoidable = failure.Avoidable || x.Ways != nil || x.Unstable || rows.Unstable
	}
	x.Unstable = x.Unstable || x.sampled && len(x.Ways) > 1
	return x.Outcome, err
}

// ByChance reports whether the tables afterwards hang on a choice of the server's, the order of numbering aside.
func (o Outcome) ByChance() bool { return o.Tied || len(o.Ways) > 1 }

// run is one call of Run.
type run struct {
	*Runner
	Outcome
	ctx    context.Context
	limits engine.Limits
	db     query.Database

	orderCounts bool // an inserted row met another of the same statement
	sampled     bool // there are more ways than are tried
}

func (x *run) addWay(e *Effect) {
	same := func(a, b query.Row) bool { return compareRows(a, b) == 0 }
	var blanked []int
	if x.OpenNumbers {
		blanked = e.Numbered()
	}
	if !slices.ContainsFunc(x.Ways, func(old *Effect) bool { return slices.EqualFunc(old.Difference(blanked), e.Difference(blanked), same) }) {
		x.Ways = append(x.Ways, e)
	}
}

// evaluate works out formulas, which it prepares if need be.
func (x *run) evaluate(f **engine.Formulas, sources []*query.Source, exprs []*query.Expr, rows ...query.Row) (_ query.Row, err error) {
	if *f == nil {
		if *f, err = x.engine.PrepareFormulas(sources, exprs); err != nil {
			return nil, err
		}
	}
	result, err := (*f).RunOn(x.ctx, x.limits, rows...)
	x.Steps, x.Unstable, x.ReadsClock = x.Steps+result.Steps, x.Unstable || result.Unstable, x.ReadsClock || result.ReadsClock
	if err != nil {
		return nil, err
	}
	return result.Rows[0], nil
}
