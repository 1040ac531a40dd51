package textfile

import (
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"
	"unicode"
)

// ErrNoHeader says that no row near the top of a CSV file names any of the wanted columns.
var ErrNoHeader = errors.New("no header row")

// maxTitleLines is how far down a header may be.
const maxTitleLines = 50

// CSV is the wanted columns of a CSV file.
type CSV struct {
	Separator  rune
	HeaderLine int
	Has        []bool   // for each wanted column, whether the header names it
	Others     []string // headers that name no wanted column
	Records    []Record // without empty rows and comments
}

// Record is a row of a CSV file.
type Record struct {
	Line  int
	Cells []Cell // one for each wanted column
}

// Cell is a field of a Record.
type Cell struct {
	Text string // without the space around it, unless that was inside quotes
	// Quoted says that the quotes were chosen for this cell, and are not the habit of the program that wrote it.
	Quoted bool
}

// ParseCSV reads decoded text whose fields are parted by commas, semicolons, tabs or bars. The header is the row
// that names the most of columns, in any order and case; what stands above it is a title.
func ParseCSV(name, text string, columns []string) (*CSV, error) {
	lines := strings.SplitAfter(text, "\n")
	head := findHeader(lines, columns)
	if head.matches == 0 {
		return nil, &Error{File: name, Line: 1, cause: ErrNoHeader, Message: "no header: one of the first lines must name the columns (" + strings.Join(columns, ", ") + ")"}
	}
	table := &CSV{Separator: head.separator, HeaderLine: head.line, Has: make([]bool, len(columns))}
	for i, column := range head.columns {
		switch {
		case column >= 0 && table.Has[column]:
			return nil, Errorf(name, head.line, "the header names %q twice", columns[column])
		case column >= 0:
			table.Has[column] = true
		case strings.TrimSpace(head.fields[i]) != "":
			table.Others = append(table.Others, strings.TrimSpace(head.fields[i]))
		}
	}
	return table, table.readRecords(name, lines, head)
}

type header struct {
	separator rune
	line      int
	fields    []string
	columns   []int // for each field, the wanted column or -1
	matches   int
}

func findHeader(lines, columns []string) header {
	keys := make([]string, len(columns))
	for i, column := range columns {
		keys[i] = headerKey(column)
	}
	var best header
	for i, line := range lines[:min(len(lines), maxTitleLines)] {
		for _, separator := range ",;\t|" {
			fields, err := newReader(line, separator).Read()
			if err != nil {
				continue
			}
			row := header{separator: separator, line: i + 1, fields: fields}
			for _, field := range fields {
				column := slices.Index(columns, field)
				if key := headerKey(field); column < 0 && key != "" {
					column = slices.Index(keys, key)
				}
				if column >= 0 {
					row.matches++
				}
				row.columns = append(row.columns, column)
			}
			if row.matches > best.matches {
				best = row
			}
		}
	}
	return best
}

// headerKey makes "Times a week", "timesAWeek" and "times_a_week" the same.
func headerKey(header string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || r == '_' || r == '-' {
			return -1
		}
		return unicode.ToLower(r)
	}, header)
}

func newReader(text string, separator rune) *csv.Reader {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma = separator
	reader.FieldsPerRecord = -1
	reader.TrimLeadingSpace = separator != '\t'
	return reader
}

func (t *CSV) readRecords(name string, lines []string, head header) error {
	body := lines[head.line:]
	quotesAll := strings.HasPrefix(lines[head.line-1], `"`)
	reader := newReader(strings.Join(body, ""), head.separator)
	for {
		fields, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if parseErr, ok := errors.AsType[*csv.ParseError](err); ok {
			cells, err := rereadBareQuote(body, parseErr, head.separator, quotesAll)
			if err != nil {
				return Errorf(name, head.line+parseErr.StartLine, `a quote is not closed, or one inside quotes is not doubled ("")`)
			}
			if err := t.add(name, head, head.line+parseErr.StartLine, cells); err != nil {
				return err
			}
			continue
		}
		line, _ := reader.FieldPos(0)
		if err := t.add(name, head, head.line+line, cellsOf(reader, fields, body, quotesAll)); err != nil {
			return err
		}
	}
}

// rereadBareQuote accepts a line such as `12" single,3`. The reader is not lazy throughout, since an unclosed
// quote would then swallow the rest of the file in silence.
func rereadBareQuote(body []string, fault *csv.ParseError, separator rune, quotesAll bool) ([]Cell, error) {
	if !errors.Is(fault, csv.ErrBareQuote) || fault.StartLine != fault.Line {
		return nil, fault
	}
	reader := newReader(body[fault.Line-1], separator)
	reader.LazyQuotes = true
	fields, err := reader.Read()
	if err != nil {
		return nil, err
	}
	return cellsOf(reader, fields, body[fault.Line-1:], quotesAll), nil
}

// cellsOf takes the fields that the reader has just read from the lines.
func cellsOf(reader *csv.Reader, fields, lines []string, quotesAll bool) []Cell {
	cells := make([]Cell, len(fields))
	for i, field := range fields {
		if line, column := reader.FieldPos(i); strings.HasPrefix(lines[line-1][column-1:], `"`) {
			cells[i] = Cell{Text: field, Quoted: !quotesAll}
		} else {
			cells[i].Text = strings.TrimSpace(field)
		}
	}
	return cells
}

func (t *CSV) add(name string, head header, line int, cells []Cell) error {
	filled := len(cells)
	for filled > 0 && cells[filled-1].Text == "" {
		filled--
	}
	width := len(head.fields)
	for strings.TrimSpace(head.fields[width-1]) == "" {
		width--
	}
	isComment := strings.HasPrefix(cells[0].Text, "#") && !cells[0].Quoted &&
		(len(cells) < width || filled == 1 && strings.HasPrefix(cells[0].Text, "# "))
	switch {
	case filled == 0 || isComment:
		return nil
	case filled > width:
		return Errorf(name, line, "%d fields, but the header has %d; put quotes around a value that holds %q", filled, width, head.separator)
	case len(cells) < width:
		return Errorf(name, line, "%d of the header's %d fields; end the row with %q for each empty one", len(cells), width, head.separator)
	}
	record := Record{Line: line, Cells: make([]Cell, len(t.Has))}
	for i, column := range head.columns[:width] {
		if column >= 0 {
			record.Cells[column] = cells[i]
		}
	}
	t.Records = append(t.Records, record)
	return nil
}
