package render

import (
	"slices"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/slicex"
	"qrhint/internal/textedit"
)

// Untorn widens the sites that cut through a pair of parentheses, in their text or in their fix. The two insertions
// COALESCE( and , 0) become one site around what they wrap. It takes what Render returns.
func Untorn(doc textedit.Document, sites []Site, edits []textedit.Edit) []Site {
	sites = slices.Clone(sites)
	for i := 0; i < len(sites); i++ {
		r, ok := run{doc, sites, nil, i, i + 1, sites[i].Span}.balanced()
		// If no site matches the parenthesis, a follow-up does. An added condition reads well without the pair.
		if added, closes := strings.CutSuffix(sites[i].Text, ")"); !ok && closes && sites[i].Span.Empty() && added != "" {
			sites[i].Text = added
			continue
		}
		if !ok {
			r, ok = run{doc, sites, edits, i, i + 1, sites[i].Span}.balanced()
		}
		if ok {
			whole := sites[i]
			whole.Edit = textedit.Replace(r.span, r.fix())
			sites, i = slices.Replace(sites, r.first, r.end, whole), r.first
		}
	}
	return sites
}

// A run is a span of the text with the range of sites that lie in it.
type run struct {
	doc        textedit.Document
	sites      []Site
	edits      []textedit.Edit // all those of the fix, if its follow-ups count too
	first, end int
	span       query.Span
}

func (r run) fix() string {
	if r.edits != nil {
		return textedit.ApplyWithin(r.doc.Text, r.span, r.edits)
	}
	return textedit.ApplyWithin(r.doc.Text, r.span, slicex.Map(r.sites[r.first:r.end], func(s Site) textedit.Edit { return s.Edit }))
}

// balanced grows a run until its parentheses match. It reports false if they never do.
func (r run) balanced() (run, bool) {
	for ok := true; ok; {
		oldClosers, oldOpeners := unmatched(r.doc.Words(r.span.Of(r.doc.Text)).Folded)
		newClosers, newOpeners := unmatched(r.doc.Words(r.fix()).Folded)
		switch {
		case oldClosers+newClosers > 0:
			ok = r.growLeft()
		case oldOpeners+newOpeners > 0:
			ok = r.growRight()
		default:
			return r, true
		}
	}
	return r, false
}

// growRight takes in the next site or token.
func (r *run) growRight() bool {
	rest := textedit.TokensIn(r.doc.Tokens, textedit.Between(r.span.End, len(r.doc.Text)))
	switch {
	case r.end < len(r.sites) && (len(rest) == 0 || r.sites[r.end].Span.Start <= rest[0].Span.Start):
		r.span.End = r.sites[r.end].Span.End
		r.end++
	case len(rest) > 0:
		r.span.End = rest[0].Span.End
	default:
		return false
	}
	return true
}

// growLeft takes in the site or token before, and with a parenthesis the name of its function.
func (r *run) growLeft() bool {
	head := textedit.TokensIn(r.doc.Tokens, textedit.Between(0, r.span.Start))
	last := len(head) - 1
	switch {
	case r.first > 0 && (last < 0 || r.sites[r.first-1].Span.End >= head[last].Span.End):
		r.first--
		r.span.Start = r.sites[r.first].Span.Start
	case last < 0:
		return false
	default:
		r.span.Start = head[last].Span.Start
		if last > 0 && head[last].Span.Of(r.doc.Text) == "(" && head[last-1].Kind == query.TokenName {
			return r.growLeft()
		}
	}
	return true
}

// unmatched counts the parentheses among words that close nothing, and those that are left open.
func unmatched(words []string) (closers, openers int) {
	for _, word := range words {
		switch {
		case word == "(":
			openers++
		case word == ")" && openers > 0:
			openers--
		case word == ")":
			closers++
		}
	}
	return closers, openers
}
