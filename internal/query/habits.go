package query

import (
	"qrhint/internal/query/dialect"
	"qrhint/internal/query/syntax"
)

// habits is the code that one family of dialects has of its own. All else asks the dialect for a capability.
type habits struct {
	// parserInput gives the text for PostgreSQL's parser. Chained asks for comparisons that associate.
	parserInput func(s *parsed, prefix string, r syntax.Range, chained bool) string
	// binds reports whether call takes a name that the registry of functions lacks.
	binds func(name string) bool
	// call finishes a scalar call whose arguments are bound.
	call func(b *binder, e *Expr) *Expr
	// aggregate, if set, gives an aggregate the arguments of its canonical form.
	aggregate func(b *binder, e *Expr, sc *scope)
	// castType, if set, reads the type in CAST, where that is not a column's type.
	castType func(c *syntax.Cursor) Type
}

func habitsOf(d *dialect.Dialect) habits {
	switch d.Family {
	case dialect.PostgresFamily:
		return habits{parserInput: (*parsed).verbatim, binds: postgresBinds, call: (*binder).postgresCall}
	case dialect.MySQLFamily:
		return habits{
			parserInput: (*parsed).translateMySQL, binds: mysqlBinds, call: (*binder).mysqlCall,
			aggregate: (*binder).mysqlAggregate, castType: mysqlCastType,
		}
	}
	panic("no habits for " + d.Name)
}
