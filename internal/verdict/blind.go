package verdict

import (
	"context"
	"fmt"

	"qrhint/internal/query"
	"qrhint/internal/textedit"
	"qrhint/internal/witness"
)

// blindness says why a thorough search that found no difference is no evidence, if it is none. Its reasons give
// nothing of the solution away.
func (j *Judge) blindness(ctx context.Context, learner *query.Statement, o witness.Outcome) (Decision, bool) {
	blind := func(span query.Span, reason string) (Decision, bool) {
		return Decision{Kind: Undecided, Reason: reason, Span: span}, true
	}
	switch {
	case o.Doubt != nil:
		return blind(o.Doubt.Span, reasonFor(o.Doubt))
	case o.Tried == 0:
		return blind(query.Span{}, "on every database tried, one of the two queries fails, passes a limit or leaves its rows to chance")
	case !o.Productive:
		return blind(query.Span{}, "the right answer is empty on every database on which both queries could be run with certainty")
	}
	for _, u := range o.Unseen {
		switch {
		case !u.InTarget && !j.isIdle(ctx, learner, u):
			return blind(u.Span, fmt.Sprintf("no database was found on which this condition is %t and makes a difference, "+
				"and it is not proved needless. If it is, leave it out", u.Truth))
		case u.InTarget && !j.isIdleInTarget(ctx, u):
			return blind(query.Span{}, "no database was found that tests each of the question's conditions both ways")
		}
	}
	if j.escapesSuite(ctx, learner, o.Covering) {
		return blind(query.Span{}, "on some databases that the question calls for, its rows depend on the server or pass a limit")
	}
	return Decision{}, false
}

func reasonFor(d *witness.Doubt) string {
	switch d.Kind {
	case witness.OpenTie:
		return "rows can tie here, and it leaves their order to the server, which may pick one that the question rules out. Say what comes first"
	case witness.OpenChoice:
		return "several rows can supply this value, and it leaves the choice to the server, which may pick one that the question rules out"
	case witness.OpenMatch:
		return "several rows can compete for one row of the table here, and the server may take one that the question rules out. Let only one through"
	case witness.MayFail:
		return fmt.Sprintf("on some databases it fails (%s), unless the server happens to skip that step", d.Detail)
	}
	return "it gives the right rows today, but would not on every other day"
}

// isIdle reports whether a condition is proved to make no difference by the value that it was never seen to have.
func (j *Judge) isIdle(ctx context.Context, s *query.Statement, u witness.Unseen) bool {
	constant := textedit.Replace(u.Span, fmt.Sprintf(" %t ", !u.Truth))
	without, err := query.Parse(s.Schema, textedit.Apply(s.Text, []textedit.Edit{constant}))
	return err == nil && j.Equivalent(ctx, s, without)
}

func (j *Judge) isIdleInTarget(ctx context.Context, u witness.Unseen) bool {
	idle, known := j.idle[u]
	if !known {
		if idle = j.isIdle(ctx, j.Solutions[0], u); ctx.Err() == nil {
			j.idle[u] = idle
		}
	}
	return idle
}

// escapesSuite reports whether some mutant is told apart only by databases on which the query could not be
// judged. The query might then be that mutant.
func (j *Judge) escapesSuite(ctx context.Context, learner *query.Statement, judged []query.Database) bool {
	skipped := map[int]bool{}
	for i, db := range j.suite.databases {
		if c, _ := j.Schema.Finder.Compare(ctx, j.Target(), learner.Root, db); c == witness.Agree {
			judged = append(judged, db)
		} else {
			skipped[i] = true
		}
	}
	for _, m := range j.suite.mutants {
		if m.fate != killed || !skipped[m.killer] {
			continue
		}
		changed, err := query.Parse(j.Schema.Schema, m.text)
		if err != nil {
			return true
		}
		if c, _ := j.Schema.Finder.Compare(ctx, changed.Root, learner.Root, j.suite.databases[m.killer]); c == witness.Differ {
			continue // by the number of its rows
		}
		if killer, _ := j.firstToDiffer(ctx, changed, judged); killer >= 0 {
			continue
		}
		// Another database will do, if on it the query sides with the target against the mutant.
		if apart, _ := j.Schema.Finder.Find(ctx, changed.Root, learner.Root, witness.Quick, witness.Leads{}); !apart.Found {
			return true
		} else if c, _ := j.Schema.Finder.Compare(ctx, j.Target(), learner.Root, apart.Database); c != witness.Agree {
			return true
		}
	}
	return false
}
