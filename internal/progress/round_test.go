package progress

import (
	"testing"

	"qrhint/tutor"
)

func TestReviewKeepsTheEarlierAnswerAndCountsItsOwnHints(t *testing.T) {
	dir, right := t.TempDir(), tutor.Report{Verdict: tutor.Correct}
	l := OpenLocal(dir)
	l.UseRung("p", tutor.RungShape)
	l.SaveDraft("p", "first")
	l.Attempt("p", "first", right)
	l.UseRung("p", tutor.RungFix)
	equal(t, "a hint after the solution", l.Record("p").Round().Rung, tutor.RungShape)
	l.Review("p", "")
	check(t, l.Close())

	l = OpenLocal(dir)
	record := l.Record("p")
	equal(t, "under review", []bool{record.Solved(), record.HasDraft(), record.Round().IsOpenReview()}, []bool{true, true, true})
	equal(t, "texts", append(record.EarlierAnswers(), record.Draft), []string{"first", ""})
	l.Attempt("p", "first", right)
	check(t, l.Close())

	records, err := ReadLocal(dir)
	check(t, err)
	equal(t, "open", records["p"].Round().IsOpenReview(), false)
	equal(t, "hints of the review", records["p"].Round().Rung, tutor.RungSites)
}
