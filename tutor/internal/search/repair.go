package search

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"qrhint/internal/query"
	"qrhint/tutor/internal/render"
)

// The stages ask how a query differs from a solution. This search asks what must change: it tries edits of the
// learner's own query on a few small databases, extends those that bring more rows right, and gives the verdict
// only the sets of edits that pass them all. Each database that refutes such a set joins the others.

// The budgets of one search.
const (
	maxEdits       = 3 // beyond the evident ones
	likeliestEdits = 8
	// Work counts the tokens of the queries that are tried. A repair that is all but right earns as much again.
	maxWork          = 7000
	workAfterFinding = 2500
	leastTries       = 70 // however long the query is
	maxSingles       = 84 // edits tried by themselves
	maxUnlikely      = 6  // of those, edits of parts that a solution has too
	maxExtended      = 2  // sets of edits that are extended at each size
	maxAdditions     = 32 // edits that each is extended with
	blindPairs       = 10 // of the likeliest one-word edits, all pairs are tried: two slips can hide each other
	maxSearches      = 14 // sets that are given a quick search for a database of their own
	maxVerdicts      = 3  // and of those, the full verdict
	batchSize        = 12 // candidates that share the loading of a database
)

// repair is a set of edits, with what the databases say of it.
type repair struct {
	edits  []*edit
	query  *query.Statement
	score  float64
	nearly bool // it passed the first databases, and only one of its own refuted it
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
	tried              map[string]repair // by text; without a query if it is invalid or scored too low
	work, budget       int
	searches, verdicts int
	bound              int // a repair must be smaller
	found              *repair
	deletion           *edit // the stages' finding, if all that it does is to delete
}

func (a *attempt) repairsByEdits() iter.Seq[*Hint] {
	return func(yield func(*Hint) bool) {
		r := &repairer{attempt: a, tried: map[string]repair{}, budget: maxWork, bound: largestRepair}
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
		if e.finding != nil && !slices.ContainsFunc(e.Sites, func(s render.Site) bool { return s.Text != "" }) {
			r.deletion = e
		}
		if more, ok := base.with(e); e.evident && ok {
			base = more
		} else if e.size < r.bound {
			edits = append(edits, e)
		}
	}
	if len(edits)+len(base.edits) == 0 {
		return
	}
	differing, agreeing, err := r.judge.Schema.Finder.Contrast(r.ctx, r.judge.Target(), r.doc.Root)
	if err != nil {
		return
	}
	r.databases = slices.Concat([]query.Database{r.witness}, differing, agreeing)
	scored := r.try([]repair{base, {}}, math.Inf(-1))
	if len(scored) == 0 || r.found != nil {
		return
	}
	// Evident edits that make things worse, or leave the query invalid, are tried as the others are.
	start := scored[0]
	if last := scored[len(scored)-1]; last.score > start.score+clearlyWorse {
		start = last
	}
	if len(start.edits) == 0 {
		edits = slices.Concat(base.edits, edits)
	}
	if len(start.query.Root.Columns) != len(r.judge.Target().Columns) {
		edits = slices.DeleteFunc(edits, func(e *edit) bool { return !e.isOfStages() && !e.evident })
	}
	// A first pass over the likeliest edits finds most repairs, and their size then rules out much of the second.
	r.widen(start, edits[:min(len(edits), likeliestEdits)])
	if r.found != nil {
		r.work = max(r.work, r.budget-workAfterFinding)
	}
	r.widen(start, edits)
}

// widen adds to the evident edits one more, then two, then three.
func (r *repairer) widen(base repair, edits []*edit) {
	likely := slices.DeleteFunc(slices.Clone(edits), func(e *edit) bool { return e.unlikely })
	firsts := edits[:min(len(edits), len(likely)+maxUnlikely, maxSingles)]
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
	likeliest := slices.DeleteFunc(slices.Clone(firsts), func(e *edit) bool { return e.size > slipSize && r.best != nil })
	likeliest = likeliest[:min(len(likeliest), blindPairs)]
	slices.SortStableFunc(edits, func(x, y *edit) int { return cmp.Compare(helpful(x), helpful(y)) })
	for size := 2; size <= maxEdits; size++ {
		var longer []repair
		for _, p := range r.mostHelpful(frontier) {
			// What is all but right gets every edit. A second is sought after a real gain, a third if two have mended half.
			switch {
			case (p.nearly || p.score >= max(-nearMiss, base.score/2)) && r.found == nil && len(edits) > likeliestEdits:
				r.budget = 2 * maxWork
				longer = append(longer, r.extend(p, edits[:min(len(edits), maxSingles)])...)
			case size == 2 && (r.best == nil || p.score >= base.score+realGain || p.edits[len(p.edits)-1].finding != nil), p.score >= base.score/2:
				longer = append(longer, r.extend(p, edits[:min(len(likely), maxAdditions)])...)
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
