package tutor

import (
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/similarity"
	"qrhint/internal/slicex"
	"qrhint/internal/textedit"
	"qrhint/tutor/internal/mistake"
	"qrhint/tutor/internal/render"
	"qrhint/tutor/internal/stage"
)

// A guesser lists small changes to a query that is built unlike the solution. It compares only what
// carries over between any two ways of writing one: constants, base columns and functions.
type guesser struct {
	textedit.Document
	task stage.Task

	sure     []touch // near misses of the solution's constants and columns, all made together
	maybe    []touch // each tried by itself
	distinct *touch  // the outermost DISTINCT, tried with each of those

	at              reach
	written, wanted usage
}

// A usage is what a query mentions.
type usage struct {
	constants []*query.Expr
	columns   []string
	counted   []string // the columns under COUNT
	functions []string
}

func usageOf(q *query.Query) usage {
	var u usage
	q.WalkExprs(func(e *query.Expr) {
		if e.Name == "count" && len(e.Args) == 1 {
			u.counted = append(u.counted, e.Args[0].BaseColumn())
		}
		switch {
		case e.Op == query.OpConst && !e.Implicit && !e.Value.IsNull() && !u.has(e):
			u.constants = append(u.constants, e)
		case e.Op == query.OpColumn:
			u.columns = append(u.columns, e.BaseColumn())
		case e.Name != "" && !slices.Contains(u.functions, e.Name):
			u.functions = append(u.functions, e.Name)
		}
	})
	return u
}

func (u usage) has(constant *query.Expr) bool {
	return slices.ContainsFunc(u.constants, func(e *query.Expr) bool { return similarity.Fingerprint(e) == similarity.Fingerprint(constant) })
}

func siteAt(span query.Span, text string, kind mistake.Kind) render.Site {
	return render.Site{Edit: textedit.Replace(span, text), Mistake: kind}
}

func (g *guesser) add(to *[]touch, st stage.Stage, sites ...render.Site) {
	at, open := g.at.spot(st)
	// A WITH entry that is used twice is visited twice.
	if open && len(sites) > 0 && !slices.ContainsFunc(*to, func(t touch) bool { return t.sites[0].Edit == sites[0].Edit && len(t.sites) == len(sites) }) {
		*to = append(*to, touch{at, sites})
	}
}

func (g *guesser) guess(blocks []reach) {
	g.written, g.wanted = usageOf(g.Root), usageOf(g.task.Solution.Root)
	for _, g.at = range blocks {
		q := g.at.query
		if q.Set != nil {
			g.guessOperators(q.SetChain())
		}
		if q.Select == nil {
			continue
		}
		eachClause(q, func(st stage.Stage, root *query.Expr) {
			root.Walk(func(e *query.Expr) bool {
				if !e.Implicit {
					g.guessConstant(st, e)
					g.guessOperator(st, e)
					g.guessCall(st, e)
					g.guessColumn(st, e)
				}
				return true
			})
		})
		g.guessBlock(q)
		g.guessConditions(q.Select)
	}
	if g.at = blocks[0]; g.Root.Select != nil {
		g.guessOutputs(g.Root.Select.Items)
	}
}

func (g *guesser) guessConstant(st stage.Stage, e *query.Expr) {
	if e.Op != query.OpConst || e.Value.IsNull() || g.wanted.has(e) {
		return
	}
	var others []render.Site
	for _, other := range g.wanted.constants {
		if !e.Type.ComparableWith(other.Type) || e.Value.Kind != query.Text && g.written.has(other) {
			continue
		}
		s := siteAt(e.Span, other.Span.Of(g.task.Solution.Text), mistake.WrongConstant)
		if e.Value.Kind == query.Text {
			s.Mistake = mistake.ClassifySpelling(e.Value.Text, other.Value.Text)
		}
		if s.Mistake == mistake.ConstantCase || s.Mistake == mistake.ConstantAccent {
			g.add(&g.sure, st, s)
			return
		}
		if !g.written.has(other) {
			others = append(others, s)
		}
	}
	if i := slices.IndexFunc(others, func(s render.Site) bool { return s.Mistake == mistake.ConstantSpelling }); i >= 0 {
		g.add(&g.sure, st, others[i])
		return
	}
	for _, s := range others[:min(len(others), 2)] {
		g.add(&g.maybe, st, s)
	}
}

func (g *guesser) guessOperator(st stage.Stage, e *query.Expr) {
	op, rest := e.Op, ""
	if (e.Op == query.OpAny || e.Op == query.OpAll) && !e.In {
		op, rest = e.Compare, g.Keyword(map[query.Op]string{query.OpAny: " ANY", query.OpAll: " ALL"}[e.Op])
		other := g.Keyword(map[query.Op]string{query.OpAny: " ALL", query.OpAll: " ANY"}[e.Op])
		g.add(&g.maybe, st, siteAt(e.OpSpan, op.Symbol()+other, mistake.AnyAll))
	}
	switch {
	case query.OpLt <= op && op <= query.OpGe:
		g.add(&g.maybe, st, siteAt(e.OpSpan, op.Opposite().Mirror().Symbol()+rest, mistake.Boundary))
		g.add(&g.maybe, st, siteAt(e.OpSpan, op.Mirror().Symbol()+rest, mistake.Reversed))
	case e.Op == query.OpEq && e.Args[1].StripImplicitCasts().IsNull():
		g.add(&g.sure, st, siteAt(e.Span, g.Expr(e.Args[0])+g.Keyword(" IS NULL"), mistake.EqualsNull))
	case e.Op == query.OpEq && e.Args[1].StripImplicitCasts().Op == query.OpScalar:
		g.add(&g.maybe, st, siteAt(e.OpSpan, g.Keyword("IN"), mistake.ManyRows))
	case e.Op == query.OpAny && e.In && e.Query.PlainBlock() != nil && e.Args[0].Op != query.OpRow:
		g.guessKey(st, e)
	}
}

// guessKey matches rows by their table's key, where IN matches them by a column that two rows can share.
func (g *guesser) guessKey(st stage.Stage, in *query.Expr) {
	value, item := in.Args[0].StripImplicitCasts(), in.Query.Select.Items[0].Expr.StripImplicitCasts()
	if value.Op != query.OpColumn || item.Op != query.OpColumn || value.Source.Table == nil || value.BaseColumn() != item.BaseColumn() {
		return
	}
	if t := value.Source.Table; t.HasPrimary && len(t.Keys[0]) == 1 && t.Keys[0][0] != value.Column && item.Source.Table == t {
		g.add(&g.maybe, st, slicex.Map([]*query.Expr{value, item}, func(e *query.Expr) render.Site {
			return siteAt(e.Span, g.Expr(query.ColumnRef{Source: e.Source, Index: t.Keys[0][0]}.Expr()), mistake.SharedValue)
		})...)
	}
}

// siblings are functions that one may take for each other.
var siblings = [][]string{{"min", "max", "sum", "avg", "count"}, {"rank", "dense_rank", "row_number"}, {"lag", "lead"}}

func (g *guesser) guessCall(st stage.Stage, e *query.Expr) {
	if e.Op != query.OpAggregate && e.Op != query.OpWindow {
		return
	}
	kind := map[query.Op]mistake.Kind{query.OpAggregate: mistake.WrongAggregate, query.OpWindow: mistake.WindowFunction}[e.Op]
	for _, family := range siblings {
		for _, name := range family {
			if name != e.Name && slices.Contains(family, e.Name) && (slices.Contains(g.wanted.functions, name) || e.Op == query.OpWindow && len(family) < 5) {
				g.add(&g.maybe, st, siteAt(e.OpSpan, g.Keyword(name), kind))
			}
		}
	}
	if e.Op == query.OpWindow {
		for _, key := range e.Window.OrderBy {
			g.add(&g.maybe, st, g.turned(key, mistake.WindowDefinition))
		}
	}
	if e.Op == query.OpAggregate && e.Name == "count" && e.Filter == nil && !e.Distinct {
		for _, counted := range g.wanted.counted {
			if name := g.columnFor(counted); name != "" && (len(e.Args) == 0 || e.Args[0].BaseColumn() != counted) {
				g.add(&g.maybe, st, siteAt(e.Span, e.OpSpan.Of(g.Text)+"("+name+")", mistake.CountNulls))
				g.add(&g.maybe, st, siteAt(e.Span, e.OpSpan.Of(g.Text)+g.Keyword("(DISTINCT ")+name+")", mistake.CountDistinct))
			}
		}
	}
	if e.Op != query.OpAggregate || len(e.Args) != 1 || e.Filter != nil || e.Name != "count" && e.Name != "sum" && e.Name != "avg" {
		return
	}
	call, arg := e.OpSpan.Of(g.Text)+"(", e.Args[0].StripImplicitCasts().Span.Of(g.Text)+")"
	if !e.Distinct {
		arg = g.Keyword("DISTINCT ") + arg
	}
	g.add(&g.maybe, st, siteAt(e.Span, call+arg, mistake.CountDistinct))
	if e.Name == "count" && !e.Distinct {
		g.add(&g.maybe, st, siteAt(e.Span, call+"*)", mistake.CountNulls))
	}
}

func (g *guesser) turned(key *query.SortKey, kind mistake.Kind) render.Site {
	text := key.KeySpan.Of(g.Text)
	if !key.Desc {
		text += g.Keyword(" DESC")
	}
	return siteAt(key.Span, text, kind)
}

// guessColumn exchanges a column that the solution never reads for one of its table that only the solution does.
func (g *guesser) guessColumn(st stage.Stage, e *query.Expr) {
	if e.Op != query.OpColumn || e.Source.Table == nil || slices.Contains(g.wanted.columns, e.BaseColumn()) {
		return
	}
	for i := range e.Source.Columns {
		other := query.ColumnRef{Source: e.Source, Index: i}.Expr()
		if e.Type.ComparableWith(other.Type) && slices.Contains(g.wanted.columns, other.BaseColumn()) && !slices.Contains(g.written.columns, other.BaseColumn()) {
			name := g.ColumnName(query.ColumnRef{Source: e.Source, Index: i})
			if !e.Qualifier.Empty() {
				name = g.Expr(other)
			}
			g.add(&g.maybe, st, siteAt(e.Span, name, mistake.WrongColumn))
		}
	}
}

func truth(b bool) float64 { return similarity.Bonus(b, 1) }
