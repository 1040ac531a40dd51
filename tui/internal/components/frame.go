package components

import (
	"strings"

	"qrhint/tui/internal/cells"
	"qrhint/tui/internal/keymap"
	"qrhint/tui/internal/styles"
)

// Offer is a key that the footer names.
type Offer struct{ Key, Label string }

// Offers names an action's key.
func Offers(action keymap.Action, label string) Offer { return Offer{action.Short(), label} }

// Footer names keys. The last one always shows; of the others, the later give way first.
func Footer(theme *styles.Theme, width int, offers ...Offer) string {
	parts := make([]string, len(offers))
	for i, offer := range offers {
		parts[i] = theme.Accent.Render(offer.Key) + " " + offer.Label
	}
	for {
		for _, gap := range []string{"   ", "  "} {
			if line := strings.Join(parts, gap); cells.Width(line) <= width || len(parts) == 1 {
				return cells.Truncate(line, width)
			}
		}
		parts = append(parts[:len(parts)-2], parts[len(parts)-1])
	}
}

// Header is the top line of a page.
func Header(theme *styles.Theme, title string, width int) string {
	return Rule(theme, title, theme.Accent.Render(keymap.Help.Short())+" help", width)
}

// Rule heads a part of the screen: a line between a text at each end.
func Rule(theme *styles.Theme, left, right string, width int) string {
	if room := width - cells.Width(left) - cells.Width(right) - 2; room > 0 {
		left += " " + theme.Dim.Render(strings.Repeat("─", room))
	}
	return cells.Spread(left, right, width)
}

// Box frames lines that are at most width-2 wide, with a remark in the top and in the bottom edge.
func Box(theme *styles.Theme, lines []string, width int, above, below string) []string {
	edge := func(left, remark, right string) string {
		if remark != "" {
			remark = " " + remark + " "
		}
		return theme.Dim.Render(left+strings.Repeat("─", max(width-3-cells.Width(remark), 0))) + remark + theme.Dim.Render("─"+right)
	}
	side := theme.Dim.Render("│")
	box := append(make([]string, 0, len(lines)+2), edge("┌", above, "┐"))
	for _, line := range lines {
		box = append(box, side+cells.Fit(line, width-2)+side)
	}
	return append(box, edge("└", below, "┘"))
}
