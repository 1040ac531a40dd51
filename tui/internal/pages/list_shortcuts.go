package pages

import (
	"fmt"
	"slices"

	"qrhint/internal/mastery"
	"qrhint/internal/progress"
	"qrhint/problems"
	"qrhint/tui/internal/components"
	"qrhint/tutor"
)

const placementLabel = "Placement"

func shortcutTo(all []entry, p *problems.Problem, label, reason string) []entry {
	at := slices.IndexFunc(all, func(e entry) bool { return e.Problem == p })
	if at < 0 {
		return nil
	}
	e := all[at]
	e.shortcut, e.reason = label, reason
	return []entry{e}
}

// resumption leads to where the learner stopped or, if that is solved, to what comes next.
func (l *list) resumption(all []entry, course mastery.Course) []entry {
	at := slices.IndexFunc(all, func(e entry) bool { return e.Problem.ID == l.app.Progress.LastProblem() })
	switch {
	case at < 0 && len(course.Placement()) > 0: // or placement would be the first choice
		return shortcutTo(all, course.Next(nil), "Start", "")
	case at < 0:
		return nil
	case all[at].Problem.PlacesOut != nil && all[at].Record.Solved():
		return shortcutTo(all, course.Next(nil), "Next", "")
	case all[at].Record.Solved() && !all[at].Record.Round().IsOpenReview():
		return shortcutTo(all, course.Next(all[at].Problem), "Next", "")
	}
	return shortcutTo(all, all[at].Problem, "Continue", "")
}

// suggestion leads to an unsolved problem that practises a mistake which the learner keeps making.
func suggestion(all []entry, mistakes []progress.Mistake) []entry {
	for _, mistake := range mistakes {
		for _, e := range all {
			if mistake.Recurs() && !e.Record.Solved() && e.Problem.Remedies(mistake.Code) {
				return shortcutTo(all, e.Problem, "Suggested", "practises: "+tutor.MistakeTitle(mistake.Code))
			}
		}
	}
	return nil
}

func review(all []entry, due mastery.Course) []entry {
	if len(due) == 0 {
		return nil
	}
	return shortcutTo(all, due[0].Problem, "Review", fmt.Sprintf("%d due", len(due)))
}

// placement is on offer until the learner has settled into the course.
func placement(all []entry, course mastery.Course) []entry {
	const settled = 5
	left := course.Placement()
	solved := slices.DeleteFunc(slices.Clone(course), func(e mastery.Entry) bool { return !e.Record.Solved() || e.Problem.PlacesOut != nil })
	if len(left) == 0 || len(solved) >= settled {
		return nil
	}
	return shortcutTo(all, left[0].Problem, placementLabel, "Know the basics? Skip them by solving "+components.Count(len(left), "problem")+" without hints.")
}
