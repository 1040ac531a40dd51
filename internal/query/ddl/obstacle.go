package ddl

import (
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
