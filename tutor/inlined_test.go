package tutor_test

import (
	"strings"
	"testing"

	"qrhint/tutor"
)

const visits = "CREATE TABLE visit (id int PRIMARY KEY, guest int NOT NULL, came timestamp NOT NULL)"

func TestBlockIsNamedAfterAClauseThatTheQueryHas(t *testing.T) {
	c := tutor.NewChecker()
	defer c.Close()
	const counted = "WITH c AS (SELECT guest, came, count(*) n FROM visit GROUP BY guest, came) SELECT guest, came FROM c WHERE n = "
	r := c.Check(t.Context(), tutor.Problem{Schema: visits, Solutions: []string{counted + "(SELECT max(n) FROM c d WHERE d.guest = c.guest)"}}, counted+"(SELECT max(n) FROM c)")
	if r.Verdict != tutor.Incorrect || strings.Contains(r.Block, "HAVING") {
		t.Errorf("%s in %q", r.Verdict, r.Block)
	}
}
