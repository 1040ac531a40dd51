package tutor_test

import (
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"qrhint/problems"
	"qrhint/tutor"
)

// An attempt is a query that is likely to be wrong.
type attempt struct {
	problem tutor.Problem
	text    string
}

func courseAttempts(*testing.T) (all []attempt) {
	for _, p := range problems.Course(problems.Builtin()) {
		for _, text := range p.Wrong {
			all = append(all, attempt{p.Tutor(), text})
		}
	}
	return all
}

func read(t *testing.T, path string) string {
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// testdataAttempts reads the cases that TestCases runs.
func testdataAttempts(t *testing.T) (all []attempt) {
	files, err := filepath.Glob("testdata/*.txt")
	if err != nil {
		t.Fatal(err)
	}
	for _, file := range files {
		for _, match := range regexp.MustCompile(`(?ms)^(?:check|words)([^\n]*)\n(.*?)\n----$`).FindAllStringSubmatch(read(t, file), -1) {
			args := map[string]string{"pack": "company"}
			for arg := range strings.FieldsSeq(match[1]) {
				name, value, _ := strings.Cut(arg, "=")
				args[name] = value
			}
			lines := strings.Split(match[2], "\n")
			problem := tutor.Problem{Dialect: args["dialect"], Schema: read(t, "../problems/builtin/"+args["pack"]+"/schema.sql"), Solutions: lines[:len(lines)-1]}
			if strings.HasPrefix(lines[0], "CREATE") {
				problem.Schema, problem.Solutions = lines[0], problem.Solutions[1:]
			}
			all = append(all, attempt{problem, lines[len(lines)-1]})
		}
	}
	return all
}

// corpus reads a file that is kept beside the project, and skips the test where there is none.
func corpus(t *testing.T, name string) string {
	path := "../../shared/corpus/" + name
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		t.Skip("there is no " + path)
	}
	return read(t, path)
}

// corpusAttempts reads the queries of a corpus that a real server has shown wrong.
func corpusAttempts(name string) func(*testing.T) []attempt {
	return func(t *testing.T) (all []attempt) {
		var file struct {
			Dialect  string
			Problems []struct {
				Schema, Target string
				Cases          []struct{ Query, Expect string }
			}
		}
		if err := json.Unmarshal([]byte(corpus(t, name)), &file); err != nil {
			t.Fatal(err)
		}
		for _, p := range file.Problems {
			for _, c := range p.Cases {
				if c.Expect == "differs" {
					all = append(all, attempt{tutor.Problem{Dialect: file.Dialect, Schema: p.Schema, Solutions: []string{p.Target}}, c.Query})
				}
			}
		}
		return all
	}
}

// misleadingAttempts reads hints.jsonl, whose lines name a built-in problem or bring their own.
func misleadingAttempts(t *testing.T) (all []attempt) {
	for line := range strings.Lines(corpus(t, "hints.jsonl")) {
		var c struct{ Problem, Dialect, Schema, Target, Query string }
		if err := json.Unmarshal([]byte(line), &c); err != nil {
			t.Fatal(err)
		}
		problem := tutor.Problem{Dialect: c.Dialect, Schema: c.Schema, Solutions: []string{c.Target}}
		for _, p := range problems.Course(problems.Builtin()) {
			if p.ID == c.Problem {
				problem = p.Tutor()
			}
		}
		all = append(all, attempt{problem, c.Query})
	}
	return all
}
