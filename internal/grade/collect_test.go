package grade

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"qrhint/problems"
)

func write(t testing.TB, path, text string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

func TestWhoseAnswerToWhat(t *testing.T) {
	for _, c := range []struct {
		ids, files string
		alone      bool
		want       string // each answer as student:problem=files
		ignored    int
	}{
		{"q1 q11", "ada/q1.sql ada/lab/Q11.TXT bob/q11.sql", false, "ada:q1=[ada/q1.sql] ada:q11=[ada/lab/Q11.TXT] bob:q1=[] bob:q11=[bob/q11.sql]", 0},
		{"rank top-rank", "ada_top_rank.sql ada-rank.sql.txt frank.sql", false, "ada:rank=[ada-rank.sql.txt] ada:top-rank=[ada_top_rank.sql]", 1},
		{"rank", "frank.sql a.b.sql cy/answer.sql cy/me.png", false, "a.b:rank=[a.b.sql] cy:rank=[cy/answer.sql] frank:rank=[frank.sql]", 1},
		{"a b", "a.sql", false, "class:a=[a.sql] class:b=[]", 0},
		{"a b", "x/a.sql y_b.sql", true, "class:a=[x/a.sql] class:b=[y_b.sql]", 0},
		{"a b", "ada/a.sql ada/a.png ada/b.docx", false, "ada:a=[ada/a.sql] ada:b=[ada/b.docx]", 1},
		{"a", "ada/.git/a.sql ada/a.sql~ ada/Thumbs.db __MACOSX/a.sql .DS_Store", false, "ada:a=[]", 0},
	} {
		dir := filepath.Join(t.TempDir(), "class")
		for _, file := range strings.Fields(c.files) {
			write(t, filepath.Join(dir, file), "SELECT 1")
		}
		var set []*problems.Problem
		for _, id := range strings.Fields(c.ids) {
			set = append(set, &problems.Problem{ID: "lab/" + id})
		}
		folder, err := Collect(dir, set, c.alone)
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, a := range folder.Answers {
			got = append(got, fmt.Sprintf("%s:%s=%v", a.Student, filepath.Base(a.Problem.ID), a.Files))
		}
		if strings.Join(got, " ") != c.want || len(folder.Ignored) != c.ignored {
			t.Errorf("%s: got %v, and ignored %v", c.files, got, folder.Ignored)
		}
	}
}
