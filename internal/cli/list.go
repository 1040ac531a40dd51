package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"qrhint/problems"
)

func newListCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "list",
		Short: "Print the problems in teaching order",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			packs, err := loadPacks(cmd)
			if err != nil {
				return err
			}
			if asJSON {
				return listJSON(cmd.OutOrStdout(), problems.Course(packs))
			}
			table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
			fmt.Fprintln(table, "ID\tTOPIC\tDIFFICULTY\tTITLE")
			for _, p := range problems.Course(packs) {
				fmt.Fprintf(table, "%s\t%s\t%s\t%s\n", p.ID, p.Topic, p.Difficulty, p.Title)
			}
			return table.Flush()
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON, with the questions")
	return cmd
}

func listJSON(w io.Writer, course []*problems.Problem) error {
	type entry struct {
		ID         string `json:"id"`
		Title      string `json:"title"`
		Topic      string `json:"topic"`
		Difficulty string `json:"difficulty"`
		Question   string `json:"question"`
		Starter    string `json:"starter,omitempty"`
	}
	var entries []entry
	for _, p := range course {
		entries = append(entries, entry{p.ID, p.Title, p.Topic, p.Difficulty, p.Question, p.Starter})
	}
	return indentedJSON(w).Encode(entries)
}

// plainJSON writes one value a line, with < and > as they are, since SQL is full of them.
func plainJSON(w io.Writer) *json.Encoder {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder
}

func indentedJSON(w io.Writer) *json.Encoder {
	encoder := plainJSON(w)
	encoder.SetIndent("", "  ")
	return encoder
}
