package ddl

import (
	"errors"
	"math"
	"slices"
	"strings"

	"qrhint/internal/engine/sqlite"
	"qrhint/internal/query"
	"qrhint/internal/query/dialect"
	"qrhint/internal/query/syntax"
)

// Where the server is the embedded library, it runs the script. We then read the definitions that it has kept, and
// ask it for the rows.

// What a script may cost.
const scriptSteps, scriptMemory = 200_000_000, 256 << 20

// run is a database on which scripts have been run.
type run struct {
	*sqlite.Plain
	skipped []warning
}

func newRun(definitions string) (*run, error) {
	conn, err := (&query.Library{Definitions: definitions}).Open()
	if err != nil {
		return nil, query.Invalidf(query.CodeDefinition, query.Span{}, "SQLite cannot start: %v", err)
	}
	conn.LimitSteps(scriptSteps)
	conn.LimitMemory(scriptMemory)
	return &run{Plain: conn}, nil
}

func (r *run) script(text string, d *dialect.Dialect) error {
	return readScript(text, d, func(s *script, st statement) {
		if r.skips(st) {
			return
		}
		span := st.Cover(st.All())
		if err := r.Each(span.Of(s.text), func([]sqlite.Cell) error { return nil }); err != nil {
			if offset := r.ErrorOffset(); offset >= 0 {
				span.Start += offset
			}
			panic(scriptError(span, err))
		}
	}, func() {})
}

func scriptError(span query.Span, err error) *query.Error {
	if errors.Is(err, sqlite.ErrTooLarge) || errors.Is(err, sqlite.ErrTooLong) {
		return query.TooLargef(span, "the script needs more than %d million steps or %d MiB", scriptSteps/1_000_000, scriptMemory>>20)
	}
	return query.Invalidf(query.CodeDefinition, span, "SQLite refuses this: %v", err)
}

// skips reports whether a statement is left out: it changes nothing that a query sees, or is about SQLite's own tables.
func (r *run) skips(st statement) bool {
	name := st.Find(syntax.Range{Lo: 0, Hi: min(st.End, 4)}, "table", "into", "from") + 1
	if st.Is(name, "if") {
		name += 3
	}
	switch {
	case st.Is(0, "pragma", "begin", "commit", "end", "analyze", "vacuum", "reindex", "select", "explain"):
		passRest(st.Cursor)
	case st.Word(1) == "virtual":
		r.skipped = append(r.skipped, warning{st.Span(0, 0).Start, "the virtual table " + st.Written(name) + " is left out"})
	case st.Is(0, "attach", "detach"):
		panic(query.Invalidf(query.CodeDefinition, st.Here(), "%s is about another file: put that file's tables here instead", strings.ToUpper(st.Word(0))))
	default:
		return isSQLiteTable(st.Name(name))
	}
	return true
}

// definesTables reports whether a script of data brings its own tables, as a dump does.
func definesTables(text string, d *dialect.Dialect) bool {
	lexer := syntax.NewLexer(text, d)
	for before, x := "", lexer.Next(); x.Kind != syntax.End; before, x = x.Word, lexer.Next() {
		if x.Word == "table" && (before == "create" || before == "temp" || before == "temporary") {
			return true
		}
	}
	return false
}

// definitions lists the statements that make what the database holds.
func definitions(conn *sqlite.Plain) (statements []string, err error) {
	const all = `SELECT sql FROM (SELECT 0 AS temporary, rowid, * FROM sqlite_schema UNION ALL SELECT 1, rowid, * FROM sqlite_temp_schema)
		WHERE sql NOT NULL AND tbl_name IN (SELECT name FROM pragma_table_list WHERE type IN ('table', 'view') AND name NOT GLOB 'sqlite_*')
		ORDER BY temporary, rowid`
	err = conn.Each(all, func(row []sqlite.Cell) error {
		statements = append(statements, row[0].Text)
		return nil
	})
	return statements, err
}

// withoutTriggers leaves out what would change rows as they are loaded.
func withoutTriggers(statements []string) []string {
	return slices.DeleteFunc(slices.Clone(statements), func(s string) bool { return strings.HasPrefix(s, "CREATE TRIGGER") })
}

// joinStatements makes a script of the statements, each closed even if it ends in a comment.
func joinStatements(statements []string) string {
	var text strings.Builder
	for _, statement := range statements {
		if text.WriteString(statement); strings.Contains(statement[strings.LastIndexByte(statement, '\n')+1:], "--") {
			text.WriteByte('\n')
		}
		text.WriteString(";\n")
	}
	return text.String()
}

// inPlace lays the kept statements out where the text has them, as far as it has them unchanged, so that a message
// about one has the right line.
func inPlace(statements []string, text string) string {
	var out []byte
	for _, statement := range statements {
		body := statement[max(0, strings.IndexByte(statement, '(')):]
		from := min(len(out), len(text))
		if at := strings.Index(text[from:], body); at >= 0 {
			for _, c := range []byte(text[from:max(from, from+at-len(statement)+len(body))]) {
				if c != '\n' {
					c = ' '
				}
				out = append(out, c)
			}
		}
		out = append(out, strings.TrimSuffix(joinStatements([]string{statement}), "\n")...)
	}
	return string(out)
}

// readEmbedded has the library run the definitions, and then reads what it made of them. The rows of sample, or else
// those among the definitions, settle the types that the declarations leave open.
func (r *schemaReader) readEmbedded(text, sample string) error {
	d := r.schema.Dialect
	made, err := newRun("")
	if err != nil {
		return err
	}
	defer made.Close()
	if err := made.script(text, d); err != nil {
		return err
	}
	statements, err := definitions(made.Plain)
	if err != nil {
		return scriptError(query.Span{}, err)
	}
	r.schema.Library = &query.Library{Definitions: joinStatements(withoutTriggers(statements))}
	r.script, r.warnings, r.sample = newScript(text, d), made.skipped, made.Plain
	if strings.TrimSpace(sample) != "" && sample != text {
		// A fault in the data is reported to whoever asks for its rows.
		if filled, err := fill(r.schema, sample); err == nil {
			defer filled.Close()
			r.sample = filled.Plain
		}
	}
	r.sample.LimitSteps(scriptSteps)
	return readScript(inPlace(statements, text), d, r.read, func() {
		r.finish()
		for _, table := range r.schema.Tables {
			r.settleKey(table)
		}
	})
}

// fill runs a script of data. The caller closes the result.
func fill(schema *query.Schema, text string) (*run, error) {
	tables := schema.Library.Definitions
	if definesTables(text, schema.Dialect) {
		tables = ""
	}
	r, err := newRun(tables)
	if err != nil {
		return nil, err
	}
	if err := r.script(text, schema.Dialect); err != nil {
		r.Close()
		return nil, err
	}
	return r, nil
}

// embeddedData is ParseData. A value that does not fit its column's type is kept as it is.
func embeddedData(schema *query.Schema, text string) (query.Database, error) {
	r, err := fill(schema, text)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	db, rows, cells := make(query.Database, len(schema.Tables)), 0, 0
	for _, t := range schema.Tables {
		err := r.Each("SELECT * FROM "+t.SQLName+" NOT INDEXED", func(stored []sqlite.Cell) error {
			if rows, cells = rows+1, cells+len(stored); rows > maxRows || cells > maxCells {
				return query.TooLargef(query.Span{}, "the data has more than %d rows or %d values", maxRows, maxCells)
			}
			if len(stored) != len(t.Columns) {
				return query.Invalidf(query.CodeData, query.Span{}, "the data gives %s other columns than the schema does", t.SQLName)
			}
			row := make(query.Row, len(stored))
			for i, cell := range stored {
				row[i] = storedValue(cell, t.Columns[i].Type.Kind)
			}
			db[t.Index] = append(db[t.Index], row)
			return nil
		})
		if ours, ok := errors.AsType[*query.Error](err); ok {
			return nil, ours
		} else if err != nil {
			return nil, scriptError(query.Span{}, err)
		}
	}
	return db, nil
}

// storedValue is the value of a cell, in the kind of its column if it is one of those.
func storedValue(cell sqlite.Cell, kind query.Kind) query.Value {
	var v query.Value
	switch cell.Class {
	case sqlite.Null:
		return v
	case sqlite.Integer:
		v = query.WholeValue(query.Int, cell.Int)
	case sqlite.Real:
		v = query.RealValue(max(-math.MaxFloat64, min(cell.Real, math.MaxFloat64)))
	default:
		if moment, ok := query.CalendarValue(cell.Text, kind); ok {
			return moment
		}
		return query.TextValue(strings.ToValidUTF8(cell.String(), "\uFFFD"))
	}
	if kind == query.Numeric || kind == query.Bool && cell.Class == sqlite.Integer && (cell.Int == 0 || cell.Int == 1) {
		v.Kind = kind
	}
	return v
}

// dotCommand passes a line that is meant for the sqlite3 program.
func (s *script) dotCommand(x syntax.Lexeme) {
	end := s.lineEnd(x.Span.End)
	if command, _, _ := strings.Cut(s.text[x.Span.End:end], " "); slices.Contains([]string{"read", "import", "restore"}, command) {
		panic(query.Invalidf(query.CodeDefinition, x.Span, ".%s reads another file: put that file's content here instead", command))
	}
	s.lexer.SkipTo(end)
}

// bindReference is bindForeignKey, but for SQLite, which does not look at a foreign key until it is told to enforce it.
func (r *schemaReader) bindReference(k *constraint) {
	if !r.dialect.Embedded {
		r.bindForeignKey(k)
	} else if err := query.Attempt(func() { r.bindForeignKey(k) }); err != nil {
		r.warn(k.span, "the foreign key %s (%s) is ignored: %s", k.table.SQLName, strings.Join(k.columns, ", "), err.Message)
	}
}
