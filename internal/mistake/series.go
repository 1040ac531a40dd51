package mistake

import "qrhint/internal/query"

// OfSeriesArgument names the mistake in one argument of a call that yields rows.
func OfSeriesArgument(call *query.Expr, index int) Kind {
	switch {
	case call.Name != "generate_series":
		return WrongConstant
	case index < 2:
		return SeriesBound
	}
	return SeriesStep
}
