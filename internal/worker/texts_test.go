package worker

import (
	"fmt"
	"strings"
	"testing"

	"qrhint/tutor"
)

func TestProblemArrivesWholeAmongMoreTextsThanAreKept(t *testing.T) {
	ada := newPool(t, Options{}).Student("ada")
	for n := range 10 * textsKept {
		problem := tutor.Problem{Schema: fmt.Sprint("schema", n%3), Data: strings.Repeat("d", n*n%(3*textsKept-1)), Given: []string{"a", "b"}}
		says(t, ada.Check(t.Context(), problem, "text"), problem.Schema+problem.Data+"a,btext")
		if table, err := ada.Run(t.Context(), problem, ""); err != nil || table.Name != problem.Data {
			t.Errorf("with data %q: %q, %v", problem.Data, table.Name, err)
		}
	}
}

func TestDataCrossesOnceToEachChild(t *testing.T) {
	ada := newPool(t, Options{}).Student("ada")
	large := tutor.Problem{Schema: "schema", Data: strings.Repeat("x", 16<<20)}
	// A text that crossed again would lie elsewhere, since the actor keeps the first alive.
	says(t, ada.Check(t.Context(), large, "keep"), "new string")
	for n := range 3 * textsKept {
		ada.Check(t.Context(), tutor.Problem{Data: fmt.Sprint(n)}, "another pack")
		says(t, ada.Check(t.Context(), large, "keep"), "same string")
	}

	small := tutor.Problem{Data: "rows "}
	says(t, ada.Check(t.Context(), small, "text"), "rows text")
	caught(t)
	says(t, ada.Check(t.Context(), small, "panic"), saidCrashed)
	says(t, ada.Check(t.Context(), small, "text"), "rows text")
}
