package results

import (
	"context"
	"maps"
	"slices"
	"time"

	"qrhint/internal/progress"
	"qrhint/internal/worker"
	"qrhint/problems"
	"qrhint/tutor"
)

// Regrade is what came of judging one problem's attempts again.
type Regrade struct {
	Problem   *problems.Problem
	Attempts  int // judged again
	Changed   int // of those, with another verdict
	Unchecked int // attempts whose check failed, which keep their old verdict
	Students  []Change

	histories map[string]*progress.History
}

// Change is a student whose problem was first solved at another time than was thought. A zero time is never.
type Change struct {
	Student  string
	Was, Now time.Time
}

// Rejudge judges the attempts that were not judged against the problem as it is now, or with all every one. It stores
// nothing. An exam's attempts have no verdicts, and get none.
func Rejudge(ctx context.Context, store *progress.Store, problem *problems.Problem, all bool, report Progress) (Regrade, error) {
	histories, err := store.Histories(ctx, problem.ID)
	if err != nil {
		return Regrade{}, err
	}
	histories = In("", histories)
	r, version := Regrade{Problem: problem, histories: histories}, progress.Version(problem.Tutor())
	due := func(a progress.Judged) bool { return all || a.Against != version }
	var texts []string
	for _, h := range histories {
		for _, a := range h.Attempts {
			if due(a) {
				texts = append(texts, a.Query)
			}
		}
	}
	reports := checkEach(ctx, problem, texts, report)
	for _, student := range slices.Sorted(maps.Keys(histories)) {
		h := histories[student]
		was := firstAccepted(h.Attempts, "")
		for i, a := range h.Attempts {
			switch verdict := reports[a.Query].Verdict; {
			case !due(a):
			case verdict == tutor.Failed:
				r.Unchecked++
			default:
				if r.Attempts++; verdict != a.Verdict {
					r.Changed++
				}
				h.Attempts[i].Rejudge(reports[a.Query], version)
			}
		}
		if now := firstAccepted(h.Attempts, version); !now.Equal(was) {
			r.Students = append(r.Students, Change{student, was, now})
		}
	}
	return r, ctx.Err()
}

// Save stores the new verdicts.
func (r Regrade) Save(ctx context.Context, store *progress.Store) error {
	return store.Regrade(ctx, r.Problem.ID, progress.Version(r.Problem.Tutor()), r.histories)
}

// firstAccepted finds when a problem was first solved against a version, or with none against any.
func firstAccepted(attempts []progress.Judged, version string) time.Time {
	for _, a := range attempts {
		if a.Verdict.Accepted() && (version == "" || a.Against == version) {
			return a.At
		}
	}
	return time.Time{}
}

// checkEach checks each text once, and keeps only verdicts and sites.
func checkEach(ctx context.Context, problem *problems.Problem, texts []string, report Progress) map[string]tutor.Report {
	texts = slices.Compact(slices.Sorted(slices.Values(texts)))
	reports := make([]tutor.Report, len(texts))
	worker.Each(len(texts), func(checker *worker.Student, n int) {
		reports[n] = checker.Check(ctx, problem.Tutor(), texts[n]).UpTo(tutor.RungSites)
	}, report(len(texts)))
	byText := map[string]tutor.Report{}
	for i, text := range texts {
		byText[text] = reports[i]
	}
	return byText
}

// In picks the histories of one exam, or with none those of practice and homework, by student.
func In(exam string, histories map[string]*progress.History) map[string]*progress.History {
	picked := map[string]*progress.History{}
	for learner, h := range histories {
		if student, own := progress.SplitLearner(learner); own == exam {
			picked[student] = h
		}
	}
	return picked
}

// JudgeDrafts makes each history's last text its only attempt, with a verdict, as is needed to group an exam's answers.
func JudgeDrafts(ctx context.Context, problem *problems.Problem, histories map[string]*progress.History, report Progress) {
	var texts []string
	for _, h := range histories {
		texts = append(texts, h.Draft)
	}
	reports := checkEach(ctx, problem, texts, report)
	for _, h := range histories {
		if h.Attempts = nil; h.Draft != "" {
			h.Attempts = []progress.Judged{{Attempt: progress.Attempt{At: h.DraftAt, Query: h.Draft}}}
			h.Attempts[0].Rejudge(reports[h.Draft], progress.Version(problem.Tutor()))
		}
	}
}
