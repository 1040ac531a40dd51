package tui_test

import "testing"

func TestAChangeIsGuidedAndTriedOut(t *testing.T) {
	t.Parallel()
	config := sampled(t)
	config.Packs[0].Problems[0].Solutions = []string{"UPDATE t SET b = 'elk' WHERE a = 2"}
	term := show(t, config)
	term.See("○ TABLE", "○ SET", "!GROUP BY")
	term.Send("UPDATE t SET b = 'eel' WHERE a = 2").See("✓ WHERE", "● SET")
	term.Send(ctrl('t'), ctrl('t')).See("t after yours", "t as it should be")
	term.Send(ctrl('r')).See("1 row updated in t", "bee")
}
