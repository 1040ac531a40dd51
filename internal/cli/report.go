package cli

import (
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"qrhint/internal/progress"
	"qrhint/internal/textfile"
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

func newReportCommand() *cobra.Command {
	var location classLocation
	var asJSON, asCSV bool
	cmd := &cobra.Command{
		Use:   "report",
		Short: "Export the progress of a class",
		Long: "Print what the students of \"qrhint serve\" have done: a line for each student, or with --csv and --json\n" +
			"an entry for each student and problem. The server may be running.",
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if asJSON && asCSV {
				return usageError(cmd, "give --json or --csv, not both")
			}
			class, err := readClass(cmd, location)
			switch {
			case err != nil:
				return err
			case asJSON:
				return indentedJSON(cmd.OutOrStdout()).Encode(class)
			case asCSV:
				return textfile.WriteCSV(cmd.OutOrStdout(), reportRows(class))
			}
			return reportTable(cmd.OutOrStdout(), class)
		},
	}
	location.addFlags(cmd)
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	cmd.Flags().BoolVar(&asCSV, "csv", false, "print CSV for a spreadsheet")
	return cmd
}

func readClass(cmd *cobra.Command, location classLocation) ([]studentEntry, error) {
	_, db, err := location.resolve(cmd)
	if err != nil {
		return nil, err
	}
	if _, err := os.Stat(db); err != nil && !progress.IsPostgres(db) {
		return nil, fmt.Errorf("%w; give the --data or --db that \"qrhint serve\" has", textfile.Unreadable(db, err))
	}
	store, err := progress.Open(cmd.Context(), db)
	if err != nil {
		return nil, err
	}
	defer func() { _ = store.Close() }() // nothing was written
	book, err := store.Gradebook(cmd.Context())
	class := []studentEntry{}
	for _, name := range slices.Sorted(maps.Keys(book)) {
		entries, solved := workEntries(book[name])
		class = append(class, studentEntry{name, solved, entries})
	}
	return class, err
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
		var attempts, hints int
		var last workEntry
		for _, entry := range student.Problems {
			if attempts, hints = attempts+entry.Attempts, hints+entry.Hints; entry.ActiveAt.After(last.ActiveAt) {
				last = entry
			}
		}
		fmt.Fprintf(table, "%s\t%d\t%d\t%d\t%d\t%s\t%s\n", textfile.Clean(student.Student), student.Solved, len(student.Problems),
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
