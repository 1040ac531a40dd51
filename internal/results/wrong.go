package results

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"qrhint/internal/progress"
	"qrhint/problems"
	"qrhint/tutor"
)

// Group is the wrong answers that share a kind of mistake. An answer with two kinds is in two groups.
type Group struct {
	Mistake  string // its code; empty for those with none
	Students []string
	Answers  []Wrong // the one to show in class comes first
}

// Wrong is a query, with case and spacing aside, and those who gave it.
type Wrong struct {
	Query    string
	Sites    []progress.Site // of the group's kind
	Students []string

	others int // sites of other kinds
}

// Title names the group's mistake.
func (g Group) Title() string { return cmp.Or(tutor.MistakeTitle(g.Mistake), "Another mistake") }

// Groups sorts a problem's wrong attempts by their mistake, those of the most students first. It leaves out, and
// counts, the attempts that were judged before the problem changed.
func Groups(problem *problems.Problem, histories map[string]*progress.History) (groups []Group, outdated int) {
	versions := progress.Versions{problem.ID: progress.Version(problem.Tutor())}
	byMistake := map[string]map[string]*Wrong{}
	for _, student := range slices.Sorted(maps.Keys(histories)) {
		for _, a := range histories[student].Attempts {
			if versions.Outdated(problem.ID, a.Against) {
				outdated++
				continue
			}
			if a.Verdict != tutor.Incorrect && a.Verdict != tutor.Invalid && a.Verdict != tutor.BreaksRule || a.Query == problem.Starter {
				continue
			}
			spelling := strings.Join(words(a.Query), " ")
			for code, sites := range byKind(a.Sites) {
				if byMistake[code] == nil {
					byMistake[code] = map[string]*Wrong{}
				}
				if byMistake[code][spelling] == nil {
					byMistake[code][spelling] = &Wrong{Query: a.Query, Sites: sites, others: len(a.Sites) - len(sites)}
				}
				w := byMistake[code][spelling]
				w.Students = slices.Compact(append(w.Students, student))
			}
		}
	}
	for code, answers := range byMistake {
		groups = append(groups, newGroup(code, answers))
	}
	slices.SortFunc(groups, func(a, b Group) int {
		return cmp.Or(len(b.Students)-len(a.Students), cmp.Compare(a.Mistake, b.Mistake))
	})
	return groups, outdated
}

func byKind(sites []progress.Site) map[string][]progress.Site {
	if len(sites) == 0 {
		return map[string][]progress.Site{"": nil}
	}
	kinds := map[string][]progress.Site{}
	for _, site := range sites {
		kinds[site.Mistake] = append(kinds[site.Mistake], site)
	}
	return kinds
}

// newGroup puts first an answer that shows this mistake alone, has no comment that could name its author, and is
// common and short.
func newGroup(code string, answers map[string]*Wrong) Group {
	g := Group{Mistake: code}
	for _, w := range answers {
		g.Answers, g.Students = append(g.Answers, *w), append(g.Students, w.Students...)
	}
	slices.Sort(g.Students)
	g.Students = slices.Compact(g.Students)
	comments := func(w Wrong) int {
		return min(strings.Count(w.Query, "--")+strings.Count(w.Query, "/*")+strings.Count(w.Query, "#"), 1)
	}
	slices.SortFunc(g.Answers, func(a, b Wrong) int {
		return cmp.Or(a.others-b.others, comments(a)-comments(b), len(b.Students)-len(a.Students), len(a.Query)-len(b.Query), cmp.Compare(a.Query, b.Query))
	})
	return g
}
