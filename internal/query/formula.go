package query

import (
	"qrhint/internal/query/function"
	"qrhint/internal/query/syntax"
)

// Formula is an expression that stands outside any query: a CHECK, a part of an index, or a value in an INSERT.
// Its methods bind it, and panic for Attempt. They give trees without spans.
type Formula struct {
	Schema *Schema
	Text   *syntax.Lexemes
	Row    *Source    // whose columns it may use; nil for none
	Value  *ColumnRef // what the name "value" means, in the CHECK of a domain
}

// Constant binds a formula that may read the clock, and leaves the type of a quoted literal open.
func (f Formula) Constant() *Expr {
	_, e := f.bind()
	return imply(e, Span{})
}

// Condition binds the formula as the condition of the named clause.
func (f Formula) Condition(clause string) *Expr {
	b, e := f.bind()
	return ofRowAlone(b.condition(e, clause))
}

// As binds the formula as a value of the family of t.
func (f Formula) As(t Type) *Expr {
	b, e := f.bind()
	return ofRowAlone(b.convert(e, t))
}

// Key binds the formula as a value of its own type.
func (f Formula) Key() *Expr {
	b, e := f.bind()
	return ofRowAlone(b.settle(e))
}

// Prefix binds the first characters of the formula's text.
func (f Formula) Prefix(length int) *Expr {
	b, e := f.bind()
	e = b.toText(e)
	return ofRowAlone(impliedCall(e, "mysql_left", e.Type, e, impliedInt(e, int64(length))))
}

func (f Formula) bind() (*binder, *Expr) {
	var names namespace
	if f.Value != nil {
		names.columns = []*binding{{name: "value", source: f.Value.Source, index: f.Value.Index}}
	} else if f.Row != nil {
		names = namespaceOf(f.Row)
	}
	s := &parsed{Lexemes: f.Text}
	targets := s.parseGuarded("SELECT ").TargetList
	if len(targets) != 1 {
		panic(s.SyntaxError(0))
	}
	b := newBinder(f.Schema, s)
	e := b.expr(targets[0].GetResTarget().Val, &scope{block: &Select{}, clause: "WHERE", namespace: names})
	if end := b.After(e.Outer); end < len(s.List) {
		panic(s.SyntaxError(end))
	}
	return b, e
}

// ofRowAlone refuses a formula that depends on more than its row.
func ofRowAlone(e *Expr) *Expr {
	e.Walk(func(x *Expr) bool {
		if x.Query != nil {
			panic(NotSupported(Span{}, "a subquery"))
		}
		if x.Function().Is(function.Volatile) {
			panic(NotSupported(Span{}, "a value that changes over time"))
		}
		return true
	})
	return imply(e, Span{})
}
