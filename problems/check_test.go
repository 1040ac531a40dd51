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

		"solutions = ['SELECT nothing FROM item']\nwrong = ['SELECT 1']":  "4: lab/p: solution 1 cannot be used: there is no column",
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

func TestSolutionsLeftToChance(t *testing.T) {
	for solution, want := range map[string][2]int{ // faults and remarks
		"SELECT name FROM item LIMIT 1":                             {1, 0},
		"SELECT name FROM item ORDER BY price LIMIT 1":              {1, 0},
		"SELECT name, ROW_NUMBER() OVER (ORDER BY price) FROM item": {1, 0},
		"SELECT name FROM item LIMIT 10":                            {0, 1},
		"SELECT name FROM item ORDER BY price, id LIMIT 1":          {},
		"SELECT price FROM item ORDER BY price LIMIT 1":             {},
		"SELECT name FROM item ORDER BY price":                      {},
		"SELECT nothing":                                            {},
	} {
		pack := files{
			"problems/a.toml": "[[problem]]\nid = 'p'\nquestion = '?'\nsolutions = ['" + solution + "']",
			"data/item.csv":   "name,price\npen,2\nink,2\npad,3",
		}.mustLoad(t)
		if faults, remarks := pack.CheckChance(t.Context()); [2]int{len(faults), len(remarks)} != want {
			t.Errorf("%s: got %v and %v", solution, faults, remarks)
		}
	}
}

func TestNoProblemRemediesACatchAll(t *testing.T) {
	p := Problem{Practises: append([]string{"boundary"}, catchAlls...)}
	for _, code := range p.Practises {
		if tutor.MistakeTitle(code) == code || p.Remedies(code) != (code == "boundary") {
			t.Errorf("%s has the title %q, and Remedies is %t", code, tutor.MistakeTitle(code), p.Remedies(code))
		}
	}
}

func TestASurvivingMutantCanBeExplained(t *testing.T) {
	const counting = "WITH RECURSIVE c(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c WHERE n < 4) SELECT MAX(n), MIN(n) FROM c"
	for line, want := range map[string]int{
		``: 1,
		`harmless."1 UNION SELECT n" = "No number comes twice."`: 0,
		`harmless."1 UNION SELECT n" = " "`:                      1,
		`harmless."another change" = "No number comes twice."`:   1,
	} {
		pack := files{"problems/a.toml": "[[problem]]\nid = 'p'\nquestion = '?'\nsolutions = ['" + counting + "']\n" + line}.mustLoad(t)
		if remarks := pack.CheckMutants(t.Context()); len(remarks) != want {
			t.Errorf("%s: got %v", line, remarks)
		}
	}
}
