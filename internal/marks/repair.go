package marks

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"qrhint/internal/query/dialect"
	"qrhint/internal/query/syntax"
	"qrhint/internal/rules"
	"qrhint/tutor"
)

// maxSteps is more fixes than any query that is being led somewhere needs.
const maxSteps = 40

// slips are the causes of invalid text that come from the fingers, when their fix is clear.
var slips = strings.Fields(`early-semicolon odd-space odd-symbol curly-quotes wrong-quotes unquoted-value unbalanced-quote
	open-comment unbalanced-parentheses extra-comma missing-comma missing-dot missing-space misspelt-keyword stray-word
	wrong-operator unknown-table unknown-column unknown-alias unknown-function unknown-type`)

// A fault is one place of a repair.
type fault struct {
	Deduction         // without its share
	effort    float64 // in words
	fixed     int     // the hundredths that it costs whatever the size of the query, if it is of such a kind
	change    string  // what it is and what mends it, so that one made twice is paid for once
}

// A repair is the way from an answer to a right query.
type repair struct {
	problem   tutor.Problem
	dialect   *dialect.Dialect
	solutions []words
	answer    string // as it was given
	meant     words  // the answer without its first slips
	text      string // with the fixes so far
	faults    []fault
	stumbles  []stumble
	estimated bool
}

func newRepair(problem tutor.Problem, answer string) *repair {
	r := &repair{problem: problem, dialect: dialect.OrDefault(problem.Dialect), answer: answer, text: answer}
	for _, solution := range problem.Solutions {
		r.solutions = append(r.solutions, r.words(solution))
	}
	return r
}

func (r *repair) words(text string) words { return wordsOf(text, r.dialect) }

// find finds the repair, from a first report on. It returns why it could not, or nothing.
func (r *repair) find(ctx context.Context, checker Checker, report tutor.Report) (unjudged string) {
	// Around a query, SELECT * is padding that one edit could turn into the mending of several columns.
	if inner := unwrapped(r.text, r.dialect); inner != r.text && report.Verdict == tutor.Incorrect {
		if own := checker.Check(ctx, r.problem, inner); own.Verdict == tutor.Incorrect {
			r.text, report = inner, own
		}
	}
	unjudged = r.follow(ctx, checker, report)
	if len(r.stumbles) == 0 || unjudged == "" && r.onlySlips() {
		return unjudged
	}
	first, last := r.stumbles[0], r.stumbles[len(r.stumbles)-1]
	switch {
	case r.mendKeystroke(ctx, checker, first), last.text != first.text && r.mendKeystroke(ctx, checker, last):
		return ""
	case ctx.Err() != nil:
		return "The check was stopped before it ended."
	}
	return unjudged
}

func (r *repair) onlySlips() bool {
	return !slices.ContainsFunc(r.faults, func(f fault) bool { return f.fixed == 0 })
}

// follow takes the fixes from a first report on. It returns why it could not, or nothing.
func (r *repair) follow(ctx context.Context, checker Checker, report tutor.Report) (unjudged string) {
	for step := range maxSteps {
		if report.Verdict == tutor.Unsupported || report.Verdict == tutor.Failed {
			if step == 0 {
				return report.Message
			}
			return "The query is wrong, but its repair could not be checked. " + report.Message
		}
		if r.onlySlips() {
			r.meant = r.words(r.text)
			if report.Verdict == tutor.Invalid && len(report.Sites) > 0 {
				r.stumbles = append(r.stumbles, stumble{r.text, report, slices.Clone(r.faults)})
			}
		}
		switch {
		case report.Verdict.Accepted():
			return ""
		case report.Verdict == tutor.BreaksRule:
			r.breach(report)
			return ""
		case report.Fixed == "" && report.Verdict == tutor.Invalid:
			r.estimate(report)
			return ""
		case report.Fixed == "":
			return "The query is wrong, but no repair was found."
		}
		r.take(report)
		report = checker.Check(ctx, r.problem, r.text)
	}
	return fmt.Sprintf("The query is wrong, and %d fixes did not make it right.", maxSteps)
}

// take notes the faults of a report, and applies its fix.
func (r *repair) take(report tutor.Report) {
	gone, added := changes(r.words(r.text), r.words(report.Fixed))
	var found []fault
	var own float64 // the sites' effort, which lacks that of the edits that keep the query valid
	for _, site := range report.Sites {
		f := fault{Deduction: r.describe(report, site)}
		siteGone, siteAdded := changes(r.words(r.text[site.Start:site.End]), r.words(site.Fix))
		if report.Verdict == tutor.Invalid && slices.Contains(slips, site.Mistake) || isMisspelling(siteGone, siteAdded) {
			f.fixed = slipCost
		}
		f.effort = max(1, effort(siteGone, siteAdded))
		if f.fixed > 0 {
			f.change = strings.ToLower(fmt.Sprintf("%q %q", r.text[site.Start:site.End], site.Fix))
		} else if len(siteGone) > 0 { // two conditions that are missing may differ only in their tables
			f.change = fmt.Sprint(site.Mistake, r.words(r.text[site.Start:site.End]).texts(), r.words(site.Fix).texts())
		}
		found, own = append(found, f), own+f.effort
	}
	if len(found) == 0 {
		found, own = []fault{{Deduction: r.describe(report, tutor.Site{}), effort: 1}}, 1
	}
	for _, f := range found {
		f.effort = max(1, f.effort*effort(gone, added)/own)
		if f.change == "" || !slices.ContainsFunc(r.faults, func(earlier fault) bool { return earlier.change == f.change }) {
			r.faults = append(r.faults, f)
		}
	}
	r.text, r.estimated = report.Fixed, r.estimated || report.Rewrite
}

// breach ends a repair whose rows are right. Its fix may be a whole solution, which says nothing of its size.
func (r *repair) breach(report tutor.Report) {
	for _, site := range report.Sites {
		if site.Mistake != rules.ColumnName {
			r.faults = append(r.faults, fault{Deduction: r.describe(report, site), fixed: ruleCost})
			return
		}
		r.faults = append(r.faults, fault{Deduction: r.describe(report, site), fixed: slipCost})
	}
}

// estimate ends a repair that has no next fix with the nearest solution.
func (r *repair) estimate(report tutor.Report) {
	own := r.words(r.text)
	distance := func(solution words) float64 { return effort(own.without(solution), solution.without(own)) }
	nearest := slices.MinFunc(r.solutions, func(a, b words) int { return cmp.Compare(distance(a), distance(b)) })
	site := tutor.Site{}
	if len(report.Sites) > 0 {
		site = report.Sites[0]
	}
	r.faults = append(r.faults, fault{Deduction: r.describe(report, site), effort: 1})
	if rest := distance(nearest) - 1; rest > 0 {
		r.faults = append(r.faults, fault{Deduction: Deduction{What: "Other differences from a right query"}, effort: rest})
	}
	r.estimated = true
}

// describe names a site. It quotes only the answer's own text, since earlier fixes are the solution's.
func (r *repair) describe(report tutor.Report, site tutor.Site) Deduction {
	d := Deduction{Mistake: site.Mistake, What: cmp.Or(tutor.MistakeTitle(site.Mistake), "A mistake")}
	var where []string
	if report.Stage != "" {
		where = append(where, string(report.Stage))
	}
	if report.Block != "" {
		where = append(where, report.Block)
	}
	if marked := r.text[site.Start:site.End]; strings.TrimSpace(marked) != "" && strings.Contains(r.answer, marked) {
		where = append(where, `at "`+syntax.Abridge(strings.Join(strings.Fields(marked), " "))+`"`)
	}
	d.Where = strings.Join(where, ", ")
	return d
}
