// Package rewrite restates a solution in other ways, for a learner who set out differently: with EXISTS for
// IN, with a join for a subquery. To add a way, add a rule to the table in rules.go and a case to its test.
//
// The rules only guess, and the caller must prove a variant equivalent before it relies on it. The package
// must not know the learner's query, or any solver.
package rewrite

import (
	"slices"
	"strconv"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/similarity"
	"qrhint/internal/slicex"
	"qrhint/internal/textedit"
)

const (
	// maxVariants bounds the variants of one problem's solutions, since each costs a walk of the stages.
	maxVariants = 14
	// maxSteps is how many rules may follow each other. Two lead from an outer join over NOT EXISTS to NOT IN.
	maxSteps = 2
)

// A Variant is a solution rewritten by rule.
type Variant struct {
	*query.Statement
	Origin *query.Statement // the solution that it should be equivalent to
	Rules  []string         // the names of the rules that led to it, in order
}

// Variants rewrites the solutions, and then those rewrites. No two of the results read the same.
func Variants(solutions []*query.Statement) []Variant {
	var all, from []Variant
	seen := map[string]bool{}
	for _, s := range solutions {
		if plain, err := query.Parse(s.Schema, disambiguated(textedit.NewDocument(s))); err == nil {
			from, seen[similarity.QueryFingerprint(plain.Root)] = append(from, Variant{Statement: plain, Origin: s}), true
		}
	}
	for range maxSteps {
		start := len(all)
		for _, v := range from {
			for _, r := range rewritings(textedit.NewDocument(v.Statement)) {
				if len(all) == maxVariants {
					return all
				}
				if next, err := query.Parse(v.Schema, r.text); err == nil && !seen[similarity.QueryFingerprint(next.Root)] {
					seen[similarity.QueryFingerprint(next.Root)] = true
					all = append(all, Variant{next, v.Origin, append(slices.Clip(v.Rules), r.rule)})
				}
			}
		}
		from = all[start:]
	}
	return all
}

// A rewriting is the text of a query after one use of a rule.
type rewriting struct{ rule, text string }

// rewritings tries every rule at every place of a disambiguated query.
func rewritings(d textedit.Document) []rewriting {
	var all []rewriting
	try := func(on scope, q *query.Query, conjuncts ...*query.Expr) {
		for _, e := range conjuncts {
			for _, r := range rules {
				if r.scope != on {
					continue
				}
				for _, edits := range r.apply(d, q, e) {
					all = append(all, rewriting{r.name, textedit.Apply(d.Text, edits)})
				}
			}
		}
	}
	d.Root.Walk(func(q *query.Query) {
		if s := q.Select; s != nil {
			try(anyConjunct, q, slices.Concat(s.Where.Conjuncts(), s.Having.Conjuncts())...)
			try(whereConjunct, q, s.Where.Conjuncts()...)
			try(wholeBlock, q, nil)
		} else if q.Set != nil && q.Set.Left.PlainBlock() != nil && q.Set.Right.PlainBlock() != nil {
			try(plainSetOperation, q, nil)
		}
	})
	return all
}

// disambiguated gives each source a name of its own and each column its source's name, so that text can
// move between blocks and keep its meaning.
func disambiguated(d textedit.Document) string {
	var edits []textedit.Edit
	names := map[query.Span]string{}
	sources := d.Root.AllSources()
	taken := slicex.Map(sources, func(source *query.Source) string { return source.Name })
	for i, source := range sources {
		if names[source.Span] != "" {
			continue
		}
		name := d.Qualifier(source)
		if slices.Index(taken, source.Name) < i {
			for n := 2; slices.Contains(taken, strings.ToLower(name)) || name == d.Qualifier(source); n++ {
				name = "t" + strconv.Itoa(n)
			}
			taken = append(taken, name)
			edits = append(edits, textedit.Spaced(d.Text, textedit.Replace(source.AliasSpan, name)))
		}
		names[source.Span] = name
	}
	d.Root.WalkExprs(func(e *query.Expr) {
		if e.Op == query.OpColumn && !e.Implicit && e.Qualifier.Empty() {
			edits = append(edits, textedit.Insert(e.Span.Start, names[e.Source.Span]+"."))
		} else if e.Op == query.OpColumn && !e.Implicit {
			edits = append(edits, textedit.Replace(e.Qualifier, names[e.Source.Span]))
		}
	})
	return textedit.Apply(d.Text, edits)
}
