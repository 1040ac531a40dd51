package tutor

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/slicex"
	"qrhint/internal/textedit"
)

// roadsKept bounds the rewrites of one problem's solutions.
const roadsKept = 14

// A road is a solution rewritten by rule, for a learner who set out that way. The rules only guess: a road
// is not used until the prover has confirmed it.
type road struct {
	solution
	origin          solution
	tried, verified bool
}

func (x *exercise) leadsThere(ctx context.Context, r *road) bool {
	if !r.tried {
		r.verified = x.Equivalent(ctx, r.origin.Statement, r.Statement)
		r.tried = ctx.Err() == nil
	}
	return r.verified
}

// otherRoads rewrites the solutions, and then those rewrites once more.
func (x *exercise) otherRoads() []*road {
	if x.roads != nil {
		return x.roads
	}
	x.roads = []*road{}
	var from []*road
	seen := map[string]bool{}
	for _, s := range x.solutions {
		if plain, err := query.Parse(s.Schema, disambiguated(textedit.NewDocument(s.Statement))); err == nil {
			from, seen[(&printer{}).query(plain.Root)] = append(from, &road{solution: solution{plain}, origin: s}), true
		}
	}
	for range 2 {
		start := len(x.roads)
		for _, r := range from {
			for _, text := range rewrites(textedit.NewDocument(r.Statement)) {
				if len(x.roads) == roadsKept {
					return x.roads
				}
				if next, err := query.Parse(r.Schema, text); err == nil && !seen[(&printer{}).query(next.Root)] {
					x.roads, seen[(&printer{}).query(next.Root)] = append(x.roads, &road{solution: solution{next}, origin: r.origin}), true
				}
			}
		}
		from = x.roads[start:]
	}
	return x.roads
}

// disambiguated gives each source a name of its own and each column its source's name, so that text can
// move between blocks and keep its meaning.
func disambiguated(s textedit.Document) string {
	var edits []textedit.Edit
	names := map[query.Span]string{}
	sources := s.Root.AllSources()
	taken := slicex.Map(sources, func(source *query.Source) string { return source.Name })
	for i, source := range sources {
		if names[source.Span] != "" {
			continue
		}
		name := s.Qualifier(source)
		if slices.Index(taken, source.Name) < i {
			for n := 2; slices.Contains(taken, strings.ToLower(name)) || name == s.Qualifier(source); n++ {
				name = "t" + strconv.Itoa(n)
			}
			taken = append(taken, name)
			edits = append(edits, textedit.Spaced(s.Text, textedit.Replace(source.AliasSpan, name)))
		}
		names[source.Span] = name
	}
	s.Root.WalkExprs(func(e *query.Expr) {
		if e.Op == query.OpColumn && !e.Implicit && e.Qualifier.Empty() {
			edits = append(edits, textedit.Insert(e.Span.Start, names[e.Source.Span]+"."))
		} else if e.Op == query.OpColumn && !e.Implicit {
			edits = append(edits, textedit.Replace(e.Qualifier, names[e.Source.Span]))
		}
	})
	return textedit.Apply(s.Text, edits)
}

// rewrites lists the query with one construct exchanged for another that often means the same.
func rewrites(s textedit.Document) []string {
	var all []string
	s.Root.Walk(func(q *query.Query) {
		block := q.Select
		if block == nil {
			for _, edits := range setToCondition(s, q) {
				all = append(all, textedit.Apply(s.Text, edits))
			}
			return
		}
		var options [][]textedit.Edit
		for _, e := range slices.Concat(block.Where.Conjuncts(), block.Having.Conjuncts()) {
			options = slices.Concat(options, inToExists(s, e), existsToIn(s, e), extremes(s, e), countToExists(s, e))
		}
		for _, e := range block.Where.Conjuncts() {
			options = slices.Concat(options, testToJoin(s, block, e), inToSet(s, q, e))
		}
		for _, edits := range slices.Concat(options, joinToIn(s, q), antiJoinToTest(s, block)) {
			all = append(all, textedit.Apply(s.Text, edits))
		}
	})
	return all
}
