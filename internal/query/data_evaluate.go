package query

import (
	"math/big"
	"slices"
	"strings"
	"time"
)

// evaluate works out the simple expressions of which defaults and generated columns are made: arithmetic,
// joined text and the clock. It reports false for anything else.
func evaluate(e *Expr, row Row) (Value, bool) {
	const mostBits = 4 * maxDigits
	args := make([]Value, len(e.Args))
	for i, arg := range e.Args {
		var ok bool
		if args[i], ok = evaluate(arg, row); !ok {
			return Value{}, false
		}
	}
	switch {
	case e.Op == OpConst:
		return e.Value, true
	case e.Op == OpColumn:
		return row[e.Column], true
	case e.Op == OpCoalesce:
		return args[max(0, slices.IndexFunc(args, func(v Value) bool { return !v.IsNull() }))], true
	case e.Op == OpCall:
		return evaluateCall(e, args)
	case e.Op != OpCast && (e.Op < OpAdd || e.Op > OpConcat):
		return Value{}, false
	case slices.ContainsFunc(args, Value.IsNull):
		return Value{}, true
	case e.Op == OpConcat:
		return TextValue(args[0].Text + args[1].Text), len(args[0].Text)+len(args[1].Text) <= MaxQueryBytes
	case e.Op == OpCast:
		var v Value
		column := Column{Type: e.Type}
		if e.Type.Kind == Text {
			args[0] = TextValue(args[0].Format(e.Args[0].Type))
		}
		err := attempt(func() { v = column.assign(args[0], Span{}) })
		return v, err == nil
	}
	v, ok := evaluateArithmetic(e, args)
	return v, ok && v.Num.Num().BitLen()+v.Num.Denom().BitLen() <= mostBits
}

func evaluateArithmetic(e *Expr, args []Value) (Value, bool) {
	// A date counts days, so it takes part as a number does.
	if slices.ContainsFunc(args, func(v Value) bool { return !v.Kind.IsNumber() && v.Kind != Date }) {
		return Value{}, false
	}
	n := new(big.Rat)
	switch e.Op {
	case OpNeg:
		n.Neg(args[0].Num)
	case OpAdd:
		n.Add(args[0].Num, args[1].Num)
	case OpSub:
		n.Sub(args[0].Num, args[1].Num)
	case OpMul:
		n.Mul(args[0].Num, args[1].Num)
	default:
		if e.Op != OpDiv || args[1].Num.Sign() == 0 {
			return Value{}, false
		}
		if n.Quo(args[0].Num, args[1].Num); e.Type.Kind == Int {
			n.SetInt(new(big.Int).Quo(n.Num(), n.Denom()))
		}
	}
	return fitNumber(n, e.Type), true
}

func evaluateCall(e *Expr, args []Value) (Value, bool) {
	switch now := time.Now().Unix(); e.Name {
	case "now":
		return WholeValue(Timestamp, now), true
	case "current_date":
		return WholeValue(Date, now/SecondsPerDay), true
	case "current_time":
		return WholeValue(Time, now%SecondsPerDay), true
	case "lower", "upper":
		if e.Name == "lower" {
			args[0].Text = strings.ToLower(args[0].Text)
		} else {
			args[0].Text = strings.ToUpper(args[0].Text)
		}
		return args[0], true
	}
	return Value{}, false
}
