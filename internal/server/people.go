package server

import (
	"errors"
	"io/fs"
	"os"
	"strings"

	gossh "golang.org/x/crypto/ssh"

	"qrhint/internal/textfile"
)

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
