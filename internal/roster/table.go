package roster

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"qrhint/internal/textfile"
)

// The headers of each field, the likeliest first. Case, spaces and "_" do not count in them.
var (
	ownLogins  = []string{"username", "login", "name", "email"} // of a roster that is no export
	logins     = []string{"username", "login", "SIS Login ID", "login_id"}
	emails     = []string{"email", "Email address"}
	fullNames  = []string{"Student", "Student Name", "Full name"}
	firstNames = []string{"First name"}
	lastNames  = []string{"Last name", "Surname"}
	lmsIDs     = []string{"canvas_user_id", "Identifier"}
	numbers    = []string{"SIS User ID", "Student SIS ID", "ID number"}
	sections   = []string{"Section", "sections", "Section Name", "Groups", "Group"}

	headers = distinct(slices.Concat(ownLogins, logins, emails, fullNames, firstNames, lastNames, lmsIDs, numbers, sections,
		[]string{"code", "ID", "Student ID"}))
)

func distinct(list []string) []string { return slices.Compact(slices.Sorted(slices.Values(list))) }

// has reports whether a table has any of the columns.
func has(table *textfile.CSV, names ...string) bool {
	return slices.ContainsFunc(names, func(name string) bool { return table.Has[slices.Index(headers, name)] })
}

// cell is the text in the first of the columns that the table has.
func cell(table *textfile.CSV, record textfile.Record, names ...string) string {
	for _, name := range names {
		if i := slices.Index(headers, name); table.Has[i] {
			return strings.TrimSpace(record.Cells[i].Text)
		}
	}
	return ""
}

// isBareList knows a list of logins, one of which, such as "student", only looks like a header.
func isBareList(table *textfile.CSV) bool {
	named := len(table.Others)
	for _, found := range table.Has {
		if found {
			named++
		}
	}
	return named == 1 && !has(table, slices.Concat(ownLogins, logins, emails, []string{"code"})...)
}

// canvasID names the column of Canvas' user ids, if the table is from there. Elsewhere "ID" could be anything.
func canvasID(table *textfile.CSV) []string {
	switch {
	case has(table, "ID") && (has(table, "SIS Login ID", "SIS User ID") || has(table, "Student") && has(table, "Section")):
		return []string{"ID"}
	case has(table, "Student ID") && has(table, "Student SIS ID"):
		return []string{"Student ID"}
	case has(table, "canvas_user_id"):
		return []string{"canvas_user_id"}
	}
	return nil
}

func (r *reader) readTable(table *textfile.CSV) error {
	canvas := canvasID(table)
	exported := canvas != nil || has(table, "Identifier", "ID number", "Email address")
	if !exported && !has(table, slices.Concat(ownLogins, logins)...) {
		return textfile.Errorf(r.path, table.HeaderLine, "no column is headed %s", strings.Join(ownLogins, " or "))
	}
	// Beside an address, "name" may well hold "Ada Lovelace".
	nameIsLogin := has(table, "name") && !has(table, logins...) && (!has(table, emails...) ||
		!slices.ContainsFunc(table.Records, func(record textfile.Record) bool { return !loginPattern.MatchString(cell(table, record, "name")) }))
	var listed []string // each person's sections, as written
	for _, record := range table.Records {
		get := func(names ...string) string { return cell(table, record, names...) }
		person := Person{
			Name:  cmp.Or(get(fullNames...), strings.TrimSpace(get(firstNames...)+" "+get(lastNames...)), get("name")),
			Email: strings.TrimSpace(get(emails...)), Number: strings.TrimSpace(get(numbers...)), Code: get("code"),
			ID: strings.TrimPrefix(strings.TrimSpace(get(slices.Concat(canvas, lmsIDs)...)), "Participant "),
		}
		person.Name = strings.Join(strings.Fields(person.Name), " ")
		if err := person.restoreNumbers(); err != nil {
			return textfile.Errorf(r.path, record.Line, "%v", err)
		}
		switch unknown := get(logins...) == "" && person.Email == ""; {
		case canvas != nil && unknown && person.ID == "" && len(r.people) == 0, // such as "Points Possible"
			canvas != nil && person.Number == "" && slices.Contains(testStudent, strings.ToLower(person.Name)),
			exported && unknown && strings.EqualFold(person.Name, "total"):
			continue
		case nameIsLogin:
			person.Login = get("name")
		case exported: // which the instructor cannot be asked to mend, and where some may have no login yet
			person.Login = firstLogin(get(logins...), person.Email, person.Number, person.ID)
		default:
			person.Login = get(slices.Concat(logins, emails)...)
		}
		if err := r.add(record.Line, person); err != nil {
			return err
		}
		listed = append(listed, strings.Join(strings.Fields(get(sections...)), " "))
	}
	for i, text := range listed {
		if canvas != nil {
			r.people[i].Sections = splitSentence(text, listed)
		} else {
			r.people[i].Sections = splitList(text)
		}
	}
	return nil
}

// testStudent is the name of the student that Canvas makes for its previews.
var testStudent = []string{"student, test", "test student"}

var (
	inExponent = regexp.MustCompile(`^\d([.,]\d+)?[eE]\+\d+$`)
	withCommas = regexp.MustCompile(`^(\d+|\d{1,3}(,\d{3})+)(\.0{1,2})?$`)
)

// restoreNumbers undoes what a spreadsheet does to ids. A school's number may have points and spaces of its own.
func (p *Person) restoreNumbers() error {
	for _, id := range []*string{&p.ID, &p.Number} {
		if inExponent.MatchString(*id) {
			return fmt.Errorf("a spreadsheet has made %s of an id, which may have lost digits; use the export as it was downloaded", *id)
		}
		if id == &p.ID || withCommas.MatchString(*id) {
			if plain, err := textfile.PlainNumber(*id, "", true); err == nil {
				*id = plain
			}
		}
	}
	return nil
}

// firstLogin returns the first that can be a login, or else the first that is there.
func firstLogin(candidates ...string) string {
	if i := slices.IndexFunc(candidates, loginPattern.MatchString); i >= 0 {
		return candidates[i]
	}
	return cmp.Or(candidates...)
}

// splitList reads "A, B".
func splitList(text string) []string {
	var names []string
	for name := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ',' || r == ';' }) {
		if name = strings.TrimSpace(name); name != "" && name != "No groups" {
			names = append(names, name)
		}
	}
	return names
}

// splitSentence reads Canvas' "A and B" and "A, B, and C". A section may itself be called "Data and Society", so
// a text is cut only beside a name that is known to stand alone.
func splitSentence(text string, known []string) []string {
	if text == "" {
		return nil
	}
	for _, joint := range []string{", and ", " and ", ", "} {
		for at := range len(text) {
			left := text[:at]
			right, found := strings.CutPrefix(text[at:], joint)
			if found && (slices.Contains(known, left) || slices.Contains(known, right)) {
				return append(splitSentence(left, known), splitSentence(right, known)...)
			}
		}
	}
	return []string{text}
}
