package rewrite

import (
	"slices"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/slicex"
	"qrhint/internal/textedit"
)

func inToExists(d textedit.Document, _ *query.Query, e *query.Expr) guesses {
	block, conditions, negated := existence(d, e)
	if block == nil || !e.In {
		return nil
	}
	if negated {
		for _, value := range []*query.Expr{e.Args[0], block.Items[0].Expr} {
			if mayBeNull(value) {
				conditions[0] += " OR " + d.Expr(value) + " IS NULL"
			}
		}
		if strings.HasSuffix(conditions[0], " IS NULL") && len(conditions) > 1 {
			conditions[0] = "(" + conditions[0] + ")"
		}
	}
	return guesses{{textedit.Replace(e.Span, negate(negated, "EXISTS ")+subquery("*", fromText(d, block), conditions))}}
}

func existsToIn(d textedit.Document, _ *query.Query, e *query.Expr) guesses {
	block, _, negated := existence(d, e)
	if block == nil || !e.Has(query.OpExists) {
		return nil
	}
	tables, conjuncts := fromText(d, block), block.Where.Conjuncts()
	if sources, inner, ok := innerJoins(block); ok {
		tables, conjuncts = commaList(d, sources), inner
	}
	var outer, inner, rest []string
	for _, conjunct := range conjuncts {
		a, b, ok := conjunct.ColumnEquality()
		if !ok || slices.Contains(block.Sources(), a.Source) == slices.Contains(block.Sources(), b.Source) {
			rest = append(rest, d.Expr(conjunct))
			continue
		}
		if slices.Contains(block.Sources(), b.Source) {
			a, b = b, a
		}
		inner, outer = append(inner, d.Expr(a.Expr())), append(outer, d.Expr(b.Expr()))
		if negated && mayBeNull(a.Expr()) {
			rest = append(rest, d.Expr(a.Expr())+" IS NOT NULL")
		}
	}
	if inner == nil {
		return nil
	}
	return guesses{{textedit.Replace(e.Span, row(outer)+" "+negate(negated, "IN ")+subquery(strings.Join(inner, ", "), tables, rest))}}
}

// allToExtreme also guesses =, which is right where the value is itself among the subquery's.
func allToExtreme(d textedit.Document, _ *query.Query, e *query.Expr) guesses {
	block := e.Query.PlainBlock()
	if e.Op != query.OpAll || block == nil || len(block.Items) != 1 || e.Compare < query.OpLt {
		return nil
	}
	name := "MAX("
	if e.Compare == query.OpLt || e.Compare == query.OpLe {
		name = "MIN("
	}
	item := textedit.Replace(block.Items[0].Span, name+d.Expr(block.Items[0].Expr)+")")
	return guesses{{textedit.Replace(e.OpSpan, e.Compare.Symbol()), item}, {textedit.Replace(e.OpSpan, "="), item}}
}

func extremeToAll(d textedit.Document, _ *query.Query, e *query.Expr) guesses {
	if !e.Op.IsComparison() {
		return nil
	}
	scalar := e.Args[1].StripImplicitCasts()
	if scalar.Op != query.OpScalar || scalar.Query.Select == nil {
		return nil
	}
	extreme, op := scalar.Query.Select.Items[0].Expr, e.Op
	if extreme.Op != query.OpAggregate || extreme.Name != "max" && extreme.Name != "min" {
		return nil
	}
	if op == query.OpEq {
		op = map[string]query.Op{"max": query.OpGe, "min": query.OpLe}[extreme.Name]
	}
	return guesses{{textedit.Replace(e.OpSpan, op.Symbol()+" ALL"), textedit.Replace(extreme.Span, d.Expr(extreme.Args[0]))}}
}

// countToExists reads a count that is compared with zero as a test for rows.
func countToExists(d textedit.Document, _ *query.Query, e *query.Expr) guesses {
	if !e.Op.IsComparison() || e.Args[0].StripImplicitCasts().Op != query.OpScalar || e.Args[1].StripImplicitCasts().Op != query.OpConst {
		return nil
	}
	q := e.Args[0].StripImplicitCasts().Query
	if !q.IsScalarAggregate() || len(q.Select.From) == 0 || q.Select.Items[0].Expr.Name != "count" {
		return nil
	}
	none := e.Op == query.OpEq || e.Op == query.OpLt || e.Op == query.OpLe
	return guesses{{textedit.Replace(e.Span, negate(none, "EXISTS ")+subquery("*", fromText(d, q.Select), slicex.Map(q.Select.Where.Conjuncts(), d.Expr)))}}
}
