package cli

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"qrhint/internal/mastery"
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
		Short: "Show what you have mastered, what is due, and which mistakes recur",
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
			standing := mastery.Of(course, records, time.Now(), func(*problems.Problem) bool { return true })
			if !asJSON {
				return printProgress(cmd.OutOrStdout(), standing, recurring(course, records))
			}
			entries, _ := workEntries(records)
			return indentedJSON(cmd.OutOrStdout()).Encode(struct {
				Problems []workEntry     `json:"problems"`
				Mistakes []mistakeEntry  `json:"mistakes"`
				Topics   []mastery.Topic `json:"topics"`
				Reviews  []reviewEntry   `json:"reviews"`
			}{entries, recurring(course, records), standing.Topics(), reviewEntries(standing)})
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

func printProgress(w io.Writer, course mastery.Course, mistakes []mistakeEntry) error {
	const mistakesShown = 8
	var work []string
	var solved int
	for _, e := range course {
		if e.Record.Solved() {
			solved++
		}
		if e.Record.Attempts > 0 || e.Record.HasDraft() {
			work = append(work, fmt.Sprintf("%s\t%s\t%d\t%d\n", e.Problem.ID, stateOf(e), e.Record.Attempts, e.Record.Hints))
		}
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "Solved %d of %d.\n\n", solved, len(course))
	for _, topic := range course.Topics() {
		line := fmt.Sprintf("%s\t%s\t%d/%d", topic.Name, topic.Bar(), topic.Alone+topic.Helped+topic.Due, topic.Problems)
		if topic.Summary() != "" {
			line += "\t" + topic.Summary()
		}
		fmt.Fprintln(table, line)
	}
	fmt.Fprintln(table, "\n"+mastery.Legend)
	if work == nil {
		fmt.Fprintln(table, "\nRun \"qrhint\" to begin.")
	} else {
		fmt.Fprint(table, "\nPROBLEM\tSTATE\tATTEMPTS\tHINTS\n", strings.Join(work, ""))
	}
	if len(mistakes) > 0 {
		fmt.Fprintln(table, "\nMISTAKE THAT RECURS\tTIMES\tPROBLEMS\tPRACTISE IT WITH")
		for _, m := range mistakes[:min(len(mistakes), mistakesShown)] {
			fmt.Fprintf(table, "%s\t%d\t%d\t%s\n", textfile.Clean(m.Title), m.Times, m.Problems, m.Practise)
		}
	}
	return table.Flush()
}

func stateOf(e mastery.Entry) string {
	switch {
	case e.State == mastery.Alone:
		return "solved"
	case e.State == mastery.Helped:
		return "solved with help; review on " + e.DueAt.Format(time.DateOnly)
	case e.State == mastery.Due:
		return "due for review"
	case e.Record.Stage() != "":
		return "at " + string(e.Record.Stage())
	}
	return "begun"
}

// reviewEntry is a problem that has taken help, at some time.
type reviewEntry struct {
	Problem string        `json:"problem"`
	State   mastery.State `json:"state"`
	DueAt   time.Time     `json:"due_at,omitzero"`
	Earlier []string      `json:"earlier_answers,omitempty"`
}

func reviewEntries(course mastery.Course) []reviewEntry {
	entries := []reviewEntry{}
	for _, e := range course {
		if earlier := e.Record.EarlierAnswers(); earlier != nil || !e.DueAt.IsZero() {
			entries = append(entries, reviewEntry{e.Problem.ID, e.State, e.DueAt.UTC().Truncate(time.Second), earlier})
		}
	}
	return entries
}
