package mutate

import (
	"slices"

	"qrhint/internal/mistake"
	"qrhint/internal/query"
)

// roleMistake names a wrong constant after the argument that it is, or that it is a part of in a series. For any other
// expression it is empty.
func (g *generator) roleMistake() (kind mistake.Kind) {
	if g.expr == nil || g.expr.Op != query.OpConst {
		return ""
	}
	if call := g.block.Series(); call != nil {
		return mistake.OfArgument(call, slices.IndexFunc(call.Args, func(arg *query.Expr) bool { return arg.Span.Contains(g.expr.Span) }))
	}
	for _, root := range g.block.Exprs() {
		if call := root.Find(func(e *query.Expr) bool { return slices.Contains(e.Args, g.expr) }); call != nil {
			return mistake.OfArgument(call, slices.Index(call.Args, g.expr))
		}
	}
	return ""
}
