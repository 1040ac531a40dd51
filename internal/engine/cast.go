package engine

import (
	"math/big"
	"regexp"
	"strings"

	"qrhint/internal/query"
)

func (m *machine) cast(e *query.Expr, v query.Value) (query.Value, error) {
	v, err := m.convert(e, v)
	return lenient(e)(e.Type.ToTick(v), err)
}

func (m *machine) convert(e *query.Expr, v query.Value) (query.Value, error) {
	to := e.Type
	switch {
	case to.Kind == query.Text:
		text := m.spell(e.Args[0], v)
		if to.Length > 0 {
			text = slice(text, 0, to.Length)
		}
		if to.Padded {
			text = strings.TrimRight(text, " ")
		}
		return query.TextValue(text), nil
	case to.Kind.IsNumber():
		return m.toNumber(e, v)
	case to.Kind == query.Bool && v.Kind != query.Text:
		return boolean(v.Num.Sign() != 0), nil
	case to.Kind == query.Bool && e.Lenient:
		return boolean(leadingNumber(v.Text, false).Sign() != 0), nil
	case v.Kind == query.Text:
		parsed, err := m.parse(v.Text, to)
		m.markUnstable(err != nil && e.Lenient) // MySQL may read a part of the text, or take it for a zero date
		return parsed, err
	case v.Kind.IsNumber() || v.Kind == query.Bool:
		// MySQL reads 20200131 as a date, and has rules of its own for shorter numbers.
		parsed, err := m.parse(v.Num.RatString(), to)
		m.markUnstable(err != nil)
		return parsed, err
	case to.Kind == query.Interval && v.Kind == query.Interval:
		return v, nil
	}
	return moment(to.Kind, secondsOf(v))
}

func (m *machine) parse(text string, t query.Type) (query.Value, error) {
	v, err := query.ParseValue(text, t, m.dialect)
	if err != nil {
		return query.Value{}, failure("%v", err)
	}
	return v, nil
}

func (m *machine) toNumber(e *query.Expr, v query.Value) (query.Value, error) {
	from, to := e.Args[0].Type, e.Type
	switch {
	case v.Kind == query.Text && !e.Lenient:
		var err error
		if v, err = m.parse(v.Text, to); err != nil {
			return v, err
		}
	case v.Kind == query.Text:
		v.Num = leadingNumber(v.Text, to.Kind == query.Int)
	case v.Kind >= query.Date:
		// MySQL takes a date for the number that its digits spell.
		v.Num = leadingNumber(strings.NewReplacer("-", "", ":", "", " ", "").Replace(v.String()), false)
	}
	m.watchShortened(e.Args[0], v)
	x := v.Num
	switch {
	case to.Kind == query.Float:
		f := nearestIn(to, x)
		m.markUnstable(f == 0 && x.Sign() != 0) // underflow
		return m.float(to, f)
	case to.Kind == query.Int && from.Kind == query.Float:
		x = rounded(x, 0, halfEven)
	case to.Kind == query.Int:
		x = rounded(x, 0, halfAway)
	case to.Precision == 0:
		return decimal(m.toDecimal(v, from).Num, int(v.Scale)), nil
	default:
		x = rounded(m.toDecimal(v, from).Num, to.Scale, halfAway)
	}
	if !fitsNumber(x, to) {
		if !e.Lenient {
			return query.Value{}, failure("the number %s is out of range for its type", v)
		}
		m.markUnstable(true) // MySQL wraps it round, or takes the nearest that fits
	}
	return number(e, x)
}

// toDecimal keeps of a float the digits that the server keeps, and leaves any other value as it is.
func (m *machine) toDecimal(v query.Value, from query.Type) query.Value {
	switch {
	case v.Kind != query.Float:
		return v
	case m.dialect.DoubleMath:
		return decimal(shortest(doubleType, nearest(v.Num)), 0)
	case isSingle(from):
		return decimal(significant(nearest(v.Num), singleDigits), 0)
	}
	return decimal(significant(nearest(v.Num), doubleDigits), 0)
}

// fitsNumber reports whether x lies in the range of a type of number.
func fitsNumber(x *big.Rat, t query.Type) bool {
	switch {
	case t.Kind == query.Int:
		return fitsInt(x, t)
	case t.Unsigned && x.Sign() < 0:
		return false
	case t.Kind == query.Numeric && t.Precision > 0:
		bound := powerOfTen(t.Precision - max(t.Scale, 0))
		return x.Num().BitLen() < bound.Num().BitLen() || new(big.Rat).Abs(x).Cmp(bound) < 0
	}
	return true
}

var (
	leadingInteger = regexp.MustCompile(`^[-+]?\d{1,300}`)
	leadingDecimal = regexp.MustCompile(`^[-+]?(\d{1,300}\.?\d{0,300}|\.\d{1,300})([eE][-+]?\d{1,2})?`)
)

// leadingNumber reads text as MySQL does: as far as it is a number, and as zero if it is none.
func leadingNumber(text string, integer bool) *big.Rat {
	pattern := leadingDecimal
	if integer {
		pattern = leadingInteger
	}
	if x, ok := new(big.Rat).SetString(pattern.FindString(strings.TrimSpace(text))); ok {
		return x
	}
	return ratOf(0)
}

// spell writes the value of e as text.
func (m *machine) spell(e *query.Expr, v query.Value) string {
	switch {
	case v.Kind == query.Bool && m.dialect.Coerces:
		return v.Num.RatString()
	case v.Kind == query.Float:
		return m.spellFloat(e, v)
	case v.Kind == query.Numeric && !m.dialect.FixedScale:
		m.readScale(0)
		return v.Num.FloatString(int(v.Scale))
	case v.Kind == query.Numeric:
		m.markUnstable(e.Type.Scale == query.AnyScale)
	case v.Kind == query.Interval:
		m.markUnstable(v.Months < 0 || v.Days < 0) // PostgreSQL then marks the other parts with a plus
	}
	return v.Format(e.Type)
}
