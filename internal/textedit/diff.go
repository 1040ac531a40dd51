package textedit

import (
	"slices"
	"strings"

	"qrhint/internal/query"
)

// Words is some SQL cut into words, with each qualified name as one.
type Words struct {
	Spans  []query.Span
	Folded []string // folded, except for literals
	IsName []bool
}

// Words cuts a text in the statement's dialect into words.
func (d Document) Words(text string) Words {
	var w Words
	for _, token := range query.Scan(text, d.Schema.Dialect) {
		word := token.Span.Of(text)
		if token.Kind != query.TokenString {
			word = strings.ToLower(word)
		}
		if last := len(w.Folded) - 1; last >= 0 && (word == "." || strings.HasSuffix(w.Folded[last], ".") && token.Kind != query.TokenNumber) {
			w.Folded[last] += word
			w.Spans[last].End = token.Span.End
		} else {
			w.Folded, w.Spans = append(w.Folded, word), append(w.Spans, token.Span)
			w.IsName = append(w.IsName, token.Kind == query.TokenName)
		}
	}
	return w
}

// Cover is the span of a range of words. That of an empty range is the place after the word before it.
func (w Words) Cover(start, end int) query.Span {
	switch {
	case start < end:
		return Between(w.Spans[start].Start, w.Spans[end-1].End)
	case start > 0:
		return Place(w.Spans[start-1].End)
	}
	return Place(0)
}

// LCS returns the places in a and b of a longest common subsequence, or of a shorter one if what lies between their
// common start and end is too long to compare.
func LCS[T comparable](a, b []T) [][2]int {
	const fewCells, mostCells = 1 << 14, 1 << 20
	if len(a)*len(b) <= fewCells {
		return lcs(a, b)
	}
	var run [][2]int
	start, end := 0, 0
	for ; start < min(len(a), len(b)) && a[start] == b[start]; start++ {
		run = append(run, [2]int{start, start})
	}
	for start+end < min(len(a), len(b)) && a[len(a)-1-end] == b[len(b)-1-end] {
		end++
	}
	if x, y := a[start:len(a)-end], b[start:len(b)-end]; len(x)*len(y) <= mostCells {
		for _, at := range lcs(x, y) {
			run = append(run, [2]int{start + at[0], start + at[1]})
		}
	}
	for ; end > 0; end-- {
		run = append(run, [2]int{len(a) - end, len(b) - end})
	}
	return run
}

func lcs[T comparable](a, b []T) [][2]int {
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

// A Hunk is a range of old words and the range of new words that takes its place.
type Hunk struct{ OldStart, OldEnd, NewStart, NewEnd int }

// Hunks lists what a common subsequence leaves out of two texts with so many words. Hunks that a single
// word parts count as one.
func Hunks(run [][2]int, olds, news int) []Hunk {
	var gaps []Hunk
	next := [2]int{}
	for _, at := range append(slices.Clip(run), [2]int{olds, news}) {
		if last := len(gaps) - 1; at != next && last >= 0 && next[0]-gaps[last].OldEnd <= 1 {
			gaps[last].OldEnd, gaps[last].NewEnd = at[0], at[1]
		} else if at != next {
			gaps = append(gaps, Hunk{next[0], at[0], next[1], at[1]})
		}
		next = [2]int{at[0] + 1, at[1] + 1}
	}
	return gaps
}
