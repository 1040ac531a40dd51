package trace

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"qrhint/internal/query"
)

// A door leads from a step into a subquery.
type door struct {
	outer []binding
	plan  func() plan
}

// A binding is a place where a subquery reads the outer row.
type binding struct {
	expr  *query.Expr
	name  string
	value int // its place among the row's values
}

func (s *step) open(subquery Subquery, outer []binding, inside func() plan) {
	subquery.Correlated, subquery.holds = len(outer) > 0, cmp.Or(subquery.holds, subquery.Span)
	s.Subqueries, s.doors = append(s.Subqueries, subquery), append(s.doors, door{outer, inside})
}

// offer lets a step be left for the subqueries of some expressions. Those under an aggregate or a window function
// belong to the steps that have its rows.
func (b *block) offer(s *step, exprs ...*query.Expr) {
	for _, root := range exprs {
		root.Walk(func(e *query.Expr) bool {
			isNew := !slices.ContainsFunc(s.Subqueries, func(other Subquery) bool { return e.Query != nil && other.Span == e.Query.Outer })
			if e.Query != nil && isNew {
				s.open(Subquery{Name: "the subquery", Span: e.Query.Outer}, b.bindings(s, e.Query), func() plan { return b.plan(e.Query) })
			}
			return e.Op != query.OpAggregate && e.Op != query.OpWindow
		})
	}
}

// offerSource does the same for a subquery in FROM. A view has no text of the learner's to step through.
func (b *block) offerSource(s *step, source *query.Source) {
	switch {
	case source.Query == nil || source.View || source.Query.Values != nil:
	case source.CTE == nil:
		s.open(Subquery{Name: "the subquery", Span: source.NameSpan}, b.bindings(s, source.Query), func() plan { return b.plan(source.Query) })
	case source.CTE.Recursive:
		s.open(Subquery{Name: source.CTE.Name, Span: source.NameSpan, holds: source.CTE.Span}, nil, func() plan { return b.rounds(source) })
	default:
		s.open(Subquery{Name: source.CTE.Name, Span: source.NameSpan, holds: source.CTE.Span}, nil, func() plan { return b.plan(source.Query) })
	}
}

// bindings has a step compute all that a subquery reads of the block's row or group.
func (b *block) bindings(s *step, subquery *query.Query) []binding {
	var outer []binding
	within := map[*query.Expr]bool{} // an aggregate of the block, whose arguments have no value for a group
	subquery.WalkExprs(func(e *query.Expr) {
		isColumn := e.Op == query.OpColumn && slices.Contains(b.Sources(), e.Source)
		if within[e] || !isColumn && (e.Op != query.OpAggregate || e.Block != b.Select) {
			return
		}
		e.WalkDeep(func(part *query.Expr) { within[part] = true })
		name := b.spell(e.Span)
		if isColumn {
			name = strings.TrimPrefix(e.Source.Name+"."+e.Source.Columns[e.Column].Name, ".")
		}
		outer = append(outer, binding{e, name, s.hide(e)})
	})
	return outer
}

// enter puts the chosen row's values in a subquery's text, so that it runs alone, and returns its steps and title.
func (s *step) enter(entry Entry) (plan, string, error) {
	if entry.Subquery < 0 || entry.Subquery >= len(s.doors) {
		return nil, "", fmt.Errorf("step %d, %s, has no subquery %d", entry.Step+1, s.Name, entry.Subquery+1)
	}
	d, title := s.doors[entry.Subquery], s.Subqueries[entry.Subquery].Name
	if len(d.outer) == 0 {
		return d.plan(), title, nil
	}
	if entry.Row < 0 || entry.Row >= len(s.Rows) {
		return nil, "", fmt.Errorf("this subquery runs for one row at a time, and step %d, %s, has no row %d", entry.Step+1, s.Name, entry.Row+1)
	}
	row := s.Rows[entry.Row]
	var given []string
	for _, at := range d.outer {
		if row.only != nil && !slices.Contains(row.only, at.expr.Source) {
			return nil, "", errors.New("this subquery needs a pair of rows, and this row met no partner")
		}
		v := row.values[at.value]
		if text := at.name + " = " + (field{expr: at.expr}).cell(v).String(); !slices.Contains(given, text) {
			given = append(given, text)
		}
		fixed := constant(v, at.expr.Type)
		fixed.Span, fixed.Outer, fixed.Implicit = at.expr.Span, at.expr.Outer, at.expr.Implicit
		*at.expr = *fixed
	}
	return d.plan(), title + ", for " + strings.Join(given, ", "), nil
}
