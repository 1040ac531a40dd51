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

func TestForgottenTrimIsNoWrongFunction(t *testing.T) {
	c := tutor.NewChecker()
	defer c.Close()
	r := c.Check(t.Context(), tutor.Problem{Schema: "CREATE TABLE page (path text NOT NULL)", Solutions: []string{"SELECT TRIM(SPLIT_PART(path || '/', '/', 1)) FROM page"}},
		"SELECT LEFT(path, POSITION('/' IN path || '/') - 1) FROM page")
	if len(r.Sites) != 1 || r.Sites[0].Mistake != "missing-calculation" || !strings.Contains(r.Fixed, "TRIM(LEFT(") {
		t.Errorf("%s, %+v, fixed as %s", r.Verdict, r.Sites, r.Fixed)
	}
}
