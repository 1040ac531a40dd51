package engine

import (
	"fmt"
	"testing"

	"qrhint/internal/query/dialect"
)

const (
	scores    = "CREATE TABLE s (name varchar(9), team varchar(9), points int, share double precision)"
	scoreRows = "INSERT INTO s VALUES ('Ann', 'red', 3, 0.1), ('Bo', 'red', 3, 0.2), ('Cy', 'Red', 1, NULL), ('Di', 'blue', 0, NULL)"
)

func stability(result Result) string {
	switch {
	case result.ByChoice:
		return "choice"
	case result.Unstable:
		return "unstable"
	case result.ReadsClock:
		return "clock"
	}
	return "stable"
}

func TestUnstableIsSetExactlyWhereAServerIsFree(t *testing.T) {
	for d, cases := range map[*dialect.Dialect]map[string]string{
		dialect.Postgres: {
			"SELECT name FROM s ORDER BY points DESC LIMIT 1":                         "choice",
			"SELECT name FROM s ORDER BY points DESC OFFSET 1":                        "choice",
			"SELECT team FROM s ORDER BY points DESC LIMIT 1":                         "stable",
			"SELECT name FROM s ORDER BY points DESC LIMIT 2":                         "stable",
			"SELECT name FROM s ORDER BY points DESC FETCH FIRST 1 ROW WITH TIES":     "stable",
			"SELECT name FROM s LIMIT 3":                                              "choice",
			"SELECT name FROM s LIMIT 4":                                              "stable",
			"SELECT points FROM s LIMIT 1":                                            "choice",
			"SELECT (SELECT name FROM s ORDER BY points DESC LIMIT 1)":                "choice",
			"SELECT EXISTS (SELECT name FROM s LIMIT 1)":                              "stable",
			"SELECT DISTINCT ON (team) name FROM s":                                   "choice",
			"SELECT DISTINCT ON (team) name FROM s ORDER BY team, name":               "stable",
			"SELECT name, row_number() OVER (ORDER BY points) FROM s":                 "choice",
			"SELECT team, row_number() OVER (ORDER BY points) FROM s":                 "stable",
			"SELECT name, rank() OVER (ORDER BY points) FROM s":                       "stable",
			"SELECT lag(name) OVER (ORDER BY points) FROM s":                          "choice",
			"SELECT first_value(name) OVER (ORDER BY points DESC) FROM s":             "choice",
			"SELECT name, sum(points) OVER (ORDER BY points) FROM s":                  "stable",
			"SELECT name, sum(points) OVER (ORDER BY points ROWS 1 PRECEDING) FROM s": "choice",
			"SELECT string_agg(name, ',') FROM s":                                     "choice",
			"SELECT string_agg(name, ',' ORDER BY name) FROM s":                       "stable",
			"SELECT current_date":                                                     "clock",
			"SELECT current_date > DATE '2001-01-01'":                                 "clock",
			"SELECT random()":                "unstable",
			"SELECT 1 / 3.0 * 3 = 1":         "stable",
			"SELECT floor(1 / 3.0 * 3)":      "stable",
			"SELECT 1 / 4.0 * 4 = 1":         "stable",
			"SELECT sum(share) = 0.3 FROM s": "stable",
			"SELECT sum(share) > 0.2 FROM s": "stable",
			"SELECT DISTINCT points / 9.0 * 3 FROM s WHERE points = 3 UNION SELECT 1":                    "stable",
			"SELECT rank() OVER (ORDER BY x) FROM (SELECT sum(share) FROM s UNION ALL SELECT 0.3) v (x)": "stable",
			"SELECT x = 1 FROM (SELECT 1 / 3.0 * 3) v (x)":                                               "stable",
			"SELECT points * 2000000000 FROM s":                                                          "unstable",
			"SELECT 2.2::real = 2.2":                                                                     "stable",
			"SELECT 2.5::real = 2.5":                                                                     "stable",
			"SELECT nullif('a '::varchar, name::char(3)) FROM s":                                         "stable",
			"SELECT initcap('Émile')":                                                                    "unstable",
			"SELECT sum(coalesce(share, 0.15)) FROM s":                                                   "stable",
			"SELECT sum(coalesce(share, 0.3)) > 0.9 FROM s":                                              "unstable",
			"SELECT sum(coalesce(share, 0.3)) > 0.8 FROM s":                                              "stable",
			"SELECT floor(sum(coalesce(share, 0.3)) * 10) FROM s":                                        "unstable",
			"SELECT round(avg(coalesce(share, 0.3))::numeric, 2) FROM s":                                 "stable",
			"SELECT sum(coalesce(share, 0.3)) FROM s UNION SELECT 0.9":                                   "unstable",
			"SELECT exp(ln(5)) = 5":                                                                      "unstable",
			"SELECT floor(log(1000))":                                                                    "stable",
			"SELECT ln(2.0) || ''":                                                                       "unstable",
			"SELECT max(x) || '' FROM (VALUES (1.0), (1.00)) v (x)":                                      "unstable",
			"SELECT max(x) FROM (VALUES (1.0), (1.00)) v (x)":                                            "stable",
			"SELECT upper('é')":                                                                          "unstable",
		},
		dialect.MariaDB: {
			"SELECT 0.3333 IN (points, 1 / points) FROM s":          "unstable",
			"SELECT 0.5 IN (points, points / 2) FROM s":             "stable",
			"SELECT x * 100 FROM (SELECT points / 7 AS x FROM s) v": "unstable",
			"SELECT (SELECT sum(points) / 3 FROM s) * 100":          "unstable",
			"SELECT x * 100 FROM (SELECT points / 8 AS x FROM s) v": "stable",
			"SELECT sum(points / 7) FROM s GROUP BY name":           "unstable",
			"SELECT round(points / 7 * 100, 2) FROM s":              "stable",
			"SELECT DATE '2020-01-01' < name FROM s":                "unstable",
			"SELECT DATE '2020-01-05' < 20200190 + points FROM s":   "unstable",
			"SELECT DATE '2020-01-05' < 20200110 + points FROM s":   "stable",
			"SELECT date(concat(name, '2020-01-05')) FROM s":        "unstable",
			"SELECT (points - 1) | 1 FROM s":                        "unstable",
			"SELECT DISTINCT team FROM s":                           "choice",
			"SELECT count(DISTINCT team) FROM s":                    "stable",
			"SELECT count(*) FROM s GROUP BY team":                  "stable",
			"SELECT team FROM s GROUP BY team":                      "choice",
			"SELECT max(team) FROM s":                               "choice",
			"SELECT any_value(name) FROM s GROUP BY points":         "choice",
			"SELECT any_value(team) FROM s GROUP BY points":         "stable",
			"SELECT group_concat(name) FROM s":                      "choice",
			"SELECT group_concat(name ORDER BY name) FROM s":        "stable",
		},
	} {
		e := open(t, d, scores, scoreRows)
		for sql, want := range cases {
			if got := stability(must(runSQL(t, e, sql, Limits{}))(t)); got != want {
				t.Errorf("%s: %s, want %s", sql, got, want)
			}
		}
	}
}

func TestRanksAreEqualForRowsThatTie(t *testing.T) {
	e := open(t, dialect.Postgres, scores, scoreRows)
	for sql, want := range map[string]string{
		"SELECT name FROM s":                                 "[]",
		"SELECT name FROM s ORDER BY points DESC":            "[0 0 1 2]",
		"SELECT name FROM s ORDER BY share":                  "[0 1 2 2]",
		"SELECT name FROM s ORDER BY points, name LIMIT 3":   "[0 1 2]",
		"SELECT * FROM (SELECT name FROM s ORDER BY name) x": "[]",
	} {
		if got := fmt.Sprint(must(runSQL(t, e, sql, Limits{}))(t).Ranks); got != want {
			t.Errorf("%s: %s, want %s", sql, got, want)
		}
	}
}
