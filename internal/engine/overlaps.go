package engine

import "qrhint/internal/query"

// overlaps is OVERLAPS. A NULL is an end that is not known, so it leaves open only what depends on it.
func overlaps(_ *machine, _ *query.Expr, args []query.Value) (query.Value, error) {
	type period struct{ start, end query.Value }
	of := func(a, b query.Value) period {
		if a.Compare(b) > 0 { // NULL comes last
			return period{b, a}
		}
		return period{a, b}
	}
	earlier, later := of(args[0], args[1]), of(args[2], args[3])
	order := earlier.start.Compare(later.start)
	if order > 0 {
		earlier, later = later, earlier
	}
	switch {
	case later.start.IsNull() || earlier.end.IsNull():
		return query.Value{}, nil
	case order != 0 && later.start.Compare(earlier.end) < 0:
		return boolean(true), nil
	case later.end.IsNull():
		return query.Value{}, nil
	}
	return boolean(order == 0), nil
}
