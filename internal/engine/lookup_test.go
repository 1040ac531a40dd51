package engine

import (
	"fmt"
	"reflect"
	"testing"

	"qrhint/internal/query"
	"qrhint/internal/query/dialect"
)

const orderSchema = `CREATE TABLE c (id int, name varchar(20), code numeric(8,2));
	CREATE TABLE o (id int, c int, name varchar(20), code numeric(8,2), paid int);`

// orderRows gives the orders to the first two thirds of the customers.
func orderRows(customers, orders int) query.Database {
	db := make(query.Database, 2)
	whole := func(n int) query.Value { return query.WholeValue(query.Int, int64(n)) }
	customer := func(n int) query.Row {
		return query.Row{whole(n), query.TextValue(fmt.Sprint("Name ", n)), query.WholeValue(query.Numeric, int64(n))}
	}
	for n := range customers {
		db[0] = append(db[0], customer(n))
	}
	for n := range orders {
		db[1] = append(db[1], append(append(query.Row{whole(n)}, customer(n%(customers*2/3))...), whole(1)))
	}
	return db
}

// Each of these holds for the customers without an order.
var correlated = []struct{ name, condition string }{
	{"exists", "NOT EXISTS (SELECT 1 FROM o WHERE o.c = c.id)"},
	{"text", "NOT EXISTS (SELECT 1 FROM o WHERE c.name = o.name)"},
	{"numeric", "NOT EXISTS (SELECT 1 FROM o WHERE o.code = c.code)"},
	{"constant", "NOT EXISTS (SELECT 1 FROM o WHERE o.paid = 1 AND o.c = c.id + 0)"},
	{"two columns", "NOT EXISTS (SELECT 1 FROM o WHERE o.c = c.id AND o.name = c.name)"},
	{"join", "NOT EXISTS (SELECT 1 FROM o JOIN o p ON p.id = o.id WHERE o.c = c.id)"},
	{"derived", "NOT EXISTS (SELECT 1 FROM (SELECT c AS buyer FROM o) d WHERE d.buyer = c.id)"},
	{"count", "(SELECT count(*) FROM o WHERE o.c = c.id) = 0"},
	{"scalar", "(SELECT max(o.id) FROM o WHERE o.c = c.id) IS NULL"},
	{"in", "1 NOT IN (SELECT paid FROM o WHERE o.c = c.id)"},
	{"all", "0 > ALL (SELECT paid FROM o WHERE o.c = c.id)"},
}

func TestCorrelatedSubqueriesDoNotScanLargeTables(t *testing.T) {
	for _, d := range []*dialect.Dialect{dialect.Postgres, dialect.MariaDB} {
		e := open(t, d, orderSchema, "")
		if err := e.Load(orderRows(3000, 20_000)); err != nil {
			t.Fatal(err)
		}
		for _, q := range correlated {
			// Scanning takes over a hundred million steps.
			result, err := runSQL(t, e, "SELECT count(*) FROM c WHERE "+q.condition, Limits{Steps: 2_000_000})
			if err != nil || fmt.Sprint(result.Rows) != "[[1000]]" {
				t.Errorf("%s, %s: %v, %v", d.Name, q.name, result.Rows, err)
			}
		}
	}
}

func TestIndexesLastOnlyWhileTheyAreWanted(t *testing.T) {
	e := open(t, dialect.Postgres, orderSchema, "")
	indexed, plain := prepare(t, e, "SELECT count(*) FROM c WHERE "+correlated[1].condition), prepare(t, e, "SELECT name FROM o")
	for _, c := range []struct{ orders, indexes int }{{largeTable, 1}, {largeTable - 1, 0}, {largeTable, 1}} {
		if err := e.Load(orderRows(30, c.orders)); err != nil {
			t.Fatal(err)
		}
		before := must(plain.Run(t.Context(), Limits{}))(t)
		if result := must(indexed.Run(t.Context(), Limits{}))(t); len(e.lookups) != c.indexes || fmt.Sprint(result.Rows) != "[[10]]" {
			t.Errorf("%d orders: %v with the indexes %v", c.orders, result.Rows, e.lookups)
		}
		if after := must(plain.Run(t.Context(), Limits{}))(t); !reflect.DeepEqual(before.Rows, after.Rows) {
			t.Errorf("%d orders: one query changed the order of another's rows", c.orders)
		}
	}
}

// BenchmarkCorrelated is what a run on large sample data costs: loading, indexing and the query.
func BenchmarkCorrelated(b *testing.B) {
	e, db := open(b, dialect.Postgres, orderSchema, ""), orderRows(3000, 20_000)
	for _, q := range correlated {
		b.Run(q.name, func(b *testing.B) {
			for b.Loop() {
				if err := e.Load(db); err != nil {
					b.Fatal(err)
				}
				must(runSQL(b, e, "SELECT count(*) FROM c WHERE "+q.condition, Limits{}))(b)
			}
		})
	}
}
