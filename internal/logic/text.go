package logic

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"qrhint/internal/logic/term"
	"qrhint/internal/query"
	"qrhint/internal/query/collation"
	"qrhint/solver"
)

// line places texts among the rational numbers in the order of their keys. Only literals have a fixed point;
// since the rationals are dense, there is always room for all other texts between them.
type line struct {
	rules    collation.Rules
	literals []literal // in order
	byPoint  map[*term.Term]string
	used     bool // a text that is no literal has a point on it
}

type literal struct {
	text, key string
	point     *term.Term
}

// spacing keeps the points of most literals whole.
const spacing = 1 << 16

func (l *line) point(b *term.Builder, text string) *term.Term {
	key := l.rules.Key(text)
	i, found := slices.BinarySearchFunc(l.literals, key, func(l literal, key string) int { return strings.Compare(l.key, key) })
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
	l.literals, l.byPoint[point] = slices.Insert(l.literals, i, literal{text, key, point}), text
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

// orderText puts the line of all texts in the order of the schema's default collation, or of the guess at it, unless
// that takes two spellings for one.
func (tr *translator) orderText(guess collation.Rules) {
	tr.guess = guess
	if rules := tr.rulesOf(query.TextType(tr.schema.Dialect)); !rules.Folds() {
		tr.texts.rules = rules
	}
	for rules := range tr.folds {
		tr.folds[rules].rules = collation.Rules(rules)
	}
}

func (tr *translator) rulesOf(typ query.Type) collation.Rules { return typ.Collation.Or(tr.guess) }

// hasOwnLine reports whether values of the type compare otherwise than their points on the line of all texts.
func (tr *translator) hasOwnLine(typ query.Type) bool {
	return typ.Kind == query.Text && tr.rulesOf(typ) != tr.texts.rules
}

func (tr *translator) foldFunc(rules collation.Rules) *term.Func {
	return tr.Func(fmt.Sprint("fold ", rules), solver.Real, solver.Real)
}

// folded is the point of a text on the line of some rules.
func (tr *translator) folded(rules collation.Rules, text *term.Term) *term.Term {
	if literal, ok := tr.texts.text(text); ok {
		return tr.folds[rules].point(tr.Builder, literal)
	}
	if text.Op == term.OpIte && text.Args[1].Op != term.OpIte {
		return tr.Ite(text.Args[0], tr.folded(rules, text.Args[1]), tr.folded(rules, text.Args[2]))
	}
	tr.folds[rules].used = true
	return tr.Apply(tr.foldFunc(rules), text)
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
