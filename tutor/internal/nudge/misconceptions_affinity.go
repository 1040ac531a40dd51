package nudge

import (
	"regexp"
	"slices"
	"strings"

	"qrhint/internal/diagnose"
	"qrhint/internal/query"
)

// SQLite runs much that other servers refuse, and these slips then only show in the rows.

// nameAsText finds a word in double quotes that is nearly the name of a column, and so is text.
func (h *hint) nameAsText() *culprit {
	if !h.Learner.Schema.Dialect.Affinities {
		return nil
	}
	for _, e := range find(h.Learner.Root, func(e *query.Expr) bool { return isConstant(e) && strings.HasPrefix(e.Span.Of(h.Learner.Text), `"`) }) {
		if slices.ContainsFunc(h.Learner.Root.AllSources(), func(s *query.Source) bool {
			return slices.ContainsFunc(s.Columns, func(c query.Field) bool { return diagnose.Near(query.Fold(e.Value.Text), query.Fold(c.Name)) })
		}) {
			return blame(e.Span, "No column here is called {}, so SQLite takes it for text. Which column did you mean?", h.spell(e))
		}
	}
	return nil
}

var unquotedDate = regexp.MustCompile(`^\d{4}-\d\d?-\d\d?$`)

// textAgainstNumber finds a comparison of text with a number, in which neither is converted.
func (h *hint) textAgainstNumber() *culprit {
	for _, test := range find(h.Learner.Root, func(e *query.Expr) bool { return isTest(e) && len(e.Args) > 1 }) {
		at := slices.IndexFunc(test.Args, func(e *query.Expr) bool {
			return e.Conversion == query.AsItIs && e.Args[0].Type.Kind >= query.Text && e.Args[0].Type.Named == nil
		})
		if at < 0 {
			continue
		}
		text := test.Args[at].Args[0]
		for _, number := range test.Args {
			switch {
			case number.Op == query.OpCast && number.Implicit:
			case isConstant(number) && strings.ContainsAny(h.spell(number), `'"`) && text.Type.Kind != query.Text:
				return blame(test.Span, "{} holds whole dates as text, and beside it {} becomes a number, which sorts before all text. How is a date written?", h.spell(text), h.spell(number))
			case unquotedDate.MatchString(number.Span.Of(h.Learner.Text)):
				return blame(test.Span, "Without quotes, {} is a subtraction. How is a date written?", h.spell(number))
			default:
				return blame(test.Span, "{} is text and {} is a number. To SQLite the two are never equal, and all text is the greater. How can you make them alike?", h.spell(text), h.spell(number))
			}
		}
	}
	return nil
}
