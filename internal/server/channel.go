package server

import (
	"slices"

	"charm.land/ssh"
	gossh "golang.org/x/crypto/ssh"
)

const (
	maxChannels    = 4
	maxRequestSize = 1 << 10
	maxVariables   = 16
)

// terminalVariables are all that a client may set: they describe its terminal.
var terminalVariables = []string{"COLORTERM", "NO_COLOR", "COLORFGBG", "TERM_PROGRAM"}

func refuseChannel(_ *ssh.Server, _ *gossh.ServerConn, channel gossh.NewChannel, _ ssh.Context) {
	_ = channel.Reject(gossh.Prohibited, "this server offers the SQL tutor and nothing else")
}

func openSession(server *ssh.Server, conn *gossh.ServerConn, channel gossh.NewChannel, ctx ssh.Context) {
	c := connectionOf(ctx)
	defer c.channels.Add(-1)
	if c.channels.Add(1) > maxChannels {
		_ = channel.Reject(gossh.ResourceShortage, "too many sessions on one connection")
		return
	}
	ssh.DefaultSessionHandler(server, conn, screenedChannel{channel, ctx}, ctx)
}

// screenedChannel passes on only the requests that a terminal needs. Left to itself, the library would agree to
// agent forwarding, keep any number of variables, and block on a resize that comes before the session.
type screenedChannel struct {
	gossh.NewChannel
	ctx ssh.Context
}

func (c screenedChannel) Accept() (gossh.Channel, <-chan *gossh.Request, error) {
	channel, requests, err := c.NewChannel.Accept()
	if err != nil {
		return nil, nil, err
	}
	allowed := make(chan *gossh.Request)
	go func() {
		defer close(allowed)
		var state channelState
		for request := range requests {
			if !state.allows(request) {
				_ = request.Reply(false, nil)
				continue
			}
			select {
			case allowed <- request:
			case <-c.ctx.Done():
			}
		}
	}()
	return channel, allowed, nil
}

type channelState struct {
	started   bool
	variables int
}

func (s *channelState) allows(request *gossh.Request) bool {
	if len(request.Payload) > maxRequestSize {
		return false
	}
	switch request.Type {
	case "pty-req":
		return true
	case "shell", "exec":
		s.started = true
		return true
	case "window-change":
		return s.started
	case "env":
		var variable struct{ Name, Value string }
		if gossh.Unmarshal(request.Payload, &variable) != nil || !slices.Contains(terminalVariables, variable.Name) {
			return false
		}
		s.variables++
		return s.variables <= maxVariables
	}
	return false
}
