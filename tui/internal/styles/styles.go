// Package styles holds the colours. None of them is ever the only sign of anything.
package styles

import (
	"image/color"
	"strings"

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

// Style is the sequences that Lip Gloss puts around a line. They are worked out once: doing so for every word
// was half the cost of a frame.
type Style struct{ opening, closing string }

func fix(style lipgloss.Style) Style {
	const sample = "§"
	opening, closing, _ := strings.Cut(style.Render(sample), sample)
	return Style{opening, closing}
}

// Render styles one clean line.
func (s Style) Render(line string) string {
	if line == "" {
		return ""
	}
	return s.opening + line + s.closing
}

// Theme is a style for each role.
type Theme struct {
	Plain, Bold, Dim, Selected       Style
	Accent, Good, Bad, Warning       Style
	Keyword, String, Number, Comment Style
	// Marks are underlined or reversed, so they show without colour.
	BadMark, WarningMark, DimMark, Wedge Style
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
	bad, warning := tint(lipgloss.Red, 210, 160).Bold(true), tint(lipgloss.Magenta, 221, 130).Bold(true)
	return Theme{
		Plain:    fix(plain),
		Bold:     fix(plain.Bold(true)),
		Dim:      fix(dim),
		Selected: fix(plain.Reverse(true)),
		Accent:   fix(tint(lipgloss.Cyan, 75, 25).Bold(true)),
		Good:     fix(tint(lipgloss.Green, 78, 28).Bold(true)),
		Bad:      fix(bad),
		Warning:  fix(warning),
		Keyword:  fix(tint(lipgloss.Magenta, 177, 90)),
		String:   fix(tint(lipgloss.Green, 114, 28)),
		Number:   fix(tint(lipgloss.Cyan, 80, 24)),
		Comment:  fix(dim.Italic(true)),

		BadMark:     fix(bad.Underline(true)),
		WarningMark: fix(warning.Underline(true)),
		DimMark:     fix(dim.Underline(true)),
		Wedge:       fix(bad.Reverse(true)),
	}
}

// Each styles every line by itself, so that the lines can be moved and cut apart.
func Each(style Style, lines []string) []string {
	styled := make([]string, len(lines))
	for i, line := range lines {
		styled[i] = style.Render(line)
	}
	return styled
}
