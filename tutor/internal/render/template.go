package render

import (
	"slices"
	"strings"

	"qrhint/internal/textedit"
)

// Blank hides one word of a fix.
const Blank = "▢"

// frameWords show how a fix is built without saying what it holds.
var frameWords = strings.Fields("( ) , and or as on select from where group order by having join case when then else end over")

// Template is a fix with what is new in it blanked: price > 5 becomes price ▢ 5 if the old text had <.
// It is the shape rung of a hint.
func Template(doc textedit.Document, old, fix string) string {
	before, after := doc.Words(old), doc.Words(fix)
	run := textedit.LCS(before.Folded, after.Folded)
	if slices.Equal(slices.Sorted(slices.Values(before.Folded)), slices.Sorted(slices.Values(after.Folded))) {
		run = nil // only the order is new
	}
	kept := func(i int) bool { return slices.ContainsFunc(run, func(at [2]int) bool { return at[1] == i }) }
	frame := func(i int) bool { return slices.Contains(frameWords, after.Folded[i]) }
	// Each rule shows less than the one before. The first that blanks anything is used.
	for _, shown := range []func(int) bool{
		func(i int) bool { return kept(i) || frame(i) }, kept,
		func(i int) bool { return after.IsName[i] || frame(i) }, frame, func(int) bool { return false },
	} {
		var blanks []textedit.Edit
		for i, span := range after.Spans {
			if !shown(i) {
				blanks = append(blanks, textedit.Replace(span, Blank))
			}
		}
		if blanks != nil {
			return textedit.Apply(fix, blanks)
		}
	}
	return ""
}
