package server

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"regexp"
	"slices"
	"strings"

	gossh "golang.org/x/crypto/ssh"

	"qrhint/internal/textfile"
)

// instructorName is nobody's, so that an instructor's client tries each of its keys under it.
const instructorName = "instructor"

// Names are ASCII, so that no two look alike, and fit an e-mail address.
var namePattern = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._@+-]{0,63}$`)

// parseName gives a name the one spelling under which it is kept.
func parseName(typed string) (string, error) {
	switch {
	case !namePattern.MatchString(typed):
		return "", fmt.Errorf("%.70q is not a name: use up to 64 of a-z, 0-9 and . _ - + @, with a letter or digit first",
			textfile.Clean(typed))
	case strings.EqualFold(typed, instructorName):
		return "", fmt.Errorf("the name %s is kept for the keys in the instructors' file", instructorName)
	}
	return strings.ToLower(typed), nil
}

// readInstructors returns the fingerprints of the keys in a file like authorized_keys. With an error it still
// returns the keys of the good lines.
func readInstructors(path string) (keys []string, faults error) {
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	text, err := textfile.Read(path)
	if err != nil {
		return nil, err
	}
	for i, line := range strings.Split(text, "\n") {
		if isBlank(line) {
			continue
		}
		switch key, _, options, _, err := gossh.ParseAuthorizedKey([]byte(line)); {
		case faults != nil && err != nil:
		case err != nil:
			faults = textfile.Errorf(path, i+1, "this is not a public key; copy the line from a file such as id_ed25519.pub")
		case len(options) > 0:
			faults = textfile.Errorf(path, i+1, "options before a key cannot be honoured; remove them")
		default:
			keys = append(keys, gossh.FingerprintSHA256(key))
		}
	}
	return keys, faults
}

func isBlank(line string) bool {
	line = strings.TrimSpace(line)
	return line == "" || line[0] == '#'
}

// rosterColumns lists the headers that may hold the names, the likeliest first, and last that of personal codes.
var rosterColumns = []string{"username", "login", "name", "email", "code"}

// readRoster maps each name that may be claimed to its personal code, which may be empty. With no path it
// returns nil. The file is CSV with a header, or a name on each line.
func readRoster(path string) (map[string]string, error) {
	if path == "" {
		return nil, nil
	}
	text, err := textfile.Read(path)
	if err != nil {
		return nil, err
	}
	roster, lines := map[string]string{}, map[string]int{}
	add := func(line int, typed, code string) error {
		name, err := parseName(typed)
		if err != nil {
			return textfile.Errorf(path, line, "%v", err)
		}
		if first, seen := lines[name]; seen {
			return textfile.Errorf(path, line, "%s is also on line %d", name, first)
		}
		roster[name], lines[name] = code, line
		return nil
	}
	table, err := textfile.ParseCSV(path, text, rosterColumns)
	switch codes := len(rosterColumns) - 1; {
	case errors.Is(err, textfile.ErrNoHeader):
		for i, line := range strings.Split(text, "\n") {
			if isBlank(line) {
				continue
			}
			if err := add(i+1, strings.TrimSpace(line), ""); err != nil {
				return nil, fmt.Errorf("%w (a roster with several columns needs a header: %s)", err, strings.Join(rosterColumns, ", "))
			}
		}
	case err != nil:
		return nil, err
	case slices.Index(table.Has, true) == codes:
		return nil, textfile.Errorf(path, table.HeaderLine, "no column is headed %s", strings.Join(rosterColumns[:codes], " or "))
	default:
		names := slices.Index(table.Has, true)
		for _, record := range table.Records {
			if err := add(record.Line, record.Cells[names].Text, record.Cells[codes].Text); err != nil {
				return nil, err
			}
		}
	}
	if len(roster) == 0 {
		return nil, textfile.Errorf(path, 0, "the roster has no names")
	}
	return roster, nil
}
