package tutor

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/cockroachdb/datadriven"

	"qrhint/internal/fault"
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
	definitions, err := os.ReadFile("../problems/builtin/" + pack + "/schema.sql")
	if err != nil {
		t.Fatal(err)
	}
	return Problem{Schema: string(definitions), Solutions: solutions}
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
		if slices.Index(ChangeStages(), r.Stage) < reached[r.Block] {
			t.Fatalf("back to %s in %s, after %q", r.Stage, text, texts)
		}
		reached[r.Block] = slices.Index(ChangeStages(), r.Stage)
		end := 0
		for _, site := range r.Sites {
			if site.Start < end || site.End < site.Start || site.End > len(text) {
				t.Fatalf("sites out of order in %s: %+v", text, r.Sites)
			}
			end = site.End
			keepsSecret(t, text, r, site)
		}
		isPresentable(t, problem, text, r)
		text = r.Fixed
	}
	t.Fatalf("not accepted after 20 fixes: %q", texts)
	return nil, nil
}

var bareBlank = regexp.MustCompile(render.Blank + `([^a-z]|$)`)

// keepsSecret fails if a rung below the last shows a name or a value that only the fix has, or all of the fix.
func keepsSecret(t testing.TB, text string, r Report, site Site) {
	t.Helper()
	if site.Nudge == "" || site.Fix != "" && !strings.Contains(site.Shape, render.Blank) {
		t.Errorf("the nudge is empty or the shape blanks nothing: %+v", site)
	}
	if bareBlank.MatchString(site.Shape) {
		t.Errorf("a blank does not say what it hides: %q", site.Shape)
	}
	for _, token := range query.Scan(site.Fix, dialect.Postgres) {
		word := strings.ToLower(token.Span.Of(site.Fix))
		if token.Kind == query.TokenKeyword || token.Kind == query.TokenSymbol || strings.Contains(strings.ToLower(text), word) {
			continue
		}
		// Stock words are the same for every problem, and so tell nothing.
		if (slices.Contains(wordsOf(site.Shape), word) || slices.Contains(wordsOf(site.Nudge), word) && !IsStockWord(word)) && !r.Rewrite {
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
// solutions and the query, a line each, after a line of DDL if it has its own schema. A case of "words" shows the
// wording of the first hint instead; what it says and what it never says are arguments, so that they outlast the
// flag -rewrite, which records what happens now.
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
			if strings.HasPrefix(lines[0], "CREATE") {
				problem.Schema, problem.Solutions = lines[0], problem.Solutions[1:]
			}
			texts, reports := follow(t, c, problem, lines[len(lines)-1])
			if d.Cmd == "words" {
				return wording(t, d, texts[0], reports[0])
			}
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

func wording(t *testing.T, d *datadriven.TestData, text string, r Report) string {
	said := r.Message + "\n"
	nudges := ""
	for _, site := range r.Sites {
		nudges += fmt.Sprintf("  %s: %s\n", site.Mistake, site.Nudge)
	}
	for _, arg := range d.CmdArgs {
		for _, phrase := range arg.Vals {
			if has := strings.Contains(said+nudges, phrase); arg.Key == "says" && !has || arg.Key == "never" && has || r.Verdict != Incorrect {
				t.Errorf("%s: %s %q, but got\n%s%s", d.Pos, arg.Key, phrase, said, nudges)
			}
		}
	}
	return fmt.Sprintf("%s%s: %s\n%s", said, r.Stage, marked(text, r.Sites), nudges)
}
