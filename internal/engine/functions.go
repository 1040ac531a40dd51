package engine

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"

	"qrhint/internal/query"
)

// function computes an OpCall. One that query calls Strict never sees a NULL.
type function func(m *machine, e *query.Expr, args []query.Value) (query.Value, error)

var functions = map[string]function{
	"lower":           recase(strings.ToLower),
	"upper":           recase(strings.ToUpper),
	"initcap":         recase(initcap),
	"reverse":         textual(reverse),
	"length":          counting(length),
	"octet_length":    counting(octetLength),
	"ascii":           counting(firstCode),
	"strpos":          counting(position),
	"substring":       substring,
	"left":            textual(left),
	"right":           textual(right),
	"mysql_substring": textual(mysqlSubstring),
	"mysql_left":      textual(emptyIfNegative(left)),
	"mysql_right":     textual(emptyIfNegative(right)),
	"substring_index": textual(substringIndex),
	"replace":         replace,
	"translate":       textual(translate),
	"btrim":           trim(true, true),
	"ltrim":           trim(true, false),
	"rtrim":           trim(false, true),
	"lpad":            pad,
	"rpad":            pad,
	"repeat":          repeat,
	"split_part":      splitPart,
	"starts_with":     startsWith,
	"chr":             character,
	"regexp_like":     regexpLike,
	"concat":          concat,
	"concat_ws":       concat,

	"abs":    absolute,
	"sign":   sign,
	"ceil":   roundTo(up),
	"floor":  roundTo(down),
	"round":  roundTo(halfAway),
	"trunc":  roundTo(towardZero),
	"power":  power,
	"sqrt":   root,
	"exp":    floating(func(x []float64) float64 { return math.Exp(x[0]) }),
	"ln":     floating(func(x []float64) float64 { return math.Log(x[0]) }),
	"log10":  floating(func(x []float64) float64 { return math.Log10(x[0]) }),
	"log":    floating(logarithm),
	"pi":     pi,
	"random": random,

	"bitand":      bitwise((*big.Int).And),
	"bitor":       bitwise((*big.Int).Or),
	"bitxor":      bitwise((*big.Int).Xor),
	"shift_left":  shift((*big.Int).Lsh),
	"shift_right": shift((*big.Int).Rsh),

	"greatest":       extreme(1),
	"least":          extreme(-1),
	"mysql_greatest": extreme(1),
	"mysql_least":    extreme(-1),
	"nullif":         nullIf,

	"extract":       extract,
	"date_trunc":    truncateDate,
	"age":           age,
	"make_date":     makeDate,
	"timestampdiff": unitsBetween,
	"last_day":      lastDay,
	"current_date":  clock,
	"current_time":  clock,
	"now":           clock,
	"to_char":       formatDate(postgresFields),
	"date_format":   formatDate(mysqlFields),
	"to_date":       parseDate(postgresFields),
	"to_timestamp":  parseDate(postgresFields),
	"str_to_date":   parseDate(mysqlFields),
}

func number(e *query.Expr, x *big.Rat) (query.Value, error) {
	return query.Value{Kind: e.Type.Kind, Num: x}, nil
}

func absolute(m *machine, e *query.Expr, args []query.Value) (query.Value, error) {
	x := new(big.Rat).Abs(args[0].Num)
	m.markNoisy(x, m.isNoisy(args[0].Num))
	return number(e, x)
}

func sign(m *machine, e *query.Expr, args []query.Value) (query.Value, error) {
	m.doubt(args[0].Num.Sign() == 0 && m.isNoisy(args[0].Num))
	return number(e, ratOf(int64(args[0].Num.Sign())))
}

func roundTo(mode rounding) function {
	return func(m *machine, e *query.Expr, args []query.Value) (query.Value, error) {
		digits, how := 0, mode
		if len(args) > 1 {
			digits = intOf(args[1])
		}
		if e.Implicit && len(args) > 1 && m.dialect == query.MySQL {
			return number(e, m.shorten(args[0].Num, digits))
		}
		if how == halfAway && e.Type.Kind == query.Float {
			how = halfEven
		}
		return number(e, m.round(args[0], e.Args[0], digits, how))
	}
}

func floating(compute func([]float64) float64) function {
	return func(m *machine, e *query.Expr, args []query.Value) (query.Value, error) {
		inputs := make([]float64, len(args))
		for i, arg := range args {
			inputs[i] = nearest(arg.Num)
		}
		f := compute(inputs)
		if math.IsNaN(f) || math.IsInf(f, 0) {
			m.doubt(e.Lenient && (e.Name == "power" || e.Name == "exp")) // these fail in MySQL too
			return query.Value{}, failure("%s is not defined, or out of range, for %s", e.Name, args[0])
		}
		return number(e, m.approximate(f))
	}
}

func pi(m *machine, e *query.Expr, _ []query.Value) (query.Value, error) {
	m.doubt(m.dialect == query.MySQL) // MariaDB shows six digits, also of what is computed from it
	return number(e, m.approximate(math.Pi))
}

func logarithm(x []float64) float64 {
	if x[0] <= 0 {
		return math.NaN()
	}
	return math.Log(x[1]) / math.Log(x[0])
}

func power(m *machine, e *query.Expr, args []query.Value) (query.Value, error) {
	base, exponent := args[0].Num, args[1].Num
	if !exponent.IsInt() || exponent.Num().BitLen() > 6 || base.Sign() == 0 {
		return floating(func(x []float64) float64 { return math.Pow(x[0], x[1]) })(m, e, args)
	}
	n := new(big.Int).Abs(exponent.Num())
	x := new(big.Rat).SetFrac(new(big.Int).Exp(base.Num(), n, nil), new(big.Int).Exp(base.Denom(), n, nil))
	if exponent.Sign() < 0 {
		x.Inv(x)
	}
	m.markNoisy(x, m.isInexact(args[0], e.Type))
	return number(e, x)
}

func root(m *machine, e *query.Expr, args []query.Value) (query.Value, error) {
	if args[0].Num.Sign() < 0 {
		return query.Value{}, failure("cannot take the square root of a negative number")
	}
	return number(e, m.squareRoot(args[0].Num))
}

func (m *machine) squareRoot(x *big.Rat) *big.Rat {
	exact := new(big.Rat).SetFrac(new(big.Int).Sqrt(x.Num()), new(big.Int).Sqrt(x.Denom()))
	if sameNumber(new(big.Rat).Mul(exact, exact), x) || math.IsInf(nearest(x), 0) {
		return exact
	}
	return m.approximate(math.Sqrt(nearest(x)))
}

func random(m *machine, e *query.Expr, _ []query.Value) (query.Value, error) {
	m.doubt(true)
	return number(e, big.NewRat(rand.Int64N(1e15), 1e15))
}

func extreme(direction int) function {
	return func(m *machine, e *query.Expr, args []query.Value) (query.Value, error) {
		var best query.Value
		for _, v := range args {
			order := m.compare(v, best, e.Type.Fold) * direction
			m.choose(order == 0 && v.Text != best.Text)
			if !v.IsNull() && (best.IsNull() || order > 0) {
				best = v
			}
		}
		return best, nil
	}
}

func nullIf(m *machine, e *query.Expr, args []query.Value) (query.Value, error) {
	m.doubt(m.dialect == query.Postgres && mayBePadded(e) && slices.ContainsFunc(args, endsInSpace))
	if m.compare(args[0], args[1], e.Type.Fold) != 0 {
		return args[0], nil
	}
	return query.Value{}, nil
}
