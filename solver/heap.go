package solver

/*
#include <stdlib.h>
#ifdef __GLIBC__
#include <malloc.h>
// A constructor runs before Go starts its threads, each of which would otherwise get an arena, and keep the
// most that Z3 ever took on it.
__attribute__((constructor)) static void one_arena(void) { mallopt(M_ARENA_MAX, 1); }
static void trim(void) { malloc_trim(0); }
#else
static void trim(void) {}
#endif
*/
import "C"

// trimEvery is the number of releases after which freed memory goes back to the system.
const trimEvery = 200

func (c *Context) trim() {
	if c.releases++; c.releases%trimEvery == 0 {
		C.trim()
	}
}
