package pages

import (
	tea "charm.land/bubbletea/v2"

	"qrhint/tui/internal/keymap"
)

// followDraft takes over what another window has written since this one's last edit, so that the next edit builds on
// it. Every edit is saved, so a draft that differs is the newer. The text that it replaces is one undo away.
func (p *practice) followDraft() (check tea.Cmd, followed bool) {
	record := p.app.Progress.Record(p.problem.ID)
	if !record.HasDraft() || record.Draft == p.editor.Text() {
		return nil, false
	}
	outcome := p.editor.Rewrite(record.Draft)
	if outcome.Changed {
		p.app.flash = "This is your newer query from another window. " + keymap.Undo.Name() + " goes back."
	}
	return p.edited(outcome, true), outcome.Changed
}

// pressOnNewest gives a key to the top page. On a problem whose text has just been replaced, only a key that types
// counts: any other was aimed at the old text.
func (a *App) pressOnNewest(key tea.KeyPressMsg) tea.Cmd {
	p, ok := a.top().(*practice)
	if !ok || keymap.Everywhere.Action(key) == keymap.Back {
		return a.top().press(key)
	}
	check, followed := p.followDraft()
	if followed && keymap.Typed(key) == "" {
		return check
	}
	return tea.Batch(check, p.press(key))
}
