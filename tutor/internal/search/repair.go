package search

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/remark"
	"qrhint/internal/verdict"
	"qrhint/internal/witness"
	"qrhint/tutor/internal/stage"
)

// The stages ask how a query differs from a solution. This search asks what must change: it tries edits of the
// learner's own query on a few small databases, extends those that bring more rows right, and gives the verdict
// only the sets of edits that pass them all. Each database that refutes such a set joins the others.

// The budgets of one search.
const (
	maxEdits     = 3   // beyond the evident ones
	maxSingles   = 110 // edits tried by themselves
	maxExtended  = 2   // sets of edits that are extended at each size
	maxAdditions = 32  // edits that each is extended with
	blindPairs   = 6   // of the likeliest edits, all pairs are tried: two slips can hide each other
	maxSearches  = 14  // sets that are given a quick search for a database of their own
	maxVerdicts  = 3   // and of those, the full verdict
	batchSize    = 12  // candidates that share the loading of a database
)

// repair is a set of edits, with what the databases say of it.
type repair struct {
	edits []*edit
	query *query.Statement
	score float64
}

func (r repair) size() (n int) {
	for _, e := range r.edits {
		n += e.size
	}
	return n
}

// with is false if the edit overlaps one that the repair has.
func (r repair) with(e *edit) (repair, bool) {
	return repair{edits: append(slices.Clip(r.edits), e)}, !slices.ContainsFunc(r.edits, e.overlaps)
}

// repairer is one search for a repair.
type repairer struct {
	*attempt
	databases          []query.Database
	tried              map[string]bool
	searches, verdicts int
	bound              int // a repair must be smaller
	found              *repair
	needless           []remark.Note // of the query as it is; made when first needed
}

func (a *attempt) repairsByEdits() iter.Seq[*Hint] {
	return func(yield func(*Hint) bool) {
		r := &repairer{attempt: a, tried: map[string]bool{}, bound: largestRepair}
		if a.best != nil && a.best.Cost.Complete {
			r.bound = min(r.bound, a.best.Cost.Size)
		}
		if r.run(); r.found != nil {
			p := r.minimised(*r.found)
			if yield(a.firstStep(p, false)) {
				yield(a.firstStep(p, true))
			}
		}
	}
}

func (r *repairer) run() {
	var base repair
	var edits []*edit
	for _, e := range r.possibleEdits() {
		if more, ok := base.with(e); e.evident && ok {
			base = more
		} else if e.size < r.bound {
			edits = append(edits, e)
		}
	}
	if len(edits)+len(base.edits) == 0 {
		return
	}
	if r.bound == largestRepair {
		r.bound += base.size()
	}
	differing, agreeing, err := r.judge.Schema.Finder.Contrast(r.ctx, r.judge.Target(), r.doc.Root)
	if err != nil {
		return
	}
	r.databases = slices.Concat([]query.Database{r.witness}, differing, agreeing)
	scored := r.try([]repair{base}, math.Inf(-1))
	if len(scored) == 0 {
		// The evident edits leave the query invalid, or too large a repair. They are then tried as the others are.
		edits, base = slices.Concat(base.edits, edits), repair{}
		scored = r.try([]repair{base}, math.Inf(-1))
	}
	if len(scored) == 0 || r.found != nil {
		return
	}
	r.widen(scored[0], edits)
}

// widen adds to the evident edits one more, then two, then three.
func (r *repairer) widen(base repair, edits []*edit) {
	firsts := edits[:min(len(edits), maxSingles)]
	if missing := r.missingTables(); missing > 0 {
		// No other edit can bring a table in.
		firsts = slices.DeleteFunc(slices.Clone(edits), func(e *edit) bool { return !e.changesTables() || missing > 1 })
	}
	frontier := r.extend(base, firsts)
	frontier = append(frontier, r.try(groupsOf(base, firsts, edits), base.score)...)
	// What helps by itself is likely to help beside another edit.
	helpful := func(e *edit) int {
		return -number(slices.ContainsFunc(frontier, func(p repair) bool { return slices.Contains(p.edits, e) }))
	}
	likeliest := slices.Clone(firsts[:min(len(firsts), blindPairs)])
	slices.SortStableFunc(edits, func(x, y *edit) int { return cmp.Compare(helpful(x), helpful(y)) })
	for size := 2; size <= maxEdits; size++ {
		var longer []repair
		for _, p := range r.mostHelpful(frontier) {
			// What is all but right gets every edit. Otherwise a third is sought only if two have mended half.
			switch {
			case p.score >= -nearMiss && r.found == nil:
				longer = append(longer, r.extend(p, edits[:min(len(edits), maxSingles)])...)
			case size == 2 || p.score >= base.score/2:
				longer = append(longer, r.extend(p, edits[:min(len(edits), maxAdditions)])...)
			}
		}
		for i := 0; size == 2 && i < len(likeliest); i++ {
			if p, ok := base.with(likeliest[i]); ok {
				p.score = base.score
				longer = append(longer, r.extend(p, likeliest[i+1:])...)
			}
		}
		frontier = longer
	}
}

// groupsOf makes a repair of each set of edits that belong together, and that no one of them would lead to.
func groupsOf(base repair, firsts, edits []*edit) (groups []repair) {
	seen := map[string]bool{"": true}
	for _, first := range firsts {
		if seen[first.group] {
			continue
		}
		seen[first.group] = true
		p := base
		for _, e := range edits {
			if more, ok := p.with(e); ok && e.group == first.group {
				p = more
			}
		}
		if n := len(p.edits) - len(base.edits); 1 < n && n <= maxEdits {
			groups = append(groups, p)
		}
	}
	return groups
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

// mostHelpful keeps the best few of the repairs that have room for another edit.
func (r *repairer) mostHelpful(repairs []repair) []repair {
	byScore := func(x, y repair) int { return cmp.Or(cmp.Compare(y.score, x.score), cmp.Compare(x.size(), y.size())) }
	repairs = slices.DeleteFunc(repairs, func(p repair) bool { return p.size()+1 >= r.bound })
	slices.SortStableFunc(repairs, byScore)
	return repairs[:min(len(repairs), maxExtended)]
}

// extend tries a repair with each further edit, and returns those that score better than it does.
func (r *repairer) extend(p repair, edits []*edit) (better []repair) {
	var candidates []repair
	for _, e := range edits {
		if more, ok := p.with(e); ok {
			candidates = append(candidates, more)
		}
	}
	for batch := range slices.Chunk(candidates, batchSize) {
		better = append(better, r.try(batch, p.score)...)
	}
	return better
}

// try scores repairs, and returns those above the floor. A score is the negative of what is still wrong, so that
// it keeps its meaning as databases are added.
func (r *repairer) try(repairs []repair, floor float64) (above []repair) {
	var valid []repair
	var queries []*query.Query
	for _, p := range repairs {
		if p.size() >= r.bound || r.isSpent() {
			continue
		}
		text := r.textWith(p.edits)
		if r.tried[text] {
			continue
		}
		r.tried[text] = true
		var err error
		if p.query, err = query.Parse(r.doc.Schema, text); err == nil {
			valid, queries = append(valid, p), append(queries, p.query.Root)
		}
	}
	if len(valid) == 0 {
		return nil
	}
	full := float64(len(r.databases))
	scores, err := r.judge.Schema.Finder.Score(r.ctx, r.judge.Target(), queries, r.databases, full+floor)
	for i := 0; err == nil && i < len(valid); i++ {
		p := valid[i]
		if p.score = scores[i] - full; scores[i] < 0 {
			continue
		}
		if p.score == 0 && len(p.edits) > 0 && p.size() < r.bound && r.isRight(p.query) && !r.isPatchwork(p) {
			r.found, r.bound = &p, p.size()
		} else if p.score == 0 {
			p.score = -nearMiss
		}
		above = append(above, p)
	}
	return above
}

// nearMiss is what is still wrong with a repair that only a database of its own refutes.
const nearMiss = 0.5

func (r *repairer) isSpent() bool {
	return r.searches >= maxSearches || r.verdicts >= maxVerdicts || r.ctx.Err() != nil
}

// isRight reports whether a query that passes the first databases is accepted, by the cheapest means that tell.
func (r *repairer) isRight(s *query.Statement) bool {
	finder, target := r.judge.Schema.Finder, r.judge.Target()
	if d, known := r.decisions[s.Text]; known {
		return d.Kind.Accepted()
	}
	for _, db := range slices.Backward(r.databases) {
		if c, err := finder.Compare(r.ctx, target, s.Root, db); err != nil || c == witness.Differ {
			return false
		}
	}
	if r.isSpent() || r.isUnsafe(s) {
		return false
	}
	r.searches++
	outcome, err := finder.Find(r.ctx, target, s.Root, witness.Quick, witness.Leads{})
	if err == nil && !outcome.Found {
		d := r.decide(s)
		if d.Kind.Accepted() {
			return true
		}
		r.verdicts++
		outcome = witness.Outcome{Found: d.Kind == verdict.Refuted, Database: d.Database}
	}
	if outcome.Found {
		r.databases = slices.Insert(r.databases, 0, outcome.Database)
	}
	return false
}

// isPatchwork reports whether a repair works by making some part needless, as a key that is added to GROUP BY may
// make each group one row. That part is then the mistake, and should go.
func (r *repairer) isPatchwork(p repair) bool {
	// Even so it is better than a hint that undoes much of the learner's work.
	rival := r.best != nil && (r.best.Cost.Complete && r.best.Cost.Size <= modestSize || !r.best.Cost.Complete && !r.best.ChangesApproach)
	if !rival || !slices.ContainsFunc(p.edits, func(e *edit) bool { return !e.evident && e.finding == nil }) {
		return false
	}
	after := r.judge.Notes(r.ctx, p.query)
	if len(after) > 0 && r.needless == nil {
		r.needless = append([]remark.Note{}, r.judge.Notes(r.ctx, r.doc.Statement)...)
	}
	return slices.ContainsFunc(after, func(n remark.Note) bool {
		return !slices.ContainsFunc(r.needless, func(old remark.Note) bool { return old.Code == n.Code })
	})
}

// minimised undoes each edit in turn, and leaves it out if the query is right all the same.
func (r *repairer) minimised(p repair) repair {
	r.searches, r.verdicts = 0, 0
	for i := len(p.edits) - 1; i >= 0 && len(p.edits) > 1; i-- {
		fewer := slices.Delete(slices.Clone(p.edits), i, i+1)
		if s, err := query.Parse(r.doc.Schema, r.textWith(fewer)); err == nil && r.isRight(s) && !r.isPatchwork(repair{edits: fewer, query: s}) {
			p = repair{edits: fewer, query: s}
		}
	}
	return p
}

// firstStep is the hint for the edits of a repair's earliest stage. With atOnce its fix makes the later edits too,
// for a repair whose parts are not valid, or would not be found again, one by one.
func (a *attempt) firstStep(p repair, atOnce bool) *Hint {
	stages := func(e *edit) []stage.Stage {
		var all []stage.Stage
		for _, step := range e.position {
			all = append(all, step.Stage)
		}
		return all
	}
	first := slices.MinFunc(p.edits, func(x, y *edit) int {
		return cmp.Or(slices.Compare(stages(x), stages(y)), cmp.Compare(x.block, y.block))
	})
	now := slices.DeleteFunc(slices.Clone(p.edits), func(e *edit) bool { return e.block != first.block || e.stage() != first.stage() })
	cost := Cost{Complete: true, Size: p.size()}
	if len(now) == 1 && first.finding != nil {
		return &Hint{Finding: first.finding, Strategy: first.strategy, Cost: cost, planned: len(p.edits) == 1, Fixed: a.best.Fixed, validated: true}
	}
	f := a.located.Task.NewFinding(first.position, first.block)
	later := slices.DeleteFunc(slices.Clone(p.edits), func(e *edit) bool { return slices.Contains(now, e) })
	for i, e := range now {
		now[i] = e.widened(a.doc, slices.Concat(now, later))
	}
	f.Fix = combined(now)
	if rest := combined(later); atOnce {
		_, changes := rest.Render(a.doc)
		f.FollowUps = append(f.FollowUps, changes...)
	}
	return &Hint{Finding: f, Strategy: first.strategy, Cost: cost, planned: true}
}
