package progress

import (
	"slices"

	"golang.org/x/sys/unix"
)

// isOwnFileSystem knows the kinds that are surely on this machine. Any other may be on the network.
func isOwnFileSystem(path string) (bool, error) {
	const zfs = 0x2fc12fc1
	var info unix.Statfs_t
	if err := unix.Statfs(path, &info); err != nil {
		return false, err
	}
	return slices.Contains([]uint32{
		unix.EXT4_SUPER_MAGIC, unix.XFS_SUPER_MAGIC, unix.BTRFS_SUPER_MAGIC, unix.F2FS_SUPER_MAGIC, zfs,
		unix.TMPFS_MAGIC, unix.OVERLAYFS_SUPER_MAGIC,
	}, uint32(info.Type)), nil
}
