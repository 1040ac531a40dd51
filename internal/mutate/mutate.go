// Package mutate lists the small changes that can be made to a query, as edits of its text.
//
// The changes of a solution are the mutants that its suite of databases must tell from it, as in XData's test of
// a data set. The changes of a learner's query are candidates for its repair, and may borrow constants, columns
// and conditions from the solutions. Both tables of operators are in operators.go. The package must not know what
// a change does to any rows.
package mutate

import (
	"cmp"
	"slices"
	"strings"

	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/internal/textedit"
)

// Clause is the part of a block that a mutation changes. A join's condition counts as Where.
type Clause uint8

// The clauses, in the order in which a server applies them.
const (
	From Clause = iota
	Where
	GroupBy
	Having
	Select
	OrderBy
	Set
	Values
)

// Mutation is one change. Its text may not be valid SQL.
type Mutation struct {
	Operator  string
	Block     *query.Query
	Clause    Clause
	Expr      *query.Expr // that it changes, if it is about one
	Edits     []textedit.Edit
	Dropped   []query.Span    // pieces that go with their separators
	FollowUps []textedit.Edit // go with the change, but are not where the mistake is

	Mistake mistake.Kind // what the old text was, if the change mends it
	Names   []string     // for the mistake's nudge
	// Evident says that the solutions all but show the change to be needed, as for 'oslo' where they have 'Oslo'.
	Evident bool
	// Structural says that the change is one idea, however many words it takes, and that its pattern is rare.
	Structural bool
	// Group is the same for changes that are likely to be needed together, such as SUM to COUNT on both sides of =.
	Group string
}

// Apply returns the text with the mutations made.
func Apply(doc textedit.Document, mutations ...Mutation) string {
	var edits []textedit.Edit
	var dropped []query.Span
	for _, m := range mutations {
		for _, e := range slices.Concat(m.Edits, m.FollowUps) {
			edits = append(edits, textedit.Spaced(doc.Text, e))
		}
		dropped = append(dropped, m.Dropped...)
	}
	return textedit.Apply(doc.Text, append(edits, doc.Deletions(dropped)...))
}

// Mutants lists the mutations of a query that need nothing but the query itself.
func Mutants(doc textedit.Document) []Mutation {
	g := &generator{Document: doc}
	g.run(operators)
	return g.all
}

// Repairs lists the mutations that could mend a query.
func Repairs(doc textedit.Document, solutions []*query.Statement) []Mutation {
	g := &generator{Document: doc, own: vocabularyOf(doc.Statement), donors: vocabularyOf(solutions...), outer: enclosingBlocks(doc.Root)}
	g.run(repairs)
	return g.all
}

// An operator proposes mutations of one kind, for each expression or for each block.
type operator struct {
	name  string
	expr  func(*generator, *query.Expr)
	block func(*generator, *query.Query)
}

// generator collects mutations, and knows where it is in the query.
type generator struct {
	textedit.Document
	all []Mutation

	// Only for repairs.
	own, donors vocabulary
	outer       map[*query.Query]*query.Query

	operator string
	block    *query.Query
	clause   Clause
	expr     *query.Expr
	lendable []part // of the donors' constants; made when first needed
}

func (g *generator) run(table []operator) {
	for _, op := range table {
		g.operator = op.name
		eachBlock(g.Root, func(q *query.Query) {
			if g.block, g.expr = q, nil; op.block != nil {
				op.block(g, q)
				return
			}
			EachClause(q, func(clause Clause, root *query.Expr) {
				g.clause = clause
				root.Walk(func(e *query.Expr) bool {
					if g.expr = e; !e.Implicit {
						op.expr(g, e)
					}
					return true
				})
			})
		})
	}
}

// eachBlock visits each query that has text of its own once, although a WITH entry has a tree for each use.
func eachBlock(root *query.Query, visit func(*query.Query)) {
	var inViews []query.Span
	for _, source := range root.AllSources() {
		if source.View {
			inViews = append(inViews, source.Span)
		}
	}
	seen := map[query.Span]bool{}
	root.Walk(func(q *query.Query) {
		if !seen[q.Span] && !slices.ContainsFunc(inViews, func(view query.Span) bool { return view.Contains(q.Span) }) {
			seen[q.Span] = true
			visit(q)
		}
	})
}

// EachClause visits the root of each expression that is written in a block.
func EachClause(q *query.Query, visit func(Clause, *query.Expr)) {
	each := func(clause Clause, exprs ...*query.Expr) {
		for _, e := range exprs {
			if e != nil {
				visit(clause, e)
			}
		}
	}
	each(From, q.Series())
	if s := q.Select; s != nil {
		for _, join := range s.Joins() {
			each(Where, join.On)
		}
		each(Where, s.Where)
		for _, key := range s.GroupBy {
			if key.Span.Contains(key.Expr.Span) {
				each(GroupBy, key.Expr)
			}
		}
		each(Having, s.Having)
		each(Select, s.DistinctOn...)
		for i := 0; i < len(s.Items) && !q.ChoosesRows(); i++ {
			each(Select, s.Items[i].Expr)
		}
	}
	for _, key := range q.OrderBy {
		if key.Output < 0 {
			each(OrderBy, key.Expr)
		}
	}
	each(OrderBy, q.Limit, q.Offset)
	if c := q.Change; c != nil {
		for _, a := range c.Set {
			each(Set, a.Value)
		}
		each(Set, c.Conflict.Where)
		each(Values, slices.Concat(q.Values...)...)
	}
}

func (g *generator) add(m Mutation) {
	m.Operator, m.Block, m.Clause, m.Expr = g.operator, g.block, g.clause, g.expr
	if g.block.ChoosesRows() && GroupBy <= g.clause && g.clause <= Select {
		return // it has no such clause
	}
	if g.block.Change != nil && g.operator == "outputs" {
		return // the solutions may list the columns of an INSERT in another order
	}
	if m.Mistake == mistake.WrongConstant || m.Mistake == mistake.ConstantSpelling {
		m.Mistake = cmp.Or(g.roleMistake(), m.Mistake)
	}
	if m.Group == "" && len(m.Edits) == 1 && !m.Evident {
		m.Group = strings.ToLower(m.Edits[0].Span.Of(g.Text) + " to " + m.Edits[0].Text)
	}
	if !slices.ContainsFunc(g.all, func(old Mutation) bool {
		return slices.Equal(old.Edits, m.Edits) && slices.Equal(old.FollowUps, m.FollowUps) && slices.Equal(old.Dropped, m.Dropped)
	}) {
		g.all = append(g.all, m)
	}
}

func (g *generator) edit(kind mistake.Kind, edits ...textedit.Edit) {
	g.add(Mutation{Edits: edits, Mistake: kind})
}

func (g *generator) replace(kind mistake.Kind, span query.Span, text string) {
	if span.Of(g.Text) != text {
		g.edit(kind, textedit.Replace(span, text))
	}
}

func (g *generator) drop(kind mistake.Kind, piece query.Span) {
	g.add(Mutation{Dropped: []query.Span{piece}, Mistake: kind})
}

// text is the learner's own spelling of an expression, without parentheses around it.
func (g *generator) text(e *query.Expr) string {
	if e = e.StripImplicitCasts(); e.Implicit {
		return g.Implied(e)
	}
	return e.Span.Of(g.Text)
}
