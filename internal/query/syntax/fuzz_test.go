package syntax

import (
	"os"
	"strings"
	"testing"

	"qrhint/internal/query/dialect"
)

func FuzzPostgresLexer(f *testing.F) { fuzzLexer(f, dialect.Postgres) }

func FuzzMySQLLexer(f *testing.F) { fuzzLexer(f, dialect.MySQL) }

func fuzzLexer(f *testing.F, d *dialect.Dialect) {
	examples, err := os.ReadFile("../testdata/" + d.Name + ".txt")
	if err != nil {
		f.Fatal(err)
	}
	// A sample is enough, and leaves the fuzzer's time for new texts.
	for i, line := range strings.Split(string(examples), "\n") {
		if i%10 == 0 {
			f.Add(line)
		}
	}
	f.Add(`a>=-1.5e3::int/* x /* y */ */é 'it''s' E'\'' $q$ ' $q$ $1 U&'a' "a""b" -- c`)
	f.Add("`a``b` \"it\\\"s\" a<=>1&&!b||c--1 1st N'é' x'41' /*!50000 DIV */ # c\n'open")
	f.Fuzz(func(t *testing.T, text string) {
		lexemes, end := Lex(text, d), 0
		for i, x := range lexemes.List {
			if x.Span.Start < end || x.Span.Empty() || x.Span.End > len(text) {
				t.Fatalf("a lexeme at %v after offset %d", x.Span, end)
			}
			checkGap(t, text[end:x.Span.Start])
			if end = x.Span.End; x.Kind == Unclosed && end != len(text) {
				t.Fatalf("an unclosed lexeme stops at %d", end)
			}
			if other := lexemes.Partner[i]; lexemes.Partner[other] != i {
				t.Fatalf("the brackets %d and %d are not each other's partners", i, other)
			}
			if x.Kind == String {
				checkString(t, lexemes, i)
			}
		}
		checkGap(t, text[end:])
		checkQuoting(t, text, d)
	})
}

func checkGap(t *testing.T, gap string) {
	if gap = gap[RunOf(gap, isSpace):]; gap != "" && !strings.ContainsAny(gap[:1], "-#/*") {
		t.Fatalf("%q is in no lexeme and no comment", gap)
	}
}

// checkString asks that a string has a value, or is refused in the usual way.
func checkString(t *testing.T, lexemes *Lexemes, i int) {
	defer func() {
		if cause := recover(); cause != nil {
			if _, refused := cause.(*Error); !refused {
				t.Fatalf("the string at %v: %v", lexemes.Span(i, i), cause)
			}
		}
	}()
	lexemes.StringAt(i)
}

// checkQuoting asks that any text is read back, when it is quoted as a name and as a string.
func checkQuoting(t *testing.T, text string, d *dialect.Dialect) {
	if name := Lex(d.Quote(text), d); text != "" && (len(name.List) != 1 || name.List[0].Kind != Quoted || name.Written(0) != text) {
		t.Fatalf("the name %s is read as %v", d.Quote(text), name.List)
	}
	if s := Lex(d.QuoteString(text), d); len(s.List) != 1 || s.List[0].Kind != String || s.StringAt(0) != text {
		t.Fatalf("the string %s is read as %v", d.QuoteString(text), s.List)
	}
}
