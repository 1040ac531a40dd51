package roster

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

func read(t *testing.T, content string) (Roster, error) {
	path := filepath.Join(t.TempDir(), "roster.csv")
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return Read(path)
}

func TestRosters(t *testing.T) {
	for content, want := range map[string]Roster{
		"# spring\nAda\nstudent\n":                     {{Login: "ada"}, {Login: "student"}},
		"id;Username;code;Section\n4;ada;x;\"A, B\"\n": {{Login: "ada", Code: "x", Sections: []string{"A", "B"}}},
		"name,email\nada,a@x.edu\n":                    {{Login: "ada", Name: "ada", Email: "a@x.edu"}},
		"name,email\nAda King,A@x.edu\n":               {{Login: "a@x.edu", Name: "Ada King", Email: "A@x.edu"}},

		// Canvas' gradebook.
		`Student,ID,SIS User ID,SIS Login ID,Section,Lab 1 (77),Current Score
,,,,,Manual Posting,
    Points Possible,,,,,10.00,(read only)
"King, Ada",1001,S1,aking,Data and Society 1,9,90
"Lee, Bo",1002,S2,,Data and Society 1 and Lab B,,
"Ray, Cy",1003,,cray,"Data and Society 1, Lab A, and Lab B",,
"Oz, Di",1004,,doz,Lab A,,
"Student, Test",1099,,4f1d,Data and Society 1 and Lab A,,
`: {
			{Login: "aking", Name: "King, Ada", ID: "1001", Number: "S1", Sections: []string{"Data and Society 1"}},
			{Login: "s2", Name: "Lee, Bo", ID: "1002", Number: "S2", Sections: []string{"Data and Society 1", "Lab B"}},
			{Login: "cray", Name: "Ray, Cy", ID: "1003", Sections: []string{"Data and Society 1", "Lab A", "Lab B"}},
			{Login: "doz", Name: "Oz, Di", ID: "1004", Sections: []string{"Lab A"}},
		},
		"LastName,FirstName,ID,SIS Login ID,Section\nPoints Possible,,,,\nKing,Ada,7,aking,A\n": {
			{Login: "aking", Name: "Ada King", ID: "7", Sections: []string{"A"}},
		},

		// Saved again by a spreadsheet.
		"Student,ID,SIS User ID,SIS Login ID\nPunkte,,,\nAda,1001.0,\"12,345\",aking\nTotal,1001,,\n": {{Login: "aking", Name: "Ada", ID: "1001", Number: "12345"}},

		// Moodle's participants, and a grading worksheet.
		"\ufeff\"First name\",\"Last name\",\"ID number\",\"Email address\",Groups\nAda,King,S1,ada@x.edu,\"Mon, Tue\"\nPat,O'Neil,S2,o'neil@x.edu,\n": {
			{Login: "ada@x.edu", Name: "Ada King", Email: "ada@x.edu", Number: "S1", Sections: []string{"Mon", "Tue"}},
			{Login: "s2", Name: "Pat O'Neil", Email: "o'neil@x.edu", Number: "S2"},
		},
		"Identifier,\"Full name\",\"Email address\",Status,Grade\n\"Participant 31\",\"Ada King\",ada@x.edu,Submitted,\n": {
			{Login: "ada@x.edu", Name: "Ada King", Email: "ada@x.edu", ID: "31"},
		},
	} {
		if got, err := read(t, content); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q:\n got %+v, %v\nwant %+v", content, got, err, want)
		}
	}
}

func TestFaultsNameTheirLine(t *testing.T) {
	for content, says := range map[string]string{
		"":                     "no names",
		"ada\nbob\nAda\n":      ":3: ada is also on line 1",
		"name\nada\nBob Ray\n": `:3: "Bob Ray" is not a name`,
		"ada,x\n":              "needs a header",
		"section,year\nx,1\n":  ":1: no column is headed username",
		"First name,Surname,Email address\nAda,King,\n": ":2: this row has no login",
		"Email address,ID number\na@x.edu,1.2E+11\n":    ":2: a spreadsheet has made 1.2E+11",
	} {
		if _, err := read(t, content); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("%q: %v", content, err)
		}
	}
}
