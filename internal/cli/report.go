package cli

import (
	"bytes"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"qrhint/internal/grade"
	"qrhint/internal/progress"
	"qrhint/internal/term"
	"qrhint/internal/textfile"
	"qrhint/problems"
	"qrhint/tutor"
)

// workEntry is a Record as JSON.
type workEntry struct {
	Problem  string         `json:"problem"`
	Solved   bool           `json:"solved"`
	Stage    tutor.Stage    `json:"stage,omitempty"`
	Attempts int            `json:"attempts"`
	Hints    int            `json:"hints"`
	Rung     tutor.Rung     `json:"rung"`
	SolvedAt time.Time      `json:"solved_at,omitzero"`
	ActiveAt time.Time      `json:"active_at,omitzero"`
	Mistakes map[string]int `json:"mistakes,omitempty"`
}

type studentEntry struct {
	Student  string      `json:"student"`
	Solved   int         `json:"solved"`
	Problems []workEntry `json:"problems"`
}

// workEntries lists records by problem, and counts those that are solved.
func workEntries(records map[string]progress.Record) (entries []workEntry, solved int) {
	entries = []workEntry{}
	for _, id := range slices.Sorted(maps.Keys(records)) {
		r := records[id]
		entries = append(entries, workEntry{id, r.Solved(), r.Stage(), r.Attempts, r.Hints, r.Rung,
			r.SolvedAt.UTC().Truncate(time.Second), r.ActiveAt().UTC().Truncate(time.Second), r.Mistakes})
		if r.Solved() {
			solved++
		}
	}
	return entries, solved
}

// formatFlags choose between text, JSON and CSV.
type formatFlags struct{ json, csv bool }

func (f *formatFlags) addFormats(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&f.json, "json", false, "print JSON")
	cmd.Flags().BoolVar(&f.csv, "csv", false, "print CSV for a spreadsheet")
}

func (f *formatFlags) checkFormats(cmd *cobra.Command) error {
	if f.json && f.csv {
		return usageError(cmd, "give --json or --csv, not both")
	}
	return nil
}

type reportOptions struct {
	classFlags
	formatFlags
	assignment, lms, output string
}

var lmsForms = []string{string(grade.Canvas), string(grade.Moodle)}

func newReportCommand() *cobra.Command {
	var o reportOptions
	cmd := &cobra.Command{
		Use:   "report",
		Short: "Export the progress or the points of a class",
		Long: "Print what the students of \"qrhint serve\" have done: a line for each student, or with --csv and --json\n" +
			"an entry for each student and problem. With --assignments, print their points as of the deadlines.\n" +
			"--pack keeps to that pack's problems, and --roster adds those who never signed in. The server may be running.",
		Example: "  qrhint report --pack week3 --csv\n" +
			"  qrhint report --assignments term.toml --roster class.csv --assignment hw1 --for canvas -o hw1.csv",
		Args: cobra.NoArgs,
		RunE: o.run,
	}
	o.addFlags(cmd)
	o.addFormats(cmd)
	flags := cmd.Flags()
	flags.StringVar(&o.assignment, "assignment", "", "give the points of only the assignment with this `ID`")
	flags.StringVar(&o.lms, "for", "", "write one assignment's totals as the CSV that an `LMS` imports: "+strings.Join(lmsForms, " or "))
	flags.StringVarP(&o.output, "output", "o", "", "write to `FILE`, whole or not at all, instead of standard output")
	completeFlag(cmd, "for", lmsForms...)
	return cmd
}

func (o *reportOptions) check(cmd *cobra.Command) error {
	switch o.lms = strings.ToLower(o.lms); {
	case o.assignments == "" && (o.assignment != "" || o.lms != ""):
		return usageError(cmd, "--assignment and --for need the file of --assignments")
	case o.lms != "" && (o.json || !slices.Contains(lmsForms, o.lms)):
		return usageError(cmd, "--for takes %s, and writes CSV", strings.Join(lmsForms, " or "))
	case o.output != "":
		if extension := strings.ToLower(filepath.Ext(o.output)); !o.json && !o.csv && o.lms == "" {
			o.json, o.csv = extension == ".json", extension == ".csv"
		}
		if err := textfile.CheckWritable(o.output); err != nil {
			return err
		}
	}
	return o.checkFormats(cmd)
}

func (o *reportOptions) run(cmd *cobra.Command, _ []string) error {
	if err := o.check(cmd); err != nil {
		return err
	}
	t, err := o.loadTerm(cmd)
	if err != nil {
		return err
	}
	write := o.progress
	if o.assignments != "" {
		write = o.points
	}
	var out bytes.Buffer
	if err := o.withClass(cmd, func(store *progress.Store) error { return write(cmd, &out, store, t) }); err != nil {
		return err
	}
	if o.output != "" {
		return textfile.WriteFile(o.output, out.Bytes())
	}
	_, err = out.WriteTo(cmd.OutOrStdout())
	return err
}

// progress prints what has been done, with no regard to deadlines.
func (o *reportOptions) progress(cmd *cobra.Command, out io.Writer, store *progress.Store, t *term.Term) error {
	book, err := store.Gradebook(cmd.Context())
	if err != nil {
		return err
	}
	for _, person := range t.Roster {
		if book[person.Login] == nil {
			book[person.Login] = map[string]progress.Record{}
		}
	}
	class := []studentEntry{}
	for _, name := range slices.Sorted(maps.Keys(book)) {
		records := book[name]
		if len(t.Files.Packs) > 0 {
			records = map[string]progress.Record{}
			for _, problem := range problems.Course(t.Packs) {
				records[problem.ID] = book[name][problem.ID]
			}
		}
		entries, solved := workEntries(records)
		class = append(class, studentEntry{name, solved, entries})
	}
	switch {
	case o.json:
		return indentedJSON(out).Encode(class)
	case o.csv:
		return textfile.WriteCSV(out, reportRows(class))
	}
	return reportTable(out, class)
}

func reportRows(class []studentEntry) [][]string {
	rows := [][]string{{"student", "problem", "solved", "stage", "attempts", "hints", "rung", "solved_at", "active_at", "mistakes"}}
	for _, student := range class {
		if len(student.Problems) == 0 {
			rows = append(rows, append([]string{student.Student}, make([]string, len(rows[0])-1)...))
		}
		for _, w := range student.Problems {
			rows = append(rows, []string{student.Student, w.Problem, strconv.FormatBool(w.Solved), string(w.Stage),
				strconv.Itoa(w.Attempts), strconv.Itoa(w.Hints), strconv.Itoa(int(w.Rung)),
				stamp(w.SolvedAt, time.RFC3339), stamp(w.ActiveAt, time.RFC3339), strings.Join(slices.Sorted(maps.Keys(w.Mistakes)), " ")})
		}
	}
	return rows
}

func reportTable(w io.Writer, class []studentEntry) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "STUDENT\tSOLVED\tOPENED\tATTEMPTS\tHINTS\tLAST ACTIVE\tLAST PROBLEM")
	for _, student := range class {
		var opened, attempts, hints int
		var last workEntry
		for _, entry := range student.Problems {
			if attempts, hints = attempts+entry.Attempts, hints+entry.Hints; entry.ActiveAt.After(last.ActiveAt) {
				last = entry
			}
			if !entry.ActiveAt.IsZero() {
				opened++
			}
		}
		fmt.Fprintf(table, "%s\t%d\t%d\t%d\t%d\t%s\t%s\n", textfile.Clean(student.Student), student.Solved, opened,
			attempts, hints, stamp(last.ActiveAt.Local(), "2006-01-02 15:04"), textfile.Clean(last.Problem))
	}
	return table.Flush()
}

func stamp(t time.Time, layout string) string {
	if t.IsZero() {
		return ""
	}
	return t.Format(layout)
}
