package trace

import (
	"fmt"
	"strings"
)

// String spells a cell. It quotes text that would look like NULL, like nothing, or like the same text unpadded.
func (c Cell) String() string {
	switch {
	case c.Absent:
		return ""
	case c.Null:
		return "NULL"
	case c.Text == "" || c.Text == "NULL" || strings.TrimSpace(c.Text) != c.Text:
		return "'" + c.Text + "'"
	}
	return c.Text
}

// Remark is what to say beside a row.
func (r Row) Remark() string {
	if r.Wrong {
		return "not a right row"
	}
	return r.Note
}

// Footnote says what the step leaves out, if anything.
func (s Step) Footnote() string {
	switch {
	case s.Failure != "":
		return ""
	case s.Uncounted:
		return fmt.Sprintf("… and over %d more", s.Omitted)
	case s.Omitted > 0:
		return fmt.Sprintf("… and %d more", s.Omitted)
	case len(s.Rows) == 0:
		return "(no rows)"
	}
	return ""
}

// StartsGroup reports whether a row is the first of its group, other than of the first group. Rows that are
// together only because they are equal have a fate, and need no line between them.
func (s Step) StartsGroup(row int) bool {
	return row > 0 && s.Rows[row].Fate == "" && s.Rows[row].Group != s.Rows[row-1].Group
}
