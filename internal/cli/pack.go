package cli

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"qrhint/internal/textfile"
	"qrhint/internal/worker"
	"qrhint/problems"
)

func newPackCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "pack",
		Short: "Write and check packs of problems",
		RunE: func(cmd *cobra.Command, _ []string) error {
			return usageError(cmd, `give "new DIR" or "check DIR", or "gradescope DIR" for an autograder`)
		},
	}
	cmd.AddCommand(newPackNewCommand(), newAutograderCommand(), &cobra.Command{
		Use:   "check DIR",
		Short: "Verify a pack",
		Long: "Verify that the data obeys the schema, that the solutions agree, return rows and leave none to chance, and that\n" +
			"each wrong query is caught and led to a solution. The exit code is 1 if the pack is at fault.",
		Args: operands("the DIR of the pack", 1),
		RunE: checkPack,
	})
	return cmd
}

func newPackNewCommand() *cobra.Command {
	var name string
	cmd := &cobra.Command{
		Use:   "new DIR",
		Short: "Write a small working pack to start from",
		Args:  operands("the DIR for the pack", 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			dialect, err := parseDialect(name)
			if err != nil {
				return err
			}
			if err := problems.Create(args[0], dialect.Name); err != nil {
				return err
			}
			fmt.Fprintf(cmd.OutOrStdout(), "Wrote a pack with two problems in %s.\n"+
				"Check it with \"qrhint pack check %[2]s\", and try it with \"qrhint --pack %[2]s\".\n", oneLine(args[0]), shellWord(args[0]))
			return nil
		},
	}
	addDialectFlag(cmd, &name)
	return cmd
}

func checkPack(cmd *cobra.Command, args []string) error {
	out := cmd.OutOrStdout()
	pack, err := loadPack(args[0])
	if _, inFile := errors.AsType[*textfile.Error](err); inFile {
		printEach(out, "", []error{err})
		return exitCode(exitNotAccepted)
	} else if err != nil {
		return err
	}
	printEach(out, "warning: ", pack.Warnings)
	count := 0
	if err := pack.CheckData(); err != nil {
		count += printEach(out, "", []error{err})
	}
	chancy, doubtful := pack.CheckChance(cmd.Context())
	count += printEach(out, "", chancy)
	printEach(out, "note: ", doubtful)
	faults, remarks := make([][]error, len(pack.Problems)), make([][]error, len(pack.Problems))
	worker.Each(len(pack.Problems), func(checker *worker.Student, i int) {
		faults[i], remarks[i] = pack.Problems[i].Check(cmd.Context(), checker)
	}, progressBar("Checking", len(pack.Problems)))
	var brokenExamples []error
	worker.Each(1, func(checker *worker.Student, _ int) {
		brokenExamples = pack.CheckLessons(cmd.Context(), checker)
	}, func(int) {})
	blindSpots := pack.CheckMutants(cmd.Context())
	for i := range pack.Problems {
		count += printEach(out, "", faults[i])
		printEach(out, "note: ", remarks[i])
	}
	printEach(out, "note: ", blindSpots)
	printEach(out, "note: ", brokenExamples)
	fmt.Fprintf(out, "%s: %s, %s.\n", pack.ID, counted(len(pack.Problems), "problem"), counted(count, "fault"))
	if count > 0 {
		return exitCode(exitNotAccepted)
	}
	return nil
}

// printEach prints findings as a compiler would, and returns their number.
func printEach(w io.Writer, label string, findings []error) int {
	for _, finding := range findings {
		if placed, ok := errors.AsType[*textfile.Error](finding); ok {
			finding = textfile.Errorf(placed.File, placed.Line, "%s%s", label, placed.Message)
		}
		fmt.Fprintln(w, shown(finding.Error()))
	}
	return len(findings)
}

func counted(n int, noun string) string {
	switch n {
	case 0:
		return "no " + noun + "s"
	case 1:
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
