package server

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"runtime/debug"
	"strings"
	"time"

	"charm.land/ssh"
	"github.com/charmbracelet/x/ansi"

	"qrhint/internal/server/board"
	"qrhint/internal/textfile"
)

// disconnectReason is a reason for ending a session, in words for its user.
type disconnectReason string

func (r disconnectReason) Error() string { return string(r) }

// folded breaks text at spaces to fit the narrowest window. Not at hyphens, which would split add-key and names.
func folded(text string) string {
	const width = 79
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		words, column := strings.Split(line, " "), 0
		for j, word := range words {
			if column += ansi.StringWidth(word); column > width && j > 0 {
				words[j], column = "\n"+word, ansi.StringWidth(word)
			}
			column++
		}
		lines[i] = strings.ReplaceAll(strings.Join(words, " "), " \n", "\n")
	}
	return strings.Join(lines, "\n")
}

const (
	disconnectReasonShutdown disconnectReason = "The server is shutting down."
	disconnectReasonReplaced disconnectReason = "You have connected from somewhere else, so this session has ended."
	disconnectReasonReset    disconnectReason = "An instructor has reset your account. Ask them for the one-time code; your work is kept."
	disconnectReasonIdle     disconnectReason = "Nothing was typed for a long time, so this session has ended."
	disconnectReasonFlood    disconnectReason = "That was more input at once than the server takes, so this session has ended."
	disconnectReasonPanic    disconnectReason = "Something went wrong on the server, and this session has ended."
	disconnectReasonTerminal disconnectReason = "This needs a terminal: connect with ssh -t."
	disconnectReasonCommand  disconnectReason = "There is no shell or file transfer here. Connect with no command for the SQL tutor; " +
		"the only commands are add-key and passphrase."
)

// session is one channel of a connection.
type session struct {
	ssh.Session
	visitor
	server  *Server
	conn    *connection
	log     *slog.Logger
	ctx     context.Context // ends, with its cause, when the session should
	end     context.CancelCauseFunc
	hasPty  bool
	term    string
	window  ssh.Window      // at the start
	resized chan ssh.Window // holds the newest size not yet acted on
}

// handle gives a channel a session, has run do its work, and tells the user why if that fails.
func (s *Server) handle(channel ssh.Session, run func(*session) error) {
	ctx, end := context.WithCancelCause(context.Background())
	defer end(nil)
	conn := connectionOf(channel.Context())
	pty, resizes, hasPty := channel.Pty()
	session := &session{
		Session: channel, server: s, conn: conn, log: s.Log.With("address", conn.address), ctx: ctx, end: end,
		hasPty: hasPty, term: pty.Term, window: pty.Window, resized: make(chan ssh.Window, 1),
	}
	if hasPty {
		session.spawn(func() { keepNewest(resizes, session.resized) })
	}
	// Keys that arrived before the connection dropped still count.
	defer context.AfterFunc(channel.Context(), func() { time.AfterFunc(time.Second, func() { end(io.EOF) }) })()

	var err error = disconnectReasonPanic
	session.protect(func() { err = run(session) })
	if err == nil || errors.Is(err, io.EOF) {
		return
	}
	said, ok := errors.AsType[disconnectReason](err)
	if !ok {
		session.log.Error("session failed", "error", err)
		said = "The class database is away, and nothing was changed. Try again in a minute."
	}
	// What follows an empty line is the student's query, which a line break could change.
	parts := strings.SplitN(textfile.Clean(string(said)), "\n\n", 2)
	parts[0] = folded(parts[0])
	fmt.Fprintln(channel.Stderr(), strings.Join(parts, "\n\n"))
	_ = channel.Exit(1)
}

// keepNewest never leaves the library waiting to deliver a size.
func keepNewest(sizes <-chan ssh.Window, newest chan ssh.Window) {
	for size := range sizes {
		select {
		case <-newest:
		default:
		}
		newest <- size
	}
}

func (s *session) run() (err error) {
	s.visitor = s.server.visitorOf(s.Session)
	s.log = s.log.With("name", s.name)
	command := strings.TrimSpace(s.RawCommand())
	switch {
	case s.role == turnedAway:
		return disconnectReason(s.refusal)
	case command != "" && command != "add-key" && command != "passphrase":
		s.log.Warn("command refused")
		return disconnectReasonCommand
	case command != "" && s.role != student:
		return disconnectReason("That command is for a student who has a name here. Connect with no command first.")
	case command == "add-key":
		return s.issueTicket()
	case !s.hasPty:
		return disconnectReasonTerminal
	case command == "passphrase":
		return s.changePassphrase()
	case s.role == instructor:
		return s.show(board.New(s.ctx, board.Class{Store: s.server.Store, Course: s.server.course, Now: s.server.Now, Reset: s.reset, Log: s.log}), nil)
	case s.role == newcomer:
		err = s.enrol()
	case s.byTicket || s.key != "":
		err = s.welcomeBack()
	}
	if err != nil {
		return err
	}
	return s.practise()
}

// protect turns a panic into the end of this session, and of nothing else.
func (s *session) protect(do func()) {
	defer func() {
		if cause := recover(); cause != nil {
			s.server.metrics.panics.Inc()
			s.log.Error("panic", "cause", textfile.Clean(fmt.Sprint(cause)), "stack", string(debug.Stack()))
			s.end(disconnectReasonPanic)
		}
	}()
	do()
}

// spawn is how a session starts a goroutine.
func (s *session) spawn(do func()) { go s.protect(do) }

// storeContext bounds one call on the store.
func (s *session) storeContext() (context.Context, context.CancelFunc) {
	return context.WithTimeout(s.ctx, storeTimeout)
}

// reset is the board's way to reset an account.
func (s *session) reset(ctx context.Context, name string) (code string, err error) {
	code, hash := newTicket()
	return code, s.server.Store.Reset(ctx, name, hash, time.Now().Add(resetTicketLife))
}
