package cli

import (
	"os"

	"github.com/spf13/cobra"

	"qrhint/internal/fault"
	"qrhint/internal/worker"
	"qrhint/tutor"
)

func newWorkerCommand() *cobra.Command {
	return &cobra.Command{
		Use:    worker.Command,
		Short:  "Check queries for the qrhint that started this one",
		Hidden: true,
		Args:   cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			fault.SetHandler(fault.Log) // for a panic of Serve itself: the parent reads standard error
			// The checker is never closed: it may still be at work when the parent goes, and the process ends.
			return worker.Serve(os.Stdin, os.Stdout, tutor.NewChecker())
		},
	}
}
