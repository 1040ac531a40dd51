package editor

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"qrhint/tui/internal/cells"
)

// MaxSize is the most bytes that the editor holds. It is well above what a check accepts, so that a query
// that is too long is still there to be shortened.
const MaxSize = 128 << 10

// The history forgets its oldest steps beyond either bound.
const (
	maxSteps        = 1000
	maxHistoryBytes = 4 * MaxSize
)

// Span is a half-open range of bytes.
type Span struct{ Start, End int }

// Touches reports whether two spans overlap or meet.
func (s Span) Touches(other Span) bool { return s.Start <= other.End && other.Start <= s.End }

// Change says that the bytes of Span gave way to Size others.
type Change struct {
	Span
	Size int
}

// Carry returns where a span of the text before the change lies after it. Text typed at either edge stays
// outside.
func (c Change) Carry(s Span) Span {
	grown := c.Size - (c.End - c.Start)
	switch {
	case s.End <= c.Start:
		return s
	case s.Start >= c.End:
		return Span{s.Start + grown, s.End + grown}
	}
	return Span{min(s.Start, c.Start), max(s.End, c.End) + grown}
}

// stroke is the kind of an edit. A run of typing, or of erasing, is undone as one.
type stroke uint8

const (
	single stroke = iota
	typing
	erasing
)

type step struct {
	at                int
	removed, inserted string
	cursor, anchor    int // before the step
}

// buffer is the text, the cursor and the history. The cursor and the anchor always lie between characters.
type buffer struct {
	text         string
	cursor       int
	anchor       int // the other end of the selection; the cursor if there is none
	done, undone []step
	run          stroke // the kind of edit that may still join the last step
}

func (b *buffer) selection() Span { return Span{min(b.cursor, b.anchor), max(b.cursor, b.anchor)} }

func (b *buffer) moveTo(offset int, selecting bool) {
	b.cursor, b.run = offset, single
	if !selecting {
		b.anchor = offset
	}
}

// edit replaces the span, records the step, and leaves the cursor after the new text.
func (b *buffer) edit(s Span, text string, kind stroke) Change {
	// The clones keep a step from holding on to a whole text.
	next := step{s.Start, strings.Clone(b.text[s.Start:s.End]), strings.Clone(text), b.cursor, b.anchor}
	if kind == single || kind != b.run || !b.done[len(b.done)-1].absorb(next) {
		b.done = append(b.done, next)
		b.forget()
	}
	change := b.splice(s, text)
	b.undone, b.run = nil, kind
	return change
}

// absorb joins next to the step if it carries on from it. A new word starts a new step.
func (s *step) absorb(next step) bool {
	switch {
	case next.removed == "" && next.at == s.at+len(s.inserted):
		if strings.HasSuffix(s.inserted, " ") && next.inserted != " " {
			return false
		}
		s.inserted += next.inserted
	case next.inserted == "" && s.inserted == "" && next.at+len(next.removed) == s.at:
		s.at, s.removed = next.at, next.removed+s.removed
	case next.inserted == "" && s.inserted == "" && next.at == s.at:
		s.removed += next.removed
	default:
		return false
	}
	return true
}

func (b *buffer) forget() {
	size := 0
	for i, s := range slices.Backward(b.done) {
		if size += len(s.removed) + len(s.inserted); size > maxHistoryBytes || len(b.done)-i > maxSteps {
			b.done = slices.Delete(b.done, 0, i+1)
			return
		}
	}
}

func (b *buffer) splice(s Span, text string) Change {
	b.text = b.text[:s.Start] + text + b.text[s.End:]
	b.moveTo(b.snap(s.Start+len(text)), false)
	return Change{s, len(text)}
}

func (b *buffer) undo() (Change, bool) {
	if len(b.done) == 0 {
		return Change{}, false
	}
	s := b.done[len(b.done)-1]
	b.done, b.undone = b.done[:len(b.done)-1], append(b.undone, s)
	change := b.splice(Span{s.at, s.at + len(s.inserted)}, s.removed)
	b.cursor, b.anchor = s.cursor, s.anchor
	return change, true
}

func (b *buffer) redo() (Change, bool) {
	if len(b.undone) == 0 {
		return Change{}, false
	}
	s := b.undone[len(b.undone)-1]
	b.undone, b.done = b.undone[:len(b.undone)-1], append(b.done, s)
	return b.splice(Span{s.at, s.at + len(s.removed)}, s.inserted), true
}

func (b *buffer) lineStart(offset int) int { return strings.LastIndexByte(b.text[:offset], '\n') + 1 }

func (b *buffer) lineEnd(offset int) int {
	if i := strings.IndexByte(b.text[offset:], '\n'); i >= 0 {
		return offset + i
	}
	return len(b.text)
}

// indentEnd is where the blanks at the start of the offset's line end.
func (b *buffer) indentEnd(offset int) int {
	return len(b.text) - len(strings.TrimLeft(b.text[b.lineStart(offset):], " \t"))
}

func (b *buffer) after(offset int) int {
	if offset == len(b.text) {
		return offset
	}
	return offset + cells.Next(b.text[offset:], 0).Size
}

func (b *buffer) before(offset int) int {
	if offset == 0 {
		return 0
	}
	// Characters can only be told apart going forward, but two ASCII bytes are never one character.
	start := offset - 1
	for start > 0 && b.text[start-1] != '\n' && b.text[start]|b.text[start-1] >= utf8.RuneSelf {
		start--
	}
	for next := b.after(start); next < offset; next = b.after(start) {
		start = next
	}
	return start
}

// snap moves an offset that an edit left inside a character to its end.
func (b *buffer) snap(offset int) int {
	if offset == 0 {
		return 0
	}
	return b.after(b.before(offset))
}

type class uint8

const (
	blank class = iota
	letter
	symbol
)

func (b *buffer) classAt(offset int) class {
	switch r, _ := utf8.DecodeRuneInString(b.text[offset:]); {
	case unicode.IsSpace(r):
		return blank
	case r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r):
		return letter
	}
	return symbol
}

func (b *buffer) wordBefore(offset int) int {
	for seen := blank; offset > 0; {
		previous := b.before(offset)
		c := b.classAt(previous)
		if seen != blank && c != seen {
			break
		}
		seen, offset = c, previous
	}
	return offset
}

func (b *buffer) wordAfter(offset int) int {
	for seen := blank; offset < len(b.text); offset = b.after(offset) {
		c := b.classAt(offset)
		if seen != blank && c != seen {
			break
		}
		seen = c
	}
	return offset
}

// Difference finds the smallest span of old that must be replaced to make it text, and its replacement.
func Difference(old, text string) (Span, string) {
	inside := func(s string, i int) bool { return i < len(s) && !utf8.RuneStart(s[i]) }
	start := 0
	for start < min(len(old), len(text)) && old[start] == text[start] {
		start++
	}
	for start > 0 && inside(old, start) {
		start--
	}
	tail := 0
	for tail < min(len(old), len(text))-start && old[len(old)-1-tail] == text[len(text)-1-tail] {
		tail++
	}
	for inside(old, len(old)-tail) {
		tail--
	}
	return Span{start, len(old) - tail}, text[start : len(text)-tail]
}
