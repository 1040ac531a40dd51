package engine

import (
	"context"
	"time"

	"qrhint/internal/engine/sqlite"
	"qrhint/internal/query"
	"qrhint/internal/query/collation"
	"qrhint/internal/query/dialect"
)

// program is the Go half of a plan. In its SQL, f(n, …) is calls[n] and g(n, …) is aggregates[n].
type program struct {
	guess      collation.Rules // see variant
	constants  []query.Value   // parameter ?n is constants[n-1]
	calls      []call
	aggregates []aggregate
	probes     []Probe
}

// operation computes a value. The arguments are valid only during the call.
type operation func(args []query.Value) (query.Value, error)

type call struct {
	kinds     []query.Kind
	compute   operation
	avoidable bool // see demand
}

type aggregate struct {
	kinds []query.Kind
	start func() accumulator
}

// machine serves SQLite's callbacks, and holds the state of the current run.
type machine struct {
	dialect  *dialect.Dialect
	textKeys [collation.Count]map[string]string

	loadUnstable bool

	run
}

type run struct {
	guess     collation.Rules // see variant
	ctx       context.Context // nil outside a run
	program   *program
	now       time.Time
	steps     int // left
	memory    int // left
	unchecked int // steps since the context was last asked

	tie        *Tie
	readsClock bool
	coverage   Coverage
	unstable   bool
	chose      bool

	noisy, closeCall bool // see noise

	negativeZero              bool                    // a float was -0, which is 0 here and shows only as text
	shortened                 map[float64]bool        // see shorten
	margins                   map[sqlite.Cell]float64 // see margin.go
	keys                      []keyUse
	mixedScale, harmlessScale int // see mixScales and readScale

	regexps  map[string]automaton // for one run only, so that every run takes the same steps
	args     []query.Value
	groups   []accumulator
	keptRows []query.Row // see keepRows
}

// callSteps is what a call into Go costs, in steps of SQLite's machine.
const callSteps = 8

func newMachine(d *dialect.Dialect) *machine {
	return &machine{dialect: d}
}

func (m *machine) beginLoad() { m.unstable = false }

func (m *machine) endLoad() { m.loadUnstable = m.unstable }

func (m *machine) beginRun(ctx context.Context, p *program, limits Limits, now time.Time) {
	m.run = run{guess: p.guess, ctx: ctx, program: p, now: now, steps: limits.Steps, memory: limits.Memory,
		unstable: m.loadUnstable, harmlessScale: maxScale, args: m.args}
	if p.probes != nil {
		m.coverage = newCoverage(p.probes)
	}
}

func (m *machine) endRun() { m.run = run{args: m.args} }

// markUnstable marks the run as one that a real server need not repeat.
func (m *machine) markUnstable(when bool) { m.unstable = m.unstable || when }

// choose marks the run as one in which a real server could pick another of several values or spellings.
func (m *machine) choose(when bool) { m.chose = m.chose || when }

// Tick enforces the limits, whatever was charged since the last one.
func (m *machine) Tick() error {
	if m.ctx == nil {
		return nil
	}
	return m.spend(sqlite.TickSteps)
}

func (m *machine) spend(steps int) error {
	if m.steps -= steps; m.steps < 0 || m.memory < 0 {
		return ErrLimit
	}
	if m.unchecked += steps; m.unchecked < sqlite.TickSteps {
		return nil
	}
	m.unchecked = 0
	return m.ctx.Err()
}

// hold charges for a row that is kept outside SQLite.
func (m *machine) hold(row query.Row) error {
	m.memory -= rowBytes(row)
	return m.spend(callSteps)
}

func rowBytes(row query.Row) int {
	bytes := 24
	for _, v := range row {
		bytes += 64 + len(v.Text)
	}
	return bytes
}

func (m *machine) decodeAll(cells []sqlite.Cell, kinds []query.Kind) []query.Value {
	m.args = m.args[:0]
	for i, cell := range cells {
		m.args = append(m.args, m.decode(cell, kinds[i]))
		m.steps -= stepsFor(m.args[i])
	}
	return m.args
}

func (m *machine) finish(v query.Value, err error) (sqlite.Cell, error) {
	if err != nil {
		return sqlite.Cell{}, err
	}
	if len(v.Text) > maxText || bitsOf(v) > maxBits || v.Scale > maxScale {
		return sqlite.Cell{}, ErrLimit
	}
	return m.encode(v), m.spend(callSteps + stepsFor(v))
}

func bitsOf(v query.Value) int {
	switch {
	case v.Num == nil:
		return 0
	case v.Num.IsInt():
		return v.Num.Num().BitLen()
	}
	return max(v.Num.Num().BitLen(), v.Num.Denom().BitLen())
}

// stepsFor is roughly what it costs to compute with a value, beyond what a small integer costs.
func stepsFor(v query.Value) int {
	switch bits := bitsOf(v); {
	case bits > 64:
		return bits / 4
	case v.Kind == query.Interval:
		return 4 * callSteps
	case v.Kind >= query.Date, v.Num != nil && !v.Num.IsInt():
		return callSteps
	}
	return (len(v.Text) + int(v.Scale)) / 8
}

// The size of one value.
const (
	maxText  = 1 << 20
	maxBits  = 1 << 12
	maxScale = 1 << 11
)

// Call is f.
func (m *machine) Call(args []sqlite.Cell) (sqlite.Cell, error) {
	c := &m.program.calls[args[0].Int]
	v, err := c.compute(m.decodeAll(args[1:], c.kinds))
	if err != nil && c.avoidable {
		err = avoidable(err)
	}
	return m.finish(v, err)
}

// Accumulate feeds g. A group's number is its place in groups, from 1.
func (m *machine) Accumulate(group *int32, args []sqlite.Cell, remove bool) error {
	a := &m.program.aggregates[args[0].Int]
	if *group == 0 {
		m.groups = append(m.groups, a.start())
		*group = int32(len(m.groups))
	}
	if values := m.decodeAll(args[1:], a.kinds); remove {
		m.groups[*group-1].remove(values)
	} else if err := m.groups[*group-1].add(values); err != nil {
		return err
	}
	return m.spend(callSteps)
}

// Total is g's value.
func (m *machine) Total(group int32, last bool) (sqlite.Cell, error) {
	state := m.groups[group-1]
	if last {
		defer state.release()
		m.groups[group-1] = nil
		for n := len(m.groups); n > 0 && m.groups[n-1] == nil; n-- {
			m.groups = m.groups[:n-1]
		}
	}
	return m.finish(state.value())
}
