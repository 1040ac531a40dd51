package bipartite

import (
	"math"
	"testing"
)

// The printed weights give the printed matching.
func TestPaperMatching(t *testing.T) {
	best := TopMatchings([][]float64{{1.97, 2.3}, {2.8, 2.47}})[0]
	if best.To[0] != 1 || best.To[1] != 0 || math.Abs(best.Weight-5.1) > 1e-9 {
		t.Errorf("got %+v, want the crossed matching of weight 5.1", best)
	}
}

func TestMatchingIsNotGreedy(t *testing.T) {
	if best := TopMatchings([][]float64{{3, 2.9}, {2.8, 1}})[0]; best.To[0] != 1 || best.To[1] != 0 {
		t.Errorf("got %v, want the crossed matching", best.To)
	}
}
