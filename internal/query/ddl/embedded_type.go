package ddl

import (
	"regexp"
	"slices"
	"strings"

	"qrhint/internal/engine/sqlite"
	"qrhint/internal/query"
	"qrhint/internal/query/syntax"
)

// calendarTypes gives the declarations that promise dates or times.
var calendarTypes = map[string]query.Kind{"date": query.Date, "datetime": query.Timestamp, "timestamp": query.Timestamp, "time": query.Time}

var datedName = regexp.MustCompile(`(^|[^a-z])(date|birthday|birthdate|dob)([^a-z]|$)`)

// embeddedType reads the type of a column. The declaration decides its affinity. Where that leaves open whether it
// holds numbers, dates or other text, the sample says so.
func (r *schemaReader) embeddedType(c *syntax.Cursor, table *query.Table, column *query.Column) {
	words := syntax.Range{Lo: c.Pos, Hi: c.Find(c.Rest(), columnWords...)}
	declared, first := strings.ToLower(c.Cover(words).Of(c.Text)), c.Name(c.Pos)
	var sized query.Type
	_ = query.Attempt(func() { sized = query.ReadType(c.Over(words), &query.Schema{}).Type }) // any words are a type
	c.Pos, column.Affinity = words.Hi, query.AffinityOf(declared)
	if declared == "any" && r.isStrict(table) {
		column.Affinity = query.BlobAffinity
	}
	t := &column.Type
	switch {
	case column.Affinity == query.IntegerAffinity:
		*t = query.Type{Kind: query.Int, Precision: 64}
		return
	case column.Affinity == query.RealAffinity:
		*t = query.Type{Kind: query.Float}
		return
	case column.Affinity == query.TextAffinity || first == "string":
		*t = query.Type{Kind: query.Text, Length: sized.Length}
	case column.Affinity == query.BlobAffinity:
		*t = query.AnyType
	case calendarTypes[first] != 0:
		*t = query.Type{Kind: calendarTypes[first]}
	case sized.Kind == query.Int:
		*t = query.Type{Kind: query.Int, Precision: 64}
	case sized.Kind == query.Bool, sized.Kind == query.Numeric && sized.Precision > 0:
		*t, t.Unrounded = sized, sized.Scale > 0
	case datedName.MatchString(column.Name):
		*t = query.Type{Kind: query.Date}
	default:
		*t = query.Type{Kind: query.Numeric, Scale: query.AnyScale}
	}
	switch held := r.heldKind(table, column); {
	case held == query.Null || held == t.Kind && t.Named == nil:
	case held.IsNumber() && (t.Kind.IsNumber() || t.Kind == query.Bool):
	case held == query.Int:
		*t = query.Type{Kind: held, Precision: 64}
	case held == query.Numeric:
		*t = query.Type{Kind: held, Scale: query.AnyScale}
	default:
		*t = query.Type{Kind: held}
	}
}

func (r *schemaReader) isStrict(table *query.Table) (strict bool) {
	_ = r.sample.Each("SELECT 1 FROM pragma_table_list WHERE strict AND name = "+r.dialect.QuoteString(table.Name)+" COLLATE NOCASE", func([]sqlite.Cell) error {
		strict = true
		return nil
	})
	return strict
}

// heldKind is the kind of all that the sample has in a column, and Null if it has nothing or a mix. Blanks, which an
// import from CSV leaves for missing values, do not count.
func (r *schemaReader) heldKind(table *query.Table, column *query.Column) query.Kind {
	const examined = "1000"
	var kinds []query.Kind
	name := r.dialect.Quote(column.Name)
	_ = r.sample.Each("SELECT t."+name+" FROM "+table.SQLName+" t WHERE t."+name+" <> '' LIMIT "+examined, func(row []sqlite.Cell) error {
		kind := [...]query.Kind{sqlite.Integer: query.Int, sqlite.Real: query.Numeric, sqlite.Text: query.Text, sqlite.Blob: query.Null}[row[0].Class]
		for _, calendar := range []query.Kind{query.Date, query.Timestamp, query.Time} {
			if _, ok := query.CalendarValue(row[0].Text, calendar); ok {
				kind = calendar
			}
		}
		if !slices.Contains(kinds, kind) {
			kinds = append(kinds, kind)
		}
		return nil
	})
	slices.Sort(kinds)
	switch {
	case len(kinds) == 1:
		return kinds[0]
	case slices.Equal(kinds, []query.Kind{query.Int, query.Numeric}):
		return query.Numeric
	case len(kinds) > 1 && kinds[0] >= query.Text:
		return query.Text
	}
	return query.Null
}

// settleKey gives the primary key SQLite's meaning. Only a lone INTEGER numbers its rows, and in an ordinary table any
// other may hold NULL.
func (r *schemaReader) settleKey(table *query.Table) {
	name := r.dialect.QuoteString(table.Name)
	columns := `SELECT cid, "notnull", NOT EXISTS (SELECT 1 FROM pragma_index_list(` + name + `) WHERE origin = 'pk')
		FROM pragma_table_xinfo(` + name + `) WHERE pk`
	_ = r.sample.Each(columns, func(row []sqlite.Cell) error { // on a fault the key stays as other servers have it
		if i := int(row[0].Int); i < len(table.Columns) {
			column, numbers := &table.Columns[i], row[2].Int != 0
			if column.NotNull, column.Fill.Sequence = row[1].Int != 0 || numbers, nil; numbers {
				column.Fill.Sequence = &query.Sequence{Start: 1, Step: 1, FollowsRows: true}
			}
		}
		return nil
	})
}
