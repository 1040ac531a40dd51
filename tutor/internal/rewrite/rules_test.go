package rewrite

import (
	"slices"
	"strings"
	"testing"

	"qrhint/internal/query"
	"qrhint/internal/query/ddl"
	"qrhint/internal/query/dialect"
)

type ruleCase struct {
	before, after string
	nearMiss      string // a query like before, on which the rule must not fire
}

const fromA = "SELECT a.x FROM a "

var ruleCases = map[string]ruleCase{
	"SubqueryToOthers": {
		"DELETE FROM a WHERE x IN (SELECT y FROM b)",
		"DELETE FROM a USING b WHERE b.y = a.x",
		"DELETE FROM a WHERE x NOT IN (SELECT y FROM b)",
	},
	"OthersToSubqueries": {
		"UPDATE a SET x = y FROM b WHERE id = x",
		"UPDATE a SET x = (SELECT b.y FROM b WHERE b.id = a.x) WHERE EXISTS (SELECT * FROM b WHERE b.id = a.x)",
		"UPDATE a SET x = 1",
	},
	"InToExists": {
		fromA + "WHERE x NOT IN (SELECT y FROM b)",
		fromA + "WHERE NOT EXISTS (SELECT * FROM b WHERE b.y = a.x OR b.y IS NULL)",
		fromA + "WHERE x IN (SELECT y FROM b LIMIT 1)",
	},
	"SetsToUnion": {
		"SELECT x, GROUPING(x), COUNT(x) FROM a GROUP BY ROLLUP (x)",
		"SELECT a.x, 0, COUNT(a.x) FROM a GROUP BY a.x UNION ALL SELECT NULL, 1, COUNT(a.x) FROM a",
		"SELECT x, COUNT(x) FROM a GROUP BY x",
	},
	"ExistsToIn": {
		fromA + "WHERE NOT EXISTS (SELECT * FROM b WHERE y = x)",
		fromA + "WHERE a.x NOT IN (SELECT b.y FROM b WHERE b.y IS NOT NULL)",
		fromA + "WHERE EXISTS (SELECT * FROM b WHERE y < x)",
	},
	"AllToExtreme": {
		fromA + "WHERE x >= ALL (SELECT x FROM a)",
		fromA + "WHERE a.x >= (SELECT MAX(t2.x) FROM a t2)",
		fromA + "WHERE x <> ALL (SELECT x FROM a)",
	},
	"ExtremeToAll": {
		fromA + "WHERE x = (SELECT MAX(x) FROM a)",
		fromA + "WHERE a.x >= ALL (SELECT t2.x FROM a t2)",
		fromA + "WHERE x = (SELECT SUM(x) FROM a)",
	},
	"CountToExists": {
		fromA + "WHERE (SELECT COUNT(*) FROM b WHERE y = x) = 0",
		fromA + "WHERE NOT EXISTS (SELECT * FROM b WHERE b.y = a.x)",
		fromA + "WHERE (SELECT SUM(y) FROM b WHERE y = x) = 0",
	},
	"SubqueryToJoin": {
		fromA + "WHERE x IN (SELECT id FROM b)",
		"SELECT a.x FROM a, b WHERE b.id = a.x",
		fromA + "WHERE x NOT IN (SELECT id FROM b)",
	},
	"SubqueryToAntiJoin": {
		fromA + "WHERE NOT EXISTS (SELECT * FROM b WHERE y = x)",
		fromA + "LEFT JOIN b ON b.y = a.x WHERE b.id IS NULL",
		fromA + "WHERE NOT EXISTS (SELECT * FROM c WHERE z = x)",
	},
	"InToSet": {
		fromA + "WHERE x NOT IN (SELECT id FROM b)",
		fromA + "EXCEPT SELECT b.id FROM b",
		fromA + "WHERE x + 1 NOT IN (SELECT id FROM b)",
	},
	"JoinToIn": {
		fromA + "JOIN b ON id = x",
		fromA + "WHERE a.x IN (SELECT b.id FROM b)",
		"SELECT x, y FROM a JOIN b ON id = x",
	},
	"AntiJoinToNotExists": {
		fromA + "LEFT JOIN b ON y = x WHERE id IS NULL",
		fromA + "WHERE NOT EXISTS (SELECT * FROM b WHERE b.y = a.x)",
		fromA + "LEFT JOIN b ON y = x WHERE id IS NOT NULL",
	},
	"SetToIn": {
		fromA + "INTERSECT SELECT y FROM b",
		"SELECT DISTINCT a.x FROM a WHERE a.x IN (SELECT b.y FROM b)",
		fromA + "UNION SELECT y FROM b",
	},
	"UnionToOr": {
		fromA + "WHERE x < 1 UNION SELECT x FROM a WHERE x > 9",
		"SELECT DISTINCT a.x FROM a WHERE a.x < 1 OR a.x > 9",
		fromA + "WHERE x < 1 INTERSECT SELECT x FROM a WHERE x > 9",
	},
}

func TestRules(t *testing.T) {
	schema, err := ddl.ParseSchema("CREATE TABLE a (x int PRIMARY KEY); CREATE TABLE b (id int PRIMARY KEY, y int); CREATE TABLE c (z int)", dialect.Postgres)
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range rules {
		t.Run(r.name, func(t *testing.T) {
			c, ok := ruleCases[r.name]
			if !ok {
				t.Fatal("the rule has no case")
			}
			results := func(text string) (texts []string) {
				statement, err := query.Parse(schema, text)
				if err != nil {
					t.Fatal(err)
				}
				for _, v := range Variants([]*query.Statement{statement}) {
					if slices.Equal(v.Rules, []string{r.name}) {
						texts = append(texts, strings.Join(strings.Fields(v.Text), " "))
					}
				}
				return texts
			}
			if got := results(c.before); !slices.Contains(got, c.after) {
				t.Errorf("got %q, want %q", got, c.after)
			}
			if got := results(c.nearMiss); got != nil {
				t.Errorf("the near miss gives %q", got)
			}
		})
	}
}
