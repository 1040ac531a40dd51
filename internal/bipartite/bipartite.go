// Package bipartite pairs the rows of a table of weights with its columns. It must not know what they stand for.
package bipartite

import (
	"cmp"
	"slices"
)

// Greedy pairs rows with columns, the heaviest pair first and the earliest among equals. A weight that is
// not above zero is no edge. It returns each row's column, or -1.
func Greedy[W int | float64](rows, columns int, weight func(row, column int) W) []int {
	type edge struct {
		row, column int
		weight      W
	}
	var edges []edge
	for row := range rows {
		for column := range columns {
			if w := weight(row, column); w > 0 {
				edges = append(edges, edge{row, column, w})
			}
		}
	}
	slices.SortStableFunc(edges, func(a, b edge) int { return cmp.Compare(b.weight, a.weight) })
	match := slices.Repeat([]int{-1}, rows)
	for _, e := range edges {
		if match[e.row] < 0 && !slices.Contains(match, e.column) {
			match[e.row] = e.column
		}
	}
	return match
}

// beamWidth bounds the partial matchings that TopMatchings keeps, since their number grows as a factorial.
const beamWidth = 512

// A Matching gives each row a column, or -1.
type Matching struct {
	To     []int
	Weight float64
}

// TopMatchings returns the heaviest matchings of a bipartite graph, best first; a weight of zero is no edge.
// It extends partial matchings a row at a time, and is exact while there are at most beamWidth.
func TopMatchings(weights [][]float64) []Matching {
	partial := []Matching{{}}
	for _, row := range weights {
		var next []Matching
		for _, m := range partial {
			for to, weight := range row {
				if weight > 0 && !slices.Contains(m.To, to) {
					next = append(next, Matching{append(slices.Clip(m.To), to), m.Weight + weight})
				}
			}
			next = append(next, Matching{append(slices.Clip(m.To), -1), m.Weight})
		}
		slices.SortStableFunc(next, func(a, b Matching) int { return cmp.Compare(b.Weight, a.Weight) })
		partial = next[:min(len(next), beamWidth)]
	}
	return partial
}
