package mutate

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/internal/query/function"
	"qrhint/internal/textedit"
)

// maxBorrowed bounds the replacements that are tried for one constant or column.
const maxBorrowed = 6

func borrowConstant(g *generator, e *query.Expr) {
	if e.Op != query.OpConst || e.Value.IsNull() || len(g.donors.constants) > manyConstants && g.donors.hasConstant(e) {
		return
	}
	if g.lendable == nil {
		g.lendable = g.donors.lendable(g.own)
	}
	var found []Mutation
	for _, other := range g.lendable {
		alike := e.Type.ComparableWith(other.Type) || e.Type.Kind.IsMoment() && other.Type.Kind.IsMoment()
		if !alike || other.Value.String() == e.Value.String() {
			continue
		}
		m := Mutation{Edits: []textedit.Edit{textedit.Replace(e.Span, other.Span.Of(other.in.Text))}, Mistake: mistake.WrongConstant}
		if e.Value.Kind == query.Text {
			m.Mistake = mistake.ClassifySpelling(e.Value.Text, other.Value.Text)
		}
		// Of 'store1' and 'store2', each is a misspelling of the other's fix, so a nearer kind of miss comes first.
		switch m.Evident = !g.donors.hasConstant(e) && m.Mistake != mistake.WrongConstant; {
		case m.Evident && m.Mistake != mistake.ConstantSpelling:
			g.add(m)
			return
		case m.Evident || !g.own.hasConstant(other.Expr):
			found = slices.Insert(found, 0, m)
		default:
			found = append(found, m)
		}
	}
	evident := slices.DeleteFunc(slices.Clone(found), func(m Mutation) bool { return !m.Evident })
	for _, m := range found[:min(len(found), maxBorrowed)] {
		m.Evident = m.Evident && len(evident) == 1
		g.add(m)
	}
}

func borrowColumn(g *generator, e *query.Expr) {
	if e.Op != query.OpColumn {
		return
	}
	written := query.ColumnRef{Source: e.Source, Index: e.Column}
	var roles, missing, others []query.ColumnRef
	for _, c := range slices.Concat(ownColumns(g.block), g.outerColumns()) {
		switch base := c.Expr().BaseColumn(); {
		case c == written || g.standsBeside(e, c) || !c.Expr().Type.ComparableWith(e.Type):
		case c.Name() == written.Name():
			roles = append(roles, c)
		case g.donors.reads(base) && !g.own.reads(base):
			missing = append(missing, c)
		case g.donors.reads(base) || base == "":
			others = append(others, c)
		}
	}
	slices.SortStableFunc(others, func(a, b query.ColumnRef) int { return rank(a.Source == e.Source) - rank(b.Source == e.Source) })
	for _, c := range roles {
		kind := g.columnMistake(e, c)
		if c.Source.Table != nil && c.Source.Table == e.Source.Table {
			kind = mistake.WrongRole
		}
		g.replace(kind, e.Span, g.column(c, true))
	}
	candidates := slices.Concat(missing, others)
	for _, c := range candidates[:min(len(candidates), maxBorrowed)] {
		g.replaceColumn(g.columnMistake(e, c), e, c)
	}
}

// standsBeside reports whether the column already stands beside e, in a comparison or in GROUP BY, and so would be there twice.
func (g *generator) standsBeside(e *query.Expr, c query.ColumnRef) bool {
	isColumn := func(arg *query.Expr) bool { other, ok := arg.ColumnRef(); return ok && other == c }
	if g.clause == GroupBy && slices.ContainsFunc(g.block.Select.GroupBy, func(key *query.GroupKey) bool { return isColumn(key.Expr) }) {
		return true
	}
	return slices.ContainsFunc(g.block.Exprs(), func(root *query.Expr) bool {
		return root.Find(func(x *query.Expr) bool { return slices.Contains(x.Args, e) && slices.ContainsFunc(x.Args, isColumn) }) != nil
	})
}

// outerColumns lists the columns of the enclosing block. A subquery under IN that uses none is tied to the outer
// row by IN itself, and a column from outside would only hide what is wrong with that tie.
func (g *generator) outerColumns() []query.ColumnRef {
	outer := g.outer[g.block]
	if outer == nil {
		return nil
	}
	underIn := func(root *query.Expr) bool {
		return root.Find(func(e *query.Expr) bool { return e.In && e.Query == g.block }) != nil
	}
	if slices.ContainsFunc(outer.Exprs(), underIn) && !g.block.Correlated() {
		return nil
	}
	return ownColumns(outer)
}

// columnMistake names a wrong column by the place in which it stands.
func (g *generator) columnMistake(e *query.Expr, fix query.ColumnRef) mistake.Kind {
	var link *query.Expr
	for _, root := range g.block.Exprs() {
		link = cmp.Or(link, root.Find(func(x *query.Expr) bool {
			_, _, ok := x.ColumnEquality()
			return ok && slices.Contains(x.Args, e) && len(x.FreeSources()) == 2
		}))
	}
	isOuter := func(s *query.Source) bool { return !slices.Contains(g.block.Select.Sources(), s) }
	switch {
	case g.clause == GroupBy:
		return mistake.WrongGrouping
	case link != nil && g.block.Select != nil && (isOuter(fix.Source) || slices.ContainsFunc(link.FreeSources(), isOuter)):
		return mistake.WrongCorrelation
	case link != nil:
		return mistake.WrongJoinColumn
	}
	return mistake.WrongColumn
}

// rank sorts what is preferred first.
func rank(preferred bool) int {
	if preferred {
		return 0
	}
	return 1
}

// matchByKey matches rows by their table's key, where IN matches them by a column that two rows can share.
func matchByKey(g *generator, in *query.Expr) {
	if in.Op != query.OpAny || !in.In || in.Query.Select == nil {
		return
	}
	value, item := in.Args[0].StripImplicitCasts(), in.Query.Select.Items[0].Expr.StripImplicitCasts()
	if value.Op != query.OpColumn || item.Op != query.OpColumn || item.Implicit || value.BaseColumn() != item.BaseColumn() {
		return
	}
	if t := value.Source.Table; t != nil && t.HasPrimary && len(t.Keys[0]) == 1 && t.Keys[0][0] != value.Column && item.Source.Table == t {
		key := func(e *query.Expr) textedit.Edit {
			return textedit.Replace(e.Span, g.column(query.ColumnRef{Source: e.Source, Index: t.Keys[0][0]}, true))
		}
		g.edit(mistake.SharedValue, key(value), key(item))
	}
}

// joinByKey does so for a join to a derived table, which must then pass the key on.
func joinByKey(g *generator, e *query.Expr) {
	own, derived, ok := e.ColumnEquality()
	if ok && own.Source.Table == nil {
		own, derived = derived, own
	}
	if !ok || e.Implicit || g.block.Select == nil || own.Source.Table == nil || derived.Source.View || derived.Source.Query.PlainBlock() == nil {
		return
	}
	t, items := own.Source.Table, derived.Source.Query.Select.Items
	inner, ok := items[derived.Index].Expr.ColumnRef()
	if !ok || inner.Source.Table != t || inner.Index != own.Index || !t.HasPrimary || len(t.Keys[0]) != 1 || t.Keys[0][0] == own.Index {
		return
	}
	own.Index = t.Keys[0][0]
	name := g.ColumnName(own)
	m := Mutation{Mistake: mistake.SharedValue, Structural: true}
	m.Edits = []textedit.Edit{textedit.Replace(e.Span, g.column(own, true)+" = "+g.Qualifier(derived.Source)+"."+name)}
	if derived.Source.ColumnNamed(own.Name()) < 0 {
		m.FollowUps = []textedit.Edit{textedit.Insert(items[len(items)-1].Span.End, ", "+g.Qualifier(inner.Source)+"."+name)}
	}
	// A test for padded rows is only sure on the column that is joined.
	for _, test := range g.block.Select.Where.Conjuncts() {
		if test.Op != query.OpIsNull {
			continue
		}
		if c, ok := test.Args[0].ColumnRef(); ok && c == derived {
			m.FollowUps = append(m.FollowUps, textedit.Replace(test.Args[0].Span, g.Qualifier(derived.Source)+"."+name))
		}
	}
	g.add(m)
}

func changeCounted(g *generator, e *query.Expr) {
	inside := g.argumentsOf(e)
	if e.Name != "count" || inside.Empty() {
		return
	}
	if len(e.Args) == 1 && e.Args[0].Op == query.OpCase {
		arms := e.Args[0].Args
		if last := arms[len(arms)-1].StripImplicitCasts(); !last.Implicit && !last.IsNull() {
			g.edit(mistake.CountElse, textedit.Delete(textedit.Between(g.Separator(arms[len(arms)-2].Outer, last.Outer).Start, last.Outer.End)))
		}
	}
	var counted []string
	for _, call := range g.donors.callsTo("count") {
		if len(call.Args) == 1 {
			counted = append(counted, g.borrow(part{call.Args[0], call.in, call.clause})...)
		}
	}
	padded := g.paddedKeys()
	for _, name := range slices.Concat(counted, padded) {
		switch {
		case e.Distinct:
			g.replace(mistake.WrongColumn, e.Args[0].StripImplicitCasts().Outer, name)
			continue
		case len(padded) > 0:
			g.replace(mistake.CountPadded, inside, name)
		default:
			g.replace(mistake.CountNulls, inside, name)
		}
		g.replace(mistake.CountDistinct, inside, g.Keyword("DISTINCT ")+name)
	}
	if e.Distinct {
		g.replace(mistake.CountDistinct, inside, "*")
	}
}

// paddedKeys spells, for each LEFT JOIN of the block at hand, a column that is NULL exactly in its padded rows.
func (g *generator) paddedKeys() []string {
	var names []string
	if g.block.Select == nil {
		return nil
	}
	for _, join := range g.block.Select.Joins() {
		for _, e := range join.On.Conjuncts() {
			a, b, ok := e.ColumnEquality()
			for _, c := range []query.ColumnRef{a, b} {
				if ok && join.Kind == query.LeftJoin && slices.Contains(join.Right.Sources(), c.Source) {
					names = append(names, g.column(c, true))
				}
			}
		}
	}
	return names
}

func wrapValue(g *generator, e *query.Expr) {
	wrap := func(kind mistake.Kind, name, rest string) {
		g.replace(kind, e.Span, g.Keyword(name)+"("+g.text(e)+rest+")")
	}
	if e.Op == query.OpDiv && e.Type.Kind == query.Int {
		g.edit(mistake.IntegerDivision, textedit.Insert(e.Args[0].Outer.End, " * 1.0"))
	}
	whole := g.clause == Select && g.standsAlone(e)
	if e.Op == query.OpConst || e.Type.Kind == query.Bool || !whole && e.Op != query.OpAggregate && e.Op != query.OpScalar && !g.isOperand(e) {
		return
	}
	for _, call := range g.donors.calls {
		rest := ""
		if len(call.Args) == 2 && call.Args[1].StripImplicitCasts().Op == query.OpConst {
			rest = ", " + call.Args[1].Span.Of(call.in.Text)
		}
		switch {
		case call.Op == query.OpCoalesce && rest != "" && e.Op != query.OpCoalesce && e.Name != "count" && e.Type.ComparableWith(call.Type):
			wrap(mistake.ForgottenNull, "COALESCE", rest)
		case call.Name == "round" && whole && e.Name != "round" && e.Type.Kind.IsNumber():
			wrap(mistake.Rounding, "ROUND", rest)
		case call.Function().Is(function.Wrapper) && len(call.Args) == 1 && call.Name != "round" && len(g.own.callsTo(call.Name)) == 0 && e.Type.ComparableWith(call.Type):
			wrap(mistake.MissingCalculation, strings.ToUpper(call.OpSpan.Of(call.in.Text)), "")
		}
	}
	if whole && e.Name == "sum" || e.Type.Kind.IsNumber() && g.block.Select != nil && g.mayBeNull(e) && g.clause == Select && g.isOperand(e) {
		g.add(Mutation{Edits: []textedit.Edit{textedit.Replace(e.Span, g.Keyword("COALESCE(")+g.text(e)+", 0)")}, Mistake: mistake.ForgottenNull, Group: "coalesce"})
	}
}

// isOperand reports whether a sum or a comparison of the block at hand takes e, whose NULL would then spread.
func (g *generator) isOperand(e *query.Expr) bool {
	return slices.ContainsFunc(g.block.Exprs(), func(root *query.Expr) bool {
		return root.Find(func(x *query.Expr) bool {
			_, _, link := x.ColumnEquality()
			return (x.Op == query.OpAdd || x.Op == query.OpSub || x.Op.IsComparison() && !link || x.Name == "min" || x.Name == "avg") && slices.Contains(x.Args, e)
		}) != nil
	})
}

func tryEveryAggregate(g *generator, e *query.Expr) {
	family := []string{"count", "sum", "avg", "min", "max"}
	if !slices.Contains(family, e.Name) || len(e.Args) != 1 {
		return
	}
	for _, name := range family {
		g.replace(mistake.WrongAggregate, e.OpSpan, g.functionName(e, name))
	}
}

func tryEveryArithmetic(g *generator, e *query.Expr) {
	if e.Op < query.OpAdd || e.Op > query.OpMod || e.OpSpan.Len() != 1 {
		return
	}
	for _, symbol := range strings.Fields("+ - * /") {
		g.replace(mistake.WrongArithmetic, e.OpSpan, symbol)
	}
	a, b := e.Args[0].StripImplicitCasts(), e.Args[1].StripImplicitCasts()
	if e.Op == query.OpSub || e.Op == query.OpDiv {
		g.replace(mistake.WrongArithmetic, e.Span, b.Outer.Of(g.Text)+" "+e.OpSpan.Of(g.Text)+" "+a.Outer.Of(g.Text))
	}
	binds := func(x *query.Expr) bool { return (x.Op == query.OpMul || x.Op == query.OpDiv) && x.Outer == x.Span }
	if e.Op > query.OpSub {
		return
	}
	if binds(b) {
		g.parenthesise(mistake.WrongArithmetic, textedit.Between(a.Outer.Start, b.Args[0].Outer.End))
	}
	if binds(a) {
		g.parenthesise(mistake.WrongArithmetic, textedit.Between(a.Args[1].Outer.Start, b.Outer.End))
	}
}

// reorderDivision is for integers, where it matters whether the remainder is dropped before or after scaling.
func reorderDivision(g *generator, e *query.Expr) {
	if e.Type.Kind != query.Int || e.Op != query.OpMul && e.Op != query.OpDiv {
		return
	}
	first := e.Args[0].StripImplicitCasts()
	switch {
	case e.Op == query.OpMul && first.Op == query.OpDiv && first.Outer == first.Span && constantOf(e.Args[1]) != nil:
		scale := textedit.Between(first.Outer.End, e.Span.End)
		g.moveScale(scale, first.Args[0].Outer.End)
	case e.Op == query.OpDiv && first.Op == query.OpMul && first.Outer == first.Span && constantOf(first.Args[1]) != nil:
		scale := textedit.Between(first.Args[0].Outer.End, first.Span.End)
		g.moveScale(scale, e.Span.End)
	}
}

func (g *generator) moveScale(scale query.Span, to int) {
	g.add(Mutation{Edits: []textedit.Edit{textedit.Delete(scale)}, FollowUps: []textedit.Edit{textedit.Insert(to, scale.Of(g.Text))}, Mistake: mistake.IntegerDivision})
}

func (g *generator) parenthesise(kind mistake.Kind, span query.Span) {
	g.replace(kind, span, "("+span.Of(g.Text)+")")
}

func borrowWindowKey(g *generator, e *query.Expr) {
	w, ok := g.windowTextOf(e)
	if !ok {
		return
	}
	inside := e.Window.Span.Start + 1
	for _, key := range g.groupingCandidates() {
		if w.partition.Empty() {
			g.edit(mistake.MissingPartition, textedit.Insert(inside, g.Keyword("PARTITION BY ")+key+strings.Repeat(" ", rank(w.order.Empty() && w.frame.Empty()))))
		} else {
			g.edit(mistake.WindowDefinition, textedit.Insert(w.partition.End, ", "+key))
		}
	}
	keys := g.sortingCandidates()
	if len(e.Args) > 0 && w.order.Empty() {
		keys = append(keys, g.text(e.Args[0]))
	}
	for _, key := range slices.Concat(keys, g.primaryKeys()) {
		if w.order.Empty() {
			g.edit(mistake.MissingOrder, textedit.Insert(max(inside, w.partition.End), strings.Repeat(" ", rank(w.partition.Empty()))+g.Keyword("ORDER BY ")+key))
		} else {
			g.edit(mistake.MissingTie, textedit.Insert(w.order.End, ", "+key))
		}
	}
}

// dropSentinel is for a query that lets a value such as 0 stand for "none" and tests for it, although a column can hold it.
func dropSentinel(g *generator, e *query.Expr) {
	made, tested := fallbackOf(e), testedConstant(e)
	constant, partner := cmp.Or(made, tested), testedConstant
	if constant == nil {
		return
	}
	if made == nil {
		partner = fallbackOf
	}
	paired := false
	g.Root.WalkExprs(func(x *query.Expr) {
		paired = paired || partner(x) != nil && partner(x).Value.Compare(constant.Value) == 0
	})
	var edit textedit.Edit
	switch {
	case made == nil:
		edit = textedit.Replace(textedit.Between(e.OpSpan.Start, e.Span.End), g.Keyword("IS "+strings.Repeat("NOT ", rank(e.Op == query.OpEq))+"NULL"))
	case e.Op == query.OpCase:
		edit = textedit.Replace(made.Span, g.Keyword("NULL"))
	default:
		edit = textedit.Replace(e.Span, g.Expr(e.Args[0]))
	}
	if paired || e.Op == query.OpCase && !g.donors.hasConstant(made) {
		g.add(Mutation{Edits: []textedit.Edit{edit}, Mistake: mistake.Sentinel, Evident: paired && !g.donors.hasConstant(constant), Group: "sentinel"})
	}
}

// fallbackOf is the constant that a CASE or a COALESCE of two gives last, if it has one.
func fallbackOf(e *query.Expr) *query.Expr {
	if e.Op != query.OpCase && (e.Op != query.OpCoalesce || len(e.Args) != 2 || e.Args[0].IsCompound()) {
		return nil
	}
	return constantOf(e.Args[len(e.Args)-1])
}

func testedConstant(e *query.Expr) *query.Expr {
	if e.Op != query.OpEq && e.Op != query.OpNe {
		return nil
	}
	return constantOf(e.Args[1])
}

func constantOf(e *query.Expr) *query.Expr {
	if e = e.StripImplicitCasts(); e.Op == query.OpConst && !e.IsNull() {
		return e
	}
	return nil
}

// keepApart is for values that are joined into one text to be compared, where 1 and 11 make the same as 11 and 1.
func keepApart(g *generator, e *query.Expr) {
	inside := g.argumentsOf(e)
	if e.Name != "concat" && e.Op != query.OpConcat || inside.Empty() || !strings.EqualFold(e.OpSpan.Of(g.Text), "concat") {
		return
	}
	text := inside.Of(g.Text)
	if g.clause == Where || g.clause == Having {
		text = "(" + text + ")"
	}
	g.add(Mutation{Edits: []textedit.Edit{textedit.Replace(e.Span, text)}, Mistake: mistake.RunTogether, Group: "keep apart", Evident: len(g.donors.callsTo(e.Name)) == 0})
}

func exchangeRoles(g *generator, e *query.Expr) {
	a, b, ok := e.ColumnEquality()
	if ok && a.Source != b.Source && a.Source.Table != nil && a.Source.Table == b.Source.Table && a.Index != b.Index {
		a.Source, b.Source = b.Source, a.Source
		g.replace(mistake.WrongRole, e.Span, g.column(a, true)+" = "+g.column(b, true))
	}
}

var yearInText = regexp.MustCompile(`\b\d{4}\b`)

// tryUsualConstants is for a constant that the solutions lack because they go another way about it.
func tryUsualConstants(g *generator, e *query.Expr) {
	switch {
	case e.Op != query.OpConst || g.donors.hasConstant(e) || len(g.own.constants) > manyConstants:
	case e.Value.Kind.IsNumber():
		for _, n := range []string{"1", "2", "0"} {
			g.replace(mistake.WrongConstant, e.Span, n)
		}
	case e.Value.Kind.IsMoment():
		for _, other := range slices.Concat(g.own.constants, g.donors.constants) {
			if year := yearInText.FindString(other.Value.String()); year != "" {
				g.replace(mistake.WrongConstant, e.Span, yearInText.ReplaceAllString(g.text(e), year))
			}
		}
	}
}
