package tutor

import (
	"cmp"
	"fmt"
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/slicex"
	"qrhint/internal/textedit"
	"qrhint/internal/verdict"
	"qrhint/internal/witness"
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
	sites []site
}

// A spot is one stage of one of the learner's blocks.
type spot struct {
	label string
	stage Stage
	order []int // the stages of the blocks around it, and its own
}

// A reach is a block of the learner's, with the stages in it that no hint can have cleared yet.
type reach struct {
	query *query.Query
	label string
	order []int
	from  int // the index of the first open stage
}

func (r reach) spot(stage Stage) (spot, bool) {
	return spot{r.label, stage, append(slices.Clip(r.order), stageIndex(stage))}, stageIndex(stage) >= r.from
}

// reaches lists the learner's blocks, given the hint at which the walk stopped.
func (h *hint) reaches(root *query.Query) []reach {
	var all []reach
	var visit func(r reach, views map[*query.Source]*query.Select)
	visit = func(r reach, views map[*query.Source]*query.Select) {
		q, deeper := r.query, r.from
		if i := slices.IndexFunc(h.levels, func(l level) bool { return l.mine == q }); i >= 0 {
			r.label, r.from = h.levels[i].role.label, stageIndex(h.levels[i].stage)
			if deeper = r.from; i > 0 || h.entered {
				deeper++
			}
		}
		all = append(all, r)
		inner := func(q *query.Query, label string, stage Stage) {
			closed := int(truth(stageIndex(stage) < deeper)) * len(Stages())
			visit(reach{q, role{label: r.label}.inside(label), append(slices.Clip(r.order), stageIndex(stage)), closed}, nil)
		}
		if q.Select == nil {
			for i, branch := range q.SetChain().Branches {
				if branch != q {
					inner(branch, fmt.Sprintf("branch %d", i+1), From)
				}
			}
			return
		}
		if views == nil {
			views = flatten(q).views
		}
		for _, source := range q.Select.Sources() {
			if views[source] != nil {
				visit(reach{source.Query, r.label, r.order, r.from}, views)
			} else if source.Query != nil && !source.View {
				inner(source.Query, sourceLabel(source), From)
			}
		}
		eachClause(q, func(stage Stage, e *query.Expr) {
			for _, x := range e.Subqueries() {
				inner(x.Query, "subquery in "+string(stage), stage)
			}
		})
	}
	visit(reach{query: root}, nil)
	return all
}

// eachClause visits the roots of a block's own expressions.
func eachClause(q *query.Query, visit func(Stage, *query.Expr)) {
	s := q.Select
	for _, join := range s.Joins() {
		visit(Where, join.On)
	}
	visit(Where, s.Where)
	visit(Having, s.Having)
	for _, item := range s.Items {
		visit(Select, item.Expr)
	}
}

// wide reports whether a hint would take away much of what the learner wrote.
func (h *hint) wide() bool {
	sites, _ := h.render(h.walk.learner)
	total := 0
	return slices.ContainsFunc(sites, func(s site) bool {
		words := len(h.walk.learner.Words(s.Span.Of(h.walk.learner.Text)).Folded)
		total += words
		return s.mistake != precedence && s.mistake != branchOrder && (words > longSite || total > 2*longSite)
	})
}

// tweak helps a learner along their own road, where the stages would lead them off it. It tries small
// changes of their query, and keeps the first with which the verdict accepts it.
func (a advisor) tweak(learner *query.Statement, h *hint) (advice, bool) {
	g := guesser{Document: h.walk.learner, walk: a.walk(learner, a.solutions[0])}
	g.guess(h.reaches(learner.Root))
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
	_, edits := hintOf(touches).render(learner)
	fixed, err := query.Parse(learner.Schema, textedit.Apply(learner.Text, edits))
	if err != nil || a.breaks(learner.Statement, fixed) {
		return nil
	}
	return fixed
}

func hintOf(touches []touch) *hint {
	sites := slices.Concat(slicex.Map(touches, func(t touch) []site { return t.sites })...)
	return &hint{stage: touches[0].stage, block: touches[0].label, path: touches[0].order, sites: sites, tweak: true}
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
	finder := t.Schema.Finder
	if candidate == nil || len(candidate.Root.Columns) != len(t.Target().Columns) {
		return false
	}
	for _, db := range t.databases {
		if c, err := finder.Compare(t.ctx, t.Target(), candidate.Root, db); c != witness.Agree || err != nil {
			return false
		}
	}
	t.searched++
	outcome, err := finder.Find(t.ctx, t.Target(), candidate.Root, witness.Quick, witness.Leads{})
	if err == nil && !outcome.Found {
		t.judged++
		d, err := t.judge(t.ctx, candidate)
		if err != nil || d.Kind != verdict.Refuted {
			return err == nil && d.Kind.Accepted()
		}
		outcome = witness.Outcome{Found: true, Database: d.Database}
	}
	if outcome.Found {
		t.databases = append(t.databases, outcome.Database)
	}
	return false
}

// firstOf gives the touches of the earliest stage, if the hint after them would be the next stage's.
func (a advisor) firstOf(learner textedit.Document, touches []touch) (advice, bool) {
	first := slices.MinFunc(touches, func(a, b touch) int {
		return cmp.Or(slices.Compare(a.order, b.order), cmp.Compare(a.label, b.label))
	})
	now := slices.DeleteFunc(slices.Clone(touches), func(t touch) bool { return t.label != first.label || t.stage != first.stage })
	fixed := a.touched(learner, now)
	if fixed == nil {
		return advice{}, false
	}
	if len(now) < len(touches) {
		f, err := a.judge(a.ctx, fixed)
		if err != nil || f.Kind != verdict.Proved && f.Kind != verdict.Refuted {
			return advice{}, false
		}
		if f.Kind == verdict.Refuted && !(advisor{a.ctx, a.exercise, f.Database}).advise(fixed).continues(first.spot) {
			return advice{}, false
		}
	}
	return advice{hintOf(now), fixed.Text}, true
}

// continues reports whether a hint can follow one at the given spot.
func (a advice) continues(from spot) bool {
	return !a.rewrite && a.path[0] > from.order[0] || a.tweak && slices.Compare(a.path, from.order) >= 0
}
