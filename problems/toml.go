package problems

import (
	"fmt"

	"qrhint/internal/tomlfile"
)

// place is a table of one of a pack's TOML files.
type place struct {
	file, text string
	table      int // 0 for the top level, n for the nth [[problem]]
}

func (p place) inFile() tomlfile.Place {
	at := tomlfile.Place{File: p.file, Text: p.text}
	if p.table > 0 {
		at.Array, at.Index = "problem", p.table-1
	}
	return at
}

func (p place) line(key string, item int) int { return p.inFile().Line(key, item) }

func (p place) errorf(key string, item int, format string, args ...any) error {
	if p.file == "" { // the problem was built in code
		return fmt.Errorf(format, args...)
	}
	return p.inFile().Errorf(key, item, format, args...)
}

func decode[T any](p place, into *T) error { return tomlfile.Decode(p.inFile(), into) }
