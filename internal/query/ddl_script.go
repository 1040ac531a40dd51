package query

import (
	"slices"
	"sort"
	"strings"

	"qrhint/internal/query/dialect"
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
	lexer     lexer
	delimiter string
	buffer    []lexeme
	newlines  []int // their offsets, found when a line is first asked for
}

// statement is one statement of a script. Its lexemes are overwritten by the next one's; keep copies them.
type statement struct {
	*cursor
	rows Span // the lines that follow COPY … FROM stdin
}

// readScript hands each statement to read and then calls finish. An error gets its line.
func readScript(text string, d *dialect.Dialect, read func(*script, statement), finish func()) error {
	if len(text) > MaxScriptBytes {
		return tooLarge(Span{}, "the file is larger than %d MiB", MaxScriptBytes>>20)
	}
	s := newScript(text, d)
	var current Span
	err := attempt(func() {
		checkEncoding(s.text)
		s.open()
		for st, more := s.next(); more; st, more = s.next() {
			current = st.span(0, 0)
			read(s, st)
		}
		finish()
	})
	if err == nil {
		return nil
	}
	if err.Span == (Span{}) && err.Code != CodeSyntax {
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
	s.sqlite = (&postgresLexer{text: s.text}).next().word == "pragma"
	for _, other := range dialect.All {
		wrote := s.sqlite && other.SQLiteDumps || slices.ContainsFunc(other.DumpMarks, func(mark string) bool { return strings.Contains(head, mark) })
		if wrote && other.Family != s.dialect.Family {
			origin := "from " + other.Server
			if other.SQLiteDumps { // it reads the dumps of more than one server
				origin = "not from " + s.dialect.Server
			}
			panic(invalid(CodeDefinition, Span{}, "this dump is %s: read it with the dialect %s", origin, other))
		}
	}
	if s.sqlite {
		s.text = respellSQLiteNames(s.text)
	}
	s.lexer = newLexer(s.text, s.dialect)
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
	for x := s.lexer.next(); x.kind != lexEnd; x = s.lexer.next() {
		if len(s.buffer) == 0 && s.clientCommand(x) {
			continue
		}
		if blocks == 0 && s.ends(x) {
			if len(s.buffer) == 0 {
				continue
			}
			return s.statement(x.span.End), true
		}
		s.buffer = append(s.buffer, x)
		switch {
		case x.kind == lexUnclosed:
			panic((&syntax{text: s.text, lex: []lexeme{x}}).syntaxError(0))
		case strings.Contains(x.word, "\u00a0"): // a server would silently make it part of a name
			panic(invalid(CodeSyntax, x.span, "there is a non-breaking space here: use an ordinary one"))
		case len(s.buffer) > maxStatementTokens:
			panic(tooLarge(s.buffer[0].span, "the statement has more than %d tokens: split it", maxStatementTokens))
		case x.word == "begin" && s.inRoutine(), x.word == "case" && blocks > 0:
			blocks++
		case x.word == "end" && blocks > 0:
			blocks--
		}
	}
	if blocks > 0 {
		panic(invalid(CodeSyntax, s.buffer[0].span, "this statement has a BEGIN without an END"))
	}
	return s.statement(len(s.text)), len(s.buffer) > 0
}

// inRoutine reports whether a BEGIN here opens a body whose semicolons do not end the statement.
func (s *script) inRoutine() bool {
	return !s.dialect.Delimiter && s.buffer[0].word == "create" && slices.ContainsFunc(s.buffer[:min(len(s.buffer), 4)], func(x lexeme) bool {
		return x.word == "trigger" || x.word == "function" || x.word == "procedure"
	})
}

// ends reports whether the delimiter stands at x, or ends it as in END$$, and passes it.
func (s *script) ends(x lexeme) bool {
	switch {
	case s.delimiter == ";":
		return x.word == ";"
	case x.word != "" && strings.HasPrefix(s.text[x.span.Start:], s.delimiter):
		s.lexer.skipTo(max(x.span.End, x.span.Start+len(s.delimiter)))
		return true
	}
	return strings.HasSuffix(x.word, s.delimiter)
}

// clientCommand passes a line that is meant for the client and not the server.
func (s *script) clientCommand(x lexeme) bool {
	if x.word != `\` && (x.word != "delimiter" || !s.dialect.Delimiter) {
		return false
	}
	end := s.lineEnd(x.span.End)
	argument := strings.TrimSpace(s.text[x.span.End:end])
	command, _, _ := strings.Cut(argument, " ")
	switch {
	case x.word == "delimiter" && command != "":
		s.delimiter = command
	case slices.Contains([]string{"i", "ir", "include", "include_relative", "copy", "."}, command):
		panic(invalid(CodeDefinition, x.span, `\%s reads another file: put that file's content here instead`, command))
	}
	s.lexer.skipTo(end)
	return true
}

func (s *script) statement(end int) statement {
	st := statement{cursor: &cursor{syntax: newSyntax(s.text, s.dialect, s.buffer), end: len(s.buffer), declaring: true}}
	if st.word(0) != "copy" || st.word(st.find(st.all(), "from")+1) != "stdin" {
		return st
	}
	first := min(len(s.text), s.lineEnd(end)+1)
	for at := first; at < len(s.text); at = s.lineEnd(at) + 1 {
		if strings.TrimRight(s.text[at:s.lineEnd(at)], "\r ") == `\.` {
			st.rows = Span{first, at}
			s.lexer.skipTo(s.lineEnd(at))
			return st
		}
	}
	panic(invalid(CodeData, st.span(0, 0), `the rows of this COPY never end: the line \. is missing`))
}

// keep copies a stretch of the statement, to be read later.
func (c *cursor) keep(r stretch) *syntax {
	return newSyntax(c.text, c.dialect, slices.Clone(c.lex[r.lo:min(r.hi, len(c.lex))]))
}

// here is the span of the next lexeme.
func (c *cursor) here() Span { return c.span(c.i, c.i) }

// sees reports whether one of the words comes next.
func (c *cursor) sees(options ...string) bool { return !c.done() && c.is(c.i, options...) }

// acceptAny passes the next word if it is one of the options.
func (c *cursor) acceptAny(options ...string) bool {
	found := c.sees(options...)
	if found {
		c.i++
	}
	return found
}

// locateWords is the index of the first run of the words outside brackets, or -1.
func (c *cursor) locateWords(sequence ...string) int {
	for probe := *c; !probe.done(); probe.i = c.skip(probe.i) {
		if probe.accept(sequence...) {
			return probe.i - len(sequence)
		}
	}
	return -1
}

func (c *cursor) expectEnd() {
	if !c.done() {
		c.passRest()
		panic(c.syntaxError(c.i))
	}
}

// passRest ignores what is left, unless a forgotten semicolon has run another statement into it.
func (c *cursor) passRest() {
	for _, opening := range [...][]string{{"create", "table"}, {"create", "view"}, {"create", "unique"}, {"alter", "table"}, {"insert", "into"}} {
		if i := c.locateWords(opening...); i >= 0 {
			panic(invalid(CodeSyntax, c.span(i, i), "a semicolon is missing before %s", strings.ToUpper(strings.Join(opening, " "))))
		}
	}
}

// idleStatements change neither the tables nor their rows.
var idleStatements = wordset.Of(`analyze begin checkpoint cluster comment commit end flush grant lock optimize pragma refresh
	reindex reset revoke security select set show start unlock use vacuum`)

// passIdle ignores a statement that changes nothing, and refuses any other.
func (c *cursor) passIdle() {
	switch word := c.word(c.i); {
	case word == "grant" || word == "revoke":
	case idleStatements[word]:
		c.passRest()
	case otherStatements[word] || word == "with":
		panic(unsupported(c.here(), strings.ToUpper(word)+" in a schema or its data"))
	default:
		panic(c.syntaxError(c.i))
	}
}
