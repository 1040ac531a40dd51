package components

import (
	"fmt"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"qrhint/tui/internal/cells"
	"qrhint/tui/internal/keymap"
)

const sideStep = 16

// Scroller is a window on lines that may be too many or too wide for it.
type Scroller struct {
	lines         []string
	widest        int
	top, left     int
	width, height int
}

// SetLines replaces the lines and keeps the position.
func (s *Scroller) SetLines(lines []string) { s.lines, s.widest = lines, cells.Widest(lines) }

// Len is the number of lines.
func (s *Scroller) Len() int { return len(s.lines) }

// ScrollTo puts a line at the top, or as near it as the end allows.
func (s *Scroller) ScrollTo(line int) { s.top, s.left = line, 0 }

// TooLong reports whether the last View left lines out.
func (s *Scroller) TooLong() bool { return len(s.lines) > s.height }

// TooWide reports whether the last View cut lines short.
func (s *Scroller) TooWide() bool { return s.widest > s.width }

// Move scrolls by a motion of keymap.Moving.
func (s *Scroller) Move(motion keymap.Action) {
	switch motion {
	case keymap.Up:
		s.top--
	case keymap.Down:
		s.top++
	case keymap.PageUp:
		s.top -= max(s.height-1, 1)
	case keymap.PageDown:
		s.top += max(s.height-1, 1)
	case keymap.Left, keymap.WordLeft:
		s.left -= sideStep
	case keymap.Right, keymap.WordRight:
		s.left += sideStep
	case keymap.LineStart, keymap.TextStart:
		s.ScrollTo(0)
	case keymap.LineEnd, keymap.TextEnd:
		s.top = len(s.lines)
	}
	s.clamp()
}

func (s *Scroller) clamp() {
	s.top = max(min(s.top, len(s.lines)-s.height), 0)
	s.left = max(min(s.left, s.widest-s.width), 0)
}

// View draws exactly height lines. A line moves sideways only until its end shows, so prose that fits stays put.
func (s *Scroller) View(width, height int) []string {
	s.width, s.height = width, height
	s.clamp()
	lines := cells.Fill(s.lines[min(s.top, len(s.lines)):], height)
	for i, line := range lines {
		if shift := min(s.left, cells.Width(line)-width); shift > 0 {
			line = ansi.TruncateLeftWc(line, shift, "")
		}
		lines[i] = cells.Truncate(line, width)
	}
	return lines
}

// Position says what the last View left out, or nothing. For what lies to the right it says wider.
func (s *Scroller) Position(wider string) string {
	var parts []string
	if s.top > 0 {
		parts = append(parts, fmt.Sprintf("↑ %d more", s.top))
	}
	if below := len(s.lines) - s.top - s.height; below > 0 {
		parts = append(parts, fmt.Sprintf("↓ %d more", below))
	}
	if s.left > 0 {
		parts = append(parts, "← more")
	}
	if s.left+s.width < s.widest {
		parts = append(parts, wider)
	}
	return strings.Join(parts, "  ")
}
