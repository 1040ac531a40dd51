package marks

import (
	"context"
	"math"

	"qrhint/tutor"
)

// AssessFrom is Assess for a problem whose editor opens with a query, which may be empty. A wrong answer earns only
// for the part of that query's repair that it has made, or the starting query itself would earn most of the points.
func AssessFrom(ctx context.Context, checker Checker, problem tutor.Problem, starter, text string) Mark {
	m := Assess(ctx, checker, problem, text)
	if starter == "" || m.Share == 0 || m.Share == 1 {
		return m
	}
	if given := Assess(ctx, checker, problem, starter).Share; 0 < given && given < 1 {
		share := math.Round(100*max(m.Share-given, 0)/(1-given)) / 100
		if share < m.Share {
			m.Deductions = append(m.Deductions, Deduction{What: "What the starting query already had", Share: math.Round(100*(m.Share-share)) / 100})
			m.Share = share
		}
	}
	return m
}
