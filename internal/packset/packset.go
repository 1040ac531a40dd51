// Package packset loads packs by the names that users give them.
package packset

import (
	"fmt"
	"os"
	"path/filepath"

	"qrhint/problems"
)

// One reads the pack in a folder or, if there is no such folder, returns the built-in pack with that id.
func One(name string) (*problems.Pack, error) { return From("", name) }

// From is One for a name that a file in dir gives.
func From(dir, name string) (*problems.Pack, error) {
	path := Path(dir, name)
	if _, err := os.Stat(path); err != nil {
		for _, pack := range problems.Builtin() {
			if pack.ID == name {
				return pack, nil
			}
		}
	}
	return problems.Load(path)
}

// Path is the folder that From reads.
func Path(dir, name string) string {
	if dir == "" || filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(dir, name)
}

// Load returns the named packs, or with no names the built-in ones.
func Load(names []string) ([]*problems.Pack, error) {
	if len(names) == 0 {
		return problems.Builtin(), nil
	}
	var packs []*problems.Pack
	owners := map[string]string{}
	for _, name := range names {
		pack, err := One(name)
		if err != nil {
			return nil, err
		}
		if first, taken := owners[pack.ID]; taken {
			return nil, Clash(first, name, pack)
		}
		owners[pack.ID] = name
		packs = append(packs, pack)
	}
	return packs, nil
}

// Clash is the error for two names that give packs with one id.
func Clash(first, second string, pack *problems.Pack) error {
	return fmt.Errorf("the packs %s and %s have the same id, %q", first, second, pack.ID)
}
