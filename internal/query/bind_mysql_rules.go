package query

import (
	"regexp"
	"slices"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v6"

	"qrhint/internal/query/syntax"
)

// checkCount refuses a number of rows, given to a window function, that is not plain digits.
func (b *binder) checkCount(e *Expr) {
	at, least := 1, int64(0)
	switch e.Name {
	case "ntile":
		at, least = 0, 1
	case "nth_value":
		least = 1
	case "lag", "lead":
	default:
		return
	}
	if at >= len(e.Args) {
		return
	}
	count := e.Args[at]
	if text := count.Outer.Of(b.Text); syntax.RunOf(text, syntax.IsDigit) < len(text) && (e.Name != "nth_value" || count.Op != OpConst) ||
		count.Value.Kind == Int && count.Value.Compare(WholeValue(Int, least)) < 0 {
		panic(Invalidf(CodeWindow, count.Outer, "%s takes only a plain whole number here, from %d on", strings.ToUpper(e.Name), least))
	}
}

// checkWindowKey refuses a position, or the bare name of an output column, as a key in OVER.
func (b *binder) checkWindowKey(node *pg.Node, sc *scope) {
	if b.Dialect.AliasesInWindows || !b.Dialect.AliasesInClauses {
		return
	}
	if constant := node.GetAConst(); constant.GetIval() != nil {
		panic(Invalidf(CodeWindow, b.constant(constant).Span, "a window cannot name a column by its position"))
	}
	if ref := node.GetColumnRef(); ref != nil && len(ref.Fields) == 1 {
		if c := b.columnName(ref); !sc.has(c.name) {
			b.chosen(nil, c, sc)
		}
	}
}

// keyAsOutput binds a key of GROUP BY or ORDER BY in which a bare name fits several tables. MySQL first looks for an
// output column of the same form, so that COUNT(id) may stand for COUNT(e.id). It gives -1 if there is none.
func (b *binder) keyAsOutput(node *pg.Node, ambiguity *Error, sc *scope) (int, Span) {
	for _, source := range ambiguity.Candidates {
		others := func(c *binding) bool { return c.name == ambiguity.Name && c.source != source }
		narrowed := sc.seeing(namespace{sc.tables, slices.DeleteFunc(slices.Clone(sc.columns), others)})
		var e *Expr
		if Attempt(func() { e = b.expr(node, narrowed) }) != nil {
			continue
		}
		if i := slices.IndexFunc(sc.block.Items, func(item *Item) bool { return b.same(item.Expr, e) }); i >= 0 {
			return i, e.Outer
		}
	}
	return -1, Span{}
}

// dateLike is the start of whatever MySQL might make a date of, by rules that we do not all follow.
var dateLike = regexp.MustCompile(`^\s*(\d{5,}|\d+\D+\d+\D+\d+)`)

// checkComparedDate refuses the comparison of a date with a text that is surely none.
func (b *binder) checkComparedDate(x, y *Expr) {
	for _, pair := range [][2]*Expr{{x, y}, {y, x}} {
		date, text := pair[0], pair[1]
		if !date.Type.Kind.IsMoment() || text.Op != OpConst || text.Value.Kind != Text || isMySQLMoment(text) {
			continue
		}
		if written := text.Value.Text; !dateLike.MatchString(written) || dateLike.FindString(written) == written && strings.ContainsAny(written, "-/.") {
			panic(badLiteral(written, Type{Kind: date.Type.Kind}).At(text.Span))
		}
	}
}

// IsUnsigned reports whether MySQL computes e without a sign, and so fails on a negative result.
func (e *Expr) IsUnsigned() bool {
	if OpAdd <= e.Op && e.Op <= OpDiv {
		return slices.ContainsFunc(e.Args, (*Expr).IsUnsigned)
	}
	return e.Type.Unsigned
}

// yearType is MySQL's YEAR, which no other type of as many bits can be taken for.
var yearType = Type{Kind: Int, Precision: 12, Unsigned: true}

// The years that a YEAR holds, beside 0.
const (
	FirstYear = 1901
	LastYear  = 2155
)

// IsYear reports whether the type is MySQL's YEAR.
func (t Type) IsYear() bool { return t == yearType }

// fullYear reads a year of one or two digits as MySQL does, as one from 1970 to 2069.
func fullYear(v Value) Value {
	if !v.Kind.IsNumber() || !v.Num.IsInt() || v.Num.Sign() <= 0 || v.Compare(WholeValue(Int, 99)) > 0 {
		return v
	}
	return WholeValue(v.Kind, 1970+(v.Num.Num().Int64()+30)%100)
}

// widenYears gives their century to the constants that are compared with a YEAR.
func widenYears(operands []*Expr) {
	if slices.ContainsFunc(operands, func(e *Expr) bool { return e.Type.IsYear() && e.Op == OpColumn }) {
		for _, e := range operands {
			if e.Op == OpConst {
				e.Value = fullYear(e.Value)
			}
		}
	}
}

// checkTestedOutputs refuses a grouped expression as an output of IN's subquery. MySQL moves the test into the
// subquery's HAVING, where the expression no longer stands alone.
func (g *groupFacts) checkTestedOutputs(q *Query) {
	if open := g.First(q.Span) - 1; g.Word(open) != "(" || g.Word(open-1) != "in" || g.groupsIdly(q) {
		return
	}
	for _, item := range g.block.Items {
		if loose := g.loose(implied(item.Expr, OpIsNull, boolType, item.Expr)); loose != nil {
			err := g.ungrouped(loose, g.block)
			err.Clause, err.Whole = "IN", item.Expr.Span
			panic(err)
		}
	}
}
