package logic

import (
	"math/big"
	"slices"
	"strings"

	"qrhint/internal/logic/term"
	"qrhint/internal/query"
	"qrhint/solver"
)

// line places texts among the rational numbers in the order of their bytes. Only literals have a fixed point;
// since the rationals are dense, there is always room for all other texts between them.
type line struct {
	literals []literal // in order
	byPoint  map[*term.Term]string
}

type literal struct {
	text  string
	point *term.Term
}

// spacing keeps the points of most literals whole.
const spacing = 1 << 16

func (l *line) point(b *term.Builder, text string) *term.Term {
	i, found := slices.BinarySearchFunc(l.literals, text, func(l literal, text string) int { return strings.Compare(l.text, text) })
	if found {
		return l.literals[i].point
	}
	var point *term.Term
	switch {
	case len(l.literals) == 0:
		point, l.byPoint = b.Int(spacing), map[*term.Term]string{}
	case i == 0:
		point = b.Sub(l.literals[0].point, b.Int(spacing))
	case i == len(l.literals):
		point = b.Add(l.literals[i-1].point, b.Int(spacing))
	default:
		point = b.Scale(half, b.Add(l.literals[i-1].point, l.literals[i].point))
	}
	l.literals, l.byPoint[point] = slices.Insert(l.literals, i, literal{text, point}), text
	return point
}

// text returns the literal at a point.
func (l *line) text(point *term.Term) (string, bool) {
	text, ok := l.byPoint[point]
	return text, ok
}

// after is the place of the first literal whose point is not below n.
func (l *line) after(n *big.Rat) (int, bool) {
	return slices.BinarySearchFunc(l.literals, n, func(l literal, n *big.Rat) int { return l.point.Num.Cmp(n) })
}

func (tr *translator) foldFunc() *term.Func { return tr.Func("fold", solver.Real, solver.Real) }

// folded is the point of query.Fold of a text, on a line of its own.
func (tr *translator) folded(text *term.Term) *term.Term {
	if literal, ok := tr.texts.text(text); ok {
		return tr.folds.point(tr.Builder, query.Fold(literal))
	}
	if text.Op == term.OpIte && text.Args[1].Op != term.OpIte {
		return tr.Ite(text.Args[0], tr.folded(text.Args[1]), tr.folded(text.Args[2]))
	}
	return tr.Apply(tr.foldFunc(), text)
}

// unpadded is a text without its trailing spaces.
func (tr *translator) unpadded(text *term.Term) *term.Term {
	if literal, ok := tr.texts.text(text); ok {
		return tr.texts.point(tr.Builder, strings.TrimRight(literal, " "))
	}
	return tr.Call("unpadded", solver.Real, text)
}

// paddings describes the operands that are a CHAR of no one length. LIKE and some functions see their trailing
// spaces, which depend on where the value came from.
func paddings(operands []*query.Expr) (text string) {
	for _, x := range operands {
		if x.Type.Padded && x.Type.Length == 0 {
			text += shape(x)
		}
	}
	return text
}
