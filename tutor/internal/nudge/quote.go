package nudge

import (
	"slices"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/textedit"
)

const (
	longestQuote = 48 // characters
	longestList  = 4  // entries
)

// quote is a piece of the learner's text on one line, without comments, and abridged.
func (h *hint) quote(span query.Span) string {
	var text strings.Builder
	tokens := textedit.TokensIn(h.Learner.Tokens, span)
	for i, token := range tokens {
		if i > 0 && tokens[i-1].Span.End < token.Span.Start {
			text.WriteByte(' ')
		}
		text.WriteString(token.Span.Of(h.Learner.Text))
	}
	return abridge(text.String())
}

// abridge cuts the middle out of a long text, between words where it can.
func abridge(text string) string {
	runes := []rune(strings.NewReplacer("\n", " ", "\r", " ", "\t", " ").Replace(text))
	if len(runes) <= longestQuote {
		return string(runes)
	}
	head, tail := string(runes[:longestQuote*2/3]), string(runes[len(runes)-longestQuote/4:])
	if i := strings.LastIndexByte(head, ' '); i > 0 {
		head = head[:i]
	}
	_, tail, _ = strings.Cut(tail, " ")
	return strings.TrimSpace(head + " … " + tail)
}

// spell quotes an expression. It is empty for one that the learner did not write.
func (h *hint) spell(e *query.Expr) string {
	if e == nil || e.StripImplicitCasts().Implicit {
		return ""
	}
	return h.quote(e.StripImplicitCasts().Span)
}

// call names a function as the learner wrote it.
func (h *hint) call(e *query.Expr) string {
	if e == nil || e.Implicit {
		return ""
	}
	return strings.ToUpper(h.quote(e.OpSpan))
}

// sourceName names a source by its table, or else by its alias.
func (h *hint) sourceName(source *query.Source) string {
	if source.Table == nil && source.CTE == nil && !source.View {
		kind := "the subquery "
		if source.Query.Series() != nil {
			kind = "the series "
		}
		return strings.TrimSpace(kind + h.quote(source.AliasSpan))
	}
	return h.quote(source.NameSpan)
}

// list joins names as a sentence does. It is empty if one of them is, or if they are too many to read.
func list(names []string) string {
	var all []string
	for _, name := range names {
		if !slices.Contains(all, name) {
			all = append(all, name)
		}
	}
	switch last := len(all) - 1; {
	case last < 0 || last >= longestList || slices.Contains(all, ""):
		return ""
	case last == 0:
		return all[0]
	default:
		return strings.Join(all[:last], ", ") + " and " + all[last]
	}
}

// isSecret reports whether a value of the example may come from a constant that only a solution has.
func (h *hint) isSecret(v query.Value) bool {
	tells := func(e *query.Expr) bool {
		c := e.Value
		switch {
		case e.Op != query.OpConst || c.IsNull() || !c.Kind.SameFamily(v.Kind) && (!c.Kind.IsMoment() || !v.Kind.IsMoment()):
			return false
		case slices.ContainsFunc(find(h.Learner.Root, isConstant), func(own *query.Expr) bool { return own.Value.String() == c.String() }):
			return false
		case c.Kind == query.Text:
			pieces := strings.FieldsFunc(query.Fold(c.Text), func(r rune) bool { return r == '%' || r == '_' })
			return slices.ContainsFunc(pieces, func(piece string) bool { return strings.Contains(query.Fold(v.Text), piece) })
		}
		// A date near a solution's tells its year and month.
		return c.Kind.IsMoment() || c.Compare(v) == 0
	}
	return slices.ContainsFunc(h.Judge.Solutions, func(s *query.Statement) bool { return find(s.Root, tells) != nil })
}
