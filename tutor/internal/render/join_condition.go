package render

import (
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/textedit"
	"qrhint/tutor/internal/align"
)

// JoinCondition spells those of the target's conditions that tie two sides of a join together, for a join that a fix
// would leave with no condition. It is empty if there are none. With no left side, it spells those on the right alone.
func (u *Unparser) JoinCondition(left, right []*query.Source) string {
	links := slices.DeleteFunc(align.Conjuncts(u.Target.Conditions()), func(e *query.Expr) bool {
		used := u.Resolve(e).FreeSources()
		uses := func(side []*query.Source) bool {
			return slices.ContainsFunc(used, func(source *query.Source) bool { return slices.Contains(side, source) })
		}
		return e.HasSubquery() || left != nil && !uses(left) || !uses(right) || slices.ContainsFunc(used, func(source *query.Source) bool {
			return !slices.Contains(left, source) && !slices.Contains(right, source)
		})
	})
	return u.Qualified().Conjunction(links)
}

// rejoin gives a join the target's condition, if the piece that was just dropped was the last of its own.
func (m fixer) rejoin(block *query.Select, piece query.Span) {
	if m.Pair == nil || !m.Pair.Working.Owns(block) {
		return
	}
	for _, join := range block.Joins() {
		if join.On == nil || !join.On.HasText() || !join.On.Outer.Contains(piece) || !textedit.AllDeleted(join.On, m.DroppedPieces()) {
			continue
		}
		if m.refilled[join.OnClause]++; m.refilled[join.OnClause] > 1 {
			return
		}
		text, ok := m.spell(block, func(u *Unparser) string { return u.JoinCondition(join.Left.Sources(), join.Right.Sources()) })
		if ok && !slices.ContainsFunc(m.Sites, func(s Site) bool { return join.OnClause.Contains(s.Span) }) {
			m.Dropped = slices.DeleteFunc(m.Dropped, join.On.Outer.Contains)
			m.overwrite(join.On.Outer, text)
		}
	}
}
