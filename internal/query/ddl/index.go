package ddl

import (
	"slices"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/query/syntax"
)

func (r *schemaReader) createIndex(c *syntax.Cursor, unique bool) {
	passRest(c)
	if !unique {
		return
	}
	k := &constraint{kind: uniqueKey, span: c.Here()}
	if !c.Sees("on") {
		k.name = readObjectName(c).name
	}
	c.Pos = c.Find(c.Rest(), "on")
	c.Expect("on")
	c.Accept("only")
	if n := readObjectName(c); r.schema.Catalogue.Views[n.name] == nil && r.schema.Catalogue.Partitions[n.name] == nil {
		k.table = r.existing(n)
		r.key(c, k)
	}
}

// key reads the parts of a key or a unique index, and its WHERE.
func (r *schemaReader) key(c *syntax.Cursor, k *constraint) {
	readNullsOption(c, k)
	if c.Accept("using", "index") {
		r.warn(k.span, "the key of %s that is made from an index is ignored", k.table.SQLName)
		c.Pos = c.End
		return
	}
	if c.Accept("using") {
		c.Pos++
	}
	parts := c.Split(c.Group())
	if parts == nil || len(parts) > maxColumns {
		panic(c.SyntaxError(c.Pos - 1))
	}
	for _, part := range parts {
		if c.Find(part, "nocase") < part.Hi {
			r.warn(k.span, "a key of %s is ignored: it has a collation of its own", k.table.SQLName)
			c.Pos = c.End
			return
		}
		part = withoutOrdering(c, part)
		k.parts = append(k.parts, c.Keep(part))
		if !slices.ContainsFunc(c.List[part.Lo:part.Hi], func(x syntax.Lexeme) bool { return x.Kind == syntax.Symbol && x.Word != "." }) {
			k.columns = append(k.columns, c.Over(part).Identifier())
		}
	}
	if where := c.Find(c.Rest(), "where"); where < c.End {
		k.condition = c.Keep(syntax.Range{Lo: where + 1, Hi: c.End})
	}
	r.add(c, k)
}

// withoutOrdering is a part of an index without its collation, operator class and direction.
func withoutOrdering(c *syntax.Cursor, part syntax.Range) syntax.Range {
	for i := c.Skip(part.Lo); i < part.Hi; i = c.Skip(i) {
		if c.Is(i, "collate", "asc", "desc", "nulls") || strings.HasSuffix(c.Word(i), "_ops") {
			return syntax.Range{Lo: part.Lo, Hi: i}
		}
	}
	return part
}

func readNullsOption(c *syntax.Cursor, k *constraint) bool {
	if c.Accept("nulls", "not", "distinct") {
		k.nullsClash = true
		return true
	}
	return c.Accept("nulls", "distinct")
}

// bindUnique records a key as columns if it can be, and as an index if that does not say all of it.
func (r *schemaReader) bindUnique(k *constraint) {
	if k.condition == nil && len(k.columns) == len(k.parts) {
		if bindKey(k); !k.nullsClash {
			return
		}
	}
	index, err := r.bindIndex(k)
	if err != nil {
		r.warn(k.span, "a key of %s is ignored: %s", k.table.SQLName, err.Message)
		return
	}
	k.table.UniqueIndexes = append(k.table.UniqueIndexes, index)
}

func (r *schemaReader) bindIndex(k *constraint) (index query.UniqueIndex, err *query.Error) {
	index.NullsClash = k.nullsClash
	var texts []string
	for _, part := range k.parts {
		e, err := r.bindPart(k.table, part)
		if err != nil {
			return index, err
		}
		index.Parts, texts = append(index.Parts, e), append(texts, oneLine(part))
	}
	index.Name = "(" + strings.Join(texts, ", ") + ")"
	if k.condition != nil {
		index.Name += " WHERE " + oneLine(k.condition)
		index.Where, err = r.bind(k.table, k.condition, func(f query.Formula) *query.Expr { return f.Condition("WHERE") })
	}
	return index, err
}

// bindPart reads an expression, or MySQL's name(10) for the start of a column.
func (r *schemaReader) bindPart(table *query.Table, s *syntax.Lexemes) (*query.Expr, *query.Error) {
	if !s.Dialect.InlineIndexes || len(s.List) != 4 || s.Word(1) != "(" || s.Get(2).Kind != syntax.Number {
		return r.bind(table, s, query.Formula.Key)
	}
	return r.bind(table, s.Slice(syntax.Range{Lo: 0, Hi: 1}), func(f query.Formula) *query.Expr { return f.Prefix(syntax.Atoi(s.Written(2))) })
}
