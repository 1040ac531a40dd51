package cli

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/term"
	"github.com/spf13/cobra"

	"qrhint/internal/progress"
	"qrhint/internal/worker"
	"qrhint/problems"
	"qrhint/tui"
	"qrhint/tutor"
)

// framesPerSecond keeps the wait for the next frame to half of the 16 ms in which a key should show.
const framesPerSecond = 120

type practiceOptions struct {
	files problemFiles
	data  string
}

// addPractice adds the practice command, and makes the list of problems what root itself opens.
func addPractice(root *cobra.Command) {
	var o practiceOptions
	cmd := &cobra.Command{
		Use:   "practice [ID | --schema FILE --target FILE]",
		Short: "Open a problem in the tutor",
		Long: "Open the problem with the given ID, or the list of problems.\n" +
			"With --schema and --target, open one problem that is in no pack; rows in the schema's file are its sample data.",
		Example: "  qrhint practice beers/rank\n" +
			"  qrhint practice --schema schema.sql --target right.sql",
		ValidArgsFunction: completeProblem,
		RunE:              o.run,
	}
	o.files.addFlags(cmd)
	for _, c := range []*cobra.Command{root, cmd} {
		c.Flags().StringVar(&o.data, "data", "", "keep progress in `DIR` instead of the XDG data folder")
	}
	root.RunE = o.run
	root.AddCommand(cmd)
}

func (o *practiceOptions) run(cmd *cobra.Command, args []string) error {
	config, err := o.problems(cmd, args)
	if err != nil {
		return err
	}
	if !term.IsTerminal(os.Stdin.Fd()) || !term.IsTerminal(os.Stdout.Fd()) || os.Getenv("TERM") == "dumb" {
		return errors.New(`the tutor needs a terminal; without one, use "qrhint list" and "qrhint check"`)
	}
	pool := worker.NewPool(worker.Options{})
	defer pool.Close()
	config.Checker = pool.Student("")
	if o.files.given() {
		// A schema or a target that is at fault is the instructor's to mend, before a learner starts typing.
		problem := config.Packs[0].Problems[0].Tutor()
		if report := config.Checker.Check(cmd.Context(), problem, problem.Solutions[0]); report.Verdict != tutor.Incorrect && !report.Verdict.Accepted() {
			return fmt.Errorf("%s with %s: %s", o.files.targets[0], o.files.schema, report.Message)
		}
	}
	config.Progress = progress.OpenLocal(o.data)
	err = show(cmd.Context(), config)
	if unsaved := config.Progress.Close(); unsaved != nil {
		complain(fmt.Errorf("progress was not saved: %w", unsaved))
	}
	return err
}

// problems works out the packs to offer and the problem to open.
func (o *practiceOptions) problems(cmd *cobra.Command, args []string) (tui.Config, error) {
	switch {
	case len(args) > 1 || o.files.given() && len(args) > 0:
		return tui.Config{}, usageError(cmd, "give one problem: its ID, or --schema and --target")
	case o.files.given():
		problem, err := o.files.load(cmd)
		if err != nil {
			return tui.Config{}, err
		}
		// Progress goes by the content, so that another target in the same file starts afresh.
		problem.ID = fmt.Sprintf("file/%.6x", sha256.Sum256([]byte(problem.Pack.Schema+problem.Solutions[0])))
		problem.Question = "Write a query that gives the same rows as the hidden one in " + problem.Title + "."
		return tui.Config{Packs: []*problems.Pack{problem.Pack}, Start: problem.ID}, nil
	case cmd.Flags().Changed("dialect"):
		return tui.Config{}, usageError(cmd, "--dialect goes with --schema; a pack states its own dialect")
	}
	packs, err := loadPacks(cmd)
	if err != nil || len(args) == 0 {
		return tui.Config{Packs: packs}, err
	}
	problem, err := findProblem(packs, packNames(cmd), args[0])
	if err != nil {
		return tui.Config{}, err
	}
	return tui.Config{Packs: packs, Start: problem.ID}, nil
}

// show runs the screen until the learner quits, a signal comes or the window closes, and leaves the terminal as it was.
func show(ctx context.Context, config tui.Config) error {
	ctx, stop := signal.NotifyContext(ctx, syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT)
	defer stop()
	go watchTerminal(ctx, stop)
	options := []tea.ProgramOption{tea.WithoutSignalHandler(), tea.WithFPS(framesPerSecond), tea.WithEnvironment(terminalEnvironment())}
	program := tea.NewProgram(tui.New(ctx, config), options...)
	obeyJobControl(ctx, program)
	context.AfterFunc(ctx, func() { program.Send(tea.Quit()) })
	if _, err := program.Run(); err != nil && ctx.Err() == nil {
		return fmt.Errorf("the terminal failed: %w", err)
	}
	return nil
}

// watchTerminal calls gone when the terminal has. SIGHUP goes only to the first program in a window, and one such as
// make does not pass it on.
func watchTerminal(ctx context.Context, gone func()) {
	for ctx.Err() == nil && term.IsTerminal(os.Stdout.Fd()) {
		time.Sleep(time.Second)
	}
	gone()
}
