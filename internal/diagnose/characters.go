package diagnose

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"qrhint/internal/query"
)

const (
	curlyDouble = "“”„‟«»"
	curly       = curlyDouble + "‘’‚‛´"
)

var plainSymbols = map[rune]string{
	'≥': ">=", '≤': "<=", '≠': "<>", '–': "-", '—': "-", '−': "-", '×': "*", '÷': "/", '∗': "*",
	'，': ",", '；': ";", '（': "(", '）': ")", '＝': "=",
}

func isOddSpace(r rune) bool {
	return r >= utf8.RuneSelf && (unicode.IsSpace(r) || unicode.Is(unicode.Cf, r))
}

// oddCharacter finds what a word processor or a web page put in. SQL reads all of it as letters of a name.
func (q *diagnoser) oddCharacter() *Diagnosis {
	if d := q.oddSpaces(); d != nil {
		return d
	}
	for i := range q.list {
		span := q.one(i)
		// An error of the binder elsewhere in the query has a cause of its own.
		if !q.isBare(i) || !overlap(span, q.err.Span) && (!isSyntax(q.err) || span.Start > q.err.Span.Start) {
			continue
		}
		for offset, r := range span.Of(q.text) {
			at := query.Span{Start: span.Start + offset, End: span.Start + offset + utf8.RuneLen(r)}
			if strings.ContainsRune(curly, r) {
				return q.curlyText(at)
			}
			if plain, found := plainSymbols[r]; found {
				return q.withFix(state(oddSymbol, at, "SQL does not know the symbol %c. It needs the plain keyboard form.", r), plain)
			}
		}
	}
	return nil
}

func (q *diagnoser) isBare(i int) bool {
	return q.isName(i) && !strings.ContainsAny(q.written(i)[:1], "\"`")
}

// oddSpaces mends them all at once, since they come in numbers and cannot be seen.
func (q *diagnoser) oddSpaces() *Diagnosis {
	var span query.Span
	var fix strings.Builder
	for i, token := range q.list {
		if !q.isBare(i) {
			continue
		}
		for offset, r := range token.Span.Of(q.text) {
			if !isOddSpace(r) {
				continue
			}
			at := token.Span.Start + offset
			if span.Empty() {
				span = query.Span{Start: at, End: at}
			}
			if fix.WriteString(q.text[span.End:at]); unicode.IsSpace(r) {
				fix.WriteByte(' ')
			}
			span.End = at + utf8.RuneLen(r)
		}
	}
	if span.Empty() {
		return nil
	}
	return q.withFix(state(oddSpace, span, "There are non-breaking or invisible spaces here, as copying from a web page or a PDF leaves them. SQL takes them for letters: use ordinary spaces."), fix.String())
}

func (q *diagnoser) curlyText(open query.Span) *Diagnosis {
	d := state(curlyQuotes, open, "SQL does not read curly quotes. Text goes between straight single quotes, like 'this'.")
	line, _, _ := strings.Cut(q.text[open.End:], "\n")
	closers := curly + `'"`
	if strings.ContainsAny(open.Of(q.text), curlyDouble) {
		closers = curlyDouble + `"` // an apostrophe within is part of the text
	}
	n := strings.IndexAny(line, closers)
	if n < 0 {
		return d
	}
	_, width := utf8.DecodeRuneInString(line[n:])
	d.Span.End += n + width
	return q.offer(d, asText(line[:n]))
}

func asText(text string) string { return "'" + strings.ReplaceAll(text, "'", "''") + "'" }

var (
	escapedCharacter = regexp.MustCompile(`(?s)\\.`)
	// afterText matches what is more likely to be the rest of the query than the rest of a text.
	afterText = regexp.MustCompile(`(?i)\s+(and|or|as|group by|order by|having|limit|from|then|else|end|union)\s|\s*[\n;)]|\s*,\s*'$|\s*$`)
)

func (q *diagnoser) isUnclosed(i int) bool {
	text := q.written(i)
	if q.dialect.BackslashEscapes {
		text = escapedCharacter.ReplaceAllString(text, "")
	}
	return q.isKind(i, query.TokenString) && strings.ContainsAny(text[:1], "'\"`") && strings.Count(text, text[:1])%2 == 1
}

// unclosed finds the quote that lacks its partner. Quotes pair up from the left, so the parser notices late.
func (q *diagnoser) unclosed() *Diagnosis {
	if q.err.Code == query.CodeUnterminated && strings.HasPrefix(q.err.Span.Of(q.text), "/*") {
		return state(openComment, q.err.Span, "This comment is never closed. End it with */.")
	}
	last := len(q.list) - 1
	if !q.isUnclosed(last) && q.err.Code != query.CodeUnterminated {
		return nil
	}
	for i := max(0, q.at-1); i <= min(q.at, last); i++ {
		if !q.isKind(i, query.TokenString) {
			continue
		}
		if d := q.unbalanced(i); d != nil {
			return d
		}
	}
	if q.at < last {
		if q.isName(q.at) && q.isKind(q.at+1, query.TokenString) {
			return q.unopened(q.at + 1)
		}
		return nil
	}
	return state(unbalancedQuote, q.err.Span, "This quote is never closed, so SQL takes all the rest for text. Check that every quote in the query has a partner.")
}

func (q *diagnoser) unbalanced(i int) *Diagnosis {
	span, text := q.one(i), q.written(i)
	mark := text[:1]
	if d := q.unopened(i); d != nil {
		return d
	}
	if before, _ := utf8.DecodeLastRuneInString(strings.TrimSuffix(text, mark)); q.touching(i) && q.isName(i+1) && unicode.IsLetter(before) && mark == "'" {
		d := state(unbalancedQuote, query.Span{Start: span.End - 1, End: span.End}, "This apostrophe ends the text. To keep one inside text, write it twice.")
		if q.guess(d, "''") != nil {
			return d
		}
	}
	if n := strings.IndexAny(text, curly+`"`); n > 0 {
		_, width := utf8.DecodeRuneInString(text[n:])
		d := state(unbalancedQuote, query.Span{Start: span.Start, End: span.Start + n + width}, "This text opens with one kind of quote and seems to close with another. Both must be the same straight quote.")
		if q.guess(d, text[:n]+mark) != nil {
			return d
		}
	}
	n := 1 + afterText.FindStringIndex(text[1:])[0]
	if n == 1 || n == len(text) && !q.isUnclosed(i) {
		return nil
	}
	return q.guess(state(unbalancedQuote, query.Span{Start: span.Start, End: span.Start + n}, "This text seems to lack its closing quote."), text[:n]+mark)
}

// unopened takes the quote that begins token i for the end of a text that lacks its start.
func (q *diagnoser) unopened(i int) *Diagnosis {
	const mostTokens = 12
	first := i
	for first > max(0, i-mostTokens) && !q.expectsValue(first) && !q.isKind(first-1, query.TokenString) && !q.is(first-1, ",", "(", "SELECT") {
		first--
	}
	if first == i || !q.touching(i-1) || !q.expectsValue(first) && !q.is(first-1, ",", "(", "SELECT") {
		return nil
	}
	span := query.Span{Start: q.one(first).Start, End: q.one(i).Start + 1}
	return q.guess(state(unbalancedQuote, span, "This text seems to lack its opening quote."), q.written(i)[:1]+span.Of(q.text))
}
