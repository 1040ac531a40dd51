package witness

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/query/collation"
	"qrhint/internal/slicex"
)

const (
	mostOddValues = 12 // in one domain; more are rows made to reach a count, which nobody reads
	nearSamples   = 8  // tried in the place of an odd value
	roundSteps    = 3  // on either side of a constant
)

// improveOddValues deals with the values that the first samples could not replace, since they must lie beyond a
// constant or match a pattern. Each becomes the most believable value that shows the difference too.
func (s *shrinker) improveOddValues() {
	for _, lead := range s.columns {
		d := s.domains[lead.id]
		if !s.isRenamable(lead) || countRows(s.db) >= manyRows/2 {
			continue
		}
		groups := s.occurrences(d)
		for _, group := range groups[:min(len(groups), mostOddValues)] {
			s.improve(d, group)
		}
	}
}

func (s *shrinker) improve(d *domain, cells edit) {
	old, c := cells[0].value, cells[0].column
	taken := s.newSupply(d.columns[0], d.columns)
	if taken.claim(old) || s.newSupply(c, d.columns).claim(old) {
		return
	}
	for _, v := range s.alternatives(d, c, old) {
		v, ok := s.accept(c, v)
		if ok && sameAs(old)(v) {
			return
		}
		if !ok || taken.present[hashValue(v, collation.General)] {
			continue
		}
		for i := range cells {
			cells[i].value = v
		}
		if s.keep(s.edited([]edit{cells})) {
			return
		}
	}
}

// alternatives lists values for a column that are like old to the queries' constants, the most believable first.
func (s *shrinker) alternatives(d *domain, c *column, old query.Value) []query.Value {
	var all []query.Value
	for n := range nearSamples {
		all = append(all, s.sample(c, n))
	}
	switch {
	case old.Kind == query.Text && len(d.patterns) > 0:
		return matchingWords(d.patterns, c, old.Text)
	case old.Kind.IsNumber() || old.Kind == query.Date:
		all = append(all, besideConstants(d, c, old)...)
		for n := range int64(roundSteps) {
			if below := c.theme.base - (n+1)*c.theme.step; below > 0 {
				all = append(all, query.WholeValue(old.Kind, below))
			}
		}
	}
	return slices.DeleteFunc(all, func(v query.Value) bool {
		return slices.ContainsFunc(d.constants, func(constant query.Value) bool { return v.Compare(constant) != old.Compare(constant) })
	})
}

// besideConstants lists round values near the constant that is nearest to old: 29250 for a salary above 29000,
// and 2006 for a year before 2007.
func besideConstants(d *domain, c *column, old query.Value) []query.Value {
	constants := slices.DeleteFunc(slices.Clone(d.constants), func(v query.Value) bool { return v.Num == nil })
	if len(constants) == 0 {
		return nil
	}
	gap := func(v query.Value) float64 { return math.Abs(float(v) - float(old)) }
	nearest := slices.MinFunc(constants, func(a, b query.Value) int { return cmp.Compare(gap(a), gap(b)) })
	side, at := int64(old.Compare(nearest)), int64(math.Floor(float(nearest)))
	if side < 0 {
		at = int64(math.Ceil(float(nearest)))
	}
	// A step of more than a tenth of the constant would no longer be near it.
	step := max(1, c.theme.step)
	if step > at/10 {
		step = 1
	}
	var all []query.Value
	for _, step := range slices.Compact([]int64{step, 1}) {
		for n := range int64(roundSteps) {
			all = append(all, query.WholeValue(old.Kind, at+side*(n+1)*step))
		}
	}
	return all
}

// matchingWords lists the column's words that match the same LIKE patterns as old does, and then text made by
// putting a word for each % of such a pattern.
func matchingWords(patterns []string, c *column, old string) []query.Value {
	var words []string
	for n := range max(len(c.theme.words), 1) {
		words = append(words, textSample(c, n))
	}
	texts := slices.Clone(words)
	for _, pattern := range patterns {
		if bare := strings.Trim(pattern, "%"); !strings.ContainsAny(bare, `%_\`) && len(bare) > shortPattern {
			texts = append(texts, bare, words[0]+" "+bare, bare+" "+words[0])
		}
	}
	for _, pattern := range patterns {
		re, err := regexp.Compile("^" + likeToRegexp.Replace(regexp.QuoteMeta(pattern)) + "$")
		texts = slices.DeleteFunc(texts, func(text string) bool { return err != nil || re.MatchString(text) != re.MatchString(old) })
	}
	return slicex.Map(texts[:min(len(texts), nearSamples)], query.TextValue)
}

// shortPattern is the length up to which a pattern's text is a few letters rather than a word.
const shortPattern = 2
