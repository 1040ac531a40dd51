// Package roster reads the list of a class: a name on each line, CSV with a header, or an export of Canvas or Moodle.
package roster

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"qrhint/internal/textfile"
)

// Person is a student of a class. In a Roster only Login is always there.
type Person struct {
	Login    string // in lower case; the name under which they connect
	Name     string // as the file has it, such as "Lovelace, Ada"
	Email    string
	ID       string // the LMS's own: Canvas' user id, or the participant number of a Moodle assignment
	Number   string // the school's: Canvas' "SIS User ID", Moodle's "ID number"
	Code     string // their personal code for the server
	Sections []string
}

// In reports whether the person is in a section, whose name may be in any case.
func (p Person) In(section string) bool {
	return slices.ContainsFunc(p.Sections, func(own string) bool { return strings.EqualFold(own, section) })
}

// Roster is a class, in the order of its file.
type Roster []Person

// Find returns the person with a login.
func (r Roster) Find(login string) (Person, bool) {
	if i := slices.IndexFunc(r, func(p Person) bool { return strings.EqualFold(p.Login, login) }); i >= 0 {
		return r[i], true
	}
	return Person{}, false
}

// Sections lists the sections that have students, in order of name.
func (r Roster) Sections() []string {
	var all []string
	for _, person := range r {
		all = append(all, person.Sections...)
	}
	slices.Sort(all)
	return slices.Compact(all)
}

// Instructor is nobody's login, so that an instructor's client tries each of its keys under it.
const Instructor = "instructor"

// Logins are ASCII, so that no two look alike, and fit an e-mail address.
var loginPattern = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._@+-]{0,63}$`)

// ParseLogin gives a login the one spelling under which it is kept.
func ParseLogin(typed string) (string, error) {
	switch {
	case !loginPattern.MatchString(typed):
		return "", fmt.Errorf("%.70q is not a name: use up to 64 of a-z, 0-9 and . _ - + @, with a letter or digit first",
			textfile.Clean(typed))
	case strings.EqualFold(typed, Instructor):
		return "", fmt.Errorf("the name %s is kept for the keys in the instructors' file", Instructor)
	}
	return strings.ToLower(typed), nil
}

// Read reads a roster. An error names the file and the line. With no path it returns nil.
func Read(path string) (Roster, error) {
	if path == "" {
		return nil, nil
	}
	text, err := textfile.Read(path)
	if err != nil {
		return nil, err
	}
	r := reader{path: path, lines: map[string]int{}}
	table, err := textfile.ParseCSV(path, text, headers)
	switch {
	case errors.Is(err, textfile.ErrNoHeader), err == nil && isBareList(table):
		err = r.readList(text)
	case err == nil:
		err = r.readTable(table)
	}
	if err == nil && len(r.people) == 0 {
		err = textfile.Errorf(path, 0, "the roster has no names")
	}
	if err != nil {
		return nil, err
	}
	return r.people, nil
}

type reader struct {
	path   string
	people Roster
	lines  map[string]int // of each login
}

// add takes a person whose login is as it was typed.
func (r *reader) add(line int, person Person) (err error) {
	if person.Login == "" {
		return textfile.Errorf(r.path, line, "this row has no login; fill it in, or remove the row")
	}
	if person.Login, err = ParseLogin(person.Login); err != nil {
		return textfile.Errorf(r.path, line, "%v", err)
	}
	if first, seen := r.lines[person.Login]; seen {
		return textfile.Errorf(r.path, line, "%s is also on line %d", person.Login, first)
	}
	r.people, r.lines[person.Login] = append(r.people, person), line
	return nil
}

func (r *reader) readList(text string) error {
	for i, line := range strings.Split(text, "\n") {
		if line = strings.TrimSpace(line); line == "" || line[0] == '#' {
			continue
		}
		if err := r.add(i+1, Person{Login: line}); err != nil {
			return fmt.Errorf("%w (a roster with several columns needs a header: %s, code, section)", err, strings.Join(ownLogins, ", "))
		}
	}
	return nil
}
