package solver

/*
#include <stdlib.h>
#include <z3.h>
#ifdef __GLIBC__
#include <malloc.h>
// A constructor runs before Go starts its threads. Each would otherwise get an arena, and keep the most
// that Z3 ever took on it. Fixed thresholds let a context's big tables go back to the system with it.
__attribute__((constructor)) static void tune(void) {
	mallopt(M_ARENA_MAX, 1);
	mallopt(M_MMAP_THRESHOLD, 2 << 20);
	mallopt(M_TRIM_THRESHOLD, 32 << 20);
}
static void trim(void) { malloc_trim(0); }
#else
static void trim(void) {}
#endif
*/
import "C"

// renewEvery is the number of jobs after which a context starts afresh.
const renewEvery = 1000

// renew keeps a long-lived process level, since a context keeps about half a kilobyte of each job.
func (c *Context) renew() {
	if c.releases++; c.releases%renewEvery == 0 {
		C.Z3_del_context(c.z)
		C.trim()
		c.open()
	}
}
