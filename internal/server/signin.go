package server

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"charm.land/ssh"
	gossh "golang.org/x/crypto/ssh"

	"qrhint/internal/progress"
	"qrhint/internal/roster"
)

// maxAuthTries leaves room for an agent with many keys before the passphrase is asked for.
const maxAuthTries = 20

type role int

const (
	turnedAway role = iota // let in only to be told why not, which SSH cannot say in refusing
	newcomer               // may try to claim the name
	student
	instructor
)

// visitor is who has signed in.
type visitor struct {
	role     role
	name     string
	refusal  string           // with turnedAway
	account  progress.Account // with student
	key      string           // the fingerprint of a key of their computer's that belongs to nobody, if it has one
	byTicket bool
}

// signIn is the state of one connection's handshake.
type signIn struct {
	spareKey   string // the first key proved that belongs to nobody
	foreignKey bool   // a key was offered that belongs to another name
	failures   int
	visitor    visitor // set by a passphrase or a code; a key's is made again from the key that was proved
}

// identify says what the name alone allows. For a student, that has yet to be proved.
func (s *Server) identify(ctx context.Context, typed string) visitor {
	name, err := roster.ParseLogin(typed)
	if err != nil {
		return visitor{refusal: fmt.Sprintf("You cannot sign in: %v. Connect as NAME@host to choose a name.", err)}
	}
	account, err := s.account(ctx, name)
	switch {
	case errors.Is(err, progress.ErrNoAccount):
		return visitor{role: newcomer, name: name}
	case err != nil:
		return visitor{name: name, refusal: saidDatabaseAway}
	}
	return visitor{role: student, name: name, account: account}
}

const saidDatabaseAway = "The class database is away, so you cannot sign in just now. Try again in a minute."

// account falls back on what was last read, so that a dropped student can return while the database is away.
func (s *Server) account(ctx context.Context, name string) (progress.Account, error) {
	ctx, cancel := context.WithTimeout(ctx, storeTimeout)
	defer cancel()
	account, err := s.Store.Account(ctx, name)
	s.mu.Lock()
	defer s.mu.Unlock()
	if err == nil {
		s.accounts[name] = account
	} else if known, ok := s.accounts[name]; ok && !errors.Is(err, progress.ErrNoAccount) {
		return known, nil
	}
	return account, err
}

func (s *Server) isInstructor(key ssh.PublicKey) bool {
	keys, err := readInstructors(s.Instructors)
	if err != nil {
		s.Log.Error("instructors cannot be read", "error", err)
	}
	return slices.Contains(keys, gossh.FingerprintSHA256(key))
}

// byKey says whom a key lets in under the name that was typed. It refuses any key that does not fit the name, so
// that the client goes on to its other keys and then to the passphrase. With either answer, the visitor has the key if
// it belongs to nobody.
func (s *Server) byKey(ctx context.Context, typed string, key ssh.PublicKey, attempt *signIn) (visitor, bool) {
	if s.isInstructor(key) {
		return visitor{role: instructor, name: roster.Instructor}, true
	}
	v, fingerprint := s.identify(ctx, typed), gossh.FingerprintSHA256(key)
	if v.role == turnedAway {
		return v, !strings.EqualFold(typed, roster.Instructor)
	}
	if slices.Contains(v.account.Keys, fingerprint) {
		return v, true
	}
	ctx, cancel := context.WithTimeout(ctx, storeTimeout)
	defer cancel()
	owner, err := s.Store.KeyOwner(ctx, fingerprint)
	if err != nil || owner != "" {
		attempt.foreignKey = attempt.foreignKey || owner != ""
		return visitor{}, false
	}
	v.key = fingerprint
	return v, v.role == newcomer
}

// acceptKey is also asked about keys that the client has not proved to hold, so it grants nothing by itself. It asks
// for proof of one key that is nobody's, which the student may add once they have given their passphrase or a code.
func (s *Server) acceptKey(ctx ssh.Context, key ssh.PublicKey) bool {
	attempt := &connectionOf(ctx).attempt
	v, ok := s.byKey(ctx, ctx.User(), key, attempt)
	return ok || v.key != "" && attempt.spareKey == "" && (v.account.Passphrase != "" || v.account.Ticket != "")
}

// keyProved makes the function that decides on a key once the client has signed with it.
func (s *Server) keyProved(ctx ssh.Context) func(gossh.ConnMetadata, gossh.PublicKey, *gossh.Permissions, string) (*gossh.Permissions, error) {
	return func(_ gossh.ConnMetadata, key gossh.PublicKey, permissions *gossh.Permissions, _ string) (*gossh.Permissions, error) {
		attempt := &connectionOf(ctx).attempt
		v, ok := s.byKey(ctx, ctx.User(), key, attempt)
		if !ok {
			attempt.spareKey = cmp.Or(attempt.spareKey, v.key)
			return nil, ssh.ErrPermissionDenied
		}
		return permissions, nil
	}
}

func (s *Server) askPassphrase(ctx ssh.Context, ask gossh.KeyboardInteractiveChallenge) bool {
	c := connectionOf(ctx)
	v := s.identify(ctx, ctx.User())
	if v.role != student {
		c.attempt.visitor = v
		return true
	}
	instruction := "That is not it."
	if c.attempt.failures == 0 {
		instruction = folded("The name " + v.name + " is taken. If it is yours, give its passphrase or a one-time code.\n" +
			"A code comes from your instructor, or from adding add-key to your ssh command where your key is.")
	}
	answers, err := ask("", instruction, []string{"Passphrase or code: "}, []bool{false})
	if err != nil || len(answers) != 1 {
		return false
	}
	right, err := s.throttle.try(ctx, v.name, c.address, func() bool {
		v.byTicket = ticketFits(v.account, answers[0])
		return v.byTicket || passphraseFits(v.account.Passphrase, answers[0])
	})
	if err != nil {
		_, _ = ask("", saidTooManyTries, nil, nil)
	}
	if !right {
		c.attempt.failures++
		s.noteFailure(v.name, c.address)
		return false
	}
	v.key = c.attempt.spareKey
	c.attempt.visitor = v
	return true
}

func (s *Server) noteFailure(name, address string) {
	s.metrics.failedSignIns.Inc()
	s.Log.Warn("sign-in failed", "name", name, "address", address)
}

// visitorOf says who holds a session. It takes the name from the context, as the handshake did: a client may send
// another with each try, and the context keeps the first.
func (s *Server) visitorOf(session ssh.Session) visitor {
	ctx := session.Context()
	key := session.PublicKey()
	if key == nil {
		return connectionOf(ctx).attempt.visitor
	}
	if v, ok := s.byKey(ctx, ctx.User(), key, &signIn{}); ok {
		return v
	}
	return visitor{refusal: "This key no longer fits that name. Connect again."}
}
