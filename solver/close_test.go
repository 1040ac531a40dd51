package solver

import (
	"fmt"
	"math/big"
	"strings"
	"testing"
)

func TestFreedSolversAndModelsDecideNothing(t *testing.T) {
	for name, free := range map[string]func(*Context){"Release": (*Context).Release, "Close": (*Context).Close} {
		t.Run(name, func(t *testing.T) {
			c := newContext(t)
			s, p, one := c.NewSolver(), c.Var(Bool), c.whole(1)
			if s.Check(t.Context(), p) != Sat {
				t.Fatal("a variable cannot be true")
			}
			model := s.Model()
			free(c)
			free(c)
			s.SetEffort(1)
			s.Push()
			s.Assert(p)
			s.Pop()
			if got := s.Check(t.Context(), p); got != Unknown {
				t.Errorf("Check gave %d", got)
			}
			if model.Bool(p) || s.Bool(p) || s.Number(one) != nil || s.Work() != 0 {
				t.Error("a freed solver or model still has values")
			}
		})
	}
}

func TestClosedContextSaysSo(t *testing.T) {
	c := New()
	p, n, f := c.Var(Bool), c.Var(Int), c.Function(Int, Int)
	c.Close()
	c.Release()
	for name, call := range map[string]func(){
		"NewSolver": func() { c.NewSolver() }, "Var": func() { c.Var(Int) }, "Function": func() { c.Function(Int) },
		"Apply": func() { c.Apply(f, n) }, "Truth": func() { c.Truth(true) }, "Number": func() { c.Number(Real, big.NewRat(1, 2)) },
		"Not": func() { c.Not(p) }, "And": func() { c.And(p, p) }, "Or": func() { c.Or(p, p) }, "Implies": func() { c.Implies(p, p) },
		"Ite": func() { c.Ite(p, n, n) }, "Eq": func() { c.Eq(n, n) }, "Lt": func() { c.Lt(n, n) }, "Le": func() { c.Le(n, n) },
		"Add": func() { c.Add(n, n) }, "Mul": func() { c.Mul(n, n) }, "ToReal": func() { c.ToReal(n) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if cause := fmt.Sprint(recover()); !strings.Contains(cause, "the context is closed") {
					t.Errorf("the panic is %s", cause)
				}
			}()
			call()
		})
	}
}
