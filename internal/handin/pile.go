package handin

import (
	"cmp"
	"fmt"
	"path"
	"slices"
	"strings"

	"qrhint/internal/roster"
	"qrhint/problems"
)

// A candidate is a file, or a part of one, that may be an answer.
type candidate struct {
	file
	heading         string // of the part
	problem         *problems.Problem
	counted         bool // the problem was found by its number
	unsure          bool // the heading may be a mere comment
	isText          bool
	upload, version int
}

func (c candidate) String() string {
	if c.heading == "" {
		return c.path
	}
	return fmt.Sprintf("%s (at %s)", c.path, c.heading)
}

// A pile is all that came from one sender.
type pile struct {
	sender
	person     roster.Person
	listed     bool // on the roster
	late       bool
	candidates []candidate
	unplaced   []candidate
}

// sort sets aside what answers no problem.
func (c *collector) sort(p *pile) {
	if len(c.set) == 1 {
		c.assumeTheOneProblem(p)
	}
	for _, k := range p.candidates {
		switch {
		case k.problem == nil:
			why := "neither its name nor a comment in it tells the problem"
			if k.heading != "" {
				why = "the part at " + k.heading + " fits no problem"
			} else if k.err != nil {
				why = strings.TrimPrefix(k.err.Error(), k.path+": ")
			}
			if c.ignore(k.path, why); k.err != nil || strings.TrimSpace(k.text) != "" {
				p.unplaced = append(p.unplaced, k)
			}
		case c.mayBeMiscounted(k) && !slices.ContainsFunc(p.candidates, func(other candidate) bool { return slices.Contains(c.set, other.problem) }):
			c.ignore(k.path, "by its place in the pack, its number is that of "+k.problem.ID)
			p.unplaced = append(p.unplaced, k)
		}
	}
}

// mayBeMiscounted reports whether a number may be a place among the problems that are set, and not in the pack.
func (c *collector) mayBeMiscounted(k candidate) bool {
	return k.counted && c.byPlace && !slices.Contains(c.set, k.problem) && slices.Index(c.problems, k.problem) < len(c.set)
}

// assumeTheOneProblem takes text that names no other problem for the answer to the only one that is set.
func (c *collector) assumeTheOneProblem(p *pile) {
	if slices.ContainsFunc(p.candidates, func(k candidate) bool { return k.problem == c.set[0] }) {
		return
	}
	for i, k := range p.candidates {
		if k.isText && (k.problem == nil || (k.counted && c.byPlace || k.unsure) && len(p.candidates) == 1) {
			p.candidates[i].problem = c.set[0]
		}
	}
}

// student chooses each answer of a pile.
func (c *collector) student(p *pile, class []*pile) Student {
	s := Student{Name: p.name, Person: p.person}
	if p.late {
		s.Notes = append(s.Notes, "late")
	}
	if c.Roster != nil && !p.listed {
		s.Notes = append(s.Notes, "not on the roster")
	}
	suspects := p.suspects(class)
	for _, k := range suspects {
		s.Notes = append(s.Notes, "not placed: "+k.String())
	}
	for _, problem := range c.set {
		a := c.choose(p, problem, &s.Notes)
		if a.File == "" {
			a = absence(p, problem, suspects, class)
		}
		s.Answers = append(s.Answers, a)
	}
	return s
}

// choose picks among the candidates for a problem: text before a screenshot, and the latest resubmission.
func (c *collector) choose(p *pile, problem *problems.Problem, notes *[]string) Answer {
	rivals := slices.DeleteFunc(slices.Clone(p.candidates), func(k candidate) bool { return k.problem != problem })
	if len(rivals) == 0 {
		return Answer{}
	}
	if slices.ContainsFunc(rivals, func(k candidate) bool { return k.isText }) {
		rivals = slices.DeleteFunc(rivals, func(k candidate) bool {
			if !k.isText {
				c.ignore(k.path, "there is a .sql or .txt file for the same problem")
			}
			return !k.isText
		})
	}
	age := func(a, b candidate) int { return cmp.Or(a.upload-b.upload, a.version-b.version) }
	latest := slices.MaxFunc(rivals, age)
	a := Answer{Problem: problem, File: latest.path, Text: latest.text, Doubt: latest.err, Placed: true}
	var tied []string
	differ := false
	for _, k := range rivals {
		if age(k, latest) < 0 {
			c.ignore(k.String(), latest.path+" is later")
			*notes = append(*notes, latest.path+" replaces "+k.String())
			continue
		}
		tied = append(tied, k.String())
		differ = differ || k.err != nil || strings.TrimSpace(k.text) != strings.TrimSpace(latest.text)
	}
	if len(tied) > 1 && differ {
		a.Text, a.Doubt = "", fmt.Errorf("several files answer this problem, and only one may: %s", strings.Join(tied, ", "))
	}
	return a
}

// suspects lists what could be any of the student's answers.
func (p *pile) suspects(class []*pile) []candidate {
	suspects := p.unplaced
	for _, other := range class {
		if rest, ok := strings.CutPrefix(other.name, p.name); ok && rest != "" && other.id == "" && strings.IndexByte(separators, rest[0]) >= 0 {
			suspects = slices.Concat(suspects, other.unplaced) // ada_homework.pdf may be ada's
		}
	}
	return suspects
}

// absence is the answer of a student who has none. It is missing only if no file is left that could be it.
func absence(p *pile, problem *problems.Problem, suspects []candidate, class []*pile) Answer {
	if len(suspects) > 0 {
		var names []string
		for _, k := range suspects {
			if names = append(names, k.String()); k.err != nil {
				names[len(names)-1] += " (" + strings.TrimPrefix(k.err.Error(), k.path+": ") + ")"
			}
		}
		return Answer{Problem: problem, File: suspects[0].path, Doubt: fmt.Errorf(
			"nothing says which problem it answers: %s. For this one, end the file's name in %s.sql, or put -- %[2]s above the query",
			strings.Join(names, ", "), path.Base(problem.ID))}
	}
	if i := slices.IndexFunc(class, func(other *pile) bool { return !other.listed && len(other.candidates) > 0 }); p.listed && len(p.candidates) == 0 && i >= 0 {
		return Answer{Problem: problem, Doubt: fmt.Errorf("nothing came under this name, but some work is from nobody on the roster, such as %s", class[i].candidates[0].path)}
	}
	return Answer{Problem: problem}
}
