package grade

import (
	"archive/zip"
	"bytes"
	"debug/elf"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"qrhint/internal/textfile"
)

// Autograder is what Gradescope needs to grade a pack. It unpacks the zip into /autograder/source, and runs setup.sh
// once, as root, on Ubuntu for x86-64. Then it starts /autograder/run_autograder for each submission.
type Autograder struct {
	Program string   // the file of a qrhint for that system
	Pack    string   // a folder, or the id of a built-in pack
	Flags   []string // of grade; each must be a plain word to the shell
}

const setupScript = `#!/bin/sh
# Gradescope runs this once, to build its image. It fails if qrhint cannot grade there.
set -eu
cd "$(dirname "$0")"
chmod +x qrhint
if ! ./qrhint --version 2>/dev/null; then
  apt-get update
  DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends libz3-4
  if ! ./qrhint --version; then
    echo "qrhint does not start on this image. Choose a newer base image, or build qrhint on an older system." >&2
    exit 1
  fi
fi
./qrhint pack check %s
`

const runScript = `#!/bin/sh
# Gradescope runs a copy of this in /autograder, for each submission.
set -eu
cd "$(dirname "$0")"
mkdir -p results
cd source
exec ./qrhint grade %s ../submission --format gradescope --output ../results/results.json %s
`

// Zip makes the file to upload.
func (a Autograder) Zip() ([]byte, error) {
	program, err := os.ReadFile(a.Program)
	if err != nil {
		return nil, textfile.Unreadable(a.Program, err)
	}
	if binary, err := elf.NewFile(bytes.NewReader(program)); err != nil || binary.Machine != elf.EM_X86_64 {
		return nil, fmt.Errorf("%s is not a program for Linux on x86-64, which Gradescope runs; name a qrhint that is with --program", a.Program)
	}
	var out bytes.Buffer
	archive, pack := zip.NewWriter(&out), a.Pack
	if _, err := os.Stat(a.Pack); err == nil {
		pack = "pack"
		if err := addFolder(archive, pack, a.Pack, 0); err != nil {
			return nil, err
		}
	}
	err = errors.Join(
		addFile(archive, "setup.sh", 0o755, fmt.Appendf(nil, setupScript, pack)),
		addFile(archive, "run_autograder", 0o755, fmt.Appendf(nil, runScript, pack, strings.Join(a.Flags, " "))),
		addFile(archive, "qrhint", 0o755, program),
		archive.Close(),
	)
	return out.Bytes(), err
}

// packParts is what a pack is read from. Whatever else its folder holds, such as hand-ins, is not to be uploaded.
var packParts = []string{"pack.toml", "schema.sql", "data.sql", "data", "problems", "lessons"}

// addFolder adds the pack's own folder, at depth 0, or one in it. It follows links, as the loader does.
func addFolder(archive *zip.Writer, name, dir string, depth int) error {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return textfile.Unreadable(dir, err)
	}
	for _, entry := range entries {
		source, target := filepath.Join(dir, entry.Name()), path.Join(name, entry.Name())
		if depth == 0 {
			target = strings.ToLower(target) // as the author's system may not tell cases apart
		}
		if textfile.IsLitter(entry.Name()) || depth == 0 && !slices.Contains(packParts, path.Base(target)) {
			continue
		}
		info, err := os.Stat(source)
		switch {
		case err != nil:
		case info.IsDir() && depth == 0:
			if err := addFolder(archive, target, source, depth+1); err != nil {
				return err
			}
		case info.Mode().IsRegular():
			var content []byte
			if content, err = os.ReadFile(source); err == nil {
				err = addFile(archive, target, 0o644, content)
			}
		}
		if err != nil {
			return textfile.Unreadable(source, err)
		}
	}
	return nil
}

func addFile(archive *zip.Writer, name string, mode fs.FileMode, content []byte) error {
	header := &zip.FileHeader{Name: name, Method: zip.Deflate, Modified: time.Now()}
	header.SetMode(mode)
	w, err := archive.CreateHeader(header)
	if err == nil {
		_, err = w.Write(content)
	}
	return err
}
