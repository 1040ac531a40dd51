package cli

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"qrhint/internal/progress"
	"qrhint/internal/textfile"
	"qrhint/problems"
	"qrhint/tutor"
)

// mistakeEntry is a kind of mistake that recurs.
type mistakeEntry struct {
	Code     string `json:"code"`
	Title    string `json:"title"`
	Times    int    `json:"times"`
	Problems int    `json:"problems"`
	Practise string `json:"practise,omitempty"` // an unsolved problem that invites it
}

func newProgressCommand() *cobra.Command {
	var data string
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "progress",
		Short: "Show what you have solved, and which mistakes recur",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			packs, err := loadPacks(cmd)
			if err != nil {
				return err
			}
			records, err := progress.ReadLocal(data)
			if err != nil {
				return err
			}
			course := problems.Course(packs)
			if !asJSON {
				return printProgress(cmd.OutOrStdout(), course, records)
			}
			entries, _ := workEntries(records)
			return indentedJSON(cmd.OutOrStdout()).Encode(struct {
				Problems []workEntry    `json:"problems"`
				Mistakes []mistakeEntry `json:"mistakes"`
			}{entries, recurring(course, records)})
		},
	}
	cmd.Flags().StringVar(&data, "data", "", "progress is in `DIR` instead of the XDG data folder")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON, with every problem that was opened")
	return cmd
}

func recurring(course []*problems.Problem, records map[string]progress.Record) []mistakeEntry {
	entries := []mistakeEntry{}
	for _, m := range progress.Mistakes(records) {
		if !m.Recurs() {
			continue
		}
		entry := mistakeEntry{Code: m.Code, Title: tutor.MistakeTitle(m.Code), Times: m.Times, Problems: m.Problems}
		if i := slices.IndexFunc(course, func(p *problems.Problem) bool {
			return !records[p.ID].Solved() && p.Remedies(m.Code)
		}); i >= 0 {
			entry.Practise = course[i].ID
		}
		entries = append(entries, entry)
	}
	return entries
}

func printProgress(w io.Writer, course []*problems.Problem, records map[string]progress.Record) error {
	const barWidth, mistakesShown = 10, 8
	var topics []string
	var work []string
	total, solved := map[string]int{}, map[string]int{}
	var allSolved int
	for _, p := range course {
		if total[p.Topic]++; total[p.Topic] == 1 {
			topics = append(topics, p.Topic)
		}
		r := records[p.ID]
		state := "begun"
		if r.Solved() {
			state, allSolved = "solved", allSolved+1
			solved[p.Topic]++
		} else if r.Stage() != "" {
			state = "at " + string(r.Stage())
		}
		if r.Attempts > 0 || r.HasDraft() {
			work = append(work, fmt.Sprintf("%s\t%s\t%d\t%d\n", p.ID, state, r.Attempts, r.Hints))
		}
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "Solved %d of %d.\n\n", allSolved, len(course))
	for _, topic := range topics {
		done := (barWidth*solved[topic] + total[topic] - 1) / total[topic]
		if solved[topic] < total[topic] {
			done = min(done, barWidth-1)
		}
		fmt.Fprintf(table, "%s\t%s%s\t%d/%d\n", topic, strings.Repeat("█", done), strings.Repeat("░", barWidth-done), solved[topic], total[topic])
	}
	if work == nil {
		fmt.Fprintln(table, "\nRun \"qrhint\" to begin.")
	} else {
		fmt.Fprint(table, "\nPROBLEM\tSTATE\tATTEMPTS\tHINTS\n", strings.Join(work, ""))
	}
	if mistakes := recurring(course, records); len(mistakes) > 0 {
		fmt.Fprintln(table, "\nMISTAKE THAT RECURS\tTIMES\tPROBLEMS\tPRACTISE IT WITH")
		for _, m := range mistakes[:min(len(mistakes), mistakesShown)] {
			fmt.Fprintf(table, "%s\t%d\t%d\t%s\n", textfile.Clean(m.Title), m.Times, m.Problems, m.Practise)
		}
	}
	return table.Flush()
}
