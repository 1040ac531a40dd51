package query

import (
	"strings"

	"qrhint/internal/query/dialect"
)

// refused stands for a lexeme that MySQL's grammar does not allow where it is. No rule of PostgreSQL's takes
// it, so the parser stops there unless it has stopped before.
const refused = "}"

// respeller spells MySQL's lexemes for PostgreSQL's grammar, one for one. Only the shape of the parser's
// tree matters: the binder reads operators, strings and types from the author's own lexemes.
type respeller struct {
	*syntax
	end     int
	out     []string
	chained bool // comparisons become an operator that associates, for a < b < c
	operand bool // the lexeme before ends a value or a name
	nest
	outer []nest
}

// nest is what is known within one pair of parentheses.
type nest struct {
	call   string // the word before the parenthesis
	clause string
	cases  int
	joins  []int // the JOINs that have met no ON or USING yet
	unit   int   // the lexeme that ends the INTERVAL being read
}

// respell gives the text for the parser, and records where each lexeme starts in it.
func (s *syntax) respell(prefix string, r stretch, chained bool) string {
	p := &respeller{syntax: s, end: r.hi, out: make([]string, r.hi), chained: chained}
	for i := r.lo; i < r.hi; i++ {
		if p.out[i] == "" { // else an earlier lexeme has decided it
			p.out[i] = p.spell(i)
		}
	}
	var text strings.Builder
	text.WriteString(prefix)
	for i := r.lo; i < r.hi; i++ {
		s.starts[i] = text.Len()
		text.WriteString(p.out[i])
		text.WriteByte(' ')
	}
	return text.String()
}

// drop leaves the lexemes of r out.
func (p *respeller) drop(r stretch) {
	for i := r.lo; i < min(r.hi, p.end); i++ {
		p.out[i] = " "
	}
}

func (p *respeller) spell(i int) string {
	x, after := p.lex[i], p.operand
	p.operand = true
	switch x.kind {
	case lexNumber:
		text := x.span.Of(p.text)
		if strings.HasPrefix(text, "0x") {
			panic(unsupported(x.span, "a hexadecimal number"))
		}
		if numberLength(text) != len(text) { // such as 1e
			return p.spellName(i)
		}
		return text
	case lexString:
		return p.spellString(i, after)
	case lexQuoted:
		return p.spellName(i)
	case lexSymbol:
		p.operand = x.word == ")"
		return p.spellSymbol(i, after)
	case lexWord:
		return p.spellWord(i, after)
	default:
		return refused
	}
}

func (p *respeller) spellName(i int) string {
	if p.name(i) == "" {
		return `" "`
	}
	return dialect.Postgres.Quote(p.name(i))
}

func (p *respeller) spellString(i int, afterOperand bool) string {
	typed := p.is(i-1, "date", "time", "timestamp") && p.word(i-2) != "."
	switch {
	case p.get(i-1).kind == lexString && p.clause == "select" && p.out[i-1][0] == '"':
		return refused
	case p.get(i-1).kind == lexString:
		return " " // neighbours are one string
	case p.clause == "select" && (p.word(i-1) == "as" || afterOperand && !typed):
		return p.spellName(i)
	case afterOperand && !typed, p.takesUnit(i):
		return refused
	}
	return "''"
}

func (p *respeller) spellSymbol(i int, afterOperand bool) string {
	switch word := p.word(i); word {
	case "(":
		return p.open(i)
	case ")":
		if n := len(p.outer) - 1; n >= 0 {
			p.nest, p.outer = p.outer[n], p.outer[:n]
		}
		return word
	case ",":
		return p.comma(i)
	case "&&":
		return "and"
	case "||":
		return "or"
	case "!", "~":
		if afterOperand {
			return refused
		}
		return "+"
	case "&", "|", "<<", ">>", "^":
		if !afterOperand {
			return refused
		}
		return word
	case "->", "->>":
		return "*"
	case "+", "-", "*", "/", "%", ".":
		if word == "*" && p.clause == "from" || word == "." && p.word(i-1) == ")" {
			return refused
		}
		return word
	case "@":
		panic(unsupported(p.span(i, i), "a user variable"))
	default:
		switch {
		case comparisons[word] == 0 || !afterOperand:
			return refused
		case p.chained:
			return "<<<"
		}
		return "="
	}
}

func (p *respeller) open(i int) string {
	inner := nest{call: p.word(i - 1)}
	if p.clause == "from" && p.is(i-1, "from", "join", "straight_join", ",", "(") && !p.opensQuery(i) {
		if inner.clause = "from"; p.tableGroup(i) {
			return " "
		}
	}
	p.outer, p.nest = append(p.outer, p.nest), inner
	return "("
}

// tableGroup prepares the tables in the parenthesis at i, and reports whether it holds a lone one, around
// which PostgreSQL allows none.
func (p *respeller) tableGroup(i int) bool {
	inside, next := p.inside(i), p.get(p.skip(i))
	if inside.lo == inside.hi || inside.hi >= p.end || p.find(inside, "select", "from", "where", "group", "having", "order", "limit", "union") < inside.hi {
		return false
	}
	if p.skip(i) < p.end && (next.word == "as" || next.kind == lexQuoted || next.kind == lexWord && !p.dialect.Reserved[next.word]) {
		p.out[p.skip(i)] = refused // it takes no alias
	}
	parts, joined := p.split(inside), p.find(inside, "join", "straight_join") < inside.hi
	switch {
	case !joined && p.find(inside, "on", "using", "natural", "left", "right", "inner", "cross", "outer") < inside.hi:
	case len(parts) > 1 && joined:
		panic(unsupported(p.span(i, inside.hi), "a list of joins in parentheses"))
	case len(parts) > 1:
		for _, part := range parts[1:] {
			p.out[part.lo-1] = "cross join"
		}
	case !joined:
		p.drop(stretch{inside.hi, inside.hi + 1})
		return true
	}
	return false
}

func (p *respeller) comma(i int) string {
	p.joins = nil
	switch {
	case p.clause == "on":
		p.clause = "from"
	case p.call == "convert":
		return p.castTarget(i)
	case p.call == "trim":
		return refused
	case p.word(i-2) == "limit":
		p.out[i-2] = "offset"
		return "limit"
	}
	return ","
}

// castTarget hides the type that follows lexeme i, which MySQL spells in its own way.
func (p *respeller) castTarget(i int) string {
	end := p.find(stretch{i + 1, p.end}, ")")
	if p.get(i+1).kind == lexWord && i+1 < p.end {
		p.drop(stretch{i + 1, end})
		p.out[i+1] = "t"
	}
	return "as"
}

// join spells JOIN as CROSS JOIN until a condition turns up for it.
func (p *respeller) join(i int) string {
	p.clause = "from"
	if p.word(i-1) == "natural" || p.word(i-2) == "natural" || p.word(i-3) == "natural" && p.word(i-1) == "outer" {
		return "join"
	}
	p.joins = append(p.joins, i)
	if p.is(i-1, "left", "right", "outer") {
		return "join"
	}
	if p.is(i-1, "inner", "cross") && p.is(i-2, "left", "right", "outer") {
		return "join" // the parser stops before it
	}
	if p.is(i-1, "inner", "cross") {
		p.drop(stretch{i - 1, i})
	}
	return "cross join"
}

func (p *respeller) joinCondition(i int) string {
	n := len(p.joins) - 1
	if n < 0 {
		return refused
	}
	p.out[p.joins[n]], p.joins, p.clause = "join", p.joins[:n], "on"
	return p.word(i)
}

// interval spells INTERVAL x DAY as a call.
func (p *respeller) interval(i int) string {
	for at := p.skip(i + 1); at < p.end && !p.is(at, ")", ",", "from"); at = p.skip(at) {
		if before := p.get(at - 1); mysqlUnits[p.word(at)] && (before.kind != lexSymbol || before.word == ")") {
			p.unit = at
			return `"interval" (`
		}
	}
	if p.word(i+1) == "(" && len(p.split(p.inside(i+1))) > 1 {
		panic(unsupported(p.span(i, i), "the function INTERVAL"))
	}
	return refused
}
