package engine

import (
	"math/big"

	"qrhint/internal/query"
)

// bitwise is unstable on a fraction, which MySQL and MariaDB round differently, and on a result that wraps round.
func bitwise(compute func(z, x, y *big.Int) *big.Int) scalarFunc {
	return func(m *machine, e *query.Expr, args []query.Value) (query.Value, error) {
		x, y := args[0].Num, args[1].Num
		result := new(big.Rat).SetInt(compute(new(big.Int), x.Num(), y.Num()))
		m.markUnstable(!x.IsInt() || !y.IsInt() || !x.Num().IsInt64() || !y.Num().IsInt64() || !fitsInt(result, e.Type))
		return number(e, result)
	}
}

// shift goes as far as the type is wide. Beyond that MySQL gives 0, and PostgreSQL what the processor does.
func shift(compute func(z, x *big.Int, n uint) *big.Int) scalarFunc {
	return func(m *machine, e *query.Expr, args []query.Value) (query.Value, error) {
		n := intOf(args[1])
		if n < 0 || n >= e.Type.Precision {
			m.markUnstable(!m.dialect.Lenient || !args[1].Num.IsInt())
			return number(e, ratOf(0))
		}
		return bitwise(func(z, x, _ *big.Int) *big.Int { return compute(z, x, uint(n)) })(m, e, args)
	}
}
