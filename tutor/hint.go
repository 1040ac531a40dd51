package tutor

import (
	"cmp"
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/slicex"
	"qrhint/internal/textedit"
)

// A hint is what one stage found: its sites, and the edits that must go with their fixes.
type hint struct {
	stage Stage
	block string
	// path places the hint among all that a query could get. Following a hint must lead to a later path,
	// which is why hints end and never return to a cleared stage. Its first step is the outermost stage.
	path []int

	sites   []site
	also    []textedit.Edit
	closing []textedit.Edit // insertions that follow the sites' own at the same place
	joins   map[*query.Join]*joinChange
	dropped []query.Span // pieces that go along with the fixes

	detour  bool // the fixes undo the learner's approach, so a hint along their own road would be better
	rewrite bool
	nested  bool // it adds a table that the learner already reads in a subquery
	tweak   bool // found by trying small changes, not by the stages
	entered bool // its stage has already been through the blocks inside this one
	misfit  int  // how unlike the solution the rest of the query is, under this table mapping
	broken  bool // a fix could not be spelled

	exposed map[string]string // the columns that the fixes add to inlined sources, by source and text
	walk    *walk
	groups  []*query.Expr            // with GROUP BY, the solution's keys
	pair    *pair                    // the blocks in which it was found
	added   map[*query.Source]string // names that the fixes give to sources
	gone    []*query.Source          // the learner's sources that the fixes take away
	levels  []level                  // the queries around it, innermost first
}

// A site is an edit that is shown. With drop, its span is a piece that goes with its separator.
type site struct {
	textedit.Edit
	drop    bool
	mistake mistake
	names   []string // for the nudge
}

// A level is a query that holds a hint, with what would replace it if no smaller repair works.
type level struct {
	mine, goal *query.Query
	role       role
	stage      Stage
}

func stageIndex(stage Stage) int { return slices.Index(Stages(), stage) }

func (p *pair) newHint(stage Stage, steps ...int) *hint {
	return &hint{stage: stage, block: p.role.label, path: append([]int{stageIndex(stage)}, steps...), pair: p}
}

// under places a hint of an inner block within a stage of the block around it.
func (h *hint) under(stage Stage, steps ...int) *hint {
	h.path = slices.Concat([]int{stageIndex(stage)}, steps, h.path)
	return h
}

func (h *hint) mark(span query.Span, fix string, m mistake, names ...string) {
	h.sites = append(h.sites, site{Edit: textedit.Replace(span, fix), mistake: m, names: names})
}

func (h *hint) markDropped(span query.Span, m mistake, names ...string) {
	h.sites = append(h.sites, site{Edit: textedit.Delete(span), drop: true, mistake: m, names: names})
}

func (h *hint) accompany(span query.Span, text string) {
	h.also = append(h.also, textedit.Replace(span, text))
}

func (h *hint) nameSource(source *query.Source, name string) {
	if h.added == nil {
		h.added = map[*query.Source]string{}
	}
	h.added[source] = name
}

// orNil returns nil for a hint that found nothing.
func (h *hint) orNil() *hint {
	if len(h.sites) == 0 && !h.broken {
		return nil
	}
	return h
}

func (h *hint) droppedPieces() []query.Span {
	spans := slices.Clone(h.dropped)
	for _, s := range h.sites {
		if s.drop {
			spans = append(spans, s.Span)
		}
	}
	return spans
}

// render returns the sites as they are shown, and every edit of the fix.
func (h *hint) render(learner textedit.Document) ([]site, []textedit.Edit) {
	cuts := learner.Deletions(h.droppedPieces())
	var sites []site
	for _, s := range h.sites {
		if s.drop {
			for _, cut := range cuts {
				if cut.Span.Contains(s.Span) {
					s.Edit = cut
				}
			}
		}
		for _, part := range narrow(learner, s) {
			part.Edit = textedit.Spaced(learner.Text, part.Edit)
			sites = append(sites, part)
		}
	}
	edits := slices.Concat(h.also, slicex.Map(sites, func(s site) textedit.Edit { return s.Edit }), h.closing, cuts)
	for _, e := range edits {
		if e.Text == "" && !e.Span.Empty() {
			edits = append(edits, learner.TrailingSpace(e.Span))
		}
	}
	edits = textedit.Ordered(edits)

	slices.SortStableFunc(sites, func(a, b site) int {
		return cmp.Or(cmp.Compare(a.Span.Start, b.Span.Start), cmp.Compare(a.Span.End, b.Span.End))
	})
	var shown []site
	for _, s := range sites {
		last := len(shown) - 1
		switch {
		case !slices.Contains(edits, s.Edit) || last >= 0 && shown[last].Edit == s.Edit:
		case last >= 0 && s.Span.Empty() && shown[last].Span == s.Span && shown[last].mistake == s.mistake && slices.Equal(shown[last].names, s.names):
			shown[last].Text += s.Text
		default:
			shown = append(shown, s)
		}
	}
	return shown, edits
}

// cost rates how much a hint asks of the learner.
func (h *hint) cost() int {
	total := h.misfit
	for _, s := range h.sites {
		total += 30 + s.Span.Len() + len(s.Text)
	}
	if h.broken {
		total += 1 << 20
	}
	return total
}

// vague reports whether a hint says no more than that something is wrong or missing.
func (h *hint) vague() bool {
	return slices.ContainsFunc(h.sites, func(s site) bool {
		return slices.Contains([]mistake{wrongCondition, otherSubject, missingCondition, wrongOutput, wrongSortKey}, s.mistake)
	})
}

// further reports whether h comes later on the way to a right query than other. Nil is the end of it.
func (h *hint) further(other *hint) bool {
	return other != nil && (h == nil || slices.Compare(h.path, other.path) > 0)
}

// better prefers the hint that finds more of the query right, and then the one that asks less.
func (h *hint) better(other *hint) bool {
	return h.further(other) || h != nil && other != nil && !other.further(h) && h.cost() < other.cost()
}
