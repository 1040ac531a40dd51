package sqlite

import (
	"errors"
	"unsafe"

	"modernc.org/libc"
	lib "modernc.org/sqlite/lib"
)

// heap counts the bytes that SQLite holds for one connection. SQLite's own limit is for the whole
// process, so it cannot tell one query from another.
type heap struct {
	used    int
	ceiling int // 0 for none
}

// Memory is the number of bytes that SQLite holds for the connection.
func (c *Conn) Memory() int { return c.heap.used }

// LimitMemory lets SQLite take so many more bytes than it holds now. Zero lifts the limit.
func (c *Conn) LimitMemory(bytes int) {
	c.heap.ceiling = 0
	if bytes > 0 {
		c.heap.ceiling = c.heap.used + bytes
	}
}

// The allocator can be wrapped only before SQLite's first use. Connections that are not ours pass through.
var (
	system      lib.Tsqlite3_mem_methods
	errMetering error
)

func init() {
	tls := libc.NewTLS()
	defer tls.Close()
	size := int(unsafe.Sizeof(system))
	methods := tls.Alloc(size)
	defer tls.Free(size)
	list := libc.NewVaList(methods)
	defer libc.Xfree(tls, list)
	if lib.Xsqlite3_config(tls, lib.SQLITE_CONFIG_GETMALLOC, list) != lib.SQLITE_OK {
		errMetering = errors.New("SQLite was started before its memory could be metered")
		return
	}
	metered := at[lib.Tsqlite3_mem_methods](methods)
	system = *metered
	metered.FxMalloc, metered.FxFree, metered.FxRealloc = toC(allocate), toC(release), toC(reallocate)
	lib.Xsqlite3_config(tls, lib.SQLITE_CONFIG_MALLOC, list)
}

func sizeOf(tls *libc.TLS, block uintptr) int32 {
	return fromC[func(*libc.TLS, uintptr) int32](system.FxSize)(tls, block)
}

// grow records a change in the connection's use, unless it passes the ceiling.
func grow(tls *libc.TLS, bytes int32) bool {
	c := connOf(tls)
	if c == nil {
		return true
	}
	if bytes > 0 && c.heap.ceiling > 0 && c.heap.used+int(bytes) > c.heap.ceiling {
		return false
	}
	c.heap.used += int(bytes)
	return true
}

func allocate(tls *libc.TLS, size int32) uintptr {
	if !grow(tls, size) {
		return 0
	}
	return fromC[func(*libc.TLS, int32) uintptr](system.FxMalloc)(tls, size)
}

func release(tls *libc.TLS, block uintptr) {
	grow(tls, -sizeOf(tls, block))
	fromC[func(*libc.TLS, uintptr)](system.FxFree)(tls, block)
}

func reallocate(tls *libc.TLS, block uintptr, size int32) uintptr {
	if !grow(tls, size-sizeOf(tls, block)) {
		return 0
	}
	return fromC[func(*libc.TLS, uintptr, int32) uintptr](system.FxRealloc)(tls, block, size)
}
