// Package cli holds qrhint's commands.
package cli

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"qrhint/internal/fault"
	"qrhint/internal/textfile"
)

// The exit codes.
const (
	exitOK          = 0
	exitNotAccepted = 1 // the query or the pack was checked, and is at fault
	exitFailed      = 2 // the command could not do its work
)

// exitCode is the error of a command that has already said all that there is to say.
type exitCode int

func (c exitCode) Error() string { return fmt.Sprintf("exit code %d", int(c)) }

// Main runs the command line and returns the exit code.
func Main() (code int) {
	var faults faultLog
	fault.SetHandler(faults.record)
	defer faults.mention()
	defer func() {
		if cause := recover(); cause != nil {
			complain(fmt.Errorf("internal error, which is a bug in qrhint: %v", cause))
			fault.Report(cause)
			code = exitFailed
		}
	}()
	root := newRoot()
	root.PersistentPreRun = func(cmd *cobra.Command, _ []string) {
		data, _ := cmd.Flags().GetString("data") // a command without the flag has the usual folder
		faults.setFolder(data)
	}
	err := root.ExecuteContext(context.Background())
	if code, ok := errors.AsType[exitCode](err); ok {
		return int(code)
	}
	if err != nil {
		complain(err)
		return exitFailed
	}
	return exitOK
}

func complain(err error) { fmt.Fprintln(os.Stderr, "qrhint:", textfile.Clean(err.Error())) }

func warn(warnings []error) {
	for _, warning := range warnings {
		complain(fmt.Errorf("warning: %w", warning))
	}
}

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "qrhint",
		Short: "A SQL tutor for the terminal",
		Long: "qrhint checks your query against a hidden right one, a stage at a time, and marks where to look.\n" +
			"With no command it opens the list of problems.",
		Version:       version(),
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	root.SetVersionTemplate("qrhint {{.Version}}\n")
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error { return usageError(cmd, "%v", err) })
	root.PersistentFlags().StringArray(packFlag, nil, "use the pack in `DIR` instead of the built-in course (repeatable; a built-in pack's id works too)")

	root.AddCommand(newCheckCommand(), newTraceCommand(), newListCommand(), newPackCommand(), newGradeCommand(), newManCommand())
	root.AddCommand(newProgressCommand(), newServeCommand(), newReportCommand(), newRegradeCommand(), newAnswersCommand(), newWorkerCommand())
	addPractice(root)

	return root
}

// usageError is for a command line that makes no sense.
func usageError(cmd *cobra.Command, format string, args ...any) error {
	return fmt.Errorf("%s (see \"%s --help\")", fmt.Sprintf(format, args...), cmd.CommandPath())
}

// operands wants exactly count arguments, and otherwise says what they are.
func operands(what string, count int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) != count {
			return usageError(cmd, "give %s", what)
		}
		return nil
	}
}

func completeFlag(cmd *cobra.Command, flag string, choices ...string) {
	// This fails only for a flag that the command lacks.
	_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
}
