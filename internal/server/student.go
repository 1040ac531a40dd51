package server

import (
	"context"
	"errors"
	"fmt"
	"time"

	"qrhint/internal/worker"
	"qrhint/tutor"
)

const saidMoreWaysIn = `To work from another computer too, add a word to your ssh command:
  ssh ... add-key          prints a one-time code to give there
  ssh -t ... passphrase    sets a passphrase that works anywhere`

// practise runs the tutor, and then tells the student what has become of their work.
func (s *session) practise() error {
	d := &desk{session: s, leave: func() {}}
	model, err := d.next()
	if err != nil {
		return err
	}
	reason := func() error {
		defer func() { d.leave() }()
		return s.show(model, d)
	}()
	learner := d.learner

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
