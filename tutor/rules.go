package tutor

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/rules"
	"qrhint/internal/textedit"
)

// Rules is what a problem demands of a query besides its rows. docs/packs.md lists the names of the constructs.
type Rules struct {
	Require []string // constructs, such as "exists", and functions, such as "max()", each of which must be used
	Forbid  []string // those that must not
	Columns []string // the names of the result's columns, in any case; an empty one may be anything
}

// obey makes the exercise hold queries and fixes to some rules, until it is called again. The solutions must keep
// them, since the last resort of any hint is a solution.
func (x *exercise) obey(r Rules) (err error) {
	if x.rules, err = rules.New(x.Schema.Schema, r.Require, r.Forbid, r.Columns); err != nil {
		return fmt.Errorf("the problem's rules cannot be used: %w", err)
	}
	x.hints.Barred = x.rules.Worsens
	for i, solution := range x.Solutions {
		breaches := x.rules.Breaches(solution)
		if len(breaches) == 0 {
			continue
		}
		name := "the target query"
		if i > 0 {
			name = fmt.Sprintf("alternative %d", i)
		}
		return fmt.Errorf("%s cannot be used: it breaks a rule. %s", name, strings.TrimSuffix(breaches[0].Message, "."))
	}
	return nil
}

// underRules is the last word on a text, given the report on its rows.
func (x *exercise) underRules(ctx context.Context, text string, r Report) Report {
	if x.rules.String() == "" {
		return r
	}
	switch r.Verdict {
	case Correct, LikelyCorrect:
		learner, _ := query.Parse(x.Schema.Schema, text) // it has been read once
		if breaches := x.rules.Breaches(learner); len(breaches) > 0 {
			return x.breachReport(ctx, learner, r.Verdict, breaches)
		}
		// A note may call needless just what the problem demands.
		demanded := x.rules.Demanded(learner)
		r.Notes = slices.DeleteFunc(r.Notes, func(n Note) bool {
			return slices.ContainsFunc(demanded, func(use query.Span) bool { return overlap(use, query.Span{Start: n.Start, End: n.End}) })
		})
	case Incorrect, Invalid:
		return x.withReminder(ctx, text, r)
	default:
	}
	return r
}

func overlap(a, b query.Span) bool { return a.Start < b.End && b.Start < a.End }

// withReminder warns a learner whom the fix would leave with a broken rule, before they polish what must go.
func (x *exercise) withReminder(ctx context.Context, text string, r Report) Report {
	fixed, err := query.Parse(x.Schema.Schema, r.Fixed)
	if err != nil {
		return r
	}
	breaches := x.rules.ConstructBreaches(fixed)
	// What is missing may yet come with a later hint.
	if len(breaches) == 0 || breaches[0].Code == rules.Missing && !x.accepts(ctx, fixed) {
		return r
	}
	r.Reminder = breaches[0].Message
	r.Message += " " + r.Reminder
	if r.Verdict == Invalid && breaches[0].Code == rules.Forbidden && !strings.Contains(text, breaches[0].Span.Of(r.Fixed)) {
		r.Fixed, r.Sites[0].Fix = "", "" // it is the fix that would break the rule
	}
	return r
}

func (x *exercise) accepts(ctx context.Context, s *query.Statement) bool {
	d, err := x.Decide(ctx, s)
	return err == nil && d.Kind.Accepted()
}

// breachReport reports on a query whose rows are accepted. Names wait until the constructs are right.
func (x *exercise) breachReport(ctx context.Context, learner *query.Statement, rows Verdict, breaches []rules.Breach) Report {
	r := Report{Verdict: BreaksRule, Message: "The rows are right, but a rule is broken."}
	if rows == LikelyCorrect {
		r.Message = "No difference in the rows was found, but a rule is broken."
	}
	onlyNames := breaches[0].Code == rules.ColumnName
	for i, b := range breaches {
		if b.Code == rules.ColumnName && !onlyNames {
			break
		}
		if more, ok := strings.CutPrefix(b.Message, rules.Demand); ok && i > 0 {
			r.Message = strings.TrimSuffix(r.Message, ".") + ", and " + more
		} else {
			r.Message += " " + b.Message
		}
		if !slices.ContainsFunc(r.Sites, func(s Site) bool { return overlap(b.Span, query.Span{Start: s.Start, End: s.End}) }) {
			r.Sites = append(r.Sites, Site{Start: b.Span.Start, End: b.Span.End, Mistake: b.Code})
		}
	}
	slices.SortFunc(r.Sites, func(a, b Site) int { return a.Start - b.Start })
	if edits := x.rules.Renamings(learner); onlyNames && len(edits) > 0 {
		fixed, err := query.Parse(learner.Schema, textedit.Apply(learner.Text, edits))
		if err == nil && len(x.rules.Breaches(fixed)) == 0 && x.accepts(ctx, fixed) {
			for i, site := range r.Sites {
				r.Sites[i].Fix = textedit.ApplyWithin(learner.Text, query.Span{Start: site.Start, End: site.End}, edits)
			}
			r.Fixed = fixed.Text
			return r
		}
	}
	r.Fixed, r.Rewrite = x.Solutions[0].Text, true
	r.Message += " The fix starts the query afresh."
	return r
}
