package pages

import (
	"slices"

	tea "charm.land/bubbletea/v2"

	"qrhint/problems"
	"qrhint/tui/internal/components"
	"qrhint/tui/internal/keymap"
)

// lessonIsDue reports whether the problem has a lesson, and the learner has opened nothing on its topic.
func (h *Host) lessonIsDue(p *problems.Problem) bool {
	met := func(other *problems.Problem) bool {
		return other.Topic == p.Topic && !h.Progress.Record(other.ID).ActiveAt().IsZero()
	}
	return p.Pack.Lessons[p.Topic] != "" && !slices.ContainsFunc(h.Course, met)
}

// introduction is a lesson that opened unasked over a problem. What is typed at it was meant for the editor.
type introduction struct{ *reader }

func (i introduction) paste(text string) tea.Cmd {
	i.app.pop()
	return i.app.top().paste(text)
}

func (i introduction) press(key tea.KeyPressMsg) tea.Cmd {
	if keymap.Typed(key) == "" || key.Code == tea.KeySpace {
		return i.reader.press(key)
	}
	i.app.pop()
	return i.app.top().press(key)
}

func (i introduction) draw(width, height int) screen {
	s := i.reader.draw(width, height)
	s.offers[len(s.offers)-1] = components.Offers(keymap.Open, "go on to the problem") // in place of "back"
	return s
}
