package pages

import (
	"strings"

	tea "charm.land/bubbletea/v2"

	"qrhint/internal/query/dialect"
	"qrhint/problems"
	"qrhint/tui/internal/cells"
	"qrhint/tui/internal/components"
	"qrhint/tui/internal/editor"
	"qrhint/tui/internal/keymap"
	"qrhint/tui/internal/styles"
	"qrhint/tui/internal/syntax"
)

// proseWidth is the longest line that is pleasant to read.
const proseWidth = 100

// reader is a page of text to scroll.
type reader struct {
	app     *App
	title   string
	opener  keymap.Action // its key closes the reader again
	content func(width int) []string
	// offers are actions of the practice screen under the reader, which it names in its footer.
	offers   []components.Offer
	scroller components.Scroller
	drawn    look
}

// look is what cached lines depend on, besides their content. The zero look matches none.
type look struct {
	theme *styles.Theme
	width int
}

func (r *reader) paste(string) tea.Cmd { return nil }

func (r *reader) press(key tea.KeyPressMsg) tea.Cmd {
	switch action := keymap.First(key, keymap.Everywhere, keymap.Practice, keymap.Moving, keymap.List); {
	case action == keymap.Back || action == keymap.Open || action == r.opener || key.Text == "q":
		r.app.pop()
	case action.Moves():
		r.scroller.Move(action)
	case key.Code == tea.KeySpace:
		r.scroller.Move(keymap.PageDown)
	case keymap.Practice.Action(key) != keymap.None && r.app.practising():
		r.app.pop()
		return r.app.top().press(key)
	}
	return nil
}

func (r *reader) draw(width, height int) screen {
	theme := r.app.theme
	if now := (look{theme, width}); r.drawn != now {
		r.drawn = now
		r.scroller.SetLines(r.content(width))
	}
	s := screen{title: theme.Accent.Render(cells.Clean(r.title))}
	s.body = append([]string{""}, r.scroller.View(width, height-2)...)
	s.body = append(s.body, cells.Spread("", theme.Dim.Render(r.scroller.Position("→ more")), width))
	s.offers = append(s.offers, r.offers...)
	if r.scroller.TooLong() {
		s.offers = append(s.offers, components.Offer{Key: "↑↓ PgUp PgDn", Label: "scroll"})
	}
	if r.scroller.TooWide() {
		s.offers = append(s.offers, components.Offer{Key: "←→", Label: "sideways"})
	}
	s.offers = append(s.offers, components.Offers(keymap.Back, "back"))
	return s
}

func helpReader(a *App) *reader {
	return &reader{app: a, title: "Help", opener: keymap.Help, content: func(width int) []string {
		lines := cells.Wrap("Your query is checked a stage at a time: ✓ is cleared, ● needs work, ○ comes later. "+
			"In the editor, underlined text is a place to look at, and ▢ a place where something is missing. "+
			"The hints are a nudge, an example, the shape of the fix, and the fix. "+keyLegend, min(width, proseWidth))
		for _, group := range keymap.Groups() {
			lines = append(lines, "", a.theme.Bold.Render(group.Title))
			for _, binding := range group.Bindings {
				lines = append(lines, "  "+a.theme.Accent.Render(cells.Fit(binding.Label(), 14))+binding.Help)
			}
			if group.Title == keymap.Practice.Title && a.unsaved {
				group.Note = "Your query is kept until you quit."
			}
			if group.Note != "" {
				lines = append(lines, "  "+group.Note)
			}
		}
		return lines
	}}
}

// prose lays out a pack's text, in which a paragraph is one line and lines of SQL are indented.
func prose(theme *styles.Theme, pack *problems.Pack, text string, width int) []string {
	const bullet = "- "
	var lines []string
	for line := range strings.SplitSeq(strings.Trim(cells.Newlines(text), "\n"), "\n") {
		if strings.HasPrefix(line, " ") || strings.HasPrefix(line, "\t") {
			lines = append(lines, editor.Colour(theme, syntax.SQL{Dialect: dialect.OrDefault(pack.Dialect)}, line, width)...)
		} else if item, ok := strings.CutPrefix(line, bullet); ok {
			lines = append(lines, cells.Hang(bullet, cells.Wrap(item, min(width, proseWidth)-len(bullet)))...)
		} else {
			lines = append(lines, cells.Wrap(line, min(width, proseWidth))...)
		}
	}
	return lines
}
