package server

import (
	"context"
	"errors"
	"fmt"
	"time"

	"qrhint/internal/progress"
	"qrhint/internal/worker"
	"qrhint/problems"
	"qrhint/tui"
	"qrhint/tutor"
)

const saidMoreWaysIn = `To work from another computer too, add a word to your ssh command:
  ssh ... add-key          prints a one-time code to give there
  ssh -t ... passphrase    sets a passphrase that works anywhere`

// practise runs the tutor, and then tells the student what has become of their work.
func (s *session) practise() error {
	ctx, cancel := s.storeContext()
	defer cancel()
	learner, err := s.server.Store.Learner(ctx, s.name)
	if err != nil {
		return disconnectReason(saidDatabaseAway)
	}
	reason := s.tutor(learner)

	var unsaved error
	if errors.Is(reason, disconnectReasonShutdown) {
		<-s.server.saved
		if unsaved = s.server.saveFailure; unsaved != nil {
			return disconnectReason(fmt.Sprintf("%s The class database is away, so your last changes are NOT saved.\n"+
				"Copy your query from here:\n\n%s\n", reason, learner.Record(learner.LastProblem()).Draft))
		}
	} else {
		ctx, cancel := context.WithTimeout(context.Background(), storeTimeout)
		defer cancel()
		if unsaved = s.server.Store.Trouble(); unsaved == nil {
			unsaved = s.server.Store.Flush(ctx)
		}
	}
	fate := "Your work is saved."
	if unsaved != nil {
		fate = "Your work will be saved when the class database is back."
	}
	switch said, told := errors.AsType[disconnectReason](reason); {
	case said == disconnectReasonReset:
		return said
	case told:
		return disconnectReason(string(said) + "\n" + fate)
	}
	fmt.Fprintln(s, fate)
	if len(s.account.Keys) == 1 && s.account.Passphrase == "" {
		fmt.Fprintln(s, saidMoreWaysIn)
	}
	return nil
}

func (s *session) tutor(learner *progress.Learner) error {
	defer func() { _ = learner.Close() }() // only a local learner's can fail
	return s.show(tui.New(s.ctx, tui.Config{
		Packs: s.server.Packs, Progress: learner, Policy: s.server.policy, Log: s.log, Start: s.server.resumeAt(learner),
		Checker: timedChecker{s.server.Pool.Student(s.name), s.server.metrics},
	}))
}

// resumeAt is the problem that a returning student was in the middle of, if there is one and it is still open.
func (s *Server) resumeAt(learner *progress.Learner) string {
	const justNow = 15 * time.Minute
	last := learner.LastProblem()
	if record := learner.Record(last); !s.lab.Load().Open(last) || record.Solved() && time.Since(record.ActiveAt()) > justNow {
		return ""
	}
	return last
}

func (s *Server) policy(problem *problems.Problem) (open bool, highest tutor.Rung) {
	lab := s.lab.Load()
	return lab.Open(problem.ID), lab.HighestRung
}

// timedChecker measures the checks whose verdicts a student waited for.
type timedChecker struct {
	*worker.Student
	metrics *metrics
}

func (c timedChecker) Check(ctx context.Context, problem tutor.Problem, text string) tutor.Report {
	began := time.Now()
	report := c.Student.Check(ctx, problem, text)
	if ctx.Err() == nil {
		c.metrics.checks.WithLabelValues(string(report.Verdict)).Observe(time.Since(began).Seconds())
	}
	return report
}
