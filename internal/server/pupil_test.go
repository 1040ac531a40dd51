package server_test

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"time"

	gossh "golang.org/x/crypto/ssh"

	"qrhint/internal/progress"
	"qrhint/internal/testterm"
	"qrhint/problems"
)

// pupil is a student of the load benchmark.
type pupil struct {
	*testterm.Screen
	name    string
	problem *problems.Problem
	sent    []string
	waits   []time.Duration // from the last key of each edit to its hint
}

// screen opens a session of Go's client on an emulator.
func (h *host) screen(name string) *testterm.Screen {
	const width, height = 100, 30
	session, err := h.dial(name).NewSession()
	check(h.t, err)
	keys, err := session.StdinPipe()
	check(h.t, err)
	screen := testterm.NewScreen(h.t, keys, width, height)
	session.Stdout = screen
	check(h.t, session.RequestPty("xterm-256color", height, width, nil))
	check(h.t, session.Shell())
	return screen
}

// enrolAt enrols a student who was last at the problem, and so resumes there.
func (h *host) enrolAt(name string, problem *problems.Problem) *pupil {
	store, err := progress.Open(h.t.Context(), h.path("class.db"))
	check(h.t, err)
	check(h.t, store.Enrol(h.t.Context(), name, progress.Credential{Key: gossh.FingerprintSHA256(h.key(name).PublicKey())}))
	learner, err := store.Learner(h.t.Context(), name)
	check(h.t, err)
	learner.Visit(problem.ID)
	learner.SaveDraft(problem.ID, "")
	check(h.t, store.Close())
	p := &pupil{Screen: h.screen(name), name: name, problem: problem}
	p.See("GROUP BY")
	return p
}

// work goes through the problem's wrong and right queries in turn, so that each hint differs from the one before.
// An edit is a paste and four keys, each of which is checked. The keys close a comment: no text is ever sent
// twice, and no answer to a half-typed one can pass for the hint.
func (p *pupil) work(t testing.TB, first time.Time, edits int) {
	for edit := range edits {
		time.Sleep(time.Until(first.Add(editEvery * time.Duration(edit))))
		queries, hint := p.problem.Wrong, "● "
		if edit%2 == 1 {
			queries, hint = p.problem.Solutions, "✓ ORDER BY"
		}
		pasted := fmt.Sprintf("%s /* %s %d", strings.TrimSpace(queries[edit/2%len(queries)]), p.name, edit)
		const typed = ". */"
		p.Send(ctrl('a'), testterm.Pasted(pasted))
		for _, key := range typed {
			time.Sleep(keyEvery)
			p.Send(string(key))
		}
		finished := time.Now()
		p.sent = append(p.sent, pasted+typed)
		if _, err := p.Await(hint); err != nil {
			t.Errorf("%s at %s: %v", p.name, p.problem.ID, err)
			return
		}
		p.waits = append(p.waits, time.Since(finished))
		// A wrong query is an attempt only once the student has stopped typing.
		time.Sleep(editEvery / 2)
	}
}

// hog sends one costly query after another, to be checked and run, and waits for no answer.
func (p *pupil) hog(ctx context.Context, turn int) {
	queries := costlyQueries()
	for ; ctx.Err() == nil; turn++ {
		p.Send(ctrl('a'), testterm.Pasted(queries[turn%len(queries)]), ctrl('r'))
		select {
		case <-ctx.Done():
		case <-time.After(editEvery):
		}
	}
}
