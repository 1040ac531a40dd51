package engine

import (
	"slices"
	"strings"

	"qrhint/internal/query"
)

// Each kind of number has its own form in SQLite, and the tree has no casts that only widen. So wherever
// numbers of two kinds meet, the printer brings them to one.

// widened is e as a number of the kind of t, if both are numbers.
func widened(e *query.Expr, t query.Type) *query.Expr {
	if !needsWidening(e.Type, t) {
		return e
	}
	if t.Kind == query.Numeric {
		t = query.Type{Kind: query.Numeric, Scale: e.Type.Scale}
	}
	if e.Op == query.OpConst {
		return &query.Expr{Op: query.OpConst, Type: t, Value: e.Value, Implicit: true}
	}
	return &query.Expr{Op: query.OpCast, Type: t, Args: []*query.Expr{e}, Implicit: true}
}

func needsWidening(from, to query.Type) bool {
	return from.Kind.IsNumber() && to.Kind.IsNumber() && from.Kind < to.Kind
}

// comparedAs is the type in which a value of type t is compared with the other: beside a real, a double.
func comparedAs(t, other query.Type) query.Type {
	switch {
	case !needsWidening(t, other):
		return t
	case other.Kind == query.Float:
		return doubleType
	}
	return query.Type{Kind: query.Numeric}
}

// widen is widened, for a value that has been printed.
func (p *printer) widen(sql string, from, to query.Type) string {
	if p.m.dialect.Embedded || !needsWidening(from, to) {
		return sql
	}
	if v, ok := p.printedConstants[sql]; ok {
		return p.constant(stored(v, to))
	}
	cast := widened(&query.Expr{Op: query.OpColumn, Type: from}, to)
	return p.call([]query.Kind{from.Kind}, []string{sql}, p.passingMargins(cast, p.casting(cast)))
}

// branch prints one side of a set operation as a table with the kinds of the fields.
func (p *printer) branch(q *query.Query, fields []query.Field) string {
	table, plain := "("+p.query(q)+")", columnsOf("", len(fields))
	columns := slices.Clone(plain)
	for i := range columns {
		columns[i] = p.widen(columns[i], q.Columns[i].Type, fields[i].Type)
	}
	if slices.Equal(columns, plain) {
		return table
	}
	return "(" + p.selectFrom(table, columns) + ")"
}

// widenedQuery is q with the kinds of the fields, for where SQLite allows no query around it.
func widenedQuery(q *query.Query, fields []query.Field) *query.Query {
	wide, block := *q, *q.Select
	wide.Select, block.Items = &block, slices.Clone(block.Items)
	for i, item := range block.Items {
		block.Items[i] = &query.Item{Expr: widened(item.Expr, fields[i].Type)}
	}
	return &wide
}

// arguments are those of e, with the ones that may become its value widened to its type.
func arguments(e *query.Expr) []*query.Expr {
	if !e.Type.Kind.IsNumber() || e.Op != query.OpCase && e.Op != query.OpCoalesce && !strings.HasSuffix(e.Function().Forms, "-> T") {
		return e.Args
	}
	args := slices.Clone(e.Args)
	for i, arg := range args {
		switch {
		case e.Op == query.OpWindow && i == 1: // an offset
		case e.Name == "nullif":
			args[i] = widened(arg, comparedAs(arg.Type, e.Type))
		default:
			args[i] = widened(arg, e.Type)
		}
	}
	return args
}
