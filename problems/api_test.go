package problems_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"qrhint/problems"
	"qrhint/tutor"
)

func TestPackBuiltInCodeCanBeChecked(t *testing.T) {
	pack := &problems.Pack{Schema: "CREATE TABLE t (a int PRIMARY KEY, b int)", Data: "INSERT INTO t VALUES (1, 1), (2, 1);"}
	tied, empty := &problems.Problem{Pack: pack, ID: "tied", Solutions: []string{"SELECT a FROM t ORDER BY b LIMIT 1"}}, &problems.Problem{Pack: pack, ID: "empty"}
	pack.Problems = []*problems.Problem{tied, empty}
	checker := tutor.NewChecker()
	defer checker.Close()

	if err := pack.CheckData(); err != nil {
		t.Error(err)
	}
	if faults, _ := pack.CheckChance(t.Context()); len(faults) != 1 || !strings.HasPrefix(faults[0].Error(), "tied: solution 1 leaves its rows to chance") {
		t.Errorf("CheckChance gave %v", faults)
	}
	if faults, _ := empty.Check(t.Context(), checker); fmt.Sprint(faults) != "[empty: the problem has no solution]" {
		t.Errorf("Check gave %v", faults)
	}
	tied.Solutions = []string{"SELECT a FROM t WHERE b > 0"}
	if remarks := pack.CheckMutants(t.Context()); remarks != nil {
		t.Errorf("CheckMutants gave %v", remarks)
	}
	pack.Data += "\nINSERT INTO t VALUES (2, 2);"
	if err := pack.CheckData(); err == nil || !strings.HasPrefix(err.Error(), "Data:2: ") {
		t.Errorf("a repeated key gave %v", err)
	}
	pack.Schema = "CREATE TABLE ("
	if err := pack.CheckData(); err == nil || !strings.HasPrefix(err.Error(), "Schema:1: ") {
		t.Errorf("a broken schema gave %v", err)
	}
}

func TestCreateAndLoadSingleCheckTheirArguments(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "pack")
	if err := problems.Create(dir, "oracle"); err == nil || !strings.Contains(err.Error(), `not "oracle"`) {
		t.Errorf("Create with an unknown dialect gave %v", err)
	}
	if err := problems.Create(dir, ""); err != nil {
		t.Fatal(err)
	}
	if pack, err := problems.Load(dir); err != nil || pack.Dialect != "postgres" {
		t.Errorf("a pack made with no dialect loads as %+v, %v", pack, err)
	}

	schema, solution := filepath.Join(dir, "schema.sql"), filepath.Join(t.TempDir(), "solution.sql")
	if err := os.WriteFile(solution, []byte("SELECT * FROM book"), 0o600); err != nil {
		t.Fatal(err)
	}
	if p, err := problems.LoadSingle("", schema, []string{solution}); err != nil || p.Pack.Dialect != "postgres" {
		t.Errorf("LoadSingle with no dialect gave %+v, %v", p, err)
	}
	if _, err := problems.LoadSingle("oracle", schema, []string{solution}); err == nil || !strings.Contains(err.Error(), `not "oracle"`) {
		t.Errorf("LoadSingle with an unknown dialect gave %v", err)
	}
	if _, err := problems.LoadSingle("postgres", schema, nil); err == nil || !strings.Contains(err.Error(), "at least one file") {
		t.Errorf("LoadSingle with no solution gave %v", err)
	}
}
