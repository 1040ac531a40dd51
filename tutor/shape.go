package tutor

import (
	"slices"
	"strings"

	"qrhint/internal/query"
)

// commonRun returns the places in a and b of a longest common subsequence.
func commonRun[T comparable](a, b []T) [][2]int {
	const widest = 1 << 20
	if len(a)*len(b) > widest {
		return nil
	}
	width := len(b) + 1
	length := make([]int32, (len(a)+1)*width)
	for i := len(a) - 1; i >= 0; i-- {
		for j := len(b) - 1; j >= 0; j-- {
			if at := i*width + j; a[i] == b[j] {
				length[at] = length[at+width+1] + 1
			} else {
				length[at] = max(length[at+width], length[at+1])
			}
		}
	}
	var run [][2]int
	for i, j := 0, 0; i < len(a) && j < len(b); {
		switch at := i*width + j; {
		case a[i] == b[j]:
			run = append(run, [2]int{i, j})
			i, j = i+1, j+1
		case length[at+width] >= length[at+1]:
			i++
		default:
			j++
		}
	}
	return run
}

// A wording is some SQL cut into words, with each qualified name as one.
type wording struct {
	spans []query.Span
	words []string // folded, except for literals
	names []bool
}

func (s style) wording(text string) wording {
	var w wording
	for _, token := range query.Scan(text, s.Schema.Dialect) {
		word := token.Span.Of(text)
		if token.Kind != query.TokenString {
			word = strings.ToLower(word)
		}
		if last := len(w.words) - 1; last >= 0 && (word == "." || strings.HasSuffix(w.words[last], ".") && token.Kind != query.TokenNumber) {
			w.words[last] += word
			w.spans[last].End = token.Span.End
		} else {
			w.words, w.spans = append(w.words, word), append(w.spans, token.Span)
			w.names = append(w.names, token.Kind == query.TokenName)
		}
	}
	return w
}

const blank = "▢"

// frameWords show how a fix is built without saying what it holds.
var frameWords = strings.Fields("( ) , and or as on select from where group order by having join case when then else end over")

// shape is a fix with what is new in it blanked.
func (s style) shape(old, fix string) string {
	before, after := s.wording(old), s.wording(fix)
	run := commonRun(before.words, after.words)
	if slices.Equal(slices.Sorted(slices.Values(before.words)), slices.Sorted(slices.Values(after.words))) {
		run = nil // only the order is new
	}
	kept := func(i int) bool { return slices.ContainsFunc(run, func(at [2]int) bool { return at[1] == i }) }
	frame := func(i int) bool { return slices.Contains(frameWords, after.words[i]) }
	// Each rule shows less than the one before. The first that blanks anything is used.
	for _, shown := range []func(int) bool{
		func(i int) bool { return kept(i) || frame(i) }, kept,
		func(i int) bool { return after.names[i] || frame(i) }, frame, func(int) bool { return false },
	} {
		var blanks []edit
		for i, span := range after.spans {
			if !shown(i) {
				blanks = append(blanks, edit{span, blank})
			}
		}
		if blanks != nil {
			return apply(fix, blanks)
		}
	}
	return ""
}

// longSite is the number of words from which a site is worth narrowing.
const longSite = 12

// narrow cuts a long site down to the places where its fix differs from it.
func (s style) narrow(whole site) []site {
	old := whole.span.Of(s.Text)
	before, after := s.wording(old), s.wording(whole.text)
	if len(before.words) <= longSite || whole.text == "" || slices.Contains([]mistake{precedence, otherApproach, columnOrder, joinShape, branchOrder}, whole.mistake) {
		return []site{whole}
	}
	run := commonRun(before.words, after.words)
	gaps := gapsOf(run, len(before.words), len(after.words))
	if len(gaps) == 0 {
		return []site{whole}
	}
	torn := func(g gap) bool { return !balanced(before.words[g.oldStart:g.oldEnd]) }
	// Scattered sites teach only if the mistake has a name.
	vague := whole.mistake == wrongCondition || whole.mistake == otherSubject
	if len(gaps) > 4 || len(gaps) > 2 && vague || 2*len(run) < len(before.words) || slices.ContainsFunc(gaps, torn) {
		first, last := gaps[0], gaps[len(gaps)-1]
		gaps = []gap{{first.oldStart, last.oldEnd, first.newStart, last.newEnd}}
	}
	if torn(gaps[0]) || 4*(gaps[0].oldEnd-gaps[0].oldStart) > 3*len(before.words) {
		return []site{whole}
	}
	return mapped(gaps, func(g gap) site {
		part := whole
		part.span, part.text = before.stretch(g.oldStart, g.oldEnd), after.stretch(g.newStart, g.newEnd).Of(whole.text)
		if g.oldStart == g.oldEnd && g.newStart > 0 {
			part.text = whole.text[after.spans[g.newStart-1].End:after.spans[g.newEnd-1].End]
		} else if g.oldStart == g.oldEnd && g.newEnd < len(after.spans) {
			part.text = whole.text[:after.spans[g.newEnd].Start]
		}
		if part.text == "" && vague {
			part.mistake = extraCondition
		}
		part.span = between(whole.span.Start+part.span.Start, whole.span.Start+part.span.End)
		return part
	})
}

// balanced reports whether words can be marked without cutting through parentheses. Those at the ends may
// be left open, as when a call is unwrapped.
func balanced(words []string) bool {
	depth := 0
	for i, word := range words {
		if word == "(" && i < len(words)-1 {
			depth++
		} else if word == ")" && (depth > 0 || i < len(words)-1) {
			if depth--; depth < 0 {
				return false
			}
		}
	}
	return depth == 0
}

// A gap is a range of old words and the range of new words that takes its place.
type gap struct{ oldStart, oldEnd, newStart, newEnd int }

// gapsOf lists what a common run leaves out. Gaps that a single word parts count as one.
func gapsOf(run [][2]int, olds, news int) []gap {
	var gaps []gap
	next := [2]int{}
	for _, at := range append(slices.Clip(run), [2]int{olds, news}) {
		if last := len(gaps) - 1; at != next && last >= 0 && next[0]-gaps[last].oldEnd <= 1 {
			gaps[last].oldEnd, gaps[last].newEnd = at[0], at[1]
		} else if at != next {
			gaps = append(gaps, gap{next[0], at[0], next[1], at[1]})
		}
		next = [2]int{at[0] + 1, at[1] + 1}
	}
	return gaps
}

// stretch is the span of a range of words. That of an empty range is the place after the word before it.
func (w wording) stretch(start, end int) query.Span {
	switch {
	case start < end:
		return between(w.spans[start].Start, w.spans[end-1].End)
	case start > 0:
		return place(w.spans[start-1].End)
	}
	return place(0)
}
