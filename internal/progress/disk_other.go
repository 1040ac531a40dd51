//go:build !linux

package progress

import "golang.org/x/sys/unix"

// isOwnFileSystem reports whether a file is on this machine.
func isOwnFileSystem(path string) (bool, error) {
	var info unix.Statfs_t
	err := unix.Statfs(path, &info)
	return err == nil && info.Flags&unix.MNT_LOCAL != 0, err
}
