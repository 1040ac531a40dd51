package tutor

import (
	"cmp"
	"fmt"
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/slicex"
	"qrhint/internal/textedit"
	"qrhint/internal/witness"
	"qrhint/tutor/internal/align"
	"qrhint/tutor/internal/mistake"
	"qrhint/tutor/internal/render"
	"qrhint/tutor/internal/stage"
)

// The budgets of one search for a tweak.
const (
	tweaksRun      = 90 // candidates run on the databases at hand
	tweaksSearched = 10 // of those, given a quick search for a database of their own
	tweaksJudged   = 2  // and of those, a full verdict
)

// A touch is one small change to the learner's query, which may take several sites.
type touch struct {
	spot
	sites []render.Site
}

// A spot is one stage of one of the learner's blocks.
type spot struct {
	label string
	stage stage.Stage
	order stage.Position // the stages of the blocks around it, and its own
}

// A reach is a block of the learner's, with the stages in it that no hint can have cleared yet.
type reach struct {
	query *query.Query
	label string
	order stage.Position
	from  stage.Stage // the first open stage
}

func (r reach) spot(st stage.Stage) (spot, bool) {
	return spot{r.label, st, append(slices.Clip(r.order), stage.Step{Stage: st})}, st >= r.from
}

// reaches lists the learner's blocks, given the hint at which the walk stopped.
func reaches(h *stage.Finding, root *query.Query) []reach {
	var all []reach
	var visit func(r reach, views map[*query.Source]*query.Select)
	visit = func(r reach, views map[*query.Source]*query.Select) {
		q, deeper := r.query, r.from
		if i := slices.IndexFunc(h.Enclosing, func(l stage.Level) bool { return l.Working == q }); i >= 0 {
			r.label, r.from = h.Enclosing[i].Label, h.Enclosing[i].Stage
			if deeper = r.from; i > 0 || h.InnerBlocksChecked {
				deeper++
			}
		}
		all = append(all, r)
		inner := func(q *query.Query, label string, st stage.Stage) {
			closed := stage.From
			if st < deeper {
				closed = stage.OrderBy + 1
			}
			visit(reach{q, stage.Label(label, r.label), append(slices.Clip(r.order), stage.Step{Stage: st}), closed}, nil)
		}
		if q.Select == nil {
			for i, branch := range q.SetChain().Branches {
				if branch != q {
					inner(branch, fmt.Sprintf("branch %d", i+1), stage.From)
				}
			}
			return
		}
		if views == nil {
			views = align.Flatten(q).Inlined
		}
		for _, source := range q.Select.Sources() {
			if views[source] != nil {
				visit(reach{source.Query, r.label, r.order, r.from}, views)
			} else if source.Query != nil && !source.View {
				inner(source.Query, stage.SourceLabel(source), stage.From)
			}
		}
		eachClause(q, func(st stage.Stage, e *query.Expr) {
			for _, x := range e.Subqueries() {
				inner(x.Query, "subquery in "+st.String(), st)
			}
		})
	}
	visit(reach{query: root}, nil)
	return all
}

// eachClause visits the roots of a block's own expressions.
func eachClause(q *query.Query, visit func(stage.Stage, *query.Expr)) {
	s := q.Select
	for _, join := range s.Joins() {
		visit(stage.Where, join.On)
	}
	visit(stage.Where, s.Where)
	visit(stage.Having, s.Having)
	for _, item := range s.Items {
		visit(stage.Select, item.Expr)
	}
}

// tooWide reports whether a hint would take away much of what the learner wrote.
func tooWide(h *stage.Finding) bool {
	sites := h.Shown()
	total := 0
	return slices.ContainsFunc(sites, func(s render.Site) bool {
		words := len(h.Task.Doc.Words(s.Span.Of(h.Task.Doc.Text)).Folded)
		total += words
		return s.Mistake != mistake.Precedence && s.Mistake != mistake.BranchOrder && (words > render.LongSite || total > 2*render.LongSite)
	})
}

// tweak helps a learner along their own road, where the stages would lead them off it. It tries small
// changes of their query, and keeps the first with which the verdict accepts it.
func (a advisor) tweak(learner *query.Statement, h *stage.Finding) (advice, bool) {
	g := guesser{Document: h.Task.Doc, task: taskOf(learner, a.solutions[0])}
	g.guess(reaches(h, learner.Root))
	candidates := [][]touch{g.sure}
	for _, t := range g.maybe {
		candidates = append(candidates, append(slices.Clip(g.sure), t))
	}
	if g.distinct != nil {
		with := slicex.Map(candidates, func(touches []touch) []touch { return append(slices.Clip(touches), *g.distinct) })
		// By itself it is as small a change as any.
		candidates = slices.Concat(candidates[:1], with[:1], candidates[1:], with[1:])
	}
	trial := trial{advisor: a, databases: []query.Database{a.witness}}
	for _, touches := range candidates[:min(len(candidates), tweaksRun)] {
		if len(touches) > 0 && !trial.spent() && trial.passes(a.touched(g.Document, touches)) {
			return a.firstOf(g.Document, touches)
		}
	}
	return advice{}, false
}

// touched is the query with the touches applied, or nil if that is not valid.
func (a advisor) touched(learner textedit.Document, touches []touch) *query.Statement {
	fixed, err := query.Parse(learner.Schema, hintOf(learner, touches).Edited())
	if err != nil || a.breaks(learner.Statement, fixed) {
		return nil
	}
	return fixed
}

func hintOf(learner textedit.Document, touches []touch) *stage.Finding {
	sites := slices.Concat(slicex.Map(touches, func(t touch) []render.Site { return t.sites })...)
	return stage.Task{Doc: learner}.NewFinding(touches[0].order, touches[0].label, sites...)
}

// A trial tests candidates, and keeps each database that refutes one for those that follow.
type trial struct {
	advisor
	databases        []query.Database
	searched, judged int
}

func (t *trial) spent() bool {
	return t.searched == tweaksSearched || t.judged == tweaksJudged || t.ctx.Err() != nil
}

func (t *trial) passes(candidate *query.Statement) bool {
	finder := t.schema.finder
	if candidate == nil || len(candidate.Root.Columns) != len(t.target().Columns) {
		return false
	}
	for _, db := range t.databases {
		if agrees, err := finder.Agrees(t.ctx, t.target(), candidate.Root, db); !agrees || err != nil {
			return false
		}
	}
	t.searched++
	outcome, err := finder.Find(t.ctx, t.target(), candidate.Root, witness.Quick, nil)
	if err == nil && !outcome.Found {
		t.judged++
		var f finding
		if f, err = t.judge(t.ctx, candidate); f.proved {
			return true
		}
		// A search among candidates is a search for the finder's blind spots too, so it gets a second look.
		if outcome = f.Outcome; err == nil && !outcome.Found {
			outcome, err = finder.Find(t.ctx, candidate.Root, t.target(), witness.Thorough, nil)
		}
	}
	if outcome.Found {
		t.databases = append(t.databases, outcome.Database)
	}
	return err == nil && !outcome.Found
}

// firstOf gives the touches of the earliest stage, if the hint after them would be the next stage's.
func (a advisor) firstOf(learner textedit.Document, touches []touch) (advice, bool) {
	first := slices.MinFunc(touches, func(a, b touch) int {
		return cmp.Or(a.order.Compare(b.order), cmp.Compare(a.label, b.label))
	})
	now := slices.DeleteFunc(slices.Clone(touches), func(t touch) bool { return t.label != first.label || t.stage != first.stage })
	fixed := a.touched(learner, now)
	if fixed == nil {
		return advice{}, false
	}
	if len(now) < len(touches) {
		f, err := a.judge(a.ctx, fixed)
		if err != nil || !f.proved && !f.Found {
			return advice{}, false
		}
		if f.Found && !(advisor{a.ctx, a.exercise, f.Database}).advise(fixed).continues(first.spot) {
			return advice{}, false
		}
	}
	return advice{hintOf(learner, now), fixed.Text, true}, true
}

// continues reports whether a hint can follow one at the given spot.
func (a advice) continues(from spot) bool {
	return !a.Rewrite && a.Position[0].Stage > from.order[0].Stage || a.tweak && a.Position.Compare(from.order) >= 0
}
