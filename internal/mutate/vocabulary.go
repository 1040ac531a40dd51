package mutate

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/similarity"
	"qrhint/internal/textedit"
)

// vocabulary is what some queries are made of. Columns go by their base columns, which carry over between any two
// ways of writing a query.
type vocabulary struct {
	statements []*query.Statement
	constants  []part
	known      map[string]bool // the fingerprints of the constants
	calls      []part          // functions, aggregates and windows
	conditions []part          // conjuncts and disjuncts without a subquery
	columns    []string
	links      [][2]string // columns that are equated
	tables     []*query.Table
}

// part is an expression with the statement in which it is written.
type part struct {
	*query.Expr
	in     *query.Statement
	clause Clause
}

func vocabularyOf(statements ...*query.Statement) vocabulary {
	v := vocabulary{statements: statements, known: map[string]bool{}}
	for _, s := range statements {
		for _, source := range s.Root.AllSources() {
			if source.Table != nil && !slices.Contains(v.tables, source.Table) {
				v.tables = append(v.tables, source.Table)
			}
		}
		eachBlock(s.Root, func(q *query.Query) {
			EachClause(q, func(clause Clause, root *query.Expr) {
				if clause == Where || clause == Having {
					v.noteConditions(part{root, s, clause})
				}
				root.Walk(func(e *query.Expr) bool {
					v.note(part{e, s, clause})
					return true
				})
			})
		})
	}
	return v
}

func (v *vocabulary) noteConditions(p part) {
	if p.Op != query.OpAnd && !p.Implicit && !p.HasSubquery() {
		v.conditions = append(v.conditions, p)
	}
	for i := 0; (p.Op == query.OpAnd || p.Op == query.OpOr) && i < len(p.Args); i++ {
		v.noteConditions(part{p.Args[i], p.in, p.clause})
	}
}

func (v *vocabulary) note(p part) {
	if _, _, link := p.ColumnEquality(); link {
		v.links = append(v.links, [2]string{p.Args[0].BaseColumn(), p.Args[1].BaseColumn()})
	} else if p.In && p.Query.Select != nil {
		v.links = append(v.links, [2]string{p.Args[0].BaseColumn(), p.Query.Select.Items[0].Expr.BaseColumn()})
	}
	switch {
	case p.Op == query.OpColumn && p.BaseColumn() != "":
		v.columns = append(v.columns, p.BaseColumn())
	case p.Implicit:
	case p.Op == query.OpConst && !p.Value.IsNull() && !v.hasConstant(p.Expr):
		v.constants, v.known[similarity.Fingerprint(p.Expr)] = append(v.constants, p), true
	case p.Name != "" || p.Op == query.OpCoalesce:
		v.calls = append(v.calls, p)
	}
}

func (v vocabulary) hasConstant(e *query.Expr) bool { return v.known[similarity.Fingerprint(e)] }

// manyConstants is more than a person writes, other than in a list. Among so many, only what the other side lacks is
// worth exchanging.
const manyConstants = 32

// lendable lists the constants that could take the place of a query's own.
func (v vocabulary) lendable(own vocabulary) []part {
	if len(v.constants) <= manyConstants {
		return v.constants
	}
	lacking := slices.DeleteFunc(slices.Clone(v.constants), func(p part) bool { return own.hasConstant(p.Expr) })
	return lacking[:min(len(lacking), manyConstants)]
}

func (v vocabulary) reads(baseColumn string) bool { return slices.Contains(v.columns, baseColumn) }

func (v vocabulary) joins(a, b string) bool {
	return a != "" && b != "" && (slices.Contains(v.links, [2]string{a, b}) || slices.Contains(v.links, [2]string{b, a}))
}

func (v vocabulary) callsTo(name string) []part {
	return slices.DeleteFunc(slices.Clone(v.calls), func(p part) bool { return p.Name != name })
}

func (v vocabulary) callsAny(names ...string) bool {
	return slices.ContainsFunc(v.calls, func(p part) bool { return slices.Contains(names, p.Name) })
}

// addsUp reports whether a query has a + of two terms that are not constants.
func (v vocabulary) addsUp() (found bool) {
	for _, s := range v.statements {
		s.Root.WalkExprs(func(e *query.Expr) {
			found = found || e.Op == query.OpAdd && constantOf(e.Args[0]) == nil && constantOf(e.Args[1]) == nil
		})
	}
	return found
}

// enclosingBlocks maps each subquery of an expression, and each branch, to the query whose columns it can see.
func enclosingBlocks(root *query.Query) map[*query.Query]*query.Query {
	outer := map[*query.Query]*query.Query{}
	root.Walk(func(q *query.Query) {
		if q.Set != nil {
			outer[q.Set.Left], outer[q.Set.Right] = outer[q], outer[q]
		}
		for _, e := range q.Exprs() {
			for _, sub := range e.Subqueries() {
				outer[sub.Query] = q
			}
		}
	})
	return outer
}

// ownColumns lists the columns of a block's FROM.
func ownColumns(q *query.Query) []query.ColumnRef {
	var all []query.ColumnRef
	if q != nil && q.Select != nil {
		for _, source := range q.Select.Sources() {
			for i := range source.Columns {
				all = append(all, query.ColumnRef{Source: source, Index: i})
			}
		}
	}
	return all
}

// columnsFor lists the columns of the block at hand that pass on a base column.
func (g *generator) columnsFor(baseColumn string) []query.ColumnRef {
	return slices.DeleteFunc(ownColumns(g.block), func(c query.ColumnRef) bool { return baseColumn == "" || c.Expr().BaseColumn() != baseColumn })
}

// maxSpellings bounds the ways to say a solution's expression, which multiply with each table of a self-join.
const maxSpellings = 4

// borrow spells a solution's expression with the columns of the block at hand, in each way that keeps the
// columns of one of its tables on one of ours. It gives none if a column has no counterpart.
func (g *generator) borrow(p part) []string {
	if p.Expr = p.StripImplicitCasts(); p.HasSubquery() || p.Implicit && p.Op != query.OpColumn {
		return nil
	}
	type way struct {
		edits   []textedit.Edit
		sources map[*query.Source]*query.Source
	}
	ways := []way{{}}
	p.Walk(func(e *query.Expr) bool {
		if e.Op != query.OpColumn {
			return true
		}
		var longer []way
		for _, w := range ways {
			for _, c := range g.columnsFor(e.BaseColumn()) {
				taken, used := w.sources[e.Source], false
				for theirs, ours := range w.sources {
					used = used || ours == c.Source && theirs != e.Source && theirs.Table != nil && theirs.Table == e.Source.Table
				}
				if (taken == nil || taken == c.Source || e.Source.Table == nil) && !used && len(longer) < maxSpellings {
					sources := map[*query.Source]*query.Source{e.Source: c.Source}
					maps.Copy(sources, w.sources)
					longer = append(longer, way{append(slices.Clip(w.edits), textedit.Replace(e.Span, g.column(c, g.Qualifies))), sources})
				}
			}
		}
		ways = longer
		return true
	})
	var keywords []textedit.Edit
	for _, token := range textedit.TokensIn(p.in.Tokens, p.Span) {
		if token.Kind == query.TokenKeyword {
			keywords = append(keywords, textedit.Replace(token.Span, g.Keyword(token.Span.Of(p.in.Text))))
		}
	}
	var texts []string
	for _, w := range ways {
		text := textedit.ApplyWithin(p.in.Text, p.Span, slices.Concat(w.edits, keywords))
		if !strings.Contains(text, "--") {
			texts = append(texts, lineBreak.ReplaceAllString(text, " "))
		}
	}
	return texts
}

var lineBreak = regexp.MustCompile(`\s*\n\s*`)
