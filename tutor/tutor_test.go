package tutor

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/cockroachdb/datadriven"

	"qrhint/internal/fault"
	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/internal/query/dialect"
	"qrhint/tutor/internal/render"
)

func TestMain(m *testing.M) {
	fault.SetHandler(func(f fault.Fault) { panic(f.Cause + "\n" + f.Stack) })
	m.Run()
}

func newChecker(t testing.TB) *Checker {
	c := NewChecker()
	t.Cleanup(c.Close)
	return c
}

// builtin is a problem over the schema of a built-in pack.
func builtin(t testing.TB, pack string, solutions ...string) Problem {
	ddl, err := os.ReadFile("../problems/builtin/" + pack + "/schema.sql")
	if err != nil {
		t.Fatal(err)
	}
	return Problem{Schema: string(ddl), Solutions: solutions}
}

// follow applies each fix until the query is accepted, and checks every promise about a hint on the way.
// It returns each text with its report.
func follow(t testing.TB, c *Checker, problem Problem, text string) (texts []string, reports []Report) {
	t.Helper()
	reached := map[string]int{}
	for range 20 {
		r := c.Check(t.Context(), problem, text)
		texts, reports = append(texts, text), append(reports, r)
		if r.Verdict != Incorrect {
			if len(reports) > 1 && !r.Verdict.Accepted() {
				t.Fatalf("the fixes led to %s (%s): %s", r.Verdict, r.Message, text)
			}
			return texts, reports
		}
		if r.Example == nil || len(r.Sites) == 0 || r.Fixed == "" || r.Fixed == text {
			t.Fatalf("no example, site or fix for %s: %+v", text, r)
		}
		if slices.Index(Stages(), r.Stage) < reached[r.Block] {
			t.Fatalf("back to %s in %s, after %q", r.Stage, text, texts)
		}
		reached[r.Block] = slices.Index(Stages(), r.Stage)
		end := 0
		for _, site := range r.Sites {
			if site.Start < end || site.End < site.Start || site.End > len(text) {
				t.Fatalf("sites out of order in %s: %+v", text, r.Sites)
			}
			end = site.End
			keepsSecret(t, text, r, site)
		}
		text = r.Fixed
	}
	t.Fatalf("not accepted after 20 fixes: %q", texts)
	return nil, nil
}

// keepsSecret fails if a rung below the last shows a name or a value that only the fix has, or all of the fix.
func keepsSecret(t testing.TB, text string, r Report, site Site) {
	t.Helper()
	if site.Nudge == "" || site.Fix != "" && !strings.Contains(site.Shape, render.Blank) {
		t.Errorf("the nudge is empty or the shape blanks nothing: %+v", site)
	}
	e, _ := mistake.Kind(site.Mistake).Entry()
	for _, token := range query.Scan(site.Fix, dialect.Postgres) {
		word := strings.ToLower(token.Span.Of(site.Fix))
		if token.Kind == query.TokenKeyword || token.Kind == query.TokenSymbol || strings.Contains(strings.ToLower(text), word) {
			continue
		}
		// The catalogue's own words are the same for every problem, and so tell nothing.
		if said := wordsOf(site.Shape + " " + site.Nudge); slices.Contains(said, word) && !slices.Contains(wordsOf(e.Nudge), word) && !r.Rewrite {
			t.Errorf("%q is given away by %+v", word, site)
		}
	}
}

func wordsOf(text string) []string {
	return strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return strings.ContainsRune(" .,?()", r) })
}

func marked(text string, sites []Site) string {
	for _, site := range slices.Backward(sites) {
		text = text[:site.Start] + "«" + text[site.Start:site.End] + "»" + text[site.End:]
	}
	return text
}

// TestCases runs the files of testdata. A case is "check", with an optional pack and dialect, then the
// solutions and the query, a line each. The flag -rewrite records what happens now.
func TestCases(t *testing.T) {
	c := newChecker(t)
	datadriven.Walk(t, "testdata", func(t *testing.T, path string) {
		datadriven.RunTest(t, path, func(t *testing.T, d *datadriven.TestData) string {
			pack, dialectName := "company", ""
			d.MaybeScanArgs(t, "pack", &pack)
			d.MaybeScanArgs(t, "dialect", &dialectName)
			lines := strings.Split(d.Input, "\n")
			problem := builtin(t, pack, lines[:len(lines)-1]...)
			problem.Dialect = dialectName
			texts, reports := follow(t, c, problem, lines[len(lines)-1])
			var out strings.Builder
			for i, r := range reports[:len(reports)-1] {
				fmt.Fprintf(&out, "%s: %s\n", strings.TrimSuffix(string(r.Stage)+", "+r.Block, ", "), marked(texts[i], r.Sites))
				for _, site := range r.Sites {
					fmt.Fprintln(&out, strings.TrimRight("  "+site.Mistake+": "+strings.TrimSpace(site.Shape), ": "))
				}
			}
			last := reports[len(reports)-1]
			fmt.Fprintf(&out, "%s: %s\n", last.Verdict, marked(texts[len(texts)-1], last.Sites))
			for _, note := range last.Notes {
				fmt.Fprintf(&out, "  note %s: %s\n", note.Mistake, texts[len(texts)-1][note.Start:note.End])
			}
			return out.String()
		})
	})
}
