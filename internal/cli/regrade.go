package cli

import (
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"qrhint/internal/progress"
	"qrhint/internal/results"
	"qrhint/internal/term"
	"qrhint/internal/textfile"
	"qrhint/problems"
)

type regradeOptions struct {
	classFlags
	all, dryRun bool
}

func newRegradeCommand() *cobra.Command {
	var o regradeOptions
	cmd := &cobra.Command{
		Use:   "regrade [ID...]",
		Short: "Judge a class's answers again after a problem has changed",
		Long: "Judge again the stored attempts at each problem whose solutions, schema or rules have changed, or at the problems\n" +
			"named, and say for whom that changes \"solved\". Give it the packs or assignments that \"qrhint serve\" has, which\n" +
			"may be running.",
		Example: "  qrhint regrade --pack week3 --dry-run\n" +
			"  qrhint regrade --assignments term.toml --roster class.csv week3/long-books",
		RunE: o.run,
	}
	o.addFlags(cmd)
	cmd.Flags().BoolVar(&o.all, "all", false, "judge every attempt again, even where the problem has not changed")
	cmd.Flags().BoolVar(&o.dryRun, "dry-run", false, "say what would change, and store nothing")
	return cmd
}

func (o *regradeOptions) run(cmd *cobra.Command, ids []string) error {
	t, err := o.loadTerm(cmd)
	if err != nil {
		return err
	}
	var set []*problems.Problem
	for _, id := range ids {
		problem, err := findProblem(t.Packs, packNames(cmd), id)
		if err != nil {
			return err
		}
		if !slices.Contains(set, problem) {
			set = append(set, problem)
		}
	}
	if set == nil {
		set = problems.Course(t.Packs)
	}
	return o.withClass(cmd, func(store *progress.Store) error { return o.regrade(cmd, store, t, set) })
}

func (o *regradeOptions) regrade(cmd *cobra.Command, store *progress.Store, t *term.Term, set []*problems.Problem) error {
	out, judged, unchecked := cmd.OutOrStdout(), 0, 0
	for _, problem := range set {
		r, err := results.Rejudge(cmd.Context(), store, problem, o.all, barOf(problem.ID))
		if err != nil {
			return err
		}
		// With nothing judged, a solution that cannot be used would only take every "solved" away.
		if r.Attempts > 0 && !o.dryRun {
			if err := r.Save(cmd.Context(), store); err != nil {
				return err
			}
		}
		printRegrade(out, r)
		judged, unchecked = judged+r.Attempts, unchecked+r.Unchecked
	}
	switch {
	case judged+unchecked == 0:
		fmt.Fprintf(out, "Nothing to judge again: no attempt at these %d problems is older than its problem.\n", len(set))
		if len(t.Files.Packs) == 0 && t.Files.Assignments == "" {
			fmt.Fprintln(out, "These are the built-in ones; for your own, add --pack or --assignments.")
		}
	case o.dryRun:
		fmt.Fprintln(out, "Nothing was stored.")
	}
	if unchecked > 0 {
		return exitCode(exitFailed)
	}
	return nil
}

func printRegrade(out io.Writer, r results.Regrade) {
	if r.Attempts+r.Unchecked == 0 {
		return
	}
	fmt.Fprintf(out, "%s: %d judged again, %d with another verdict\n", r.Problem.ID, r.Attempts, r.Changed)
	if r.Unchecked > 0 {
		fmt.Fprintf(out, "  %d could not be checked, and do not count as solving it; \"qrhint pack check\" may say why\n", r.Unchecked)
	}
	if r.Attempts == 0 {
		return
	}
	when := func(t time.Time) string { return t.Local().Format("2006-01-02 15:04:05 MST") }
	for _, c := range r.Students {
		switch name := textfile.Clean(c.Student); {
		case c.Now.IsZero():
			fmt.Fprintf(out, "  %s: no longer solved\n", name)
		case c.Was.IsZero():
			fmt.Fprintf(out, "  %s: now solved, at %s\n", name, when(c.Now))
		default:
			fmt.Fprintf(out, "  %s: solved at %s instead of %s\n", name, when(c.Now), when(c.Was))
		}
	}
}
