package tutor_test

import (
	"strings"
	"testing"

	"qrhint/tutor"
)

func TestFixesLeadToAQueryThatKeepsTheRules(t *testing.T) {
	const (
		schema = "CREATE TABLE team (id int PRIMARY KEY, name text NOT NULL); CREATE TABLE player (team int REFERENCES team, age int NOT NULL)"
		exists = "SELECT name FROM team WHERE EXISTS (SELECT * FROM player WHERE team = id AND age >= 30)"
		in     = "SELECT name FROM team WHERE id IN (SELECT team FROM player WHERE age >= 30)"
		oldest = "SELECT team, max(age) AS oldest FROM player GROUP BY team"
	)
	checker := tutor.NewChecker()
	defer checker.Close()
	for _, c := range []struct {
		solution     string
		rules        tutor.Rules
		text, steps  string
		marked, says string // in the first report
	}{
		{exists, tutor.Rules{Forbid: []string{"in"}}, in, "breaks_rule correct", "IN", "without IN."},
		{exists, tutor.Rules{}, in, "correct", "", ""}, // the rules of the check before it are gone
		{exists, tutor.Rules{Require: []string{"exists"}}, strings.Replace(in, ">=", ">", 1), "incorrect breaks_rule correct", "age > 30", "with EXISTS."},
		{oldest, tutor.Rules{Columns: []string{"", "oldest"}}, "SELECT team t, max(age) FROM player GROUP BY 1", "breaks_rule correct", "max(age)", "named oldest."},
		// The smallest fix would be DISTINCT.
		{"SELECT team FROM player GROUP BY team", tutor.Rules{Forbid: []string{"distinct"}}, "SELECT team FROM player", "incorrect correct", "", ""},
		{in, tutor.Rules{Forbid: []string{"subquery"}}, in, "error", "", "target query cannot be used: it breaks a rule"},
	} {
		problem := tutor.Problem{Schema: schema, Solutions: []string{c.solution}, Rules: c.rules}
		var steps []string
		for text := c.text; text != "" && len(steps) < 9; {
			r := checker.Check(t.Context(), problem, text)
			if len(steps) == 0 && (!strings.Contains(r.Message, c.says) || c.marked != "" && text[r.Sites[0].Start:r.Sites[0].End] != c.marked) {
				t.Errorf("%s: %+v", text, r)
			}
			steps, text = append(steps, string(r.Verdict)), r.Fixed
		}
		if got := strings.Join(steps, " "); got != c.steps {
			t.Errorf("%s under %v: %s, not %s", c.text, c.rules, got, c.steps)
		}
	}
}
