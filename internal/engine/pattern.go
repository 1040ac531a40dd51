package engine

import (
	"regexp"
	"regexp/syntax"
	"strings"
	"unicode"
	"unicode/utf8"

	"qrhint/internal/query"
)

// sameLetter is how LIKE compares characters, one at a time.
func (m *machine) sameLetter(e *query.Expr) func(a, b rune) bool {
	rules := query.CommonCollation(e.Args...).Rules
	switch {
	case !e.Fold:
		return func(a, b rune) bool { return a == b }
	case !rules.IgnoresCase():
		return func(a, b rune) bool { return unicode.ToLower(a) == unicode.ToLower(b) }
	}
	return func(a, b rune) bool {
		if a < utf8.RuneSelf && b < utf8.RuneSelf {
			return unicode.ToLower(a) == unicode.ToLower(b)
		}
		return m.textKey(rules, string(a)) == m.textKey(rules, string(b))
	}
}

func (m *machine) like(e *query.Expr, text, pattern string) (query.Value, error) {
	text = m.withPadding(text, e.Args[0])
	// Whether ILIKE folds letters beyond ASCII depends on the server's locale.
	m.markUnstable(e.Fold && !m.dialect.CharacterSets && beyondASCII(pattern) != "" && beyondASCII(text+pattern) != beyondASCII(strings.ToLower(text+pattern)))
	if escapes := len(pattern) - len(strings.TrimRight(pattern, `\`)); escapes%2 == 1 {
		// PostgreSQL fails if matching gets as far as a last escape; MySQL takes it as itself.
		m.markUnstable(!m.dialect.Lenient)
		pattern += `\`
	}
	if err := m.spend(len(text) * len(pattern) / 64); err != nil {
		return query.Value{}, err
	}
	return boolean(matchesLike(text, pattern, m.sameLetter(e))), nil
}

// matchesLike only ever goes back to the latest %, since what an earlier one could take, it can too.
func matchesLike(text, pattern string, same func(a, b rune) bool) bool {
	var retryText, retryPattern string
	canRetry := false
	for text != "" {
		have, haveSize := utf8.DecodeRuneInString(text)
		want, size := utf8.DecodeRuneInString(pattern)
		wild := want == '_'
		switch want {
		case '%':
			pattern = pattern[size:]
			retryText, retryPattern, canRetry = text, pattern, true
			continue
		case '\\':
			want, size = utf8.DecodeRuneInString(pattern[1:])
			size++
		}
		switch {
		case size > 0 && (wild || same(want, have)):
			text, pattern = text[haveSize:], pattern[size:]
		case canRetry:
			_, skipped := utf8.DecodeRuneInString(retryText)
			retryText = retryText[skipped:]
			text, pattern = retryText, retryPattern
		default:
			return false
		}
	}
	return strings.TrimLeft(pattern, "%") == ""
}

// automaton is a compiled regular expression. Its size can be far beyond that of its text.
type automaton struct {
	*regexp.Regexp
	tree *syntax.Regexp
	size int
}

var postgresEscapes = strings.NewReplacer(`\\`, `\\`, `\y`, `\b`, `\Y`, `\B`, `\b`, `\x08`, `\Z`, `\z`)

// regexpSource respells a regular expression for Go.
func (m *machine) regexpSource(text, source string, fold bool) string {
	// What a class of characters holds beyond ASCII, or when case is ignored, differs between libraries.
	m.markUnstable(beyondASCII(text) != "" && (fold || strings.Contains(source, "[:") || strings.Contains(source, `\`)) ||
		fold && (strings.Contains(source, "[:upper:]") || strings.Contains(source, "[:lower:]")))
	if m.dialect.AdvancedRegexps {
		source = "(?s)" + postgresEscapes.Replace(source)
	}
	if fold {
		source = "(?i)" + source
	}
	return source
}

func regexpLike(m *machine, e *query.Expr, args []query.Value) (query.Value, error) {
	text := m.withPadding(args[0].Text, e.Args[0])
	compiled, err := m.compile(m.regexpSource(text, args[1].Text, e.Fold))
	if err == nil {
		err = m.spend(len(text) * compiled.size / 4)
	}
	if err != nil {
		return query.Value{}, err
	}
	return boolean(compiled.MatchString(text)), nil
}

func (m *machine) compile(source string) (automaton, error) {
	compiled, known := m.regexps[source]
	if known {
		return compiled, nil
	}
	tree, err := syntax.Parse(source, syntax.Perl)
	var program *syntax.Prog
	if err == nil {
		program, err = syntax.Compile(tree.Simplify())
	}
	if err == nil {
		compiled.Regexp, err = regexp.Compile(source)
	}
	if err != nil {
		return compiled, &UnsupportedError{"this regular expression (" + err.Error() + ")"}
	}
	if m.regexps == nil || len(m.regexps) >= 24 {
		m.regexps = map[string]automaton{}
	}
	compiled.tree, compiled.size = tree, len(program.Inst)
	m.regexps[source] = compiled
	return compiled, m.spend(compiled.size * callSteps)
}
