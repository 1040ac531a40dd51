// Package styles holds the colours. None of them is ever the only sign of anything.
package styles

import (
	"image/color"

	"charm.land/lipgloss/v2"
)

// Background is what is known of the terminal's background.
type Background int

// The backgrounds. Unknown also serves a terminal of 16 colours: it uses the terminal's own palette.
const (
	Unknown Background = iota
	Dark
	Light
)

// Theme is a style for each role.
type Theme struct {
	Plain, Bold, Dim, Selected       lipgloss.Style
	Accent, Good, Bad, Warning       lipgloss.Style
	Keyword, String, Number, Comment lipgloss.Style
}

// New makes the theme for a background.
func New(background Background) Theme {
	plain := lipgloss.NewStyle()
	tint := func(basic color.Color, dark, light lipgloss.ANSIColor) lipgloss.Style {
		return plain.Foreground([...]color.Color{Unknown: basic, Dark: dark, Light: light}[background])
	}
	dim := plain.Faint(true)
	if background != Unknown {
		dim = tint(nil, 246, 242)
	}
	return Theme{
		Plain:    plain,
		Bold:     plain.Bold(true),
		Dim:      dim,
		Selected: plain.Reverse(true),
		Accent:   tint(lipgloss.Cyan, 75, 25).Bold(true),
		Good:     tint(lipgloss.Green, 78, 28).Bold(true),
		Bad:      tint(lipgloss.Red, 210, 160).Bold(true),
		Warning:  tint(lipgloss.Magenta, 221, 130).Bold(true),
		Keyword:  tint(lipgloss.Magenta, 177, 90),
		String:   tint(lipgloss.Green, 114, 28),
		Number:   tint(lipgloss.Cyan, 80, 24),
		Comment:  dim.Italic(true),
	}
}

// Each styles every line by itself, so that the lines can be moved and cut apart.
func Each(style lipgloss.Style, lines []string) []string {
	styled := make([]string, len(lines))
	for i, line := range lines {
		styled[i] = style.Render(line)
	}
	return styled
}
