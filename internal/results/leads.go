package results

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strings"

	"qrhint/internal/progress"
	"qrhint/problems"
	"qrhint/tutor"
)

// LeadCaution goes with every list of leads.
const LeadCaution = "A lead is a reason to ask, and no evidence: the same answer can come from the same lecture, book or tool."

// Lead is a last answer that a few students share, and that has something which nobody else wrote.
type Lead struct {
	Query    string
	Students []string
	Unusual  []string // the runs of words that only they wrote
}

var wordPattern = regexp.MustCompile(`[\pL\pN_]+|--|[<>!=]+|[^\s;]`)

// words splits a text so that case, spacing and a semicolon do not count. Comments do.
func words(text string) []string { return wordPattern.FindAllString(strings.ToLower(text), -1) }

type pair [2]string

func pairs(words []string) []pair {
	var all []pair
	for i := 1; i < len(words); i++ {
		all = append(all, pair{words[i-1], words[i]})
	}
	return all
}

// Leads finds the identical unusual answers to a problem. An answer is unusual if several of its pairs of
// neighbouring words are in no attempt of any other student, and in none of the problem's own queries.
func Leads(problem *problems.Problem, histories map[string]*progress.History) []Lead {
	const (
		leastOthers  = 5  // with fewer, anything is unusual
		leastUnusual = 3  // one other word in a query makes two
		ofProblem    = "" // stands for the problem among the writers
	)
	writers := map[pair]map[string]bool{}
	wrote := func(writer, text string) {
		for _, p := range pairs(words(text)) {
			if writers[p] == nil {
				writers[p] = map[string]bool{}
			}
			writers[p][writer] = true
		}
	}
	for _, text := range slices.Concat(problem.Solutions, problem.Wrong, []string{problem.Starter, problem.Explanation}) {
		wrote(ofProblem, text)
	}
	alike, class := map[string]*Lead{}, 0
	for _, student := range slices.Sorted(maps.Keys(histories)) {
		h := histories[student]
		for _, a := range h.Attempts {
			wrote(student, a.Query)
		}
		if len(h.Attempts) == 0 {
			continue
		}
		class++
		last := h.Attempts[len(h.Attempts)-1].Query
		// The tutor's own fixes lead everybody to the same text.
		if spelling := strings.Join(words(last), " "); h.RungAt[tutor.RungFix].IsZero() {
			alike[spelling] = cmp.Or(alike[spelling], &Lead{Query: last})
			alike[spelling].Students = append(alike[spelling].Students, student)
		}
	}
	var leads []Lead
	for _, lead := range alike {
		if size := len(lead.Students); size < 2 || class-size < max(leastOthers, size) {
			continue
		}
		count, joined := 0, false
		for _, p := range pairs(words(lead.Query)) {
			only := len(writers[p]) == len(lead.Students)
			if only && joined {
				lead.Unusual[len(lead.Unusual)-1] += " " + p[1]
			} else if only {
				lead.Unusual = append(lead.Unusual, p[0]+" "+p[1])
			}
			if joined = only; only {
				count++
			}
		}
		if count >= leastUnusual {
			leads = append(leads, *lead)
		}
	}
	slices.SortFunc(leads, func(a, b Lead) int { return slices.Compare(a.Students, b.Students) })
	return leads
}
