package problems

import (
	"slices"
	"strings"
	"testing"
)

// campus is a pack whose manifest gives the list, from line 3 on.
func campus(list string, rooms int) files {
	return files{
		"pack.toml": smallPack["pack.toml"] + "given = " + list,
		"schema.sql": `CREATE TABLE department (id int PRIMARY KEY, parent int REFERENCES department);
			CREATE TABLE course (id text PRIMARY KEY, department int REFERENCES department);
			CREATE TABLE room (seats int);
			CREATE TABLE exam (course text REFERENCES course);
			CREATE VIEW hall AS SELECT * FROM room;`,
		"data.sql":      "INSERT INTO department VALUES (1, NULL); INSERT INTO course VALUES ('db1', 1)",
		"data/room.csv": "seats\n" + strings.Repeat("30\n", rooms),
	}
}

func TestGivenTablesReachTheChecker(t *testing.T) {
	for list, want := range map[string][]string{
		`[]`:                                 nil,
		`["department"]`:                     {"department"},
		`["Course", "department", "course"]`: {"course", "department"},
		`["room", "department", "room"]`:     {"room", "department"}, // exactly at the limit
	} {
		problem := campus(list, 1999).mustLoad(t).Problems[0].Tutor()
		if !slices.Equal(problem.Given, want) || !strings.Contains(problem.Data, "'db1'") {
			t.Errorf("%s gives %q, with the data %.500q", list, problem.Given, problem.Data)
		}
	}
}

func TestGivenTablesThatAreRefused(t *testing.T) {
	for list, want := range map[string]string{
		"[\n'department',\n'courses']":        `5: the given table "courses" is not a table of the schema, which has department, course, room, exam`,
		`["hall"]`:                            `3: the given table "hall" is not a table`,
		`["exam", "course", "department"]`:    `3: the given table "exam" has no rows in the sample data`,
		"[\n'course']":                        `4: the given table "course" has a foreign key to "department", which must then be given too`,
		"['course', 'department',\n\n'room']": `5: with "room" the given tables have 2001 rows, and the limit is 2000`,
		`"course"`:                            `3: this value must be a list`,
		`[1]`:                                 `3: this value must be text`,
	} {
		_, err := campus(list, 1999).load()
		wantFault(t, err, "lab/pack.toml:"+want)
	}
}
