package query

import (
	pg "github.com/pganalyze/pg_query_go/v6"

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
	// operand, if set, binds the nodes that have another meaning than PostgreSQL's, and gives nil for the rest.
	operand func(b *binder, node *pg.Node, sc *scope) *Expr
	// name, if set, takes the place of binds: it gives the name under which a call with so many arguments is bound.
	name func(b *binder, name string, arguments int, e *Expr) string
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
	case dialect.SQLiteFamily:
		return habits{
			parserInput: (*parsed).translateSQLite, operand: (*binder).sqliteOperand, name: (*binder).sqliteFunction,
			call: (*binder).sqliteCall, aggregate: (*binder).sqliteAggregate,
		}
	}
	panic("no habits for " + d.Name)
}
