package remark

import (
	"slices"
	"strconv"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/textedit"
)

// needlessConditions suspects the operands of AND and OR, the later first, since those repeat the earlier.
func (b *block) needlessConditions() {
	if b.Select == nil {
		return
	}
	clauses := b.filters()
	if b.Select.Having != nil {
		clauses = append(clauses, clause{b.Select.Having, b.Select.HavingClause})
	}
	var roots []*query.Expr
	for _, c := range clauses {
		roots = append(roots, c.condition)
	}
	tested := collect(query.OpColumn, roots...)
	for _, c := range slices.Backward(clauses) {
		for _, part := range slices.Backward(parts(c.condition)) {
			// A join is not to be left without ON.
			if part.Implicit || part == c.condition && part != b.Select.Where && part != b.Select.Having {
				continue
			}
			switch {
			case part.Op.IsComparison() && slices.ContainsFunc(part.Args, (*query.Expr).IsNull):
				b.suspect(nullComparison, part.Span,
					"A comparison with NULL is never true, and the result is the same without this one. IS NULL is the test for a missing value.", c.without(part))
			case b.guardsNotIn(part):
			case mayFollow(part, tested):
				b.suspect(needlessCondition, part.Span,
					"The result is the same without this condition: the rest of the query or the schema already sees to it.", c.without(part))
			}
		}
	}
}

// parts lists the conditions that the ANDs and ORs at the top of e join.
func parts(e *query.Expr) []*query.Expr {
	if e.Op != query.OpAnd && e.Op != query.OpOr {
		return []*query.Expr{e}
	}
	var all []*query.Expr
	for _, arg := range e.Args {
		all = append(all, parts(arg)...)
	}
	return all
}

// guardsNotIn reports whether the condition keeps NULLs out of the list of a NOT IN, which is a good habit.
func (b *block) guardsNotIn(e *query.Expr) bool {
	return e.Op == query.OpIsNull && e.Negated && b.test != nil && b.test.Op != query.OpExists
}

// mayFollow reports whether something else, the schema or another condition, bears on each column of a condition.
func mayFollow(part *query.Expr, tested []*query.Expr) bool {
	if part.Query != nil {
		return false
	}
	if part.Op == query.OpIsNull && declaredNotNull(part.Args[0]) {
		return true
	}
	for _, column := range collect(query.OpColumn, part) {
		elsewhere := slices.ContainsFunc(tested, func(e *query.Expr) bool { return e != column && sameColumn(e, column) })
		checked := column.Source.Table != nil && slices.ContainsFunc(collect(query.OpColumn, column.Source.Table.Checks...),
			func(e *query.Expr) bool { return e.Column == column.Column })
		if !elsewhere && !checked {
			return false
		}
	}
	return true
}

// comparisons suspects a comparison that has a plainer spelling.
func (b *block) comparisons() {
	for _, e := range b.exprs(query.OpLike) {
		if pattern := e.Args[1]; pattern.Op == query.OpConst && !strings.ContainsAny(pattern.Value.Text, `%_\`) {
			operator := "="
			if e.Negated {
				operator = "<>"
			}
			b.suspect(plainLike, e.Span, "This pattern has no % or _, so "+operator+" says the same more plainly.", textedit.Replace(e.OpSpan, operator))
		}
	}
	for _, e := range b.exprs(query.OpLe, query.OpGe) {
		if slices.ContainsFunc(e.Args, isExtreme) {
			b.suspect(looseComparison, e.OpSpan, "Here = gives the same result, and says more plainly what you are after.", textedit.Replace(e.OpSpan, "="))
		}
	}
	for _, e := range b.exprs(query.OpEq, query.OpNe, query.OpLt, query.OpLe, query.OpGt, query.OpGe, query.OpBetween, query.OpIn) {
		var edits []textedit.Edit
		for _, arg := range e.Args[1:] {
			text := b.text(arg.Span)
			digits := strings.Trim(text, `'"`)
			if _, err := strconv.ParseFloat(digits, 64); err == nil && digits != text && e.Args[0].Type.Kind.IsNumber() {
				edits = append(edits, textedit.Replace(arg.Span, digits))
			}
		}
		if edits != nil {
			b.suspect(quotedNumber, textedit.Between(edits[0].Span.Start, edits[len(edits)-1].Span.End),
				"Numbers need no quotes. With them, the server has to turn text into a number first.", edits...)
		}
	}
}

// isExtreme reports whether e is a subquery that selects a MIN or a MAX.
func isExtreme(e *query.Expr) bool {
	if e.Op != query.OpScalar || e.Query.Select == nil {
		return false
	}
	item := e.Query.Select.Items[0].Expr
	return item.Op == query.OpAggregate && (item.Name == "min" || item.Name == "max")
}
