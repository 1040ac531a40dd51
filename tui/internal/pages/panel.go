package pages

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"qrhint/internal/term"
	"qrhint/tui/internal/cells"
	"qrhint/tui/internal/components"
	"qrhint/tui/internal/editor"
	"qrhint/tui/internal/keymap"
	"qrhint/tui/internal/styles"
	"qrhint/tutor"
)

const keyLegend = "A * marks a table's key; it is no part of the column's name."

// message is what the tutor says under the editor.
type message struct {
	title, aside string
	body         []string
	tables       bool // the body wants all the room that it can get
}

// panel is the place of the message.
type panel struct {
	message
	scroller components.Scroller
	drawn    look
}

// message words the state of things. A whole one also has the rungs under the one reached.
func (p *practice) message(width int, whole bool) message {
	theme := p.app.theme
	if p.result != nil {
		return p.resultMessage(width)
	}
	switch p.phase() {
	case empty:
		if m, ok := p.openingMessage(width); ok {
			return m
		}
		return p.invitation(width)
	case veiled:
		return message{title: "This query is not right yet. Can you see why?", body: styles.Each(theme.Dim, cells.Wrap(
			keymap.Run.Name()+" runs it. Your first edit, or "+keymap.Hint.Name()+", marks where to look.", width))}
	case unfinished:
		if p.last.Verdict != tutor.Incorrect || p.last.rung == tutor.RungSites { // else the learner may be following a hint
			return p.calm("Go on when you are ready. "+keymap.Hint.Name()+" says what is missing.", width)
		}
	case current:
		if p.last.Verdict.Accepted() {
			return p.praise(width)
		}
		return p.last.message(theme, width, whole)
	case faulty:
		m := p.held.faultMessage(theme, width)
		if p.last.rung > tutor.RungSites { // the learner may be in the middle of following it
			earlier := p.last.message(theme, width, whole).faded(theme)
			m.body, m.tables = slices.Concat(m.body, []string{theme.Dim.Render("Earlier: ") + earlier.title}, earlier.body), earlier.tables
		}
		return m
	}
	if p.phase() == checking && p.paused && p.app.Queue != nil && p.app.Queue.Queued() {
		return p.calm("The server is busy. Your query is waiting its turn; you can keep typing.", width)
	}
	if p.last.Verdict != tutor.Incorrect {
		if p.phase() == checking && p.paused {
			return p.calm("Checking…", width)
		}
		return p.calm("Checking as you type…", width)
	}
	m := p.last.message(theme, width, whole).faded(theme)
	if m.aside = theme.Dim.Render("typing…"); p.phase() == checking && p.paused {
		m.aside = theme.Dim.Render("checking…")
	}
	return m
}

// calm is a line that judges nothing, over the hints for a start, from which the learner may be typing.
func (p *practice) calm(line string, width int) message {
	opening, _ := p.openingMessage(width)
	return message{title: p.app.theme.Dim.Render(line), body: opening.body}
}

func (m message) faded(theme *styles.Theme) message {
	m.title = theme.Dim.Render(ansi.Strip(m.title))
	for i, line := range m.body {
		m.body[i] = theme.Dim.Render(ansi.Strip(line))
	}
	return m
}

func (p *practice) invitation(width int) message {
	if p.app.terms(p.problem).Exam {
		return examMessage(p.app.theme, "Type your query.", width)
	}
	if purpose := p.purpose(); purpose != "" {
		return message{title: "Type your query. It is checked as you go.", body: cells.Wrap(purpose, width)}
	}
	if p.welcome {
		lines := p.app.welcome("Type your query.", width)
		return message{title: lines[0], body: append(lines[1:], styles.Each(p.app.theme.Dim, cells.Wrap(keyLegend, width))...)}
	}
	tips := keymap.Schema.Name() + " shows the tables with their first rows, and " + keymap.Scratchpad.Name() + " opens a scratchpad."
	if p.problem.Pack.Lessons[p.problem.Topic] != "" {
		tips += fmt.Sprintf("\n%s shows a short lesson: %s.", keymap.Lesson.Name(), p.problem.Topic)
	}
	return message{title: "Type your query. It is checked as you go.", body: styles.Each(p.app.theme.Dim, cells.Wrap(tips+"\n"+keyLegend, width))}
}

func (p *practice) praise(width int) message {
	m := p.last.verdict(p.app.theme, width)
	if !p.problem.Pack.HideSolutions {
		m.aside = p.app.theme.Dim.Render(keymap.Hint.Name() + " shows the reference")
	}
	if next := p.app.next(p.problem); next != nil {
		m.body = append(m.body, cells.Truncate(p.app.theme.Dim.Render(keymap.Next.Name()+" opens the next problem: ")+cells.Clean(next.Title), width))
	} else if len(p.app.Course) > 1 {
		m.body = append(m.body, "You have solved every problem. Well done.")
	}
	return m
}

// verdict words an accepted query. Only a proof is called correct.
func (h *hint) verdict(theme *styles.Theme, width int) message {
	m := message{title: theme.Good.Render("✓ Correct"), body: cells.Wrap("Proved: it gives the right rows on every database that the schema allows.", width)}
	if h.Verdict == tutor.LikelyCorrect {
		m.title = theme.Good.Render("✓ No difference found") + " on " + components.Count(h.Tried, "database")
		m.body = cells.Wrap("That is not a proof, so your query is likely right rather than surely. It counts as solved.", width)
	}
	for i, note := range h.Notes {
		label := "Note: "
		if len(h.Notes) > 1 {
			label = fmt.Sprintf("Note %d: ", i+1)
		}
		m.body = append(m.body, labelled(theme.Warning, label, note.Message, theme.Plain, width)...)
	}
	return m
}

var rungNames = [...]string{tutor.RungNudge: "nudge", tutor.RungExample: "example", tutor.RungShape: "shape", tutor.RungFix: "fix"}

// message words an incorrect query at the rung reached.
func (h *hint) message(theme *styles.Theme, width int, whole bool) message {
	m := message{title: theme.Bad.Render(string(h.Stage))}
	if h.Block != "" && whole { // else the stage bar names it
		m.title += " (" + cells.Clean(h.Block) + ")"
	}
	switch n := len(h.Sites); {
	case h.Rewrite:
		m.title += " · this needs another approach"
	case n == 1 && h.Sites[0].Start == h.Sites[0].End:
		m.title += " · something is missing"
	case n == 1:
		m.title += " · one place to look at"
	case n > mostMarks:
		m.title += fmt.Sprintf(" · %d places marked, %d more after these", mostMarks, n-mostMarks)
	case n > 1:
		m.title += fmt.Sprintf(" · %d places to look at", n)
	}
	if h.rung > tutor.RungSites {
		m.aside = fmt.Sprintf("hint %d of %d: %s", h.rung, tutor.RungFix, rungNames[h.rung])
	}
	if h.rung == tutor.RungExample && h.Example != nil && !whole {
		m.body, m.tables = components.Example(theme, h.Example, width), true
		return m
	}
	if h.Rewrite || len(h.Sites) == 0 { // else the message says no more than the title
		m.body = cells.Wrap(h.Message, width)
	} else if h.Reminder != "" {
		m.body = labelled(theme.Warning, "Also: ", h.Reminder, theme.Plain, width)
	}
	if h.rung > tutor.RungSites {
		m.body = append(m.body, h.sites(theme, width, whole)...)
	}
	if h.rung == tutor.RungFix {
		m.body = append(m.body, h.restOfFix(theme, width)...)
	}
	if h.rung >= tutor.RungExample && h.Example != nil && whole {
		m.body = slices.Concat(m.body, []string{""}, components.Example(theme, h.Example, width))
	}
	return m
}

func (h *hint) sites(theme *styles.Theme, width int, whole bool) []string {
	var lines []string
	shown := h.Sites[:min(len(h.Sites), mostMarks)]
	if len(shown) > 1 && h.rung < tutor.RungShape && !slices.ContainsFunc(shown, func(s tutor.Site) bool { return s.Nudge != shown[0].Nudge }) {
		return labelled(theme.Bad, "At each: ", cmp.Or(shown[0].Nudge, h.Message), theme.Plain, width)
	}
	for i, site := range shown {
		label := ""
		if len(shown) > 1 {
			label = fmt.Sprintf("%d ", i+1)
		}
		var block []string
		room := width - len(label)
		// With several sites there is no room to repeat the nudges beside the later rungs.
		if h.rung < tutor.RungShape || whole || len(shown) == 1 {
			block = cells.Wrap(cmp.Or(site.Nudge, h.Message), room)
		}
		switch h.rung {
		case tutor.RungShape:
			block = append(block, h.edit(theme, site, site.Shape, room)...)
		case tutor.RungFix:
			block = append(block, h.edit(theme, site, site.Fix, room)...)
		}
		lines = append(lines, cells.Hang(theme.Bad.Render(label), block)...)
	}
	return lines
}

// edit says what to do at a site.
func (h *hint) edit(theme *styles.Theme, site tutor.Site, replacement string, width int) []string {
	end := min(max(site.End, 0), len(h.text))
	old := strings.Join(strings.Fields(h.text[min(max(site.Start, 0), end):end]), " ")
	replacement = strings.TrimSpace(replacement)
	switch {
	case old == "":
		return labelled(theme.Dim, "Add     ", replacement, theme.Good, width)
	case replacement == "":
		return labelled(theme.Dim, "Remove  ", old, theme.Plain, width)
	}
	if line := theme.Dim.Render("Change  ") + cells.Clean(old) + theme.Dim.Render("  to  ") + theme.Good.Render(cells.Clean(replacement)); cells.Width(line) <= width && !strings.Contains(replacement, "\n") {
		return []string{line}
	}
	return append([]string{cells.Truncate(theme.Dim.Render("Change  ")+cells.Clean(old), width)}, labelled(theme.Dim, "to      ", replacement, theme.Good, width)...)
}

// restOfFix owns up to what applying the fix changes besides the sites shown.
func (h *hint) restOfFix(theme *styles.Theme, width int) []string {
	if len(h.Sites) > mostMarks {
		return styles.Each(theme.Dim, cells.Wrap("Applying the fix mends the other places too.", width))
	}
	patched := h.text
	for _, site := range slices.Backward(h.Sites) {
		if 0 <= site.Start && site.Start <= site.End && site.End <= len(patched) {
			patched = patched[:site.Start] + site.Fix + patched[site.End:]
		}
	}
	if h.Fixed == "" || slices.Equal(strings.Fields(patched), strings.Fields(h.Fixed)) {
		return nil
	}
	return styles.Each(theme.Dim, cells.Wrap("Applying the fix also makes small edits that keep your query valid.", width))
}

// faultMessage words an answer that did not reach the stages.
func (h *hint) faultMessage(theme *styles.Theme, width int) message {
	m := message{title: theme.Warning.Render("! The check did not finish"), body: cells.Wrap(h.Message, width)}
	switch h.Verdict {
	case term.Valid:
		return examMessage(theme, "This is valid SQL.", width)
	case tutor.Invalid:
		m.title = theme.Bad.Render("✗ Not valid SQL yet")
	case tutor.BreaksRule:
		m.title = theme.Bad.Render("✗ This breaks a rule of the problem")
	case tutor.Unsupported:
		m.title = theme.Warning.Render("! qrhint cannot judge this query")
	case tutor.Failed:
		m.body = append(m.body, theme.Dim.Render("Your query is kept. Edit it, or press "+keymap.Hint.Name()+" to check it again."))
	}
	if len(h.Sites) > 0 {
		m.title += fmt.Sprintf(" · line %d", 1+strings.Count(h.text[:min(max(h.Sites[0].Start, 0), len(h.text))], "\n"))
	}
	if h.rung == tutor.RungFix && h.Fixed != "" {
		span, replacement := editor.Difference(h.text, h.Fixed)
		start := strings.LastIndexByte(h.Fixed[:span.Start], '\n') + 1
		rest, _, _ := strings.Cut(h.Fixed[span.Start+len(replacement):], "\n")
		m.body = append(m.body, labelled(theme.Dim, "Write   ", h.Fixed[start:span.Start]+replacement+rest, theme.Good, width)...)
	}
	return m
}

func labelled(labelStyle styles.Style, label, text string, style styles.Style, width int) []string {
	return cells.Hang(labelStyle.Render(label), styles.Each(style, cells.Wrap(text, width-cells.Width(label))))
}

// expand opens the message on the whole screen.
func (p *practice) expand() {
	p.app.push(&reader{app: p.app, title: p.problem.Title, opener: keymap.Expand, content: func(width int) []string {
		m := p.message(width, true)
		return append([]string{cells.Spread(m.title, m.aside, width), ""}, m.body...)
	}})
}

// showReview opens the learner's query beside the reference.
func (p *practice) showReview() {
	h, pack := p.last, p.problem.Pack
	content := func(width int) []string {
		theme := p.app.theme
		m := h.verdict(theme, min(width, proseWidth))
		lines := slices.Concat([]string{m.title}, m.body, []string{""})
		listing := func(title, text string, width int) []string {
			return append([]string{theme.Bold.Render(title)}, editor.Listing(theme, p.sql, strings.TrimSpace(text), width)...)
		}
		var earlier []string
		if round := p.app.Progress.Record(p.problem.ID).Round(); round.IsReview() {
			earlier = append([]string{""}, listing("Your earlier answer", round.Earlier, width)...)
		}
		if pack.HideSolutions {
			return slices.Concat(lines, listing("Your query", h.text, width), earlier, []string{"", theme.Dim.Render("This pack keeps its solutions hidden.")})
		}
		half := min((width-1)/2, proseWidth)
		yours := listing("Your query", h.text, half)
		lines = append(lines, cells.Beside(yours, cells.Widest(yours), "  ", listing("Reference", p.problem.Solutions[0], width-cells.Widest(yours)-2))...)
		if p.problem.Explanation != "" {
			lines = slices.Concat(lines, []string{""}, prose(theme, pack, p.problem.Explanation, width))
		}
		return append(lines, earlier...)
	}
	r := &reader{app: p.app, title: "Solved: " + p.problem.Title, opener: keymap.Hint, content: content}
	if next := p.app.next(p.problem); next != nil {
		r.offers = []components.Offer{components.Offers(keymap.Next, "next: "+cells.Truncate(cells.Clean(next.Title), 34))}
	}
	p.app.push(r)
}
