package tutor

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"qrhint/internal/diagnose"
	"qrhint/internal/mistake"
	"qrhint/internal/remark"
)

// examples finds, for each code, the shortest marked query of testdata that gets it. TestCases runs them.
func examples(t *testing.T) map[mistake.Kind]string {
	files, err := filepath.Glob("testdata/*.txt")
	if err != nil {
		t.Fatal(err)
	}
	found := map[mistake.Kind]string{}
	step := regexp.MustCompile(`(?m)^[A-Z][^:\n]*: (.*«.*)\n((?:  [a-z].*\n)+)`)
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		for _, match := range step.FindAllStringSubmatch(string(text), -1) {
			for line := range strings.Lines(match[2]) {
				code, _, _ := strings.Cut(strings.TrimSpace(line), ":")
				if known := found[mistake.Kind(code)]; known == "" || len(match[1]) < len(known) {
					found[mistake.Kind(code)] = match[1]
				}
			}
		}
	}
	return found
}

// TestCataloguePage checks that every mistake has an example, and that the page in docs lists them all.
func TestCataloguePage(t *testing.T) {
	const path, marker = "../docs/mistakes.md", "<!-- Made by: go test ./tutor -run CataloguePage -rewrite -->\n"
	code := func(sql string) string {
		return "`` " + strings.ReplaceAll(strings.Join(strings.Fields(sql), " "), "|", `\|`) + " ``"
	}
	titles := map[string]string{}
	row := func(id, title string, cells ...string) string {
		if titles[id] != "" || MistakeTitle(id) != title {
			t.Errorf("the code %s is used twice, or has lost its title", id)
		}
		titles[id] = title
		return fmt.Sprintf("| `%s` | %s | %s |\n", id, title, strings.Join(cells, " | "))
	}
	page, found := "\n## Mistakes that change the result\n\n| Code | Kind | Nudge | Example |\n|---|---|---|---|\n", examples(t)
	for _, e := range mistake.Catalogue {
		if found[e.Kind] == "" {
			t.Errorf("no case in testdata gets %s", e.Kind)
		}
		page += row(string(e.Kind), e.Title, e.Kind.Nudge("…", "…"), code(found[e.Kind]))
	}
	page += "\n## Invalid queries\n\n| Code | Cause | Example |\n|---|---|---|\n"
	for _, cause := range diagnose.Catalogue() {
		page += row(cause.Code, cause.Title, code(cause.Example))
	}
	page += "\n## Notes on a right query\n\n| Code | Kind | Example |\n|---|---|---|\n"
	for _, kind := range remark.Catalogue() {
		page += row(kind.Code, kind.Title, code(kind.Example))
	}

	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	head, tail, _ := strings.Cut(string(text), marker)
	if flag.Lookup("rewrite").Value.String() == "true" {
		if err := os.WriteFile(path, []byte(head+marker+page), 0o644); err != nil {
			t.Fatal(err)
		}
	} else if tail != page {
		t.Errorf("%s is out of date: see the command in it", path)
	}
}
