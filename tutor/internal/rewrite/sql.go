package rewrite

import (
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/slicex"
	"qrhint/internal/textedit"
)

func fromText(d textedit.Document, block *query.Select) string {
	return textedit.Between(block.From[0].Span().Start, block.FromClause.End).Of(d.Text)
}

func commaList(d textedit.Document, sources []*query.Source) string {
	return strings.Join(slicex.Map(sources, func(source *query.Source) string { return source.Span.Of(d.Text) }), ", ")
}

func outputTexts(d textedit.Document, block *query.Select) []string {
	return slicex.Map(block.Items, func(item *query.Item) string { return d.Expr(item.Expr) })
}

func subquery(list, tables string, conditions []string) string {
	if len(conditions) > 0 {
		tables += " WHERE " + strings.Join(conditions, " AND ")
	}
	return "(SELECT " + list + " FROM " + tables + ")"
}

func negate(negated bool, text string) string {
	if negated {
		return "NOT " + text
	}
	return text
}

func row(values []string) string {
	if len(values) == 1 {
		return values[0]
	}
	return "(" + strings.Join(values, ", ") + ")"
}

// existence reads a condition as a test for rows of a plain block that meet some conditions.
func existence(d textedit.Document, e *query.Expr) (block *query.Select, conditions []string, negated bool) {
	if e.Op == query.OpNot {
		e, negated = e.Args[0], true
	}
	if block = e.Query.PlainBlock(); block == nil || e.Op != query.OpExists && !e.In {
		return nil, nil, false
	}
	if e.In {
		values := []*query.Expr{e.Args[0]}
		if e.Args[0].Op == query.OpRow {
			values = e.Args[0].Args
		}
		for i, value := range values {
			conditions = append(conditions, d.Expr(block.Items[i].Expr)+" = "+d.Expr(value))
		}
	}
	return block, append(conditions, slicex.Map(block.Where.Conjuncts(), d.Expr)...), negated != e.Negated
}

// innerJoins lists the sources and conjuncts of a block that has no outer join.
func innerJoins(block *query.Select) (sources []*query.Source, conjuncts []*query.Expr, ok bool) {
	for _, join := range block.Joins() {
		if join.Kind != query.InnerJoin {
			return nil, nil, false
		}
		conjuncts = append(conjuncts, join.On.Conjuncts()...)
	}
	return block.Sources(), append(conjuncts, block.Where.Conjuncts()...), true
}

func mayBeNull(e *query.Expr) bool {
	c, ok := e.ColumnRef()
	return ok && (c.Source.Table == nil || !c.Source.Table.Columns[c.Index].NotNull)
}
