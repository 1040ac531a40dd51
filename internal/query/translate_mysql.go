package query

import (
	"strings"

	"qrhint/internal/query/dialect"
	"qrhint/internal/query/syntax"
)

// refused stands for a lexeme that MySQL's grammar does not allow where it is. No rule of PostgreSQL's takes
// it, so the parser stops there unless it has stopped before.
const refused = "}"

// mysqlTranslator spells MySQL's lexemes for PostgreSQL's grammar, one for one. Only the shape of the parser's
// tree matters: the binder reads operators, strings and types from the author's own lexemes.
type mysqlTranslator struct {
	*parsed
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

// translateMySQL gives the text for the parser, and records where each lexeme starts in it.
func (s *parsed) translateMySQL(prefix string, r syntax.Range, chained bool) string {
	p := &mysqlTranslator{parsed: s, end: r.Hi, out: make([]string, r.Hi), chained: chained}
	for i := r.Lo; i < r.Hi; i++ {
		if p.out[i] == "" { // else an earlier lexeme has decided it
			p.out[i] = p.spell(i)
		}
	}
	return s.joinSpellings(prefix, r, p.out)
}

// joinSpellings makes one text of the spellings of the lexemes of r, and records where each starts.
func (s *parsed) joinSpellings(prefix string, r syntax.Range, out []string) string {
	var text strings.Builder
	text.WriteString(prefix)
	for i := r.Lo; i < r.Hi; i++ {
		s.starts[i] = text.Len()
		text.WriteString(out[i])
		text.WriteByte(' ')
	}
	return text.String()
}

// drop leaves the lexemes of r out.
func (p *mysqlTranslator) drop(r syntax.Range) {
	for i := r.Lo; i < min(r.Hi, p.end); i++ {
		p.out[i] = " "
	}
}

func (p *mysqlTranslator) spell(i int) string {
	x, after := p.List[i], p.operand
	p.operand = true
	switch x.Kind {
	case syntax.Number:
		text := x.Span.Of(p.Text)
		if strings.HasPrefix(text, "0x") {
			panic(NotSupported(x.Span, "a hexadecimal number"))
		}
		if syntax.NumberLength(text) != len(text) { // such as 1e
			return p.spellName(i)
		}
		return text
	case syntax.String:
		return p.spellString(i, after)
	case syntax.Quoted:
		return p.spellName(i)
	case syntax.Symbol:
		p.operand = x.Word == ")"
		return p.spellSymbol(i, after)
	case syntax.Word:
		return p.spellWord(i, after)
	default:
		return refused
	}
}

func (p *mysqlTranslator) spellName(i int) string {
	if p.Name(i) == "" {
		return `" "`
	}
	return dialect.Postgres.Quote(p.Name(i))
}

func (p *mysqlTranslator) spellString(i int, afterOperand bool) string {
	typed := p.Is(i-1, "date", "time", "timestamp") && p.Word(i-2) != "."
	switch {
	case p.Get(i-1).Kind == syntax.String && p.clause == "select" && p.out[i-1][0] == '"':
		return refused
	case p.Get(i-1).Kind == syntax.String:
		return " " // neighbours are one string
	case p.clause == "select" && (p.Word(i-1) == "as" || afterOperand && !typed):
		return p.spellName(i)
	case afterOperand && !typed, p.takesUnit(i):
		return refused
	}
	return "''"
}

func (p *mysqlTranslator) spellSymbol(i int, afterOperand bool) string {
	switch word := p.Word(i); word {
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
		if word == "*" && p.clause == "from" || word == "." && p.Word(i-1) == ")" {
			return refused
		}
		return word
	case "@":
		panic(NotSupported(p.Span(i, i), "a user variable"))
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

func (p *mysqlTranslator) open(i int) string {
	inner := nest{call: p.Word(i - 1)}
	if p.clause == "from" && p.Is(i-1, "from", "join", "straight_join", ",", "(") && !p.opensQuery(i) {
		if inner.clause = "from"; p.tableGroup(i) {
			return " "
		}
	}
	p.outer, p.nest = append(p.outer, p.nest), inner
	return "("
}

// tableGroup prepares the tables in the parenthesis at i, and reports whether it holds a lone one, around
// which PostgreSQL allows none.
func (p *mysqlTranslator) tableGroup(i int) bool {
	inside, next := p.Inside(i), p.Get(p.Skip(i))
	if inside.Lo == inside.Hi || inside.Hi >= p.end || p.Word(inside.Hi-1) == "," || p.Find(inside, "select", "from", "where", "group", "having", "order", "limit", "union") < inside.Hi {
		return false
	}
	if p.Skip(i) < p.end && (next.Word == "as" || next.Kind == syntax.Quoted || next.Kind == syntax.Word && !p.Dialect.Reserved[next.Word]) {
		p.out[p.Skip(i)] = refused // it takes no alias
	}
	parts, joined := p.Split(inside), p.Find(inside, "join", "straight_join") < inside.Hi
	switch {
	case !joined && p.Find(inside, "on", "using", "natural", "left", "right", "inner", "cross", "outer") < inside.Hi:
	case len(parts) > 1 && joined:
		panic(NotSupported(p.Span(i, inside.Hi), "a list of joins in parentheses"))
	case len(parts) > 1:
		for _, part := range parts[1:] {
			p.out[part.Lo-1] = "cross join"
		}
	case !joined:
		p.drop(syntax.Range{Lo: inside.Hi, Hi: inside.Hi + 1})
		return true
	}
	return false
}

func (p *mysqlTranslator) comma(i int) string {
	p.joins = nil
	switch {
	case p.clause == "on":
		p.clause = "from"
	case p.call == "convert":
		return p.castTarget(i)
	case p.call == "trim":
		return refused
	case p.Word(i-2) == "limit":
		p.out[i-2] = "offset"
		return "limit"
	}
	return ","
}

// castTarget hides the type that follows lexeme i, which MySQL spells in its own way.
func (p *mysqlTranslator) castTarget(i int) string {
	end := p.Find(syntax.Range{Lo: i + 1, Hi: p.end}, ")")
	if p.Get(i+1).Kind == syntax.Word && i+1 < p.end {
		p.drop(syntax.Range{Lo: i + 1, Hi: end})
		p.out[i+1] = "t"
	}
	return "as"
}

// join spells JOIN as CROSS JOIN until a condition turns up for it.
func (p *mysqlTranslator) join(i int) string {
	p.clause = "from"
	if p.Word(i-1) == "natural" || p.Word(i-2) == "natural" || p.Word(i-3) == "natural" && p.Word(i-1) == "outer" {
		return "join"
	}
	p.joins = append(p.joins, i)
	if p.Is(i-1, "left", "right", "outer") {
		return "join"
	}
	if p.Is(i-1, "inner", "cross") && p.Is(i-2, "left", "right", "outer") {
		return "join" // the parser stops before it
	}
	if p.Is(i-1, "inner", "cross") {
		p.drop(syntax.Range{Lo: i - 1, Hi: i})
	}
	return "cross join"
}

func (p *mysqlTranslator) joinCondition(i int) string {
	n := len(p.joins) - 1
	if n < 0 {
		return refused
	}
	p.out[p.joins[n]], p.joins, p.clause = "join", p.joins[:n], "on"
	return p.Word(i)
}

// interval spells INTERVAL x DAY as a call.
func (p *mysqlTranslator) interval(i int) string {
	for at := p.Skip(i + 1); at < p.end && !p.Is(at, ")", ",", "from"); at = p.Skip(at) {
		if before := p.Get(at - 1); mysqlUnits[p.Word(at)] && (before.Kind != syntax.Symbol || before.Word == ")") {
			p.unit = at
			return `"interval" (`
		}
	}
	if p.Word(i+1) == "(" && len(p.Split(p.Inside(i+1))) > 1 {
		panic(NotSupported(p.Span(i, i), "the function INTERVAL"))
	}
	return refused
}
