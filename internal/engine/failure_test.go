package engine

import (
	"errors"
	"testing"

	"qrhint/internal/query/dialect"
	"qrhint/internal/testdb"
)

var failures = map[string][]string{
	"certain": {
		"SELECT 6 / points FROM s",
		"SELECT name::int FROM s",
		"SELECT name FROM s WHERE 6 / points > 1",
		"SELECT name FROM s WHERE points = (SELECT points FROM s)",
		"SELECT name FROM s WHERE points = (SELECT points FROM s) ORDER BY name LIMIT 1",
		"SELECT max(name) FROM s WHERE points = (SELECT points FROM s)",
		"SELECT name FROM s WHERE 6 / points > 1 OR points = 0",
		"SELECT name FROM s WHERE points > 0 OR 6 / points > 1",
		"SELECT name FROM s WHERE name = 'Ann' OR points = (SELECT points FROM s)",
		"SELECT name FROM s WHERE team = 'red' AND points = (SELECT points FROM s) OR team = 'blue'",
		"SELECT a.name FROM s a JOIN s b ON a.team = b.team WHERE 6 / a.points > 1 OR b.points = 0",
		"SELECT 6 / points > 1 AND points > 0 FROM s",
		"SELECT CASE WHEN 6 / points > 1 OR points = 0 THEN 1 END FROM s",
		"SELECT sum(6 / points) FROM s GROUP BY team HAVING count(*) > 1",
		"SELECT team FROM s GROUP BY team HAVING 6 / sum(points) > 1 OR sum(points) = 0",
		"SELECT q + 1 FROM (SELECT name, 6 / points AS q FROM s) x",
		"WITH x AS (SELECT 6 / points AS q FROM s) SELECT avg(q) FROM x",
		"SELECT count(*) FROM (SELECT name FROM s WHERE 6 / points > 1) x",
	},
	"none": {
		"SELECT DISTINCT p FROM (SELECT points FROM s GROUP BY points UNION ALL SELECT max(points) FROM s) x (p) WHERE p > 0 AND 6 / p > 1",
		"SELECT name FROM s WHERE 6 / points > 1 AND points > 0",
		"SELECT name FROM s WHERE points = (SELECT points FROM s) AND name = 'Eve'",
		"SELECT points = 0 OR 6 / points > 1 FROM s",
		"SELECT 6 / (points + 1) = 0 OR points = 0 OR 6 / points > 1 FROM s",
		"SELECT name FROM s WHERE name = 'Eve' OR points = 0 OR 6 / points > 1",
	},
	"avoidable": {
		"SELECT 6 / points FROM s ORDER BY name LIMIT 1",
		"SELECT name FROM (SELECT name, 6 / points FROM s UNION ALL SELECT 'a', 1 LIMIT 9) x",
		"SELECT CASE WHEN false THEN max(6 / points) END FROM s",
		"SELECT 9 > ANY (SELECT 6 / points FROM s)",
		"SELECT name FROM s WHERE 6 / points > 1 OR 1 = 1",
		"SELECT name FROM (SELECT *, 1 AS k FROM s) x WHERE 6 / points > 1 OR k = 1",
		"SELECT name FROM s WHERE NOT (6 / points > 1 OR points = 0)",
		"SELECT name FROM s WHERE points = 0 AND 6 / points > 1 OR points = 0",
		"SELECT sum(6 / points) FROM s GROUP BY team HAVING team = 'red' OR count(*) > 1",
		"SELECT team FROM s WHERE 6 / points > 1 GROUP BY team HAVING team = 'red'",
		"SELECT max(name) FROM s WHERE 6 / points > 1",
		"SELECT CASE WHEN name = 'Ann' THEN q END FROM (SELECT DISTINCT name, 6 / points AS q FROM s) x",
	},
}

func TestFailuresSayWhetherAServerCouldAvoidThem(t *testing.T) {
	e := open(t, dialect.Postgres, scores, scoreRows)
	for want, all := range failures {
		for _, sql := range all {
			_, err := runSQL(t, e, sql, Limits{})
			got := "none"
			if failure, failed := errors.AsType[*RuntimeError](err); failed && failure.Avoidable {
				got = "avoidable"
			} else if failed {
				got = "certain"
			} else if err != nil {
				got = err.Error()
			}
			if got != want {
				t.Errorf("%s: %s, want %s", sql, got, want)
			}
		}
	}
}

func TestNoPlanAvoidsACertainFailure(t *testing.T) {
	s := startServer(t, testdb.Products[0])
	s.exec(scores + ";" + scoreRows + "; CREATE INDEX ON s (name); CREATE INDEX ON s (team); CREATE INDEX ON s (points)")
	for _, without := range []string{"tidscan", "seqscan", "bitmapscan", "hashjoin", "mergejoin", "hashagg"} {
		s.exec("SET enable_" + without + " = off")
		for _, sql := range failures["certain"] {
			if _, err := s.query(sql); err == nil {
				t.Errorf("%s: runs without %s", sql, without)
			}
		}
	}
}
