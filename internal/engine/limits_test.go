package engine

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"qrhint/internal/query"
	"qrhint/internal/query/ddl"
	"qrhint/internal/query/dialect"
)

func openDigits(t testing.TB) *Engine {
	return open(t, dialect.Postgres, "CREATE TABLE d (n int)", "INSERT INTO d VALUES (0), (1), (2), (3), (4), (5), (6), (7), (8), (9)")
}

const (
	billionRows = " FROM d a, d b, d c, d e, d f, d g, d h, d i, d j"
	endless     = "WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r) "
)

func TestRunawayQueriesMeetALimit(t *testing.T) {
	steps, memory := Limits{Steps: 200_000}, Limits{Steps: 1 << 40, Memory: 1 << 20}
	e := openDigits(t)
	for name, c := range map[string]struct {
		sql    string
		limits Limits
	}{
		"join":             {"SELECT count(*)" + billionRows, steps},
		"arithmetic":       {"SELECT sum(a.n * j.n / 7.0)" + billionRows, steps},
		"recursion":        {endless + "SELECT max(n) FROM r", steps},
		"sort":             {"SELECT a.n" + billionRows + " ORDER BY j.n", memory},
		"grouping":         {"SELECT count(*)" + billionRows + " GROUP BY a.n, j.n", memory},
		"window":           {"SELECT sum(a.n) OVER ()" + billionRows, memory},
		"string_agg":       {"SELECT string_agg(a.n::text, ',')" + billionRows, memory},
		"one long text":    {"SELECT repeat('ab', 1000000000)", Limits{}},
		"doubling text":    {"WITH RECURSIVE r(s) AS (SELECT 'a' UNION ALL SELECT s || s FROM r) SELECT count(*) FROM r", Limits{}},
		"squaring numbers": {"WITH RECURSIVE r(x) AS (SELECT 3.0 UNION ALL SELECT x * x FROM r) SELECT count(*) FROM r", Limits{}},
		"large automaton":  {"SELECT repeat('a', 90000) ~ '(a|aa){1,900}b'", Limits{}},
		"long trim":        {"SELECT btrim(repeat('é', 90000), repeat('è', 90000) || 'é')", Limits{}},
		"long separators":  {"SELECT string_agg('a', repeat('b', 500000)) FROM d", Limits{}},
	} {
		if _, err := runSQL(t, e, c.sql, c.limits); !errors.Is(err, ErrLimit) {
			t.Errorf("%s: got %v", name, err)
		}
		if result, err := runSQL(t, e, "SELECT sum(n) FROM d", Limits{}); err != nil || fmt.Sprint(result.Rows) != "[[45]]" {
			t.Fatalf("after %s: %v, %v", name, result, err)
		}
	}
}

func TestOnlyTheRowsThatAreWantedAreRead(t *testing.T) {
	e := openDigits(t)
	for _, c := range []struct {
		sql  string
		rows int
		more bool
	}{
		{"SELECT a.n" + billionRows, 10, true},
		{"SELECT j.n" + billionRows + " LIMIT 3", 3, false},
		{"SELECT 1" + billionRows + " LIMIT 3", 3, false},
		{endless + "SELECT n FROM r LIMIT 5", 5, false},
		{"SELECT n FROM d", 10, false},
		{"SELECT a.n FROM d a, d b ORDER BY 1", 10, true},
	} {
		result, err := runSQL(t, e, c.sql, Limits{Rows: 10, Steps: 100_000})
		if err != nil || len(result.Rows) != c.rows || result.More != c.more {
			t.Errorf("%s: %d rows, more %t, %v", c.sql, len(result.Rows), result.More, err)
		}
	}
}

// countdown is a context that is cancelled after it has been asked so many times.
type countdown struct {
	context.Context
	left int
}

func (c *countdown) Err() error {
	if c.left--; c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancellingStopsARunThatIsUnderWay(t *testing.T) {
	plan := prepare(t, openDigits(t), "SELECT count(*)"+billionRows)
	if _, err := plan.Run(&countdown{t.Context(), 5}, Limits{Steps: 1 << 40}); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
}

func TestTheStepLimitFallsInTheSamePlaceOnEveryRun(t *testing.T) {
	plan := prepare(t, openDigits(t), "SELECT sum(a.n + b.n) FROM d a, d b, d c")
	passes := func() (passed []bool) {
		for steps := 1000; steps < 40_000; steps += 700 {
			_, err := plan.Run(t.Context(), Limits{Steps: steps})
			passed = append(passed, err == nil)
		}
		return passed
	}
	first := passes()
	if first[0] || !first[len(first)-1] || !reflect.DeepEqual(first, passes()) {
		t.Fatal(first, passes())
	}
}

func TestNestingThatMultipliesTheSQLIsRefused(t *testing.T) {
	e := openDigits(t)
	for _, wrap := range []string{
		"CASE WHEN (%s) BETWEEN 1 AND 5 THEN 1 ELSE 0 END",
		"CASE WHEN (%s) IN (1, 2, 3) THEN 1 ELSE 0 END",
		"CASE WHEN ln(%s + 2.0) > 0.5 THEN 1 ELSE 0 END",
	} {
		sql := "n"
		for range 24 {
			sql = fmt.Sprintf(wrap, sql)
		}
		_, err := e.Prepare(must(query.Parse(e.schema, "SELECT "+sql+" FROM d"))(t).Root)
		if _, refused := errors.AsType[*UnsupportedError](err); !refused {
			t.Errorf("%s: %v", wrap, err)
		}
	}
}

func TestLongListsAndChainsRun(t *testing.T) {
	e := openDigits(t)
	for _, sql := range []string{
		"SELECT count(*) FROM d WHERE n IN (1" + strings.Repeat(", 2.5", 1500) + ")",
		"SELECT count(*) FROM d WHERE n = 1" + strings.Repeat(" OR n = 11", 900),
		"SELECT count(*) FROM (SELECT 1" + strings.Repeat(" UNION SELECT 1", 80) + ") u",
		"SELECT 1" + strings.Repeat(" * 1", 90),
	} {
		if result, err := runSQL(t, e, sql, Limits{}); err != nil || fmt.Sprint(result.Rows) != "[[1]]" {
			t.Errorf("%.60s: %v, %v", sql, result.Rows, err)
		}
	}
}

func TestMemoryDoesNotGrowWithUse(t *testing.T) {
	e := openDigits(t)
	db := must(ddl.ParseData(e.schema, "INSERT INTO d VALUES (1), (0)"))(t)
	use := func() int {
		for range 100 {
			if err := e.Load(db); err != nil {
				t.Fatal(err)
			}
			must(runSQL(t, e, "SELECT avg(n / 3.0), (SELECT n FROM d ORDER BY n LIMIT 1) FROM d GROUP BY n", Limits{}))(t)
			if _, err := runSQL(t, e, "SELECT sum(1 / n) OVER (ORDER BY n) FROM d", Limits{}); err == nil {
				t.Fatal("divided by zero")
			}
		}
		return e.conn.Memory()
	}
	if before, after := use(), use(); after > before {
		t.Fatalf("grew from %d to %d", before, after)
	}
}

func TestUseAfterCloseIsAnError(t *testing.T) {
	e := openDigits(t)
	root := must(query.Parse(e.schema, "SELECT n FROM d"))(t).Root
	plan := must(e.Prepare(root))(t)
	e.Close()
	_, ran := plan.Run(t.Context(), Limits{})
	_, prepared := e.Prepare(root)
	plan.Close()
	for _, err := range []error{ran, prepared, e.Load(nil), e.Violation(nil)} {
		if !errors.Is(err, errClosed) {
			t.Error(err)
		}
	}
}

func TestEnginesRunSideBySide(t *testing.T) {
	for n := range 4 {
		t.Run(fmt.Sprint(n), func(t *testing.T) {
			t.Parallel()
			e, want := openDigits(t), fmt.Sprintf("[[%d.5]]", n+4)
			for range 50 {
				result := must(runSQL(t, e, fmt.Sprintf("SELECT avg(n + %d) FROM d", n), Limits{}))(t)
				if got := fmt.Sprint(result.Rows); got != want {
					t.Fatalf("got %s, want %s", got, want)
				}
			}
		})
	}
}
