package query

import (
	"slices"
	"strings"
)

func (r *schemaReader) createIndex(c *cursor, unique bool) {
	c.passRest()
	if !unique {
		return
	}
	k := &constraint{kind: uniqueKey, span: c.here()}
	if !c.sees("on") {
		k.name = c.objectName().name
	}
	c.i = c.find(c.rest(), "on")
	c.expect("on")
	c.accept("only")
	if n := c.objectName(); r.schema.views[n.name] == nil && r.schema.partitions[n.name] == nil {
		k.table = r.existing(n)
		r.key(c, k)
	}
}

// key reads the parts of a key or a unique index, and its WHERE.
func (r *schemaReader) key(c *cursor, k *constraint) {
	c.nullsOption(k)
	if c.accept("using", "index") {
		r.warn(k.span, "the key of %s that is made from an index is ignored", k.table.SQLName)
		c.i = c.end
		return
	}
	if c.accept("using") {
		c.i++
	}
	parts := c.split(c.group())
	if parts == nil || len(parts) > maxColumns {
		panic(c.syntaxError(c.i - 1))
	}
	for _, part := range parts {
		if c.find(part, "nocase") < part.hi {
			r.warn(k.span, "a key of %s is ignored: it has a collation of its own", k.table.SQLName)
			c.i = c.end
			return
		}
		part = c.withoutOrdering(part)
		k.parts = append(k.parts, c.keep(part))
		if !slices.ContainsFunc(c.lex[part.lo:part.hi], func(x lexeme) bool { return x.kind == lexSymbol && x.word != "." }) {
			k.columns = append(k.columns, c.over(part).identifier())
		}
	}
	if where := c.find(c.rest(), "where"); where < c.end {
		k.condition = c.keep(stretch{where + 1, c.end})
	}
	r.add(c, k)
}

// withoutOrdering is a part of an index without its collation, operator class and direction.
func (c *cursor) withoutOrdering(part stretch) stretch {
	for i := c.skip(part.lo); i < part.hi; i = c.skip(i) {
		if c.is(i, "collate", "asc", "desc", "nulls") || strings.HasSuffix(c.word(i), "_ops") {
			return stretch{part.lo, i}
		}
	}
	return part
}

func (c *cursor) nullsOption(k *constraint) bool {
	if c.accept("nulls", "not", "distinct") {
		k.nullsClash = true
		return true
	}
	return c.accept("nulls", "distinct")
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

func (r *schemaReader) bindIndex(k *constraint) (index UniqueIndex, err *Error) {
	index.NullsClash = k.nullsClash
	names := namespaceOf(k.table.Self)
	var texts []string
	for _, part := range k.parts {
		e, err := r.bindPart(part, names)
		if err != nil {
			return index, err
		}
		index.Parts, texts = append(index.Parts, e), append(texts, part.oneLine())
	}
	index.Name = "(" + strings.Join(texts, ", ") + ")"
	if k.condition != nil {
		index.Name += " WHERE " + k.condition.oneLine()
		index.Where, err = r.bind(k.condition, names, func(b *binder, e *Expr) *Expr { return b.condition(e, "WHERE") })
	}
	return index, err
}

// bindPart reads an expression, or MySQL's name(10) for the start of a column.
func (r *schemaReader) bindPart(s *syntax, names namespace) (*Expr, *Error) {
	if !s.dialect.InlineIndexes || len(s.lex) != 4 || s.word(1) != "(" || s.get(2).kind != lexNumber {
		return r.bind(s, names, (*binder).settle)
	}
	return r.bind(s.slice(stretch{0, 1}), names, func(b *binder, e *Expr) *Expr {
		e = b.toText(e)
		return impliedCall(e, "mysql_left", e.Type, e, impliedInt(e, int64(atoi(s.written(2)))))
	})
}
