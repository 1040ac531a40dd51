package trace

import (
	"fmt"
	"slices"

	"qrhint/internal/query"
)

// mostAtoms is how many parts of a condition get a column each.
const mostAtoms = 8

// A sieve lends out the view of the rows for which a condition is true, or of all for nil.
type sieve func(keep *query.Expr) (v view, restore func())

func (b *block) where() *step {
	return b.filter(newStep("WHERE", b.WhereClause, b.columns(b.Sources())), b.Where, "row", func(keep *query.Expr) (view, func()) {
		return over(b.From, keep), func() {}
	})
}

func (b *block) having() *step {
	return b.filter(newStep("HAVING", b.HavingClause, b.groupColumns()), b.Having, "group", func(keep *query.Expr) (view, func()) {
		return borrow(b.Select, keep)
	})
}

// filter shows the value of each part of a condition. One part may guard another from failing, and a server
// never makes the pairs that WHERE would drop, so where that cannot be had it shows the kept rows alone.
func (b *block) filter(s *step, keep *query.Expr, noun string, rows sieve) *step {
	fetch := func(keep *query.Expr, fields []field) (fetched, error) {
		v, restore := rows(keep)
		defer restore()
		return b.fetch(v(fields))
	}
	b.offer(s, keep)
	plain := slices.Clone(s.fields)
	parts := atoms(keep)
	places := make([]int, len(parts))
	for i, atom := range parts {
		for _, operand := range operands(atom) {
			s.show(b.value(operand), Read)
		}
		places[i] = s.show(b.named(atom), Read)
	}
	verdict := places[0]
	if parts[0] != keep {
		all := b.named(keep)
		all.Name = "all of " + s.Name
		verdict = s.show(all, Carried)
	}

	all, err := fetch(nil, s.fields)
	if err != nil {
		s.fields = plain
		kept, err := fetch(keep, plain)
		if err != nil {
			return s.fail(err, false)
		}
		return s.fill(rowsOf(kept, Kept, "kept"), kept.total, fmt.Sprintf("%s keeps %s. Those that it drops cannot be shown.", s.Name, kept.total.of(noun)))
	}
	judged, kept := rowsOf(all, Kept, "kept"), amount{}
	for i, row := range judged {
		switch v := row.values[verdict]; {
		case v.IsNull():
			judged[i].Fate, judged[i].Note = Dropped, "dropped: NULL is not true"
		case !isTrue(v):
			judged[i].Fate, judged[i].Note = Dropped, "dropped"
		default:
			kept.n++
		}
	}
	if all.More {
		passed, err := fetch(keep, s.fields)
		if err != nil {
			return s.fail(err, false)
		}
		judged, kept = append(rowsOf(passed, Kept, "kept"), slices.DeleteFunc(judged, func(r Row) bool { return r.Fate == Kept })...), passed.total
		all.total.n = max(all.total.n, len(judged))
	}
	for i, atom := range parts {
		weight := Read
		if slices.ContainsFunc(judged, func(r Row) bool { return !isTrue(r.values[places[i]]) }) {
			s.fields[places[i]].Weight, weight = Decisive, Cause
		}
		s.stress(atom, weight)
	}
	return s.fill(judged, all.total, fmt.Sprintf("%s keeps what is true: %s of %s.", s.Name, kept, all.total.of(noun)))
}

// atoms splits a condition at AND, OR and NOT, as deep as gives few enough parts.
func atoms(e *query.Expr) []*query.Expr {
	for parts := []*query.Expr{e}; ; {
		var finer []*query.Expr
		for _, part := range parts {
			splits := part.Op == query.OpAnd || part.Op == query.OpOr || part.Op == query.OpNot && part.Args[0].Op != query.OpExists
			if splits && !slices.ContainsFunc(part.Args, func(arg *query.Expr) bool { return !arg.HasText() }) {
				finer = append(finer, part.Args...)
			} else {
				finer = append(finer, part)
			}
		}
		if len(finer) > mostAtoms || slices.Equal(finer, parts) {
			return parts
		}
		parts = finer
	}
}

// operands lists the computed values that an atom compares.
func operands(atom *query.Expr) []*query.Expr {
	var computed []*query.Expr
	for _, arg := range atom.Args {
		arg = arg.StripImplicitCasts()
		varies := arg.Find(func(e *query.Expr) bool { return e.Op == query.OpColumn || e.Op == query.OpCall || e.Query != nil }) != nil
		if varies && !arg.Implicit && arg.Op != query.OpColumn && arg.Op != query.OpRow && arg.Type.Kind != query.Bool &&
			(arg.Query == nil || len(arg.Query.Columns) == 1) {
			computed = append(computed, arg)
		}
	}
	return computed
}
