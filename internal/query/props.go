package query

import (
	"slices"
	"strings"
)

// StripImplicitCasts strips the casts that the binder added.
func (e *Expr) StripImplicitCasts() *Expr {
	for e.Op == OpCast && e.Implicit {
		e = e.Args[0]
	}
	return e
}

// HasText reports whether a condition can be edited where it stands, as those that USING implies cannot.
// A value that MySQL reads as a condition is an implicit comparison with zero, and can.
func (e *Expr) HasText() bool {
	return !e.StripImplicitCasts().Implicit || e.StripImplicitCasts().Op == OpNe
}

// IsCompound reports whether e may need parentheses as an operand.
func (e *Expr) IsCompound() bool {
	return OpAnd <= e.Op && e.Op <= OpConcat && e.Op != OpScalar
}

// HasSubquery reports whether a subquery occurs in e.
func (e *Expr) HasSubquery() bool {
	return e.Find(func(x *Expr) bool { return x.Query != nil }) != nil
}

// Subqueries lists the nodes of e that hold a subquery, but not those inside one.
func (e *Expr) Subqueries() []*Expr {
	var all []*Expr
	e.Walk(func(x *Expr) bool {
		if x.Query != nil {
			all = append(all, x)
		}
		return true
	})
	return all
}

// FreeSources lists the sources that e refers to from outside itself.
func (e *Expr) FreeSources() []*Source {
	var all []*Source
	own := e.SubquerySources()
	e.WalkDeep(func(x *Expr) {
		if x.Op == OpColumn && !slices.Contains(own, x.Source) && !slices.Contains(all, x.Source) {
			all = append(all, x.Source)
		}
	})
	return all
}

// SubquerySources lists the sources of e's subqueries.
func (e *Expr) SubquerySources() []*Source {
	var all []*Source
	e.Walk(func(x *Expr) bool {
		if x.Query != nil {
			all = append(all, x.Query.AllSources()...)
		}
		return true
	})
	return all
}

// Conjunction joins conditions by AND. It is nil for none.
func Conjunction(exprs []*Expr) *Expr {
	switch len(exprs) {
	case 0:
		return nil
	case 1:
		return exprs[0]
	}
	return &Expr{Op: OpAnd, Type: Type{Kind: Bool}, Args: exprs, Implicit: true}
}

// A ColumnRef is one column of one source.
type ColumnRef struct {
	Source *Source
	Index  int
}

// Expr is an Implicit reference to the column.
func (c ColumnRef) Expr() *Expr {
	return &Expr{Op: OpColumn, Type: c.Source.Columns[c.Index].Type, Source: c.Source, Column: c.Index, Implicit: true}
}

// Name is the column's name in its source.
func (c ColumnRef) Name() string { return c.Source.Columns[c.Index].Name }

// ColumnRef returns the column that e is, implicit casts aside.
func (e *Expr) ColumnRef() (ColumnRef, bool) {
	e = e.StripImplicitCasts()
	return ColumnRef{e.Source, e.Column}, e.Op == OpColumn
}

// ColumnEquality returns the two columns of a condition of the form a = b.
func (e *Expr) ColumnEquality() (a, b ColumnRef, ok bool) {
	if e.Op != OpEq {
		return a, b, false
	}
	a, left := e.Args[0].ColumnRef()
	b, right := e.Args[1].ColumnRef()
	return a, b, left && right
}

// BaseColumn names the base column that an expression only passes on, and is empty for any other.
func (e *Expr) BaseColumn() string {
	c, ok := e.ColumnRef()
	switch {
	case !ok:
		return ""
	case c.Source.Table != nil:
		return c.Source.Table.Name + "." + c.Name()
	case c.Source.Query != nil && c.Source.Query.SetChain().Branches[0].Select != nil:
		return c.Source.Query.SetChain().Branches[0].Select.Items[c.Index].Expr.BaseColumn()
	}
	return ""
}

// TableName is the name of a base table, and empty for any other source.
func (s *Source) TableName() string {
	if s.Table != nil {
		return s.Table.Name
	}
	return ""
}

// ColumnNamed is the index of the column with a name, in any letter case, or -1.
func (s *Source) ColumnNamed(name string) int {
	return slices.IndexFunc(s.Columns, func(f Field) bool { return strings.EqualFold(f.Name, name) })
}

// Reachable lists the sources to which a chain of links leads from one.
func Reachable(from *Source, links [][]*Source) []*Source {
	reached := []*Source{from}
	for i := 0; i < len(reached); i++ {
		for _, link := range links {
			for _, source := range link {
				if slices.Contains(link, reached[i]) && !slices.Contains(reached, source) {
					reached = append(reached, source)
				}
			}
		}
	}
	return reached
}

// ComparableWith reports whether values of the two types can be compared.
func (t Type) ComparableWith(other Type) bool {
	return t.Kind.SameFamily(other.Kind) || t.Kind == Null || other.Kind == Null
}

// HasLimit reports whether the query has LIMIT or OFFSET.
func (q *Query) HasLimit() bool { return q.Limit != nil || q.Offset != nil }

// IsScalarAggregate reports whether a query is an aggregate over all its rows.
func (q *Query) IsScalarAggregate() bool {
	return q.Select != nil && q.Select.Grouped && len(q.Select.GroupBy) == 0 && q.Select.Having == nil
}

// PlainBlock is a subquery's block if that only joins and filters.
func (q *Query) PlainBlock() *Select {
	if q == nil || q.Select == nil || q.Select.Grouped || len(q.Select.From) == 0 || q.HasLimit() || q.With != nil {
		return nil
	}
	return q.Select
}

// A SetChain is a set operation read from left to right.
type SetChain struct {
	Branches  []*Query
	Operators []*SetOp
}

// SetChain reads a UNION b EXCEPT c as three branches. Any other query is its own only branch.
func (q *Query) SetChain() SetChain {
	if q.Set == nil {
		return SetChain{Branches: []*Query{q}}
	}
	c := SetChain{Branches: []*Query{q.Set.Left}}
	if left := q.Set.Left; !left.HasLimit() && left.With == nil {
		c = left.SetChain()
	}
	return SetChain{append(c.Branches, q.Set.Right), append(c.Operators, q.Set)}
}

// Commutes reports whether the order of the branches makes no difference.
func (c SetChain) Commutes() bool {
	return !slices.ContainsFunc(c.Operators, func(op *SetOp) bool {
		return op.Kind == Except || op.Kind != c.Operators[0].Kind || op.All != c.Operators[0].All
	})
}
