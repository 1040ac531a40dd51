package tutor

import (
	"context"
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/similarity"
	"qrhint/internal/textedit"
	"qrhint/solver"
)

// A walk takes the learner's query through the stages against one solution, up to the first that differs.
type walk struct {
	ctx      context.Context
	z        *solver.Context
	learner  textedit.Document
	solution solution
	// strict blames an outer join even where the learner's conditions make it an inner one.
	strict bool
	// coarse repairs a clause by its parts' spelling alone, for when a finer repair does not hold up.
	coarse bool
	// ownRoad gives up on a WHERE that needs a subquery unlike any of the learner's. Such a repair is the
	// costliest to find and is a detour, so it is not sought when a hint as good is in hand.
	ownRoad bool
}

type solution struct{ *query.Statement }

func (s solution) word(span query.Span) string { return span.Of(s.Text) }

// A use is what becomes of a query's rows, which decides what about them matters.
type use uint8

const (
	asResult use = iota
	asSource     // in FROM: columns go by meaning, not by position
	asValue      // a scalar subquery, or a branch of an operation that keeps duplicates
	asSet        // under IN, ANY or ALL, or a branch of an operation that drops duplicates
	asTest       // under EXISTS
)

func (u use) fixedWidth() bool { return u == asValue || u == asSet }

func (u use) countsDuplicates() bool { return u != asSet && u != asTest }

// A role is a query's place in the one around it.
type role struct {
	use      use
	label    string
	outer    *pair
	at       *query.Select // the learner's block of outer in which the query is written
	excludes bool          // under NOT IN
	named    bool          // a query around it refers to its columns by name
	last     Stage         // the last stage to walk; empty for all
	// For asSource: which of the solution's columns are read, and where the learner's for each is put.
	wanted  []bool
	columns []int
}

func (r role) inside(label string) string {
	if r.label == "" {
		return label
	}
	return label + " of " + r.label
}

// A pair is a block of the learner's and one of the solution's, under one table mapping.
type pair struct {
	*walk
	role       role
	outer      *pair
	mine, goal *block

	sources  map[*query.Source]*query.Source     // the solution's leaves to the learner's
	columns  map[query.ColumnRef]query.ColumnRef // where a column's position does not carry over
	twins    map[*side]*side                     // the learner's padded sides to the solution's
	standIns map[*query.Query]*query.Query       // the solution's subqueries to the learner's
	doubtful map[*query.Query]bool               // the stand-ins that do not read as the solution's do
	spare    []*query.Expr                       // the conditions that join the learner's harmless extra tables
	unlike   float64                             // the misfit, where there is a choice of mappings
	matched  []int                               // for each of the solution's outputs the learner's, or -1
}

// compare returns the first hint for a query, or nil if no stage finds a difference.
func (w *walk) compare(mine, goal *query.Query, r role) *hint {
	var h *hint
	switch {
	case mine.Select != nil && goal.Select != nil:
		h = w.blocks(mine, goal, r)
	case mine.Values == nil && goal.Values == nil:
		h = w.sets(mine, goal, r)
	case similarity.QueryFingerprint(mine) != similarity.QueryFingerprint(goal):
		h = &hint{stage: From, block: r.label, path: []int{0}, broken: true, detour: true}
	}
	if h != nil {
		h.levels = append(h.levels, level{mine, goal, r, Stages()[h.path[0]]})
	}
	return h
}

// blocks walks the stages under each promising table mapping, and keeps the one that blames least.
func (w *walk) blocks(mine, goal *query.Query, r role) *hint {
	var best *hint
	for i, p := range w.mappings(mine, goal, r) {
		h := p.stages()
		if h == nil {
			copy(r.columns, p.matched)
			return nil
		}
		h.misfit += int(200 * p.unlike)
		// A mapping that fits clearly worse must show more for it than a cleared FROM.
		if i == 0 || h.better(best) && (h.misfit < best.misfit+140 || h.path[0] > stageIndex(Where)) {
			best = h
		}
	}
	return best
}

func (p *pair) stages() *hint {
	for i, stage := range []func() *hint{p.from, p.where, p.groupBy, p.having, p.selectList, p.orderBy} {
		if p.role.last != "" && i > stageIndex(p.role.last) {
			break
		}
		if h := stage(); h != nil {
			return h
		}
	}
	return nil
}

// wholly is a pair for spelling whole queries of the solution in the place that r describes.
func (w *walk) wholly(r role) *pair {
	none := &query.Select{}
	empty := &block{query: &query.Query{}, top: none, core: none}
	return &pair{walk: w, role: r, outer: r.outer, mine: empty, goal: empty}
}

// goalConditions is the solution's WHERE, with all that counts as part of it.
func (p *pair) goalConditions() []*query.Expr {
	return append(conjunctsOf(p.goal.filters), p.spare...)
}

// plainConditions is the part of the solution's WHERE that holds no subquery, resolved.
func (p *pair) plainConditions() []*query.Expr {
	return slices.DeleteFunc(p.resolveAll(p.goalConditions()), (*query.Expr).HasSubquery)
}
