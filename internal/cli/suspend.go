package cli

import (
	"context"
	"io"
	"os"
	"os/signal"
	"syscall"

	tea "charm.land/bubbletea/v2"
)

// handOver is work that Bubble Tea does with the terminal given back as it was. Afterwards it draws the screen afresh.
type handOver func() error

func (h handOver) Run() error        { return h() }
func (handOver) SetStdin(io.Reader)  {}
func (handOver) SetStdout(io.Writer) {}
func (handOver) SetStderr(io.Writer) {}

// obeyJobControl gives the terminal to the shell on SIGTSTP, and takes it again on SIGCONT. Bubble Tea's own Suspend
// will not do: it stops by raising SIGTSTP, which a Go program that has once caught it ignores.
func obeyJobControl(ctx context.Context, program *tea.Program) {
	stops, continues := make(chan os.Signal, 1), make(chan os.Signal, 1)
	signal.Notify(stops, syscall.SIGTSTP)
	signal.Notify(continues, syscall.SIGCONT)
	stop := func() error {
		if err := syscall.Kill(os.Getpid(), syscall.SIGSTOP); err != nil {
			return err
		}
		<-continues
		return nil
	}
	go func() {
		defer signal.Stop(stops)
		for {
			work := func() error { return nil } // after SIGSTOP, which cannot be caught, only the screen needs mending
			select {
			case <-ctx.Done():
				return
			case <-stops:
				work = stop
			case <-continues:
			}
			done := make(chan struct{})
			program.Send(tea.Exec(handOver(func() error {
				defer close(done)
				return work()
			}), nil)())
			select {
			case <-ctx.Done():
				return
			case <-done:
			}
		}
	}()
}
