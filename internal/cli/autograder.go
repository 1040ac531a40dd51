package cli

import (
	"cmp"
	"fmt"
	"os"
	"strconv"

	"github.com/spf13/cobra"

	"qrhint/internal/grade"
	"qrhint/internal/textfile"
)

type autograderOptions struct {
	gradeOptions
	program string
}

func newAutograderCommand() *cobra.Command {
	var o autograderOptions
	cmd := &cobra.Command{
		Use:   "gradescope DIR",
		Short: "Write a Gradescope autograder for a pack",
		Long: "Write the zip that Gradescope takes as an autograder: setup.sh, run_autograder, the pack in DIR (or a built-in\n" +
			"pack's id) and this program. It holds the solutions, so keep it from the students.",
		Example: "  qrhint pack gradescope lab1 --partial --visibility after_due_date",
		Args:    operands("the DIR of the pack", 1),
		RunE:    o.run,
	}
	o.addMarkingFlags(cmd)
	cmd.Flags().StringVarP(&o.output, "output", "o", "autograder.zip", "write the zip to `FILE`")
	cmd.Flags().StringVar(&o.program, "program", "", "`FILE` of a qrhint for Linux on x86-64 (default: this one)")
	return cmd
}

func (o *autograderOptions) run(cmd *cobra.Command, args []string) error {
	a, err := o.assignment(cmd, args[0])
	if err != nil {
		return err
	}
	self, err := os.Executable()
	if err != nil && o.program == "" {
		return err
	}
	flags := []string{"--hint", strconv.Itoa(int(a.rung)), "--visibility", o.visibility}
	if o.partial {
		flags = append(flags, "--partial")
	}
	points := 0.0
	for _, problem := range a.set {
		if points += problem.Points; len(o.ids) > 0 {
			flags = append(flags, "--problem", problem.ID)
		}
	}
	content, err := grade.Autograder{Program: cmp.Or(o.program, self), Pack: args[0], Flags: flags}.Zip()
	if err == nil {
		err = textfile.WriteFile(o.output, content)
	}
	if err == nil {
		fmt.Fprintf(cmd.OutOrStdout(), "Wrote %s. Upload it to a programming assignment whose autograder points are %.6g.\n", oneLine(o.output), points)
	}
	return err
}
