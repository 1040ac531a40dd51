package render

import (
	"cmp"
	"slices"

	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/internal/textedit"
)

// A Fix is a change to the working query: the sites that the learner is shown, and the edits that must go
// with them.
type Fix struct {
	Sites         []Site
	FollowUps     []textedit.Edit // edits that are made but not shown
	TrailingEdits []textedit.Edit // the same, for insertions that follow the sites' own at one place
	Dropped       []query.Span    // pieces that go, with their separators, but are not shown
	Vacated       []query.Span    // outputs that mean nothing after the fix; the fix-ups drop or refill them
	Unrenderable  bool            // some part of the fix could not be spelled

	SourceNames    map[*query.Source]string // the names that the fix gives to sources
	RemovedSources []*query.Source          // the working query's sources that the fix takes away
	exposed        map[string]string        // the columns that the fix adds to inlined sources, by source and text
}

// A Site is an edit that is shown, with the kind of mistake that it mends.
type Site struct {
	textedit.Edit
	Drop    bool // the span is a piece that goes with its separator
	Closes  bool // a parenthesis that a follow-up opens is closed before it, and is not shown
	Mistake mistake.Kind
	Names   []string // for the nudge
}

// Mark adds a site: a span, its new text, and the mistake with the names for its nudge.
func (f *Fix) Mark(span query.Span, fix string, m mistake.Kind, names ...string) {
	f.Sites = append(f.Sites, Site{Edit: textedit.Replace(span, fix), Mistake: m, Names: names})
}

// MarkDropped adds a site that deletes a piece with its separator.
func (f *Fix) MarkDropped(span query.Span, m mistake.Kind, names ...string) {
	f.Sites = append(f.Sites, Site{Edit: textedit.Delete(span), Drop: true, Mistake: m, Names: names})
}

// AddFollowUp adds an edit that is made but not shown.
func (f *Fix) AddFollowUp(span query.Span, text string) {
	f.FollowUps = append(f.FollowUps, textedit.Replace(span, text))
}

// NameSource records the name that a source goes by after the fix.
func (f *Fix) NameSource(source *query.Source, name string) {
	if f.SourceNames == nil {
		f.SourceNames = map[*query.Source]string{}
	}
	f.SourceNames[source] = name
}

// DroppedPieces lists the pieces that the fix deletes, shown or not.
func (f *Fix) DroppedPieces() []query.Span {
	spans := slices.Clone(f.Dropped)
	for _, s := range f.Sites {
		if s.Drop {
			spans = append(spans, s.Span)
		}
	}
	return spans
}

// Render returns the sites as they are shown, and every edit of the fix.
func (f *Fix) Render(doc textedit.Document) ([]Site, []textedit.Edit) {
	cuts := doc.Deletions(f.DroppedPieces())
	var sites []Site
	var own []textedit.Edit
	for _, s := range f.Sites {
		if s.Closes {
			own = append(own, textedit.Insert(s.Span.Start, ")"))
		}
		if s.Drop {
			for _, cut := range cuts {
				if cut.Span.Contains(s.Span) {
					s.Edit = cut
				}
			}
		}
		for _, part := range narrow(doc, s) {
			part.Closes = false
			part.Edit = textedit.Spaced(doc.Text, part.Edit)
			sites, own = append(sites, part), append(own, part.Edit)
		}
	}
	edits := slices.Concat(f.FollowUps, own, f.TrailingEdits, cuts)
	for _, e := range edits {
		if e.Text == "" && !e.Span.Empty() {
			edits = append(edits, doc.TrailingSpace(e.Span))
		}
	}
	edits = textedit.Ordered(edits)

	slices.SortStableFunc(sites, func(a, b Site) int {
		return cmp.Or(cmp.Compare(a.Span.Start, b.Span.Start), cmp.Compare(a.Span.End, b.Span.End))
	})
	var shown []Site
	for _, s := range sites {
		last := len(shown) - 1
		switch {
		case !slices.Contains(edits, s.Edit) || last >= 0 && shown[last].Edit == s.Edit:
		case last >= 0 && s.Span.Empty() && shown[last].Span == s.Span && shown[last].Mistake == s.Mistake && slices.Equal(shown[last].Names, s.Names):
			shown[last].Text += s.Text
		default:
			shown = append(shown, s)
		}
	}
	return shown, edits
}

// Merge adds the fix of another block.
func (f *Fix) Merge(other *Fix) {
	f.Sites, f.FollowUps = append(f.Sites, other.Sites...), append(f.FollowUps, other.FollowUps...)
	f.TrailingEdits, f.Dropped = append(f.TrailingEdits, other.TrailingEdits...), append(f.Dropped, other.Dropped...)
	f.Vacated = append(f.Vacated, other.Vacated...)
	f.Unrenderable = f.Unrenderable || other.Unrenderable
	for source, name := range other.SourceNames {
		f.NameSource(source, name)
	}
}
