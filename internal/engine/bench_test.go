package engine

import (
	"fmt"
	"testing"

	"qrhint/internal/query"
	"qrhint/internal/query/ddl"
	"qrhint/internal/query/dialect"
)

const (
	bars = `CREATE TABLE likes (drinker varchar(20), beer varchar(20), PRIMARY KEY (drinker, beer));
		CREATE TABLE serves (bar varchar(20), beer varchar(20), price numeric(5,2) CHECK (price > 0), PRIMARY KEY (bar, beer));`
	barRows = `INSERT INTO likes VALUES ('Amy', 'Corona'), ('Amy', 'Dixie'), ('Ben', 'Corona');
		INSERT INTO serves VALUES ('Edge', 'Corona', 2.20), ('Edge', 'Dixie', 3), ('Talk', 'Corona', 2.75), ('Talk', 'Dixie', NULL);`
)

var barQueries = []struct{ name, sql string }{
	{"join", "SELECT s.bar FROM likes l, serves s WHERE l.beer = s.beer AND l.drinker = 'Amy' AND s.price > 2.20"},
	{"group", "SELECT bar, avg(price) FROM serves GROUP BY bar HAVING count(*) > 1 ORDER BY 2 DESC"},
	{"subquery", "SELECT bar FROM serves s WHERE price >= ALL (SELECT price FROM serves WHERE beer = s.beer)"},
	{"window", "SELECT bar, row_number() OVER (PARTITION BY beer ORDER BY price) FROM serves"},
}

// BenchmarkTrial is one step of the search for a counterexample: load a database and run two queries.
func BenchmarkTrial(b *testing.B) {
	e := open(b, dialect.Postgres, bars, "")
	db := must(ddl.ParseData(e.schema, barRows))(b)
	for _, q := range barQueries {
		plan := prepare(b, e, q.sql)
		b.Run(q.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if err := e.Load(db); err != nil {
					b.Fatal(err)
				}
				for range 2 {
					if _, err := plan.Run(b.Context(), Limits{}); err != nil {
						b.Fatal(err)
					}
				}
			}
		})
	}
}

func BenchmarkPrepare(b *testing.B) {
	e := open(b, dialect.Postgres, bars, "")
	for _, q := range barQueries {
		root := must(query.Parse(e.schema, q.sql))(b).Root
		b.Run(q.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				must(e.Prepare(root))(b).Close()
			}
		})
	}
}

func BenchmarkNew(b *testing.B) {
	schema := must(ddl.ParseSchema(bars, dialect.Postgres))(b)
	for b.Loop() {
		must(New(schema))(b).Close()
	}
}

// BenchmarkRows shows that the cost of checking, loading and grouping rows grows as their number does.
func BenchmarkRows(b *testing.B) {
	e := open(b, dialect.Postgres, bars, "")
	plan := prepare(b, e, barQueries[1].sql)
	for _, n := range []int{10, 1000, 100_000} {
		db := make(query.Database, 2)
		for i := range n {
			db[1] = append(db[1], query.Row{query.TextValue(fmt.Sprint(i / 5)), query.TextValue(fmt.Sprint(i % 5)), query.WholeValue(query.Numeric, int64(1+i%9))})
		}
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				if e.Violation(db) != nil || e.Load(db) != nil {
					b.Fatal("the rows were refused")
				}
				must(plan.Run(b.Context(), Limits{}))(b)
			}
		})
	}
}
