package engine

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"qrhint/internal/query"
)

// Scaling both sides by a large power of ten takes the same sum down the general path.
func TestSmallNumbersAgreeWithLargeOnes(t *testing.T) {
	random, large := rand.New(rand.NewPCG(1, 3)), powerOfTen(30)
	number := func() *big.Rat {
		most := []int64{4, 50, 1<<31 - 1}[random.IntN(3)]
		return big.NewRat(random.Int64N(2*most+1)-most, 1+random.Int64N(most))
	}
	for range 5000 {
		a, b := number(), number()
		digits, mode := random.IntN(10), rounding(random.IntN(int(up)+1))
		want := new(big.Rat).Quo(rounded(new(big.Rat).Mul(a, large), digits-30, mode), large)
		if got := rounded(a, digits, mode); !sameNumber(got, want) {
			t.Fatalf("%v to %d digits in mode %d: %v, want %v", a, digits, mode, got, want)
		}
		if b.Sign() == 0 {
			continue
		}
		for op := query.OpAdd; op <= query.OpMod; op++ {
			want := combine(op, new(big.Rat).Mul(a, large), new(big.Rat).Mul(b, large))
			for range map[query.Op]int{query.OpAdd: 1, query.OpSub: 1, query.OpMod: 1, query.OpMul: 2}[op] {
				want = new(big.Rat).Quo(want, large)
			}
			if got := combine(op, a, b); !sameNumber(got, want) {
				t.Fatalf("operation %d on %v and %v: %v, want %v", op, a, b, got, want)
			}
		}
	}
}
