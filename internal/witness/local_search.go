package witness

import (
	"strings"

	"qrhint/internal/query"
)

// goal is something that planted cells should make true. Its op is a comparison; OpIsNull or OpLike,
// which may be negated; OpCall for a regular expression; or OpDistinct for a value that no other row has.
type goal struct {
	op          query.Op
	left, right *term
	negated     bool
	met         bool // for good: it is not tested again
}

// pursue gives values to the goal's cells, or changes one, and reports whether the goal already held.
func (b *builder) pursue(g *goal) bool {
	switch g.op {
	case query.OpIsNull:
		if !g.negated {
			b.steer(g.left, query.OpEq, query.Value{})
		} else if cell := g.left.root(); cell.column != nil && !cell.pinned && cell.value.IsNull() {
			cell.value, cell.known = b.draw(cell.column, nil, false), true
		}
		return true
	case query.OpDistinct:
		return true
	case query.OpLike, query.OpCall:
		return b.pursuePattern(g)
	}
	left, op, right := g.left, g.op, g.right
	if l, r := left.freedom(), right.freedom(); l < r || l == r && b.chance(50) {
		left, op, right = right, op.Mirror(), left
	}
	bound, ok := b.eval(right)
	if !ok {
		left, op, right = right, op.Mirror(), left
		bound, ok = b.eval(right)
	}
	if !ok || bound.IsNull() {
		return true
	}
	// A value that is still open goes to the boundary more often than chance would take it there.
	if left.freedom() < 2 || b.chance(b.style.slack) {
		if v, ok := b.eval(left); ok && related(v, op, bound) {
			return true
		}
	}
	return !b.steer(left, op, bound)
}

func (b *builder) pursuePattern(g *goal) bool {
	pattern, ok := b.eval(g.right)
	if !ok || pattern.Kind != query.Text {
		return true
	}
	re := b.compile(pattern.Text, g.op == query.OpLike)
	var present string
	if g.left.freedom() < 2 {
		v, ok := b.eval(g.left)
		if present = v.Text; !ok || v.Kind == query.Text && re.MatchString(present) != g.negated {
			return true
		}
	}
	for try := range 4 {
		text := b.matching(pattern.Text, g.op == query.OpLike, present)
		if g.negated && present != "" && try < 2 {
			text = nearMiss(present, b.random)
		} else if g.negated {
			text = nearMiss(text, b.random)
		}
		if re.MatchString(text) != g.negated && b.steer(g.left, query.OpEq, query.TextValue(text)) {
			return false
		}
	}
	return true
}

// steer changes a cell of t so that t op bound is likely to hold, and reports whether it changed one.
func (b *builder) steer(t *term, op query.Op, bound query.Value) bool {
	t = t.root()
	if t.expr == nil {
		return !t.pinned && b.steerCell(t, op, b.asDate(t, bound))
	}
	if t.freedom() == 0 {
		return false
	}
	if bound.IsNull() {
		return b.steer(b.freest(t.args), op, bound)
	}
	switch t.expr.Op {
	case query.OpAdd, query.OpSub, query.OpMul, query.OpDiv, query.OpMod:
		return b.steerArithmetic(t, op, bound)
	case query.OpNeg:
		negative, ok := arithmetic(query.OpSub, intValue(0), bound, bound.Kind)
		return ok && b.steer(t.args[0], op.Mirror(), negative)
	case query.OpAggregate:
		return b.steerAggregate(t, op, bound)
	case query.OpCall:
		return b.steerCall(t, op, bound)
	case query.OpCast:
		// Text that is read as a number has the number's neighbours, not its own, and may spell a fraction.
		spelled, read := t.expr.Args[0].Type.Kind == query.Text, query.Type{Kind: bound.Kind}
		if spelled && t.expr.Type.Kind.IsNumber() && t.expr.Type.Kind != query.Int && b.chance(30) {
			read = query.Type{Kind: query.Numeric, Scale: 1}
		}
		if v, ok := beside(bound, read, b.stepsFor(op)); ok && spelled {
			return b.steer(t.args[0], query.OpEq, v)
		}
		if t.expr.Type.Kind == query.Date && op == query.OpEq && b.chance(50) {
			noon, ok := arithmetic(query.OpAdd, bound, query.WholeValue(query.Interval, query.SecondsPerDay/2), query.Timestamp)
			return ok && b.steer(t.args[0], op, noon)
		}
	}
	return b.steer(t.args[0], op, bound)
}

func (b *builder) freest(terms []*term) *term {
	first := b.random.IntN(len(terms))
	best := terms[first]
	for i := range terms {
		if t := terms[(first+i)%len(terms)]; t.freedom() > best.freedom() {
			best = t
		}
	}
	return best
}

// stepsFor picks how far from a bound to go, mostly as near as op allows.
func (b *builder) stepsFor(op query.Op) int {
	steps := 0
	if op == query.OpEq {
		return 0
	}
	if op != query.OpLe && op != query.OpGe {
		steps = 1
	}
	if b.chance(b.style.stride) {
		steps += pick(b.random, []int{1, 1, 2, 3, 10, 40, 400})
	}
	if op == query.OpLt || op == query.OpLe || op == query.OpNe && b.chance(50) {
		return -steps
	}
	return steps
}

func (b *builder) steerCell(cell *term, op query.Op, bound query.Value) bool {
	c := cell.column
	for try := range 6 {
		v, ok := bound, true
		switch {
		case bound.IsNull():
		case op != query.OpEq && (try >= 3 || c.listed != nil || op == query.OpNe && b.chance(60)):
			v = b.pooled(c, b.random.IntN(b.paletteOf(c).width+try))
		case op == query.OpNe && bound.Kind == query.Text:
			v = query.TextValue(nearMiss(bound.Text, b.random))
		case op != query.OpEq && c.Type.Kind >= query.Timestamp && b.chance(50):
			v, ok = beside(bound, c.Type, b.stepsFor(op)*pick(b.random, []int{60, 2 * 3600, query.SecondsPerDay}))
		default:
			v, ok = beside(bound, c.Type, b.stepsFor(op))
		}
		if v, fit := b.accept(c, v); ok && fit && (bound.IsNull() || related(v, op, bound)) {
			cell.value, cell.known, cell.steered = v, true, true
			b.remember(c, v)
			return true
		}
		if op == query.OpEq {
			break
		}
	}
	return false
}

func (b *builder) steerArithmetic(t *term, op query.Op, bound query.Value) bool {
	side := 0
	if b.freest(t.args) != t.args[0] {
		side = 1
	}
	other, ok := b.eval(t.args[1-side])
	if !ok || other.Num == nil {
		return false
	}
	kind := t.expr.Args[side].Type.Kind
	if kind.IsNumber() {
		kind = query.Numeric
	}
	switch operation := t.expr.Op; {
	case operation == query.OpAdd:
		bound, ok = arithmetic(query.OpSub, bound, other, kind)
	case operation == query.OpSub && side == 0 && bound.Kind == query.Interval:
		bound, ok = arithmetic(query.OpAdd, other, bound, kind)
	case operation == query.OpSub && side == 0:
		bound, ok = arithmetic(query.OpAdd, bound, other, kind)
	case operation == query.OpSub:
		bound, ok = arithmetic(query.OpSub, other, bound, kind)
		op = op.Mirror()
	case operation == query.OpMod:
		turns := intValue(b.random.Int64N(4))
		if x := t.args[0].root(); x.known && x.value.Kind.IsNumber() {
			turns, _ = arithmetic(query.OpDiv, x.value, other, query.Int)
			turns, _ = arithmetic(query.OpAdd, turns, intValue(b.random.Int64N(2)), query.Int)
		}
		laps, _ := arithmetic(query.OpMul, other, turns, kind)
		bound, ok = arithmetic(query.OpAdd, bound, laps, kind)
		ok = ok && side == 0
	case operation == query.OpDiv && side == 1:
		bound, ok = arithmetic(query.OpDiv, other, bound, kind)
		op = op.Mirror()
	default:
		bound, ok = arithmetic(query.OpMul+query.OpDiv-operation, bound, other, kind)
		if other.Num.Sign() < 0 {
			op = op.Mirror()
		}
	}
	return ok && b.steer(t.args[side], op, bound)
}

func (b *builder) steerAggregate(t *term, op query.Op, bound query.Value) bool {
	name := t.expr.Name
	if len(t.args) == 1 {
		return b.steer(t.args[0], op, bound)
	}
	if name != "sum" && name != "avg" {
		// One row attains the bound, and the others stay on their own side of it.
		within := query.OpGe
		if name == "max" {
			within = query.OpLe
		}
		if op == query.OpGt && name == "min" || op == query.OpLt && name == "max" {
			within = op
		}
		for _, arg := range t.args[1:] {
			b.pursue(&goal{op: within, left: arg, right: constant(bound)})
		}
		return b.steer(t.args[0], op, bound)
	}
	free, ok := b.freest(t.args), true
	if name == "avg" {
		bound, ok = arithmetic(query.OpMul, bound, intValue(int64(len(t.args))), query.Numeric)
	}
	for _, arg := range t.args {
		if v, known := b.eval(arg); ok && known && !v.IsNull() && arg != free {
			bound, ok = arithmetic(query.OpSub, bound, v, query.Numeric)
		}
	}
	return ok && b.steer(free, op, bound)
}

func (b *builder) steerCall(t *term, op query.Op, bound query.Value) bool {
	if changed, isOne := b.steerDateCall(t, op, bound); isOne {
		return changed
	}
	if query.MomentArguments(t.expr) != nil {
		return b.steerTextDate(t, op, bound)
	}
	x := t.args[0]
	switch t.expr.Name {
	case "lower", "upper":
		if bound.Kind == query.Text && b.chance(50) {
			bound = query.TextValue(otherCase(bound.Text))
		}
	case "abs":
		if negative, ok := arithmetic(query.OpSub, intValue(0), bound, bound.Kind); ok && b.chance(40) {
			return b.steer(x, op.Mirror(), negative)
		}
	case "length", "octet_length":
		if !bound.Kind.IsNumber() {
			return false
		}
		n := int(min(max(float(bound)+float64(b.stepsFor(op)), 0), 300))
		word := pick(b.random, firstNames)
		return b.steer(x, query.OpEq, query.TextValue((word + strings.Repeat(strings.ToLower(word), n))[:n]))
	case "left", "mysql_left", "substring", "mysql_substring":
		bound.Text += pick(b.random, []string{"", "a", "na"})
		if start, _ := whole(t.args[1].value); strings.HasSuffix(t.expr.Name, "substring") && 1 < start && start < 100 {
			bound.Text = strings.Repeat("a", int(start)-1) + bound.Text
		}
	case "right", "mysql_right":
		bound.Text = pick(b.random, []string{"", "A", "Ma"}) + bound.Text
	}
	return b.steer(x, op, bound)
}
