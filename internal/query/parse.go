package query

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	pg "github.com/pganalyze/pg_query_go/v6"
	"github.com/pganalyze/pg_query_go/v6/parser"

	"qrhint/internal/fault"
	"qrhint/internal/query/wordset"
)

// The limits on a query. PostgreSQL's parser overflows the C stack on deep input, so they are checked first.
const (
	MaxQueryBytes  = 32 << 10
	MaxQueryTokens = 4000
	MaxQueryDepth  = 100

	// maxNodes bounds the tree, in which every use of a WITH entry or a view is a copy.
	maxNodes = 20000
)

// Parse reads one query and binds it against the schema. Every error is an *Error.
func Parse(schema *Schema, text string) (*Statement, error) {
	var statement *Statement
	if err := attempt(func() { statement = parse(schema, text) }); err != nil {
		return nil, err
	}
	return statement, nil
}

// attempt runs a reader. Readers give up by panicking with an *Error, as go/parser does. Any other panic
// is a fault of ours, and must not be taken for the author's.
func attempt(read func()) (err *Error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case *Error:
			err = cause
		default:
			err = unsupported(Span{}, "this way of writing the statement")
			err.Code, err.Clause = CodeInternal, fmt.Sprint(cause)
			fault.Report(cause)
		}
	}()
	read()
	return nil
}

func parse(schema *Schema, text string) *Statement {
	if len(text) > MaxQueryBytes {
		panic(tooLarge(Span{}, "the query is longer than %d KiB", MaxQueryBytes>>10))
	}
	s := newSyntax(text, schema.Dialect, lexAll(text, schema.Dialect))
	s.checkSize()
	checkEncoding(text)
	r := s.onlyStatement()
	b := newBinder(schema, s)
	b.patient = true
	root := b.query(s.parseQuery("", r), r, &scope{})
	if b.beyond != nil {
		panic(b.beyond)
	}
	return &Statement{Text: text, Schema: schema, Root: root, Tokens: s.tokens(b.names)}
}

func checkEncoding(text string) {
	for i, r := range text {
		if r == 0 || r == utf8.RuneError && !strings.HasPrefix(text[i:], "\uFFFD") {
			panic(invalid(CodeSyntax, Span{i, i + 1}, "byte 0x%02x is not valid in UTF-8 text", text[i]))
		}
	}
}

// checkSize estimates the depth of the tree: brackets and CASE nest, and so does each further operator,
// join or set operation of a chain.
func (s *syntax) checkSize() {
	if len(s.lex) > MaxQueryTokens {
		panic(tooLarge(s.lex[MaxQueryTokens].span, "the query has more than %d tokens", MaxQueryTokens))
	}
	type level struct{ base, tables, operators int }
	var outer []level
	var now level
	for _, x := range s.lex {
		switch x.word {
		case "(", "[", "case":
			outer = append(outer, now)
			now = level{base: now.base + now.tables + max(1, now.operators)}
		case ")", "]", "end":
			if n := len(outer) - 1; n >= 0 {
				now, outer = outer[n], outer[:n]
			}
		case ",", "and", "or", "&&", "when", "then", "else", "select", "where", "on", "having":
			now.operators = 0
		case "join", "union", "intersect", "except":
			now.tables++
		case "not", "is", "isnull", "notnull", "collate", "at", "div", "mod", "xor", "in":
			now.operators++
		case "||":
			if now.operators++; s.dialect.COperators {
				now.operators = 0
			}
		default:
			if x.kind == lexSymbol && x.word != "." {
				now.operators++
			}
		}
		if now.base > MaxQueryDepth || now.tables+now.operators > MaxQueryDepth {
			panic(tooLarge(x.span, "the query is more than %d levels deep", MaxQueryDepth))
		}
	}
}

var otherStatements = wordset.Of(`abort alter analyze begin call checkpoint close cluster comment commit copy create
	deallocate declare delete desc describe discard do drop execute explain grant insert listen load lock merge notify
	prepare refresh reindex rename replace reset revoke rollback savepoint set show start truncate update use vacuum`)

// onlyStatement finds the text's one statement, without its semicolons.
func (s *syntax) onlyStatement() stretch {
	r := s.all()
	for s.word(r.lo) == ";" {
		r.lo++
	}
	if r.lo == r.hi {
		panic(invalid(CodeEmpty, Span{}, "there is no query yet"))
	}
	if otherStatements[s.word(r.lo)] {
		panic(s.notQuery(r.lo))
	}
	for s.word(r.hi-1) == ";" {
		r.hi--
	}
	if end := s.find(r, ";"); end < r.hi {
		s.parseQuery("", stretch{r.lo, end})
		for s.word(end) == ";" {
			end++
		}
		panic(invalid(CodeSeveralStatements, s.span(end, r.hi-1), "there is more text after the semicolon that ends the query"))
	}
	return r
}

func (s *syntax) notQuery(i int) *Error {
	return invalid(CodeNotQuery, s.span(i, i), "%s is not part of a query that only reads", strings.ToUpper(s.word(i))).named(s.word(i))
}

// parseQuery hands a prefix and the lexemes of r to PostgreSQL's parser.
func (s *syntax) parseQuery(prefix string, r stretch) *pg.SelectStmt {
	tree, stop := s.runParser(prefix, r, false)
	if tree == nil && s.dialect.Translated && comparisons[s.word(stop)] != 0 {
		tree, stop = s.runParser(prefix, r, true)
	}
	if tree == nil {
		panic(s.syntaxError(stop))
	}
	if len(tree.Stmts) != 1 || tree.Stmts[0].Stmt.GetSelectStmt() == nil {
		panic(s.notQuery(min(s.find(r, "insert", "update", "delete", "merge"), r.hi-1)))
	}
	return tree.Stmts[0].Stmt.GetSelectStmt()
}

// runParser gives the tree, or else the lexeme at which the parser stopped.
func (s *syntax) runParser(prefix string, r stretch, chained bool) (*pg.ParseResult, int) {
	s.starts = make([]int, r.hi)
	input := habitsOf(s.dialect).parserInput(s, prefix, r, chained)
	tree, err := pg.Parse(input)
	if err == nil {
		return tree, 0
	}
	var refusal *parser.Error
	if !errors.As(err, &refusal) {
		panic(tooLarge(s.cover(r), "the query is more than %d levels deep", MaxQueryDepth))
	}
	stop, characters := r.hi, 0
	for offset := range input {
		if characters++; characters == refusal.Cursorpos {
			stop = max(r.lo, s.at(int32(offset)))
		}
	}
	if !strings.HasPrefix(refusal.Message, "syntax error") && s.get(stop).kind != lexUnclosed {
		message, _, _ := strings.Cut(refusal.Message, " at or near")
		if s.dialect.Translated && strings.HasPrefix(message, "multiple") {
			panic(unsupported(s.span(stop, stop), "a clause both inside and after a query's parentheses"))
		}
		panic(invalid(CodeSyntax, s.span(stop, stop), "%s", message))
	}
	return nil, stop
}

// verbatim gives the parser the author's own text, and records where each lexeme starts in it.
func (s *syntax) verbatim(prefix string, r stretch, _ bool) string {
	for i := r.lo; i < r.hi; i++ {
		s.starts[i] = len(prefix) + s.lex[i].span.Start - s.lex[r.lo].span.Start
		// The grammar is that of a later release, which also reads 0x1F and 1_000.
		if next := s.get(i + 1); s.lex[i].kind == lexNumber && next.kind == lexWord && next.span.Start == s.lex[i].span.End {
			panic(invalid(CodeSyntax, s.span(i, i+1), "a number runs into a word in %q", abridge(s.span(i, i+1).Of(s.text))))
		}
	}
	return prefix + s.cover(r).Of(s.text)
}
