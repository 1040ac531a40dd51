package tutor_test

import (
	"fmt"
	"strings"
	"testing"

	"qrhint/tutor"
)

// longList is a problem with an IN list of n values, and an answer that lacks one of them.
func longList(n int, column, format string) (problem tutor.Problem, answer, lacking string) {
	values := make([]string, n)
	for i := range values {
		values[i] = fmt.Sprintf(format, 3*i)
	}
	target, lacking := "SELECT id FROM t WHERE "+column+" IN ("+strings.Join(values, ",")+")", values[n/2]
	problem = tutor.Problem{Schema: "CREATE TABLE t (id int PRIMARY KEY, a int, b text)", Solutions: []string{target}}
	return problem, strings.Replace(target, ","+lacking+",", ",", 1), lacking
}

func TestLongListKeepsItsHint(t *testing.T) {
	c := tutor.NewChecker()
	defer c.Close()
	for column, format := range map[string]string{"a": "%d", "b": "'v%d'"} {
		problem, answer, lacking := longList(1000, column, format)
		r := c.Check(t.Context(), problem, answer)
		if r.Verdict != tutor.Incorrect || len(r.Sites) != 1 || r.Sites[0].End-r.Sites[0].Start > 20 || !strings.Contains(r.Sites[0].Fix, lacking) {
			t.Errorf("%s: %s, %.300v", column, r.Verdict, fmt.Sprint(r.Sites))
		}
	}
}

func BenchmarkLongList(b *testing.B) {
	c := tutor.NewChecker()
	defer c.Close()
	for _, n := range []int{100, 1000, 1900} {
		problem, answer, _ := longList(n, "a", "%d")
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				c.Check(b.Context(), problem, answer)
			}
		})
	}
}
