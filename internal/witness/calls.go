package witness

import (
	"math"
	"math/rand/v2"
	"regexp"
	"strings"

	"qrhint/internal/query"
)

// plantSeries stands for a row of a series by its first value, its second, or its last bound.
func (p *scenario) plantSeries(e *query.Expr, s *scope) *term {
	args := p.lowerAll(e.Args, s)
	if e.Name == "unnest" {
		return pick(p.random, args)
	}
	if e.Name != "generate_series" {
		return opaque()
	}
	step := constant(intValue(1))
	if len(args) > 2 {
		step = args[2]
	}
	second := &term{expr: &query.Expr{Op: query.OpAdd, Type: e.Type, Args: []*query.Expr{e.Args[0], e.Args[len(e.Args)-1]}}, args: []*term{args[0], step}}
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
	if e.Name == "string_to_table" {
		pattern = regexp.QuoteMeta(pattern)
	}
	random := rand.New(rand.NewPCG(1, uint64(len(pattern))))
	match := func() string { return plainSpaces.Replace(matchingRegexp(pattern, random)) }
	s.offer(e.Args[0], []string{
		match(), match() + match(), "a" + match() + "7" + match() + "b", "a" + match() + match() + match() + "b",
		match() + " (B-1) " + match(), otherCase(match()),
	})
}

// plainSpaces keeps to the white space that an example can show.
var plainSpaces = strings.NewReplacer("\t", " ", "\n", " ", "\f", " ", "\r", " ")

// noteLists offers lists that hold what FIND_IN_SET looks for, and lists that nearly do.
func (s *analysis) noteLists(e *query.Expr) {
	wanted, list := e.Args[0].StripImplicitCasts(), e.Args[1]
	texts, varying := strings.Split(list.Value.Text, ","), wanted
	if list.Op != query.OpConst {
		word := "1"
		if wanted.Op == query.OpConst {
			word = wanted.Value.String()
		}
		texts, varying = []string{word, word + ",2", "2," + word, "2, " + word, word + "1,2", word + "," + word}, list
	}
	s.offer(varying, texts)
}

// offer adds constants to the columns from which an expression takes its value.
func (s *analysis) offer(e *query.Expr, texts []string) {
	for _, origin := range s.originsOf(e) {
		for i := 0; s.base(origin) != nil && i < len(texts); i++ {
			s.noteConstant(s.base(origin), query.TextValue(texts[i]))
		}
	}
}

// searchesText reports whether e is a function that looks for a constant pattern or separator, and does more than test for it.
func searchesText(e *query.Expr) bool {
	return (strings.Contains(e.Name, "regexp_") && e.Name != "regexp_like" || e.Name == "substring_matching" || e.Name == "string_to_table") && e.Args[1].Value.Kind == query.Text
}

// notePercentile asks for a group so large that a fraction near 0 or 1 no longer picks its first or last value.
func (s *analysis) notePercentile(e *query.Expr) {
	if fraction := e.Args[0].Value; fraction.Kind.IsNumber() && 0 < float(fraction) && float(fraction) < 1 {
		s.noteCount(s.blocks[e.Block], intValue(int64(math.Round(1/min(float(fraction), 1-float(fraction))))+1))
	}
}

// noteDigits offers to a number that is spelled by a format some that fill the format, and some that overflow it.
func (s *analysis) noteDigits(e *query.Expr) {
	units, _, _ := strings.Cut(strings.ReplaceAll(strings.ToUpper(e.Args[1].Value.Text), "D", "."), ".")
	zeros := strings.Repeat("0", strings.Count(units, "9")+strings.Count(units, "0"))
	s.offer(e.Args[0], []string{"0", "0.5", "-1", "1234.56", "1" + zeros, "1" + strings.TrimPrefix(zeros, "0")})
}
