package server

import (
	"context"
	"fmt"
	"maps"
	"net"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"charm.land/ssh"
	"golang.org/x/time/rate"
)

const (
	// lobbyTime is how long a connection may stay without a screen: to sign in, enrol or run a command.
	lobbyTime = 5 * time.Minute
	// Input beyond these is slowed down, never dropped.
	bytesPerSecond = 32 << 10
	bytesAtOnce    = 256 << 10
)

// connection is one client's TCP connection.
type connection struct {
	net.Conn
	all      *connections
	address  string // without the port
	pace     *rate.Limiter
	lobby    *time.Timer
	channels atomic.Int32

	screens int // guarded by all.mu, as is since
	since   time.Time

	attempt signIn // written only during the handshake
}

type connectionKey struct{}

func connectionOf(ctx ssh.Context) *connection { return ctx.Value(connectionKey{}).(*connection) }

func (s *Server) accept(ctx ssh.Context, conn net.Conn) net.Conn {
	address, _, _ := net.SplitHostPort(conn.RemoteAddr().String())
	c := &connection{Conn: conn, all: &s.connections, address: address, pace: rate.NewLimiter(bytesPerSecond, bytesAtOnce)}
	if !s.connections.add(c) {
		s.Log.Warn("connection refused: the server is full", "address", address)
		s.metrics.refused.Inc()
		fmt.Fprint(conn, "This qrhint server is full. Try again in a moment.\r\n") // a line may precede SSH's own
		return nil
	}
	ctx.SetValue(connectionKey{}, c)
	return c
}

func (c *connection) Read(b []byte) (int, error) {
	n, err := c.Conn.Read(b[:min(len(b), bytesPerSecond)])
	_ = c.pace.WaitN(context.Background(), n) // at most a second
	return n, err
}

func (c *connection) Close() error {
	c.all.mu.Lock()
	defer c.all.mu.Unlock()
	return c.closeLocked()
}

func (c *connection) closeLocked() error {
	c.lobby.Stop()
	delete(c.all.open, c)
	return c.Conn.Close()
}

// countScreens notes that the connection has gained or lost a screen. Without one, it is in the lobby.
func (c *connection) countScreens(change int) {
	c.all.mu.Lock()
	defer c.all.mu.Unlock()
	c.lobby.Stop()
	if c.screens += change; c.screens == 0 && c.all.open[c] {
		c.since = time.Now()
		c.lobby.Reset(lobbyTime)
	}
}

// connections is the open connections of a server.
type connections struct {
	limit int
	mu    sync.Mutex
	open  map[*connection]bool
}

// add makes room, if it must, at the cost of the address with the most connections in the lobby. So connections
// that never sign in cannot fill the server, and there is no limit for one address that a class could run into.
func (all *connections) add(c *connection) bool {
	all.mu.Lock()
	defer all.mu.Unlock()
	if len(all.open) >= all.limit {
		waiting := map[string]int{}
		for other := range all.open {
			if other.screens == 0 {
				waiting[other.address]++
			}
		}
		var oldest *connection
		for other := range all.open {
			if other.screens == 0 && (oldest == nil || waiting[other.address] > waiting[oldest.address] ||
				waiting[other.address] == waiting[oldest.address] && other.since.Before(oldest.since)) {
				oldest = other
			}
		}
		if oldest == nil {
			return false
		}
		_ = oldest.closeLocked()
	}
	if all.open == nil {
		all.open = map[*connection]bool{}
	}
	all.open[c], c.since = true, time.Now()
	c.lobby = time.AfterFunc(lobbyTime, func() { _ = c.Close() })
	return true
}

func (all *connections) list() []*connection {
	all.mu.Lock()
	defer all.mu.Unlock()
	return slices.Collect(maps.Keys(all.open))
}

func (all *connections) closeAll() {
	for _, c := range all.list() {
		_ = c.Close()
	}
}
