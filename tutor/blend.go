package tutor

import (
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/similarity"
	"qrhint/internal/textedit"
)

func (p *pair) alike(mine, goal *query.Expr) bool {
	return similarity.Fingerprint(p.resolve(mine.StripImplicitCasts())) == similarity.Fingerprint(p.resolve(goal.StripImplicitCasts()))
}

func (p *pair) likeness(mine, goal *query.Expr) float64 {
	return similarity.OfExpr(p.resolve(mine)).Similarity(similarity.OfExpr(p.resolve(goal)))
}

// parts pairs the operands of two expressions of one form, or reports that their forms differ. For
// comparisons it also returns the solution's operator, turned to the learner's operand order.
func (p *pair) parts(mine, goal *query.Expr) (theirs []*query.Expr, op query.Op, ok bool) {
	if mine.Implicit || len(mine.Args) != len(goal.Args) || len(mine.Args) == 0 {
		return nil, 0, false
	}
	comparison := mine.Op.IsComparison() && goal.Op.IsComparison()
	if !comparison && !p.sameForm(mine, goal) {
		return nil, 0, false
	}
	theirs, op = goal.Args, goal.Op
	if comparison || op == query.OpAdd || op == query.OpMul {
		straight := p.likeness(mine.Args[0], theirs[0]) + p.likeness(mine.Args[1], theirs[1])
		if p.likeness(mine.Args[0], theirs[1])+p.likeness(mine.Args[1], theirs[0]) > straight {
			theirs, op = []*query.Expr{theirs[1], theirs[0]}, op.Mirror()
		}
	}
	for i, arg := range mine.Args {
		if arg.StripImplicitCasts().Implicit && !p.alike(arg, theirs[i]) {
			return nil, 0, false
		}
	}
	return theirs, op, true
}

// sameForm reports whether two expressions agree in all but their operands.
func (p *pair) sameForm(mine, goal *query.Expr) bool {
	hollow := func(e *query.Expr) *query.Expr {
		out := *e
		out.Args = slices.Repeat([]*query.Expr{{}}, len(e.Args))
		if out.Op == query.OpDiv {
			out.Type = query.Type{}
		}
		return &out
	}
	return mine.Op == goal.Op && similarity.Fingerprint(p.resolve(hollow(mine))) == similarity.Fingerprint(p.resolve(hollow(goal)))
}

// blend spells an expression of the solution with as much of the learner's own text as it can keep.
func (s *speller) blend(mine, goal *query.Expr) string {
	mine = mine.StripImplicitCasts()
	if !mine.Implicit && s.alike(mine, goal) {
		return mine.Span.Of(s.learner.Text)
	}
	if _, named := s.viewColumn(goal); named || mine.Op == query.OpIn || mine.Op == query.OpAnd || mine.Op == query.OpOr {
		return s.expr(goal)
	}
	theirs, op, ok := s.parts(mine, s.unfold(goal))
	if !ok {
		return s.expr(goal)
	}
	var edits []textedit.Edit
	if op != mine.Op {
		edits = append(edits, textedit.Replace(mine.OpSpan, op.Symbol()))
	}
	for i, arg := range mine.Args {
		if !s.alike(arg, theirs[i]) {
			edits = append(edits, textedit.Replace(arg.StripImplicitCasts().Span, s.blendOperand(mine, arg.StripImplicitCasts(), theirs[i])))
		}
	}
	return textedit.ApplyWithin(s.learner.Text, mine.Span, edits)
}

func (s *speller) blendOperand(parent, mine, goal *query.Expr) string {
	text, inner := s.blend(mine, goal), s.unfold(goal)
	arithmetic := func(e *query.Expr) bool { return query.OpAdd <= e.Op && e.Op <= query.OpConcat }
	binds := parent.Op.IsComparison() && arithmetic(inner) || parent.Op == query.OpNot && inner.Op > query.OpNot
	binds = binds || inner.Op == parent.Op && arithmetic(inner) && parent.Args[0].StripImplicitCasts() == mine
	if parent.IsCompound() && inner.IsCompound() && mine.Outer == mine.Span && inner.Op != mine.Op && !binds {
		return "(" + text + ")"
	}
	return text
}

// A difference is a part of an expression of the learner's, with its fix.
type difference struct {
	textedit.Edit
	mistake mistake
}

// differences says where an output differs from the solution's: in the arms of a CASE, in the operands of
// a long expression, or else as a whole.
func (s *speller) differences(mine, goal *query.Expr) []difference {
	if other := s.unfold(goal); mine.Op == query.OpWindow && other.Op == query.OpWindow {
		renamed := *mine
		if renamed.Name = other.Name; s.alike(&renamed, other) {
			return []difference{{textedit.Replace(mine.OpSpan, s.tokens(other.OpSpan, nil)), windowFunction}}
		}
	}
	_, named := s.viewColumn(goal)
	theirs, op, ok := s.parts(mine, s.unfold(goal))
	long := len(s.learner.Words(mine.Span.Of(s.learner.Text)).Folded) > longSite
	if !ok || named || op != mine.Op || mine.Op == query.OpIn || !long && !mine.Has(query.OpCase) {
		return []difference{{textedit.Replace(mine.Span, s.blend(mine, goal)), s.recognise(s.resolve(mine), s.resolve(goal), wrongOutput)}}
	}
	var all []difference
	for i, arg := range mine.Args {
		if arg = arg.StripImplicitCasts(); s.alike(arg, theirs[i]) {
			continue
		}
		for _, d := range s.differences(arg, theirs[i]) {
			if d.Span == arg.Span {
				d.Text = s.blendOperand(mine, arg, theirs[i])
			}
			if d.mistake == wrongOutput && mine.Op == query.OpCase {
				d.mistake = caseArm
			}
			all = append(all, d)
		}
	}
	if all == nil {
		return []difference{{textedit.Replace(mine.Span, s.expr(goal)), integerDivision}}
	}
	return all
}
