package engine

import (
	"math"
	"slices"

	"qrhint/internal/query"
)

// A probed plan reports what each condition did, so that a search can tell what it has never reached, and
// how near it has come.

// Probe is a watched place in a query. Both uses of a WITH entry share their probes.
type Probe struct {
	Span query.Span
	Kind ProbeKind
	Part int // of a condition with several comparisons, such as BETWEEN
}

// ProbeKind says what a probe watches.
type ProbeKind uint8

// The kinds of probe.
const (
	ProbeCondition  ProbeKind = iota
	ProbeComparison           // of two numbers, dates or times
	ProbeCut                  // compares the rows that reach a LIMIT with those that it takes and skips
)

// Observation is what one probe saw in a run.
type Observation struct {
	// True and NotTrue are the values that a condition had when it alone decided the AND or OR around it.
	True, NotTrue bool
	// Below and Above are how near a comparison's left side came to its right from either side, or +Inf.
	Below, Above float64
	Equal        bool
}

// Coverage has an entry for each probe of a plan.
type Coverage map[Probe]*Observation

func newCoverage(probes []Probe) Coverage {
	c := make(Coverage, len(probes))
	for _, probe := range probes {
		c[probe] = &Observation{Below: math.Inf(1), Above: math.Inf(1)}
	}
	return c
}

// PrepareProbed is Prepare for a plan whose results have a Coverage.
func (e *Engine) PrepareProbed(q *query.Query) (*Plan, error) {
	return e.prepare(q, variant{probed: true})
}

// Probes lists what a probed plan watches.
func (p *Plan) Probes() []Probe { return p.program.probes }

const (
	maxProbed = 100 // operands of one AND or OR, which become the arguments of one call
	maxParts  = 8
)

// probing is the printer's state for probes.
type probing struct {
	comparing *Probe               // the next comparison of the condition being printed; nil to leave it unwatched
	inChain   map[*query.Expr]bool // watched as operands of an AND or OR
}

func (p *printer) register(probe Probe) {
	if !slices.Contains(p.program.probes, probe) {
		p.program.probes = append(p.program.probes, probe)
	}
}

// isLink reports whether e equates two columns. SQLite joins by these, and could not if they were watched.
func isLink(e *query.Expr) bool {
	return e.Op == query.OpEq && e.Args[0].Op == query.OpColumn && e.Args[1].Op == query.OpColumn &&
		e.Args[0].Source != e.Args[1].Source
}

func isWatched(e *query.Expr) bool { return !e.Implicit && e.Op != query.OpConst && !isLink(e) }

// probedCondition prints a test, which outside a chain of AND or OR decides whenever it is computed.
func (p *printer) probedCondition(e *query.Expr) string {
	defer func(outer *Probe) { p.comparing = outer }(p.comparing)
	if p.comparing = nil; !p.probed || !isWatched(e) {
		return negated(p.condition(e), e.Negated)
	}
	p.comparing = &Probe{Span: e.Span, Kind: ProbeComparison}
	sql := negated(p.condition(e), e.Negated)
	if p.inChain[e] {
		return sql
	}
	return p.decision([]*query.Expr{e}, []string{sql}, false)
}

func (p *printer) operandsOfDecision(operands []*query.Expr) []string {
	if p.inChain == nil {
		p.inChain = map[*query.Expr]bool{}
	}
	for _, e := range operands {
		p.inChain[e] = true
	}
	return p.exprs(operands)
}

// probedFilter prints a conjunction. Naming the anchors keeps SQLite from testing it before the sources are joined.
func (p *printer) probedFilter(conditions []*query.Expr, anchors []string) string {
	operands := p.operandsOfDecision(conditions)
	var parts []string
	for i, e := range conditions {
		if isLink(e) {
			parts = append(parts, operands[i])
		}
	}
	operands[0] = "CASE WHEN coalesce(1, " + list(append(anchors, "1")) + ") THEN " + operands[0] + " END"
	return balanced(append(parts, p.decision(conditions, operands, false)), " AND ")
}

// decision computes an AND or an OR, and notes each operand that the others leave to decide it.
func (p *printer) decision(operands []*query.Expr, printed []string, or bool) string {
	for _, e := range operands {
		if isWatched(e) {
			p.register(Probe{Span: e.Span})
		}
	}
	m := p.m
	isTrue := func(v query.Value) bool { return !v.IsNull() && v.Num.Sign() != 0 }
	return p.call(slices.Repeat([]query.Kind{query.Bool}, len(operands)), printed, func(args []query.Value) (query.Value, error) {
		result, deciding := boolean(!or), 0
		for _, v := range args {
			if isTrue(v) == or {
				deciding++
			}
			if !v.IsNull() && isTrue(v) == or || v.IsNull() && !result.IsNull() && isTrue(result) != or {
				result = v
			}
		}
		for i, v := range args {
			if isWatched(operands[i]) && (deciding == 0 || deciding == 1 && isTrue(v) == or) {
				seen := m.coverage[Probe{Span: operands[i].Span}]
				seen.True, seen.NotTrue = seen.True || isTrue(v), seen.NotTrue || !isTrue(v)
			}
		}
		return result, nil
	})
}

// probedBound makes the right side of a comparison note its distance from the left.
func (p *printer) probedBound(a, b tuple) tuple {
	measurable := func(t tuple) bool {
		return len(t.fields) == 1 && t.types[0].Kind > query.Bool && t.types[0].Kind != query.Text
	}
	if p.comparing == nil || p.comparing.Part == maxParts || !measurable(a) || !measurable(b) {
		return b
	}
	m, probe := p.m, *p.comparing
	p.comparing.Part++
	p.register(probe)
	kinds := []query.Kind{a.types[0].Kind, b.types[0].Kind}
	b.fields = []string{p.call(kinds, []string{a.fields[0], b.fields[0]}, func(args []query.Value) (query.Value, error) {
		if !args[0].IsNull() && !args[1].IsNull() {
			m.coverage[probe].note(magnitude(args[0]) - magnitude(args[1]))
		}
		return args[1], nil
	})}
	return b
}

func magnitude(v query.Value) float64 {
	if v.Kind == query.Interval {
		return nearest(v.Seconds())
	}
	return nearest(v.Num)
}

func (o *Observation) note(difference float64) {
	switch {
	case difference < 0:
		o.Below = min(o.Below, -difference)
	case difference > 0:
		o.Above = min(o.Above, difference)
	default:
		o.Equal = true
	}
}

func (m *machine) observeCut(at query.Span, rows int, c cut) {
	seen := m.coverage[Probe{Span: at, Kind: ProbeCut}]
	switch {
	case seen == nil:
	case c.count == noCut.count:
		seen.note(float64(rows - c.offset))
	default:
		seen.note(float64(rows - c.offset - c.count))
	}
}
