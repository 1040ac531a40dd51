// Package solver is a thin binding to Z3: terms, checks, models and limits. It knows no SQL.
package solver

/*
#cgo LDFLAGS: -lz3
#cgo darwin CFLAGS: -I/opt/homebrew/include -I/usr/local/include
#cgo darwin LDFLAGS: -L/opt/homebrew/lib -L/usr/local/lib
#cgo linux CFLAGS: -I/usr/include/z3
#include <stdlib.h>
#include <z3.h>
*/
import "C"

import (
	"context"
	"sync"
	"time"
	"unsafe"
)

// Result is the outcome of a check. Unknown is never a yes or a no.
type Result uint8

// The results.
const (
	Unknown Result = iota
	Sat
	Unsat
)

const (
	// defaultEffort bounds one check in Z3's own units of work, so that a verdict does not depend on load.
	defaultEffort = 400_000
	// patience stops a check whose work Z3 does not count.
	patience = 2 * time.Second
)

// Context owns terms and solvers. Making one is slow, so keep it and Release between jobs. It must be
// used by one goroutine at a time.
type Context struct {
	z        C.Z3_context // nil once closed
	sorts    [4]C.Z3_sort
	held     []C.Z3_ast
	solvers  []*Solver
	models   []C.Z3_model
	names    int
	checks   int
	releases int
}

// New makes a context.
func New() *Context {
	c := &Context{}
	c.open()
	return c
}

// Z3 would otherwise set up its theory of strings in each solver, though no term here is one, and tidy each model
// for a human reader. Together they are a sixth of the time of a small job.
var spareNeedlessWork = sync.OnceFunc(func() {
	for _, setting := range [][2]string{{"smt.string_solver", "none"}, {"model.compact", "false"}} {
		name, value := C.CString(setting[0]), C.CString(setting[1])
		C.Z3_global_param_set(name, value)
		C.free(unsafe.Pointer(name))
		C.free(unsafe.Pointer(value))
	}
})

func (c *Context) open() {
	spareNeedlessWork()
	config := C.Z3_mk_config()
	defer C.Z3_del_config(config)
	c.z = C.Z3_mk_context_rc(config)
	C.Z3_set_error_handler(c.z, nil)
	keep := func(sort C.Z3_sort) C.Z3_sort {
		C.Z3_inc_ref(c.z, C.Z3_sort_to_ast(c.z, sort))
		return sort
	}
	c.sorts = [...]C.Z3_sort{
		keep(C.Z3_mk_bool_sort(c.z)), keep(C.Z3_mk_int_sort(c.z)), keep(C.Z3_mk_real_sort(c.z)),
		keep(C.Z3_mk_uninterpreted_sort(c.z, c.symbol("Object"))),
	}
}

// Version is the version of the linked Z3.
func Version() string { return C.GoString(C.Z3_get_full_version()) }

// Checks counts the checks made since the context was made.
func (c *Context) Checks() int { return c.checks }

// Release frees every term and solver made so far. The terms must not be used again; the solvers decide
// nothing more, and their models hold no values.
func (c *Context) Release() {
	if len(c.held)+len(c.solvers) == 0 {
		return
	}
	c.releaseModels()
	for _, s := range c.solvers {
		s.dropModel()
		C.Z3_solver_dec_ref(c.z, s.z)
		s.z, s.broken = nil, true
	}
	for i := len(c.held) - 1; i >= 0; i-- {
		C.Z3_dec_ref(c.z, c.held[i])
	}
	c.solvers, c.held, c.names = nil, c.held[:0], 0
	c.renew()
}

// Close releases and frees the context. It may be called again. To make a term or a solver afterwards is the
// caller's bug, and panics.
func (c *Context) Close() {
	if c.z == nil {
		return
	}
	c.Release()
	C.Z3_del_context(c.z)
	c.z = nil
}

// live is Z3's context. A freed one would end the process inside C, where no caller could recover.
func (c *Context) live() C.Z3_context {
	if c.z == nil {
		panic("solver: the context is closed, or was not made by New")
	}
	return c.z
}

// Solver is a set of assertions. It lives until its context's next Release.
type Solver struct {
	c     *Context
	z     C.Z3_solver // nil once released
	sat   bool        // the last check was, and nothing has changed since
	model C.Z3_model  // of that check, once it has been read
	// broken says that Z3 refused a call, so that its assertions may not be the caller's. No check is then decided.
	broken bool
}

// audit follows each call that changes the solver.
func (s *Solver) audit() {
	s.broken = s.broken || C.Z3_get_error_code(s.c.z) != C.Z3_OK
	s.dropModel()
}

// NewSolver makes an empty solver.
func (c *Context) NewSolver() *Solver {
	s := &Solver{c: c, z: C.Z3_mk_simple_solver(c.live())}
	C.Z3_solver_inc_ref(c.z, s.z)
	s.SetEffort(defaultEffort)
	c.solvers = append(c.solvers, s)
	return s
}

// SetEffort bounds each later check, in Z3's units of work.
func (s *Solver) SetEffort(units uint) {
	if s.z == nil {
		return
	}
	c := s.c
	params := C.Z3_mk_params(c.z)
	C.Z3_params_inc_ref(c.z, params)
	defer C.Z3_params_dec_ref(c.z, params)
	C.Z3_params_set_uint(c.z, params, c.symbol("rlimit"), C.uint(units))
	// Z3 would otherwise swap the process's SIGINT handler during each check.
	C.Z3_params_set_bool(c.z, params, c.symbol("ctrl_c"), false)
	C.Z3_solver_set_params(c.z, s.z, params)
	s.audit()
}

func (c *Context) symbol(name string) C.Z3_symbol {
	text := C.CString(name)
	defer C.free(unsafe.Pointer(text))
	return C.Z3_mk_string_symbol(c.z, text)
}

// Assert adds facts for every later check.
func (s *Solver) Assert(facts ...Term) {
	if s.z == nil {
		return
	}
	for _, fact := range facts {
		C.Z3_solver_assert(s.c.z, s.z, fact.ast)
		s.audit()
	}
}

// Push opens a scope for assertions.
func (s *Solver) Push() {
	if s.z == nil {
		return
	}
	C.Z3_solver_push(s.c.z, s.z)
	s.audit()
}

// Pop drops the assertions made since the matching Push.
func (s *Solver) Pop() {
	if s.z == nil {
		return
	}
	C.Z3_solver_pop(s.c.z, s.z, 1)
	s.audit()
}

// Check reports whether the assertions and the given terms can all be true. After Sat, Bool and Number
// read the model, until the solver is next changed or checked. A cancelled ctx gives Unknown.
func (s *Solver) Check(ctx context.Context, assumed ...Term) Result {
	s.dropModel()
	if s.broken || ctx.Err() != nil {
		return Unknown
	}
	s.c.checks++
	done := s.watch(ctx)
	answer := C.Z3_solver_check_assumptions(s.c.z, s.z, C.uint(len(assumed)), asts(assumed))
	done()

	switch answer {
	case C.Z3_L_TRUE:
		s.sat = true
		return Sat
	case C.Z3_L_FALSE:
		return Unsat
	}
	return Unknown
}

// watch interrupts the solver when ctx or its patience ends, and never after done has returned.
func (s *Solver) watch(ctx context.Context) (done func()) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	var lock sync.Mutex
	running := true
	interrupt := func() bool {
		lock.Lock()
		defer lock.Unlock()
		if running {
			C.Z3_solver_interrupt(s.c.z, s.z)
		}
		return running
	}
	stop := context.AfterFunc(ctx, func() {
		// Z3 forgets an interrupt that comes just before the check has begun.
		for interrupt() {
			time.Sleep(time.Millisecond)
		}
	})
	return func() {
		stop()
		cancel()
		lock.Lock()
		defer lock.Unlock()
		running = false
	}
}

// Work counts Z3's units of work, as SetEffort does. Only the difference between two readings has a meaning.
func (s *Solver) Work() uint32 {
	if s.z == nil {
		return 0
	}
	z := s.c.z
	stats := C.Z3_solver_get_statistics(z, s.z)
	if stats == nil {
		return 0
	}
	C.Z3_stats_inc_ref(z, stats)
	defer C.Z3_stats_dec_ref(z, stats)
	for i := C.Z3_stats_size(z, stats); i > 0; i-- {
		if C.GoString(C.Z3_stats_get_key(z, stats, i-1)) != "rlimit count" {
			continue
		}
		if C.Z3_stats_is_uint(z, stats, i-1) {
			return uint32(C.Z3_stats_get_uint_value(z, stats, i-1))
		}
		return uint32(uint64(C.Z3_stats_get_double_value(z, stats, i-1)))
	}
	return 0
}
