package grade

import (
	"cmp"
	"fmt"
	"html"
	"math"
	"strings"

	"qrhint/internal/roster"
)

// Table is a gradebook with a row for each student and a column for each problem.
type Table struct {
	Title   string // of the assignment, as the LMS is to call it
	Columns []Column
	Rows    []Row
}

// Column is a problem of a Table.
type Column struct {
	Name   string
	Points float64
}

// Row is a student of a Table.
type Row struct {
	Student  roster.Person // of one who is on no roster, whatever is known
	Scores   []*float64    // one for each column; nil where a person must decide
	Notes    []string      // for the instructor, such as "late"
	Feedback string        // for the student; only Moodle takes it
}

// Total adds up the scores. It is complete unless one of them is open.
func (r Row) Total() (points float64, complete bool) {
	complete = true
	for _, score := range r.Scores {
		if score == nil {
			complete = false
		} else {
			points += *score
		}
	}
	return rounded(points), complete
}

// Points is the highest total.
func (t Table) Points() (points float64) {
	for _, column := range t.Columns {
		points += column.Points
	}
	return rounded(points)
}

// rounded drops the noise that adding floats leaves.
func rounded(x float64) float64 { return math.Round(x*1e6) / 1e6 }

// Form is a layout of a Table.
type Form string

// The forms: our own, and those that Canvas and Moodle import.
const (
	Totals Form = "totals"
	Canvas Form = "canvas"
	Moodle Form = "moodle"
)

// Forms lists the forms.
var Forms = []Form{Totals, Canvas, Moodle}

// Cells lays the table out for textfile.WriteCSV. A total that lacks a score is left empty, so that no LMS
// publishes a mark that is too low.
func (t Table) Cells(form Form) [][]string {
	switch form {
	case Canvas:
		return t.canvas()
	case Moodle:
		return t.moodle()
	default:
		return t.totals()
	}
}

func scoreCell(score *float64) string {
	if score == nil {
		return ""
	}
	return number(rounded(*score))
}

func (r Row) totalCell() string {
	if points, complete := r.Total(); complete {
		return number(points)
	}
	return ""
}

func (t Table) totals() [][]string {
	header := []string{"student", "name", "section"}
	for _, column := range t.Columns {
		header = append(header, column.Name)
	}
	cells := [][]string{append(header, "total", "max_total", "notes")}
	for _, row := range t.Rows {
		p := row.Student
		line := []string{cmp.Or(p.Login, p.Name), p.Name, strings.Join(p.Sections, ", ")}
		for _, score := range row.Scores {
			line = append(line, scoreCell(score))
		}
		cells = append(cells, append(line, row.totalCell(), number(t.Points()), strings.Join(row.Notes, "; ")))
	}
	return cells
}

// canvas has one column of scores, since Canvas makes an assignment of each.
func (t Table) canvas() [][]string {
	cells := [][]string{
		{"Student", "ID", "SIS User ID", "SIS Login ID", "Section", t.Title},
		{"Points Possible", "", "", "", "", number(t.Points())},
	}
	for _, row := range t.Rows {
		p := row.Student
		login := p.Login
		if login == p.ID || strings.EqualFold(login, p.Number) && p.ID != "" { // it may only stand in for a login
			login = ""
		}
		cells = append(cells, []string{cmp.Or(p.Name, p.Login), p.ID, p.Number, login, strings.Join(p.Sections, " and "), row.totalCell()})
	}
	return cells
}

// moodle serves both of Moodle's imports: an assignment's grading worksheet, which goes by Identifier and wants the
// column of dates, and the gradebook's, which goes by a column that the instructor picks.
func (t Table) moodle() [][]string {
	cells := [][]string{{
		"Identifier", "Full name", "Username", "Email address", "ID number", "Grade", "Maximum Grade", "Last modified (grade)", "Feedback comments",
	}}
	for _, row := range t.Rows {
		p, identifier := row.Student, ""
		if p.ID != "" {
			identifier = "Participant " + p.ID
		}
		cells = append(cells, []string{identifier, cmp.Or(p.Name, p.Login), p.Login, p.Email, p.Number, row.totalCell(), number(t.Points()), "", page(row.Feedback)})
	}
	return cells
}

// page keeps text as it is where Moodle reads HTML.
func page(text string) string {
	if text == "" {
		return ""
	}
	return "<pre>" + html.EscapeString(text) + "</pre>"
}

// Warnings names the rows that an import of the form would leave without a grade.
func (t Table) Warnings(form Form) []error {
	var warnings []error
	for _, row := range t.Rows {
		p := row.Student
		name := cmp.Or(p.Login, p.Name)
		if _, complete := row.Total(); !complete {
			warnings = append(warnings, fmt.Errorf("%s has no total until you fill it in: %s", name, cmp.Or(strings.Join(row.Notes, "; "), "a score is open")))
		}
		if form != Totals && cmp.Or(p.ID, p.Login, p.Email, p.Number) == "" {
			warnings = append(warnings, fmt.Errorf("%s has no id or login that the import could go by; give a --roster that lists them", name))
		}
	}
	return warnings
}
