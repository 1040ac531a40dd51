package witness

import (
	"math/rand/v2"
	"strings"

	"qrhint/internal/query"
)

// plantSeries stands for a row of a series by its first value, its second, or its last bound.
func (p *scenario) plantSeries(e *query.Expr, s *scope) *term {
	args := p.lowerAll(e.Args, s)
	if e.Name != "generate_series" {
		return opaque()
	}
	step := constant(intValue(1))
	if len(args) > 2 {
		step = args[2]
	}
	second := &term{expr: &query.Expr{Op: query.OpAdd, Type: e.Type}, args: []*term{args[0], step}}
	if second.freedom() == 0 {
		if v, ok := p.eval(second); ok {
			second = constant(v)
		}
	}
	return pick(p.random, []*term{args[0], second, args[1]})
}

// requireOverlap makes two periods share some time, or one end no later than the other starts.
func (p *scenario) requireOverlap(ends []*term, want bool) {
	if p.chance(50) {
		ends = []*term{ends[2], ends[3], ends[0], ends[1]}
	}
	if want {
		p.relate(ends[2], query.OpLt, ends[1])
		p.relate(ends[0], query.OpLt, ends[3])
	} else {
		p.relate(ends[1], query.OpLe, ends[2])
	}
}

// noteMatches offers to the text that a function searches some values with one match of its pattern, and with several.
func (s *analysis) noteMatches(e *query.Expr) {
	pattern := e.Args[1].Value.Text
	random := rand.New(rand.NewPCG(1, uint64(len(pattern))))
	match := func() string { return matchingRegexp(pattern, random) }
	for _, origin := range s.originsOf(e.Args[0]) {
		if c := s.base(origin); c != nil && c.Type.Kind == query.Text {
			for _, text := range []string{match(), match() + match(), "a" + match() + "7" + match(), match() + " (B-1) " + match(), otherCase(match())} {
				s.noteConstant(c, query.TextValue(text))
			}
		}
	}
}

// searchesText reports whether e is a function that looks for a constant regular expression, and does more than test for it.
func searchesText(e *query.Expr) bool {
	return (strings.Contains(e.Name, "regexp_") && e.Name != "regexp_like" || e.Name == "substring_matching") && e.Args[1].Value.Kind == query.Text
}
