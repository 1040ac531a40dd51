package query

import (
	"strconv"
	"strings"

	"qrhint/internal/query/dialect"
	"qrhint/internal/query/syntax"
	"qrhint/internal/query/wordset"
)

// sqliteTranslator spells SQLite's lexemes for PostgreSQL's grammar, one for one. It need not refuse what SQLite
// refuses, since the library sees every text too.
type sqliteTranslator struct {
	*parsed
	end     int
	out     []string
	chained bool // comparisons become an operator that associates, for a < b < c
	operand bool // the lexeme before ends a value or a name
	sqliteNest
	outer []sqliteNest
}

// sqliteNest is what is known within one pair of parentheses.
type sqliteNest struct {
	call       string // the word before the parenthesis
	clause     string
	cases      int
	commasJoin bool // the commas of this FROM are joins
}

var (
	sqliteClauses = wordset.Of("select from where group having order limit union intersect except values set returning")
	joinWords     = wordset.Of("natural left right full outer inner cross")
	frameWords    = wordset.Of("unbounded preceding following current row exclude no others ties")
	tighterThanIs = wordset.Of("|| -> ->> * / % + - << >> & | < <= > >= collate")
)

// translateSQLite gives the text for the parser, and records where each lexeme starts in it.
func (s *parsed) translateSQLite(prefix string, r syntax.Range, chained bool) string {
	p := &sqliteTranslator{parsed: s, end: r.Hi, out: make([]string, r.Hi), chained: chained}
	for i := r.Lo; i < r.Hi; i++ {
		if p.out[i] == "" { // else an earlier lexeme has decided it
			p.out[i] = p.spell(i)
		}
	}
	return s.joinSpellings(prefix, r, p.out)
}

// decide spells the lexemes from i on.
func (p *sqliteTranslator) decide(i int, spellings ...string) {
	copy(p.out[min(i, p.end):], spellings)
}

func (p *sqliteTranslator) name(i int) string {
	if p.Name(i) == "" {
		return `" "`
	}
	return dialect.Postgres.Quote(p.Name(i))
}

func (p *sqliteTranslator) spell(i int) string {
	x, after := p.List[i], p.operand
	p.operand = true
	switch x.Kind {
	case syntax.Number:
		return spellSQLiteNumber(x.Span.Of(p.Text))
	case syntax.String:
		isTable := p.clause == "from" && p.Is(i-1, "from", "join", ",")
		switch {
		case p.Get(i-1).Kind == syntax.String: // the binder would take the two for one
			return refused
		case after || isTable || p.Is(i-1, "as", ".") || p.Word(i+1) == ".":
			return p.name(i)
		}
		p.StringAt(i) // refuses a blob
		return "''"
	case syntax.Quoted:
		return p.name(i)
	case syntax.Symbol:
		p.operand = x.Word == ")" || x.Word == "*" && !after
		return p.spellSymbol(i, after)
	case syntax.Word:
		return p.spellWord(i, after)
	}
	return refused
}

func spellSQLiteNumber(text string) string {
	text = strings.ReplaceAll(text, "_", "")
	if syntax.NumberLength(text) == len(text) {
		return text
	}
	if n, err := strconv.ParseInt(text, 0, 64); err == nil && text[1]|0x20 == 'x' {
		return strconv.FormatInt(n, 10)
	}
	return refused
}

func (p *sqliteTranslator) spellSymbol(i int, afterOperand bool) string {
	switch word := p.Word(i); word {
	case "(":
		return p.open(i)
	case ")":
		if n := len(p.outer) - 1; n >= 0 {
			p.sqliteNest, p.outer = p.outer[n], p.outer[:n]
		}
		return word
	case ",":
		return p.comma(i)
	case "||", "->", "->>": // these bind more tightly than a product
		return "^"
	case "~":
		return "+"
	case "+", "-", "*", "/", "%", ".":
		return word
	case "&", "|", "<<", ">>":
		if afterOperand {
			return word
		}
	case "?", ":", "@", "$":
		if !afterOperand {
			panic(NotSupported(p.Span(i, i), "a parameter"))
		}
	case "=", "==", "<>", "!=", "<", "<=", ">", ">=":
		if p.chained && afterOperand {
			return "<<<"
		}
		return "="
	}
	return refused
}

func (p *sqliteTranslator) open(i int) string {
	inner := sqliteNest{call: p.Word(i - 1)}
	if p.Word(i-1) == "as" && p.clause == "window" {
		inner.call = "over"
	}
	if p.clause == "from" && p.Is(i-1, "from", "join", ",", "(") && !p.opensQuery(i) {
		inside := p.Inside(i)
		if inside.Hi < p.end && p.Partner[i] != i && p.Find(inside, ",", "join") == inside.Hi { // PostgreSQL allows none around a lone table
			if next := p.Get(inside.Hi + 1); next.Word == "as" || next.Kind != syntax.Symbol && next.Kind != syntax.End && !p.Dialect.Reserved[next.Word] && !joinWords[next.Word] {
				panic(NotSupported(next.Span, "an alias after a table in parentheses"))
			}
			p.decide(inside.Hi, " ")
			return " "
		}
		inner.clause, inner.commasJoin = "from", true
	}
	p.outer, p.sqliteNest = append(p.outer, p.sqliteNest), inner
	return "("
}

func (p *sqliteTranslator) comma(i int) string {
	switch {
	case p.clause == "limit":
		if limit := p.limitBefore(i); limit >= 0 {
			p.out[limit] = "offset"
		}
		return "limit"
	case p.clause != "from" && p.clause != "on":
		return ","
	case p.commasJoin:
		return p.join(i)
	}
	p.clause = "from"
	return ","
}

func (p *sqliteTranslator) limitBefore(i int) int {
	for i >= 0 && p.Word(i) != "limit" {
		i = min(i, p.Partner[i]) - 1
	}
	return i
}

// endOfFrom is the lexeme after the FROM clause in which lexeme i stands.
func (p *sqliteTranslator) endOfFrom(i int) int {
	return p.Find(syntax.Range{Lo: i, Hi: p.end}, "where", "group", "having", "window", "order", "limit", "union", "intersect", "except", "returning", ")")
}

// joinsAfterComma reports whether the FROM at lexeme i needs its commas to bind as tightly as JOIN, as SQLite's do.
func (p *sqliteTranslator) joinsAfterComma(i int) bool {
	r := syntax.Range{Lo: i, Hi: p.endOfFrom(i)}
	r.Lo = p.Find(r, ",")
	return p.Find(r, "join", "on", "using") < r.Hi
}

// join spells a join that has a condition as an inner one, and any other as a cross join. The binder reads its kind.
func (p *sqliteTranslator) join(i int) string {
	p.clause = "from"
	natural := false
	for at := i - 1; p.Word(i) == "join" && joinWords[p.Keyword(at)]; at-- {
		natural, p.out[at] = natural || p.Word(at) == "natural", " "
	}
	switch next := p.Find(syntax.Range{Lo: i + 1, Hi: p.endOfFrom(i)}, "join", ",", "on", "using"); {
	case natural:
		return "natural join"
	case next < p.end && p.Is(next, "on", "using"):
		return "join"
	}
	return "cross join"
}

// spellWord quotes every word that SQLite takes for a name, since PostgreSQL reserves others.
func (p *sqliteTranslator) spellWord(i int, afterOperand bool) string {
	word := p.Word(i)
	switch {
	case p.Word(i-1) == "." || p.Word(i+1) == "." && !p.Dialect.Reserved[word]:
		return p.name(i)
	case p.Dialect.Reserved[word]:
		p.operand = word == "null" || word == "isnull" || word == "notnull"
		return p.spellReserved(i, afterOperand)
	}
	spelling, endsValue := p.spellKeyword(i, afterOperand)
	if spelling == "" {
		return p.name(i)
	}
	p.operand = endsValue
	return spelling
}

// spellKeyword tells by its place whether a word that SQLite does not reserve is a keyword. It is empty for a name.
func (p *sqliteTranslator) spellKeyword(i int, afterOperand bool) (spelling string, endsValue bool) {
	word, called, isKeyword := p.Word(i), p.Word(i+1) == "(", false
	switch word {
	case "like", "glob", "regexp", "match":
		if afterOperand {
			return "like", false
		}
	case "true", "false", "current_date", "current_time", "current_timestamp":
		isKeyword, endsValue = !afterOperand && p.Word(i-1) != "as", true
	case "end":
		if isKeyword, endsValue = p.cases > 0 && afterOperand, true; isKeyword {
			p.cases--
		}
	case "with":
		if !afterOperand && p.clause == "" && p.Word(i+1) != "recursive" {
			return "with recursive", false // any entry may refer to itself
		}
		isKeyword = !afterOperand && p.clause == ""
	case "recursive":
		isKeyword = p.Word(i-1) == "with"
	case "materialized":
		isKeyword = called && p.Is(i-1, "as", "not")
	case "cast":
		isKeyword = called
	case "by":
		isKeyword = p.Is(i-1, "group", "order", "partition")
	case "asc", "desc":
		isKeyword, endsValue = afterOperand && p.clause == "order", true
	case "nulls":
		if isKeyword, endsValue = afterOperand && p.Is(i+1, "first", "last"), true; isKeyword {
			p.decide(i+1, p.Word(i+1))
		}
	case "offset":
		isKeyword = afterOperand && p.clause == "limit"
	case "indexed":
		if p.Word(i+1) == "by" {
			panic(NotSupported(p.Span(i, i+1), "INDEXED BY"))
		}
	default:
		return p.spellWindowWord(i, afterOperand)
	}
	if !isKeyword {
		return "", false
	}
	return word, endsValue
}

func (p *sqliteTranslator) spellWindowWord(i int, afterOperand bool) (spelling string, endsValue bool) {
	switch word := p.Word(i); {
	case word == "filter" && p.Word(i-1) == ")" && p.Word(i+1) == "(", word == "partition" && p.Word(i+1) == "by",
		word == "over" && p.Word(i-1) == ")" && (p.Word(i+1) == "(" || p.Get(i+1).Kind == syntax.Word && !p.Dialect.Reserved[p.Word(i+1)]):
	case word == "window" && p.Word(i+2) == "as" && p.Word(i+3) == "(":
		p.clause = word
	case p.call == "over" && p.Is(i, "rows", "range", "groups") && (afterOperand || p.Word(i-1) == "("):
		p.clause = "frame"
	case p.clause != "frame" || !frameWords[word]:
		return "", false
	}
	return p.Word(i), false
}

func (p *sqliteTranslator) spellReserved(i int, afterOperand bool) string {
	word := p.Word(i)
	switch word {
	case "case":
		p.cases++
	case "join":
		return p.join(i)
	case "on", "using":
		p.clause = "on"
	case "is":
		return p.is(i)
	case "not":
		if p.operand = afterOperand; afterOperand && p.Word(i+1) == "null" {
			p.decide(i+1, " ")
			return "notnull"
		}
	case "in":
		if p.Word(i+1) != "(" && p.Word(i+2) != "." { // a table, which the binder finds in this list
			p.decide(i+1, "("+p.name(i+1)+")")
			p.operand = true
		}
	case "as":
		if p.call == "cast" {
			p.hideType(i + 1)
		}
	case "collate":
		p.decide(i+1, p.name(i+1))
		p.operand = true
	case "from":
		if p.Word(i-1) == "distinct" {
			return word
		}
		p.commasJoin = p.joinsAfterComma(i)
	}
	if sqliteClauses[word] && p.clause != "frame" {
		p.clause = word
	}
	if word == "intersect" { // all set operators bind alike
		return "except"
	}
	return word
}

// is spells IS and IS NOT, which take any value on their right.
func (p *sqliteTranslator) is(i int) string {
	next := i + 1
	if p.Word(next) == "not" {
		next++
	}
	switch {
	case p.Word(next) == "distinct", p.Is(next, "null", "true", "false") && !tighterThanIs[p.Word(next+1)]:
		return "is"
	case next > i+1:
		p.decide(i+1, " ")
		return "is distinct from"
	}
	return "is not distinct from"
}

// hideType hides the type of a CAST, for which any words will do.
func (p *sqliteTranslator) hideType(first int) {
	for i := p.Find(syntax.Range{Lo: first, Hi: p.end}, ")") - 1; i >= first; i-- {
		if p.out[i] = " "; i == first {
			p.out[i] = "t"
		}
	}
}
