package cli

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"
	"github.com/spf13/cobra"

	"qrhint/internal/grade"
	"qrhint/internal/handin"
	"qrhint/internal/roster"
	"qrhint/internal/textfile"
	"qrhint/problems"
	"qrhint/tutor"
)

const gradescope = "gradescope"

var gradeFormats = []string{"csv", "json", string(grade.Totals), string(grade.Canvas), string(grade.Moodle), gradescope}

type gradeOptions struct {
	ids                        []string
	hint                       int
	format, output, visibility string
	roster, title              string
	partial                    bool
}

func newGradeCommand() *cobra.Command {
	var o gradeOptions
	cmd := &cobra.Command{
		Use:   "grade PACK DIR",
		Short: "Grade a folder or a zip of submissions",
		Long: "Check the answers in DIR, a folder or a zip, against the problems of PACK (a folder, or a built-in pack's id), and\n" +
			"write a gradebook. DIR may be what Canvas or Moodle downloads, and a file may hold several answers under -- Q1, -- Q2.\n" +
			"Otherwise an answer is DIR/STUDENT/PROBLEM.sql or DIR/STUDENT_PROBLEM.sql. With one problem, DIR/STUDENT.sql will do.\n" +
			"For Gradescope, all of DIR is one student's.",
		Example: "  qrhint grade lab1 handed-in --output grades.csv\n" +
			"  qrhint grade lab1 submissions.zip --partial --roster export.csv --format canvas --output import.csv\n" +
			"  qrhint grade beers handed-in --problem rank --hint 2 --format json",
		Args: operands("the PACK and the DIR with the submissions", 2),
		RunE: o.run,
	}
	o.addMarkingFlags(cmd)
	flags := cmd.Flags()
	flags.StringVarP(&o.output, "output", "o", "", "write the gradebook to `FILE` instead of standard output")
	flags.StringVar(&o.format, "format", "", "`FORMAT` of the gradebook: "+strings.Join(gradeFormats, ", ")+" (default: json for a .json file, else csv)")
	flags.StringVar(&o.roster, "roster", "", "`FILE` that lists the class, such as an export of Canvas or Moodle")
	flags.StringVar(&o.title, "title", "", "`NAME` of the assignment in Canvas (default: the pack's title)")
	completeFlag(cmd, "format", gradeFormats...)
	return cmd
}

// addMarkingFlags adds the flags that an autograder takes too.
func (o *gradeOptions) addMarkingFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringSliceVar(&o.ids, "problem", nil, "grade only the problem with this `ID` (repeatable)")
	flags.IntVar(&o.hint, hintFlag, int(tutor.RungNudge), hintUsage)
	flags.BoolVar(&o.partial, "partial", false, "give a wrong answer part of the points, by the size of its repair")
	flags.StringVar(&o.visibility, "visibility", grade.Visibilities[0], "`WHEN` Gradescope shows a result: "+strings.Join(grade.Visibilities, ", "))
	completeFlag(cmd, "visibility", grade.Visibilities...)
}

// assignment is what is graded, and how much its feedback shows.
type assignment struct {
	pack *problems.Pack
	set  []*problems.Problem
	rung tutor.Rung
}

// assignment reads the marking flags.
func (o *gradeOptions) assignment(cmd *cobra.Command, packName string) (a assignment, err error) {
	if a.rung, err = parseRung(cmd, o.hint); err != nil {
		return a, err
	}
	if !slices.Contains(grade.Visibilities, o.visibility) {
		return a, usageError(cmd, "--visibility must be one of %s", strings.Join(grade.Visibilities, ", "))
	}
	if a.pack, err = loadPack(packName); err != nil {
		return a, err
	}
	warn(a.pack.Warnings)
	a.rung = capRung(cmd, a.rung, a.pack)
	for _, id := range o.ids {
		problem, err := findProblem([]*problems.Pack{a.pack}, []string{packName}, id)
		if err != nil {
			return a, err
		}
		if !slices.Contains(a.set, problem) {
			a.set = append(a.set, problem)
		}
	}
	if a.set == nil {
		a.set = a.pack.Problems
	}
	return a, nil
}

func (o *gradeOptions) run(cmd *cobra.Command, args []string) error {
	if o.format == "" && strings.EqualFold(filepath.Ext(o.output), ".json") {
		o.format = "json"
	}
	if o.format = cmp.Or(o.format, "csv"); !slices.Contains(gradeFormats, o.format) {
		return usageError(cmd, "--format must be one of %s", strings.Join(gradeFormats, ", "))
	}
	if o.format == gradescope && o.roster != "" {
		return usageError(cmd, "--roster does not go with Gradescope, which grades one student at a time")
	}
	a, err := o.assignment(cmd, args[0])
	if err != nil {
		return err
	}
	class, err := o.collect(a.set, args[1])
	if err == nil && o.output != "" {
		err = textfile.CheckWritable(o.output)
	}
	if err != nil {
		return err
	}
	grader := grade.Grader{Partial: o.partial, Word: func(file, text string, report tutor.Report) string {
		return strings.TrimSpace(ansi.Strip(submission{file, text}.feedback(report, a.rung)))
	}}
	book := grader.Grade(cmd.Context(), class.Students, progressBar("Grading", len(class.Students)*len(a.set)))
	if err := o.save(cmd.OutOrStdout(), book, book.Table(cmp.Or(o.title, a.pack.Title), class.Students)); err != nil {
		return err
	}
	fmt.Fprintln(cmd.ErrOrStderr(), book.Summary())
	return nil
}

func (o *gradeOptions) collect(set []*problems.Problem, source string) (*handin.Class, error) {
	people, err := roster.Read(o.roster)
	if err != nil {
		return nil, err
	}
	class, err := handin.Collect(source, set, handin.Options{Alone: o.format == gradescope, Roster: people})
	if err != nil {
		return nil, err
	}
	warn(class.Warnings)
	handedIn := slices.ContainsFunc(class.Students, func(s handin.Student) bool {
		// The files of an LMS are known to be hand-ins, even if none can be placed.
		return slices.ContainsFunc(s.Answers, func(a handin.Answer) bool { return a.Placed || a.File != "" && s.Person.ID != "" })
	})
	if !handedIn && o.format != gradescope { // which wants a result for an empty submission too
		return nil, fmt.Errorf("%s holds no answers: name each as STUDENT/%s.sql, or pick one problem with --problem", source, filepath.Base(set[0].ID))
	}
	return class, nil
}

func (o *gradeOptions) save(stdout io.Writer, book grade.Book, table grade.Table) (err error) {
	var out bytes.Buffer
	switch o.format {
	case "csv":
		err = textfile.WriteCSV(&out, book.Rows())
	case "json":
		err = indentedJSON(&out).Encode(book.Document())
	case gradescope:
		err = indentedJSON(&out).Encode(book.Gradescope(o.visibility))
	default:
		warn(table.Warnings(grade.Form(o.format)))
		err = textfile.WriteCSV(&out, table.Cells(grade.Form(o.format)))
	}
	if err != nil {
		return err
	}
	if o.output == "" {
		_, err = out.WriteTo(stdout)
		return err
	}
	return textfile.WriteFile(o.output, out.Bytes())
}
