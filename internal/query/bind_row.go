package query

import (
	"slices"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v6"

	"qrhint/internal/query/syntax"
)

var recordType = Type{Kind: Text, Named: &NamedType{Name: "record"}}

// single makes one value of an operand. PostgreSQL takes a row for a value, which we hold as the text
// that it prints: two rows are then equal exactly when GROUP BY and DISTINCT find them so.
func (b *binder) single(e *Expr) *Expr {
	if n := width(e); e.Op == OpScalar && n != 1 || e.Op == OpRow && !b.Dialect.RowValues {
		panic(columnCount(e.Span, 1, n, "one value is needed here, not %d columns", n))
	}
	if e.Op != OpRow {
		return e
	}
	parts := []*Expr{b.impliedText(e, "(")}
	for i, field := range e.Args {
		if i > 0 {
			parts = append(parts, b.impliedText(e, ","))
		}
		parts = append(parts, b.recordField(b.settle(field)))
	}
	parts = append(parts, b.impliedText(e, ")"))
	e.Op, e.Name, e.Type, e.Args = OpCall, "concat", recordType, parts
	return e
}

func (b *binder) recordField(field *Expr) *Expr {
	t := b.textType()
	if field.Type.Kind == Bool {
		return impliedCall(field, "left", t, b.toText(field), impliedInt(field, 1))
	}
	text := b.toText(field)
	if field.Type.Kind.IsNumber() || field.Type.Kind == Date {
		return text
	}
	field.WalkDeep(func(*Expr) { b.grow(2) }) // the field comes three times below
	escaped := text
	for _, mark := range []string{`\`, `"`} {
		escaped = impliedCall(field, "replace", t, escaped, b.impliedText(field, mark), b.impliedText(field, mark+mark))
	}
	quoted := implied(field, OpConcat, t, implied(field, OpConcat, t, b.impliedText(field, `"`), escaped), b.impliedText(field, `"`))
	special := impliedCall(field, "regexp_like", boolType, text, b.impliedText(field, `^$|[\s,()"\\]`))
	return implied(field, OpCase, t, special, quoted, text)
}

func (b *binder) rowOf(table *relation, span Span) *Expr {
	row := &Expr{Op: OpRow}
	for _, column := range table.columns {
		row.Args = append(row.Args, b.reference(column, span))
	}
	return b.place(row, span)
}

// wholeRow binds a table's name used as a value.
func (b *binder) wholeRow(table *relation, span Span) *Expr {
	e := b.single(b.rowOf(table, span))
	// The row of a padded side is NULL itself, which only a column that is never NULL can show.
	if source := table.source; source != nil && source.Table != nil {
		if i := slices.IndexFunc(source.Table.Columns, func(c Column) bool { return c.NotNull }); i >= 0 {
			present := implied(e, OpIsNull, boolType, b.reference(table.columns[i], span))
			present.Negated = true
			return implied(e, OpCase, recordType, present, e, impliedConst(e, Value{}, recordType))
		}
	}
	b.postpone(NotSupported(span, "a table's name as a value"))
	return e
}

// width is the number of values in an operand.
func width(e *Expr) int {
	switch {
	case e.Op == OpRow:
		return len(e.Args)
	case e.Op == OpScalar && e.Query != nil:
		return len(e.Query.Columns)
	}
	return 1
}

// unifyOperands brings operands that are compared with one another into one family, field by field if
// they are rows.
func (b *binder) unifyOperands(name string, span Span, operands []*Expr) {
	first := operands[0]
	if !slices.ContainsFunc(operands, func(e *Expr) bool { return e.Op == OpRow || !b.Dialect.RowValues && width(e) > 1 }) {
		for _, e := range operands {
			b.single(e)
		}
		b.unify(name, span, operands, asOperands)
		return
	}
	if slices.ContainsFunc(operands, func(e *Expr) bool {
		return e.Type == recordType || e.Type.Kind == Null && e.Op == OpConst && b.Dialect.RowValues
	}) {
		panic(NotSupported(span, "comparing a row with a value"))
	}
	for _, e := range operands {
		switch {
		case width(e) != width(first) || width(e) == 0:
			panic(columnCount(e.Span, width(first), width(e), "%d values are compared with %d", width(first), width(e)))
		case e.Op != OpRow && e.Op != OpScalar: // beside ROW(x)
			panic(mismatch(name, span, b.single(first), b.single(operands[1])))
		}
	}
	for i := range width(first) {
		fields := make([]*Expr, len(operands))
		for n, e := range operands {
			if e.Op == OpRow {
				fields[n] = e.Args[i]
			} else {
				fields[n] = outputOf(e.Query, i)
			}
		}
		t := b.unify(name, span, fields, asOperands)
		for n, e := range operands {
			if e.Op == OpRow {
				e.Args[i] = fields[n]
			} else {
				b.convertColumn(e.Query, i, t)
			}
		}
	}
}

func (b *binder) sublink(node *pg.SubLink, sc *scope) *Expr {
	i := b.at(node.Location)
	switch node.SubLinkType {
	case pg.SubLinkType_EXISTS_SUBLINK:
		b.guards++ // its output columns are never worked out
		q := b.subquery(node.Subselect, i+1, sc)
		b.guards--
		return b.place(&Expr{Op: OpExists, Type: boolType, Query: q, OpSpan: b.Span(i, i)}, syntax.Spanning(b.Span(i, i), q.Outer))
	case pg.SubLinkType_EXPR_SUBLINK:
		q := b.query(node.Subselect.GetSelectStmt(), syntax.Range{Lo: i, Hi: b.Skip(i)}, sc)
		return b.place(&Expr{Op: OpScalar, Type: q.Columns[0].Type, Query: q}, b.Span(b.First(q.Span)-1, b.After(q.Span)))
	case pg.SubLinkType_ANY_SUBLINK, pg.SubLinkType_ALL_SUBLINK:
		return b.quantified(node, sc)
	default:
		panic(NotSupported(b.Span(i, i), "ARRAY"))
	}
}

func (b *binder) quantified(node *pg.SubLink, sc *scope) *Expr {
	x := b.operand(node.Testexpr, sc)
	first := b.After(x.Outer)
	open := b.own(first)
	e := &Expr{Op: OpAny, Type: boolType, Compare: OpEq, In: node.OperName == nil, OpSpan: b.Span(first, open-1)}
	if node.SubLinkType == pg.SubLinkType_ALL_SUBLINK {
		e.Op = OpAll
	}
	if e.In {
		e.Negated = b.Word(first) == "not"
	} else if e.Compare = comparisons[b.Word(first)]; !e.Compare.IsComparison() {
		panic(b.quantifierError(lastName(node.OperName), first, e.OpSpan))
	}
	e.Query = b.subquery(node.Subselect, open, sc)
	b.place(e, syntax.Spanning(x.Outer, e.Query.Outer))
	if !b.Dialect.RowValues && x.Op == OpScalar && width(x) > 1 {
		panic(NotSupported(x.Span, "testing a subquery of several columns against another"))
	}
	membership := (e.Compare == OpEq) == (e.Op == OpAny) && e.Compare <= OpNe
	if b.Dialect.ServersDiffer && membership && divergesOnMembership(x, e.Query) {
		err := NotSupported(e.Span, "an aggregate IN a subquery of aggregates")
		err.Message += ", since MariaDB answers it wrongly: select the first aggregate, and use its alias here"
		b.postpone(err)
	}
	if x.Op != OpRow || !b.Dialect.RowValues && !membership {
		x = b.single(x)
	}
	if want, got := width(x), len(e.Query.Columns); want != got {
		panic(columnCount(e.Query.Outer, want, got, "the subquery has %d columns, but is compared with %d", got, want))
	}
	name := e.OpSpan.Of(b.Text)
	if x.Op == OpRow {
		b.unifyOperands(name, e.Span, []*Expr{x, {Op: OpScalar, Query: e.Query}})
	} else {
		// A constant output is matched as a column, since the subquery has settled its type.
		output := outputOf(e.Query, 0)
		pair := []*Expr{x, implied(output, OpScalar, output.Type)}
		b.convertColumn(e.Query, 0, b.unify(name, e.Span, pair, asOperands))
		x = pair[0]
	}
	e.Args = []*Expr{x}
	if e.In {
		b.checkChain(e)
	}
	if !b.Dialect.LimitInMembership && e.Query.Limit != nil {
		panic(Invalidf(CodeLimit, e.Query.LimitClause, "%s does not allow LIMIT in a subquery of %s", b.Dialect.Server, strings.ToUpper(name)).named(name))
	}
	b.checkComparable(e.Compare, x)
	return e
}

// quantifierError refuses the operator, at lexeme i, before ANY or ALL, which is none of the comparisons.
func (b *binder) quantifierError(name string, i int, span Span) *Error {
	if !b.Dialect.Translated && (strings.Contains(name, "~") || name == "^@" || name == "@@") {
		return NotSupported(span, "a pattern with ANY or ALL")
	}
	return Invalidf(CodeUnknownOperator, b.Span(i, i), "ANY and ALL need a comparison, and %s is none", b.Written(i)).named(b.Word(i))
}
