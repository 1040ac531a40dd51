package problems

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/query/dialect"
	"qrhint/internal/textfile"
)

// rowsPerInsert keeps each statement far below the front end's limit on its length.
const rowsPerInsert = 1000

// csvHabits is how a CSV file spells dates and numbers. What the manifest leaves open, the file's own cells settle.
type csvHabits struct {
	dates   textfile.DateOrder
	decimal textfile.DecimalMark
}

// addCSV appends the rows of a CSV file as INSERTs into the table that the file is named after.
func (p *Pack) addCSV(file, text string, stated csvHabits) error {
	table, err := p.tableOf(file)
	if err != nil {
		return err
	}
	csv, err := p.readCSV(file, text, table)
	if err != nil {
		return err
	}
	columns := columnsOf(table, csv, stated)
	var names []string
	for _, column := range columns {
		names = append(names, column.SQLName)
	}
	p.addData(file, "")
	var sql strings.Builder
	for n, record := range csv.Records {
		if n%rowsPerInsert == 0 {
			fmt.Fprintf(&sql, "; INSERT INTO %s (%s) VALUES ", table.SQLName, strings.Join(names, ", "))
		} else {
			sql.WriteString(",\n")
		}
		p.origins = append(p.origins, origin{len(p.Data) + sql.Len(), file, record.Line})
		literals := make([]string, len(columns))
		for i, column := range columns {
			value, err := column.value(record.Cells[column.index], p.schema.Dialect)
			if err != nil {
				return textfile.Errorf(file, record.Line, "%s: %v", column.Name, err)
			}
			literals[i] = value.Literal(column.Type, p.schema.Dialect)
		}
		sql.WriteString("(" + strings.Join(literals, ", ") + ")")
	}
	p.Data += sql.String()
	return nil
}

// columnsOf returns the columns that the file has. One program spelled all its numbers, but its dates may be text
// that each column took from elsewhere.
func columnsOf(table *query.Table, csv *textfile.CSV, stated csvHabits) []csvColumn {
	if stated.decimal == "" {
		numbers := cellsOf(csv, func(i int) bool { return table.Columns[i].Type.Kind.IsNumber() })
		stated.decimal = textfile.DecimalMarkOf(numbers, csv.Separator)
	}
	var columns []csvColumn
	for i, column := range table.Columns {
		if !csv.Has[i] {
			continue
		}
		habits := stated
		if habits.dates == "" && isDay(column.Type) {
			habits.dates = textfile.DateOrderOf(cellsOf(csv, func(j int) bool { return j == i }))
		}
		columns = append(columns, csvColumn{column, i, habits})
	}
	return columns
}

func (p *Pack) tableOf(file string) (*query.Table, error) {
	stem := strings.TrimSuffix(filepath.Base(file), filepath.Ext(file))
	var names []string
	for _, table := range p.schema.Tables {
		names = append(names, table.Name)
	}
	i := slices.Index(names, stem)
	if i < 0 {
		i = slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, stem) })
	}
	if i < 0 {
		return nil, textfile.Errorf(file, 0, "name the file after its table: %s", strings.Join(names, ", "))
	}
	return p.schema.Tables[i], nil
}

// readCSV tells of every way in which the file and its table do not fit.
func (p *Pack) readCSV(file, text string, table *query.Table) (*textfile.CSV, error) {
	var names, absent, optional []string
	for _, column := range table.Columns {
		names = append(names, column.Name)
	}
	csv, err := textfile.ParseCSV(file, text, names)
	if err != nil {
		return nil, err
	}
	for i, column := range table.Columns {
		if !csv.Has[i] {
			absent = append(absent, column.Name)
		}
		if !csv.Has[i] && !column.NotNull { // of the others, a serial is meant, and the rest break their constraint
			optional = append(optional, column.Name)
		}
	}
	switch {
	case csv.Others != nil && absent != nil: // likely a misspelling
		return nil, textfile.Errorf(file, csv.HeaderLine, "%s has no column %q, and the header lacks %s", table.Name, csv.Others[0], strings.Join(absent, ", "))
	case csv.Records == nil:
		p.warn(file, csv.HeaderLine, "there are no rows below the header")
	case csv.Others != nil:
		p.warn(file, csv.HeaderLine, "left out, since %s has no such column: %s", table.Name, strings.Join(csv.Others, ", "))
	case optional != nil:
		p.warn(file, csv.HeaderLine, "not in the header, and so NULL or the default in every row: %s", strings.Join(optional, ", "))
	}
	return csv, nil
}

// cellsOf lists the text of the cells in the chosen columns.
func cellsOf(csv *textfile.CSV, chosen func(column int) bool) []string {
	var cells []string
	for _, record := range csv.Records {
		for i, cell := range record.Cells {
			if chosen(i) {
				cells = append(cells, strings.TrimSpace(cell.Text))
			}
		}
	}
	return cells
}

type csvColumn struct {
	query.Column
	index  int
	habits csvHabits
}

func isDay(t query.Type) bool { return t.Kind == query.Date || t.Kind == query.Timestamp }

func (c csvColumn) value(cell textfile.Cell, d *dialect.Dialect) (query.Value, error) {
	if c.Type.Kind == query.Text {
		if !cell.Quoted && slices.Contains([]string{"", "NULL", `\N`}, cell.Text) {
			return query.Value{}, nil
		}
		return query.ParseValue(cell.Text, c.Type, d)
	}
	text := strings.TrimSpace(cell.Text)
	var err error
	switch {
	case slices.Contains([]string{"", "NULL", `\N`, "NA", "N/A", "#N/A"}, strings.ToUpper(text)):
		return query.Value{}, nil
	case c.Type.Kind.IsNumber():
		text, err = textfile.PlainNumber(text, c.habits.decimal, c.Type.Kind == query.Int)
	case isDay(c.Type):
		text, err = textfile.PlainDate(text, c.habits.dates)
		d = dialect.Default // which knows the names of the months
	}
	switch {
	case errors.Is(err, textfile.ErrDateOrder):
		return query.Value{}, fmt.Errorf(`%w; write it as YYYY-MM-DD, or put date_order = "dmy" or "mdy" in %s`, err, manifestFile)
	case errors.Is(err, textfile.ErrDecimalMark):
		return query.Value{}, fmt.Errorf(`%w; put decimal_mark = "." or "," in %s`, err, manifestFile)
	case err != nil:
		return query.Value{}, err
	}
	return query.ParseValue(text, c.Type, d)
}
