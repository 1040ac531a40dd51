package editor

import (
	"cmp"
	"slices"
	"strings"

	"qrhint/tui/internal/cells"
	"qrhint/tui/internal/styles"
)

// gapSign takes the place of a blank where something is missing.
const gapSign = "▢"

// Mark draws the eye to a span, and never moves the text: it underlines the span, or puts gapSign at an empty one.
type Mark struct {
	Span
	Label string // to tell it from the other marks
	Tone  Tone
}

// Tone is how loud a mark is.
type Tone uint8

// The tones.
const (
	Mistake Tone = iota
	Remark
	Faded
	Lit // no fault: the part that is being shown
	tones
)

// SetMarks replaces the marks. They then move with the text around them.
func (e *Editor) SetMarks(marks []Mark) {
	for i := range marks {
		m := &marks[i]
		m.End = min(max(m.End, 0), len(e.text))
		m.Start = min(max(m.Start, 0), m.End)
		if strings.Trim(e.text[m.Start:m.End], "\n") == "" {
			m.End = m.Start
		}
	}
	e.marks = marks
}

func (r row) touches(m Mark) bool {
	if m.Start == m.End {
		return r.holds(m.Start)
	}
	return m.Start < r.End && r.Start < m.End
}

func (e *Editor) blankAt(offset int) bool {
	return offset == len(e.text) || strings.IndexByte(" \t\n", e.text[offset]) >= 0
}

// gap is the offset at which a row shows that something is missing: that of a blank beside the place, if there is one.
func (e *Editor) gap(r row, offset int) int {
	if !e.blankAt(offset) && offset > r.Start && e.blankAt(offset-1) {
		return offset - 1
	}
	return offset
}

// mark gives a character of a row the look that the marks ask for.
func (e *Editor) mark(r row, character Span, role Role, shown string) (Role, string) {
	for _, m := range e.marks {
		switch {
		case m.Start < m.End:
			// Indentation inside a mark is not underlined.
			if m.contains(character.Start) && (m.Start >= r.Start || strings.TrimLeft(e.text[r.Start:min(character.End, r.End)], " \t") != "") {
				role = marked + Role(m.Tone)
			}
		case !r.holds(m.Start) || !character.contains(e.gap(r, m.Start)):
		case strings.HasPrefix(shown, " ") && strings.TrimSpace(shown) == "":
			return signed + Role(m.Tone), gapSign + shown[1:]
		default:
			return wedged, shown
		}
	}
	return role, shown
}

// margin names, in the room after a row's text, the marks that start on it.
func (e *Editor) margin(theme *styles.Theme, r row, room int) string {
	var notes, labels []string
	var tone Tone
	for _, m := range e.marks {
		if !r.holds(m.Start) {
			continue
		}
		note := m.Label
		if m.Start == m.End {
			note = cmp.Or(note, "something") + " missing"
		}
		notes, labels, tone = append(notes, note), append(labels, m.Label), m.Tone
	}
	for _, words := range [][]string{notes, labels} {
		words = slices.DeleteFunc(words, func(word string) bool { return word == "" })
		if text := "  ← " + strings.Join(words, ", "); len(words) > 0 && cells.Width(text) <= room {
			return (signed + Role(tone)).style(theme).Render(text)
		}
	}
	return ""
}
