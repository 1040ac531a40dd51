package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"qrhint/internal/textfile"
	"qrhint/problems"
	"qrhint/tutor"
)

const (
	hintFlag  = "hint"
	hintUsage = "show hints up to rung `N`: 0 places, 1 nudge, 2 example, 3 shape, 4 fix"
)

type checkOptions struct {
	files  problemFiles
	hint   int
	asJSON bool
	batch  bool
}

func newCheckCommand() *cobra.Command {
	var o checkOptions
	cmd := &cobra.Command{
		Use:   "check {ID FILE | --schema FILE --target FILE FILE | --batch}",
		Short: "Check a query and print the hint",
		Long: "Check the query in FILE (- for standard input) against a problem, and print the hint with its places marked.\n" +
			"The exit code is 0 if the query is accepted, 1 if it is not, and 2 if it could not be checked.",
		Example: "  qrhint check beers/rank answer.sql --hint 2\n" +
			"  qrhint check --schema schema.sql --target right.sql answer.sql",
		ValidArgsFunction: completeProblem,
		RunE:              o.run,
	}
	o.files.addFlags(cmd)
	cmd.Flags().IntVar(&o.hint, hintFlag, int(tutor.RungNudge), hintUsage)
	cmd.Flags().BoolVar(&o.asJSON, "json", false, "print the answer as JSON, with every rung unless --hint is given")
	cmd.Flags().BoolVar(&o.batch, "batch", false, "answer JSON requests from standard input, one a line")
	return cmd
}

func (o *checkOptions) run(cmd *cobra.Command, args []string) error {
	rung, err := parseRung(cmd, o.hint)
	if err != nil {
		return err
	}
	if (o.asJSON || o.batch) && !cmd.Flags().Changed(hintFlag) {
		rung = tutor.RungFix
	}
	if o.batch {
		if len(args) > 0 || o.files.given() {
			return usageError(cmd, "--batch takes its problems and queries from standard input")
		}
		dialect, err := parseDialect(o.files.dialect)
		if err != nil {
			return err
		}
		return serveBatch(cmd.Context(), cmd.InOrStdin(), cmd.OutOrStdout(), dialect, rung)
	}

	problem, sub, err := o.inputs(cmd, args)
	if err != nil {
		if o.asJSON {
			_ = plainJSON(cmd.OutOrStdout()).Encode(refusal(nil, err))
		}
		return err
	}
	rung = capRung(cmd, rung, problem.Pack)
	checker := tutor.NewChecker()
	defer checker.Close()
	report := checker.Check(cmd.Context(), problem.Tutor(), sub.text)
	if o.asJSON {
		reply := newAnswer(nil, report, rung)
		for _, warning := range problem.Pack.Warnings {
			reply.Warnings = append(reply.Warnings, warning.Error())
		}
		err = plainJSON(cmd.OutOrStdout()).Encode(reply)
	} else {
		out := coloured(cmd.OutOrStdout())
		_, err = fmt.Fprint(out, sub.feedback(report, rung), nextRung(report, rung, problem.Pack.HighestRung))
	}
	switch {
	case err != nil || report.Verdict.Accepted():
		return err
	case report.Verdict == tutor.Incorrect || report.Verdict == tutor.Invalid || report.Verdict == tutor.BreaksRule:
		return exitCode(exitNotAccepted)
	}
	return exitCode(exitFailed)
}

func (o *checkOptions) inputs(cmd *cobra.Command, args []string) (*problems.Problem, submission, error) {
	problem, err := o.problem(cmd, args)
	if err != nil {
		return nil, submission{}, err
	}
	sub, err := readSubmission(cmd, args[len(args)-1])
	return problem, sub, err
}

func readSubmission(cmd *cobra.Command, name string) (sub submission, err error) {
	if sub.name = name; name == "-" {
		sub.name = "<stdin>"
		sub.text, err = textfile.ReadAll(sub.name, cmd.InOrStdin())
	} else {
		sub.text, err = textfile.Read(sub.name)
	}
	return sub, err
}

func (o *checkOptions) problem(cmd *cobra.Command, args []string) (*problems.Problem, error) {
	switch {
	case o.files.given() && len(args) == 1:
		return o.files.load(cmd)
	case o.files.given():
		return nil, usageError(cmd, "with --schema and --target, give one FILE with the query, or - for standard input")
	case len(args) != 2:
		return nil, usageError(cmd, "give a problem's ID and the FILE with the query, or - for standard input")
	case cmd.Flags().Changed("dialect"):
		return nil, usageError(cmd, "--dialect goes with --schema; a pack states its own dialect")
	}
	packs, err := loadPacks(cmd)
	if err != nil {
		return nil, err
	}
	return findProblem(packs, packNames(cmd), args[0])
}

func parseRung(cmd *cobra.Command, hint int) (tutor.Rung, error) {
	if hint < int(tutor.RungSites) || hint > int(tutor.RungFix) {
		return 0, usageError(cmd, "--hint must be from %d to %d", tutor.RungSites, tutor.RungFix)
	}
	return tutor.Rung(hint), nil
}

// capRung lowers a rung to the pack's highest, and says so if it was asked for.
func capRung(cmd *cobra.Command, rung tutor.Rung, pack *problems.Pack) tutor.Rung {
	if rung > pack.HighestRung && cmd.Flags().Changed(hintFlag) {
		complain(fmt.Errorf("the pack %s allows hints up to --hint %d", pack.ID, pack.HighestRung))
	}
	return min(rung, pack.HighestRung)
}

// nextRung tells how to see more, if there is more.
func nextRung(report tutor.Report, rung, highest tutor.Rung) string {
	switch {
	case report.Verdict == tutor.Incorrect && rung < highest:
		return fmt.Sprintf("\nFor the next hint, use --hint %d.\n", rung+1)
	case report.Fixed != "" && rung < highest && highest == tutor.RungFix:
		return fmt.Sprintf("\nFor the fix, use --hint %d.\n", tutor.RungFix)
	}
	return ""
}
