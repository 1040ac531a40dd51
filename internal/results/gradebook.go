package results

import (
	"slices"
	"strconv"
	"strings"

	"qrhint/internal/grade"
	"qrhint/internal/roster"
)

// Total is a row's, or nil while one of its scores is open.
func Total(row grade.Row) *float64 {
	if points, complete := row.Total(); complete {
		return &points
	}
	return nil
}

func cell(points *float64) string {
	if points == nil {
		return ""
	}
	return strconv.FormatFloat(*points, 'f', -1, 64)
}

// Gradebook lays sheets side by side: a row for each student, and a column for each problem and each assignment's total.
// The cells of an assignment that is not set for a student are empty, and it is no part of their totals.
func Gradebook(sheets []Sheet) [][]string {
	header := []string{"student", "name", "section"}
	var class []roster.Person
	var tables []grade.Table
	for _, sheet := range sheets {
		tables = append(tables, sheet.Table())
		for _, problem := range sheet.Problems {
			header = append(header, sheet.Assignment.ID+" "+problem.ID)
		}
		header = append(header, sheet.Assignment.ID+" total")
		for _, line := range sheet.Lines {
			if _, listed := roster.Roster(class).Find(line.Student.Login); !listed {
				class = append(class, line.Student)
			}
		}
	}
	rows := [][]string{append(header, "total", "max_total", "notes")}
	for _, student := range class {
		cells := []string{student.Login, student.Name, strings.Join(student.Sections, ", ")}
		var whole grade.Row
		var set grade.Table
		for n, table := range tables {
			i := slices.IndexFunc(table.Rows, func(r grade.Row) bool { return r.Student.Login == student.Login })
			if i < 0 {
				cells = append(cells, make([]string, len(table.Columns)+1)...)
				continue
			}
			row := table.Rows[i]
			for _, score := range row.Scores {
				cells = append(cells, cell(score))
			}
			cells = append(cells, cell(Total(row)))
			whole.Scores, set.Columns = append(whole.Scores, row.Scores...), append(set.Columns, table.Columns...)
			own := sheets[n].Lines[i].Notes // on the student, and so the same on every sheet
			if whole.Notes == nil {
				whole.Notes = slices.Clone(own)
			}
			for _, note := range row.Notes[len(own):] {
				whole.Notes = append(whole.Notes, sheets[n].Assignment.ID+" "+note)
			}
		}
		rows = append(rows, append(cells, cell(Total(whole)), cell(new(set.Points())), strings.Join(whole.Notes, "; ")))
	}
	return rows
}
