package progress

import (
	"testing"

	"qrhint/tutor"
)

func TestTheFurthestStageOfAChange(t *testing.T) {
	var r Record
	for _, stage := range tutor.ChangeStages() {
		r.add(Record{furthest: Attempt{Query: "update t set a = 1", Verdict: tutor.Incorrect, Stage: stage}.reached()})
		r.add(Record{furthest: Attempt{Query: "update t", Verdict: tutor.Invalid}.reached()})
		if r.Stage() != stage {
			t.Errorf("after %s the stage is %q", stage, r.Stage())
		}
	}
	if r.add(Record{furthest: Attempt{Query: "update t set a = 2", Verdict: tutor.Correct}.reached()}); r.Stage() != "" {
		t.Errorf("once solved, the stage is %q", r.Stage())
	}
	if got := (Attempt{Query: "SELECT 1", Verdict: tutor.Incorrect, Stage: tutor.Where}).reached(); got != 2 {
		t.Errorf("a query at WHERE is stored as %d", got)
	}
}
