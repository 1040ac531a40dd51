package tutor

import (
	"slices"
	"strings"
	"testing"

	"qrhint/internal/trace"
)

var pens = Problem{
	Schema: `CREATE TABLE pen (id serial PRIMARY KEY, size int CHECK (size > 0));
		CREATE TABLE goat (id int PRIMARY KEY, pen_id int REFERENCES pen ON DELETE SET NULL ON UPDATE CASCADE)`,
	Data:      "INSERT INTO pen VALUES (1, 10), (2, 3); INSERT INTO goat VALUES (7, 2)",
	Solutions: []string{"DELETE FROM pen WHERE size < 5"},
}

func spelled(table Table) string {
	var rows []string
	for _, row := range table.Rows {
		var cells []string
		for _, cell := range row.Cells {
			cells = append(cells, cell.Text)
		}
		rows = append(rows, strings.Join(cells, " "))
	}
	for _, other := range table.Cascades {
		rows = append(rows, spelled(other))
	}
	return table.Summary + ": " + strings.Join(rows, ", ")
}

func TestRunShowsTheChangedRowsAndChangesNone(t *testing.T) {
	c := newChecker(t)
	for _, step := range [][2]string{
		{"DELETE FROM pen WHERE size < 5", "1 row deleted in pen: deleted 2 3, 1 row updated in goat: old 7 2, new 7 NULL"},
		{"UPDATE pen SET size = 10", "2 rows updated in pen: same 1 10, old 2 3, new 2 10"},
		{"INSERT INTO pen (size) VALUES (4.5)", "1 row inserted in pen: inserted 3 5"},
		{"DELETE FROM goat WHERE id = 1", "no row changed in goat: "},
		{"UPDATE pen SET size = size - 3", "the server would refuse this, and change nothing: in pen, (size) = (0) breaks CHECK (size > 0)"},
		{"INSERT INTO goat VALUES (8, 9)", "the server would refuse this, and change nothing: the foreign key (pen_id) = (9) of goat would have no row in pen"},
		{"UPDATE pen SET id = id - 1", "the server may refuse this, depending on the order in which it takes the rows: a row of pen gets the key (id) = (1) while another may still have it"},
		{"SELECT * FROM pen", ": 1 10, 2 3"},
	} {
		table, err := c.Run(t.Context(), pens, step[0])
		got := spelled(table)
		if err != nil {
			got = err.Error()
		}
		if got != step[1] {
			t.Errorf("%s gives %q", step[0], got)
		}
	}
}

func TestAQueryIsNoChange(t *testing.T) {
	c, reads := newChecker(t), pens
	reads.Solutions = []string{"SELECT id FROM pen"}
	if r := c.Check(t.Context(), pens, "SELECT * FROM pen WHERE size < 5"); r.Verdict != Invalid || r.Sites[0].Mistake != "not-a-change" {
		t.Errorf("a query for a change: %+v", r)
	}
	if r := c.Check(t.Context(), reads, "WITH p AS (SELECT 1) DELETE FROM nowhere"); r.Verdict != Invalid || r.Sites[0].Mistake != "not-a-query" {
		t.Errorf("a change for a query: %+v", r)
	}
	if r := c.Check(t.Context(), pens, "DELET FROM pen"); r.Fixed != "DELETE FROM pen" {
		t.Errorf("a misspelt verb: %+v", r)
	}
	if r := c.Check(t.Context(), pens, "DROP TABLE pen"); r.Verdict != Unsupported || strings.Contains(r.Message, "SELECT") {
		t.Errorf("another statement for a change: %+v", r)
	}
	reads.Solutions = append(reads.Solutions, pens.Solutions...)
	if r := c.Check(t.Context(), reads, "SELECT id FROM pen"); r.Verdict != Failed {
		t.Errorf("solutions of both kinds: %+v", r)
	}
}

func TestAnExampleShowsEachTableThatChanges(t *testing.T) {
	r := newChecker(t).Check(t.Context(), pens, "UPDATE goat SET pen_id = NULL WHERE id > 0")
	if r.Stage != TableStage || r.Example == nil || len(r.Example.After) == 0 {
		t.Fatalf("%+v", r)
	}
	for _, after := range r.Example.After {
		before := slices.IndexFunc(r.Example.Tables, func(table Table) bool { return table.Name == after.Actual.Name })
		if before < 0 || !slices.Equal(r.Example.Tables[before].Columns, after.Expected.Columns) || spelled(after.Actual) == spelled(after.Expected) {
			t.Errorf("%+v", r.Example)
		}
	}
}

func TestTheTraceOfAChangeEndsInItsRows(t *testing.T) {
	c := newChecker(t)
	for text, want := range map[string]string{
		"DELETE FROM pen WHERE size < 5":                            "FROM WHERE DELETE → goat",
		"UPDATE goat SET id = size FROM pen WHERE pen.id = pen_id":  "FROM × pen WHERE SET UPDATE",
		"INSERT INTO goat VALUES (8, 1)":                            "VALUES INSERT",
		"INSERT INTO goat SELECT id, id FROM pen WHERE size > 1000": "FROM WHERE SELECT INSERT",
	} {
		got, err := c.Trace(t.Context(), pens, text, trace.Request{})
		var names []string
		for _, step := range got.Steps {
			names = append(names, step.Name+step.Failure)
		}
		if err != nil || strings.Join(names, " ") != want {
			t.Errorf("%s: %q, %v", text, names, err)
		}
	}
}

func TestWhatTheServerDoesByItself(t *testing.T) {
	c := newChecker(t)
	stamped := Problem{
		Dialect: "mysql", Schema: "CREATE TABLE pen (id int PRIMARY KEY, size int, seen datetime ON UPDATE CURRENT_TIMESTAMP)",
		Solutions: []string{"UPDATE pen SET size = 1"},
	}
	triggered := pens
	triggered.Schema += "; CREATE TRIGGER audit AFTER UPDATE OF pen_id ON goat FOR EACH ROW EXECUTE FUNCTION audit()"
	for _, test := range []struct {
		problem Problem
		text    string
		want    Verdict
	}{
		{stamped, "UPDATE pen SET size = 1 WHERE NOT size <=> 1", Correct},
		{stamped, "UPDATE pen SET size = 1, seen = seen", Incorrect},
		{triggered, "DELETE FROM pen WHERE size < 5", Unsupported},
	} {
		if r := c.Check(t.Context(), test.problem, test.text); r.Verdict != test.want {
			t.Errorf("%s: %s: %s", test.text, r.Verdict, r.Message)
		}
	}
}
