package query

import (
	"errors"
	"runtime"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"qrhint/internal/engine/sqlite"
	"qrhint/internal/query/syntax"
)

// Library is the embedded server with a schema's empty tables. It has the last word on whether a text is valid.
type Library struct {
	// Definitions makes the tables, their indexes and the views.
	Definitions string

	mu   sync.Mutex
	conn *sqlite.Plain // opened when first needed
}

// What it may cost to prepare one text.
const prepareSteps, prepareMemory = 1 << 20, 64 << 20

// Open makes a database of the schema's empty tables, which the caller must close.
func (l *Library) Open() (*sqlite.Plain, error) {
	conn, err := sqlite.OpenPlain()
	if err == nil {
		if err = conn.Exec(l.Definitions); err != nil {
			conn.Close()
		}
	}
	return conn, err
}

// settle gives the error of a text, of which the binder has made a statement or our own error. It is nil for a text
// that both take.
func (l *Library) settle(schema *Schema, text string, statement *Statement, ours *Error) *Error {
	if ours != nil && (ours.Class == TooLarge || slices.Contains([]Code{CodeEmpty, CodeNotQuery, CodeSeveralStatements}, ours.Code)) ||
		strings.ContainsRune(text, 0) || !utf8.ValidString(text) {
		return ours
	}
	s := essentials(schema, syntax.Lex(text, schema.Dialect))
	theirs := l.refusal(s)
	switch {
	case theirs == nil && ours == nil:
		statement.Root.Text = lone(s)
		markQuotedTexts(statement)
	case theirs == nil && ours != nil && ours.Class == Invalid:
		return NotSupported(ours.Span, "this use of "+quoted(ours.Span.Of(s.Text))+", which few servers but SQLite allow,")
	case theirs == nil, ours != nil && ours.Class == Invalid && sameFault(ours, theirs):
		return ours
	}
	return theirs
}

func quoted(text string) string { return `"` + syntax.Abridge(text) + `"` }

// refusal prepares each statement. It runs none but those that make or drop a view, and undoes them.
func (l *Library) refusal(s *syntax.Lexemes) *Error {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.conn == nil {
		conn, err := l.Open()
		if err != nil {
			return NotSupported(Span{}, "this schema (SQLite: "+err.Error()+")")
		}
		l.conn = conn
		runtime.AddCleanup(l, func(conn *sqlite.Plain) { conn.Close() }, conn)
	}
	l.conn.LimitSteps(prepareSteps)
	l.conn.LimitMemory(prepareMemory)
	defer l.conn.LimitMemory(0)
	for r := s.All(); r.Lo < r.Hi; r.Lo = s.Find(r, ";") + 1 {
		statement := syntax.Range{Lo: r.Lo, Hi: s.Find(r, ";")}
		span := s.Cover(statement)
		stmt, err := l.conn.Prepare(span.Of(s.Text))
		if err == nil && s.Is(r.Lo, "create", "drop") && s.Find(syntax.Range{Lo: r.Lo, Hi: r.Lo + 3}, "view") < r.Lo+3 {
			if l.conn.Exec("BEGIN") == nil { // it fails within the transaction of an earlier view
				defer func() { _ = l.conn.Exec("ROLLBACK") }()
			}
			err = stmt.Exec()
		}
		offset := l.conn.ErrorOffset()
		if stmt != nil {
			stmt.Close()
		}
		if err != nil {
			return libraryError(s, span, offset, err)
		}
	}
	return nil
}

// libraryError places the library's refusal of the statement in the span.
func libraryError(s *syntax.Lexemes, span Span, offset int, err error) *Error {
	message := err.Error()
	at := s.First(Span{Start: span.Start + max(offset, 0)})
	switch {
	case errors.Is(err, sqlite.ErrTooLarge) || errors.Is(err, sqlite.ErrTooLong):
		return TooLargef(span, "the query is too large for SQLite to prepare")
	case message == "incomplete input":
		return fromSyntax(s.SyntaxError(s.After(span)))
	case strings.HasSuffix(message, ": syntax error") || strings.HasPrefix(message, "unrecognized token"):
		return fromSyntax(s.SyntaxError(at))
	case offset < 0: // most such messages end with a name, or begin with a keyword
		words := strings.FieldsFunc(message, func(r rune) bool { return r == ' ' || r == '.' })
		if at = firstSpelled(s, words[len(words)-1]); at < 0 && words[0] == strings.ToUpper(words[0]) {
			at = firstSpelled(s, words[0])
		}
	}
	if at >= 0 {
		span = s.Span(at, at)
	}
	return Invalidf(CodeRefused, span, "SQLite refuses this: %s", message)
}

func firstSpelled(s *syntax.Lexemes, word string) int {
	for i := range s.List {
		if strings.EqualFold(s.Written(i), word) {
			return i
		}
	}
	return -1
}

// faultWords gives a part of what SQLite says of each fault that the binder finds too.
var faultWords = map[Code][]string{
	CodeUnknownTable: {"no such table"}, CodeUnknownQualifier: {"no such column", "no such table"}, CodeUnknownColumn: {"no such column", "no column named"},
	CodeAmbiguousColumn: {"ambiguous"}, CodeDuplicateName: {"ambiguous", "duplicate"}, CodeUsingColumn: {"cannot join using"},
	CodeColumnCount: {"columns", "row value", "number of terms"}, CodeRecursion: {"recursive", "circular"}, CodeStarWithoutFrom: {"no tables"},
	CodeAggregatePlace: {"aggregate"}, CodeNestedAggregate: {"misuse of"}, CodeWindowPlace: {"window function"},
	CodeMissingOver: {"window function"}, CodeWindow: {"window", "frame", "RANGE"}, CodePosition: {"out of range"},
	CodeSetOrder: {"ORDER BY term"}, CodeUnknownFunction: {"no such function"}, CodeUnknownOperator: {"no such function"},
	CodeArguments: {"arguments", "may not be used", "DISTINCT"}, CodeEmptySelect: {"syntax error", "ends too early"},
	CodeValueCount: {"values", "columns"}, CodeQualifiedAssignment: {"syntax error"}, CodeChange: {"generated", "ON CONFLICT", "syntax error"},
}

// sameFault reports whether the binder's error, which knows more of the cause, is about what the library refuses.
func sameFault(ours, theirs *Error) bool {
	if ours.Code == theirs.Code {
		return ours.Span == theirs.Span
	}
	return slices.ContainsFunc(faultWords[ours.Code], func(words string) bool { return strings.Contains(theirs.Message, words) })
}
