package query

import (
	"errors"
	"sort"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v6"
	"github.com/pganalyze/pg_query_go/v6/parser"

	"qrhint/internal/query/pgtree"
	"qrhint/internal/query/syntax"
	"qrhint/internal/query/wordset"
)

// The limits on a query. PostgreSQL's parser overflows the C stack on deep input, so they are checked first.
const (
	MaxQueryBytes  = 32 << 10
	MaxQueryTokens = 4000
	MaxQueryDepth  = 100

	// maxNodes bounds the tree, in which every use of a WITH entry or a view is a copy.
	MaxNodes = 20000
)

// parsed is lexemes on their way through PostgreSQL's parser. It is not changed once the parser has read them.
type parsed struct {
	*syntax.Lexemes
	starts []int // of each lexeme, its offset in the text that the parser read
}

// at is the index of the lexeme at a location that the parser gave.
func (s *parsed) at(location int32) int { return sort.SearchInts(s.starts, int(location)+1) - 1 }

// Parse reads one query, or one INSERT, UPDATE or DELETE, and binds it against the schema. Every error is an *Error.
func Parse(schema *Schema, text string) (*Statement, error) {
	var statement *Statement
	read := func() { statement = parse(schema, text) }
	err := Attempt(func() {
		if schema.Library == nil {
			read()
			return
		}
		ours := Attempt(read)
		if err := schema.Library.settle(schema, text, statement, ours); err != nil {
			panic(err)
		}
	})
	if err != nil {
		return nil, err
	}
	return statement, nil
}

func parse(schema *Schema, text string) *Statement {
	if len(text) > MaxQueryBytes {
		panic(TooLargef(Span{}, "the query is longer than %d KiB", MaxQueryBytes>>10))
	}
	s := &parsed{Lexemes: syntax.Lex(text, schema.Dialect)}
	s.checkSize()
	syntax.CheckEncoding(text)
	if verb := verbOf(s.Lexemes); verb >= 0 {
		return s.parseChange(schema, verb)
	}
	steps := s.readSteps(schema)
	r := s.onlyStatement(steps.last)
	b := newBinder(schema, s)
	b.deferUnsupported = true
	views := b.bindViews(steps)
	root := b.query(s.parseQuery("", r), r, views)
	b.finishSteps(steps, root)
	if b.firstUnsupported != nil {
		panic(b.firstUnsupported)
	}
	return &Statement{Text: text, Schema: schema, Root: root, Script: steps.script, Tokens: tokensOf(s.Lexemes, b.names), Newer: b.newer}
}

// checkSize estimates the depth of the tree: brackets and CASE nest, and so does each further operator,
// join or set operation of a chain.
func (s *parsed) checkSize() {
	if len(s.List) > MaxQueryTokens {
		panic(TooLargef(s.List[MaxQueryTokens].Span, "the query has more than %d tokens", MaxQueryTokens))
	}
	type level struct{ base, tables, operators int }
	var outer []level
	var now level
	for _, x := range s.List {
		switch x.Word {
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
			if now.operators++; s.Dialect.COperators {
				now.operators = 0
			}
		default:
			if x.Kind == syntax.Symbol && x.Word != "." {
				now.operators++
			}
		}
		if now.base > MaxQueryDepth || now.tables+now.operators > MaxQueryDepth {
			panic(TooLargef(x.Span, "the query is more than %d levels deep", MaxQueryDepth))
		}
	}
}

// OtherStatements holds the first words of the statements that are no queries.
var OtherStatements = wordset.Of(`abort alter analyze attach begin call checkpoint close cluster comment commit copy create
	deallocate declare delete desc describe detach discard do drop execute explain grant insert listen load lock merge notify
	pragma prepare refresh reindex rename replace reset revoke rollback savepoint set show start truncate update use vacuum`)

// onlyStatement refuses a range that holds anything but one statement.
func (s *parsed) onlyStatement(r syntax.Range) syntax.Range {
	if r.Lo == r.Hi {
		panic(Invalidf(CodeEmpty, Span{}, "there is no query yet"))
	}
	if OtherStatements[s.Word(r.Lo)] {
		panic(s.notQuery(r.Lo))
	}
	if end := s.Find(r, ";"); end < r.Hi {
		s.parseQuery("", syntax.Range{Lo: r.Lo, Hi: end})
		for s.Word(end) == ";" {
			end++
		}
		panic(Invalidf(CodeSeveralStatements, s.Span(end, r.Hi-1), "there is more text after the semicolon that ends the query"))
	}
	return r
}

func (s *parsed) notQuery(i int) *Error {
	return Invalidf(CodeNotQuery, s.Span(i, i), "%s is not part of a query that only reads", strings.ToUpper(s.Word(i))).named(s.Word(i))
}

// parseQuery hands a prefix and the lexemes of r to PostgreSQL's parser.
func (s *parsed) parseQuery(prefix string, r syntax.Range) *pg.SelectStmt {
	tree, stop := s.runParser(prefix, r, false)
	if tree == nil && s.Dialect.Translated && (comparisons[s.Word(stop)] != 0 || s.Word(stop) == "==") {
		tree, stop = s.runParser(prefix, r, true)
	}
	if tree == nil {
		panic(s.SyntaxError(stop))
	}
	if len(tree.Stmts) != 1 || tree.Stmts[0].Stmt.GetSelectStmt() == nil {
		panic(s.notQuery(min(s.Find(r, "insert", "update", "delete", "merge"), r.Hi-1)))
	}
	return tree.Stmts[0].Stmt.GetSelectStmt()
}

// runParser gives the tree, or else the lexeme at which the parser stopped.
func (s *parsed) runParser(prefix string, r syntax.Range, chained bool) (*pg.ParseResult, int) {
	s.starts = make([]int, r.Hi)
	input := habitsOf(s.Dialect).parserInput(s, prefix, r, chained)
	tree, err := pgtree.Parse(input)
	if err == nil {
		return tree, 0
	}
	var refusal *parser.Error
	if !errors.As(err, &refusal) {
		panic(TooLargef(s.Cover(r), "the query is more than %d levels deep", MaxQueryDepth))
	}
	stop, characters := r.Hi, 0
	for offset := range input {
		if characters++; characters == refusal.Cursorpos {
			stop = max(r.Lo, s.at(int32(offset)))
		}
	}
	if !strings.HasPrefix(refusal.Message, "syntax error") && s.Get(stop).Kind != syntax.Unclosed {
		message, _, _ := strings.Cut(refusal.Message, " at or near")
		if s.Dialect.Translated && strings.HasPrefix(message, "multiple") {
			panic(NotSupported(s.Span(stop, stop), "a clause both inside and after a query's parentheses"))
		}
		panic(Invalidf(CodeSyntax, s.Span(stop, stop), "%s", message))
	}
	return nil, stop
}

// verbatim gives the parser the author's own text, and records where each lexeme starts in it.
func (s *parsed) verbatim(prefix string, r syntax.Range, _ bool) string {
	for i := r.Lo; i < r.Hi; i++ {
		s.starts[i] = len(prefix) + s.List[i].Span.Start - s.List[r.Lo].Span.Start
		if next := s.Get(i + 1); s.List[i].Kind == syntax.Number && next.Kind == syntax.Word && next.Span.Start == s.List[i].Span.End {
			panic(Invalidf(CodeSyntax, s.Span(i, i+1), "a number runs into a word in %q", syntax.Abridge(s.Span(i, i+1).Of(s.Text))))
		}
	}
	return prefix + s.Cover(r).Of(s.Text)
}

// parseGuarded hands all of s to PostgreSQL's parser, under the limits that protect it in a query.
func (s *parsed) parseGuarded(prefix string) *pg.SelectStmt {
	if s.Cover(s.All()).Len() > MaxQueryBytes {
		panic(TooLargef(s.Span(0, 0), "it is longer than %d KiB", MaxQueryBytes>>10))
	}
	s.checkSize()
	return s.parseQuery(prefix, s.All())
}
