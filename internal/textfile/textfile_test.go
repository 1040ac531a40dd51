package textfile

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	utf "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want %q", err, want)
	}
}

func TestEveryEncodingAndLineEndGivesTheSameText(t *testing.T) {
	const want = "-- Zoë’s query, €5\nSELECT name\n\nFROM café WHERE x = 'größe';\n"
	for name, e := range map[string]encoding.Encoding{
		"UTF-8":            utf.UTF8,
		"UTF-8 with BOM":   utf.UTF8BOM,
		"UTF-16LE":         utf.UTF16(utf.LittleEndian, utf.UseBOM),
		"UTF-16BE":         utf.UTF16(utf.BigEndian, utf.UseBOM),
		"UTF-16LE, no BOM": utf.UTF16(utf.LittleEndian, utf.IgnoreBOM),
		"UTF-16BE, no BOM": utf.UTF16(utf.BigEndian, utf.IgnoreBOM),
		"UTF-32LE":         utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		"UTF-32BE":         utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
		"Windows-1252":     charmap.Windows1252,
	} {
		for _, end := range []string{"\n", "\r\n", "\r", "\r\r\n"} {
			data, err := e.NewEncoder().Bytes([]byte(strings.ReplaceAll(want, "\n", end)))
			if err != nil {
				t.Fatal(err)
			}
			if got, err := Decode("f", data); got != want || err != nil {
				t.Errorf("%s with %q: got %q, %v", name, end, got, err)
			}
		}
	}
}

func TestMarksOfJoinedFilesGo(t *testing.T) {
	if got, err := Decode("f", []byte("\ufeffa\n\ufeffb\n\x1a")); got != "a\nb\n" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestWhatIsNotTextIsRefusedWithItsCause(t *testing.T) {
	for data, want := range map[string]string{
		"PK\x03\x04 and so on":            "f: this is a zip archive",
		"%PDF-1.7":                        "f: this is a PDF",
		`{\rtf1\ansi SELECT 1}`:           "f: this is rich text",
		"a line of plain text\nthen \x00": "f:2: a zero byte",
		"\xff\xfea\x00\n\x00\x00\xd8":     "f:2: a broken UTF-16",
		"a\n\xcf\xf0\xe8\xe2\xe5\xf2":     "f:2: the text is neither UTF-8 nor Windows-1252",
		"café\n\ncaf\xe9":                 "f:3: this line is not UTF-8",
	} {
		_, err := Decode("f", []byte(data))
		wantError(t, err, want)
	}
}

type endless struct{}

func (endless) Read(p []byte) (int, error) { return copy(p, bytes.Repeat([]byte{'x'}, len(p))), nil }

func TestReadingStopsAtTheLimit(t *testing.T) {
	_, err := ReadAll("pipe", endless{})
	wantError(t, err, "pipe: the file is over the limit of 16 MiB")
}

func TestUnreadableFileIsNamedOnce(t *testing.T) {
	dir := t.TempDir()
	for path, want := range map[string]string{dir: "is a directory", filepath.Join(dir, "gone"): "no such file or directory"} {
		if _, err := Read(path); err == nil || err.Error() != path+": "+want {
			t.Errorf("got %v", err)
		}
	}
	_, err := ReadFS(os.DirFS(dir), "gone", "pack/gone")
	wantError(t, err, "pack/gone: no such file")
}

func TestClean(t *testing.T) {
	for text, want := range map[string]string{
		"plain\ttext\n日本":                   "plain\ttext\n日本",
		"\x1b[31mred\x1b[0m":                "red",
		"a\x1b]52;c;aGk=\x07b":              "ab",
		"a\x1b]0;no end\nb":                 "a]0;no end\nb",
		"back\b\rspace\u009b2J":             "backspace",
		"\u202eright to left\u202c \xff ok": "right to left \ufffd ok",
	} {
		if got := Clean(text); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, seed := range []string{"SELECT 1\r\n", "\xff\xfea\x00", "caf\xe9", "\x00\x00\xfe\xff\x00\x00\x00a", "\x1b[31m\x1b]0;x\x07"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		text, err := Decode("f", data)
		if err != nil {
			return
		}
		if !utf8.ValidString(text) || strings.ContainsAny(text, "\r\x00") || strings.HasPrefix(text, "\ufeff") {
			t.Errorf("decoded to %q", text)
		}
		if clean := Clean(text); strings.ContainsFunc(clean, func(r rune) bool { return unicode.IsControl(r) && r != '\n' && r != '\t' }) {
			t.Errorf("cleaned to %q", clean)
		}
	})
}
