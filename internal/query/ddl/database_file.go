package ddl

import (
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"

	"qrhint/internal/engine/sqlite"
	"qrhint/internal/query"
	"qrhint/internal/query/dialect"
)

// The limits on what is taken from a database file. Every check carries the sample data along.
const (
	maxFileRows  = 100_000
	maxFileBytes = 8 << 20
)

// IsDatabaseFile reports whether the file is a database of SQLite's.
func IsDatabaseFile(path string) bool {
	const header = "SQLite format 3\x00"
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() { // reading a pipe would empty it
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	start := make([]byte, len(header))
	_, err = io.ReadFull(file, start)
	return err == nil && string(start) == header
}

// Export is a database file as scripts.
type Export struct {
	Definitions, Inserts string
	Warnings             []string // of what is left out
}

// ReadDatabaseFile opens a database read-only. Of one that is too large it takes the first rows of each table, with
// those that they refer to.
func ReadDatabaseFile(path string) (Export, error) {
	conn, err := sqlite.OpenFile(path)
	if err != nil {
		return Export{}, fmt.Errorf("SQLite cannot open it: %w", err)
	}
	defer conn.Close()
	conn.LimitMemory(scriptMemory)
	x := &exporter{conn: conn}
	statements, err := definitions(conn)
	if err == nil {
		x.Definitions = joinStatements(withoutTriggers(statements))
		err = x.noteLeftOut()
	}
	if err != nil {
		return Export{}, fmt.Errorf("SQLite cannot read it: %w", err)
	}
	if x.schema, err = ParseSchema(x.Definitions, dialect.SQLite); err != nil {
		return Export{}, err
	}
	for quota := maxFileRows + 1; quota > 0; quota /= 2 {
		switch err := x.take(quota); {
		case err == nil && quota <= maxFileRows:
			x.Warnings = append(x.Warnings, fmt.Sprintf("the sample data is limited to %d rows and %d MiB, so it has only the first %d rows "+
				"of each table, and those that they refer to", maxFileRows, maxFileBytes>>20, quota))
			fallthrough
		case err == nil:
			x.Inserts = x.inserts()
			return x.Export, nil
		case !errors.Is(err, errFull):
			return Export{}, fmt.Errorf("SQLite cannot read it: %w", err)
		}
	}
	return Export{}, fmt.Errorf("even one row of each table is over the limit of %d MiB of sample data", maxFileBytes>>20)
}

var errFull = errors.New("the sample is full")

type exporter struct {
	Export
	conn   *sqlite.Plain
	schema *query.Schema

	tuples      [][]string // by table
	rows, bytes int
	present     map[*query.ForeignKey]map[string]bool // the keys that each foreign key can refer to by now
	wanted      []wantedRow
}

// wantedRow is the row that a foreign key refers to.
type wantedRow struct {
	key    *query.ForeignKey
	values string
}

func (x *exporter) noteLeftOut() error {
	return x.conn.Each("SELECT name FROM pragma_table_list WHERE type = 'virtual' ORDER BY 1", func(row []sqlite.Cell) error {
		x.Warnings = append(x.Warnings, "the virtual table "+row[0].Text+" is left out")
		return nil
	})
}

// take gathers up to so many rows of each table. If that leaves some out, it adds the parents of those it has.
func (x *exporter) take(quota int) error {
	x.tuples, x.rows, x.bytes, x.wanted = make([][]string, len(x.schema.Tables)), 0, 0, nil
	x.present = map[*query.ForeignKey]map[string]bool{}
	x.conn.LimitSteps(scriptSteps)
	for _, t := range x.schema.Tables {
		for i := range t.ForeignKeys {
			x.present[&t.ForeignKeys[i]] = map[string]bool{}
		}
	}
	for _, t := range x.schema.Tables {
		if err := x.add(t, "NOT INDEXED LIMIT "+strconv.Itoa(quota)); err != nil {
			return err
		}
	}
	for i := 0; i < len(x.wanted); i++ {
		w := x.wanted[i]
		if x.present[w.key][w.values] || len(x.tuples[w.key.Parent.Index]) < quota {
			continue
		}
		x.present[w.key][w.values] = true
		columns := pickCells(w.key.ParentColumns, func(i int) string { return w.key.Parent.Columns[i].SQLName })
		if err := x.add(w.key.Parent, "WHERE ("+columns+") = ("+w.values+")"); err != nil {
			return err
		}
	}
	return nil
}

func pickCells(columns []int, spell func(int) string) string {
	spelled := make([]string, len(columns))
	for n, i := range columns {
		spelled[n] = spell(i)
	}
	return strings.Join(spelled, ",")
}

// add takes the rows of a table that the end of a query picks.
func (x *exporter) add(t *query.Table, picking string) error {
	var referring []*query.ForeignKey
	for key := range x.present {
		if key.Parent == t {
			referring = append(referring, key)
		}
	}
	stored := implicitColumns(t, false)
	return x.conn.Each("SELECT * FROM "+t.SQLName+" "+picking, func(row []sqlite.Cell) error {
		literal := func(i int) string { return cellLiteral(row[i]) }
		tuple := "(" + pickCells(stored, literal) + ")"
		if x.rows, x.bytes = x.rows+1, x.bytes+len(tuple); x.rows > maxFileRows || x.bytes > maxFileBytes {
			return errFull
		}
		x.tuples[t.Index] = append(x.tuples[t.Index], tuple)
		for _, key := range referring {
			x.present[key][pickCells(key.ParentColumns, literal)] = true
		}
		for i, key := range t.ForeignKeys {
			x.wanted = append(x.wanted, wantedRow{&t.ForeignKeys[i], pickCells(key.Columns, literal)})
		}
		return nil
	})
}

func cellLiteral(cell sqlite.Cell) string {
	switch cell.Class {
	case sqlite.Integer:
		return strconv.FormatInt(cell.Int, 10)
	case sqlite.Real:
		text := strings.Replace(strconv.FormatFloat(cell.Real, 'g', -1, 64), "Inf", "9e999", 1)
		if !strings.ContainsAny(text, ".e") {
			text += ".0"
		}
		return text
	case sqlite.Text:
		return dialect.SQLite.QuoteString(strings.ReplaceAll(strings.ToValidUTF8(cell.Text, "\uFFFD"), "\x00", "\uFFFD"))
	case sqlite.Blob:
		return "X'" + hex.EncodeToString([]byte(cell.Text)) + "'"
	}
	return "NULL"
}

// inserts passes over a row that comes twice, as a parent may whose key is spelt in two ways.
func (x *exporter) inserts() string {
	const rowsPerInsert = 500
	var text strings.Builder
	for i, tuples := range x.tuples {
		for some := range slices.Chunk(tuples, rowsPerInsert) {
			text.WriteString("INSERT OR IGNORE INTO " + x.schema.Tables[i].SQLName + " VALUES\n" + strings.Join(some, ",\n") + ";\n")
		}
	}
	return text.String()
}
