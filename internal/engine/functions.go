package engine

import (
	"math"
	"math/big"
	"math/rand/v2"
	"strings"

	"qrhint/internal/query"
)

// scalarFunc computes an OpCall. One that is Strict never sees a NULL.
type scalarFunc func(m *machine, e *query.Expr, args []query.Value) (query.Value, error)

var functions = map[string]scalarFunc{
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

	"regexp_replace":      regexpReplace,
	"regexp_replace_from": regexpReplace,
	"regexp_substr":       regexpSubstring,
	"substring_matching":  regexpSubstring,
	"regexp_instr":        regexpPosition,
	"regexp_count":        regexpCount,
	"mysql_format":        groupDigits,
	"find_in_set":         counting(findInSet),
	"width_bucket":        widthBucket,
	"format_number":       formatNumber,

	"abs":    absolute,
	"sign":   sign,
	"ceil":   roundTo(up),
	"floor":  roundTo(down),
	"round":  roundTo(halfAway),
	"trunc":  roundTo(towardZero),
	"power":  power,
	"sqrt":   root,
	"exp":    exponential,
	"ln":     logarithm,
	"log10":  logarithm,
	"log":    logarithm,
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
	"overlaps":      overlaps,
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

// number gives x the type of e.
func number(e *query.Expr, x *big.Rat) (query.Value, error) {
	return stored(query.Value{Kind: e.Type.Kind, Num: x}, e.Type), nil
}

func absolute(_ *machine, _ *query.Expr, args []query.Value) (query.Value, error) {
	v := args[0]
	v.Num = new(big.Rat).Abs(v.Num)
	return v, nil
}

func sign(_ *machine, e *query.Expr, args []query.Value) (query.Value, error) {
	return number(e, ratOf(int64(args[0].Num.Sign())))
}

func roundTo(mode rounding) scalarFunc {
	return func(m *machine, e *query.Expr, args []query.Value) (query.Value, error) {
		digits := 0
		if len(args) > 1 {
			digits = intOf(args[1])
		}
		if e.Implicit && len(args) > 1 && m.dialect.FixedScale {
			return number(e, m.shorten(args[0].Num, digits))
		}
		m.watchShortened(e.Args[0], args[0])
		switch e.Type.Kind {
		case query.Float:
			return m.float(e.Type, roundFloat(nearest(args[0].Num), digits, mode))
		case query.Numeric:
			return decimal(rounded(args[0].Num, digits, mode), min(digits, maxScale)), nil
		default:
			return number(e, rounded(args[0].Num, digits, mode))
		}
	}
}

func pi(m *machine, e *query.Expr, _ []query.Value) (query.Value, error) {
	m.markUnstable(m.dialect.FixedDigitFloats) // MariaDB shows six digits, also of what is computed from it
	return m.float(e.Type, math.Pi)
}

func random(m *machine, e *query.Expr, _ []query.Value) (query.Value, error) {
	m.markUnstable(true)
	return number(e, big.NewRat(rand.Int64N(1e15), 1e15))
}

func extreme(direction int) scalarFunc {
	return func(m *machine, e *query.Expr, args []query.Value) (query.Value, error) {
		var best query.Value
		for _, v := range args {
			order := v.Compare(best) * direction
			if v.Kind == query.Text {
				order = m.compare(v, best, e.Type.Collation) * direction
			}
			m.choose(order == 0 && v.Text != best.Text)
			if !v.IsNull() && (best.IsNull() || order > 0) {
				best = v
			}
		}
		return best, nil
	}
}

func nullIf(m *machine, e *query.Expr, args []query.Value) (query.Value, error) {
	for i := range args {
		if m.ignoresPadding(e.Args[i].Type, e.Args[1-i].Type) {
			args[i].Text = strings.TrimRight(args[i].Text, " ")
		}
	}
	if m.compare(args[0], args[1], e.Type.Collation) != 0 {
		return args[0], nil
	}
	return query.Value{}, nil
}
