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
		ids, files string // a · stands for a space in a name
		alone      bool
		want       string // each answer as student:problem=files, and any stray file
		ignored    int
	}{
		{"q1 q11", "ada/q1.sql ada/lab/Q11.TXT bob/q11.sql", false, "ada:q1=[ada/q1.sql] ada:q11=[ada/lab/Q11.TXT] bob:q1=[] bob:q11=[bob/q11.sql]", 0},
		{"a b", "gus_a·(1).sql gus_b(2).sql.txt hal_a·-·Copy.sql hal_b.sql·(1).txt", false, "gus:a=[gus_a (1).sql] gus:b=[gus_b(2).sql.txt] hal:a=[hal_a - Copy.sql] hal:b=[hal_b.sql (1).txt]", 0},
		{"a", "gus·(1).sql hal_a.sql hal_a·(1).sql", false, "gus:a=[gus (1).sql] hal:a=[hal_a (1).sql hal_a.sql]", 0},
		{"a", "ada/a.sql ada/unset.sql gus_unset.sql", false, "ada:a=[ada/a.sql] gus:a=[]", 0},
		{"a b", "ada_a.sql ada.txt gus_hw.pdf grades.csv", false, "ada:a=[ada_a.sql] ada:b=[] gus_hw:a=[]gus_hw.pdf gus_hw:b=[]gus_hw.pdf", 3},
		{"rank top-rank", "ada_top_rank.sql ada-rank.sql.txt frank.sql", false, "ada:rank=[ada-rank.sql.txt] ada:top-rank=[ada_top_rank.sql] frank:rank=[]frank.sql frank:top-rank=[]frank.sql", 1},
		{"rank", "frank.sql a.b.sql cy/answer.sql cy/me.png", false, "a.b:rank=[a.b.sql] cy:rank=[cy/answer.sql] frank:rank=[frank.sql]", 1},
		{"a b", "a.sql", false, "class:a=[a.sql] class:b=[]", 0},
		{"a b", "x/a.sql y_b.sql", true, "class:a=[x/a.sql] class:b=[y_b.sql]", 0},
		{"a b", "ada/a.sql ada/a.png ada/b.docx", false, "ada:a=[ada/a.sql] ada:b=[ada/b.docx]", 1},
		{"a", "ada/.git/a.sql ada/a.sql~ ada/Thumbs.db __MACOSX/a.sql .DS_Store", false, "ada:a=[]", 0},
	} {
		dir := filepath.Join(t.TempDir(), "class")
		for _, file := range strings.Fields(c.files) {
			write(t, filepath.Join(dir, strings.ReplaceAll(file, "·", " ")), "SELECT 1")
		}
		pack := &problems.Pack{}
		for _, id := range strings.Fields("unset " + c.ids) {
			pack.Problems = append(pack.Problems, &problems.Problem{Pack: pack, ID: "lab/" + id})
		}
		folder, err := Collect(dir, pack.Problems[1:], c.alone)
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, a := range folder.Answers {
			got = append(got, fmt.Sprintf("%s:%s=%v%s", a.Student, filepath.Base(a.Problem.ID), a.Files, a.Stray))
		}
		if strings.Join(got, " ") != c.want || len(folder.Ignored) != c.ignored {
			t.Errorf("%s: got %v, and ignored %v", c.files, got, folder.Ignored)
		}
	}
}
