// Package term reads the files of a class (its packs, roster and assignments) and answers what follows from them for
// a student, a problem and a time: whether it is open, with which hints, by when, and for how many points. It knows
// no database, screen or clock.
package term

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"qrhint/internal/packset"
	"qrhint/internal/roster"
	"qrhint/problems"
	"qrhint/tutor"
)

// Files names what a Term is read from. Each may be left out.
type Files struct {
	Packs       []string // folders, or ids of built-in packs; with none here or in Assignments, the built-in course
	Roster      string
	Assignments string
}

// Term is the files of a class as they were read. It is never changed.
type Term struct {
	Files       Files
	Packs       []*problems.Pack
	Roster      roster.Roster // nil if there is none
	Assignments []*Assignment // in the order of their file

	people   map[string]roster.Person
	assigned map[string][]*Assignment // by problem
	paths    []string
}

// Assignment is a set of problems with dates.
type Assignment struct {
	ID, Title string
	Problems  []*problems.Problem
	Exam      bool
	Partial   bool // a wrong answer earns part of the points

	sections    []string // none is everybody
	dates       Dates
	reopens     time.Time // when an exam's problems become practice, if ever
	highest     tutor.Rung
	costs       Costs
	latePenalty float64 // percent for each day begun
	lateDays    int     // on which work still counts
	extensions  []extension
}

// Dates are a student's for an assignment. Opens is zero if it has always been open.
type Dates struct{ Opens, Due time.Time }

// extension replaces the dates that it has, for students or for sections.
type extension struct {
	students, sections []string
	Dates
}

// Load reads the files. An error names the file and the line. With one, the Term serves only for its Stamp.
func (f Files) Load() (*Term, error) {
	t := &Term{Files: f, people: map[string]roster.Person{}, assigned: map[string][]*Assignment{}}
	t.paths = append(slices.Clone(f.Packs), f.Roster, f.Assignments)
	var err error
	if t.Roster, err = roster.Read(f.Roster); err != nil {
		return t, err
	}
	for _, person := range t.Roster {
		t.people[person.Login] = person
	}
	if len(f.Packs) > 0 || f.Assignments == "" {
		if t.Packs, err = packset.Load(f.Packs); err != nil {
			return t, err
		}
	}
	if f.Assignments != "" {
		err = t.read(f.Assignments, f.Packs)
	}
	return t, err
}

// Person is a student as the roster has them, or else by their name alone.
func (t *Term) Person(name string) roster.Person {
	if person, listed := t.people[name]; listed {
		return person
	}
	return roster.Person{Login: name}
}

// Assignment finds an assignment by its id.
func (t *Term) Assignment(id string) (*Assignment, error) {
	var ids []string
	for _, a := range t.Assignments {
		if strings.EqualFold(a.ID, id) {
			return a, nil
		}
		ids = append(ids, a.ID)
	}
	return nil, fmt.Errorf("no assignment has the id %q; the ids are: %s", id, cmp.Or(strings.Join(ids, ", "), "none"))
}

// Assigned lists the assignments that have a problem, for whichever students.
func (t *Term) Assigned(problem string) []*Assignment { return t.assigned[problem] }

// For reports whether the assignment is set for a student.
func (a *Assignment) For(student roster.Person) bool {
	return len(a.sections) == 0 || slices.ContainsFunc(a.sections, student.In)
}

// Dates gives a student's dates. Their own extension beats their section's, and a later one an earlier.
func (a *Assignment) Dates(student roster.Person) Dates {
	d := a.dates
	for _, own := range []bool{false, true} {
		for _, e := range a.extensions {
			if own && slices.Contains(e.students, student.Login) || !own && slices.ContainsFunc(e.sections, student.In) {
				d = Dates{cmp.Or(e.Opens, d.Opens), cmp.Or(e.Due, d.Due)}
			}
		}
	}
	return d
}
