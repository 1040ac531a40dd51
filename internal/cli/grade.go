package cli

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"
	"github.com/spf13/cobra"

	"qrhint/internal/grade"
	"qrhint/internal/textfile"
	"qrhint/problems"
	"qrhint/tutor"
)

const gradescope = "gradescope"

var gradeFormats = []string{"csv", "json", gradescope}

type gradeOptions struct {
	ids                        []string
	hint                       int
	format, output, visibility string
}

func newGradeCommand() *cobra.Command {
	var o gradeOptions
	cmd := &cobra.Command{
		Use:   "grade PACK DIR",
		Short: "Grade a folder of submissions",
		Long: "Check the answers in DIR against the problems of PACK (a folder, or a built-in pack's id), and write a gradebook.\n" +
			"An answer is DIR/STUDENT/PROBLEM.sql or DIR/STUDENT_PROBLEM.sql. With one problem, DIR/STUDENT.sql will do.\n" +
			"For Gradescope, all of DIR is one student's.",
		Example: "  qrhint grade lab1 handed-in --output grades.csv\n" +
			"  qrhint grade beers handed-in --problem rank --hint 2 --format json",
		Args: operands("the PACK and the DIR with the submissions", 2),
		RunE: o.run,
	}
	flags := cmd.Flags()
	flags.StringSliceVar(&o.ids, "problem", nil, "grade only the problem with this `ID` (repeatable)")
	flags.IntVar(&o.hint, hintFlag, int(tutor.RungNudge), hintUsage)
	flags.StringVarP(&o.output, "output", "o", "", "write the gradebook to `FILE` instead of standard output")
	flags.StringVar(&o.format, "format", "", "`FORMAT` of the gradebook: csv, json or gradescope (default: json for a .json file, else csv)")
	flags.StringVar(&o.visibility, "visibility", grade.Visibilities[0], "`WHEN` Gradescope shows a result: "+strings.Join(grade.Visibilities, ", "))
	completeFlag(cmd, "format", gradeFormats...)
	completeFlag(cmd, "visibility", grade.Visibilities...)
	return cmd
}

func (o *gradeOptions) run(cmd *cobra.Command, args []string) error {
	rung, err := parseRung(cmd, o.hint)
	if err != nil {
		return err
	}
	if o.format == "" && strings.EqualFold(filepath.Ext(o.output), ".json") {
		o.format = "json"
	}
	switch o.format = cmp.Or(o.format, "csv"); {
	case !slices.Contains(gradeFormats, o.format):
		return usageError(cmd, "--format must be one of %s", strings.Join(gradeFormats, ", "))
	case !slices.Contains(grade.Visibilities, o.visibility):
		return usageError(cmd, "--visibility must be one of %s", strings.Join(grade.Visibilities, ", "))
	}
	pack, err := loadPack(args[0])
	if err != nil {
		return err
	}
	warn(pack.Warnings)
	rung = capRung(cmd, rung, pack)
	folder, err := o.collect(pack, args[0], args[1])
	if err != nil {
		return err
	}
	if err := checkWritable(o.output); err != nil {
		return err
	}
	book := folder.Grade(cmd.Context(), func(file, text string, report tutor.Report) string {
		return strings.TrimSpace(ansi.Strip(submission{file, text}.feedback(report, rung)))
	}, progressBar("Grading", len(folder.Answers)))
	if err := o.save(cmd.OutOrStdout(), book); err != nil {
		return err
	}
	fmt.Fprintln(cmd.ErrOrStderr(), book.Summary())
	return nil
}

func (o *gradeOptions) collect(pack *problems.Pack, packName, dir string) (*grade.Folder, error) {
	var set []*problems.Problem
	for _, id := range o.ids {
		problem, err := findProblem([]*problems.Pack{pack}, []string{packName}, id)
		if err != nil {
			return nil, err
		}
		if !slices.Contains(set, problem) {
			set = append(set, problem)
		}
	}
	if set == nil {
		set = pack.Problems
	}
	folder, err := grade.Collect(dir, set, o.format == gradescope)
	if err != nil {
		return nil, err
	}
	warn(folder.Ignored)
	handedIn := slices.ContainsFunc(folder.Answers, func(a grade.Answer) bool { return len(a.Files) > 0 })
	if !handedIn && o.format != gradescope { // which wants a result for an empty submission too
		return nil, fmt.Errorf("%s holds no answers: name each as STUDENT/%s.sql, or pick one problem with --problem", dir, filepath.Base(set[0].ID))
	}
	return folder, nil
}

// checkWritable finds a wrong --output before the work is done, and leaves an earlier gradebook as it is.
func checkWritable(name string) error {
	if name == "" {
		return nil
	}
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE, 0o666)
	if err != nil {
		return textfile.Unreadable(name, err)
	}
	return file.Close()
}

func (o *gradeOptions) save(stdout io.Writer, book grade.Book) (err error) {
	var out bytes.Buffer
	switch o.format {
	case "csv":
		err = textfile.WriteCSV(&out, book.Rows())
	case "json":
		err = indentedJSON(&out).Encode(book.Document())
	default:
		err = indentedJSON(&out).Encode(book.Gradescope(o.visibility))
	}
	if err != nil {
		return err
	}
	if o.output == "" {
		_, err = out.WriteTo(stdout)
		return err
	}
	if err := os.WriteFile(o.output, out.Bytes(), 0o666); err != nil {
		return textfile.Unreadable(o.output, err)
	}
	return nil
}
