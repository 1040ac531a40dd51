package server

import (
	"context"
	"sync/atomic"
	"time"

	tea "charm.land/bubbletea/v2"

	"qrhint/internal/progress"
	"qrhint/internal/term"
	"qrhint/internal/trace"
	"qrhint/internal/worker"
	"qrhint/problems"
	"qrhint/tui"
	"qrhint/tutor"
)

// seat is the term as one model of the tutor sees it: that of a student's practice, or of one exam.
type seat struct {
	server  *Server
	student string
	exam    string
}

// sitting is the id of the exam that the student is in now, or empty.
func (s seat) sitting() string {
	now := s.server.served.Load()
	if exam := now.Sitting(now.Person(s.student), s.server.Now()); exam != nil {
		return exam.ID
	}
	return ""
}

func (s seat) Packs() []*problems.Pack {
	if s.exam != "" {
		return s.server.served.Load().papers[s.exam]
	}
	return s.server.served.Load().Packs
}

func (s seat) Terms(problem *problems.Problem) term.Terms { return s.terms(problem.ID) }

func (s seat) terms(problem string) term.Terms {
	now := s.server.served.Load()
	var terms term.Terms
	if len(now.Assignments) > 0 { // each screen asks about every problem, twice a second
		terms = now.Terms(now.Person(s.student), problem, s.server.Now())
	}
	// The model may be about to be replaced, or to follow a reload.
	terms.Closed = terms.Closed || terms.Exam != (s.exam != "") || now.versions[problem] == ""
	return terms
}

func (s seat) Notice() string {
	if s.exam != "" {
		return ""
	}
	now := s.server.served.Load()
	return now.Notice(now.Person(s.student), s.server.Now())
}

// resumeAt is the problem that a returning student was in the middle of, if there is one and it is still open.
func (s seat) resumeAt(learner *progress.Learner) string {
	const justNow = 15 * time.Minute
	last := learner.LastProblem()
	record := learner.Record(last)
	if !s.server.labOpens(last) || s.terms(last).Closed || record.Solved() && s.server.Now().Sub(record.ActiveAt()) > justNow {
		return ""
	}
	return last
}

// labOpens leaves an assigned problem to its dates, so that no forgotten switch keeps an exam shut.
func (s *Server) labOpens(problem string) bool {
	return s.lab.Load().Open(problem) || s.served.Load().Assigned(problem) != nil
}

func (s *Server) policy(problem *problems.Problem) (open bool, highest tutor.Rung) {
	return s.labOpens(problem.ID), s.lab.Load().HighestRung
}

// desk gives a student's screen a new model whenever an exam begins or ends. An exam's model has a learner, problems
// and a checker that hold nothing of any solution, so no page can show it.
type desk struct {
	session *session
	seat    atomic.Pointer[seat]
	learner *progress.Learner
	leave   func()
}

func (d *desk) over() bool {
	seat := d.seat.Load()
	return seat.sitting() != seat.exam
}

func (d *desk) next() (tea.Model, error) {
	s := d.session
	seat, id := seat{server: s.server, student: s.name}, s.name
	share := s.server.Pool.Student(s.name)
	var checker tui.Checker = timedChecker{share, s.server.metrics}
	if seat.exam = seat.sitting(); seat.exam != "" {
		id, checker = progress.ExamLearner(s.name, seat.exam), examChecker{share}
	}
	ctx, cancel := s.storeContext()
	defer cancel()
	learner, err := s.server.Store.Learner(ctx, id)
	if err != nil {
		return nil, disconnectReason(saidDatabaseAway)
	}
	if seat.exam != "" {
		s.log.Info("sitting an exam", "exam", seat.exam)
		learner.Welcome() // which speaks of hints
	}
	var start string
	if d.seat.Swap(&seat) == nil { // else keys that were meant for the last model could land in an editor
		start = seat.resumeAt(learner)
	}
	d.leave()
	life, end := context.WithCancel(s.ctx)
	d.learner, d.leave = learner, func() {
		end()
		_ = learner.Close() // only a local learner's can fail
	}
	return tui.New(life, tui.Config{Term: seat, Progress: learner, Policy: s.server.policy, Log: s.log, Start: start, Checker: checker}), nil
}

// examChecker says whether a query is valid and runs it on the sample data, and can do nothing else.
type examChecker struct{ share *worker.Student }

func (c examChecker) Check(ctx context.Context, problem tutor.Problem, text string) tutor.Report {
	report := c.share.Validate(ctx, problem, text)
	if report.Verdict == "" {
		report.Verdict = term.Valid
	}
	return report.UpTo(tutor.RungSites)
}

func (c examChecker) Run(ctx context.Context, problem tutor.Problem, text string) (tutor.Table, error) {
	return c.share.Run(ctx, problem, text)
}

func (c examChecker) Trace(ctx context.Context, problem tutor.Problem, text string, request trace.Request) (trace.Trace, error) {
	return c.share.Trace(ctx, problem, text, trace.Request{Path: request.Path})
}
