package mutate

import (
	"math/big"
	"slices"
	"strings"

	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/internal/query/function"
	"qrhint/internal/textedit"
)

func nudgeConstant(g *generator, e *query.Expr) {
	if e.Op != query.OpConst {
		return
	}
	v, text := e.Value, e.Span.Of(g.Text)
	quote := strings.IndexByte(text, '\'')
	if g.Schema.Dialect.Affinities && v.Kind == query.Text {
		for _, kind := range []query.Kind{query.Date, query.Timestamp} {
			if moment, ok := query.CalendarValue(e.Value.Text, kind); ok {
				v = moment
			}
		}
	}
	switch {
	case v.Kind.IsNumber() && quote < 0:
		digits, _ := v.Num.FloatPrec()
		unit := new(big.Rat).SetFrac(big.NewInt(1), new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(digits)), nil))
		if _, fraction, _ := strings.Cut(text, "."); digits == 0 {
			digits = len(fraction)
		}
		g.replace(mistake.WrongConstant, e.Span, new(big.Rat).Add(v.Num, unit).FloatString(digits))
		if v.Num.Sign() > 0 {
			g.replace(mistake.WrongConstant, e.Span, new(big.Rat).Sub(v.Num, unit).FloatString(digits))
		}
	case quote < 0 || !strings.HasSuffix(text, "'"):
	case v.Kind == query.Text:
		g.replace(mistake.WrongConstant, e.Span, text[:len(text)-1]+"x'")
	case v.Kind.IsMoment():
		for _, days := range []int{1, -1} {
			g.replace(mistake.WrongConstant, e.Span, text[:quote+1]+strings.TrimSuffix(v.Instant().AddDate(0, 0, days).Format("2006-01-02 15:04:05"), " 00:00:00")+"'")
		}
	}
}

// nextColumn takes one other column for each, since any two that a database tells apart will do.
func nextColumn(g *generator, e *query.Expr) {
	if e.Op != query.OpColumn {
		return
	}
	for n := 1; n < len(e.Source.Columns); n++ {
		other := query.ColumnRef{Source: e.Source, Index: (e.Column + n) % len(e.Source.Columns)}
		if other.Expr().Type.Kind == e.Type.Kind {
			g.replaceColumn(mistake.WrongColumn, e, other)
			return
		}
	}
}

func (g *generator) replaceColumn(kind mistake.Kind, e *query.Expr, other query.ColumnRef) {
	g.replace(kind, e.Span, g.column(other, !e.Qualifier.Empty()))
}

// column spells a column for the block at hand. It is qualified if that is asked for, or its name could mean another.
func (g *generator) column(c query.ColumnRef, qualified bool) string {
	var sources []*query.Source
	if g.block.Select != nil {
		sources = g.block.Select.Sources()
	}
	shared := slices.ContainsFunc(sources, func(s *query.Source) bool { return s != c.Source && s.ColumnNamed(c.Name()) >= 0 })
	if named := !c.Source.AliasSpan.Empty() || c.Source.Query == nil || c.Source.CTE != nil; named && (qualified || shared) {
		return g.Qualifier(c.Source) + "." + g.ColumnName(c)
	}
	return g.ColumnName(c)
}

func changeArithmetic(g *generator, e *query.Expr) {
	if other, ok := map[query.Op]string{query.OpAdd: "-", query.OpSub: "+", query.OpMul: "+", query.OpDiv: "*"}[e.Op]; ok && e.OpSpan.Len() == 1 {
		g.replace(mistake.WrongArithmetic, e.OpSpan, other)
	}
}

func changeFunction(g *generator, e *query.Expr) {
	for _, name := range e.Function().ConfusedWith {
		g.replace(functionMistake(e), e.OpSpan, g.functionName(e, name))
	}
}

func functionMistake(e *query.Expr) mistake.Kind {
	switch kind := e.Function().Kind; {
	case e.Function().Is(function.OrderedSet):
		return mistake.PercentileKind
	case kind == function.Aggregate:
		return mistake.WrongAggregate
	case e.Name == "lag" || e.Name == "lead":
		return mistake.WindowDirection
	case kind == function.Window:
		return mistake.WindowFunction
	}
	return mistake.WrongFunction
}

// functionName spells a name in the case of the one that it replaces.
func (g *generator) functionName(e *query.Expr, name string) string {
	if old := e.OpSpan.Of(g.Text); old != strings.ToLower(old) {
		return strings.ToUpper(name)
	}
	return name
}

// argumentsOf is the text between the parentheses of a call.
func (g *generator) argumentsOf(e *query.Expr) query.Span {
	tokens := textedit.TokensIn(g.Tokens, textedit.Between(e.OpSpan.End, e.Span.End))
	depth := 0
	for i, token := range tokens {
		switch token.Span.Of(g.Text) {
		case "(":
			depth++
		case ")":
			if depth--; depth == 0 && i > 1 {
				return textedit.Between(tokens[1].Span.Start, tokens[i-1].Span.End)
			}
		}
		if depth == 0 {
			break
		}
	}
	return query.Span{}
}

func changeCounting(g *generator, e *query.Expr) {
	inside := g.argumentsOf(e)
	if e.Op != query.OpAggregate || len(e.Args) != 1 || inside.Empty() || !slices.Contains([]string{"count", "sum", "avg"}, e.Name) {
		return
	}
	if e.Distinct {
		g.edit(mistake.CountDistinct, textedit.Delete(textedit.Between(inside.Start, e.Args[0].StripImplicitCasts().Outer.Start)))
		return
	}
	g.edit(mistake.CountDistinct, textedit.Insert(inside.Start, g.Keyword("DISTINCT ")))
	if e.Name == "count" {
		g.replace(mistake.CountNulls, inside, "*")
	}
}

func unwrapCall(g *generator, e *query.Expr) {
	if e.Op != query.OpCoalesce && !e.Function().Is(function.Wrapper) {
		return
	}
	inner, kind := e.Args[0].StripImplicitCasts(), mistake.WrongFunction
	if e.Op == query.OpCoalesce {
		kind = mistake.ForgottenNull
	} else if e.Name == "round" {
		kind = mistake.Rounding
	}
	if text := inner.Outer.Of(g.Text); inner.IsCompound() && inner.Outer == inner.Span && !g.standsAlone(e) {
		g.replace(kind, e.Span, "("+text+")")
	} else {
		g.replace(kind, e.Span, text)
	}
}

// standsAlone reports whether e is a whole entry of a clause, and so needs no parentheses.
func (g *generator) standsAlone(e *query.Expr) bool { return slices.Contains(g.block.Exprs(), e) }
