package server

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"
	"unicode/utf8"

	"golang.org/x/term"

	"qrhint/internal/progress"
	"qrhint/internal/roster"
)

const (
	minPassphrase = 8
	triesAtPrompt = 3
)

// dialogue asks questions a line at a time, before any screen starts. Ctrl+C ends it with io.EOF.
type dialogue struct{ *term.Terminal }

func (s *session) dialogue() dialogue {
	terminal, size := term.NewTerminal(s.Session, ""), fitWindow(s.window)
	_ = terminal.SetSize(size.Width, size.Height)
	return dialogue{terminal}
}

func (d dialogue) say(format string, args ...any) {
	fmt.Fprintln(d, folded(fmt.Sprintf(format, args...)))
}

func (d dialogue) ask(prompt string) (string, error) {
	d.SetPrompt(prompt)
	line, err := d.ReadLine()
	if errors.Is(err, term.ErrPasteIndicator) {
		err = nil
	}
	return strings.TrimSpace(line), err
}

func (d dialogue) confirm(question string, usual bool) (bool, error) {
	choices := " [y/N] "
	if usual {
		choices = " [Y/n] "
	}
	for {
		answer, err := d.ask(question + choices)
		switch strings.ToLower(answer) {
		case "":
			return usual, err
		case "y", "yes":
			return true, err
		case "n", "no":
			return false, err
		}
	}
}

func (d dialogue) choosePassphrase() (progress.Credential, error) {
	d.say("Choose a passphrase of at least %d characters. It lets you in from any computer.", minPassphrase)
	for {
		first, err := d.ReadPassword("New passphrase: ")
		if err != nil {
			return progress.Credential{}, err
		}
		if utf8.RuneCountInString(first) < minPassphrase {
			d.say("That is too short.")
			continue
		}
		second, err := d.ReadPassword("Once more: ")
		if err != nil {
			return progress.Credential{}, err
		}
		if first == second {
			return progress.Credential{Passphrase: hashPassphrase(first)}, nil
		}
		d.say("The two differ.")
	}
}

func (d dialogue) offerKey(key string, usual bool) (bool, error) {
	d.say("This computer has a key, %s.\nAnyone who can use that key could sign in as you, so say no if it is shared.", key)
	return d.confirm("Sign in with this key from now on?", usual)
}

func (d dialogue) chooseCredential(key string) (progress.Credential, error) {
	if key != "" {
		if yes, err := d.offerKey(key, true); yes || err != nil {
			return progress.Credential{Key: key}, err
		}
	}
	return d.choosePassphrase()
}

// enrol lets a newcomer claim the name.
func (s *session) enrol() error {
	class, err := roster.Read(s.server.Term.Files.Roster) // afresh, since the student may have been added a moment ago
	if err != nil {
		s.log.Error("roster cannot be read", "error", err)
		return disconnectReason("The class roster cannot be read, so nobody can enrol just now. Tell your instructor.")
	}
	person, listed := class.Find(s.name)
	if class != nil && !listed {
		s.log.Warn("name not on the roster")
		return disconnectReason("The name " + s.name + " is not on this class's roster. Connect as NAME@host, with the name that your instructor gave.")
	}
	d := s.dialogue()
	d.say("Welcome to qrhint, a SQL tutor. You are about to claim the name %s.", s.name)
	d.say("For another name, press Ctrl+C and connect as NAME@host.\n")
	if s.conn.attempt.foreignKey {
		d.say("A key on this computer belongs to another name. If you have been here before,\nleave and connect with that name.\n")
	}
	if code := cmp.Or(person.Code, s.server.ClassCode); code != "" {
		prompt := "Class code: "
		if person.Code != "" {
			prompt = "Your personal code: "
		}
		if err := s.demandCode(d, prompt, code); err != nil {
			return err
		}
	}
	credential, err := d.chooseCredential(s.key)
	if err != nil {
		return err
	}
	ctx, cancel := s.storeContext()
	defer cancel()
	if err := s.server.Store.Enrol(ctx, s.name, credential); err != nil {
		return refusal(err)
	}
	s.log.Info("enrolled", "key", credential.Key)
	s.role = student
	s.account, err = s.server.account(ctx, s.name)
	return err
}

func (s *session) demandCode(d dialogue, prompt, code string) error {
	for range triesAtPrompt {
		typed, err := d.ask(prompt)
		if err != nil {
			return err
		}
		right, err := s.server.throttle.try(s.ctx, s.name, s.conn.address, func() bool { return codeFits(code, typed) })
		if err != nil {
			return disconnectReason(saidTooManyTries)
		}
		if right {
			return nil
		}
		s.server.noteFailure(s.name, s.conn.address)
		d.say("That is not it.")
	}
	return disconnectReason("Ask your instructor for the code, and connect again.")
}

// welcomeBack follows a sign-in without a key. A one-time code is exchanged for a lasting way in; after a
// passphrase, a key that the computer has may be added.
func (s *session) welcomeBack() error {
	d := s.dialogue()
	if s.byTicket {
		credential, err := d.chooseCredential(s.key)
		if err != nil {
			return err
		}
		return s.addCredential(credential)
	}
	if yes, err := d.offerKey(s.key, false); !yes || err != nil {
		return err
	}
	return s.addCredential(progress.Credential{Key: s.key})
}

func (s *session) changePassphrase() error {
	d := s.dialogue()
	credential, err := d.choosePassphrase()
	if err == nil {
		err = s.addCredential(credential)
	}
	if err == nil {
		d.say("The passphrase of %s is set.", s.name)
	}
	return err
}

func (s *session) addCredential(credential progress.Credential) error {
	ctx, cancel := s.storeContext()
	defer cancel()
	if err := s.server.Store.AddCredential(ctx, s.account, credential); err != nil {
		return refusal(err)
	}
	s.log.Info("credential added", "key", credential.Key)
	_, err := s.server.account(ctx, s.name) // so that the copy in memory has it too
	return err
}

func (s *session) issueTicket() error {
	if s.byTicket {
		return disconnectReason("Connect with no command first, to exchange your code for a key or a passphrase.")
	}
	ctx, cancel := s.storeContext()
	defer cancel()
	code, hash := newTicket()
	if err := s.server.Store.SetTicket(ctx, s.account, hash, time.Now().Add(ownTicketLife)); err != nil {
		return refusal(err)
	}
	s.log.Info("one-time code issued")
	fmt.Fprintln(s, folded(fmt.Sprintf("Within %.0f minutes, connect as %s from the other computer and give this code:\n\n    %s",
		ownTicketLife.Minutes(), s.name, code)))
	return nil
}

// refusal words an error of the store that is no fault of the database.
func refusal(err error) error {
	for _, known := range []error{progress.ErrNameTaken, progress.ErrKeyTaken, progress.ErrStale} {
		if errors.Is(err, known) {
			return disconnectReason("Nothing was changed: " + known.Error() + ".")
		}
	}
	return err
}
