package query

import (
	"slices"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v6"
)

// The functions of PostgreSQL that are bound as others, since their arguments are no plain values.

// splitters are the functions that cut a text into an array, each with the series that gives the same pieces.
var splitters = map[string]string{"string_to_array": "string_to_table", "regexp_split_to_array": "regexp_split_to_table"}

// unnest binds UNNEST of an array that is written out, or that is cut from a text on the spot.
func (b *binder) unnest(e *Expr, node *pg.FuncCall, sc *scope) {
	if len(node.Args) != 1 {
		panic(NotSupported(e.Span, "UNNEST of several arrays"))
	}
	array := node.Args[0]
	if call := array.GetFuncCall(); call != nil && splitters[lastName(call.Funcname)] != "" {
		b.own(b.at(call.Location))
		e.Name, e.Args = splitters[lastName(call.Funcname)], b.exprs(call.Args, sc)
		return
	}
	if array.GetAArrayExpr() == nil && array.GetTypeCast().GetTypeName().GetArrayBounds() == nil {
		panic(NotSupported(e.Span, "UNNEST of this value"))
	}
	if e.Args = b.elements(array, e.Span, sc); len(e.Args) == 0 {
		panic(NotSupported(e.Span, "UNNEST of an empty array"))
	}
}

// format binds FORMAT with nothing but %s as the CONCAT of its pieces.
func (b *binder) format(e *Expr) {
	if len(e.Args) == 0 || !isTextual(e.Args[0]) {
		panic(b.badArguments(e))
	}
	picture, values := e.Args[0], e.Args[1:]
	pieces := strings.Split(strings.ReplaceAll(picture.Value.Text, "%%", "\x00"), "%s")
	if picture.Value.Kind != Text || len(pieces) != len(values)+1 || strings.Contains(strings.Join(pieces, ""), "%") {
		panic(NotSupported(picture.Span, "a FORMAT with anything but one %s for each value"))
	}
	e.Name, e.Args = "concat", nil
	for i, piece := range pieces {
		if piece != "" || len(values) == 0 {
			e.Args = append(e.Args, b.impliedText(picture, strings.ReplaceAll(piece, "\x00", "%")))
		}
		if i < len(values) {
			e.Args = append(e.Args, values[i])
		}
	}
}

var (
	intervalParameters = []string{"years", "months", "weeks", "days", "hours", "mins", "secs"}
	intervalOfOne      = []string{"1 year", "1 month", "7 days", "1 day", "1 hour", "1 minute", "1 second"}
)

// makeInterval binds MAKE_INTERVAL(days => n, …) as the sum of n * INTERVAL '1 day' and its like.
func (b *binder) makeInterval(e *Expr, node *pg.FuncCall, sc *scope) *Expr {
	t := Type{Kind: Interval}
	unit := func(text string) *Expr { return b.retype(b.impliedText(e, text), t) }
	var sum *Expr
	var given []int
	for i, arg := range node.Args {
		if named := arg.GetNamedArgExpr(); named != nil {
			i, arg = slices.Index(intervalParameters, named.Name), named.Arg
		} else if i > 0 && node.Args[i-1].GetNamedArgExpr() != nil {
			i = -1
		}
		param := "int"
		if i == len(intervalParameters)-1 {
			param = "float"
		}
		x := b.expr(arg, sc)
		if e.Args = append(e.Args, x); i < 0 || i >= len(intervalParameters) || slices.Contains(given, i) || !accepts(param, x) {
			panic(b.badArguments(e))
		}
		part := implied(e, OpMul, t, unit(intervalOfOne[i]), b.convert(x, parameterTypes[param]))
		if given = append(given, i); sum != nil {
			part = implied(e, OpAdd, t, sum, part)
		}
		sum = part
	}
	if sum == nil {
		sum = unit("0 seconds")
	}
	e.Op, e.Name, e.Type, e.Args = OpCast, "", t, []*Expr{sum}
	return e
}
