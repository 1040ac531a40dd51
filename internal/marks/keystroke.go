package marks

import (
	"context"
	"slices"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/textedit"
	"qrhint/tutor"
)

// The tutor offers a fix for invalid text only where it is clear without the solution. A marker may try them all.
// An invalid try is cheap, while a valid one costs a search for a hint.
const (
	mostTries      = 300
	mostValidTries = 12
)

// commonWords may be what a word was meant to be, besides those of the schema, the solutions and the answer.
const commonWords = "select distinct from where and or not in on as join natural left right full inner outer using group order by having " +
	"union intersect except all exists like between is null case when then else end with limit desc count sum avg min max"

// A stumble is invalid text that a repair has passed through, with what it had cost until then.
type stumble struct {
	text   string
	report tutor.Report
	faults []fault
}

// mendKeystroke replaces the repair, if one keystroke makes the text's rows right. It reports whether it did.
func (r *repair) mendKeystroke(ctx context.Context, checker Checker, s stumble) bool {
	tried, valid := map[string]bool{s.text: true}, 0
	for _, edit := range r.keystrokes(s.text, s.report.Sites[0]) {
		text := textedit.Apply(s.text, []textedit.Edit{edit})
		if tried[text] {
			continue
		}
		if len(tried) > mostTries || valid == mostValidTries || ctx.Err() != nil {
			break
		}
		tried[text] = true
		report := checker.Check(ctx, r.problem, text)
		if report.Verdict != tutor.Invalid {
			valid++
		}
		if report.Verdict.Accepted() || report.Verdict == tutor.BreaksRule {
			r.text = s.text
			slip := fault{Deduction: r.describe(s.report, s.report.Sites[0]), fixed: slipCost}
			r.text, r.faults, r.estimated = text, append(slices.Clone(s.faults), slip), false
			r.breach(report)
			return true
		}
	}
	return false
}

// keystrokes lists the edits of one key around a site, the likeliest first. A parenthesis may be missing anywhere.
func (r *repair) keystrokes(text string, site tutor.Site) []textedit.Edit {
	tokens := query.Scan(text, r.dialect)
	if site.Mistake == "unbalanced-parentheses" {
		return parentheses(text, tokens)
	}
	first := slices.IndexFunc(tokens, func(t query.Token) bool { return t.Span.End > site.Start })
	if first < 0 {
		first = len(tokens)
	}
	const reach, mostMarked = 3, 6
	last := first + min(mostMarked, len(textedit.TokensIn(tokens, query.Span{Start: site.Start, End: site.End})))
	near := slices.Concat(tokens[first:min(last+reach, len(tokens))], tokens[max(0, first-reach):first])
	known := r.vocabulary(text)
	var edits []textedit.Edit
	for _, token := range near {
		if token.Kind == query.TokenName || token.Kind == query.TokenKeyword {
			edits = append(edits, respellings(token.Span, strings.ToLower(token.Span.Of(text)), known)...)
		}
	}
	for _, token := range near {
		if token.Kind == query.TokenSymbol {
			edits = append(edits, textedit.Replace(token.Span, " "))
		}
		for _, sign := range []string{" = ", ", ", " * ", "."} {
			edits = append(edits, textedit.Insert(token.Span.End, sign))
		}
	}
	return edits
}

func (r *repair) vocabulary(text string) (known []string) {
	const mostSchema = 64 << 10 // a dump has its rows in it
	for _, source := range append([]string{text, commonWords, r.problem.Schema[:min(len(r.problem.Schema), mostSchema)]}, r.problem.Solutions...) {
		for _, token := range query.Scan(source, r.dialect) {
			if token.Kind == query.TokenName || token.Kind == query.TokenKeyword {
				known = append(known, strings.ToLower(token.Span.Of(source)))
			}
		}
	}
	slices.Sort(known)
	return slices.Compact(known)
}

// respellings makes of a word a known one, or two that have run together.
func respellings(at query.Span, word string, known []string) (edits []textedit.Edit) {
	for _, other := range known {
		if oneKeyApart(word, other) {
			edits = append(edits, textedit.Replace(at, other))
		}
	}
	for cut := 1; cut < min(len(word), at.Len()); cut++ {
		if slices.Contains(known, word[:cut]) && (slices.Contains(known, word[cut:]) || strings.Trim(word[cut:], "0123456789") == "") {
			for _, sign := range []string{",", ".", " ", "=", "("} {
				edits = append(edits, textedit.Insert(at.Start+cut, sign))
			}
		}
	}
	return edits
}

// oneKeyApart reports whether two words differ by a letter added, dropped or changed, or by two exchanged.
func oneKeyApart(a, b string) bool {
	for a != "" && b != "" && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for a != "" && b != "" && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	return max(len(a), len(b)) == 1 || len(a) == 2 && len(b) == 2 && a[0] == b[1] && a[1] == b[0]
}

// parentheses adds the one that there are too few of, or drops one of the others.
func parentheses(text string, tokens []query.Token) (edits []textedit.Edit) {
	open := 0
	for _, token := range tokens {
		open += map[string]int{"(": 1, ")": -1}[token.Span.Of(text)]
	}
	lacking, spare := ")", "("
	if open < 0 {
		lacking, spare = "(", ")"
	}
	for _, token := range tokens {
		switch spelt := token.Span.Of(text); {
		case spelt == spare:
			edits = slices.Insert(edits, 0, textedit.Replace(token.Span, " "))
		case spelt == ".":
		case open < 0:
			edits = append(edits, textedit.Insert(token.Span.Start, lacking))
		default:
			edits = append(edits, textedit.Insert(token.Span.End, lacking))
		}
	}
	return edits
}
