package render

import (
	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/internal/textedit"
)

// MinimalChange spells an expression of the target with as much of the learner's own text as it can keep.
func (u *Unparser) MinimalChange(working, target *query.Expr) string {
	working = working.StripImplicitCasts()
	if _, named := u.viewColumn(target); named || working.Op == query.OpIn || working.Op == query.OpAnd || working.Op == query.OpOr {
		return u.Expr(target)
	}
	operands, op, ok := u.PairOperands(working, u.Unfold(target))
	if !ok {
		return u.Expr(target)
	}
	var edits []textedit.Edit
	if op != working.Op {
		edits = append(edits, textedit.Replace(working.OpSpan, op.Symbol()))
	}
	for i, arg := range working.Args {
		if !u.Alike(arg, operands[i]) {
			edits = append(edits, textedit.Replace(arg.StripImplicitCasts().Span, u.changeOperand(working, arg.StripImplicitCasts(), operands[i])))
		}
	}
	return textedit.ApplyWithin(u.Doc.Text, working.Span, edits)
}

func (u *Unparser) changeOperand(parent, working, target *query.Expr) string {
	text, inner := u.MinimalChange(working, target), u.Unfold(target)
	arithmetic := func(e *query.Expr) bool { return query.OpAdd <= e.Op && e.Op <= query.OpConcat }
	binds := parent.Op.IsComparison() && arithmetic(inner) || parent.Op == query.OpNot && inner.Op > query.OpNot
	binds = binds || inner.Op == parent.Op && arithmetic(inner) && parent.Args[0].StripImplicitCasts() == working
	if parent.IsCompound() && inner.IsCompound() && working.Outer == working.Span && inner.Op != working.Op && !binds {
		return "(" + text + ")"
	}
	return text
}

// Differences says where an output differs from the target's: in the arms of a CASE, in the operands of
// a long expression, or else as a whole.
func (u *Unparser) Differences(working, target *query.Expr) []Site {
	if other := u.Unfold(target); working.Op == query.OpWindow && other.Op == query.OpWindow {
		renamed := *working
		if renamed.Name = other.Name; u.Alike(&renamed, other) {
			return []Site{{Edit: textedit.Replace(working.OpSpan, u.Tokens(other.OpSpan, nil)), Mistake: mistake.WindowFunction}}
		}
	}
	_, named := u.viewColumn(target)
	if i := mistake.OnlyArgument(working, u.Unfold(target), u.Alike); i >= 0 && !named && !working.Implicit {
		return []Site{{Edit: textedit.Replace(working.Args[i].Span, u.Expr(u.Unfold(target).Args[i])), Mistake: mistake.OfArgument(working, i)}}
	}
	operands, op, ok := u.PairOperands(working, u.Unfold(target))
	long := len(u.Doc.Words(working.Span.Of(u.Doc.Text)).Folded) > LongSite
	if !ok || named || op != working.Op || working.Op == query.OpIn || !long && !working.Has(query.OpCase) {
		span := working.Span
		if working.IsCompound() && u.Unfold(target).Op == query.OpColumn {
			span = working.Outer // a column needs no parentheses
		}
		return []Site{{Edit: textedit.Replace(span, u.MinimalChange(working, target)), Mistake: mistake.Classify(u.Pair, u.Resolve(working), u.Resolve(target), mistake.WrongOutput)}}
	}
	var all []Site
	for i, arg := range working.Args {
		if arg = arg.StripImplicitCasts(); u.Alike(arg, operands[i]) {
			continue
		}
		for _, d := range u.Differences(arg, operands[i]) {
			if d.Span == arg.Span {
				d.Text = u.changeOperand(working, arg, operands[i])
			}
			if d.Mistake == mistake.WrongOutput && working.Op == query.OpCase {
				d.Mistake = mistake.CaseArm
			}
			all = append(all, d)
		}
	}
	if all == nil {
		return []Site{{Edit: textedit.Replace(working.Span, u.Expr(target)), Mistake: mistake.IntegerDivision}}
	}
	return all
}
