package engine

import (
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"qrhint/internal/query"
)

func TestDecimalsKeepTheirOrderAndScaleAsText(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 4))
	number := func() query.Value {
		most, scale := []int64{2, 200, 1 << 31, 1 << 61}[random.IntN(4)], []int{0, 1, 2, 9, 20, 300}[random.IntN(6)]
		x := big.NewRat(random.Int64N(2*most+1)-most, 1)
		return decimal(x.Mul(x, powerOfTen(random.IntN(3)*random.IntN(12)-scale)), scale)
	}
	for range 20000 {
		a, b := number(), number()
		if back := decodeDecimal(encodeDecimal(a)); !sameNumber(back.Num, a.Num) || back.Scale != a.Scale {
			t.Fatalf("%v of scale %d came back as %v of scale %d", a.Num, a.Scale, back.Num, back.Scale)
		}
		if got := strings.Compare(marginKey(a).Text, marginKey(b).Text); got != a.Compare(b) {
			t.Fatalf("%v against %v: %d", a.Num, b.Num, got)
		}
	}
}
