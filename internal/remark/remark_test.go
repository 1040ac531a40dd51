package remark

import (
	"os"
	"slices"
	"strings"
	"testing"

	"qrhint/internal/logic"
	"qrhint/internal/query"
	"qrhint/internal/query/ddl"
	"qrhint/internal/query/dialect"
	"qrhint/solver"
)

// prover gives notes as the tutor does.
type prover struct {
	t      testing.TB
	z      *solver.Context
	schema *query.Schema
	proofs int
}

func newProver(t testing.TB, d *dialect.Dialect, definitions string) *prover {
	schema, err := ddl.ParseSchema(definitions, d)
	if err != nil {
		t.Fatal(err)
	}
	p := &prover{t: t, z: solver.New(), schema: schema}
	t.Cleanup(p.z.Close)
	return p
}

func company(t testing.TB) *prover {
	definitions, err := os.ReadFile("../../problems/builtin/company/schema.sql")
	if err != nil {
		t.Fatal(err)
	}
	return newProver(t, dialect.Postgres, string(definitions))
}

func (p *prover) notes(text string) []Note {
	st, err := query.Parse(p.schema, text)
	if err != nil {
		p.t.Fatalf("%s: %v", text, err)
	}
	return Notes(st, func(edited string) bool {
		p.proofs++
		defer p.z.Release()
		other, err := query.Parse(p.schema, edited)
		if err != nil {
			return false
		}
		return logic.Compare(p.t.Context(), p.z, p.schema, st.Root, other.Root, logic.Thorough).Proved
	})
}

// expect takes a query in which «…» marks each note, and the notes' codes.
func (p *prover) expect(marked string, codes ...string) {
	p.t.Helper()
	text := strings.NewReplacer("«", "", "»", "").Replace(marked)
	got, notes := text, p.notes(text)
	var gotCodes []string
	for _, note := range slices.Backward(notes) {
		got = got[:note.Span.Start] + "«" + note.Span.Of(got) + "»" + got[note.Span.End:]
		gotCodes = slices.Insert(gotCodes, 0, note.Code)
	}
	if got != marked || !slices.Equal(gotCodes, codes) {
		p.t.Errorf("\n got %s %v\nwant %s %v", got, gotCodes, marked, codes)
	}
}

// For each kind, what its example has marked, and a query like the example that must get no note.
var examples = map[string]struct{ marked, nearMiss string }{
	needlessDistinct:          {"DISTINCT", "SELECT DISTINCT job, name FROM employee"},
	needlessJoin:              {"department d", "SELECT e.name, d.id FROM employee e JOIN department d ON d.id = e.department_id"},
	sameRow:                   {"employee b", "SELECT a.name, b.salary FROM employee a, employee b WHERE a.manager_id = b.id"},
	needlessOuterJoin:         {"LEFT JOIN", "SELECT e.name FROM employee e LEFT JOIN department d ON d.id = e.department_id WHERE d.city IS NULL"},
	needlessCondition:         {"salary > 100", "SELECT name FROM employee WHERE salary < 500 AND salary > 100"},
	nullComparison:            {"bonus = NULL", "SELECT name FROM employee WHERE bonus > 100 OR bonus IS NULL"},
	looseComparison:           {">=", "SELECT name FROM employee WHERE salary >= (SELECT MAX(bonus) FROM employee)"},
	plainLike:                 {"job LIKE 'clerk'", "SELECT name FROM employee WHERE job ILIKE 'clerk'"},
	quotedNumber:              {"'500'", "SELECT name FROM employee WHERE job > '500'"},
	existsOutput:              {"p.id, p.name", "SELECT name FROM employee e WHERE EXISTS (SELECT MAX(p.id) FROM project p WHERE p.lead_id = e.id)"},
	needlessSubquery:          {"employee", "SELECT name FROM employee WHERE job IN (SELECT job FROM employee WHERE salary > 500)"},
	oneValueSubquery:          {"IN", "SELECT name FROM employee WHERE id IN (SELECT lead_id FROM project WHERE id = 7)"},
	outerCondition:            {"e.salary > 500", "SELECT name FROM employee e WHERE NOT EXISTS (SELECT * FROM project p WHERE p.lead_id = e.id AND e.salary > 500)"},
	needlessAggregate:         {"MAX(job)", "SELECT MAX(name), COUNT(*) FROM employee GROUP BY job"},
	needlessAggregateDistinct: {"DISTINCT", "SELECT SUM(DISTINCT salary) FROM employee"},
	countArgument:             {"COUNT(job)", "SELECT COUNT(bonus) FROM employee"},
	needlessGrouping:          {"GROUP BY id, name", "SELECT name FROM employee GROUP BY job, name"},
	singleRowGroups:           {"GROUP BY id", "SELECT id, COUNT(bonus) FROM employee GROUP BY id"},
	needlessGroupKey:          {"job", "SELECT department_id, COUNT(*) FROM employee GROUP BY department_id, job"},
	groupingForDistinct:       {"GROUP BY job", "SELECT job FROM employee GROUP BY job HAVING COUNT(*) > 1"},
	havingForWhere:            {"job <> 'clerk'", "SELECT job, COUNT(*) FROM employee GROUP BY job HAVING job <> 'clerk' OR COUNT(*) > 2"},
	unionForOr:                {"UNION", "SELECT id FROM employee WHERE job = 'clerk' UNION ALL SELECT id FROM employee WHERE salary > 500"},
	unionForAll:               {"UNION", "SELECT id FROM employee UNION SELECT id FROM project"},
	newerServer:               {"1_000", "SELECT name FROM employee WHERE salary > 1000"},
	needlessSort:              {"name", "SELECT id, name FROM employee ORDER BY job, name"},
}

func TestCatalogue(t *testing.T) {
	p := company(t)
	for _, kind := range Catalogue() {
		example := examples[kind.Code]
		at := strings.LastIndex(kind.Example, example.marked)
		p.expect(kind.Example[:at]+"«"+example.marked+"»"+kind.Example[at+len(example.marked):], kind.Code)
		p.expect(example.nearMiss)
		if title, ok := Title(kind.Code); !ok || title != kind.Title {
			t.Errorf("%s has the title %q", kind.Code, title)
		}
	}
	if _, ok := Title("boundary"); ok {
		t.Error("a code from elsewhere has a title")
	}
}

func TestOtherSpellings(t *testing.T) {
	p := company(t)
	for marked, code := range map[string]string{
		"SELECT p.name FROM «department d» JOIN project p ON d.id = p.department_id":                                   needlessJoin,
		"select project.name from «department»,project where department.id=department_id and lead_id=3":                needlessJoin,
		"SELECT e.name FROM employee e LEFT JOIN «department d» ON d.id = e.department_id":                             needlessJoin,
		"SELECT a.name, b.job FROM employee a JOIN «employee b» USING (id)":                                            sameRow,
		"SELECT name FROM employee WHERE id IN (SELECT «DISTINCT» lead_id FROM project)":                               needlessDistinct,
		"SELECT «DISTINCT» job, COUNT(*) FROM employee GROUP BY job":                                                   needlessDistinct,
		"WITH e AS (SELECT «DISTINCT» id FROM employee) SELECT * FROM e a, e b":                                        needlessDistinct,
		"SELECT name FROM employee WHERE «name IS NOT NULL»":                                                           needlessCondition,
		"SELECT name FROM employee WHERE («salary > 0») AND job = 'clerk'":                                             needlessCondition,
		"SELECT name FROM employee WHERE bonus > 1 -- twice\nAND «bonus > 1»":                                          needlessCondition,
		"SELECT job FROM employee GROUP BY job HAVING «COUNT(*) >= 1»":                                                 needlessCondition,
		"SELECT COUNT(«DISTINCT»(id)) FROM employee":                                                                   needlessAggregateDistinct,
		"SELECT job, COUNT(*) FROM employee GROUP BY job, «job»":                                                       needlessGroupKey,
		"SELECT job FROM employee WHERE bonus = 1 OR bonus = 2 GROUP BY job HAVING COUNT(*) > 1 AND «job > 'a'»":       havingForWhere,
		"SELECT name FROM employee WHERE id IN (SELECT lead_id FROM project «ORDER BY name»)":                          needlessSort,
		"SELECT name FROM employee WHERE id NOT IN (SELECT id FROM «employee» WHERE salary > 500)":                     needlessSubquery,
		"SELECT name FROM employee e WHERE NOT EXISTS (SELECT * FROM «employee x» WHERE x.id = e.id AND x.salary > 5)": needlessSubquery,
		"SELECT name FROM employee e WHERE EXISTS (SELECT 1 FROM project WHERE lead_id = e.id «GROUP BY name»)":        needlessGrouping,
		"SELECT job FROM employee WHERE bonus = 1 «UNION» SELECT job FROM employee WHERE salary = 2":                   unionForOr,
	} {
		p.expect(marked, code)
	}
}

func TestGoodStyleGetsNoNote(t *testing.T) {
	p := company(t)
	for _, text := range []string{
		"SELECT d.name, COUNT(*) FROM department d JOIN employee e ON e.department_id = d.id GROUP BY d.id, d.name",
		"SELECT d.name, COUNT(e.name) FROM department d LEFT JOIN employee e ON e.department_id = d.id GROUP BY d.name",
		"SELECT COUNT(id), COUNT(1), COUNT(*) FROM employee",
		"SELECT name FROM department d WHERE EXISTS (SELECT * FROM project WHERE department_id = d.id)",
		"SELECT name FROM department d WHERE EXISTS (SELECT id FROM project WHERE department_id = d.id)",
		"SELECT name FROM department WHERE id NOT IN (SELECT department_id FROM project WHERE department_id IS NOT NULL)",
		"SELECT name FROM department ORDER BY name, id",
		"SELECT * FROM project p JOIN department d ON d.id = p.department_id",
	} {
		p.expect(text)
	}
}

func TestNotesCanBeFollowedTogether(t *testing.T) {
	p := company(t)
	p.expect("SELECT «DISTINCT» job FROM employee GROUP BY job", needlessDistinct)
	p.expect("SELECT name FROM employee WHERE bonus >= 1 AND job = 'a' AND id > 3 AND «bonus > 0»", needlessCondition)
	p.expect("SELECT «DISTINCT» id FROM employee WHERE «job LIKE 'a'» AND bonus > «'1'» AND name IS NOT NULL",
		needlessDistinct, plainLike, quotedNumber)
}

func TestProofsAreFew(t *testing.T) {
	p := company(t)
	text := "SELECT name FROM employee WHERE bonus <> 0"
	for _, digit := range "123456789" {
		text += " AND bonus <> " + string(digit) + " AND bonus <> 1" + string(digit)
	}
	if p.expect(text); p.proofs != mostProofs {
		t.Errorf("%d proofs were asked for", p.proofs)
	}
	p.proofs = 0
	p.expect("SELECT e.name, d.name FROM employee e JOIN department d ON d.id = e.department_id WHERE d.city = 'Oslo' AND e.bonus > 3")
	if p.proofs != 0 {
		t.Errorf("a plain query took %d proofs", p.proofs)
	}
}

func TestViewsAreNotTheLearnersText(t *testing.T) {
	p := newProver(t, dialect.Postgres, "CREATE TABLE t (a int PRIMARY KEY); CREATE VIEW v AS SELECT DISTINCT a FROM t WHERE a IS NOT NULL")
	p.expect("SELECT a FROM v")
}

func TestMySQL(t *testing.T) {
	p := newProver(t, dialect.MySQL, "CREATE TABLE `t` (`a` int PRIMARY KEY, `b` int)")
	p.expect("SELECT «DISTINCT» `a` FROM `t` WHERE `b` > 1 && «`b` > 0» # why", needlessDistinct, needlessCondition)
}
