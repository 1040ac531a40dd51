package similarity

import (
	"fmt"
	"slices"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/slicex"
)

// Fingerprint is the same for expressions that differ only in spelling and operand order.
func Fingerprint(e *query.Expr) string { return (&printer{}).expr(e) }

// QueryFingerprint is the same for queries that differ only in spelling, aliases and operand order.
func QueryFingerprint(q *query.Query) string { return (&printer{}).query(q) }

// WindowFingerprint is the same for OVER clauses that differ only in spelling and the order of PARTITION BY.
func WindowFingerprint(w *query.Window) string { return (&printer{}).window(w) }

// SameSet reports whether two lists hold the same expressions, in any order and number.
func SameSet(a, b []*query.Expr) bool {
	set := func(exprs []*query.Expr) []string {
		prints := slicex.Map(exprs, Fingerprint)
		slices.Sort(prints)
		return slices.Compact(prints)
	}
	return slices.Equal(set(a), set(b))
}

// A printer numbers the sources of subqueries as it meets them, so that their names do not count.
type printer struct{ own []*query.Source }

func (p *printer) expr(e *query.Expr) string {
	if e == nil {
		return "-"
	}
	switch e.Op {
	case query.OpConst:
		return fmt.Sprintf("%t%t%q", e.Value.Kind == query.Text, e.Type.Kind == query.Int, e.Value.String())
	case query.OpColumn:
		if i := slices.Index(p.own, e.Source); i >= 0 {
			return fmt.Sprintf("#%d.%d", i, e.Column)
		}
		return fmt.Sprintf("%p.%d", e.Source, e.Column)
	default:
	}
	op, args := e.Op, slicex.Map(e.Args, p.expr)
	switch op {
	case query.OpGt, query.OpGe:
		op = op.Mirror()
		slices.Reverse(args)
	case query.OpEq, query.OpNe, query.OpAnd, query.OpOr, query.OpAdd, query.OpMul:
		slices.Sort(args)
	case query.OpIn:
		slices.Sort(args[1:])
	case query.OpCast, query.OpDiv:
		args = append(args, fmt.Sprint(e.Type))
	default:
	}
	if e.Filter != nil || e.Order != nil {
		args = append(args, p.expr(e.Filter), p.sortKeys(e.Order))
	}
	if e.Window != nil {
		args = append(args, p.window(e.Window))
	}
	if e.Query != nil {
		args = append(args, fmt.Sprint(e.Compare), p.query(e.Query))
	}
	return fmt.Sprintf("%d%s%t%t%t(%s)", op, e.Name, e.Negated, e.Distinct, e.Fold, strings.Join(args, ","))
}

func (p *printer) window(w *query.Window) string {
	partition := slicex.Map(w.PartitionBy, p.expr)
	slices.Sort(partition)
	return fmt.Sprint(partition, p.sortKeys(w.OrderBy), w.Mode, w.Start.Kind, p.expr(w.Start.Offset), w.End.Kind, p.expr(w.End.Offset))
}

func (p *printer) sortKeys(keys []*query.SortKey) string {
	return fmt.Sprint(slicex.Map(keys, func(key *query.SortKey) string {
		if key.Expr == nil {
			return fmt.Sprint(key.Output, key.Desc, key.NullsFirst)
		}
		return fmt.Sprint(p.expr(key.Expr), key.Desc, key.NullsFirst)
	}))
}

func (p *printer) query(q *query.Query) string {
	var body string
	switch s := q.Select; {
	case s != nil:
		body = fmt.Sprint(slicex.Map(s.From, p.from), s.Distinct, slicex.Map(s.DistinctOn, p.expr), p.expr(s.Where), p.expr(s.Having),
			slicex.Map(s.Items, func(item *query.Item) string { return p.expr(item.Expr) }),
			slicex.Map(s.GroupBy, func(key *query.GroupKey) string { return fmt.Sprint(p.expr(key.Expr), key.Omitted) }))
	case q.Set != nil:
		body = fmt.Sprint(q.Set.Kind, q.Set.All, p.query(q.Set.Left), p.query(q.Set.Right))
	default:
		body = fmt.Sprint(slicex.Map(q.Values, func(row []*query.Expr) []string { return slicex.Map(row, p.expr) }))
	}
	return fmt.Sprint("{", body, p.sortKeys(q.OrderBy), p.expr(q.Limit), p.expr(q.Offset), q.WithTies, "}")
}

func (p *printer) from(f *query.From) string {
	if join := f.Join; join != nil {
		return fmt.Sprint("(", p.from(join.Left), join.Kind, p.from(join.Right), p.expr(join.On), ")")
	}
	p.own = append(p.own, f.Source)
	switch {
	case f.Source.Table != nil:
		return f.Source.Table.Name
	case f.Source.Query != nil:
		return p.query(f.Source.Query)
	}
	return "itself"
}
