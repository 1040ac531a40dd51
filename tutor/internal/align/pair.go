package align

import (
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/textedit"
)

// A Scope is where two queries stand in their statements.
type Scope struct {
	Doc      textedit.Document // the working query's statement
	Solution *query.Statement  // the target's
	Outer    *Pair             // the blocks whose columns the two queries can refer to, if any
	Host     *query.Select     // the SELECT of Outer.Working in which the working query is written
}

// A Pair is a block of the working query and one of the target, under one table mapping. The stages add to
// the mapping as they clear the parts of the blocks.
type Pair struct {
	Scope
	Working, Target *Block

	Sources           map[*query.Source]*query.Source     // the target's relations to the working query's
	Columns           map[query.ColumnRef]query.ColumnRef // the same for columns whose position does not carry over
	MatchedSides      map[*Side]*Side                     // the working query's null-supplying sides to the target's
	MatchedSubqueries map[*query.Query]*query.Query       // the target's subqueries to the working query's
	Differing         map[*query.Query]bool               // those of the latter that do not read as the target's do
	Mismatch          float64                             // how many parts have no counterpart, if there is a choice of mappings

	impliedJoinConditions []*query.Expr // the conditions that join the working query's redundant tables
}

func (s Scope) newPair(working, target *query.Query) *Pair {
	return &Pair{
		Scope: s, Working: flattenBeside(working, target), Target: flattenBeside(target, working),
		Sources: map[*query.Source]*query.Source{}, Columns: map[query.ColumnRef]query.ColumnRef{},
		MatchedSides: map[*Side]*Side{}, MatchedSubqueries: map[*query.Query]*query.Query{}, Differing: map[*query.Query]bool{},
	}
}

// EmptyPair is a pair of no blocks, for spelling whole queries of the target in this scope.
func (s Scope) EmptyPair() *Pair {
	none := &query.Select{}
	empty := &Block{Query: &query.Query{}, Top: none, Core: none}
	return &Pair{Scope: s, Working: empty, Target: empty}
}

// TargetRelation is the target's relation for a source of the learner's.
func (p *Pair) TargetRelation(source *query.Source) *Relation {
	for _, r := range p.Target.Relations {
		if p.Sources[r.Source] == source {
			return r
		}
	}
	return nil
}

// TargetConditions is the target's WHERE, with all that counts as part of it.
func (p *Pair) TargetConditions() []*query.Expr {
	return append(Conjuncts(p.Target.Filters), p.impliedJoinConditions...)
}

// PlainConditions is the part of the target's WHERE that holds no subquery, resolved.
func (p *Pair) PlainConditions() []*query.Expr {
	return slices.DeleteFunc(p.ResolveAll(p.TargetConditions()), (*query.Expr).HasSubquery)
}

// Correlates reports whether a resolved expression reads a column of an enclosing block.
func (p *Pair) Correlates(e *query.Expr) bool {
	return slices.ContainsFunc(e.FreeSources(), func(source *query.Source) bool { return p.Working.Relation(source) == nil })
}
