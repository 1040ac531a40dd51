package engine

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"qrhint/internal/query"
	"qrhint/internal/query/dialect"
)

func TestProbesSeeWhatDecides(t *testing.T) {
	e := open(t, dialect.Postgres, scores, scoreRows)
	for sql, want := range map[string]string{
		// Only Di fails a test, and she fails both.
		"SELECT name FROM s WHERE points > 0 AND team <> 'blue'": "points > 0 true; points > 0 at 1 above, equal; team <> 'blue' true",
		"SELECT name FROM s WHERE points > 5 OR share IS NULL": "points > 5 not true; points > 5 at 2 below; share IS NULL true, not true; " +
			"points > 5 OR share IS NULL true, not true",
		"SELECT team FROM s GROUP BY team HAVING count(*) > 7": "count(*) > 7 not true; count(*) > 7 at 5 below",
		"SELECT name FROM s ORDER BY name LIMIT 6 OFFSET 1":    "ORDER BY name at 3 below",
	} {
		plan := must(e.PrepareProbed(must(query.Parse(e.schema, sql))(t).Root))(t)
		result := must(plan.Run(t.Context(), Limits{}))(t)
		if plain := must(runSQL(t, e, sql, Limits{}))(t); !slices.EqualFunc(plain.Rows, result.Rows, sameRow) {
			t.Errorf("%s: probing changes the rows to %v", sql, result.Rows)
		}
		var got []string
		for probe, o := range result.Coverage {
			var saw []string
			for text, happened := range map[string]bool{
				"true": o.True, "~not true": o.NotTrue, "equal": o.Equal,
				fmt.Sprint("at ", o.Below, " below"): !math.IsInf(o.Below, 1), fmt.Sprint("at ", o.Above, " above"): !math.IsInf(o.Above, 1),
			} {
				if happened {
					saw = append(saw, text)
				}
			}
			slices.Sort(saw)
			got = append(got, probe.Span.Of(sql)+" "+strings.ReplaceAll(strings.Join(saw, ", "), "~", ""))
		}
		wanted := strings.Split(want, "; ")
		if slices.Sort(got); !slices.Equal(got, slices.Sorted(slices.Values(wanted))) {
			t.Errorf("%s: %q", sql, got)
		}
	}
}

func TestTiesAreFoundAndBrokenEachWay(t *testing.T) {
	e := open(t, dialect.Postgres, scores, scoreRows)
	for _, c := range []struct {
		sql, at, up, down string
		outermost         bool
	}{
		{"SELECT name FROM s ORDER BY points DESC LIMIT 1", "ORDER BY points DESC", "Ann", "Bo", true},
		{"SELECT name FROM s LIMIT 1", "LIMIT 1", "Ann", "Di", true},
		{"SELECT (SELECT name FROM s ORDER BY points DESC LIMIT 1)", "ORDER BY points DESC", "Ann", "Bo", false},
		{"SELECT name FROM (SELECT name, row_number() OVER (ORDER BY points DESC) n FROM s) x WHERE n = 1", "(ORDER BY points DESC)", "Ann", "Bo", false},
		{"SELECT string_agg(name, '') FROM s WHERE points = 3", "string_agg(name, '')", "AnnBo", "BoAnn", false},
	} {
		if tie := must(runSQL(t, e, c.sql, Limits{}))(t).Tie; tie == nil || tie.Span.Of(c.sql) != c.at || tie.Outermost != c.outermost {
			t.Errorf("%s: the tie is %+v", c.sql, tie)
		}
		for descending, want := range map[bool]string{false: c.up, true: c.down} {
			plan := must(e.PrepareBreakingTies(must(query.Parse(e.schema, c.sql))(t).Root, descending))(t)
			if got := must(plan.Run(t.Context(), Limits{}))(t).Rows[0][0].Text; got != want {
				t.Errorf("%s: %s, want %s", c.sql, got, want)
			}
		}
	}
}

func TestTheClockCanBeSet(t *testing.T) {
	e := open(t, dialect.Postgres, scores, "")
	e.SetClock(time.Date(2031, 5, 6, 12, 0, 0, 0, time.UTC))
	if r := must(runSQL(t, e, "SELECT current_date - 6", Limits{}))(t); r.Rows[0][0].String() != "2031-04-30" || !r.ReadsClock {
		t.Errorf("got %+v", r)
	}
}
