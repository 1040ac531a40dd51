package engine

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"qrhint/internal/query"
)

func textual(compute func(args []query.Value) string) scalarFunc {
	return func(_ *machine, _ *query.Expr, args []query.Value) (query.Value, error) {
		return query.TextValue(compute(args)), nil
	}
}

func counting(count func(m *machine, e *query.Expr, args []query.Value) int) scalarFunc {
	return func(m *machine, e *query.Expr, args []query.Value) (query.Value, error) {
		return whole(query.Int, int64(count(m, e, args))), nil
	}
}

// recase is unstable where it depends on letters beyond ASCII, which PostgreSQL knows in some locales only.
func recase(change func(string) string) scalarFunc {
	return func(m *machine, e *query.Expr, args []query.Value) (query.Value, error) {
		changed, foreign := change(args[0].Text), beyondASCII(args[0].Text)
		m.markUnstable(!m.dialect.CharacterSets && (beyondASCII(changed) != foreign || e.Name == "initcap" && foreign != ""))
		return query.TextValue(changed), nil
	}
}

func beyondASCII(text string) string {
	return strings.Map(func(r rune) rune {
		if r < utf8.RuneSelf {
			return -1
		}
		return r
	}, text)
}

func initcap(text string) string {
	inWord := false
	return strings.Map(func(r rune) rune {
		change := unicode.ToUpper
		if inWord {
			change = unicode.ToLower
		}
		inWord = unicode.IsLetter(r) || unicode.IsDigit(r)
		return change(r)
	}, text)
}

func reverse(args []query.Value) string {
	runes := []rune(args[0].Text)
	slices.Reverse(runes)
	return string(runes)
}

// withPadding gives a CHAR(n) its trailing spaces back, for the few places where PostgreSQL sees them.
func (m *machine) withPadding(text string, e *query.Expr) string {
	if !m.dialect.PadsChar {
		return text
	}
	if e.Type.Padded && e.Type.Length > 0 {
		return text + strings.Repeat(" ", max(e.Type.Length-utf8.RuneCountInString(text), 0))
	}
	m.markUnstable(e.Type.Padded) // a mix of lengths, in which each value keeps the spaces that it came with
	return text
}

func length(_ *machine, _ *query.Expr, args []query.Value) int {
	return utf8.RuneCountInString(args[0].Text)
}

func octetLength(m *machine, e *query.Expr, args []query.Value) int {
	return len(m.withPadding(args[0].Text, e.Args[0]))
}

func firstCode(m *machine, _ *query.Expr, args []query.Value) int {
	switch text := args[0].Text; {
	case text == "":
		return 0
	case m.dialect.ASCIIOfByte:
		return int(text[0])
	default:
		code, _ := utf8.DecodeRuneInString(text)
		return int(code)
	}
}

func position(m *machine, e *query.Expr, args []query.Value) int {
	text, needle := args[0].Text, args[1].Text
	if rules := query.CommonCollation(e.Args...).Rules; e.Fold {
		// MySQL compares the needle with stretches of as many bytes, so it finds no 'e' in 'é'.
		key, place := rules.UnpaddedKey(needle), 0
		for at := range text + " " {
			if place++; at+len(needle) > len(text) || m.spend(len(needle)) != nil {
				break
			}
			if part := text[at : at+len(needle)]; utf8.ValidString(part) && rules.UnpaddedKey(part) == key {
				return place
			}
		}
		return 0
	}
	before, _, found := strings.Cut(text, needle)
	if !found {
		return 0
	}
	return utf8.RuneCountInString(before) + 1
}

// slice takes the characters from start up to end, counted from 0, as far as they exist.
func slice(text string, start, end int) string {
	runes := []rune(text)
	start = max(0, min(start, len(runes)))
	return string(runes[start:max(start, min(end, len(runes)))])
}

func substring(_ *machine, _ *query.Expr, args []query.Value) (query.Value, error) {
	start, end := intOf(args[1])-1, maxText
	if len(args) > 2 {
		if intOf(args[2]) < 0 {
			return query.Value{}, failure("negative substring length not allowed")
		}
		end = start + intOf(args[2])
	}
	return query.TextValue(slice(args[0].Text, start, end)), nil
}

func mysqlSubstring(args []query.Value) string {
	start, end := intOf(args[1])-1, maxText
	if start < -1 {
		start += utf8.RuneCountInString(args[0].Text) + 1
	}
	if start < 0 {
		return ""
	}
	if len(args) > 2 {
		end = start + intOf(args[2])
	}
	return slice(args[0].Text, start, end)
}

func left(args []query.Value) string {
	n := intOf(args[1])
	if n < 0 {
		n += utf8.RuneCountInString(args[0].Text)
	}
	return slice(args[0].Text, 0, n)
}

func right(args []query.Value) string {
	n := intOf(args[1])
	if n < 0 {
		return slice(args[0].Text, -n, maxText)
	}
	return slice(args[0].Text, utf8.RuneCountInString(args[0].Text)-n, maxText)
}

func emptyIfNegative(take func([]query.Value) string) func([]query.Value) string {
	return func(args []query.Value) string {
		if intOf(args[1]) < 0 {
			return ""
		}
		return take(args)
	}
}

func substringIndex(args []query.Value) string {
	separator, n := args[1].Text, intOf(args[2])
	if separator == "" {
		return ""
	}
	parts := strings.Split(args[0].Text, separator)
	if n < 0 {
		return strings.Join(parts[max(len(parts)+n, 0):], separator)
	}
	return strings.Join(parts[:min(n, len(parts))], separator)
}

func splitPart(_ *machine, _ *query.Expr, args []query.Value) (query.Value, error) {
	parts, n := []string{args[0].Text}, intOf(args[2])
	if n == 0 {
		return query.Value{}, failure("field position must not be zero")
	}
	if args[1].Text != "" {
		parts = strings.Split(args[0].Text, args[1].Text)
	}
	if n < 0 {
		n += len(parts) + 1
	}
	if n < 1 || n > len(parts) {
		return query.TextValue(""), nil
	}
	return query.TextValue(parts[n-1]), nil
}

func replace(_ *machine, _ *query.Expr, args []query.Value) (query.Value, error) {
	text, from, to := args[0].Text, args[1].Text, args[2].Text
	if from == "" {
		return args[0], nil
	}
	if strings.Count(text, from)*len(to) > maxText {
		return query.Value{}, ErrLimit
	}
	return query.TextValue(strings.ReplaceAll(text, from, to)), nil
}

func translate(args []query.Value) string {
	to, replacements := []rune(args[2].Text), map[rune]rune{}
	for i, r := range slices.Backward([]rune(args[1].Text)) {
		replacements[r] = -1
		if i < len(to) {
			replacements[r] = to[i]
		}
	}
	return strings.Map(func(r rune) rune {
		if replacement, ok := replacements[r]; ok {
			return replacement
		}
		return r
	}, args[0].Text)
}

func trim(leading, trailing bool) scalarFunc {
	return func(m *machine, _ *query.Expr, args []query.Value) (query.Value, error) {
		text, set := args[0].Text, " "
		if len(args) > 1 {
			set = args[1].Text
		}
		if err := m.spend(len(text) * len(set) / 64); err != nil {
			return query.Value{}, err
		}
		if leading {
			text = strings.TrimLeft(text, set)
		}
		if trailing {
			text = strings.TrimRight(text, set)
		}
		return query.TextValue(text), nil
	}
}

func pad(m *machine, e *query.Expr, args []query.Value) (query.Value, error) {
	width, filler := intOf(args[1]), " "
	if len(args) > 2 {
		filler = args[2].Text
	}
	if width > maxText {
		return query.Value{}, ErrLimit
	}
	text := slice(args[0].Text, 0, width)
	missing := width - utf8.RuneCountInString(text)
	switch {
	case m.dialect.Lenient && (width < 0 || missing > 0 && filler == ""):
		m.markUnstable(width >= 0) // MySQL gives an empty text, and MariaDB NULL
		return query.Value{}, nil
	case missing <= 0 || filler == "":
		return query.TextValue(text), nil
	}
	filler = slice(strings.Repeat(filler, missing/utf8.RuneCountInString(filler)+1), 0, missing)
	if e.Name == "lpad" {
		return query.TextValue(filler + text), nil
	}
	return query.TextValue(text + filler), nil
}

func repeat(_ *machine, _ *query.Expr, args []query.Value) (query.Value, error) {
	times := max(intOf(args[1]), 0)
	if times*len(args[0].Text) > maxText {
		return query.Value{}, ErrLimit
	}
	return query.TextValue(strings.Repeat(args[0].Text, times)), nil
}

func startsWith(_ *machine, _ *query.Expr, args []query.Value) (query.Value, error) {
	return boolean(strings.HasPrefix(args[0].Text, args[1].Text)), nil
}

func character(_ *machine, _ *query.Expr, args []query.Value) (query.Value, error) {
	code := rune(intOf(args[0]))
	if code == 0 || !utf8.ValidRune(code) {
		return query.Value{}, failure("%s is not the code of a character", args[0])
	}
	return query.TextValue(string(code)), nil
}

// concat is also concat_ws.
func concat(m *machine, e *query.Expr, args []query.Value) (query.Value, error) {
	separator, first := "", 0
	if e.Name == "concat_ws" {
		if args[0].IsNull() {
			return query.Value{}, nil
		}
		separator, first = args[0].Text, 1
	}
	var parts []string
	for i := first; i < len(args); i++ {
		if !args[i].IsNull() {
			parts = append(parts, m.withPadding(args[i].Text, e.Args[i]))
		}
	}
	return query.TextValue(strings.Join(parts, separator)), nil
}
