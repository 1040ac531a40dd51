package server

import (
	tea "charm.land/bubbletea/v2"
	"charm.land/ssh"
)

// ShowInstead makes every session show a model of the test's, which is given the session's way to start a goroutine.
func (s *Server) ShowInstead(model func(spawn func(func())) tea.Model) {
	s.ssh.Handler = func(channel ssh.Session) {
		s.handle(channel, func(session *session) error { return session.show(model(session.spawn), nil) })
	}
}
