package query

import pg "github.com/pganalyze/pg_query_go/v6"

func (b *binder) mysqlAggregate(*Expr, *pg.FuncCall) {}

func (b *binder) mysqlInterval(i int, _ *Expr) *Expr { panic(unsupported(b.span(i, i), "INTERVAL")) }

func (b *binder) mysqlCall(e *Expr) *Expr { panic(unsupported(e.Span, "a function of MySQL")) }

func mysqlName(name string) (string, bool) { return name, false }
