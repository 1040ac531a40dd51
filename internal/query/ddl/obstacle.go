package ddl

import (
	"strings"

	"qrhint/internal/engine/sqlite"
	"qrhint/internal/query"
	"qrhint/internal/query/syntax"
)

// What a schema says about changing rows. Where we cannot follow it, the table gets an Obstacle.

// readAction reads what follows ON DELETE or ON UPDATE.
func readAction(c *syntax.Cursor, k *constraint) query.Action {
	switch {
	case c.Accept("cascade"):
		return query.Cascade
	case c.Accept("restrict"):
		return query.Restrict
	case c.Accept("no", "action"):
		return query.NoAction
	case c.Accept("set", "default"):
		k.obstacle = "a foreign key with SET DEFAULT"
	default:
		c.Expect("set", "null")
	}
	if c.Sees("(") {
		c.Group()
		k.obstacle = "a foreign key that sets only some of its columns"
	}
	return query.SetNull
}

// noteTrigger reads, after the name of a trigger or a rule, which table it is on.
func (r *schemaReader) noteTrigger(c *syntax.Cursor, kind string) {
	word := map[string]string{"trigger": "on", "rule": "to", "policy": "on"}[kind]
	if c.Pos = c.Find(c.Rest(), word); word == "" || !c.Accept(word) || c.Done() {
		return
	}
	if table := r.schema.Catalogue.Tables[readObjectName(c).name]; table != nil {
		table.Obstacle = "a " + kind
	}
}

// settleKeys asks the library what its definitions mean for new rows: which key is the rowid, and which takes a NULL.
func (r *schemaReader) settleKeys(table *query.Table) {
	name, rowless := r.dialect.QuoteString(table.Name), false
	_ = r.sample.Each("SELECT wr, strict FROM pragma_table_list WHERE name = "+name+" COLLATE NOCASE", func(row []sqlite.Cell) error {
		if rowless = row[0].Int != 0; row[1].Int != 0 {
			table.Obstacle = "STRICT types"
		}
		return nil
	})
	_ = r.sample.Each(`SELECT cid, type, "notnull", pk FROM pragma_table_xinfo(`+name+")", func(row []sqlite.Cell) error {
		if i := int(row[0].Int); i < len(table.Columns) && row[3].Int > 0 {
			fill := &table.Columns[i].Fill
			if fill.Sequence = nil; !rowless && table.HasPrimary && len(table.Keys[0]) == 1 && strings.EqualFold(row[1].Text, "integer") {
				fill.Sequence, fill.Fallback = &query.Sequence{Start: 1, Step: 1, FollowsRows: true}, nil
			}
			fill.TakesNull = row[2].Int == 0 && !rowless
		}
		return nil
	})
}
