package worker

import (
	"time"

	"qrhint/internal/fault"
	"qrhint/internal/trace"
	"qrhint/tutor"
)

// Parent and child are one binary and exchange gob on the child's standard input and output. A child has one
// request at a time, and answers each with exactly one final reply.

type task uint8

const (
	taskCheck task = iota
	taskRun
	taskTrace
	taskValidate
	taskCancel     // ends the request in hand, if there is one; it has no reply of its own
	tasksOfStudent = taskCancel
)

type request struct {
	Task    task
	Problem tutor.Problem
	// Schema and Data take the place of the problem's own on the way to the child.
	Schema, Data text
	Text         string
	Trace        trace.Request
	Time         time.Duration // processor time after which the child gives up
	Memory       int64         // resident bytes at which the child exits with exitMemory
}

type reply struct {
	Interim bool          // not final: it brings only Long and Faults
	Long    bool          // the request has outlasted its slice
	Faults  []fault.Fault // since the last reply
	Stopped bool          // cancelled or out of time; the result means nothing
	Used    time.Duration
	Report  tutor.Report
	Table   tutor.Table
	Trace   trace.Trace
	Failure string // why a run has no table, or a trace no steps
}

const exitMemory = 3
