package rewrite

import (
	"slices"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/slicex"
	"qrhint/internal/textedit"
)

// inToSet turns a test of the very columns that a block shows into INTERSECT or EXCEPT.
func inToSet(d textedit.Document, q *query.Query, e *query.Expr) guesses {
	block := q.PlainBlock()
	if block == nil || !e.In || d.Expr(e.Args[0]) != row(outputTexts(d, block)) {
		return nil
	}
	others := slices.DeleteFunc(slices.Clone(block.Where.Conjuncts()), func(other *query.Expr) bool { return other == e })
	text, operator := subquery(strings.Join(outputTexts(d, block), ", "), fromText(d, block), slicex.Map(others, d.Expr)), " INTERSECT "
	if e.Negated {
		operator = " EXCEPT "
	}
	return guesses{{textedit.Replace(block.Span, text[1:len(text)-1]+operator+e.Query.Span.Of(d.Text))}}
}

func setToIn(d textedit.Document, q *query.Query, _ *query.Expr) guesses {
	if q.Set.Kind == query.Union {
		return nil
	}
	left, right := q.Set.Left.Select, q.Set.Right.Select
	test := row(outputTexts(d, left)) + " " + negate(q.Set.Kind == query.Except, "IN (") + right.Span.Of(d.Text) + ")"
	return leftBranchWhere(d, q.Set, append(slicex.Map(left.Where.Conjuncts(), d.Expr), test))
}

func unionToOr(d textedit.Document, q *query.Query, _ *query.Expr) guesses {
	left, right := q.Set.Left.Select, q.Set.Right.Select
	if q.Set.Kind != query.Union || len(left.Sources()) != 1 || len(right.Sources()) != 1 || left.Where == nil || right.Where == nil {
		return nil
	}
	var renames []textedit.Edit
	right.Where.WalkDeep(func(e *query.Expr) {
		if e.Source == right.Sources()[0] {
			renames = append(renames, textedit.Replace(e.Qualifier, d.Qualifier(left.Sources()[0])))
		}
	})
	return leftBranchWhere(d, q.Set, []string{left.Where.Span.Of(d.Text) + " OR " + textedit.ApplyWithin(d.Text, right.Where.Span, renames)})
}

// leftBranchWhere replaces a set operation by its left branch, with DISTINCT and other conditions.
func leftBranchWhere(d textedit.Document, set *query.SetOp, conditions []string) guesses {
	text := subquery("DISTINCT "+strings.Join(outputTexts(d, set.Left.Select), ", "), fromText(d, set.Left.Select), conditions)
	return guesses{{textedit.Replace(textedit.Between(set.Left.Outer.Start, set.Right.Outer.End), text[1:len(text)-1])}}
}
