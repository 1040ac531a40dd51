package engine

import (
	"cmp"
	"math"
	"math/big"
	"slices"
	"strings"

	"qrhint/internal/engine/sqlite"
	"qrhint/internal/query"
	"qrhint/internal/query/function"
)

// Some numbers are known only within a margin: a sum of floats hangs on the order of the rows, and a logarithm
// on the server's library. A margin is looked up by value, so it follows its number through SQLite. What is
// computed from such a number is computed at both ends too, and the run is unstable if that tips anything.

func hasMargins(q *query.Query) (found bool) {
	q.WalkExprs(func(e *query.Expr) {
		found = found || e.Function().Is(function.Inexact) || e.Type.Kind == query.Float && e.Function().Is(function.InexactOnFloats)
	})
	return found
}

func mayHaveMargin(t query.Type) bool {
	return t.Kind == query.Float || t.Kind == query.Numeric && t.Scale == query.AnyScale
}

func marginKey(v query.Value) sqlite.Cell {
	cell := cellOf(v)
	cell.Text = strings.TrimRight(cell.Text, " ")
	return cell
}

// approximate gives v a margin. Of a Numeric, even a margin of zero says that its scale is unknown.
func (m *machine) approximate(v query.Value, margin float64) query.Value {
	if m.margins == nil {
		m.margins = map[sqlite.Cell]float64{}
	}
	key := marginKey(v)
	if known, ok := m.margins[key]; ok {
		margin = max(margin, known)
	} else {
		m.memory -= 96 + len(key.Text)
	}
	m.margins[key] = margin
	return v
}

func (m *machine) marginOf(v query.Value) (margin float64, approximate bool) {
	if m.margins != nil && (v.Kind == query.Float || v.Kind == query.Numeric) {
		margin, approximate = m.margins[marginKey(v)]
	}
	return margin, approximate
}

func distance(a, b *big.Rat) float64 { return math.Abs(nearest(new(big.Rat).Sub(a, b))) }

// moved is a number at an end of its margin.
func moved(v query.Value, t query.Type, by float64) query.Value {
	if v.Kind == query.Float {
		v.Num = exactly(narrowed(t, nearest(v.Num)+by))
	} else {
		v.Num = new(big.Rat).Add(v.Num, significant(by, 3))
	}
	return v
}

// withMargins makes the operation of e pass on the margins of its arguments, or mark the run unstable if they tip it.
func (m *machine) withMargins(e *query.Expr, op operation) operation {
	smooth := mayHaveMargin(e.Type) && e.Op != query.OpMod && !e.Function().Is(function.Stepwise)
	return func(args []query.Value) (query.Value, error) {
		v, err := op(args)
		total, inherits := 0.0, false
		for i, arg := range args {
			margin, approximate := m.marginOf(arg)
			if !approximate || !mayHaveMargin(e.Args[i].Type) || e.Args[i].Op == query.OpConst {
				continue
			}
			m.markUnstable(err != nil || arg.Kind == query.Numeric && e.Type.Kind == query.Text ||
				e.Op == query.OpDiv && i == 1 && margin >= math.Abs(nearest(arg.Num)))
			farthest := 0.0
			for _, by := range []float64{-margin, margin} {
				args[i] = moved(arg, e.Args[i].Type, by)
				if w, failed := op(args); smooth && failed == nil && !v.IsNull() && !w.IsNull() {
					farthest = max(farthest, distance(v.Num, w.Num))
				} else {
					m.markUnstable(failed != nil || v.Compare(w) != 0)
				}
			}
			args[i], total, inherits = arg, total+farthest, inherits || arg.Kind == query.Numeric && v.Kind == query.Numeric
		}
		if smooth && !v.IsNull() && (total > 0 || inherits) {
			own, _ := m.marginOf(v)
			if e.Op == query.OpCall && e.Function().Is(function.Inexact) {
				total += own
			}
			m.approximate(v, total)
		}
		return v, err
	}
}

// checkOverlap marks the run unstable if the margins of two values could change their order.
func (m *machine) checkOverlap(a, b query.Value) {
	if m.noisy {
		m.watchNearness(a, b)
	}
	if m.margins == nil || !a.Kind.IsNumber() || !b.Kind.IsNumber() {
		return
	}
	x, _ := m.marginOf(a)
	y, _ := m.marginOf(b)
	// A decimal is rounded on its way to a comparison with a float.
	m.markUnstable(x+y > 0 && (distance(a.Num, b.Num) <= x+y || math.Abs(nearest(a.Num)-nearest(b.Num)) <= x+y))
}

// watchComparison sees both sides of a comparison, and returns the second.
func (m *machine) watchComparison(args []query.Value) (query.Value, error) {
	m.checkOverlap(args[0], args[1])
	return args[1], nil
}

// keyUse is a value of the key, by which rows are grouped or ranked, at one site.
type keyUse struct {
	site  int
	value query.Value
}

// watchKey sees each value of a key, and returns it.
func (m *machine) watchKey(site int) operation {
	return strictly(func(args []query.Value) (query.Value, error) {
		m.keys = append(m.keys, keyUse{site, args[0]})
		return args[0], m.hold(args)
	})
}

// checkAfterRun makes the checks that need the whole run, since a value may get its margin, or its twin of
// another scale, only after it was used.
func (m *machine) checkAfterRun() {
	m.markUnstable(m.mixedScale > m.harmlessScale)
	if m.margins == nil && !m.noisy {
		return
	}
	slices.SortFunc(m.keys, func(a, b keyUse) int { return cmp.Or(cmp.Compare(a.site, b.site), a.value.Compare(b.value)) })
	for i := 1; i < len(m.keys); i++ {
		if m.keys[i-1].site == m.keys[i].site {
			m.checkOverlap(m.keys[i-1].value, m.keys[i].value)
		}
	}
}

// The margins that a number of a stable result may have.
const (
	absoluteMargin = 1e-9
	floatMargin    = 1e-6 // relative
	decimalMargin  = 1e-13
)

// show turns the floats of an output row into the decimals that the server prints, and reports whether the
// server's last digits may be others.
func (m *machine) show(row query.Row, types []query.Type) (approximate bool) {
	for i, v := range row {
		if margin, _ := m.marginOf(v); margin > 0 && mayHaveMargin(types[i]) {
			relative := decimalMargin
			if v.Kind == query.Float {
				relative = floatMargin
			}
			approximate = true
			m.markUnstable(margin > absoluteMargin+relative*math.Abs(nearest(v.Num)))
		}
		if v.Kind == query.Float {
			row[i].Num = m.printed(types[i], v.Num)
		}
	}
	return approximate
}
