package render

import (
	"slices"
	"strings"
	"unicode/utf8"

	"qrhint/internal/textedit"
)

// Blank begins each blank of a shape. A word for the sort of thing that it hides follows, as in ▢column.
const Blank = "▢"

// wideShape is the width beyond which a shape no longer fits beside its label on a screen of 80 columns.
const wideShape = 68

// frameWords show how a fix is built without saying what it holds.
var frameWords = strings.Fields(`( ) , :: and or as on using with recursive select from where group order partition by having
	limit offset join case when then else end over filter within cast set values conflict do update duplicate`)

// Template is a fix with what is new in it blanked: price > 5 becomes price ▢comparison 5 if the old text had <.
// It is the shape rung of a hint.
func Template(doc textedit.Document, old, fix string) string {
	before, after := doc.Words(old), doc.Words(fix)
	run := textedit.LCS(before.Folded, after.Folded)
	if slices.Equal(slices.Sorted(slices.Values(before.Folded)), slices.Sorted(slices.Values(after.Folded))) {
		run = nil // only the order is new
	}
	kept := func(i int) bool { return slices.ContainsFunc(run, func(at [2]int) bool { return at[1] == i }) }
	frame := func(i int) bool {
		assigns := doc.Root.Change != nil && after.Folded[i] == "=" && i > 1 && (after.Folded[i-2] == "," || after.Folded[i-2] == "set")
		return assigns || slices.Contains(frameWords, after.Folded[i]) || after.Folded[i] == "*" && i > 0 && after.Folded[i-1] == "select"
	}
	sorts := sortsOf(doc.Schema, after)
	// Each rule shows less than the one before. The first that blanks anything is used.
	for _, shown := range []func(int) bool{
		func(i int) bool { return kept(i) || frame(i) }, kept,
		func(i int) bool { return after.IsName[i] || frame(i) }, frame, func(int) bool { return false },
	} {
		if blanks := blanksOf(sorts, shown); blanks != nil {
			shape := withBlanks(fix, after, blanks)
			if utf8.RuneCountInString(shape) > wideShape {
				shape = withBlanks(fix, after, wholeConditions(blanks))
			}
			return shape
		}
	}
	return ""
}

// A blank hides a range of words.
type blank struct {
	start, end int
	sort       wordSort
}

// blanksOf gives one blank to words that make one thing, such as IS NOT NULL, so that counting them tells nothing.
func blanksOf(sorts []wordSort, shown func(int) bool) []blank {
	var blanks []blank
	for i, sort := range sorts {
		switch last := len(blanks) - 1; {
		case shown(i):
		case last >= 0 && blanks[last].end == i && sort.continues(blanks[last].sort):
			blanks[last].end++
		case sort.isPhrase() && (i > 0 && sorts[i-1] == sort || i+1 < len(sorts) && sorts[i+1] == sort && shown(i+1)):
			blanks = append(blanks, blank{i, i + 1, aKeyword}) // the rest of it is shown, as IN is of NOT IN
		default:
			blanks = append(blanks, blank{i, i + 1, sort})
		}
	}
	return blanks
}

// wholeConditions makes one blank of each ▢column ▢comparison ▢column, and of its kin with a constant.
func wholeConditions(blanks []blank) []blank {
	var fewer []blank
	for i := 0; i < len(blanks); i++ {
		b := blanks[i]
		if i+2 < len(blanks) && b.sort == aColumn && blanks[i+1].sort == aComparison && blanks[i+2].sort.isOperand() &&
			b.end == blanks[i+1].start && blanks[i+1].end == blanks[i+2].start {
			b.end, b.sort = blanks[i+2].end, aCondition
			i += 2
		}
		fewer = append(fewer, b)
	}
	return fewer
}

// withBlanks writes the blanks into a fix, and keeps each apart from its neighbours, as price>5 would not.
func withBlanks(fix string, words textedit.Words, blanks []blank) string {
	var edits []textedit.Edit
	for i, b := range blanks {
		span, text := words.Cover(b.start, b.end), Blank+string(b.sort)
		follows := i > 0 && blanks[i-1].end == b.start
		if span.Start > 0 && !follows && !strings.ContainsAny(fix[span.Start-1:span.Start], " \t\n(:") {
			text = " " + text
		}
		if span.End < len(fix) && !strings.ContainsAny(fix[span.End:span.End+1], " \t\r\n(),:") {
			text += " "
		}
		edits = append(edits, textedit.Replace(span, text))
	}
	return textedit.Apply(fix, edits)
}
