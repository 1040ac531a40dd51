package cli

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"qrhint/internal/progress"
	"qrhint/internal/results"
	"qrhint/internal/slicex"
	"qrhint/internal/textfile"
	"qrhint/problems"
)

type answersOptions struct {
	classFlags
	formatFlags
	exam      string
	identical bool
}

func newAnswersCommand() *cobra.Command {
	var o answersOptions
	cmd := &cobra.Command{
		Use:   "answers ID",
		Short: "Group a class's wrong answers to a problem by their mistake",
		Long: "Print the mistakes that a class has made on a problem, the commonest first, each with one answer to show in class.\n" +
			"That names nobody; --csv and --json give every wrong answer with its students. The server may be running.",
		Example: "  qrhint answers beers/budweiser\n" +
			"  qrhint answers --pack week3 long-books --identical",
		Args:              operands("the ID of a problem", 1),
		ValidArgsFunction: completeProblem,
		RunE:              o.run,
	}
	o.addFlags(cmd)
	o.addFormats(cmd)
	cmd.Flags().StringVar(&o.exam, "exam", "", "take the answers that were handed in for the exam with this `ID`")
	cmd.Flags().BoolVar(&o.identical, "identical", false, "list instead the unusual answers that several students share")
	return cmd
}

func (o *answersOptions) run(cmd *cobra.Command, args []string) error {
	if err := o.checkFormats(cmd); err != nil {
		return err
	}
	t, err := o.loadTerm(cmd)
	if err != nil {
		return err
	}
	problem, err := findProblem(t.Packs, packNames(cmd), args[0])
	if err != nil {
		return err
	}
	return o.withClass(cmd, func(store *progress.Store) error {
		all, err := store.Histories(cmd.Context(), problem.ID)
		if err != nil {
			return err
		}
		histories := results.In(strings.ToLower(o.exam), all)
		switch {
		case o.exam != "" && len(histories) == 0:
			return fmt.Errorf("nobody has opened %s in an exam with the id %q", problem.ID, o.exam)
		case o.exam != "":
			results.JudgeDrafts(cmd.Context(), problem, histories, barOf("Checking"))
		case len(histories) < len(all):
			fmt.Fprintln(cmd.ErrOrStderr(), "It was in an exam too; --exam takes those answers.")
		}
		if o.identical {
			return o.printLeads(cmd, problem, results.Leads(problem, histories))
		}
		groups, outdated := results.Groups(problem, histories)
		if outdated > 0 {
			warn([]error{fmt.Errorf(`attempts from before the problem changed are left out (%d); "qrhint regrade" brings them in`, outdated)})
		}
		return o.printGroups(cmd.OutOrStdout(), problem, groups)
	})
}

type wrongEntry struct {
	Query    string          `json:"query"`
	Sites    []progress.Site `json:"sites"`
	Students []string        `json:"students"`
}

type groupEntry struct {
	Mistake  string       `json:"mistake"`
	Title    string       `json:"title"`
	Students []string     `json:"students"`
	Example  string       `json:"example"`
	Answers  []wrongEntry `json:"answers"`
}

func (o *answersOptions) printGroups(out io.Writer, problem *problems.Problem, groups []results.Group) error {
	switch {
	case o.json:
		entries := []groupEntry{}
		for _, g := range groups {
			entries = append(entries, groupEntry{g.Mistake, g.Title(), g.Students, g.Answers[0].Query, slicex.Map(g.Answers, func(w results.Wrong) wrongEntry {
				return wrongEntry{w.Query, append([]progress.Site{}, w.Sites...), w.Students}
			})})
		}
		return indentedJSON(out).Encode(struct {
			Format  int          `json:"format"`
			Problem string       `json:"problem"`
			Groups  []groupEntry `json:"groups"`
		}{1, problem.ID, entries})
	case o.csv:
		rows := [][]string{{"mistake", "title", "example", "count", "students", "query"}}
		for _, g := range groups {
			for i, w := range g.Answers {
				rows = append(rows, []string{g.Mistake, g.Title(), strconv.FormatBool(i == 0), strconv.Itoa(len(w.Students)), strings.Join(w.Students, " "), w.Query})
			}
		}
		return textfile.WriteCSV(out, rows)
	}
	if groups == nil {
		fmt.Fprintf(out, "Nobody has given a wrong answer to %s.\n", problem.ID)
	}
	for _, g := range groups {
		fmt.Fprintf(out, "%s (students: %d, different answers: %d)\n\n%s\n\n", g.Title(), len(g.Students), len(g.Answers), indented(g.Answers[0].Query))
	}
	return nil
}

func (o *answersOptions) printLeads(cmd *cobra.Command, problem *problems.Problem, leads []results.Lead) error {
	out := cmd.OutOrStdout()
	type leadEntry struct {
		Query    string   `json:"query"`
		Students []string `json:"students"`
		Unusual  []string `json:"unusual"`
	}
	entries, rows := []leadEntry{}, [][]string{{"students", "unusual", "query"}}
	for _, lead := range leads {
		entries = append(entries, leadEntry(lead))
		rows = append(rows, []string{strings.Join(lead.Students, " "), strings.Join(lead.Unusual, " | "), lead.Query})
	}
	switch {
	case o.json:
		return indentedJSON(out).Encode(struct {
			Format  int         `json:"format"`
			Problem string      `json:"problem"`
			Caution string      `json:"caution"`
			Leads   []leadEntry `json:"leads"`
		}{1, problem.ID, results.LeadCaution, entries})
	case o.csv:
		fmt.Fprintln(cmd.ErrOrStderr(), results.LeadCaution)
		return textfile.WriteCSV(out, rows)
	case leads == nil:
		fmt.Fprintf(out, "No students share an unusual answer to %s.\n", problem.ID)
		return nil
	}
	fmt.Fprintln(out, results.LeadCaution)
	for _, lead := range leads {
		fmt.Fprintf(out, "\n%s. Only they wrote: %s\n\n%s\n", strings.Join(lead.Students, ", "), textfile.Clean(strings.Join(lead.Unusual, " | ")), indented(lead.Query))
	}
	return nil
}

func indented(query string) string {
	return "    " + strings.ReplaceAll(strings.TrimSpace(textfile.Clean(query)), "\n", "\n    ")
}
