package ddl

import (
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/query/collation"
	"qrhint/internal/query/syntax"
)

// readCollation reads a COLLATE or a CHARACTER SET, if one comes next, into the rules of what is being defined.
func (r *schemaReader) readCollation(c *syntax.Cursor, rules *collation.Rules) bool {
	charset := c.Accept("character", "set") || c.Accept("charset")
	if !charset && !c.Accept("collate") {
		return false
	}
	c.Accept("=")
	span, name := c.Here(), c.Written(c.Pos)
	if c.Done() {
		panic(c.SyntaxError(c.Pos))
	}
	if c.Pos++; c.Accept(".") {
		name = c.Identifier()
	}
	if charset {
		if r.dialect.CharacterSets {
			*rules = r.dialect.CharsetCollation(name)
		}
		return true
	}
	named, match := r.dialect.CollationNamed(name)
	switch {
	case strings.EqualFold(name, "default"), r.sqlite && strings.EqualFold(name, "binary"):
		return true
	case match == collation.Unknown:
		r.warn(span, "the collation %s is ignored: its text is compared as any other is", name)
		return true
	case match == collation.Near:
		r.warn(span, "the collation %s is followed only in part: its own rules for some letters are ignored", name)
	}
	*rules = named
	return true
}

// collate gives a column of text the rules that the schema declares for it.
func (r *schemaReader) collate(t *query.Type, rules collation.Rules) {
	if t.Kind != query.Text || t.Named.IsOpaque() {
		return
	}
	t.Collation = collation.Collation{Rules: rules}
	if rules != r.dialect.Collation {
		t.Collation.Hold = collation.ByColumn
	}
}

// columnCollation reads an option that sets a column's collation, if one comes next.
func (r *schemaReader) columnCollation(c *syntax.Cursor, t *query.Type, draft *columnDraft) bool {
	rules, first := t.Collation.Rules, c.Pos
	if c.Accept("binary") {
		if r.dialect.CharacterSets {
			rules = collation.PaddedBytes
		}
	} else if !r.readCollation(c, &rules) {
		return false
	}
	r.collate(t, rules)
	if _, match := r.dialect.CollationNamed(c.Written(c.Pos - 1)); c.Word(first) == "collate" && match != collation.Unknown && r.dialect.GuessesCollation {
		t.Collation.Hold = collation.ByColumn // it is no guess any more
	}
	draft.collated = true
	return true
}

// collateTable sets the default of a table, for the columns that it has and those that are added.
func (r *schemaReader) collateTable(table *query.Table, rules collation.Rules) {
	r.collations[table] = rules
	for i, draft := range r.columns[table] {
		if !draft.collated {
			r.collate(&table.Columns[i].Type, rules)
		}
	}
}

// databaseOptions reads the default of CREATE DATABASE or ALTER DATABASE for the tables that follow.
func (r *schemaReader) databaseOptions(c *syntax.Cursor) {
	for r.dialect.CharacterSets && !c.Done() {
		if !r.readCollation(c, &r.collation) {
			c.Pos++
		}
	}
}
