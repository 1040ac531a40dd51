package align

import (
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/similarity"
)

// Alike reports whether two expressions are the same under the mapping, but for spelling.
func (p *Pair) Alike(working, target *query.Expr) bool {
	return similarity.Fingerprint(p.Resolve(working.StripImplicitCasts())) == similarity.Fingerprint(p.Resolve(target.StripImplicitCasts()))
}

// Similarity rates two expressions under the mapping, from 0 to 1.
func (p *Pair) Similarity(working, target *query.Expr) float64 {
	return similarity.OfExpr(p.Resolve(working)).Similarity(similarity.OfExpr(p.Resolve(target)))
}

// PairOperands pairs the operands of two expressions of one form, or reports that their forms differ. For
// comparisons it also returns the target's operator, turned to the learner's operand order.
func (p *Pair) PairOperands(working, target *query.Expr) (operands []*query.Expr, op query.Op, ok bool) {
	if working.Implicit || len(working.Args) != len(target.Args) || len(working.Args) == 0 {
		return nil, 0, false
	}
	comparison := working.Op.IsComparison() && target.Op.IsComparison()
	if !comparison && !p.sameForm(working, target) {
		return nil, 0, false
	}
	operands, op = target.Args, target.Op
	if comparison || op == query.OpAdd || op == query.OpMul {
		straight := p.Similarity(working.Args[0], operands[0]) + p.Similarity(working.Args[1], operands[1])
		if p.Similarity(working.Args[0], operands[1])+p.Similarity(working.Args[1], operands[0]) > straight {
			operands, op = []*query.Expr{operands[1], operands[0]}, op.Mirror()
		}
	}
	for i, arg := range working.Args {
		if arg.StripImplicitCasts().Implicit && !p.Alike(arg, operands[i]) {
			return nil, 0, false
		}
	}
	return operands, op, true
}

// sameForm reports whether two expressions agree in all but their operands.
func (p *Pair) sameForm(working, target *query.Expr) bool {
	hollow := func(e *query.Expr) *query.Expr {
		out := *e
		out.Args = slices.Repeat([]*query.Expr{{}}, len(e.Args))
		if out.Op == query.OpDiv {
			out.Type = query.Type{}
		}
		return &out
	}
	return working.Op == target.Op && similarity.Fingerprint(p.Resolve(hollow(working))) == similarity.Fingerprint(p.Resolve(hollow(target)))
}
