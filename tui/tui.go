// Package tui is the tutor's screen. It draws reports and knows nothing of what SQL means. A model touches
// no file, environment variable or clipboard of the host, so a server can run one for each connection.
package tui

import (
	"context"
	"log/slog"

	tea "charm.land/bubbletea/v2"

	"qrhint/internal/progress"
	"qrhint/internal/term"
	"qrhint/internal/trace/tracing"
	"qrhint/problems"
	"qrhint/tui/internal/pages"
	"qrhint/tutor"
)

// Checker judges and runs queries. It is called from several goroutines, and should return soon after its
// context is cancelled. If it embeds a *tutor.Checker, queries can be stepped through too.
type Checker interface {
	Check(ctx context.Context, problem tutor.Problem, text string) tutor.Report
	Run(ctx context.Context, problem tutor.Problem, text string) (tutor.Table, error)
}

// Config is what a model works with. Every field may be left out.
type Config struct {
	Packs []*problems.Pack // nil is the built-in course
	// Checker, if nil, is a tutor.Checker of the model's own, which runs in this process.
	Checker Checker
	// Progress gets the draft on every edit, so a host that flushes it has lost nothing, however the program
	// ended. Its warning is on screen for as long as it has one. If it is nil, as it must be in another
	// module, drafts and results last as long as the model.
	Progress *progress.Learner
	// Policy says whether a problem is open, and the highest rung on it; the pack's own cap applies too. It is
	// asked often and from several goroutines, and a change shows within a second. Nil allows everything.
	Policy func(*problems.Problem) (open bool, highest tutor.Rung)
	// Term gives each problem's deadline and the costs of its hints, and the packs in place of Packs, which may
	// then change. It must be nil in another module.
	Term  term.Seat
	Start string       // the id of the problem to open; empty for the list
	Log   *slog.Logger // hears of panics, which the model survives; their stacks go to the fault log. May be nil
}

// New makes a model. Its background work ends with ctx, which the host cancels when the program has ended.
func New(ctx context.Context, config Config) tea.Model {
	if config.Term != nil {
		config.Packs = config.Term.Packs()
	} else if config.Packs == nil {
		config.Packs = problems.Builtin()
	}
	if config.Checker == nil {
		checker := tutor.NewChecker()
		context.AfterFunc(ctx, checker.Close)
		config.Checker = checker
	}
	queue, _ := config.Checker.(pages.Queue)
	tracer, _ := config.Checker.(tracing.Tracer)
	return pages.NewApp(ctx, pages.Host{
		Packs:    config.Packs,
		Course:   problems.Course(config.Packs),
		Check:    config.Checker.Check,
		Run:      config.Checker.Run,
		Tracer:   tracer,
		Queue:    queue,
		Progress: config.Progress,
		Policy:   config.Policy,
		Term:     config.Term,
		Log:      config.Log,
	}, config.Start)
}
