package textfile

import (
	"regexp"
	"strings"
	"unicode"
)

// escapeSequence matches CSI sequences, and string sequences (OSC, DCS and the like) that end on their line.
// Of any other sequence only the control character goes, so that a stray ESC cannot hide the text after it.
var escapeSequence = regexp.MustCompile(`(?:\x1b\[|\x{9b})[0-?]*[ -/]*[@-~]|\x1b[\]PX^_][^\x07\x1b\n]*(?:\x07|\x1b\\)`)

// Clean drops all that a terminal would obey rather than show: control sequences, control characters other than
// line feed and tab, and the marks that reorder text. Bytes that are not UTF-8 become U+FFFD.
func Clean(s string) string {
	if strings.ContainsAny(s, "\x1b\u009b") {
		s = escapeSequence.ReplaceAllString(s, "")
	}
	return strings.Map(func(r rune) rune {
		if r != '\n' && r != '\t' && (unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r)) {
			return -1
		}
		return r
	}, s)
}
