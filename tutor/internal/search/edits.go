package search

import (
	"cmp"
	"slices"
	"strings"

	"qrhint/internal/mistake"
	"qrhint/internal/mutate"
	"qrhint/internal/query"
	"qrhint/internal/textedit"
	"qrhint/tutor/internal/render"
	"qrhint/tutor/internal/stage"
)

// edit is one small change to the learner's query, at a stage that is still open.
type edit struct {
	strategy string
	render.Fix
	block      string
	position   stage.Position
	expr       *query.Expr // that it changes, if it is about one
	group      string      // see mutate.Mutation
	size       int
	promise    int            // how much nearer it brings the query's words to the solutions'
	unlikely   bool           // see suspicion.go
	evident    bool           // see mutate.Mutation
	structural bool           // see mutate.Mutation
	finding    *stage.Finding // if the edit is all that a stage found
}

func (e *edit) stage() stage.Stage { return e.position[len(e.position)-1].Stage }

func (e *edit) isOfStages() bool { return strings.HasPrefix(e.strategy, "stages") }

func (e *edit) changesTables() bool {
	return e.finding != nil || slices.ContainsFunc(e.Sites, func(s render.Site) bool { return s.Mistake == mistake.WrongTable })
}

func (e *edit) spans() []query.Span {
	spans := slices.Clone(e.Dropped)
	for _, s := range e.Sites {
		spans = append(spans, s.Span)
	}
	return spans
}

// overlaps reports whether two edits change the same text. Two insertions at one place do not.
func (e *edit) overlaps(other *edit) bool {
	return e == other || slices.ContainsFunc(e.spans(), func(a query.Span) bool {
		return slices.ContainsFunc(other.spans(), func(b query.Span) bool {
			return a.Start < b.End && b.Start < a.End || !a.Empty() && a == b
		})
	})
}

func (e *edit) isWithin(other *edit) bool {
	return !slices.ContainsFunc(e.Sites, func(s render.Site) bool {
		return !slices.ContainsFunc(other.spans(), func(span query.Span) bool { return span.Start <= s.Span.End && s.Span.Start <= span.End })
	})
}

func isVague(s render.Site) bool { return s.Mistake.IsCatchAll() }

// widened marks the expression around a changed word. A mark on AND alone would give away the OR.
func (e *edit) widened(doc textedit.Document, others []*edit) *edit {
	if e.expr == nil || len(e.Sites) != 1 || e.Sites[0].Drop {
		return e
	}
	site, x := e.Sites[0], e.expr
	spans := []query.Span{x.Span, textedit.Between(x.Span.Start, x.OpSpan.End), x.OpSpan}
	if x.HasSubquery() {
		spans = spans[1:]
	}
	for i := 1; (x.Op == query.OpAnd || x.Op == query.OpOr) && i < len(x.Args); i++ {
		spans = append(spans, textedit.Between(x.Args[i-1].Outer.Start, x.Args[i].Outer.End))
	}
	if x.Window != nil {
		spans = append(spans, x.Window.Span)
	}
	for _, span := range spans {
		wide := *e
		wide.Sites = []render.Site{site}
		if span.Empty() || !span.Contains(site.Span) || len(doc.Words(span.Of(doc.Text)).Folded) > render.LongSite {
			continue
		}
		_, changes := e.Render(doc)
		wide.Sites[0].Edit = textedit.Replace(span, strings.TrimSpace(textedit.ApplyWithin(doc.Text, span, changes)))
		inside := func(other *edit) bool {
			return other != e && (wide.overlaps(other) || slices.ContainsFunc(other.spans(), span.Contains))
		}
		if !slices.ContainsFunc(others, inside) {
			return &wide
		}
	}
	return e
}

// combined is the fix that makes all the edits.
func combined(edits []*edit) render.Fix {
	var fix render.Fix
	for _, e := range edits {
		fix.Sites = append(fix.Sites, e.Sites...)
		fix.FollowUps = append(fix.FollowUps, e.FollowUps...)
		fix.Dropped = append(fix.Dropped, e.Dropped...)
	}
	return fix
}

func (a *attempt) textWith(edits []*edit) string {
	fix := combined(edits)
	_, changes := fix.Render(a.doc)
	return textedit.Apply(a.doc.Text, changes)
}

// possibleEdits lists what the stages have found, whole and site by site, and then the mutations, likeliest first.
func (a *attempt) possibleEdits() []*edit {
	all := a.editsOfStages()
	open, surplus := openBlocks(a.located, a.doc.Root), a.wordSurplus()
	for _, m := range mutate.Repairs(a.doc, a.judge.Solutions) {
		b, known := open[m.Block.Span]
		if !known || stage.Stage(m.Clause) < b.from {
			continue
		}
		e := &edit{strategy: "edit: " + m.Operator, block: b.label, evident: m.Evident, structural: m.Structural, group: m.Group, expr: m.Expr}
		e.position = append(slices.Clip(b.within), stage.Step{Stage: stage.Stage(m.Clause)})
		for _, change := range m.Edits {
			e.Mark(change.Span, change.Text, m.Mistake, m.Names...)
		}
		e.FollowUps = m.FollowUps
		for _, piece := range m.Dropped {
			e.MarkDropped(piece, m.Mistake, m.Names...)
		}
		all = append(all, e)
	}
	if a.stagesAreSure() {
		marked := &edit{Fix: a.best.Fix}
		all = slices.DeleteFunc(all, func(e *edit) bool { return !e.evident && !e.isWithin(marked) })
	}
	confirmed := a.confirmedParts()
	for _, e := range all {
		a.weigh(e, surplus)
		// Where the stages have no fix to offer, all that is left is a rewrite, and so every edit is worth trying.
		e.unlikely = a.best != nil && !e.evident && !e.structural && e.isUnlikely(confirmed)
	}
	slices.SortStableFunc(all, func(x, y *edit) int {
		return cmp.Or(cmp.Compare(number(y.strategy == "stages"), number(x.strategy == "stages")), cmp.Compare(number(x.unlikely), number(y.unlikely)), cmp.Compare(x.size-x.promise, y.size-y.promise))
	})
	return all
}

// stagesAreSure reports whether the stages have marked the learner's text, named the mistake and mended it in
// few words. All that is left is then to mark less.
func (a *attempt) stagesAreSure() bool {
	h := a.best
	return h != nil && h.Cost.Complete && h.Cost.Size <= modestSize && !h.ChangesApproach &&
		!slices.ContainsFunc(h.Sites, func(s render.Site) bool { return isVague(s) || s.Span.Empty() })
}

// editsOfStages lets the search keep of the stages' next two findings only what has to change.
func (a *attempt) editsOfStages() []*edit {
	if a.best == nil || a.best.Finding != a.located {
		return nil
	}
	first := a.located
	_, changes := first.Render(a.doc)
	all := a.editsOfFinding(first, func(span query.Span) (query.Span, bool) { return span, true })
	all[0].finding = first
	if a.following == nil || a.following.Unrenderable || textedit.Apply(a.doc.Text, changes) != a.best.Fixed {
		return all
	}
	return append(all, a.editsOfFinding(a.following, func(span query.Span) (query.Span, bool) {
		start, within := textedit.Origin(changes, span.Start)
		end := start + span.Len()
		return textedit.Between(start, end), within == nil && end <= len(a.doc.Text) && a.doc.Text[start:end] == span.Of(a.best.Fixed)
	})...)
}

// editsOfFinding gives a finding as one edit, and each of several sites as one. Place carries its spans to the
// learner's text.
func (a *attempt) editsOfFinding(f *stage.Finding, place func(query.Span) (query.Span, bool)) []*edit {
	sites, changes := f.Render(f.Task.Doc)
	whole := &edit{strategy: "stages", block: f.Block, position: f.Position}
	all := []*edit{whole}
	placed := true
	for _, s := range sites {
		var ok bool
		changes = slices.DeleteFunc(changes, func(e textedit.Edit) bool { return e == s.Edit })
		s.Drop = false
		if s.Span, ok = place(s.Span); ok && len(sites) > 1 && s.Mistake != mistake.WhereForOn && s.Mistake != mistake.OnForWhere {
			all = append(all, &edit{strategy: "stages, in part", Fix: render.Fix{Sites: []render.Site{s}}, block: f.Block, position: f.Position})
		}
		whole.Sites, placed = append(whole.Sites, s), placed && ok
	}
	for _, e := range changes {
		span, ok := place(e.Span)
		whole.AddFollowUp(span, e.Text)
		placed = placed && ok
	}
	if !placed {
		return all[1:]
	}
	return all
}

// wordSurplus says of each word how many more of it the query has than the solution that has most.
func (a *attempt) wordSurplus() map[string]int {
	count := func(text string) map[string]int {
		counts := map[string]int{}
		for _, word := range a.doc.Words(text).Folded {
			counts[unqualified(word)]++
		}
		return counts
	}
	most := map[string]int{}
	for _, s := range a.judge.Solutions {
		for word, n := range count(s.Text) {
			most[word] = max(most[word], n)
		}
	}
	surplus := count(a.doc.Text)
	for word, n := range most {
		surplus[word] -= n
	}
	return surplus
}

func unqualified(word string) string { return word[strings.LastIndexByte(word, '.')+1:] }

// weigh sets an edit's size, and its promise: the words that it brings are missing, and those that it takes are spare.
func (a *attempt) weigh(e *edit, surplus map[string]int) {
	const wordPromise = 2 // makes up for the word that is exchanged, so that a likely exchange comes before a blind one
	e.size = sizeOf(a.doc, &e.Fix)
	if e.evident {
		e.size = min(e.size, evidentSize)
	} else if e.structural {
		e.size = min(e.size, modestSize)
		e.promise = e.size // its pattern is rare, so it is tried early
	}
	changes := slices.Clone(e.FollowUps)
	for _, s := range e.Sites {
		changes = append(changes, s.Edit)
	}
	for _, change := range changes {
		old := change.Span.Of(a.doc.Text)
		before, after := a.doc.Words(old).Folded, a.doc.Words(change.Text).Folded
		spare := slices.ContainsFunc(before, func(w string) bool { return !slices.Contains(after, w) && surplus[unqualified(w)] > 0 })
		missing := slices.ContainsFunc(after, func(w string) bool { return !slices.Contains(before, w) && surplus[unqualified(w)] < 0 })
		e.promise = max(e.promise, wordPromise*(number(spare)+number(missing)))
		// The learner's own name for a column says what it was meant to be: MIN(day) AS max_day.
		if name := a.outputName(e.expr); len(before) == 1 && len(after) == 1 {
			e.promise += wordPromise * (number(strings.Contains(name, after[0])) - number(strings.Contains(name, before[0])))
		}
	}
	if e.isOfStages() {
		e.size -= stageAdvantage * number(e.finding != nil)
		e.promise += wordPromise
	}
}

// outputName is the alias of the column that a call computes, if it has one.
func (a *attempt) outputName(call *query.Expr) (name string) {
	a.doc.Root.Walk(func(q *query.Query) {
		for i := 0; call != nil && call.Name != "" && q.Select != nil && i < len(q.Select.Items); i++ {
			if item := q.Select.Items[i]; item.Expr == call && item.Span != call.Outer {
				name = strings.ToLower(item.Name)
			}
		}
	})
	return name
}

// missingTables counts the tables that the query never reads, although each solution reads more of them than their keys.
func (a *attempt) missingTables() (n int) {
	needed := map[*query.Table]int{}
	for _, s := range a.judge.Solutions {
		seen := map[*query.Table]bool{}
		s.Root.WalkExprs(func(e *query.Expr) {
			if e.Op != query.OpColumn || e.Source.Table == nil || seen[e.Source.Table] {
				return
			}
			t := e.Source.Table
			if !slices.ContainsFunc(t.Keys, func(key []int) bool { return slices.Contains(key, e.Column) }) {
				seen[t] = true
				needed[t]++
			}
		})
	}
	for t, solutions := range needed {
		read := slices.ContainsFunc(a.doc.Root.AllSources(), func(s *query.Source) bool { return s.Table == t })
		n += number(solutions == len(a.judge.Solutions) && !read)
	}
	return n
}
