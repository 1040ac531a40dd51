package tutor

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"sync"
	"testing"
	"testing/synctest"
)

// threshold is a problem with a schema of its own, and a near miss.
func threshold(n int) (problem Problem, wrong string) {
	return Problem{
		Schema:    fmt.Sprintf("CREATE TABLE t%d (a int)", n),
		Data:      fmt.Sprintf("INSERT INTO t%d VALUES (%[1]d)", n),
		Solutions: []string{fmt.Sprintf("SELECT a FROM t%d WHERE a > %[1]d", n)},
	}, fmt.Sprintf("SELECT a FROM t%d WHERE a >= %[1]d", n)
}

// There are more schemas than a checker keeps, so one call frees what another has used. The checkers share nothing
// but the packages' own state.
func TestConcurrentCallsAnswerAsLoneOnesDo(t *testing.T) {
	alone := newChecker(t)
	want := make([]Report, schemasKept+4)
	for n := range want {
		problem, wrong := threshold(n)
		if want[n] = alone.Check(t.Context(), problem, wrong); want[n].Verdict != Incorrect {
			t.Fatalf("%s: %+v", wrong, want[n])
		}
	}
	var calls sync.WaitGroup
	for _, c := range []*Checker{newChecker(t), newChecker(t)} {
		for n := range want {
			problem, wrong := threshold(n)
			calls.Go(func() {
				if got := c.Check(t.Context(), problem, wrong); !reflect.DeepEqual(got, want[n]) {
					t.Errorf("%s: got %+v, want %+v", wrong, got, want[n])
				}
			})
			calls.Go(func() {
				if got, err := c.Run(t.Context(), problem, wrong); err != nil || len(got.Rows) != 1 || got.Rows[0].Cells[0].Text != fmt.Sprint(n) {
					t.Errorf("%s: got %+v, %v", wrong, got, err)
				}
			})
		}
	}
	calls.Wait()
}

func TestConcurrentCallsStopWaitingWhenCancelled(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := newChecker(t)
		problem, wrong := threshold(1)
		if err := c.lock(t.Context()); err != nil {
			t.Fatal(err)
		}
		defer c.unlock()
		ctx, cancel := context.WithCancel(t.Context())
		reports, errs := make(chan Report, 1), make(chan error, 1)
		go func() { reports <- c.Check(ctx, problem, wrong) }()
		go func() {
			_, err := c.Run(ctx, problem, wrong)
			errs <- err
		}()
		if synctest.Wait(); len(reports)+len(errs) != 0 {
			t.Error("a call did not wait for its turn")
		}
		cancel()
		if r := <-reports; r.Verdict != Failed || r.Message != "The check was stopped before it ended." {
			t.Errorf("Check gave %+v", r)
		}
		if err := <-errs; !errors.Is(err, context.Canceled) {
			t.Errorf("Run gave %v", err)
		}
	})
}

func TestConcurrentCloseLetsEachCallEndOrRefusesIt(t *testing.T) {
	c := NewChecker()
	var calls sync.WaitGroup
	for n := range 12 {
		problem, wrong := threshold(n)
		calls.Go(func() {
			if r := c.Check(t.Context(), problem, wrong); r.Verdict != Incorrect && r.Message != "The checker is closed." {
				t.Errorf("%s: %+v", wrong, r)
			}
			c.Close()
		})
	}
	calls.Wait()
}

func TestClosedAndZeroCheckersRefuse(t *testing.T) {
	problem, wrong := threshold(1)
	used := NewChecker()
	used.Check(t.Context(), problem, wrong)
	for c, want := range map[*Checker]error{used: errClosed, new(Checker): errNotNew} {
		c.Close()
		c.Close()
		if r := c.Check(t.Context(), problem, wrong); r.Verdict != Failed || r.Message != sentence(want.Error()) {
			t.Errorf("Check gave %+v, want %q", r, want)
		}
		if _, err := c.Run(t.Context(), problem, wrong); !errors.Is(err, want) {
			t.Errorf("Run gave %v, want %q", err, want)
		}
	}
}
