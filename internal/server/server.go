// Package server serves the tutor to a class over SSH. A connection is counted and paced (connection.go), signs in
// (signin.go), opens a channel that can do nothing else (channel.go), and gets a session (session.go): enrolment
// if need be, then the tutor (student.go, seat.go) or the instructor's board, on a screen of its own (screen.go).
package server

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"charm.land/ssh"
	"charm.land/wish/v2"
	gossh "golang.org/x/crypto/ssh"

	"qrhint/internal/progress"
	"qrhint/internal/term"
	"qrhint/internal/worker"
)

// The default limits.
const (
	DefaultConnections = 1000
	DefaultIdle        = time.Hour
)

const (
	pollEvery    = time.Second
	storeTimeout = 5 * time.Second
	// endTimeout is how long a connection that is told to end may take before it is cut.
	endTimeout = 3 * time.Second
)

// Config is what a server needs. No change to the instructors or to the files of the term needs a restart.
type Config struct {
	Store       *progress.Store
	Pool        *worker.Pool
	Term        *term.Term       // as first read
	Now         func() time.Time // the clock of deadlines and of what is stored with work; nil is the system's
	HostKey     string           // a file, made if it is missing
	Instructors string           // a file of public keys, which may be missing
	ClassCode   string
	Connections int
	Idle        time.Duration
	Log         *slog.Logger
}

// Server is one SSH server. Several may share a store.
type Server struct {
	Config
	ssh         *ssh.Server
	connections connections
	throttle    throttle
	metrics     *metrics
	served      atomic.Pointer[served]
	stamp       uint64 // of the files as first read
	lab         atomic.Pointer[progress.Lab]
	saved       chan struct{} // closed at shutdown, once drafts were saved or saveFailure is set
	saveFailure error

	mu       sync.Mutex
	closing  bool
	sessions map[*session]bool           // those with a screen
	screens  sync.WaitGroup              // counts sessions
	accounts map[string]progress.Account // as last read, for while the database is away
	resets   map[string]int
}

// New checks the configuration and makes a server.
func New(ctx context.Context, config Config) (*Server, error) {
	config.Connections, config.Idle = cmp.Or(config.Connections, DefaultConnections), cmp.Or(config.Idle, DefaultIdle)
	if config.Now == nil {
		config.Now = time.Now
	}
	config.Store.SetClock(config.Now)
	s := &Server{Config: config, saved: make(chan struct{}), sessions: map[*session]bool{}, accounts: map[string]progress.Account{}}
	s.connections.limit = config.Connections
	s.metrics = newMetrics(s)
	if _, err := readInstructors(config.Instructors); err != nil {
		return nil, err
	}
	s.stamp = config.Term.Stamp()
	if err := s.publish(ctx, newServed(config.Term)); err != nil {
		return nil, err
	}
	var err error
	s.ssh, err = wish.NewServer(
		wish.WithHostKeyPath(config.HostKey),
		wish.WithVersion("qrhint"),
		wish.WithPublicKeyAuth(s.acceptKey),
		wish.WithKeyboardInteractiveAuth(s.askPassphrase),
	)
	if err != nil {
		return nil, fmt.Errorf("the host key %s: %w", config.HostKey, err)
	}
	s.ssh.ConnCallback = s.accept
	s.ssh.Handler = func(channel ssh.Session) { s.handle(channel, (*session).run) }
	s.ssh.ChannelHandlers = map[string]ssh.ChannelHandler{"session": openSession, "default": refuseChannel}
	s.ssh.ServerConfigCallback = func(ctx ssh.Context) *gossh.ServerConfig {
		return &gossh.ServerConfig{MaxAuthTries: maxAuthTries, VerifiedPublicKeyCallback: s.keyProved(ctx)}
	}
	return s, nil
}

// Fingerprint is that of the host key, as ssh shows it on a first visit.
func (s *Server) Fingerprint() string {
	return gossh.FingerprintSHA256(s.ssh.HostSigners[0].PublicKey())
}

// Serve serves until ctx ends, and then saves every draft and tells the students.
func (s *Server) Serve(ctx context.Context, listener net.Listener) error {
	failed := make(chan error, 1)
	go func() { failed <- s.ssh.Serve(listener) }()
	following, stop := context.WithCancel(ctx)
	var follower sync.WaitGroup
	follower.Go(func() { s.followFiles(following, s.stamp) })
	defer follower.Wait()
	defer stop()
	ticker := time.NewTicker(pollEvery)
	defer ticker.Stop()
	for away := false; ; {
		select {
		case err := <-failed:
			return errors.Join(err, s.shutDown())
		case <-ctx.Done():
			_ = listener.Close()
			return s.shutDown()
		case <-ticker.C:
		}
		err := cmp.Or(s.poll(ctx), s.Store.Trouble())
		if err == nil {
			err = s.followRegrades(ctx)
		}
		if err != nil && !away && ctx.Err() == nil {
			s.Log.Error("database away", "error", err)
		} else if err == nil && away {
			s.Log.Info("database back")
		}
		away = err != nil
		s.metrics.databaseAway.Store(away)
	}
}

// poll takes in what instructors have done, on this server or another.
func (s *Server) poll(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, storeTimeout)
	defer cancel()
	lab, err := s.Store.Lab(ctx)
	if err != nil {
		return err
	}
	resets, err := s.Store.Resets(ctx)
	if err != nil {
		return err
	}
	s.lab.Store(&lab)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.resets = resets
	for name, count := range resets {
		if s.accounts[name].Resets < count {
			delete(s.accounts, name)
		}
	}
	for session := range s.sessions {
		if s.wasReset(session) {
			session.end(disconnectReasonReset)
		}
	}
	return nil
}

func (s *Server) followRegrades(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, storeTimeout)
	defer cancel()
	return s.Store.FollowRegrades(ctx)
}

func (s *Server) wasReset(session *session) bool {
	return session.role == student && session.account.Resets < s.resets[session.name]
}

// register records a session that is about to get a screen. A student has one at a time, and the newest wins,
// since the older is most often a connection that dropped unnoticed.
func (s *Server) register(arrival *session) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closing {
		return disconnectReasonShutdown
	}
	if s.wasReset(arrival) {
		return disconnectReasonReset
	}
	for other := range s.sessions {
		if arrival.role == student && other.role == student && other.name == arrival.name {
			other.end(disconnectReasonReplaced)
		}
	}
	s.sessions[arrival] = true
	s.screens.Add(1)
	return nil
}

func (s *Server) unregister(session *session) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.sessions, session)
	s.screens.Done()
}

func (s *Server) shutDown() error {
	s.mu.Lock()
	s.closing = true
	s.Log.Info("shutting down", "sessions", len(s.sessions))
	for session := range s.sessions {
		session.end(disconnectReasonShutdown)
	}
	s.mu.Unlock()

	// Drafts are final only once the screens have stopped, and the students are told only what is so.
	stopped := make(chan struct{})
	go func() {
		s.screens.Wait()
		close(stopped)
	}()
	select {
	case <-stopped:
	case <-time.After(2 * endTimeout):
	}
	ctx, cancel := context.WithTimeout(context.Background(), storeTimeout)
	defer cancel()
	s.saveFailure = s.Store.Flush(ctx)
	close(s.saved)

	ctx, cancel = context.WithTimeout(context.Background(), endTimeout)
	defer cancel()
	_ = s.ssh.Shutdown(ctx) // waits for the clients to hang up
	s.connections.closeAll()
	if s.saveFailure != nil {
		return fmt.Errorf("the last changes were not saved, so each student was sent their draft: %w", s.saveFailure)
	}
	return nil
}
