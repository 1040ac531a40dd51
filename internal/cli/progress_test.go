package cli

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"qrhint/internal/progress"
	"qrhint/problems"
	"qrhint/tutor"
)

func runProgress(dir string, flags ...string) (string, error) {
	var out strings.Builder
	root := newRoot()
	root.SetOut(&out)
	root.SetArgs(append([]string{"progress", "--data", dir}, flags...))
	err := root.Execute()
	return strings.Join(strings.Fields(out.String()), " "), err
}

func TestProgressShowsWhatIsSolvedAndWhatRecurs(t *testing.T) {
	dir, course := t.TempDir(), problems.Course(problems.Builtin())
	if out, err := runProgress(dir); err != nil || !strings.Contains(out, "Solved 0 of") {
		t.Errorf("before any work: %q, %v", out, err)
	}
	if files, _ := os.ReadDir(dir); len(files) > 0 {
		t.Errorf("looking made %v", files)
	}

	inviting := course[2+slices.IndexFunc(course[2:], func(p *problems.Problem) bool { return len(p.Practises) > 0 })]
	code := inviting.Practises[0]
	wrong := tutor.Report{Verdict: tutor.Incorrect, Stage: tutor.Where, Sites: []tutor.Site{{Mistake: code}}}
	learner := progress.OpenLocal(dir)
	learner.Attempt(course[0].ID, "wrong", wrong)
	learner.Attempt(course[0].ID, "right", tutor.Report{Verdict: tutor.Correct})
	learner.Attempt(course[1].ID, "wrong", wrong)
	learner.UseRung(course[1].ID, tutor.RungNudge)
	if err := learner.Close(); err != nil {
		t.Fatal(err)
	}
	out, err := runProgress(dir)
	for _, want := range []string{
		"Solved 1 of", course[0].ID + " solved 2 0", course[1].ID + " at WHERE 1 1", tutor.MistakeTitle(code) + " 2 2 ",
	} {
		if err != nil || !strings.Contains(out, want) {
			t.Errorf("want %q in %q; error %v", want, out, err)
		}
	}

	var exported struct{ Mistakes []mistakeEntry }
	out, _ = runProgress(dir, "--json")
	if err := json.Unmarshal([]byte(out), &exported); err != nil || len(exported.Mistakes) != 1 {
		t.Fatalf("%s: %v", out, err)
	}
	if !slices.ContainsFunc(course[1:], func(p *problems.Problem) bool {
		return p.ID == exported.Mistakes[0].Practise && slices.Contains(p.Practises, code)
	}) {
		t.Errorf("%+v names no unsolved problem that practises it", exported.Mistakes[0])
	}
}

func TestProgressNamesADamagedFile(t *testing.T) {
	file := filepath.Join(t.TempDir(), "progress.db")
	if err := os.WriteFile(file, []byte(strings.Repeat("no database ", 100)), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := runProgress(filepath.Dir(file)); err == nil || !strings.Contains(err.Error(), file+" is damaged") {
		t.Errorf("got %v", err)
	}
}
