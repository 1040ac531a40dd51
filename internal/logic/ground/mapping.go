package ground

import (
	"cmp"
	"slices"

	"qrhint/internal/logic/term"
)

// Mapping pairs variables of one bag with variables of another, by their places.
type Mapping [][2]int

// These bound the variables that are searched over, and the ways tried to pair those of one table.
const (
	maxVariables    = 16
	maxArrangements = 720
)

// Mappings lists up to limit of the largest mappings that pair only variables of one range, likeliest first.
func Mappings(x, y term.Bag, limit int) []Mapping {
	type scored struct {
		mapping Mapping
		score   float64
	}
	best := []scored{{}}
	for first, v := range x.Vars {
		xs, ys := alike(x.Vars, v), alike(y.Vars, v)
		if xs[0] != first || len(ys) == 0 {
			continue
		}
		if max(len(xs), len(ys)) > maxVariables {
			// So many are paired only as they stand.
			for i := range best {
				for k := range min(len(xs), len(ys)) {
					best[i].mapping = append(best[i].mapping, [2]int{xs[k], ys[k]})
				}
			}
			continue
		}
		scores := affinities(x, y, xs, ys)
		var extended []scored
		permute(max(len(xs), len(ys)), min(len(xs), len(ys)), maxArrangements, func(order []int) {
			var added scored
			for i, j := range order {
				if len(xs) > len(ys) {
					i, j = j, i
				}
				added.mapping, added.score = append(added.mapping, [2]int{xs[i], ys[j]}), added.score+scores[i][j]
			}
			for _, old := range best {
				extended = append(extended, scored{slices.Concat(old.mapping, added.mapping), old.score + added.score})
			}
		})
		slices.SortStableFunc(extended, func(a, b scored) int { return cmp.Compare(b.score, a.score) })
		best = extended[:min(limit, len(extended))]
	}
	mappings := make([]Mapping, len(best))
	for i, s := range best {
		mappings[i] = s.mapping
	}
	return mappings
}

// alike lists the places of the variables that range over the same things as v.
func alike(vars []*term.Term, v *term.Term) []int {
	var places []int
	for i, w := range vars {
		if w.Func == v.Func && w.Sort == v.Sort {
			places = append(places, i)
		}
	}
	return places
}

// SameRanges reports whether some mapping pairs all of both lists.
func SameRanges(xs, ys []*term.Term) bool {
	return len(xs) == len(ys) && !slices.ContainsFunc(xs, func(v *term.Term) bool {
		return len(alike(xs, v)) != len(alike(ys, v))
	})
}

func affinities(x, y term.Bag, xs, ys []int) [][]float64 {
	if len(xs) == 1 && len(ys) == 1 {
		return [][]float64{{0}}
	}
	scores := make([][]float64, len(xs))
	theirs := make([]map[uint64]bool, len(ys))
	for j, place := range ys {
		theirs[j] = term.Traits(y, y.Vars[place])
	}
	for i, place := range xs {
		ours := term.Traits(x, x.Vars[place])
		for _, traits := range theirs {
			scores[i] = append(scores[i], similarity(ours, traits))
		}
	}
	return scores
}

// similarity is Jaccard's index.
func similarity(a, b map[uint64]bool) float64 {
	common := 0
	for trait := range a {
		if b[trait] {
			common++
		}
	}
	return float64(common) / float64(max(1, len(a)+len(b)-common))
}

// permute visits up to limit of the ways to list k of the numbers below n, in lexical order.
func permute(n, k, limit int, visit func(order []int)) {
	var extend func(order []int)
	extend = func(order []int) {
		if len(order) == k {
			limit--
			visit(order)
			return
		}
		for i := 0; i < n && limit > 0; i++ {
			if !slices.Contains(order, i) {
				extend(append(order, i))
			}
		}
	}
	extend(make([]int, 0, k))
}
