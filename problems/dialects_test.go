package problems

import (
	"strings"
	"testing"

	"qrhint/tutor"
)

func TestAPackForMariaDBThatSaysMySQLKeepsWorking(t *testing.T) {
	pack := files{
		"pack.toml":       smallPack["pack.toml"] + `dialect = "mysql"`,
		"data/item.csv":   "name,price,sold\npen,1,\n",
		"problems/a.toml": strings.Replace(oneProblem, `"]`, `", "SELECT id AS rank FROM item"]`, 1),
	}.mustLoad(t)
	if len(pack.Warnings) != 1 || !strings.Contains(pack.Warnings[0].Error(), "a.toml:4: lab/all: MySQL would not take solution 2") ||
		!strings.Contains(pack.Warnings[0].Error(), "mariadb") {
		t.Errorf("got the warnings %v", pack.Warnings)
	}
	checker := tutor.NewChecker()
	defer checker.Close()
	if faults, _ := pack.Problems[0].Check(t.Context(), checker); faults != nil {
		t.Errorf("got the faults %v", faults)
	}
}

func TestAPackChoosesItsCollation(t *testing.T) {
	pack := files{"pack.toml": smallPack["pack.toml"] + `collation = "en_US.UTF-8"`, "data/item.csv": "name\nZoe\nann\nÉva\n"}.mustLoad(t)
	checker := tutor.NewChecker()
	defer checker.Close()
	table, err := checker.Run(t.Context(), pack.Problems[0].Tutor(), "SELECT string_agg(name, ' ' ORDER BY name) FROM item")
	if err != nil || table.Rows[0].Cells[0].Text != "ann Éva Zoe" {
		t.Errorf("got %v, %v", table.Rows, err)
	}
	_, err = files{"pack.toml": smallPack["pack.toml"] + `collation = "sv-SE"`}.load()
	wantFault(t, err, `lab/pack.toml:3: the collation must be one such as C (by bytes) or en-US (by language), not "sv-SE"`)
}
