package tutor

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/pelletier/go-toml/v2"

	"qrhint/internal/query"
	"qrhint/internal/query/dialect"
)

// uglyForms are what no fix may bring into a query, unless a solution has them. They match words with single spaces
// between them.
var uglyForms = map[string]*regexp.Regexp{
	"a placeholder output":       regexp.MustCompile(`(?i)(select|distinct|,) (null|1)( from | as |$)|select (null|1) ,`),
	"a constant condition":       regexp.MustCompile(`(?i)\b(on|where|having|and|or) (true|false)\b`),
	"doubled parentheses":        regexp.MustCompile(`\( \( [^()]* \) \)`),
	"a range after a month test": regexp.MustCompile(`(?i)month from [\w .]+\) \S+ \d+ and [\w .]+ (between|[<>]=?) (date )?'\d{4}-`),
}

var (
	equality     = regexp.MustCompile(`([\w.]+) = ([\w.]+)`)
	doubledSpace = regexp.MustCompile(`\S  +\S`)
)

func spelledOut(text string) []string {
	var words []string
	for _, token := range query.Scan(text, dialect.Postgres) {
		words = append(words, token.Span.Of(text))
	}
	return words
}

// blemishes counts each ugly form in a query.
func blemishes(text string) map[string]int {
	found := map[string]int{"a doubled space": len(doubledSpace.FindAllString(text, -1))}
	for name, form := range uglyForms {
		found[name] = len(form.FindAllString(strings.Join(spelledOut(text), " "), -1))
	}
	for _, sides := range equality.FindAllStringSubmatch(text, -1) {
		if sides[1] == sides[2] {
			found["a value compared with itself"]++
		}
	}
	return found
}

func parenthesesMatch(text string) bool {
	depth := 0
	for _, word := range spelledOut(text) {
		switch word {
		case "(":
			depth++
		case ")":
			if depth--; depth < 0 {
				return false
			}
		}
	}
	return depth == 0
}

// isPresentable fails if a hint shows SQL that a teacher would not.
func isPresentable(t testing.TB, problem Problem, text string, r Report) {
	t.Helper()
	for _, site := range r.Sites {
		if piece := text[site.Start:site.End]; !parenthesesMatch(piece) || !parenthesesMatch(site.Fix) {
			t.Errorf("an unmatched parenthesis in %q or its fix %q", piece, site.Fix)
		}
	}
	before := blemishes(text)
	for name, n := range blemishes(r.Fixed) {
		if n > before[name] && !slices.ContainsFunc(problem.Solutions, func(s string) bool { return blemishes(s)[name] > 0 }) {
			t.Errorf("%s in the fix of\n%s\nto\n%s", name, text, r.Fixed)
		}
	}
}

// TestCourseFixes follows the hints for each wrong query of the built-in course. It reads the files itself, since
// package problems imports this one.
func TestCourseFixes(t *testing.T) {
	paths, err := filepath.Glob("../problems/builtin/*/problems/*.toml")
	if err != nil {
		t.Fatal(err)
	}
	c, followed := newChecker(t), 0
	for _, path := range paths {
		var file struct {
			Problem []struct{ Solutions, Wrong []string }
		}
		content, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		if err := toml.Unmarshal(content, &file); err != nil {
			t.Fatal(err)
		}
		for _, p := range file.Problem {
			for _, wrong := range p.Wrong {
				follow(t, c, builtin(t, filepath.Base(filepath.Dir(filepath.Dir(path))), p.Solutions...), wrong)
				followed++
			}
		}
	}
	if followed < 160 {
		t.Errorf("only %d wrong queries were followed", followed)
	}
}
