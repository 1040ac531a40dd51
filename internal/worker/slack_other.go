//go:build !linux

package worker

import "os/exec"

// startSlack only starts the process, since timer slack is Linux's.
func startSlack(cmd *exec.Cmd) error { return cmd.Start() }
