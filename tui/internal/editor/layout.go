package editor

import (
	"slices"
	"sort"
	"strconv"
	"strings"

	"qrhint/tui/internal/cells"
)

// row is a row of the view: a piece of a line.
type row struct {
	Span
	line  int // counted from 1
	first bool
	last  bool // of its line
}

// holds reports whether a cursor at the offset is drawn on the row.
func (r row) holds(offset int) bool {
	return r.Start <= offset && (offset < r.End || offset == r.End && r.last)
}

// SetWidth sets the width of the view, line numbers included.
func (e *Editor) SetWidth(width int) {
	if width != e.width {
		e.width, e.rows = width, nil
	}
}

// Height is the number of rows that show the whole text.
func (e *Editor) Height() int { return len(e.layout()) }

// Line is the number of the line that holds the offset.
func (e *Editor) Line(offset int) int {
	return 1 + strings.Count(e.text[:min(max(offset, 0), len(e.text))], "\n")
}

func (e *Editor) gutter() int { return max(len(strconv.Itoa(e.Line(len(e.text)))), 2) + 2 }

func (e *Editor) layout() []row {
	if e.rows != nil {
		return e.rows
	}
	// The last column is kept for the cursor, so a line that fills the others needs no row more.
	width := max(e.width-e.gutter()-1, 1)
	e.rows = make([]row, 0, e.Line(len(e.text)))
	for start, line := 0, 1; start <= len(e.text); line++ {
		end := e.lineEnd(start)
		for r := (row{Span: Span{start, start}, line: line, first: true}); !r.last; r.Start, r.first = r.End, false {
			r.End = r.Start + cells.Break(e.text[r.Start:end], width)
			r.last = r.End == end
			e.rows = append(e.rows, r)
		}
		start = end + 1
	}
	return e.rows
}

// locate finds the row and the column of an offset.
func (e *Editor) locate(offset int) (index, column int) {
	rows := e.layout()
	index = sort.Search(len(rows), func(i int) bool { return rows[i].Start > offset }) - 1
	return index, e.column(rows[index], offset)
}

// column is the width of the row's text before the offset.
func (e *Editor) column(r row, offset int) int {
	column := 0
	for at := r.Start; at < min(offset, r.End); {
		glyph := cells.Next(e.text[at:r.End], column)
		at, column = at+glyph.Size, column+glyph.Width
	}
	return column
}

// vertical finds where the cursor lands so many rows of text away, and the column that it aims for.
func (e *Editor) vertical(distance int) (offset, goal int) {
	rows := e.layout()
	from, goal := e.locate(e.cursor)
	if e.goal >= 0 {
		goal = e.goal
	}
	r := rows[min(max(from+distance, 0), len(rows)-1)]
	if r.Span == rows[from].Span {
		if distance < 0 {
			return 0, goal
		}
		return len(e.text), goal
	}
	offset = r.Start
	for column := 0; offset < r.End; {
		glyph := cells.Next(e.text[offset:], column)
		if column += glyph.Width; column > goal || !r.holds(offset+glyph.Size) {
			break
		}
		offset += glyph.Size
	}
	return offset, goal
}

// Reveal puts the marks before the cursor in the view, until the next input.
func (e *Editor) Reveal() { e.revealing = true }

// scroll keeps in view the cursor and as many marks as fit with it.
func (e *Editor) scroll() {
	rows := e.layout()
	var wanted []int
	for _, m := range e.marks {
		wanted = append(wanted, m.Start)
	}
	if e.revealing {
		wanted = append(wanted, e.cursor)
	} else {
		wanted = slices.Insert(wanted, 0, e.cursor)
	}
	first, _ := e.locate(wanted[0])
	last := first
	for _, offset := range wanted {
		if index, _ := e.locate(offset); max(last, index)-min(first, index) < e.height {
			first, last = min(first, index), max(last, index)
		}
	}
	e.top = max(min(e.top, first, len(rows)-e.height), last-e.height+1, 0)
}
