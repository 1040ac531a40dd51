package solver

import (
	"context"
	"math/big"
	"testing"
	"time"
)

func newContext(tb testing.TB) *Context {
	c := New()
	tb.Cleanup(c.Close)
	return c
}

func (c *Context) whole(n int64) Term { return c.Number(Int, big.NewRat(n, 1)) }

// pigeons says that each of holes+1 pigeons has a hole to itself, which is false and slow to refute.
func pigeons(c *Context, holes int) Term {
	var facts []Term
	taken := make([][]Term, holes)
	for range holes + 1 {
		var places []Term
		for hole := range holes {
			here := c.Var(Bool)
			facts = append(facts, c.Implies(here, c.Not(c.Or(taken[hole]...))))
			places, taken[hole] = append(places, here), append(taken[hole], here)
		}
		facts = append(facts, c.Or(places...))
	}
	return c.And(facts...)
}

func TestCheck(t *testing.T) {
	c := newContext(t)
	n, x, a, b := c.Var(Int), c.Var(Real), c.Var(Object), c.Var(Object)
	f := c.Function(Int, Object)
	between := func(v Term, sort Sort) Term {
		return c.And(c.Lt(c.Number(sort, big.NewRat(0, 1)), v), c.Lt(v, c.Number(sort, big.NewRat(1, 1))))
	}
	for _, test := range []struct {
		name    string
		formula Term
		want    Result
	}{
		{"no conjuncts", c.And(), Sat},
		{"no disjuncts", c.Or(), Unsat},
		{"an integer between 0 and 1", between(n, Int), Unsat},
		{"a real between 0 and 1", between(x, Real), Sat},
		{"a converted integer between 0 and 1", between(c.ToReal(n), Real), Unsat},
		{"twice an integer is odd", c.Eq(c.Mul(c.whole(2), n), c.Add(c.whole(3), c.whole(4))), Unsat},
		{"a choice outside its cases", c.Le(c.whole(3), c.Ite(c.Var(Bool), c.whole(1), c.whole(2))), Unsat},
		{"equal arguments, other results", c.And(c.Eq(a, b), c.Lt(c.Apply(f, a), c.Apply(f, b))), Unsat},
		{"other arguments, other results", c.Lt(c.Apply(f, a), c.Apply(f, b)), Sat},
		{"two functions", c.Lt(c.Apply(f, a), c.Apply(c.Function(Int, Object), a)), Sat},
	} {
		if got := c.NewSolver().Check(t.Context(), test.formula); got != test.want {
			t.Errorf("%s: got result %d, want %d", test.name, got, test.want)
		}
	}
}

func TestAssumptionsAndScopesEnd(t *testing.T) {
	c := newContext(t)
	s, p := c.NewSolver(), c.Var(Bool)
	s.Assert(p)
	if s.Check(t.Context(), c.Not(p)) != Unsat || s.Check(t.Context()) != Sat {
		t.Error("an assumption must hold for one check only")
	}
	s.Push()
	s.Assert(c.Not(p))
	if s.Check(t.Context()) != Unsat {
		t.Error("an assertion in a scope was ignored")
	}
	s.Pop()
	if s.Check(t.Context()) != Sat {
		t.Error("an assertion outlived its scope")
	}
}

func TestRefusedCallLeavesEveryCheckUnknown(t *testing.T) {
	c := newContext(t)
	for name, misuse := range map[string]func(*Solver){
		"Pop without Push":  (*Solver).Pop,
		"a number asserted": func(s *Solver) { s.Assert(c.whole(1)) },
	} {
		s := c.NewSolver()
		s.Assert(c.Truth(false))
		misuse(s)
		if got := s.Check(t.Context()); got != Unknown {
			t.Errorf("%s: got result %d, want Unknown", name, got)
		}
	}
}

func TestWorkIsCountedInUnitsOfEffort(t *testing.T) {
	const effort = 2000
	c := newContext(t)
	s := c.NewSolver()
	s.SetEffort(effort)
	s.Assert(pigeons(c, 8))
	before := s.Work()
	s.Check(t.Context())
	if spent := s.Work() - before; spent < effort || spent > 2*effort {
		t.Errorf("a check that ran out of %d units spent %d", effort, spent)
	}
}

func TestModelHoldsExactValues(t *testing.T) {
	c := newContext(t)
	huge, _ := new(big.Rat).SetString("-123456789012345678901234567890/7")
	s, x, a, b, other := c.NewSolver(), c.Var(Real), c.Var(Object), c.Var(Object), c.Var(Object)
	if s.Check(t.Context(), c.Eq(x, c.Number(Real, huge)), c.Eq(a, b), c.Not(c.Eq(a, other))) != Sat {
		t.Fatal("no model")
	}
	if got := s.Number(x); got == nil || got.Cmp(huge) != 0 {
		t.Errorf("x = %v, want %v", got, huge)
	}
	if s.Value(a) != s.Value(b) || s.Value(a) == s.Value(other) {
		t.Error("objects must have the same value just when they are equal")
	}
	if s.Check(t.Context(), c.Truth(false)); s.Number(x) != nil || s.Bool(c.Truth(true)) {
		t.Error("a model was read after a check that had none")
	}
}

func TestKeptModelOutlivesChecks(t *testing.T) {
	c := newContext(t)
	s, p := c.NewSolver(), c.Var(Bool)
	s.Check(t.Context(), p)
	first := s.Model()
	s.Check(t.Context(), c.Not(p))
	if !first.Bool(p) || s.Bool(p) {
		t.Errorf("p is %v in the kept model and %v in the last, want true and false", first.Bool(p), s.Bool(p))
	}
}

func TestSpentEffortIsUnknownAndEndsWithTheCheck(t *testing.T) {
	c := newContext(t)
	s, hard := c.NewSolver(), pigeons(c, 6)
	s.SetEffort(2000)
	if got := s.Check(t.Context(), hard); got != Unknown {
		t.Errorf("with little effort: got result %d, want Unknown", got)
	}
	if got := c.NewSolver().Check(t.Context(), hard); got != Unsat {
		t.Errorf("in another solver: got result %d, want Unsat", got)
	}
	if got := s.Check(t.Context(), c.Truth(false)); got != Unsat {
		t.Errorf("in the next check: got result %d, want Unsat", got)
	}
}

func TestCancelledCheckIsUnknown(t *testing.T) {
	c := newContext(t)
	s, hard := c.NewSolver(), pigeons(c, 14)
	const effort = 1 << 22
	s.SetEffort(effort)
	// Some of these end before the check, some as it begins, and some in its course. On a busy machine Z3 can lose
	// the interrupt of one that is just beginning, and only the effort ends it.
	lost := 0
	for delay := range 200 {
		ctx, cancel := context.WithTimeout(t.Context(), time.Duration(delay)*time.Microsecond)
		before := s.Work()
		got := s.Check(ctx, hard)
		if cancel(); got != Unknown {
			t.Fatalf("cancelled after %d µs: got result %d, want Unknown", delay, got)
		}
		if s.Work()-before >= effort {
			if lost++; lost > 5 {
				t.Fatal("cancelled checks run until their effort is spent")
			}
		}
	}
	if got := c.NewSolver().Check(t.Context(), c.Truth(false)); got != Unsat {
		t.Errorf("afterwards: got result %d, want Unsat", got)
	}
}

func TestReleaseForgetsAssertions(t *testing.T) {
	c := newContext(t)
	for round := range 4 {
		// Each round's variable has the same name as the last one's.
		s, n := c.NewSolver(), c.Var(Int)
		s.Assert(c.Eq(n, c.whole(int64(round))))
		if s.Check(t.Context()) != Sat || s.Number(n).Cmp(big.NewRat(int64(round), 1)) != 0 {
			t.Fatalf("round %d saw an earlier one", round)
		}
		s.Push()
		s.Assert(c.Truth(false))
		c.Release()
	}
}

func BenchmarkCheck(b *testing.B) {
	c := newContext(b)
	s, x, y := c.NewSolver(), c.Var(Int), c.Var(Int)
	s.Assert(c.Lt(x, y))
	goal := c.Lt(y, c.Add(x, c.whole(2)))
	for b.Loop() {
		s.Check(b.Context(), goal)
	}
}

func BenchmarkFirstCheck(b *testing.B) {
	c := newContext(b)
	for b.Loop() {
		s := c.NewSolver()
		s.Assert(c.Lt(c.Var(Int), c.Var(Int)))
		s.Check(b.Context())
		c.Release()
	}
}

func TestContextWorksAfterRenewal(t *testing.T) {
	z := New()
	defer z.Close()
	for range renewEvery {
		z.Var(Int)
		z.Release()
	}
	a, b := z.Var(Int), z.Var(Int)
	if got := z.NewSolver().Check(t.Context(), z.Lt(a, b), z.Lt(b, a)); got != Unsat {
		t.Errorf("got %v", got)
	}
}
