package repair_test

import (
	"context"
	"fmt"

	"qrhint/solver"
	"qrhint/solver/repair"
)

func ExampleSearch() {
	z := solver.New()
	defer z.Close()

	names := map[*repair.Formula]string{}
	atom := func(name string) *repair.Formula {
		f := &repair.Formula{Op: repair.Atom, True: z.Var(solver.Bool)}
		names[f] = name
		return f
	}
	cheap, near, open := atom("cheap"), atom("near"), atom("open")
	// A node's address is its identity, so the target has its own node for the atom that both share.
	alsoCheap := &repair.Formula{Op: repair.Atom, True: cheap.True}

	edits := repair.Search(context.Background(), z, repair.Task{
		Given:  &repair.Formula{Op: repair.And, Args: []*repair.Formula{cheap, near}},
		Target: &repair.Formula{Op: repair.And, Args: []*repair.Formula{alsoCheap, open}},
	})
	for _, edit := range edits {
		switch edit.Kind {
		case repair.Replace:
			fmt.Println("replace", names[edit.Site], "with", names[edit.Fix])
		case repair.Drop:
			fmt.Println("drop", names[edit.Site])
		case repair.Add:
			fmt.Println("add", names[edit.Fix])
		default:
			fmt.Println("change the operators or parentheses")
		}
	}
	// Output: replace near with open
}
