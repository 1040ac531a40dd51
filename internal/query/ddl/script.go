package ddl

import (
	"slices"
	"sort"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/query/dialect"
	"qrhint/internal/query/syntax"
	"qrhint/internal/query/wordset"
)

// The limits on a schema or a file of data.
const (
	MaxScriptBytes = 32 << 20

	maxStatementTokens = 2_000_000
)

// script yields the statements of a file, as psql, mysql or sqlite3 would send them.
type script struct {
	text      string
	dialect   *dialect.Dialect
	sqlite    bool
	lexer     syntax.Lexer
	delimiter string
	buffer    []syntax.Lexeme
	newlines  []int // their offsets, found when a line is first asked for
}

// statement is one statement of a script. Its lexemes are overwritten by the next one's; Keep copies them.
type statement struct {
	*syntax.Cursor
	rows query.Span // the lines that follow COPY … FROM stdin
}

// readScript hands each statement to read and then calls finish. An error gets its line.
func readScript(text string, d *dialect.Dialect, read func(*script, statement), finish func()) error {
	if len(text) > MaxScriptBytes {
		return query.TooLargef(query.Span{}, "the file is larger than %d MiB", MaxScriptBytes>>20)
	}
	s := newScript(text, d)
	var current query.Span
	err := query.Attempt(func() {
		syntax.CheckEncoding(s.text)
		s.open()
		for st, more := s.next(); more; st, more = s.next() {
			current = st.Span(0, 0)
			read(s, st)
		}
		finish()
	})
	if err == nil {
		return nil
	}
	if err.Span == (query.Span{}) && err.Code != query.CodeSyntax {
		err.Span = current
	}
	err.Line = s.line(err.Span.Start)
	return err
}

// newScript evens out how the file was saved, and keeps every offset.
func newScript(text string, d *dialect.Dialect) *script {
	if rest, marked := strings.CutPrefix(text, "\uFEFF"); marked {
		text = "   " + rest
	}
	if !strings.Contains(text, "\n") {
		text = strings.ReplaceAll(text, "\r", "\n")
	}
	return &script{text: text, dialect: d, delimiter: ";"}
}

// open sees which program wrote the file, since each has its own quoting.
func (s *script) open() {
	head := s.text[:min(len(s.text), 400)]
	s.sqlite = !s.dialect.Embedded && syntax.NewLexer(s.text, dialect.Default).Next().Word == "pragma"
	for _, other := range dialect.All {
		wrote := s.sqlite && other.SQLiteDumps || slices.ContainsFunc(other.DumpMarks, func(mark string) bool { return strings.Contains(head, mark) })
		if wrote && other.Family != s.dialect.Family {
			origin := "from " + other.Server
			if other.SQLiteDumps { // it reads the dumps of more than one server
				origin = "not from " + s.dialect.Server
			}
			panic(query.Invalidf(query.CodeDefinition, query.Span{}, "this dump is %s: read it with the dialect %s", origin, other))
		}
	}
	if s.sqlite {
		s.text = respellSQLiteNames(s.text)
	}
	s.sqlite, s.lexer = s.sqlite || s.dialect.Embedded, syntax.NewLexer(s.text, s.dialect)
}

func (s *script) line(offset int) int {
	if s.newlines == nil {
		s.newlines = []int{}
		for i := s.lineEnd(0); i < len(s.text); i = s.lineEnd(i + 1) {
			s.newlines = append(s.newlines, i)
		}
	}
	return 1 + sort.SearchInts(s.newlines, offset)
}

func (s *script) lineEnd(offset int) int {
	if n := strings.IndexByte(s.text[offset:], '\n'); n >= 0 {
		return offset + n
	}
	return len(s.text)
}

func (s *script) next() (statement, bool) {
	s.buffer = s.buffer[:0]
	blocks := 0
	for x := s.lexer.Next(); x.Kind != syntax.End; x = s.lexer.Next() {
		if len(s.buffer) == 0 && s.clientCommand(x) {
			continue
		}
		if blocks == 0 && s.ends(x) {
			if len(s.buffer) == 0 {
				continue
			}
			return s.statement(x.Span.End), true
		}
		s.buffer = append(s.buffer, x)
		switch {
		case x.Kind == syntax.Unclosed:
			panic(syntax.New(s.text, s.dialect, []syntax.Lexeme{x}).SyntaxError(0))
		case strings.Contains(x.Word, "\u00a0"): // a server would silently make it part of a name
			panic(query.Invalidf(query.CodeSyntax, x.Span, "there is a non-breaking space here: use an ordinary one"))
		case len(s.buffer) > maxStatementTokens:
			panic(query.TooLargef(s.buffer[0].Span, "the statement has more than %d tokens: split it", maxStatementTokens))
		case x.Word == "begin" && s.inRoutine(), x.Word == "case" && blocks > 0:
			blocks++
		case x.Word == "end" && blocks > 0:
			blocks--
		}
	}
	if blocks > 0 {
		panic(query.Invalidf(query.CodeSyntax, s.buffer[0].Span, "this statement has a BEGIN without an END"))
	}
	return s.statement(len(s.text)), len(s.buffer) > 0
}

// inRoutine reports whether a BEGIN here opens a body whose semicolons do not end the statement.
func (s *script) inRoutine() bool {
	return !s.dialect.Delimiter && s.buffer[0].Word == "create" && slices.ContainsFunc(s.buffer[:min(len(s.buffer), 4)], func(x syntax.Lexeme) bool {
		return x.Word == "trigger" || x.Word == "function" || x.Word == "procedure"
	})
}

// ends reports whether the delimiter stands at x, or ends it as in END$$, and passes it.
func (s *script) ends(x syntax.Lexeme) bool {
	switch {
	case s.delimiter == ";":
		return x.Word == ";"
	case x.Word != "" && strings.HasPrefix(s.text[x.Span.Start:], s.delimiter):
		s.lexer.SkipTo(max(x.Span.End, x.Span.Start+len(s.delimiter)))
		return true
	}
	return strings.HasSuffix(x.Word, s.delimiter)
}

// clientCommand passes a line that is meant for the client and not the server.
func (s *script) clientCommand(x syntax.Lexeme) bool {
	if x.Word == "." && s.dialect.Embedded {
		s.dotCommand(x)
		return true
	}
	if x.Word == "source" && s.dialect.Delimiter {
		panic(readsAnotherFile(x.Span, "source"))
	}
	if x.Word != `\` && (x.Word != "delimiter" || !s.dialect.Delimiter) {
		return false
	}
	end := s.lineEnd(x.Span.End)
	argument := strings.TrimSpace(s.text[x.Span.End:end])
	command, _, _ := strings.Cut(argument, " ")
	switch {
	case x.Word == "delimiter" && command != "":
		s.delimiter = command
	case slices.Contains([]string{"i", "ir", "include", "include_relative", "copy", "."}, command):
		panic(readsAnotherFile(x.Span, `\`+command))
	}
	s.lexer.SkipTo(end)
	return true
}

func readsAnotherFile(span query.Span, command string) *query.Error {
	return query.Invalidf(query.CodeDefinition, span, "%s reads another file: put that file's content here instead", command)
}

func (s *script) statement(end int) statement {
	st := statement{Cursor: &syntax.Cursor{Lexemes: syntax.New(s.text, s.dialect, s.buffer), End: len(s.buffer), Declaring: true}}
	if st.Word(0) != "copy" || st.Word(st.Find(st.All(), "from")+1) != "stdin" {
		return st
	}
	first := min(len(s.text), s.lineEnd(end)+1)
	for at := first; at < len(s.text); at = s.lineEnd(at) + 1 {
		if strings.TrimRight(s.text[at:s.lineEnd(at)], "\r ") == `\.` {
			st.rows = query.Span{Start: first, End: at}
			s.lexer.SkipTo(s.lineEnd(at))
			return st
		}
	}
	panic(query.Invalidf(query.CodeData, st.Span(0, 0), `the rows of this COPY never end: the line \. is missing`))
}

func expectEnd(c *syntax.Cursor) {
	if !c.Done() {
		passRest(c)
		panic(c.SyntaxError(c.Pos))
	}
}

// passRest ignores what is left, unless a forgotten semicolon has run another statement into it.
func passRest(c *syntax.Cursor) {
	for _, opening := range [...][]string{{"create", "table"}, {"create", "view"}, {"create", "unique"}, {"alter", "table"}, {"insert", "into"}} {
		if i := c.LocateWords(opening...); i >= 0 {
			panic(query.Invalidf(query.CodeSyntax, c.Span(i, i), "a semicolon is missing before %s", strings.ToUpper(strings.Join(opening, " "))))
		}
	}
}

// idleStatements change neither the tables nor their rows.
var idleStatements = wordset.Of(`analyze begin checkpoint cluster comment commit end flush grant lock optimize pragma refresh
	reindex reset revoke security select set show start unlock use vacuum`)

// passIdle ignores a statement that changes nothing, and refuses any other.
func passIdle(c *syntax.Cursor) {
	switch word := c.Word(c.Pos); {
	case word == "grant" || word == "revoke":
	case idleStatements[word]:
		passRest(c)
	case query.OtherStatements[word] || word == "with":
		panic(query.NotSupported(c.Here(), strings.ToUpper(word)+" in a schema or its data"))
	default:
		panic(c.SyntaxError(c.Pos))
	}
}
