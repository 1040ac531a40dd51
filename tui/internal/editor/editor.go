// Package editor is a text editor that can colour and mark spans. It knows no SQL: a Language tells it
// what to colour and what to offer.
package editor

import (
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"

	"qrhint/tui/internal/cells"
	"qrhint/tui/internal/keymap"
)

const indent = "  "

// Language is what the editor needs to know about the text.
type Language interface {
	// Highlight returns the spans to colour, in order.
	Highlight(text string) []Run
	// Complete offers replacements for the text from start up to the cursor. Unless asked, it offers them
	// only where they are likely to be wanted.
	Complete(text string, cursor int, asked bool) (start int, candidates []Candidate)
}

// Outcome is what an input did.
type Outcome struct {
	Changed bool
	Change  Change
	Copied  string // text for the terminal's clipboard
	Refused string // why nothing happened, for the user
}

// Editor is the text with its view.
type Editor struct {
	buffer
	language Language
	runs     []Run
	marks    []Mark
	menu     menu
	burst    burst

	width, height int
	rows          []row // nil when they need laying out
	top           int   // the first row shown
	goal          int   // the column that a run of vertical moves keeps to, or -1
	afterReturn   bool
	revealing     bool // see Reveal
}

// New opens text with the cursor at its end.
func New(text string, language Language) *Editor {
	e := &Editor{language: language, goal: -1, width: 80, height: 1, burst: burst{now: time.Now}}
	e.text = normalize(text)
	e.moveTo(len(e.text), false)
	e.runs = language.Highlight(e.text)
	return e
}

func normalize(text string) string { return strings.ToValidUTF8(cells.Newlines(text), "\uFFFD") }

// Text is the whole text.
func (e *Editor) Text() string { return e.text }

// Selected is the selected text.
func (e *Editor) Selected() string {
	s := e.selection()
	return e.text[s.Start:s.End]
}

// Dismiss closes the completions or drops the selection, and reports whether there was either.
func (e *Editor) Dismiss() bool {
	if e.menu.open() {
		e.menu = menu{}
		return true
	}
	had := e.cursor != e.anchor
	e.anchor = e.cursor
	return had
}

// Paste puts text in place of the selection, as one step and with no indentation added.
func (e *Editor) Paste(text string) Outcome {
	e.burst.keys = 0
	return e.replace(e.selection(), normalize(text), single)
}

// Rewrite makes the whole text the given one, as one step.
func (e *Editor) Rewrite(text string) Outcome {
	span, replacement := Difference(e.text, normalize(text))
	return e.replace(span, replacement, single)
}

// Press handles a key of keymap.Moving or keymap.Editing, or one that types. Pasting is the caller's job,
// since the caller keeps the clipboard.
func (e *Editor) Press(key tea.KeyPressMsg) Outcome {
	e.revealing = false
	e.burst.note()
	// A terminal without bracketed paste sends CRLF as two keys.
	secondHalf := e.afterReturn && key.String() == "ctrl+j"
	if e.afterReturn = key.Code == tea.KeyEnter; secondHalf {
		return Outcome{}
	}
	if text := keymap.Typed(key); text != "" {
		outcome := e.replace(e.selection(), text, typing)
		e.offer(false)
		return outcome
	}
	if motion, selecting := keymap.Motion(key); motion != keymap.None {
		if selecting || !e.menu.choose(motion) {
			e.menu = menu{}
			e.move(motion, selecting)
		}
		return Outcome{}
	}
	return e.perform(keymap.Editing.Action(key))
}

func (e *Editor) perform(action keymap.Action) Outcome {
	switch action {
	case keymap.Newline:
		return e.newline()
	case keymap.Tab:
		return e.tab()
	case keymap.Outdent:
		if e.menu.choose(keymap.Up) {
			return Outcome{}
		}
		return e.reindent(outdent)
	case keymap.Complete:
		e.offer(true)
	case keymap.Backspace:
		offering := e.menu.open()
		outcome := e.erase(e.before(e.cursor), erasing)
		if offering {
			e.offer(false)
		}
		return outcome
	case keymap.Delete:
		return e.erase(e.after(e.cursor), erasing)
	case keymap.DeleteWord:
		return e.erase(e.wordBefore(e.cursor), single)
	case keymap.DeleteToStart:
		return e.erase(min(e.lineStart(e.cursor), e.before(e.cursor)), single)
	case keymap.DeleteToEnd:
		return e.erase(max(e.lineEnd(e.cursor), e.after(e.cursor)), single)
	case keymap.Undo:
		if change, ok := e.undo(); ok {
			return e.changed(change)
		}
		return Outcome{Refused: "Nothing to undo."}
	case keymap.Redo:
		if change, ok := e.redo(); ok {
			return e.changed(change)
		}
		return Outcome{Refused: "Nothing to redo."}
	case keymap.SelectAll:
		e.menu, e.anchor = menu{}, 0
		e.moveTo(len(e.text), true)
	case keymap.Cut:
		copied := e.Selected()
		outcome := e.erase(e.cursor, single)
		outcome.Copied = copied
		return outcome
	}
	return Outcome{}
}

func (e *Editor) replace(s Span, text string, kind stroke) Outcome {
	if e.text[s.Start:s.End] == text {
		e.menu = menu{}
		e.moveTo(e.snap(s.End), false)
		return Outcome{}
	}
	if grown := len(text) - (s.End - s.Start); grown > 0 && len(e.text)+grown > MaxSize {
		return Outcome{Refused: "That would make the text longer than 128 KiB, so it was left out."}
	}
	return e.changed(e.edit(s, text, kind))
}

func (e *Editor) changed(change Change) Outcome {
	e.runs = e.language.Highlight(e.text)
	for i := range e.marks {
		e.marks[i].Span = change.Carry(e.marks[i].Span)
	}
	e.rows, e.goal, e.menu, e.revealing = nil, -1, menu{}, false
	return Outcome{Changed: true, Change: change}
}

// erase deletes the selection or, with none, the text between the cursor and the offset.
func (e *Editor) erase(offset int, kind stroke) Outcome {
	if e.cursor != e.anchor {
		return e.replace(e.selection(), "", single)
	}
	return e.replace(Span{min(offset, e.cursor), max(offset, e.cursor)}, "", kind)
}

// tab accepts the completion on offer. After a word it asks for one, as in a shell; elsewhere it indents.
func (e *Editor) tab() Outcome {
	if e.cursor != e.anchor {
		return e.reindent(func(line string) string { return indent + line })
	}
	if e.burst.pasting() {
		return e.replace(e.selection(), "\t", typing)
	}
	if !e.menu.open() && e.cursor > 0 && e.classAt(e.before(e.cursor)) == letter {
		if e.offer(true); len(e.menu.candidates) > 1 {
			return Outcome{}
		}
	}
	// A word that is already whole takes the blank, or the next word would run into it.
	if e.menu.open() && e.menu.candidates[e.menu.chosen].Text != e.text[e.menu.start:e.cursor] {
		return e.replace(Span{e.menu.start, e.cursor}, e.menu.candidates[e.menu.chosen].Text, single)
	}
	return e.replace(e.selection(), indent, typing)
}

func (e *Editor) newline() Outcome {
	s := e.selection()
	if e.burst.pasting() {
		return e.replace(s, "\n", single)
	}
	start := e.lineStart(s.Start)
	text := "\n" + e.text[start:min(e.indentEnd(start), s.Start)]
	if strings.HasSuffix(strings.TrimRight(e.text[start:s.Start], " "), "(") {
		text += indent
	}
	return e.replace(s, text, single)
}

func outdent(line string) string {
	for _, prefix := range []string{indent, " ", "\t"} {
		if rest, found := strings.CutPrefix(line, prefix); found {
			return rest
		}
	}
	return line
}

// reindent changes every line that the selection touches, and keeps them selected.
func (e *Editor) reindent(change func(line string) string) Outcome {
	s, fromEnd := e.selection(), len(e.text)-e.cursor
	block := Span{e.lineStart(s.Start), e.lineEnd(max(s.Start, s.End-1))}
	lines := strings.Split(e.text[block.Start:block.End], "\n")
	for i, line := range lines {
		lines[i] = change(line)
	}
	outcome := e.replace(block, strings.Join(lines, "\n"), single)
	if s.Start == s.End {
		e.moveTo(e.snap(max(block.Start, len(e.text)-fromEnd)), false)
	} else {
		e.anchor = block.Start
	}
	return outcome
}

func (e *Editor) move(motion keymap.Action, selecting bool) {
	to, goal := e.cursor, -1
	collapses := !selecting && e.cursor != e.anchor
	switch motion {
	case keymap.Left:
		if to = e.before(to); collapses {
			to = e.selection().Start
		}
	case keymap.Right:
		if to = e.after(to); collapses {
			to = e.selection().End
		}
	case keymap.WordLeft:
		to = e.wordBefore(to)
	case keymap.WordRight:
		to = e.wordAfter(to)
	case keymap.LineStart:
		if to = e.snap(e.indentEnd(to)); to == e.cursor {
			to = e.lineStart(to)
		}
	case keymap.LineEnd:
		to = e.lineEnd(to)
	case keymap.TextStart:
		to = 0
	case keymap.TextEnd:
		to = len(e.text)
	case keymap.Up:
		to, goal = e.vertical(-1)
	case keymap.Down:
		to, goal = e.vertical(1)
	case keymap.PageUp:
		to, goal = e.vertical(-e.height)
	case keymap.PageDown:
		to, goal = e.vertical(e.height)
	}
	e.moveTo(to, selecting)
	e.goal = goal
}
