package solver_test

import (
	"context"
	"fmt"
	"math/big"

	"qrhint/solver"
)

func Example() {
	z := solver.New()
	defer z.Close()

	x := z.Var(solver.Int)
	three, five := z.Number(solver.Int, big.NewRat(3, 1)), z.Number(solver.Int, big.NewRat(5, 1))
	s := z.NewSolver()
	s.Assert(z.Lt(three, x), z.Lt(x, five))
	if s.Check(context.Background()) == solver.Sat {
		four := s.Number(x)
		fmt.Println("x =", four.RatString())
		other := z.Not(z.Eq(x, z.Number(solver.Int, four)))
		fmt.Println("the only answer:", s.Check(context.Background(), other) == solver.Unsat)
	}
	// Output:
	// x = 4
	// the only answer: true
}
