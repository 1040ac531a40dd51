package ddl

import (
	"math/big"
	"slices"
	"strings"
	"time"

	"qrhint/internal/query"
)

// evaluate works out the simple expressions of which defaults and generated columns are made: arithmetic,
// joined text and the clock. It reports false for anything else.
func evaluate(e *query.Expr, row query.Row) (query.Value, bool) {
	const mostBits = 4 * query.MaxDigits
	args := make([]query.Value, len(e.Args))
	for i, arg := range e.Args {
		var ok bool
		if args[i], ok = evaluate(arg, row); !ok {
			return query.Value{}, false
		}
	}
	switch {
	case e.Op == query.OpConst:
		return e.Value, true
	case e.Op == query.OpColumn:
		return row[e.Column], true
	case e.Op == query.OpCoalesce:
		return args[max(0, slices.IndexFunc(args, func(v query.Value) bool { return !v.IsNull() }))], true
	case e.Op == query.OpCall:
		return evaluateCall(e, args)
	case e.Op != query.OpCast && (e.Op < query.OpAdd || e.Op > query.OpConcat):
		return query.Value{}, false
	case slices.ContainsFunc(args, query.Value.IsNull):
		return query.Value{}, true
	case e.Op == query.OpConcat:
		return query.TextValue(args[0].Text + args[1].Text), len(args[0].Text)+len(args[1].Text) <= query.MaxQueryBytes
	case e.Op == query.OpCast:
		var v query.Value
		column := &query.Column{Type: e.Type}
		if e.Type.Kind == query.Text {
			args[0] = query.TextValue(args[0].Format(e.Args[0].Type))
		}
		err := query.Attempt(func() { v = assign(column, args[0], query.Span{}) })
		return v, err == nil
	}
	v, ok := evaluateArithmetic(e, args)
	return v, ok && v.Num.Num().BitLen()+v.Num.Denom().BitLen() <= mostBits
}

func evaluateArithmetic(e *query.Expr, args []query.Value) (query.Value, bool) {
	// A date counts days, so it takes part as a number does.
	if slices.ContainsFunc(args, func(v query.Value) bool { return !v.Kind.IsNumber() && v.Kind != query.Date }) {
		return query.Value{}, false
	}
	n := new(big.Rat)
	switch e.Op {
	case query.OpNeg:
		n.Neg(args[0].Num)
	case query.OpAdd:
		n.Add(args[0].Num, args[1].Num)
	case query.OpSub:
		n.Sub(args[0].Num, args[1].Num)
	case query.OpMul:
		n.Mul(args[0].Num, args[1].Num)
	default:
		if e.Op != query.OpDiv || args[1].Num.Sign() == 0 {
			return query.Value{}, false
		}
		if n.Quo(args[0].Num, args[1].Num); e.Type.Kind == query.Int {
			n.SetInt(new(big.Int).Quo(n.Num(), n.Denom()))
		}
	}
	return query.FitNumber(n, e.Type), true
}

func evaluateCall(e *query.Expr, args []query.Value) (query.Value, bool) {
	switch now := time.Now().Unix(); e.Name {
	case "now":
		return query.WholeValue(query.Timestamp, now), true
	case "current_date":
		return query.WholeValue(query.Date, now/query.SecondsPerDay), true
	case "current_time":
		return query.WholeValue(query.Time, now%query.SecondsPerDay), true
	case "lower", "upper":
		if e.Name == "lower" {
			args[0].Text = strings.ToLower(args[0].Text)
		} else {
			args[0].Text = strings.ToUpper(args[0].Text)
		}
		return args[0], true
	}
	return query.Value{}, false
}
