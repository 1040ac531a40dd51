package pages

import (
	"slices"

	tea "charm.land/bubbletea/v2"

	"qrhint/tui/internal/cells"
	"qrhint/tui/internal/components"
	"qrhint/tui/internal/keymap"
	"qrhint/tui/internal/styles"
)

// scratchpad is a second editor over a problem, one for each pack.
type scratchpad struct{ *pad }

func (p *practice) openScratchpad() {
	a, pack := p.app, p.problem.Pack
	p.closeResult() // a learner has one run at a time
	if a.scratchpads[pack] == nil {
		a.scratchpads[pack] = &scratchpad{newPad(a, pack, p.sql, "")}
	}
	a.push(a.scratchpads[pack])
}

func (s *scratchpad) press(key tea.KeyPressMsg) tea.Cmd {
	switch action := keymap.First(key, keymap.Practice, keymap.Everywhere, keymap.Moving, keymap.Editing); action {
	case keymap.Back, keymap.Scratchpad:
		if action == keymap.Scratchpad || !s.editor.Dismiss() {
			s.stop()
			s.app.pop()
		}
	case keymap.Schema, keymap.Lesson:
		s.stop()
		return s.app.practice.press(key)
	case keymap.StartOver:
		return s.edited(s.editor.Rewrite(""))
	case keymap.Hint, keymap.ApplyFix, keymap.Next:
		s.app.flash = "That key is for your answer. " + keymap.Back.Name() + " goes back to it."
	default:
		return s.perform(action, key)
	}
	return nil
}

func (s *scratchpad) invitation(width int) message {
	return message{
		title: "Try any query here. " + keymap.Run.Name() + " runs it on the sample data.",
		body: slices.Concat(
			styles.Each(s.app.theme.Dim, cells.Wrap("Nothing here is checked or counted, and your answer stays as it is.", width)),
			[]string{""}, slices.Concat(s.app.practice.outline(width)...)),
	}
}

func (s *scratchpad) draw(width, height int) screen {
	const frame, leastLines = 3, 5 // the editor's two edges and the message's title
	theme := s.app.theme
	s.word(width, s.invitation)
	s.editor.SetWidth(width - 2)
	lines := min(max(s.editor.Height(), leastLines), (height-frame)/2)
	box, cursor := s.drawEditor(width, lines)
	page := screen{title: theme.Accent.Render("Scratchpad") + "  " + cells.Clean(s.tables.Pack.Title), cursor: cursor}
	if page.body = cells.Fill(append(box, s.drawPanel(s.panel.title, width, height-frame-lines)...), height); cursor != nil {
		overlayMenu(theme, s.editor, page.body, cursor.Position, width)
	}
	page.offers = []components.Offer{components.Offers(keymap.Run, "run"), components.Offers(keymap.Trace, "step through"), components.Offers(keymap.Schema, "tables")}
	if s.panel.scroller.TooLong() {
		page.offers = append(page.offers, components.Offer{Key: "PgUp PgDn", Label: "scroll"})
	}
	page.offers = append(page.offers, components.Offers(keymap.Back, "back to your answer"))
	return page
}
