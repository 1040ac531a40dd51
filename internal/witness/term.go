package witness

import (
	"math/big"
	"strings"
	"unicode/utf8"

	"qrhint/internal/query"
	"qrhint/internal/query/function"
)

// term is an expression over the cells of rows being planted. Terms only steer the search: where their
// meaning strays from SQL's, a database misses its aim, and the engine still has the last word.
//
// A cell has column; a constant has neither column nor expr; any other term applies expr's operation to args.
type term struct {
	expr  *query.Expr
	args  []*term
	value query.Value

	column  *column
	row     *pendingRow
	same    *term // the cell that this one was made equal to
	known   bool
	pinned  bool // the value may no longer change
	joined  bool // other cells were made equal to it
	steered bool // a goal chose the value
}

func constant(v query.Value) *term { return &term{value: v, known: true, pinned: true} }

// opaque is a term of which nothing is known.
func opaque() *term { return &term{pinned: true} }

func (t *term) root() *term {
	for t.same != nil {
		if t.same.same != nil {
			t.same = t.same.same
		}
		t = t.same
	}
	return t
}

// freedom is 2 if the term has a cell without a value, 1 if it has one that may change, and else 0.
func (t *term) freedom() int {
	t = t.root()
	switch {
	case t.expr != nil:
		most := 0
		for _, arg := range t.args {
			most = max(most, arg.freedom())
		}
		return most
	case t.pinned:
		return 0
	case t.known:
		return 1
	}
	return 2
}

// eval gives the term's value, if it can tell, and draws one for each cell that has none.
func (b *builder) eval(t *term) (query.Value, bool) {
	t = t.root()
	if t.expr == nil {
		if !t.known && t.column != nil {
			t.value, t.known = b.draw(t.column, t.row.twin, false), true
		}
		return t.value, t.known
	}
	skipsNulls := t.expr.Op == query.OpCoalesce || t.expr.Op == query.OpAggregate
	values := make([]query.Value, 0, 3)
	for _, arg := range t.args {
		v, ok := b.eval(arg)
		if !ok || v.IsNull() && !skipsNulls {
			return v, ok
		}
		if !v.IsNull() {
			values = append(values, v)
		}
	}
	if len(values) == 0 {
		return query.Value{}, skipsNulls
	}
	if query.MomentArguments(t.expr) != nil {
		return b.applyDateCall(t.expr, values)
	}
	return apply(t.expr, values)
}

// longestJoinedText stops a cell from growing without end, when it is steered to a text that holds it several times.
const longestJoinedText = 4096

func apply(e *query.Expr, args []query.Value) (query.Value, bool) {
	x := args[0]
	switch e.Op {
	case query.OpCoalesce:
		return x, true
	case query.OpCast:
		if e.Type.Kind == query.Date {
			return beside(x, e.Type, 0)
		}
		return convert(x, e.Type.Kind)
	case query.OpConcat:
		if len(x.Text)+len(args[1].Text) > longestJoinedText {
			return query.Value{}, false
		}
		return query.TextValue(x.Text + args[1].Text), true
	case query.OpNeg:
		return arithmetic(query.OpSub, intValue(0), x, e.Type.Kind)
	case query.OpAdd, query.OpSub, query.OpMul, query.OpDiv, query.OpMod:
		return arithmetic(e.Op, x, args[1], e.Type.Kind)
	case query.OpAggregate:
		return aggregate(e.Name, args)
	}
	if e.Function().Is(function.NearIdentity) {
		return x, true
	}
	switch e.Name {
	case "lower":
		return query.TextValue(strings.ToLower(x.Text)), true
	case "upper":
		return query.TextValue(strings.ToUpper(x.Text)), true
	case "length", "octet_length":
		return intValue(int64(utf8.RuneCountInString(x.Text))), true
	case "abs":
		if x.Kind.IsNumber() {
			return query.Value{Kind: x.Kind, Num: new(big.Rat).Abs(x.Num)}, true
		}
	case "extract":
		return extract(x.Text, args[1])
	case "date_trunc":
		return periodEdge(args[1], x.Text, -1)
	case "age":
		return age(x, args[1])
	}
	return query.Value{}, false
}

func aggregate(name string, values []query.Value) (query.Value, bool) {
	result := values[0]
	var ok bool
	for _, v := range values[1:] {
		switch {
		case !v.Kind.SameFamily(result.Kind):
			return result, false
		case name == "sum" || name == "avg":
			if result, ok = arithmetic(query.OpAdd, result, v, query.Numeric); !ok {
				return result, false
			}
		case name == "min" && v.Compare(result) < 0, name == "max" && v.Compare(result) > 0:
			result = v
		}
	}
	if name == "avg" {
		return arithmetic(query.OpDiv, result, intValue(int64(len(values))), query.Numeric)
	}
	return result, true
}

// arithmetic computes x op y as a value of the given kind.
func arithmetic(op query.Op, x, y query.Value, kind query.Kind) (query.Value, bool) {
	if x.Num == nil || y.Num == nil || kind == query.Text || kind == query.Null || x.Num.Num().BitLen() > 128 {
		return query.Value{}, false
	}
	if y.Kind == query.Interval && x.Kind.IsMoment() {
		months, seconds := int(y.Months), int64(y.Days)*query.SecondsPerDay+int64(float(y))
		if op == query.OpSub {
			months, seconds = -months, -seconds
		}
		return convert(query.WholeValue(query.Timestamp, x.Instant().AddDate(0, months, 0).Unix()+seconds), kind)
	}
	result := new(big.Rat)
	switch op {
	case query.OpAdd:
		result.Add(x.Num, y.Num)
	case query.OpSub:
		result.Sub(x.Num, y.Num)
	case query.OpMul:
		result.Mul(x.Num, y.Num)
	default:
		if y.Num.Sign() == 0 {
			return query.Value{}, false
		}
		result.Quo(x.Num, y.Num)
		if kind == query.Int || op == query.OpMod {
			result.SetInt(new(big.Int).Quo(result.Num(), result.Denom()))
		}
		if op == query.OpMod {
			result.Sub(x.Num, result.Mul(result, y.Num))
		}
	}
	return query.Value{Kind: kind, Num: result}, true
}

// related reports whether x op y is true.
func related(x query.Value, op query.Op, y query.Value) bool {
	y, ok := convert(y, x.Kind)
	if !ok || x.IsNull() || y.IsNull() {
		return false
	}
	order := x.Compare(y)
	switch op {
	case query.OpEq:
		return order == 0
	case query.OpNe:
		return order != 0
	case query.OpLt:
		return order < 0
	case query.OpLe:
		return order <= 0
	case query.OpGt:
		return order > 0
	default:
		return order >= 0
	}
}
