// Package textfile reads text and CSV files as people save them, and writes users' text so that it stays text.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// MaxSize is the most bytes that a file may have.
const MaxSize = 16 << 20

// Error is a fault at a place in a user's file.
type Error struct {
	File    string
	Line    int // from 1; 0 for the whole file
	Message string

	cause error
}

func (e *Error) Unwrap() error { return e.cause }

func (e *Error) Error() string {
	if e.Line == 0 {
		return e.File + ": " + e.Message
	}
	return fmt.Sprintf("%s:%d: %s", e.File, e.Line, e.Message)
}

// Errorf makes an *Error.
func Errorf(file string, line int, format string, args ...any) error {
	return &Error{File: file, Line: line, Message: fmt.Sprintf(format, args...)}
}

// LineAt returns the line, from 1, that holds the byte at offset.
func LineAt(text string, offset int) int {
	return 1 + strings.Count(text[:max(0, min(offset, len(text)))], "\n")
}

// Read returns the text of a file, as Decode does.
func Read(path string) (string, error) {
	file, err := os.Open(path)
	return readOpened(path, file, err)
}

// ReadFS is Read for a file of files, which errors call by the given name.
func ReadFS(files fs.FS, path, name string) (string, error) {
	file, err := files.Open(path)
	return readOpened(name, file, err)
}

func readOpened(name string, file fs.File, err error) (string, error) {
	if err != nil {
		return "", Unreadable(name, err)
	}
	defer func() { _ = file.Close() }()
	return ReadAll(name, file)
}

// ReadAll returns the text of a stream, as Decode does. It stops reading at MaxSize.
func ReadAll(name string, r io.Reader) (string, error) {
	data, err := io.ReadAll(io.LimitReader(r, MaxSize+1))
	if err != nil {
		return "", Unreadable(name, err)
	}
	return Decode(name, data)
}

// Unreadable words an error of the file system with the name that the user knows, and without the system call's.
func Unreadable(name string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("%s: %w", name, err)
}

var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")

// Decode turns UTF-8, UTF-16, UTF-32 or Windows-1252 into UTF-8 with LF line ends and no byte-order mark.
// The name is for errors.
func Decode(name string, data []byte) (string, error) {
	if len(data) > MaxSize {
		return "", Errorf(name, 0, "the file is over the limit of %d MiB", MaxSize>>20)
	}
	if kind := documentKind(data); kind != "" {
		return "", Errorf(name, 0, "this is %s, not plain text; save it as text in UTF-8", kind)
	}
	wide := wideEncoding(data)
	if wide != nil {
		decoded, err := wide.NewDecoder().Bytes(data)
		if err != nil {
			return "", Unreadable(name, err)
		}
		data = decoded
	}
	text := lineEnds.Replace(string(data))
	if at := strings.IndexByte(text, 0); at >= 0 {
		return "", Errorf(name, LineAt(text, at), "a zero byte: this is not a text file")
	}
	if at := strings.IndexRune(text, utf8.RuneError); wide != nil && at >= 0 {
		return "", Errorf(name, LineAt(text, at), "a broken UTF-16 or UTF-32 character; save the file as UTF-8")
	}
	if !utf8.ValidString(text) {
		var err error
		if text, err = decodeWestern(name, text); err != nil {
			return "", err
		}
	}
	// Files joined with cat keep each part's mark, and DOS ends a file with ^Z.
	text = strings.ReplaceAll(strings.TrimLeft(text, "\ufeff"), "\n\ufeff", "\n")
	return strings.TrimRight(text, "\x1a"), nil
}

// documentKind names the formats that people hand in by mistake for text.
func documentKind(data []byte) string {
	for magic, kind := range map[string]string{
		"PK\x03\x04":          "a zip archive or an office document",
		"\xd0\xcf\x11\xe0":    "an office document",
		"%PDF-":               "a PDF",
		`{\rtf`:               "rich text",
		"\x1f\x8b":            "a gzip archive",
		"PGDMP":               "a pg_dump archive",
		"SQLite format 3\x00": "a SQLite database",
	} {
		if bytes.HasPrefix(data, []byte(magic)) {
			return kind
		}
	}
	return ""
}

// wideEncoding recognises UTF-32 by its mark, and UTF-16 by its mark or by the zero half of each Latin letter.
func wideEncoding(data []byte) encoding.Encoding {
	var zeros [2]int
	sample := data[:min(len(data), 1024)]
	for i, b := range sample {
		if b == 0 {
			zeros[i%2]++
		}
	}
	mostly := func(half int) bool { return zeros[half] > len(sample)/4 && zeros[1-half] <= len(sample)/64 }
	switch {
	case bytes.HasPrefix(data, []byte("\xff\xfe\x00\x00")):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(data, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(data, []byte("\xff\xfe")), mostly(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case bytes.HasPrefix(data, []byte("\xfe\xff")), mostly(0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// decodeWestern reads text that is not UTF-8 as Windows-1252, unless something in it speaks against that.
func decodeWestern(name, text string) (string, error) {
	const longestAccentRun = 4 // longer runs are words of another script
	var out strings.Builder
	run, firstBad := 0, -1
	mixed := false
	for i := 0; i < len(text); i++ {
		if text[i] < utf8.RuneSelf {
			run = 0
			out.WriteByte(text[i])
			continue
		}
		run++
		r := charmap.Windows1252.DecodeByte(text[i])
		if _, size := utf8.DecodeRuneInString(text[i:]); size > 1 && run == 1 {
			mixed = true
			i += size - 1
			run = 0
			continue
		}
		if firstBad < 0 {
			firstBad = i
		}
		if run > longestAccentRun || r == utf8.RuneError || r < 0xa0 {
			return "", Errorf(name, LineAt(text, i), "the text is neither UTF-8 nor Windows-1252; save the file as UTF-8")
		}
		out.WriteRune(r)
	}
	if mixed {
		return "", Errorf(name, LineAt(text, firstBad), "this line is not UTF-8, though other text in the file is; save the file as UTF-8")
	}
	return out.String(), nil
}
