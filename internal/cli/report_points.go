package cli

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"qrhint/internal/grade"
	"qrhint/internal/progress"
	"qrhint/internal/results"
	"qrhint/internal/term"
	"qrhint/internal/textfile"
	"qrhint/problems"
	"qrhint/tutor"
)

// pointsVersion is the format of the points as JSON.
const pointsVersion = 1

// points prints what the assignments have earned.
func (o *reportOptions) points(cmd *cobra.Command, out io.Writer, store *progress.Store, t *term.Term) error {
	assignments := t.Assignments
	if o.assignment != "" {
		a, err := t.Assignment(o.assignment)
		if err != nil {
			return err
		}
		assignments = []*term.Assignment{a}
	}
	named := t.Packs[:len(t.Files.Packs)] // those of the command line come first
	wanted := func(p *problems.Problem) bool { return len(named) == 0 || slices.Contains(named, p.Pack) }
	form := grade.Form(cmp.Or(o.lms, string(grade.Totals)))
	if form != grade.Totals && len(assignments) != 1 {
		return usageError(cmd, "--for writes one assignment; choose it with --assignment")
	}
	sheets, err := results.Sheets(cmd.Context(), store, t, assignments, wanted, barOf("Marking"))
	if err != nil {
		return err
	}
	if sheets == nil {
		return fmt.Errorf("%s has no assignment with a problem of the packs asked for", o.assignments)
	}
	for _, sheet := range sheets {
		if waiting := slices.DeleteFunc(slices.Clone(sheet.Lines), func(l results.Line) bool { return l.Due.Before(time.Now()) }); len(waiting) > 0 {
			warn([]error{fmt.Errorf("%s is not yet due for %d of %d, whose points may still change", sheet.Assignment.ID, len(waiting), len(sheet.Lines))})
		}
		for _, warning := range sheet.Table().Warnings(form) {
			warn([]error{fmt.Errorf("%s: %w", sheet.Assignment.ID, warning)})
		}
	}
	switch {
	case form != grade.Totals:
		return textfile.WriteCSV(out, sheets[0].Table().Cells(form))
	case o.json:
		return indentedJSON(out).Encode(pointsDocument(sheets))
	case o.csv:
		return textfile.WriteCSV(out, results.Gradebook(sheets))
	}
	return pointsTables(out, sheets)
}

func pointsTables(out io.Writer, sheets []results.Sheet) error {
	figure := func(points *float64) string {
		if points == nil {
			return "?"
		}
		return strconv.FormatFloat(*points, 'f', -1, 64)
	}
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for n, sheet := range sheets {
		table, header := sheet.Table(), []string{"STUDENT", "TOTAL"}
		if n > 0 {
			fmt.Fprintln(w)
		}
		fmt.Fprintf(w, "%s (%s), out of %s\n", table.Title, sheet.Assignment.ID, figure(new(table.Points())))
		for _, column := range table.Columns {
			header = append(header, column.Name)
		}
		fmt.Fprintln(w, strings.Join(header, "\t")+"\tNOTES")
		for _, row := range table.Rows {
			cells := []string{row.Student.Login, figure(results.Total(row))}
			for _, score := range row.Scores {
				cells = append(cells, figure(score))
			}
			fmt.Fprintln(w, textfile.Clean(strings.Join(append(cells, strings.Join(row.Notes, "; ")), "\t")))
		}
	}
	return w.Flush()
}

type (
	markEntry struct {
		Problem    string        `json:"problem"`
		Points     *float64      `json:"points"`
		MaxPoints  float64       `json:"max_points"`
		Verdict    tutor.Verdict `json:"verdict"`
		Query      string        `json:"query,omitempty"`
		AnsweredAt time.Time     `json:"answered_at,omitzero"`
		HintCost   float64       `json:"hint_cost,omitempty"`
		LateCost   float64       `json:"late_cost,omitempty"`
		Note       string        `json:"note,omitempty"`
		Feedback   string        `json:"feedback,omitempty"`
	}
	lineEntry struct {
		Student  string      `json:"student"`
		Name     string      `json:"name,omitempty"`
		Sections []string    `json:"sections,omitempty"`
		Due      time.Time   `json:"due"`
		Total    *float64    `json:"total"`
		Notes    []string    `json:"notes,omitempty"`
		Problems []markEntry `json:"problems"`
	}
	sheetEntry struct {
		ID       string      `json:"id"`
		Title    string      `json:"title"`
		Exam     bool        `json:"exam"`
		MaxTotal float64     `json:"max_total"`
		Students []lineEntry `json:"students"`
	}
	pointsEntry struct {
		Format      int          `json:"format"`
		Assignments []sheetEntry `json:"assignments"`
	}
)

func pointsDocument(sheets []results.Sheet) pointsEntry {
	utc := func(t time.Time) time.Time { return t.UTC().Truncate(time.Second) }
	document := pointsEntry{Format: pointsVersion}
	for _, sheet := range sheets {
		table, a := sheet.Table(), sheet.Assignment
		entry := sheetEntry{a.ID, a.Title, a.Exam, table.Points(), []lineEntry{}}
		for i, line := range sheet.Lines {
			student := lineEntry{line.Student.Login, line.Student.Name, line.Student.Sections, utc(line.Due), results.Total(table.Rows[i]), line.Notes, nil}
			for n, m := range line.Marks {
				student.Problems = append(student.Problems, markEntry{
					sheet.Problems[n].ID, m.Points, sheet.Problems[n].Points, cmp.Or(m.Verdict, results.Missing), m.Text, utc(m.At),
					m.HintCost, m.Late, m.Note(), m.Feedback,
				})
			}
			entry.Students = append(entry.Students, student)
		}
		document.Assignments = append(document.Assignments, entry)
	}
	return document
}
