package align

import (
	"slices"

	"qrhint/internal/query"
)

// EqualColumns groups the columns that a block's conditions make equal.
type EqualColumns [][]query.ColumnRef

// Equalities gathers the conditions of the form a = b of either block, over resolved columns.
func (p *Pair) Equalities(b *Block) EqualColumns {
	var all EqualColumns
	for _, e := range Conjuncts(b.Conditions()) {
		if x, y, ok := p.Resolve(e).ColumnEquality(); ok && !all.Same(x, y) {
			merged := slices.Concat(all.Class(x), all.Class(y))
			all = append(slices.DeleteFunc(all, func(class []query.ColumnRef) bool { return slices.Contains(merged, class[0]) }), merged)
		}
	}
	return all
}

// Class lists the columns that equal c, with c itself.
func (all EqualColumns) Class(c query.ColumnRef) []query.ColumnRef {
	for _, class := range all {
		if slices.Contains(class, c) {
			return class
		}
	}
	return []query.ColumnRef{c}
}

// Same reports whether two columns are equal.
func (all EqualColumns) Same(a, b query.ColumnRef) bool { return slices.Contains(all.Class(a), b) }
