package search

import (
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/verdict"
	"qrhint/internal/witness"
	"qrhint/tutor/internal/render"
)

// try scores repairs, and returns those above the floor. A score is the negative of what is still wrong, so that
// it keeps its meaning as databases are added.
func (r *repairer) try(repairs []repair, floor float64) (above []repair) {
	var valid []repair
	var queries []*query.Query
	for _, p := range repairs {
		if p.size() >= r.bound || r.work >= r.budget || r.isSpent() {
			continue
		}
		text := r.textWith(p.edits)
		if old, known := r.tried[text]; known {
			if old.query != nil && old.score > floor && len(old.edits) == len(p.edits) {
				above = append(above, old)
			}
			continue
		}
		r.tried[text] = repair{}
		r.work += min(len(r.doc.Tokens), maxWork/leastTries)
		var err error
		if p.query, err = query.Parse(r.doc.Schema, text); err == nil {
			valid, queries = append(valid, p), append(queries, p.query.Root)
		}
	}
	if len(valid) == 0 {
		return above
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
			p.score, p.nearly = -nearMiss, true
		}
		above, r.tried[p.query.Text] = append(above, p), p
	}
	return above
}

// realGain is one more database that comes right, or two that come much nearer.
const realGain = 0.5

// clearlyWorse is a whole database more that goes wrong.
const clearlyWorse = 0.9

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
	outcome, err := r.judge.QuickSearch(r.ctx, s)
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

// isPatchwork reports whether a repair only makes harmless what the stages would delete, as a LEFT JOIN does a
// needless join, or a key in GROUP BY needless groups. That part is then the mistake, and should go.
func (r *repairer) isPatchwork(p repair) bool {
	if r.deletion == nil || slices.Contains(p.edits, r.deletion) || !slices.ContainsFunc(p.edits, func(e *edit) bool { return !e.evident }) {
		return false
	}
	deletion := &edit{Fix: render.Fix{Sites: r.deletion.Sites}}
	others := slices.DeleteFunc(slices.Clone(p.edits), func(e *edit) bool { return e.isWithin(deletion) })
	without, err := query.Parse(r.doc.Schema, r.textWith(append(others, deletion)))
	if err != nil || !r.isRight(without) {
		return false
	}
	// What was harmless from the start may stay.
	deleted, err := query.Parse(r.doc.Schema, r.best.Fixed)
	if err != nil {
		return false
	}
	outcome, _ := r.judge.Schema.Finder.Find(r.ctx, r.doc.Root, deleted.Root, witness.Quick, witness.Leads{})
	return outcome.Found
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
