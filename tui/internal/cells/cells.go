// Package cells fits text to a terminal's grid. Every text that the program did not write itself passes
// through Next, so no control character reaches the terminal.
package cells

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/charmbracelet/x/ansi"
	"github.com/rivo/uniseg"
)

// TabWidth is the distance between tab stops.
const TabWidth = 4

const (
	blanks      = "    "
	replacement = "\uFFFD"
)

// Glyph is one character as a reader sees it.
type Glyph struct {
	Size  int    // bytes of the text
	Shown string // what to draw: never a control character
	Width int    // cells; at least one
}

// Next reads the first character of s, which is not empty, to be drawn at the given column.
func Next(s string, column int) Glyph {
	switch c := s[0]; {
	case c == '\t':
		width := TabWidth - column%TabWidth
		return Glyph{1, blanks[:width], width}
	case c < ' ':
		const controlPictures = '\u2400'
		return Glyph{1, string(controlPictures + rune(c)), 1}
	case c < unicode.MaxASCII && (len(s) == 1 || s[1] < utf8.RuneSelf):
		return Glyph{1, s[:1], 1}
	}
	cluster, _, _, _ := uniseg.FirstGraphemeClusterInString(s, -1)
	first, _ := utf8.DecodeRuneInString(cluster)
	shown := cluster
	// Terminals disagree on the width of an emoji with a joiner, a selector or a skin tone, and agree on
	// that of its first part.
	if i := strings.IndexFunc(cluster, altersWidth); i > 0 {
		shown = cluster[:i]
	}
	width := ansi.StringWidthWc(shown)
	if width == 0 || !utf8.ValidString(shown) || !unicode.IsGraphic(first) && unicode.In(first, unicode.C, unicode.Z) {
		return Glyph{len(cluster), replacement, 1}
	}
	return Glyph{len(cluster), shown, width}
}

func altersWidth(r rune) bool {
	return r == '\u200D' || unicode.Is(unicode.Variation_Selector, r) || 0x1F3FB <= r && r <= 0x1F3FF
}

// Clean makes s safe to draw on one line. A line break becomes a space.
func Clean(s string) string {
	if !strings.ContainsFunc(s, func(r rune) bool { return r < ' ' || r > '~' }) {
		return s
	}
	var b strings.Builder
	for column := 0; s != ""; {
		glyph := Next(s, column)
		if s[0] == '\n' {
			glyph.Shown = " "
		}
		b.WriteString(glyph.Shown)
		column += glyph.Width
		s = s[glyph.Size:]
	}
	return b.String()
}

// Newlines spells every line ending as LF.
func Newlines(s string) string {
	return strings.ReplaceAll(strings.ReplaceAll(s, "\r\n", "\n"), "\r", "\n")
}

// Width counts the cells of a clean line, which may be styled.
func Width(line string) int { return ansi.StringWidthWc(line) }

// Widest is the width of the widest line.
func Widest(lines []string) int {
	widest := 0
	for _, line := range lines {
		widest = max(widest, Width(line))
	}
	return widest
}

// Truncate cuts a clean line to at most width cells, and shows that it did.
func Truncate(line string, width int) string {
	if len(line) <= width {
		return line
	}
	return ansi.TruncateWc(line, max(width, 0), "…")
}

// Fit cuts or pads a clean line to exactly width cells.
func Fit(line string, width int) string {
	line = Truncate(line, width)
	return line + Spaces(width-Width(line))
}

// Spaces is n spaces, or none if n is negative.
func Spaces(n int) string { return strings.Repeat(" ", max(n, 0)) }

// Spread puts left and right at the two ends of a line. If both do not fit, left is cut.
func Spread(left, right string, width int) string {
	if right == "" {
		return Truncate(left, width)
	}
	return Fit(left, width-Width(right)-1) + " " + right
}

// Break returns how many bytes of line, which has no line break, go on a row of the given width. It breaks
// after a space where it can, and always takes at least one character.
func Break(line string, width int) int {
	afterSpace, column := 0, 0
	for i := 0; i < len(line); {
		glyph := Next(line[i:], column)
		if column += glyph.Width; column > width && i > 0 {
			if afterSpace > 0 {
				return afterSpace
			}
			return i
		}
		if line[i] == ' ' && strings.TrimLeft(line[:i], " \t") != "" {
			afterSpace = i + glyph.Size
		}
		i += glyph.Size
	}
	return len(line)
}

// Wrap cleans text and folds each of its lines to the width.
func Wrap(text string, width int) []string {
	var rows []string
	for line := range strings.SplitSeq(Newlines(text), "\n") {
		for line = Clean(line); ; {
			// A space may hang over the edge, since it is not drawn.
			end := Break(line, width+1)
			if Width(strings.TrimRight(line[:end], " ")) > width {
				end = Break(line, width)
			}
			rows = append(rows, strings.TrimRight(line[:end], " "))
			if line = strings.TrimLeft(line[end:], " "); line == "" {
				break
			}
		}
	}
	return rows
}

// Hang puts label before the first line, and lines the others up under it.
func Hang(label string, lines []string) []string {
	hung, indent := make([]string, len(lines)), Spaces(Width(label))
	for i, line := range lines {
		hung[i], label = label+line, indent
	}
	return hung
}

// Beside joins two blocks of lines, the left one fitted to leftWidth.
func Beside(left []string, leftWidth int, gap string, right []string) []string {
	lines := make([]string, max(len(left), len(right)))
	for i := range lines {
		var l, r string
		if i < len(left) {
			l = left[i]
		}
		if i < len(right) {
			r = right[i]
		}
		lines[i] = Fit(l, leftWidth) + gap + r
	}
	return lines
}

// Flow sets blocks side by side while they fit the width, and then starts a new band under them.
func Flow(blocks [][]string, width int) []string {
	const gap = "   "
	var lines, band []string
	for _, block := range blocks {
		switch used := Widest(band); {
		case band == nil:
			band = block
		case used+len(gap)+Widest(block) <= width:
			band = Beside(band, used, gap, block)
		default:
			lines, band = append(append(lines, band...), ""), block
		}
	}
	return append(lines, band...)
}

// Fill cuts or pads lines to exactly the height.
func Fill(lines []string, height int) []string {
	filled := make([]string, max(height, 0))
	copy(filled, lines)
	return filled
}

// Overlay draws patch over line, from the given column.
func Overlay(line string, column int, patch string) string {
	left := ansi.TruncateWc(line, column, "")
	end := column + Width(patch)
	rest := max(Width(line)-end, 0)
	right := ansi.TruncateLeftWc(line, end, "")
	if Width(right) > rest { // the patch ends inside a wide character
		right = ansi.TruncateLeftWc(line, end+1, " ")
	}
	return left + ansi.ResetStyle + Spaces(column-Width(left)) + patch + right
}
