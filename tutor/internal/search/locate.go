package search

import (
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/textedit"
	"qrhint/tutor/internal/rewrite"
	"qrhint/tutor/internal/stage"
)

// variant is a rewritten solution. The rules only guess, so it is not used until the prover has confirmed it.
type variant struct {
	rewrite.Variant
	tried, proved bool
}

// locate walks a query against the solutions, and returns the cheapest finding. If that would undo the learner's
// approach, it tries the solutions' variants too. It returns nil if the stages find no difference from one of them.
func (a *attempt) locate(doc textedit.Document) *stage.Finding {
	var best *stage.Finding
	cheaper := func(f *stage.Finding) bool {
		return best == nil || f == nil || costOf(f, Local).Compare(costOf(best, Local)) < 0
	}
	walk := func(solution *query.Statement, skipNewSubquery bool) *stage.Finding {
		return stage.Task{Doc: doc, Solution: solution, Options: stage.Options{SkipNewSubquery: skipNewSubquery}}.Walk(a.ctx, a.z)
	}
	for i, s := range a.judge.Solutions {
		f := walk(s, reachesWhere(best) && !best.ChangesApproach)
		if f == nil {
			return nil
		}
		if f.Mismatch += i * laterSolution; cheaper(f) && (i == 0 || !f.ChangesApproach || !isOnlyBegun(doc.Root)) {
			best = f
		}
	}
	if !best.ChangesApproach && !best.Unrenderable || isOnlyBegun(doc.Root) && !best.Unrenderable {
		return best
	}
	for _, v := range a.variantsOfSolutions() {
		if v.tried && !v.proved || a.ctx.Err() != nil {
			continue
		}
		f := walk(v.Statement, reachesWhere(best))
		// A variant that undoes the approach too is no help for having cleared a little more of FROM.
		helps := f == nil || !f.ChangesApproach && !f.Unrenderable || f.Further(best) && (f.Position[0].Stage > stage.From || best.TableInSubquery)
		// Totals that are written as a UNION stay one, even if it takes another branch.
		keepsUnion := doc.Root.Set != nil && v.Root.Set != nil && v.Origin.Root.Select.GroupingSets() > 0 && best.Task.Solution == v.Origin
		if (helps && cheaper(f) || keepsUnion && (f == nil || !f.Unrenderable)) && a.isProved(v) {
			if best = f; f == nil {
				break
			}
		}
	}
	return best
}

// isOnlyBegun reports whether a query reads at most one table and does nothing with it, and so has no approach yet.
func isOnlyBegun(q *query.Query) bool {
	s := q.Select
	return s != nil && len(q.AllSources()) <= 1 && s.Where == nil && !s.Grouped && !q.HasLimit() &&
		!slices.ContainsFunc(s.Items, func(item *query.Item) bool { return item.Expr.Has(query.OpWindow) })
}

func reachesWhere(f *stage.Finding) bool {
	return f != nil && !f.Unrenderable && f.Position[0].Stage >= stage.Where
}

func (a *attempt) variantsOfSolutions() []*variant {
	if a.variants == nil {
		a.variants = []*variant{}
		for _, v := range rewrite.Variants(a.judge.Solutions) {
			a.variants = append(a.variants, &variant{Variant: v})
		}
	}
	return a.variants
}

func (a *attempt) isProved(v *variant) bool {
	if !v.tried {
		v.proved = a.judge.Equivalent(a.ctx, v.Origin, v.Statement)
		v.tried = a.ctx.Err() == nil
	}
	return v.proved
}

// pastAllStages stands for a finding where the stages have none: it is at the latest stage at which a hint
// could have been given, and has no fix.
func (a *attempt) pastAllStages() *stage.Finding {
	target := a.judge.Solutions[0]
	at := max(stage.LastStage(a.doc.Root), stage.LastStage(target.Root))
	f := stage.Task{Doc: a.doc, Solution: target}.NewFinding(stage.Position{{Stage: at}}, "")
	f.Enclosing = []stage.Level{{Working: a.doc.Root, Target: target.Root, Stage: at}}
	f.Unrenderable = true
	return f
}
