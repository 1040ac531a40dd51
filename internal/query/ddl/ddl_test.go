package ddl_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"qrhint/internal/query"
	"qrhint/internal/query/ddl"
	"qrhint/internal/query/dialect"
)

func readScript(t testing.TB, text string, d *dialect.Dialect) (*query.Schema, query.Database) {
	t.Helper()
	schema, err := ddl.ParseSchema(text, d)
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	db, err := ddl.ParseData(schema, text)
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	return schema, db
}

// describeScript lists what a script defines and holds, one fact a line, sorted.
func describeScript(t testing.TB, text string, d *dialect.Dialect) string {
	t.Helper()
	schema, db := readScript(t, text, d)
	var facts []string
	for _, table := range schema.Tables {
		facts = append(facts, describeTable(table, db[table.Index])...)
	}
	for _, name := range schema.Views() {
		var columns []string
		if statement, err := query.Parse(schema, "SELECT * FROM "+name); err == nil {
			for _, field := range statement.Root.Columns {
				columns = append(columns, field.Name)
			}
		}
		facts = append(facts, fmt.Sprint("view ", name, " ", columns))
	}
	for _, warning := range schema.Warnings {
		_, text, _ := strings.Cut(warning, ": ")
		facts = append(facts, "warning "+text)
	}
	slices.Sort(facts)
	return strings.Join(facts, "\n")
}

func describeTable(table *query.Table, rows []query.Row) []string {
	var facts, columns []string
	add := func(format string, args ...any) {
		facts = append(facts, table.SQLName+" "+fmt.Sprintf(format, args...))
	}
	for _, column := range table.Columns {
		text := column.SQLName + " " + column.Type.String()
		if column.Type.Collation.IgnoresCase() {
			text += " folded"
		}
		if column.NotNull {
			text += " not null"
		}
		columns = append(columns, text)
	}
	add("column %s", strings.Join(columns, ", "))
	for _, key := range table.Keys {
		add("key %v", key)
	}
	for _, index := range table.UniqueIndexes {
		add("unique %s", index.Name)
	}
	for _, fk := range table.ForeignKeys {
		add("references %v %s %v", fk.Columns, fk.Parent.SQLName, fk.ParentColumns)
	}
	if table.Checks != nil {
		add("checks %d", len(table.Checks))
	}
	for _, row := range rows {
		var cells []string
		for i, v := range row {
			cells = append(cells, v.Literal(table.Columns[i].Type, dialect.Postgres))
		}
		add("row %s", strings.Join(cells, ", "))
	}
	return facts
}

func TestScripts(t *testing.T) {
	pg, my := dialect.Postgres, dialect.MariaDB
	for _, test := range []struct {
		dialect      *dialect.Dialect
		script, want string
	}{
		{pg, "", ""},
		{pg, "create table t (a int unique, b int, primary key (b), unique (b))", "t column a integer, b integer not null\nt key [0]\nt key [1]"},
		{pg, "create table c (p int references p on update set null not null); create table p (id int primary key)",
			"c column p integer not null\nc references [0] p [0]\np column id integer not null\np key [0]"},
		{pg, `create table t (a int check (a > 0)); alter table t add b text, alter a set not null, drop constraint t_a_check`, "t column a integer not null, b text"},
		{pg, "create table t (a int primary key); drop table t; create table t (b int); create table if not exists t (c int)", "t column b integer"},
		{pg, "create table t (a int, b text default 'x'); truncate t; insert into t values (2.5), (-2 * 3); insert into t default values",
			"t column a integer, b text\nt row -6, 'x'\nt row 3, 'x'\nt row NULL, 'x'"},
		{pg, "create table t (a date); set datestyle to dmy; insert into t values ('03/04/2020')",
			"t column a date\nt row '2020-04-03'\nwarning DateStyle holds only for data: a date in a query is read with the month first"},
		{pg, "create table t (a serial); insert into t values (5), (default); select setval('t_a_seq', 5); insert into t values (default)",
			"t column a integer not null\nt row 1\nt row 5\nt row 6"},
		{pg, "create table t (a text, b text);\ncopy t from stdin;\n\\101\\x42\\q\t\\N\n\\.\n", "t column a text, b text\nt row 'ABq', NULL"},
		{pg, "create table t (a timestamp(0), b interval hour); insert into t values ('2024-02-08 23:59:59.5', '90 minutes')",
			"t checks 2\nt column a timestamp, b interval\nt row '2024-02-09 00:00:00', '01:00:00'"},
		{pg, "create table t (a int, b text); create unique index i on t using btree (a desc, lower((b)::text) text_pattern_ops) include (b) where (a > 0)",
			"t column a integer, b text\nt unique (a, lower((b)::text)) WHERE (a > 0)"},
		{pg, "create table t (a int unique nulls not distinct); create unique index i on t ((a % 2)); drop index i", "t column a integer\nt key [0]\nt unique (a)"},
		{my, "create table t (a char(2), unique key k ((lower(a)), a(1)))", "t column a char(2) folded\nt unique ((lower(a)), a(1))"},
		{my, "create table T (a char(2), b char(2) collate utf8mb4_general_ci) collate = utf8mb4_bin", "T column a char(2), b char(2) folded"},
		{my, "create table t (id int not null); alter table t add primary key (id); alter table t modify id int not null auto_increment, auto_increment = 4; insert t values ()",
			"t column id integer not null\nt key [0]\nt row 4"},
	} {
		if got := describeScript(t, test.script, test.dialect); got != test.want {
			t.Errorf("%s\ngot\n%s\nwant\n%s", test.script, got, test.want)
		}
	}
}

func TestScriptsAsPeopleSaveThem(t *testing.T) {
	clean := "-- two rows\ncreate table t (\n  a int,\n  b text\n);\ncopy t from stdin;\n1\tx\n\\.\ninsert into t values (2, 'y');\n"
	want := describeScript(t, clean, dialect.Postgres)
	for _, saved := range []string{
		"\uFEFF" + clean, strings.ReplaceAll(clean, "\n", "\r\n"), strings.ReplaceAll(clean, "\n", "\r"),
		strings.ReplaceAll(clean, "\n", "\n\n"), strings.TrimSuffix(clean, ";\n"), "\\connect shop\n" + clean,
	} {
		if got := describeScript(t, saved, dialect.Postgres); got != want {
			t.Errorf("%q gives\n%s", saved, got)
		}
	}
}

func TestSchemaWarnings(t *testing.T) {
	for addition, want := range map[string]string{
		"create unique index on t (mystery(b))":                          "a key of t is ignored",
		"create unique index on t (a) where mystery(b)":                  "a key of t is ignored",
		"create unique index on t (b collate nocase)":                    "a key of t is ignored",
		"alter table t add exclude using gist (a with =)":                "exclusion constraint",
		"alter table t add check (d >= current_date)":                    "changes over time",
		"alter table t add check (a in (select 1))":                      "subquery",
		"alter table t add check (mystery(a))":                           "a CHECK on t is ignored",
		"alter table t add check (a > 0) not enforced":                   "NOT ENFORCED",
		"alter table t add foreign key (a) references t (a)":             "is not a key of t",
		"alter table t add u uuid":                                       "treated as text",
		"create trigger g before insert on t execute function f()":       "the trigger g",
		"do $$ begin null; end $$":                                       "this DO is not run",
		"create view v as select nothing from t":                         "the view v cannot be used",
		"create view v as select * from v":                               "defined by itself",
		"alter table t add check (" + strings.Repeat("1+", 1e4) + "a>0)": "4000 tokens",
		"create view v as select " + strings.Repeat("1+", 1e5) + "1":     "longer than 32 KiB",
	} {
		schema, _ := readScript(t, "create table t (a int, b text, d date);\n"+addition, dialect.Postgres)
		if w := schema.Warnings; len(w) != 1 || !strings.HasPrefix(w[0], "line 2: ") || !strings.Contains(w[0], want) {
			t.Errorf("%.70s: got %q, want %q on line 2", addition, w, want)
		}
		if table := schema.Table("T"); table.Checks != nil || table.ForeignKeys != nil || table.Keys != nil || table.UniqueIndexes != nil {
			t.Errorf("%.70s: an ignored constraint was kept", addition)
		}
	}
}

func TestScriptErrors(t *testing.T) {
	for addition, want := range map[string]string{
		"create table t (a int)":                                "defined twice",
		"create table u (a int, a int)":                         "two columns",
		"create table u (a varchr(3))":                          `no type "varchr"`,
		"create table u (\u00a0a int)":                          "non-breaking space",
		"create table u (a int b int)":                          `syntax error at "b"`,
		"create table u (a int":                                 "never closed",
		"create table u (a int primary key, b int primary key)": "two primary keys",
		"create table u (a int, primary key (b))":               `no column "b"`,
		"create table u (a int references nowhere)":             "no table nowhere",
		"create table u (a int references t)":                   "no primary key",
		"create table u (a int check (z > 0))":                  `no column "z"`,
		"create table u (a int) create table v (a int)":         "semicolon is missing",
		"set x = 1 create table v (a int)":                      "semicolon is missing",
		"create table u () inherits (t)":                        "no columns",
		"create table u as select 1":                            "AS is not supported",
		"alter table t rename to u":                             "as it ends up",
		"craete table u (a int)":                                `syntax error at "craete"`,
		`\i more.sql`:                                           "another file",
		"insert into u values (1)":                              "no table u",
		"insert into t (z) values (1)":                          `no column "z"`,
		"insert into t (a) values (1, 2)":                       "2 values for 1 columns",
		"insert into t values ('x')":                            "in the column a",
		"insert into t values (3000000000)":                     "in the column a",
		"insert into t values (null)":                           "NOT NULL",
		"insert into t values (1, 'long')":                      "does not fit the column b",
		"insert into t values (1, abc)":                         "single quotes",
		"insert into t values (1, 'open)":                       "never closed",
		"insert into t values (1, '\xff')":                      "UTF-8",
		"insert into t (a, n) values (1, 99.96)":                "does not fit the column n",
		"insert into t (a, d) values (1, '03/04/2020')":         "day or the month first",
		"insert into t values (random())":                       "cannot be worked out",
		"insert into t values (1) insert into t values (2)":     "semicolon is missing",
		"insert into t select 1":                                "without VALUES",
		"insert into t values (1); delete from t":               "has rows by now",
		"update t set a = 1":                                    "UPDATE is not run",
		"copy t from stdin;":                                    `\. is missing`,
		"copy t from '/tmp/t.csv'":                              "only plain COPY",
		"insert into t values (" + strings.Repeat("(", 1e4) + "1" + strings.Repeat(")", 1e4+1): "more than",
		"insert into t values " + strings.Repeat("(1),", 5e5) + "(1)":                          "split it",
	} {
		text := "create table t (a int not null, b varchar(3), n numeric(3,1), d date);\n" + addition
		schema, err := ddl.ParseSchema(text, dialect.Postgres)
		if err == nil {
			_, err = ddl.ParseData(schema, text)
		}
		var fault *query.Error
		if !errors.As(err, &fault) || fault.Line != 2 || fault.Code == query.CodeInternal || !strings.Contains(fault.Message, want) {
			t.Errorf("%.70s: got %v, want %q on line 2", addition, err, want)
		}
	}
	if _, err := ddl.ParseSchema(strings.Repeat(" ", ddl.MaxScriptBytes+1), dialect.Postgres); err == nil {
		t.Error("a file over the limit was read")
	}
}

func TestInsertsPutParentsFirst(t *testing.T) {
	text := `create table c (p int references p); create table p (id int primary key, up int references p);
		insert into c values (1); insert into p values (1, 2), (2, 2);`
	schema, db := readScript(t, text, dialect.Postgres)
	want := "INSERT INTO p VALUES (2, 2);\nINSERT INTO p VALUES (1, 2);\nINSERT INTO c VALUES (1);"
	if got := ddl.Inserts(schema, db); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	if got := ddl.Inserts(schema, nil); got != "" {
		t.Errorf("an empty database gives %q", got)
	}
	if got, want := ddl.RowOffset(schema, text, schema.Table("p"), 1), strings.Index(text, "(2, 2)"); got != want {
		t.Errorf("the row is at %d, not %d", want, got)
	}
}

func BenchmarkParseData(b *testing.B) {
	for _, form := range []struct {
		name            string
		dialect         *dialect.Dialect
		head, row, tail string
	}{
		{"copy", dialect.Postgres, "copy t from stdin;\n", "%d\tsome name\t12.50\t2020-01-02\n", "\\.\n"},
		{"inserts", dialect.Postgres, "", "insert into t values (%d, 'some name', 12.50, '2020-01-02');\n", ""},
		{"mysql", dialect.MariaDB, "insert into t values ", "(%d,'some name',12.50,'2020-01-02'),", "();"},
	} {
		for _, rows := range []int{10_000, 100_000} {
			b.Run(fmt.Sprint(form.name, "/", rows), func(b *testing.B) {
				text := []byte("create table t (id int, name varchar(20), price numeric(6,2), day date);\n" + form.head)
				for i := range rows {
					text = fmt.Appendf(text, form.row, i)
				}
				script := string(text) + form.tail
				b.ReportAllocs()
				for b.Loop() {
					readScript(b, script, form.dialect)
				}
			})
		}
	}
}

func TestSearchPathQualifiesTables(t *testing.T) {
	for _, setting := range []string{
		"SET search_path = kennel, pg_catalog", `set search_path to "$user", Kennel`, "SET SCHEMA 'kennel'",
		"ALTER DATABASE d SET search_path TO kennel", "SELECT pg_catalog.set_config('search_path', 'public, kennel', false)",
	} {
		schema, _ := readScript(t, "CREATE SCHEMA kennel; CREATE SCHEMA yard; "+setting+"; CREATE TABLE pet (id int)", dialect.Postgres)
		for text, valid := range map[string]bool{"SELECT kennel.pet.id FROM kennel.pet": true, "SELECT id FROM pet": true, "SELECT id FROM yard.pet": false} {
			if _, err := query.Parse(schema, text); (err == nil) != valid {
				t.Errorf("after %s, %s gives %v", setting, text, err)
			}
		}
	}
}
