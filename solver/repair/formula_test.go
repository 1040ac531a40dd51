package repair

import (
	"testing"

	"qrhint/solver"
)

func TestAtomWithoutFalseHasTwoValues(t *testing.T) {
	z := solver.New()
	defer z.Close()
	for _, unset := range []bool{true, false} {
		truth, falsity := z.Var(solver.Bool), z.Var(solver.Bool)
		if unset {
			falsity = solver.Term{}
		}
		atom := func() *Formula { return &Formula{True: truth, False: falsity} }
		either := &Formula{Op: Or, Args: []*Formula{atom(), {Op: Not, Args: []*Formula{atom()}}}}
		if edits := Search(t.Context(), z, Task{Given: either, Target: &Formula{Op: And}}); (edits == nil) != unset {
			t.Errorf("False is unset: %t, and \"p OR NOT p\" needs %d edits to be always true", unset, len(edits))
		}
	}
}
