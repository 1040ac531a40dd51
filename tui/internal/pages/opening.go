package pages

import (
	"fmt"
	"strings"

	"qrhint/tui/internal/cells"
	"qrhint/tui/internal/keymap"
	"qrhint/tui/internal/styles"
	"qrhint/tutor"
)

// nextOpening is the next hint for an empty editor, if there is one. With no query there is no example and no fix.
func (p *practice) nextOpening() (tutor.Rung, bool) {
	if p.opening == tutor.RungSites {
		return tutor.RungNudge, true
	}
	return tutor.RungShape, p.opening < tutor.RungShape
}

func (p *practice) climbOpening() {
	if p.closeResult() && p.opening > tutor.RungSites { // the result hid the hint that the learner has
		return
	}
	switch next, ok := p.nextOpening(); {
	case p.app.terms(p.problem).Exam:
		p.app.flash = noHintsInExam
	case !ok:
		p.app.flash = "Further hints start from your own query. Type it, and press " + keymap.Hint.Name() + " again."
	case next > p.app.permission(p.problem).highest:
		p.app.refuse(p.problem, hintsCapped)
	case p.takeRung(next):
		p.opening = next
		p.refresh()
	}
}

// openingMessage words the hints for a start, if the learner has asked for any and may still see them.
func (p *practice) openingMessage(width int) (message, bool) {
	rung := min(p.opening, p.app.permission(p.problem).highest)
	if rung == tutor.RungSites {
		return message{}, false
	}
	theme, s := p.app.theme, p.sketch()
	var nudge string
	switch n := len(s.tables); n {
	case 0:
		nudge = "Begin with SELECT, and the values that the question asks for."
	case 1:
		nudge = "All you need is in the table " + s.tables[0] + "."
	default:
		nudge = "You need the tables " + strings.Join(s.tables[:n-1], ", ") + " and " + s.tables[n-1] + "."
	}
	var skeleton []string
	if rung >= tutor.RungShape {
		skeleton = styles.Each(theme.Good, cells.Wrap(strings.Join(s.clauses, " "), width))
	} else if rung = tutor.RungNudge; len(s.tables) > 0 {
		nudge += " Begin with SELECT * FROM " + s.tables[0] + ", and run it with " + keymap.Run.Name() + "."
	}
	return message{
		title: theme.Accent.Render("A way to start"),
		aside: fmt.Sprintf("hint %d of %d: %s", rung, tutor.RungFix, rungNames[rung]),
		body:  append(cells.Wrap(nudge, width), skeleton...),
	}, true
}
