package problems

import (
	"testing"

	"qrhint/tutor"
)

func TestCheckFindsEachKindOfFault(t *testing.T) {
	checker := tutor.NewChecker()
	defer checker.Close()
	const right = "solutions = ['SELECT id FROM item']\n"
	for lines, want := range map[string]string{
		right + "wrong = ['SELECT name FROM item']\nstarter = 'SELECT FROM'\npractises = ['boundary']": "",

		"solutions = ['SELECT nothing FROM item']\nwrong = ['SELECT 1']":  "4: lab/p: solution 1 cannot be used",
		"solutions = ['SELECT id FROM item',\n'SELECT id + 1 FROM item']": "5: lab/p: solution 2 differs from the first on this database",
		"solutions = ['SELECT id FROM item WHERE id > 7']":                "4: lab/p: the solution returns no rows",
		"solutions = ['SELECT 1 / (id - 1) FROM item']":                   "4: lab/p: solution 1 fails on the sample data",
		right + "wrong = ['SELECT 1',\n\n'SELECT DISTINCT id FROM item']": "7: lab/p: wrong query 2 is proved right",
		right + "wrong = ['DELETE FROM item']":                            "5: lab/p: wrong query 1 gets no fix",
		right + "starter = 'SELECT item.id FROM item'":                    "5: lab/p: the starter is proved right",
		right + "practises = ['boundary',\n'edge']":                       `6: lab/p: "edge" is not a kind of mistake`,
	} {
		pack := files{
			"problems/a.toml": "[[problem]]\nid = 'p'\nquestion = '?'\n" + lines,
			"data/item.csv":   "id\n1\n2",
		}.mustLoad(t)
		switch faults, _ := pack.Problems[0].Check(t.Context(), checker); {
		case len(faults) != min(len(want), 1):
			t.Errorf("%s: got the faults %v", lines, faults)
		case want != "":
			wantFault(t, faults[0], "lab/problems/a.toml:"+want)
		}
	}
}
