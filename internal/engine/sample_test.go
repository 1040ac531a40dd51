package engine

import (
	"context"
	"math/rand/v2"
	"strings"
	"testing"

	"qrhint/internal/query"
	"qrhint/internal/query/ddl"
	"qrhint/internal/query/dialect"
)

// sampleColumns are the columns of the tables t and u, with values that are likely to tie or meet an edge.
var sampleColumns = []struct{ name, typ, declared, values string }{
	{"i", "int", "int", "0|1|1|2|2|3|-4"},
	{"j", "int", "int", "1|2|3|7|-1"},
	{"n", "numeric", "numeric(6,2)", "0|0.1|0.5|1|1.5|2.25|-2.5|3"},
	{"f", "float", "double precision", "0|0.1|0.2|0.5|2|2.5|-1.5|4.1"},
	{"s", "text", "varchar(10)", "a|a|ab|B|b c||a |12|A|é|a_c"},
	{"c", "text", "char(3)", "a|ab|B||12"},
	{"d", "date", "date", "2020-01-31|2020-02-01|2020-02-29|2019-12-30|2021-01-03"},
	{"m", "timestamp", "timestamp", "2020-01-31 00:00:00|2020-03-01 13:05:09|2020-02-29 23:59:59|2019-03-31 12:00:00"},
	{"r", "float", "float(24)", "0|0.1|0.5|2|4.1|-1.5|7.3"},
	{"x", "numeric", "decimal", "0|1|3|7|0.1|12|9999|10000|40000.06|-0.00007"},
	{"v", "text", "text", "a|a |ab |ab|B||12 "},
	{"b", "bool", "boolean", "1|0"},
}

func sampleSchema(d *dialect.Dialect) string {
	var columns []string
	for _, column := range sampleColumns {
		if column.declared == "timestamp" && d.UnixTimestamps {
			column.declared = "datetime"
		}
		columns = append(columns, column.name+" "+column.declared)
	}
	return "CREATE TABLE t (" + list(columns) + "); CREATE TABLE u (" + list(columns) + ");"
}

func sampleDatabase(t testing.TB, schema *query.Schema, random *rand.Rand) query.Database {
	db := make(query.Database, len(schema.Tables))
	for n, table := range schema.Tables {
		oneNullIn := []int{2, 6, 6, 20}[random.IntN(4)]
		for range []int{0, 1, 1, 2, 3, 4, 5, 6}[random.IntN(8)] {
			row := make(query.Row, len(table.Columns))
			for i, column := range table.Columns {
				if values := strings.Split(sampleColumns[i].values, "|"); random.IntN(oneNullIn) > 0 {
					row[i] = must(query.ParseValue(values[random.IntN(len(values))], column.Type, schema.Dialect))(t)
				}
			}
			db[n] = append(db[n], row)
		}
	}
	return db
}

func must[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

// open makes an engine that holds the rows of the INSERT statements.
func open(t testing.TB, d *dialect.Dialect, definitions, inserts string) *Engine {
	t.Helper()
	schema := must(ddl.ParseSchema(definitions, d))(t)
	e := must(New(schema))(t)
	t.Cleanup(e.Close)
	if inserts != "" {
		if err := e.Load(must(ddl.ParseData(schema, inserts))(t)); err != nil {
			t.Fatal(err)
		}
	}
	return e
}

func prepare(t testing.TB, e *Engine, sql string) *Plan {
	t.Helper()
	return must(e.Prepare(must(query.Parse(e.schema, sql))(t).Root))(t)
}

func runSQL(t testing.TB, e *Engine, sql string, limits Limits) (Result, error) {
	t.Helper()
	plan := prepare(t, e, sql)
	defer plan.Close()
	return plan.Run(context.Background(), limits)
}
