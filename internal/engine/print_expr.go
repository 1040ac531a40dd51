package engine

import (
	"slices"
	"strconv"
	"strings"

	"qrhint/internal/engine/sqlite"
	"qrhint/internal/query"
	"qrhint/internal/query/collation"
	"qrhint/internal/query/function"
)

// maxSQL bounds the text of one expression. BETWEEN and IN repeat an operand, so nesting multiplies it.
const maxSQL = 1 << 20

// expr prints an expression so that it can stand as any operand.
func (p *printer) expr(e *query.Expr) string {
	sql := p.unrounded(e)
	if len(sql) > maxSQL {
		return p.refuse("an expression of this size")
	}
	return p.shown(e, sql)
}

// shown rounds away the hidden digits of a MySQL quotient.
func (p *printer) shown(e *query.Expr, sql string) string {
	if p.m.dialect.Embedded || !hasHiddenDigits(e) {
		return sql
	}
	return p.call([]query.Kind{e.Type.Kind}, []string{sql}, strictly(func(args []query.Value) (query.Value, error) {
		return number(e, p.m.shorten(args[0].Num, e.Type.Scale))
	}))
}

// watched passes a value on, and marks the run unstable if the value is suspect.
func (p *printer) watched(sql string, kind query.Kind, suspect func(query.Value) bool) string {
	m := p.m
	return p.call([]query.Kind{kind}, []string{sql}, func(args []query.Value) (query.Value, error) {
		m.markUnstable(suspect(args[0]))
		return args[0], nil
	})
}

// unrounded is expr, but a MySQL quotient keeps the digits beyond its scale, as it does there for as
// long as it is only computed with: 1/3*100 is 33.3333, not 33.3300.
func (p *printer) unrounded(e *query.Expr) string {
	if p.m.dialect.Embedded {
		if sql := p.nativeExpr(e); sql != "" {
			return sql
		}
	}
	switch e.Op {
	case query.OpConst:
		return p.constant(stored(e.Value, e.Type))
	case query.OpColumn:
		return p.column(e)
	case query.OpAnd, query.OpOr:
		return p.connective(e)
	case query.OpNot:
		return negated(p.expr(e.Args[0]), true)
	case query.OpAdd, query.OpSub, query.OpMul, query.OpDiv, query.OpMod, query.OpNeg:
		sql := p.apply(e, strictly(func(args []query.Value) (query.Value, error) { return p.m.arithmetic(e, args) }))
		if p.summing && e.Op == query.OpDiv && e.Type.Kind == query.Numeric {
			// Whether MySQL keeps hidden digits while it adds up a group depends on its plan.
			return p.watched(sql, query.Numeric, func(v query.Value) bool { return !v.IsNull() && !isShort(v.Num) })
		}
		return sql
	case query.OpConcat:
		return p.apply(e, strictly(func(args []query.Value) (query.Value, error) {
			return query.TextValue(args[0].Text + args[1].Text), nil
		}))
	case query.OpCase:
		return p.caseOf(e)
	case query.OpCoalesce:
		defer p.choosing(e)()
		return "coalesce(" + list(p.operands(e)) + ", NULL)"
	case query.OpCast:
		return p.apply(e, p.casting(e))
	case query.OpRow:
		return p.refuse("a row in place of a value")
	case query.OpCall:
		return p.function(e)
	case query.OpScalar:
		return p.scalar(e.Query, nil)
	case query.OpAggregate:
		return p.groupAggregate(e)
	case query.OpWindow:
		return p.shown(e, p.window(e))
	default:
		return p.probedCondition(e)
	}
}

func (p *printer) casting(e *query.Expr) operation {
	m := p.m
	return strictly(func(args []query.Value) (query.Value, error) { return m.cast(e, args[0]) })
}

func negated(sql string, negate bool) string {
	if negate {
		return "(NOT " + sql + ")"
	}
	return sql
}

func (p *printer) exprs(all []*query.Expr) []string {
	printed := make([]string, len(all))
	for i, e := range all {
		printed[i] = p.expr(e)
	}
	return printed
}

func (p *printer) operands(e *query.Expr) []string {
	if !e.Type.Kind.IsNumber() && e.Name != "mysql_format" {
		return p.exprs(e.Args)
	}
	printed := make([]string, len(e.Args))
	for i, arg := range arguments(e) {
		printed[i] = p.unrounded(arg)
	}
	return printed
}

// key prints a key of GROUP BY or ORDER BY, where SQLite would take a number for a position.
func (p *printer) key(e *query.Expr) string {
	if e.Op == query.OpConst {
		return "NULL"
	}
	return p.expr(e)
}

func (p *printer) constant(v query.Value) (sql string) {
	switch cell := cellOf(v); {
	case cell.Class == sqlite.Null:
		return "NULL"
	case cell.Class == sqlite.Integer && cell.Int >= 0 && v.Kind == query.Int:
		sql = strconv.FormatInt(cell.Int, 10)
	default:
		p.program.constants = append(p.program.constants, v)
		sql = "?" + strconv.Itoa(len(p.program.constants))
	}
	p.printedConstants[sql] = v
	return sql
}

func (p *printer) caseOf(e *query.Expr) string {
	defer p.choosing(e)()
	var b strings.Builder
	b.WriteString("(CASE")
	args := p.operands(e)
	for ; len(args) > 1; args = args[2:] {
		b.WriteString(" WHEN " + args[0] + " THEN " + args[1])
	}
	b.WriteString(" ELSE " + args[0] + " END)")
	return b.String()
}

func (p *printer) function(e *query.Expr) string {
	compute, known := functions[e.Name]
	if !known {
		return p.refuse("the function " + e.Name)
	}
	m := p.m
	op := func(args []query.Value) (query.Value, error) { return lenient(e)(compute(m, e, args)) }
	if e.Function().Is(function.Strict) {
		op = strictly(op)
	}
	return p.apply(e, op)
}

// apply prints a call of op on the arguments of e.
func (p *printer) apply(e *query.Expr, op operation) string {
	// A server drops a whole call of which one argument is the constant NULL, and MySQL stops at any NULL.
	defer p.skippable(slices.ContainsFunc(e.Args, (*query.Expr).IsNull) || !p.m.dialect.EvaluatesInOrder && len(e.Args) > 1)()
	return p.call(argumentKinds(arguments(e)), p.operands(e), p.passingMargins(e, op))
}

func (p *printer) passingMargins(e *query.Expr, op operation) operation {
	if !p.inexact {
		return op
	}
	return p.m.withMargins(e, op)
}

func (p *printer) call(kinds []query.Kind, args []string, op operation) string {
	p.program.calls = append(p.program.calls, call{kinds, op, p.demand != everyRow})
	return invocation("f", len(p.program.calls)-1, args)
}

func (p *printer) aggregate(kinds []query.Kind, args []string, start func() accumulator) string {
	p.program.aggregates = append(p.program.aggregates, aggregate{kinds, start})
	return invocation("g", len(p.program.aggregates)-1, args)
}

func invocation(name string, id int, args []string) string {
	return name + "(" + list(append([]string{strconv.Itoa(id)}, args...)) + ")"
}

// strictly makes an operation NULL where any argument is.
func strictly(op operation) operation {
	return func(args []query.Value) (query.Value, error) {
		if slices.ContainsFunc(args, query.Value.IsNull) {
			return query.Value{}, nil
		}
		return op(args)
	}
}

func argumentKinds(args []*query.Expr) []query.Kind {
	kinds := make([]query.Kind, len(args))
	for i, arg := range args {
		kinds[i] = arg.Type.Kind
	}
	return kinds
}

func kindsOf(types []query.Type) []query.Kind {
	kinds := make([]query.Kind, len(types))
	for i, t := range types {
		kinds[i] = t.Kind
	}
	return kinds
}

// collated makes a value compare as its type does. SQLite lets a collation seep up through calls and
// subqueries, so where the dialect has more than one for text it is always spelled out.
func (p *printer) collated(sql string, t query.Type) string { return collatedAs(sql, t, p.guess) }

func collatedAs(sql string, t query.Type, guess collation.Rules) string {
	switch rules := t.Collation.Or(guess); {
	case t.Kind == query.Interval:
		return collate(sql, collateInterval)
	case t.Kind == query.Numeric:
		return sql + " COLLATE RTRIM"
	case t.Kind == query.Text && rules != collation.Bytes:
		return collate(sql, collateText+2*int(rules))
	case t.Kind == query.Text:
		return sql + " COLLATE BINARY"
	}
	return sql
}

// keyed is collated, for a key by which rows are grouped or ranked.
func (p *printer) keyed(sql string, t query.Type) string {
	if p.m.dialect.Embedded {
		return p.nativeKey(sql, t)
	}
	if p.inexact && mayHaveMargin(t) {
		sql = p.call([]query.Kind{t.Kind}, []string{sql}, p.m.watchKey(len(p.program.calls)))
	}
	if t.Kind == query.Numeric {
		return collate(sql, collateDecimal)
	}
	return p.collated(sql, t)
}

// merged is keyed, for where one of several equal values will stand for them all.
func (p *printer) merged(sql string, t query.Type) string {
	if t.Collation.Folds() {
		return collate(sql, collateText+2*int(t.Collation.Rules)+1)
	}
	return p.keyed(sql, t)
}
