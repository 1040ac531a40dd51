package cli

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"

	"github.com/spf13/cobra"

	"qrhint/internal/trace"
	"qrhint/internal/trace/tracing"
	"qrhint/problems"
	"qrhint/tutor"
)

type traceOptions struct {
	checkOptions
	example bool
	enter   []string
}

func newTraceCommand() *cobra.Command {
	var o traceOptions
	cmd := &cobra.Command{
		Use:   "trace {ID FILE | --schema FILE FILE}",
		Short: "Run a query a step at a time",
		Long: "Run the query in FILE (- for standard input) a step at a time, and print what each step does to each row.\n" +
			"It runs on the sample data, or with --example on the database that shows the query to be wrong.",
		Example: "  qrhint trace beers/rank answer.sql --example\n" +
			"  qrhint trace --schema dump.sql query.sql --enter 2:3",
		ValidArgsFunction: completeProblem,
		RunE:              o.run,
	}
	o.files.addFlags(cmd)
	cmd.Flags().BoolVar(&o.example, "example", false, "run on the counterexample (with --schema, this needs --target)")
	cmd.Flags().StringArrayVar(&o.enter, "enter", nil, "trace a subquery: `STEP[.SUBQUERY][:ROW]`, as the trace names it (repeat to go deeper)")
	cmd.Flags().BoolVar(&o.asJSON, "json", false, "print the steps as JSON")
	return cmd
}

func (o *traceOptions) run(cmd *cobra.Command, args []string) error {
	var request trace.Request
	for _, text := range o.enter {
		entry, ok := parseEntry(text)
		if !ok {
			return usageError(cmd, "--enter takes a step's number, as in 2, 2:5 for its fifth row, or 2.2:5 for its second subquery, not %q", text)
		}
		request.Path = append(request.Path, entry)
	}
	problem, sub, err := o.inputs(cmd, args)
	if err != nil {
		return err
	}
	checker := tutor.NewChecker()
	defer checker.Close()
	if o.example {
		if problem.Pack.HighestRung < tutor.RungExample {
			return fmt.Errorf("the pack %s allows no examples", problem.Pack.ID)
		}
		report := checker.Check(cmd.Context(), problem.Tutor(), sub.text)
		if request.Example = tracing.Example(report); request.Example == nil {
			return fmt.Errorf("there is no example to trace on. %s", report.Message)
		}
	}
	steps, err := checker.Trace(cmd.Context(), problem.Tutor(), sub.text, request)
	if err != nil {
		return fmt.Errorf("%s: %w", sub.name, err)
	}
	if o.asJSON {
		return plainJSON(cmd.OutOrStdout()).Encode(newTraceAnswer(steps, o.example))
	}
	_, err = fmt.Fprint(coloured(cmd.OutOrStdout()), sub.trace(steps, o.example))
	return err
}

// inputs is that of check, but a schema needs no target unless an example is wanted.
func (o *traceOptions) inputs(cmd *cobra.Command, args []string) (*problems.Problem, submission, error) {
	switch {
	case o.files.schema == "" || len(o.files.targets) > 0:
		return o.checkOptions.inputs(cmd, args)
	case o.example:
		return nil, submission{}, errors.New("--example needs a right query to compare with: add --target")
	case len(args) != 1:
		return nil, submission{}, usageError(cmd, "with --schema, give one FILE with the query, or - for standard input")
	}
	d, err := o.files.schemaDialect(cmd)
	if err != nil {
		return nil, submission{}, err
	}
	pack, err := problems.LoadSchema(d.Name, o.files.schema)
	if err != nil {
		return nil, submission{}, err
	}
	warn(pack.Warnings)
	sub, err := readSubmission(cmd, args[0])
	return &problems.Problem{Pack: pack}, sub, err
}

var entryForm = regexp.MustCompile(`^([1-9]\d{0,5})(?:\.([1-9]\d{0,5}))?(?::([1-9]\d{0,5}))?$`)

// parseEntry reads numbers that count from one. Those left out are one.
func parseEntry(text string) (trace.Entry, bool) {
	parts := entryForm.FindStringSubmatch(text)
	if parts == nil {
		return trace.Entry{}, false
	}
	index := func(digits string) int {
		n, _ := strconv.Atoi(digits)
		return max(n-1, 0)
	}
	return trace.Entry{Step: index(parts[1]), Subquery: index(parts[2]), Row: index(parts[3])}, true
}
