package tutor_test

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"qrhint/problems"
	"qrhint/tutor"
)

// slip is a way to mistype a right query. It works on the text alone, and shares nothing with the search's operators.
type slip struct {
	name        string
	find, write string // a pattern, and what its group is replaced by
}

var slips = []slip{
	{"boundary", `\s(>=)\s`, ">"}, {"boundary", `\s(<)\s`, "<="}, {"boundary", `\s(>)\s`, ">="},
	{"reversed", `\s(>)\s`, "<"}, {"reversed", `\s(<=?)\s`, ">"},
	{"unequal", `\s(=)\s'`, "<>"}, {"equal", `\s(<>)\s`, "="},
	{"lost NOT", `(NOT )(?:IN|EXISTS|NULL|LIKE)\b`, ""}, {"extra NOT", `IS ()NULL`, "NOT "},
	{"or for and", `\s(AND)\s+\w+\.?\w* [=<>]`, "OR"}, {"and for or", `\s(OR)\s`, "AND"},
	{"case", `'([A-Z])[a-z]+'`, "q"}, {"trailing blank", `'[A-Za-z]+()'`, " "},
	{"digit", `[\s(]\d*(\d)[\s);,]`, "7"}, {"year", `'20(2)\d-`, "1"},
	{"wildcard", `(%)'`, ""},
	{"aggregate", `(MAX)\(`, "MIN"}, {"aggregate", `(MIN)\(`, "AVG"}, {"aggregate", `(SUM)\(`, "COUNT"}, {"aggregate", `(AVG)\(`, "SUM"},
	{"lost DISTINCT", `(DISTINCT )[a-z]`, ""}, {"extra DISTINCT", `SUM\(()`, "DISTINCT "},
	{"counted rows", `COUNT\(([a-z_.]+)\)`, "*"},
	{"inner join", `(LEFT )JOIN`, ""}, {"other side", `(LEFT) JOIN`, "RIGHT"},
	{"arithmetic", `\w (\*) \w`, "+"}, {"arithmetic", `\w (-) \w`, "+"},
	{"direction", `( DESC)\b`, ""}, {"tiebreak", `ORDER BY [\w. ]+(, [\w.]+)[;)]`, ""},
	{"rank", `(DENSE_)RANK`, ""}, {"rank", `\s(RANK)\(`, "ROW_NUMBER"}, {"lead", `(LAG)\(`, "LEAD"},
	{"partition", `(PARTITION BY [\w.]+)[\s)]`, ""},
	{"set operator", `(UNION)\s+SELECT`, "UNION ALL"}, {"set operator", `(EXCEPT)`, "INTERSECT"}, {"set operator", `(INTERSECT)`, "UNION"},
	{"quantifier", `\s(ALL) \(`, "ANY"}, {"equals NULL", `(IS) NULL`, "="},
	{"other alias", `\s\w*(1)\.\w+ [=<>]`, "2"}, {"other alias", `[=<>] \w*(2)\.\w`, "1"},
}

// TestSlipsAreFoundInAnyApproach puts a slip into one of a problem's solutions, and checks it against another alone.
func TestSlipsAreFoundInAnyApproach(t *testing.T) {
	const perSolution, leastAimed = 3, 0.97
	checker, random := tutor.NewChecker(), rand.New(rand.NewPCG(1, 14))
	defer checker.Close()
	tried, kinds := 0, map[string]bool{}
	var astray []string
	for n, p := range problems.Course(problems.Builtin()) {
		if testing.Short() && n%4 != 0 {
			continue
		}
		for i, right := range p.Solutions {
			problem, made := p.Tutor(), 0
			problem.Solutions = []string{p.Solutions[(i+1)%len(p.Solutions)]}
			for _, k := range random.Perm(len(slips)) {
				places := regexp.MustCompile(slips[k].find).FindAllStringSubmatchIndex(right, -1)
				if len(places) == 0 || made == perSolution {
					continue
				}
				at := places[random.IntN(len(places))]
				wrong := right[:at[2]] + slips[k].write + right[at[3]:]
				r := checker.Check(t.Context(), problem, wrong)
				if r.Verdict != tutor.Incorrect {
					continue
				}
				tried, made, kinds[slips[k].name] = tried+1, made+1, true
				misses := func(s tutor.Site) bool {
					from, to := min(s.End, at[2]+len(slips[k].write)), max(s.Start, at[2])
					return from < to && strings.TrimSpace(wrong[from:to]) != ""
				}
				if slices.ContainsFunc(r.Sites, misses) || r.Rewrite || !checker.Check(t.Context(), problem, r.Fixed).Verdict.Accepted() {
					astray = append(astray, fmt.Sprintf("%s, %s: %s\n    to %s", p.ID, slips[k].name, strings.Join(strings.Fields(wrong), " "), strings.Join(strings.Fields(r.Fixed), " ")))
				}
			}
		}
	}
	t.Logf("%d of %d hints went astray, on %d kinds of slip:\n%s", len(astray), tried, len(kinds), strings.Join(astray, "\n"))
	if tried < 50 || float64(tried-len(astray)) < leastAimed*float64(tried) {
		t.Fail()
	}
}
