package ddl_test

import (
	"errors"
	"strings"
	"testing"

	"qrhint/internal/fault"
	"qrhint/internal/query"
	"qrhint/internal/query/ddl"
	"qrhint/internal/query/dialect"
)

// checkRefusal asks that an error is the author's, and points into the text.
func checkRefusal(t *testing.T, text string, err error) {
	t.Helper()
	refusal, ok := errors.AsType[*query.Error](err)
	if !ok {
		t.Fatalf("%v is no *query.Error", err)
	}
	if refusal.Code == query.CodeInternal || refusal.Line < 1 || refusal.Span.Len() < 0 || !(query.Span{End: len(text)}).Contains(refusal.Span) {
		t.Fatalf("%v at %v: %s", refusal, refusal.Span, refusal.Clause)
	}
}

func pick(n uint8) *dialect.Dialect { return dialect.All[int(n)%len(dialect.All)] }

// FuzzSchema asks that a schema is refused properly, or else warns or can be queried by the names that it gives.
func FuzzSchema(f *testing.F) {
	f.Add(dumpSource(f, "postgres"), uint8(0))
	f.Add(dumpSource(f, "mysql"), uint8(1))
	f.Add("PRAGMA x;"+dumpSource(f, "sqlite"), uint8(0))
	for n := range dialect.All {
		for _, addition := range []string{
			"alter table t add constraint k foreign key (a) references t (a) match full, alter column b set default 'x'",
			"create unique index i on t (lower(b) desc, a) where a > 0; drop index i",
			"create view v (x) as select a from t; create view w as select * from v",
			"create type e as enum ('a'); create domain d as e not null check (value <> 'a'); alter table t add c d",
			"alter table t add c numeric(4, 1) generated always as (a * 2) stored, modify b char(2), add unique (b(1))",
		} {
			f.Add("create table t (a int primary key, b text check (b <> ''));\n"+addition, uint8(n))
		}
	}
	f.Fuzz(func(t *testing.T, text string, n uint8) {
		defer fault.SetHandler(func(f fault.Fault) { t.Errorf("a fault of the reader:\n%s", f.Stack) })()
		schema, err := ddl.ParseSchema(text, pick(n))
		if err != nil {
			checkRefusal(t, text, err)
			return
		}
		for _, table := range schema.Tables {
			var names []string
			for _, column := range table.Columns {
				names = append(names, column.SQLName)
			}
			sql := "SELECT " + strings.Join(names, ", ") + " FROM " + table.SQLName
			if _, err := query.Parse(schema, sql); err != nil && len(sql) <= query.MaxQueryBytes && schema.Warnings == nil {
				t.Fatalf("%q: %v", sql, err)
			}
		}
	})
}

// FuzzData asks that rows are refused properly, or else are read back from the INSERTs that we write for them.
func FuzzData(f *testing.F) {
	const definitions = `create table t (id serial primary key, n numeric(6, 2) default 1.5, s varchar(8), c char(3));
		create table u (d date, w timestamp, h time, b boolean, f float, x text not null default 'a')`
	schemas := map[*dialect.Dialect]*query.Schema{}
	for n, d := range dialect.All {
		schemas[d], _ = readScript(f, definitions, d)
		f.Add(`insert into t values (1, -2.505, 'it''s\n', 'a '), (default, 1 + 2 * 3, null, replace('a', 'a', char(10)))`, uint8(n))
		f.Add(`insert into u (d, w, h, b, f) values ('2020-02-29', '2001-02-03 04:05:06.5', '23:59', true, 1e-3)`, uint8(n))
		f.Add("set datestyle = dmy; copy u from stdin;\n3/4/2020\t\\N\t\\N\tt\t0.1\t\\x41\\101\n\\.\n", uint8(n))
		f.Add(`pragma x; insert into [t] (s, n) values (unistr('\u00e9'), 2.2000000000000001776), (x'41', '1'::numeric)`, uint8(n))
	}
	f.Fuzz(func(t *testing.T, text string, n uint8) {
		defer fault.SetHandler(func(f fault.Fault) { t.Errorf("a fault of the reader:\n%s", f.Stack) })()
		schema := schemas[pick(n)]
		db, err := ddl.ParseData(schema, text)
		if err != nil {
			checkRefusal(t, text, err)
			return
		}
		inserts := ddl.Inserts(schema, db)
		again, err := ddl.ParseData(schema, inserts)
		if err != nil || ddl.Inserts(schema, again) != inserts {
			t.Fatalf("%s\nis read back as\n%s (%v)", inserts, ddl.Inserts(schema, again), err)
		}
	})
}
