package engine

import (
	"cmp"
	"context"
	"errors"
	"time"

	"qrhint/internal/engine/sqlite"
	"qrhint/internal/query"
	"qrhint/internal/query/collation"
)

// Limits bounds one run. A field that is zero takes its default.
type Limits struct {
	Rows   int // rows returned; beyond them Result.More is set. Default 100,000
	Steps  int // steps of SQLite's machine, the same on every run; about 20 million take a second, the default
	Memory int // bytes, for SQLite and again for rows held outside it. Default 64 MiB
}

const defaultMemory = 64 << 20

// Result is what a query returns on the loaded database.
type Result struct {
	// Rows hold a Float as the decimal that the server prints.
	Rows []query.Row
	// Approximate says that the server's last digits may be others, as in a sum of floats or a logarithm. Unless
	// the rows are Unstable, a Float is off by at most 1e-9 plus 1e-6 of itself, and a Numeric by 1e-9 plus 1e-13.
	Approximate bool
	// Ranks is nil without an outermost ORDER BY. It rises with the rows, and is equal for rows that tie.
	Ranks []int
	// Unstable says that on this database the rows depend on a choice that the server is free to make (a
	// tie under LIMIT, DISTINCT ON, ROW_NUMBER, LAG or STRING_AGG), or on its rounding.
	Unstable bool
	// ByChoice says that the rows are Unstable only through the server's choice among rows or spellings,
	// and not through rounding, overflow or locale.
	ByChoice bool
	// Tie is set if the only choice is among tied rows. The rows are then those of one way to choose.
	Tie *Tie
	// ReadsClock says that the rows may be others at another moment.
	ReadsClock bool
	// Coverage is set by a plan from PrepareProbed.
	Coverage Coverage
	// Places has an entry for each row of an UPDATE or a DELETE.
	Places []Place
	// More says that rows beyond Limits.Rows were left out.
	More bool
	// Steps is the work done, in the unit of Limits.Steps. It is set even when Run returns an error.
	Steps int
}

// Plan is a query that is ready to run, on whatever its engine holds at the time.
type Plan struct {
	engine  *Engine
	stmt    *sqlite.Stmt
	program *program
	layout  *layout
	limit   cut
	placed  bool         // its rows end in the columns of a Place
	indexed *query.Query // whose subqueries may have indexes; nil for none
}

// Prepare compiles a query. It returns an *UnsupportedError for one that is beyond the engine.
func (e *Engine) Prepare(q *query.Query) (*Plan, error) { return e.prepare(q, variant{}) }

// PrepareByLanguage is Prepare for a server that sorts text by language wherever nobody has chosen a collation.
func (e *Engine) PrepareByLanguage(q *query.Query) (*Plan, error) {
	return e.prepare(q, variant{guess: collation.Language})
}

// variant is a way to run a query other than as it stands.
type variant struct {
	breaksTies, descending bool
	probed, scanning       bool
	guess                  collation.Rules // how text sorts for which nobody has chosen
}

func (e *Engine) prepare(q *query.Query, v variant) (*Plan, error) {
	if e.closed {
		return nil, errClosed
	}
	p := newPrinter(e.machine, hasMargins(q) && !e.schema.Dialect.Embedded)
	p.addsReals = addsReals(q)
	p.variant, p.hiddenDigits = v, e.machine.dialect.ComparesHiddenDigits && hasQuotients(q)
	p.program.guess = v.guess
	sql, l, limit := p.outermost(p.withPlaces(q))
	plan, err := e.compile(p, sql)
	if err != nil {
		return nil, err
	}
	plan.layout, plan.limit, plan.placed = l, limit, q.ChoosesRows()
	if !v.scanning {
		plan.indexed = q
	}
	return plan, nil
}

func (e *Engine) compile(p *printer, sql string) (*Plan, error) {
	if p.err != nil {
		return nil, p.err
	}
	e.conn.LimitMemory(defaultMemory)
	stmt, err := e.conn.Prepare(sql)
	e.conn.LimitMemory(0)
	if err != nil {
		return nil, &UnsupportedError{"this form of query (SQLite: " + err.Error() + ")"}
	}
	for i, v := range p.program.constants {
		if err := stmt.Bind(i, cellOf(v)); err != nil {
			stmt.Close()
			return nil, err
		}
	}
	return &Plan{engine: e, stmt: stmt, program: p.program}, nil
}

// Close frees the plan.
func (p *Plan) Close() { p.stmt.Close() }

// Run runs the plan. It returns a *RuntimeError where the real server would fail too, ErrLimit, or the
// context's error.
func (p *Plan) Run(ctx context.Context, limits Limits) (Result, error) {
	if p.stmt.Closed() {
		return Result{}, errClosed
	}
	if err := ctx.Err(); err != nil {
		return Result{}, err
	}
	if err := p.engine.setLookups(p.wantedLookups()); err != nil {
		return Result{}, err
	}
	now := p.engine.clock
	if now.IsZero() {
		now = time.Now()
	}
	return p.runAt(ctx, limits, now)
}

func (l Limits) withDefaults() Limits {
	return Limits{Rows: cmp.Or(l.Rows, 100_000), Steps: cmp.Or(l.Steps, 20_000_000), Memory: cmp.Or(l.Memory, defaultMemory)}
}

func (p *Plan) runAt(ctx context.Context, limits Limits, now time.Time) (Result, error) {
	limits = limits.withDefaults()
	m := p.engine.machine
	m.beginRun(ctx, p.program, limits, now)
	defer m.endRun()
	p.engine.conn.LimitMemory(limits.Memory)
	rows, err := p.fetch(limits.Rows)
	p.engine.conn.LimitMemory(0)
	m.checkAfterRun()
	if errors.Is(err, sqlite.ErrTooLarge) {
		err = ErrLimit
	} else if m.dialect.Embedded {
		err = nativeFailure(err)
	}
	if err != nil && (m.unstable || m.chose || m.tie != nil) {
		err = avoidable(err)
	}
	if err != nil {
		return Result{Steps: limits.Steps - m.steps, ReadsClock: m.readsClock}, err
	}
	rows = m.sortAndLimit(rows, p.layout, p.limit)
	result := Result{More: len(rows) > limits.Rows, Steps: limits.Steps - m.steps}
	result.Rows = rows[:min(len(rows), limits.Rows)]
	if len(p.layout.order) > 0 {
		result.Ranks = m.ranks(result.Rows, p.layout.order)
	}
	for i, row := range result.Rows {
		result.Rows[i] = row[:p.layout.width:p.layout.width]
		result.Approximate = m.show(result.Rows[i], p.layout.types) || result.Approximate
	}
	m.markUnstable(m.noisy && m.closeCall)
	result.Approximate = result.Approximate || m.noisy
	if p.placed {
		result.takePlaces()
	}
	free := m.chose || m.tie != nil
	result.Unstable, result.ByChoice = m.unstable || free, free && !m.unstable
	if !m.unstable && !m.chose {
		result.Tie = m.tie
	}
	result.ReadsClock, result.Coverage = m.readsClock, m.coverage
	return result, nil
}

// fetch reads the rows, with their sort keys. Without sorting it stops as soon as no more can matter.
func (p *Plan) fetch(most int) ([]query.Row, error) {
	m, types := p.engine.machine, p.layout.types
	defer func() { m.steps -= p.stmt.Reset() % sqlite.TickSteps }()
	streams := len(p.layout.order)+len(p.layout.distinctOn)+len(p.layout.tiebreak) == 0
	var rows []query.Row
	for mixed := false; p.limit.count > 0; {
		if more, err := p.stmt.Step(); !more {
			return rows, err
		}
		row := make(query.Row, len(types))
		for i, t := range types {
			row[i] = m.decode(p.stmt.Column(i), t.Kind)
		}
		if err := m.hold(row); err != nil {
			return nil, err
		}
		rows = append(rows, row)
		if !streams {
			continue
		}
		mixed = mixed || !sameRow(row, rows[0])
		if read := len(rows) - p.limit.offset; read > most || read > p.limit.count && mixed {
			m.noteTie(read > p.limit.count, p.layout.place)
			break
		}
	}
	return rows, nil
}
