// Package lessons splits a lesson's text into its steps.
package lessons

import (
	"regexp"
	"strings"
)

// Divider is the line between two steps.
const Divider = "---"

// Step is a screen of a lesson: some text around at most one example.
type Step struct {
	Before  string
	Example string // a whole statement, without its indentation
	After   string
}

// statement tells an example from an indented fragment, such as a lone WHERE, which stays part of the text.
var statement = regexp.MustCompile(`(?i)^\s*(--.*\n\s*)*\(*\s*(select|with|values|insert|update|delete)\s`)

// Steps reads a text in which a paragraph is one line and SQL is indented. A divider starts a step, and so does the
// text that leads up to a second example.
func Steps(text string) []Step {
	var steps []Step
	var step Step
	end := func() {
		if step.Before, step.After = strings.Trim(step.Before, "\n"), strings.Trim(step.After, "\n"); step != (Step{}) {
			steps = append(steps, step)
		}
		step = Step{}
	}
	for lines := strings.Split(text, "\n"); len(lines) > 0; {
		n := 1
		for indented(lines[0]) && n < len(lines) && indented(lines[n]) {
			n++
		}
		switch block := strings.Join(lines[:n], "\n"); {
		case block == Divider:
			end()
		case indented(block) && statement.MatchString(block):
			if lead := step.After; step.Example != "" {
				step.After = ""
				end()
				step.Before = lead
			}
			step.Example = outdent(lines[:n])
		case step.Example == "":
			step.Before += block + "\n"
		default:
			step.After += block + "\n"
		}
		lines = lines[n:]
	}
	end()
	return steps
}

func indented(line string) bool { return strings.HasPrefix(line, " ") || strings.HasPrefix(line, "\t") }

func outdent(lines []string) string {
	margin := lines[0][:len(lines[0])-len(strings.TrimLeft(lines[0], " \t"))]
	bare := make([]string, len(lines))
	for i, line := range lines {
		bare[i] = strings.TrimPrefix(line, margin)
	}
	return strings.Join(bare, "\n")
}
