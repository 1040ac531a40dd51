package problems

import (
	"regexp"
	"slices"
	"testing"
)

// taughtIn says which topic introduces each construct.
var taughtIn = map[string]string{
	"Filtering":        `WHERE|LIKE`,
	"Ordering":         `ORDER BY|LIMIT|OFFSET`,
	"NULL":             `NULL|NULLS|COALESCE|NULLIF`,
	"Aggregates":       `COUNT|SUM|AVG|MIN|MAX|ROUND`,
	"Grouping":         `GROUP BY|HAVING`,
	"Joins":            `JOIN|FROM \w+ \w+,\s+\w+`,
	"Outer joins":      `(LEFT|RIGHT|FULL) JOIN`,
	"CASE":             `CASE|FILTER`,
	"Text":             `UPPER|LOWER|LENGTH|TRIM|REPLACE|SPLIT_PART|STRING_AGG|ILIKE`,
	"Dates and times":  `EXTRACT|DATE_TRUNC|INTERVAL|CAST`,
	"Subqueries":       `(IN|EXISTS|ALL|FROM) \(\s*SELECT|[=<>] \(\s*SELECT`,
	"Set operations":   `UNION|INTERSECT|EXCEPT`,
	"WITH":             `WITH`,
	"Window functions": `OVER`,
	"Changing data":    `INSERT|UPDATE|DELETE`,
	"Recursion":        `RECURSIVE`,
	"Analysis":         `PERCENTILE_CONT|GENERATE_SERIES`,
}

// The other solutions may reach ahead, since a learner may know more than the course has taught.
func TestNoProblemNeedsALaterTopic(t *testing.T) {
	topics := Builtin()[0].topics
	for topic, constructs := range taughtIn {
		construct := regexp.MustCompile(`\b(` + constructs + `)\b`)
		for _, p := range Course(Builtin()) {
			early := slices.Index(topics, p.Topic) < slices.Index(topics, topic)
			if found := construct.FindString(p.Starter + "\n" + p.Solutions[0]); early && found != "" {
				t.Errorf("%s is in %s, but %q comes only in %s", p.ID, p.Topic, found, topic)
			}
		}
	}
}

func TestEachTopicStartsWithAnEasyProblem(t *testing.T) {
	topic := ""
	for _, p := range Course(Builtin()) {
		if p.Topic != topic && p.Difficulty != "easy" {
			t.Errorf("%s opens with %s, which is %s", p.Topic, p.ID, p.Difficulty)
		}
		topic = p.Topic
	}
}
