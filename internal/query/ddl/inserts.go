package ddl

import (
	"encoding/hex"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"regexp"
	"slices"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/slicex"
)

// Inserts spells a database as statements that load, in order, into the empty schema on a real server.
func Inserts(s *query.Schema, db query.Database) string {
	order := newLoadOrder(s, db)
	var lines []string
	if s.Dialect.AutoIncrement && hasZeroCounter(s, db) {
		// MySQL would otherwise take 0 as a request for the next number.
		lines = append(lines, "SET sql_mode = CONCAT(@@sql_mode, ',NO_AUTO_VALUE_ON_ZERO');")
	}
	for _, r := range order.free {
		lines = append(lines, insertStatement(s, r.table, db[r.table.Index][r.index])+";")
	}
	tangled := make([][]query.Row, len(s.Tables))
	for _, r := range order.tangled {
		tangled[r.table.Index] = append(tangled[r.table.Index], db[r.table.Index][r.index])
	}
	var together []string
	for i, rows := range tangled {
		if rows != nil {
			together = append(together, insertStatement(s, s.Tables[i], rows...))
		}
	}
	return strings.Join(append(lines, atOnce(s, together)...), "\n")
}

// atOnce joins INSERTs whose rows refer to each other. PostgreSQL checks foreign keys at the end of a
// statement, and MySQL at each row unless told not to.
func atOnce(s *query.Schema, inserts []string) []string {
	last := len(inserts) - 1
	switch {
	case last < 0:
		return nil
	case s.Dialect.Embedded && last > 0: // a savepoint is a transaction, also within another
		return []string{"SAVEPOINT example;", "PRAGMA defer_foreign_keys = ON;", strings.Join(inserts, ";\n") + ";", "RELEASE example;"}
	case s.Dialect.ChecksEachRow:
		return []string{"SET foreign_key_checks = 0;", strings.Join(inserts, ";\n") + ";", "SET foreign_key_checks = 1;"}
	case last == 0:
		return []string{inserts[0] + ";"}
	}
	for i, insert := range inserts[:last] {
		inserts[i] = fmt.Sprintf("part%d AS (%s)", i+1, insert)
	}
	return []string{"WITH " + strings.Join(inserts[:last], ",\n     "), inserts[last] + ";"}
}

func hasZeroCounter(s *query.Schema, db query.Database) bool {
	for t, rows := range db {
		for _, row := range rows {
			for i, v := range row {
				if s.Tables[t].Columns[i].Fill.Sequence != nil && v.Kind.IsNumber() && v.Num.Sign() == 0 {
					return true
				}
			}
		}
	}
	return false
}

func insertStatement(s *query.Schema, table *query.Table, rows ...query.Row) string {
	overriding := ""
	tuples := make([]string, len(rows))
	for n, row := range rows {
		cells := make([]string, len(row))
		for i, column := range table.Columns {
			if cells[i] = standIn(row[i], column.Type).Literal(column.Type, s.Dialect); column.Fill.Generated {
				cells[i] = "DEFAULT"
			}
			if column.Fill.Always {
				overriding = " OVERRIDING SYSTEM VALUE"
			}
		}
		if s.Dialect.Embedded { // a generated column takes no value at all
			cells = slices.DeleteFunc(cells, func(cell string) bool { return cell == "DEFAULT" })
		}
		tuples[n] = "(" + strings.Join(cells, ", ") + ")"
	}
	listed := ""
	if slices.ContainsFunc(table.Columns, func(c query.Column) bool { return c.Invisible }) {
		listed = " (" + strings.Join(slicex.Map(table.Columns, func(c query.Column) string { return c.SQLName }), ", ") + ")"
	}
	return "INSERT INTO " + table.SQLName + listed + overriding + " VALUES " + strings.Join(tuples, ", ")
}

// standInForms gives, for a type, what its values look like and a way to make one of three bytes.
var standInForms = map[string]struct {
	valid  *regexp.Regexp
	format string
}{
	"money":   {regexp.MustCompile(`^-?\$?\d[\d,]*(\.\d+)?$`), "%d%03d%03d"},
	"inet":    {ipAddress, "10.%d.%d.%d"},
	"cidr":    {ipAddress, "10.%d.%d.%d"},
	"macaddr": {regexp.MustCompile(`^(\w\w[:-]){5}\w\w$`), "02:00:00:%02x:%02x:%02x"},
	"array":   {regexp.MustCompile(`(?s)^\{.*\}$`), "{%d,%d,%d}"},
}

var ipAddress = regexp.MustCompile(`^(\d+(\.\d+){3}|[\da-f]*(:[\da-f]*){2,7})(/\d+)?$`)

// standIn turns made-up text into a valid value of a type that we hold as text. Short texts that differ
// stay different.
func standIn(v query.Value, t query.Type) query.Value {
	const uuidDigits = 32
	if v.Kind != query.Text || !t.Named.IsOpaque() {
		return v
	}
	switch t.Named.Name {
	case "uuid":
		digits := strings.ReplaceAll(v.Text, "-", "")
		if _, err := hex.DecodeString(digits); err != nil || len(digits) != uuidDigits {
			return query.TextValue((hex.EncodeToString([]byte(v.Text)) + strings.Repeat("0", uuidDigits))[:uuidDigits])
		}
	case "json", "jsonb":
		if quoted, err := json.Marshal(v.Text); err == nil && !json.Valid([]byte(v.Text)) {
			return query.TextValue(string(quoted))
		}
	default:
		if form, ok := standInForms[t.Named.Name]; ok && !form.valid.MatchString(v.Text) {
			sum := crc32.ChecksumIEEE([]byte(v.Text))
			return query.TextValue(fmt.Sprintf(form.format, sum>>16&0xff, sum>>8&0xff, sum&0xff))
		}
	}
	return v
}

type rowRef struct {
	table *query.Table
	index int
}

type visitState uint8

const (
	unvisited visitState = iota
	waiting              // on its parents, or for good if it is in a cycle or refers to one
	loaded
)

// InLoadOrder is db with each table's rows in the order in which Inserts loads them.
func InLoadOrder(s *query.Schema, db query.Database) query.Database {
	order, loaded := newLoadOrder(s, db), make(query.Database, len(db))
	for _, r := range slices.Concat(order.free, order.tangled) {
		loaded[r.table.Index] = append(loaded[r.table.Index], db[r.table.Index][r.index])
	}
	return loaded
}

// loadOrder puts each row after the rows that it refers to.
type loadOrder struct {
	db      query.Database
	states  [][]visitState
	parents map[*query.ForeignKey]map[string]int
	free    []rowRef
	tangled []rowRef // rows that no order can load one by one
}

func newLoadOrder(s *query.Schema, db query.Database) *loadOrder {
	o := &loadOrder{db: make(query.Database, len(s.Tables)), parents: map[*query.ForeignKey]map[string]int{}}
	copy(o.db, db)
	for _, rows := range o.db {
		o.states = append(o.states, make([]visitState, len(rows)))
	}
	// Parent tables go first, so that a table's rows stay together.
	seen := map[*query.Table]bool{}
	var visitTable func(*query.Table)
	visitTable = func(table *query.Table) {
		if seen[table] {
			return
		}
		seen[table] = true
		for _, fk := range table.ForeignKeys {
			visitTable(fk.Parent)
		}
		for i := range o.db[table.Index] {
			o.visit(rowRef{table, i})
		}
	}
	for _, table := range s.Tables {
		visitTable(table)
	}
	return o
}

// visit reports whether the row can be loaded on its own, once its parents are.
func (o *loadOrder) visit(r rowRef) bool {
	state := &o.states[r.table.Index][r.index]
	if *state != unvisited {
		return *state == loaded
	}
	*state = waiting
	free := true
	for i := range r.table.ForeignKeys {
		if parent, found := o.parent(r, &r.table.ForeignKeys[i]); found && parent != r {
			free = o.visit(parent) && free
		}
	}
	if free {
		*state, o.free = loaded, append(o.free, r)
	} else {
		o.tangled = append(o.tangled, r)
	}
	return free
}

func (o *loadOrder) parent(r rowRef, fk *query.ForeignKey) (rowRef, bool) {
	if o.parents[fk] == nil {
		o.parents[fk] = map[string]int{}
		for i, row := range o.db[fk.Parent.Index] {
			if key, whole := keyOf(fk.Parent, row, fk.ParentColumns); whole {
				o.parents[fk][key] = i
			}
		}
	}
	key, whole := keyOf(r.table, o.db[r.table.Index][r.index], fk.Columns)
	i, found := o.parents[fk][key]
	return rowRef{fk.Parent, i}, whole && found
}

// keyOf spells some cells so that equal ones give equal text. It reports false if one is NULL.
func keyOf(table *query.Table, row query.Row, columns []int) (string, bool) {
	var key strings.Builder
	for _, i := range columns {
		text := row[i].String()
		if row[i].IsNull() {
			return "", false
		}
		text = table.Columns[i].Type.Collation.Identity(text)
		fmt.Fprintf(&key, "%d:%s", len(text), text)
	}
	return key.String(), true
}
