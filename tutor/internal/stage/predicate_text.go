package stage

import (
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/slicex"
	"qrhint/internal/textedit"
	"qrhint/solver/repair"
	"qrhint/tutor/internal/render"
)

// phrase spells a fix. What the learner wrote stays as it is.
func (c *predicate) phrase(u *render.Unparser, f *repair.Formula) render.Phrase {
	n := c.nodes[f]
	switch {
	case n != nil && n.nearMiss != 0:
		return render.Phrase{Text: textedit.ApplyWithin(c.Doc.Text, n.expr.Span, []textedit.Edit{textedit.Replace(n.expr.OpSpan, n.nearMiss.Symbol())})}
	case n != nil && n.working && n.expr.HasText():
		return render.Phrase{Text: n.expr.Span.Of(c.Doc.Text), Op: f.Op}
	case n != nil && (f.Op == repair.Atom || !n.expr.Implicit):
		return render.PhraseOf(u.Expr(n.expr), u.Unfold(n.expr))
	case f.Op == repair.Not:
		return c.opposite(u, f.Args[0])
	case len(f.Args) == 0 && f.Op == repair.And:
		return render.Phrase{Text: c.Doc.Keyword("TRUE")}
	case len(f.Args) == 0:
		return render.Phrase{Text: c.Doc.Keyword("FALSE")}
	case len(f.Args) == 1:
		return c.phrase(u, f.Args[0])
	}
	args := slicex.Map(f.Args, func(arg *repair.Formula) string { return c.phrase(u, arg).Under(f.Op) })
	return render.Phrase{Text: strings.Join(args, render.Connective(c.Doc, f.Op)), Op: f.Op}
}

// opposite spells the negation of a fix, by its operator if it is an atom of the target.
func (c *predicate) opposite(u *render.Unparser, f *repair.Formula) render.Phrase {
	switch n := c.nodes[f]; {
	case n == nil || n.working || f.Op != repair.Atom:
	case n.expr.Op == query.OpNot:
		return render.PhraseOf(u.Expr(n.expr.Args[0]), u.Unfold(n.expr.Args[0]))
	case n.expr.Op.IsComparison():
		return render.Phrase{Text: u.Operand(n.expr.Args[0]) + " " + n.expr.Op.Opposite().Symbol() + " " + u.Operand(n.expr.Args[1])}
	case n.expr.Op == query.OpExists || n.expr.Op == query.OpColumn:
		return render.Phrase{Text: c.Doc.Keyword("NOT ") + u.Operand(n.expr)}
	}
	return render.Phrase{Text: c.Doc.Keyword("NOT (") + c.phrase(u, f).Text + ")"}
}
