package query

import (
	"math/big"
	"time"
)

// fieldTicks holds the Tick of an interval type by its last field. A month and a year count as comparison counts them.
var fieldTicks = map[string]time.Duration{
	"minute": time.Minute, "hour": time.Hour, "day": 24 * time.Hour, "month": 30 * 24 * time.Hour, "year": 360 * 24 * time.Hour,
}

// tickOf is the Tick of a type with so many digits after the seconds. Six or more are all that there are.
func tickOf(digits int) time.Duration {
	tick := time.Second
	for range min(digits, 6) {
		tick /= 10
	}
	if tick == time.Microsecond {
		return 0
	}
	return tick
}

// ToTick brings a timestamp, time or interval to the type's Tick, as PostgreSQL does: it rounds to digits of a
// second, and cuts off what is finer than an interval's last field. Any other value stays as it is.
func (t Type) ToTick(v Value) Value {
	if t.Tick == 0 || v.IsNull() {
		return v
	}
	origin := new(big.Rat) // a half is rounded away from it
	if t.Kind == Timestamp {
		origin.SetInt64(time.Date(2000, time.January, 1, 0, 0, 0, 0, time.UTC).Unix())
	}
	tick := big.NewRat(int64(t.Tick), int64(time.Second))
	ticks := new(big.Rat).Sub(v.Num, origin)
	ticks.Quo(ticks, tick)
	switch {
	case t.Tick <= time.Second:
		ticks = FitNumber(ticks, intType).Num
	case t.Tick <= time.Hour:
		ticks.SetInt(new(big.Int).Quo(ticks.Num(), ticks.Denom()))
	default:
		ticks.SetInt64(0)
	}
	v.Num = ticks.Add(ticks.Mul(ticks, tick), origin)
	if t.Tick >= fieldTicks["month"] {
		v.Days = 0
	}
	if t.Tick == fieldTicks["year"] {
		v.Months -= v.Months % 12
	}
	return v
}
