package engine

import (
	"fmt"
	"strings"
	"testing"

	"qrhint/internal/query"
	"qrhint/internal/query/dialect"
)

const shop = `
CREATE TABLE maker (id int PRIMARY KEY, name varchar(3) NOT NULL, code char(2), UNIQUE (name, code));
CREATE TABLE item (maker int, price numeric(3,1) CHECK (price > 0.1), cost smallint, CHECK (cost < price * 2),
  FOREIGN KEY (maker) REFERENCES maker (id));`

// rowsOf reads "1,a;2,b" without regard to the bounds of the columns. An empty cell is NULL.
func rowsOf(t *testing.T, table *query.Table, text string) (rows []query.Row) {
	for line := range strings.SplitSeq(text, ";") {
		if line == "" {
			continue
		}
		row := make(query.Row, len(table.Columns))
		for i, cell := range strings.Split(line, ",") {
			if cell != "" {
				row[i] = must(query.ParseValue(cell, query.Type{Kind: table.Columns[i].Type.Kind, Scale: query.AnyScale, Precision: 64}, dialect.Postgres))(t)
			}
		}
		rows = append(rows, row)
	}
	return rows
}

func TestViolationNamesTheRowAndTheRule(t *testing.T) {
	for _, c := range []struct {
		dialect             *dialect.Dialect
		makers, items, want string
	}{
		{dialect.Postgres, "1,a,;2,a,;3,A,x;4,a,x", "1,0.2,0;,,;1,99.9,", "<nil>"},
		{dialect.Postgres, "1,,", "", "maker, row 1: name must not be NULL"},
		{dialect.Postgres, "1,ééé,;2,abcd,", "", "maker, row 2: name holds at most 3 characters"},
		{dialect.Postgres, "1,a,;1,b,", "", "maker, row 2: the key (id) = (1) is also that of row 1"},
		{dialect.Postgres, "1,a,x;2,a,x ", "", "maker, row 2: the key (name, code) = (a, x ) is also that of row 1"},
		{dialect.MariaDB, "1,a,x;2,Á ,X", "", "maker, row 2: the key (name, code) = (Á , X) is also that of row 1"},
		{dialect.Postgres, "1,a,", "2,,", "item, row 1: the foreign key (maker) = (2) has no row in maker"},
		{dialect.Postgres, "", ",0.1,", "item, row 1: (price) = (0.1) breaks CHECK (price > 0.1)"},
		{dialect.Postgres, "", ",1.5,2;,1.5,3", "item, row 2: (cost, price) = (3, 1.5) breaks CHECK (cost < price * 2)"},
		{dialect.Postgres, "", ",1.25,", "item, row 1: price cannot hold all the digits of 1.25"},
		{dialect.Postgres, "", ",100,", "item, row 1: price cannot hold 100, which is out of its range"},
		{dialect.Postgres, "", ",,-32768;,,32768", "item, row 2: cost cannot hold 32768, which is out of its range"},
	} {
		e := open(t, c.dialect, shop, "INSERT INTO item VALUES (NULL, 0.3, NULL)")
		db := query.Database{rowsOf(t, e.schema.Tables[0], c.makers), rowsOf(t, e.schema.Tables[1], c.items)}
		if got := fmt.Sprint(e.Violation(db)); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
		if result := must(runSQL(t, e, "SELECT price FROM item", Limits{}))(t); fmt.Sprint(result.Rows) != "[[0.3]]" {
			t.Errorf("the loaded rows became %v", result.Rows)
		}
	}
}

func TestViolationOfRulesBeyondPlainKeys(t *testing.T) {
	for _, c := range []struct{ rule, rows, want string }{
		{"CREATE UNIQUE INDEX ON t (b) WHERE a > 0", "1,x;0,x;,x;2,y;3,;4,", "<nil>"},
		{"CREATE UNIQUE INDEX ON t (b) WHERE a > 0", "1,x;0,x;2,x", "t, row 3: it clashes with row 1 in the unique index on (b) WHERE a > 0"},
		{"CREATE UNIQUE INDEX ON t (a, lower(b))", "1,x;2,X;1,y", "<nil>"},
		{"CREATE UNIQUE INDEX ON t (a, lower(b))", "1,x;1,X", "t, row 2: it clashes with row 1 in the unique index on (a, lower(b))"},
		{"CREATE UNIQUE INDEX ON t ((6 / a))", "0,", "t, row 1: the unique index on ((6 / a)) fails: division by zero"},
		{"CREATE UNIQUE INDEX ON t ((6 / a)) WHERE a <> 0", "0,;1,", "<nil>"},
		{"ALTER TABLE t ADD UNIQUE NULLS NOT DISTINCT (a, b)", "1,;,x;,", "<nil>"},
		{"ALTER TABLE t ADD UNIQUE NULLS NOT DISTINCT (a, b)", "1,;1,", "t, row 2: it clashes with row 1 in the unique index on (a, b)"},
		{"ALTER TABLE t ADD UNIQUE (a, b), ADD FOREIGN KEY (a, b) REFERENCES t (a, b) MATCH FULL", "1,x;,;1,", "t, row 3: (a, b) = (1, NULL) breaks MATCH FULL"},
		{"ALTER TABLE t ADD c time(0)", ",,10:00:01;,,10:00:01.5", "t, row 2: (c) = (10:00:01.5) breaks the precision of c"},
	} {
		e := open(t, dialect.Postgres, "CREATE TABLE t (a int, b text); "+c.rule, "")
		if got := fmt.Sprint(e.Violation(query.Database{rowsOf(t, e.schema.Tables[0], c.rows)})); got != c.want {
			t.Errorf("%s: got %s, want %s", c.rule, got, c.want)
		}
	}
}

func TestViolationOfAKeyOnAPrefix(t *testing.T) {
	e := open(t, dialect.MariaDB, "CREATE TABLE t (a text, UNIQUE KEY (a(2)))", "")
	got := fmt.Sprint(e.Violation(query.Database{rowsOf(t, e.schema.Tables[0], "abc;acc;ABd")}))
	if want := "t, row 3: it clashes with row 1 in the unique index on (a(2))"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestDataOfAnotherShapeIsRefused(t *testing.T) {
	e := open(t, dialect.Postgres, shop, "")
	for _, db := range []query.Database{{{{query.TextValue("a")}}}, {nil, nil, nil}} {
		if e.Load(db) == nil || e.Violation(db) == nil {
			t.Errorf("%v was taken", db)
		}
	}
}
