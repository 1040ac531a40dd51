package tutor_test

import (
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode"

	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/internal/query/dialect"
	"qrhint/internal/slicex"
	"qrhint/tutor"
)

func spelled(row tutor.Row) string {
	return strings.Join(slicex.Map(row.Cells, func(c tutor.Cell) string { return c.Text }), "\x00")
}

func hasWrongCell(t tutor.Table, is func(tutor.Cell) bool) bool {
	return slices.ContainsFunc(t.Rows, func(r tutor.Row) bool { return r.Differs && slices.ContainsFunc(r.Cells, is) })
}

func hasTwoRows(e *tutor.Example, _ []string) bool {
	return slices.ContainsFunc(e.Tables, func(t tutor.Table) bool { return len(t.Rows) > 1 })
}

// claims says what an example must show if some words are said beside it. The match holds the pattern's groups.
var claims = []struct {
	words *regexp.Regexp
	holds func(e *tutor.Example, match []string) bool
}{
	{regexp.MustCompile(`delete too many rows`), func(e *tutor.Example, _ []string) bool { return len(e.Actual.Rows) < len(e.Expected.Rows) }},
	{regexp.MustCompile(`change too many rows`), func(e *tutor.Example, _ []string) bool {
		return hasWrongCell(e.Actual, func(tutor.Cell) bool { return true })
	}},
	{regexp.MustCompile(`(?:give|add|insert) too many rows|get through|comes out twice|alone in its group`), func(e *tutor.Example, _ []string) bool {
		return len(e.Actual.Rows) > len(e.Expected.Rows)
	}},
	{regexp.MustCompile(`miss rows|are left out|cuts off the others`), func(e *tutor.Example, _ []string) bool {
		return e.Failure == "" && len(e.Actual.Rows) < len(e.Expected.Rows)
	}},
	{regexp.MustCompile(` is lost`), func(e *tutor.Example, _ []string) bool {
		return hasWrongCell(e.Expected, func(tutor.Cell) bool { return true })
	}},
	{regexp.MustCompile(`repeat a row too often|come out more than once`), func(e *tutor.Example, _ []string) bool {
		rows := slicex.Map(e.Actual.Rows, spelled)
		slices.Sort(rows)
		return len(rows) > len(e.Expected.Rows) && len(slices.Compact(rows)) < len(rows)
	}},
	{regexp.MustCompile(`result is empty|gives nothing`), func(e *tutor.Example, _ []string) bool {
		return len(e.Actual.Rows) == 0 && len(e.Expected.Rows) > 0
	}},
	{regexp.MustCompile(`wrong order`), func(e *tutor.Example, _ []string) bool { return e.OrderOnly }},
	{regexp.MustCompile(`with an error`), func(e *tutor.Example, _ []string) bool { return e.Failure != "" }},
	{regexp.MustCompile(`lets the server choose`), func(e *tutor.Example, _ []string) bool { return e.OrderOnly || strings.Contains(e.Caveat, "tie") }},
	{regexp.MustCompile(`only when rows tie|joins repeat a row|neighbouring row`), hasTwoRows},
	{regexp.MustCompile(`(?:^When .* is .*|no rows to work on.*) gives '?([^…]*?)'?\. [A-Z]`), func(e *tutor.Example, match []string) bool {
		return hasWrongCell(e.Actual, func(c tutor.Cell) bool { return c.Text == strings.ReplaceAll(match[1], "''", "'") })
	}},
	{regexp.MustCompile(`(?:only|here) when .* is NULL`), func(e *tutor.Example, _ []string) bool { return strings.Contains(e.SQL, "NULL") }},
	{regexp.MustCompile(`only when (a table|\S+) is empty`), func(e *tutor.Example, match []string) bool {
		return slices.ContainsFunc(e.Tables, func(t tutor.Table) bool { return len(t.Rows) == 0 && (t.Name == match[1] || match[1] == "a table") })
	}},
	{regexp.MustCompile(`later that day`), func(e *tutor.Example, _ []string) bool {
		return regexp.MustCompile(`\d \d\d:\d\d`).MatchString(strings.ReplaceAll(e.SQL, " 00:00:00'", "'"))
	}},
}

// secrets lists the names and texts that only the solutions have.
func secrets(a attempt) (all []string) {
	for _, solution := range a.problem.Solutions {
		for _, token := range query.Scan(solution, dialect.Postgres) {
			word := strings.ToLower(token.Span.Of(solution))
			if (token.Kind == query.TokenName || token.Kind == query.TokenString) && !strings.Contains(strings.ToLower(a.text), word) && !tutor.IsStockWord(word) && len(word) > 1 {
				all = append(all, word)
			}
		}
	}
	return all
}

func checkWords(t *testing.T, a attempt, r tutor.Report) {
	t.Helper()
	const longestNudge = 260 // characters
	texts := []string{r.Message}
	for _, site := range r.Sites {
		texts = append(texts, site.Nudge)
		beyondASCII := strings.ContainsFunc(a.text[site.Start:site.End]+site.Fix, func(r rune) bool { return r > unicode.MaxASCII })
		if strings.Contains(site.Nudge, "An accent") && !beyondASCII || site.Nudge == "" || len([]rune(site.Nudge)) > longestNudge {
			t.Errorf("%q is said of %s", site.Nudge, a.text)
		}
		for _, secret := range secrets(a) {
			if regexp.MustCompile(`(^|[^\w'])` + regexp.QuoteMeta(secret) + `($|[^\w'])`).MatchString(strings.ToLower(site.Nudge)) {
				t.Errorf("%q gives away %s, for %s", site.Nudge, secret, a.text)
			}
		}
	}
	for _, text := range texts {
		for _, claim := range claims {
			if match := claim.words.FindStringSubmatch(text); match != nil && !claim.holds(r.Example, match) {
				t.Errorf("%q is not true of the example for %s\n%+v", text, a.text, r.Example)
			}
		}
	}
}

// TestWordsAgreeWithExamples reads only the Report, as a learner does, and so shares nothing with what chose the words.
func TestWordsAgreeWithExamples(t *testing.T) {
	c := tutor.NewChecker()
	t.Cleanup(c.Close)
	for _, source := range []struct {
		name     string
		attempts func(*testing.T) []attempt
		// The most first hints, in percent, that may have a catch-all code or stock words.
		catchAlls int
	}{
		{"builtin", courseAttempts, 10}, {"testdata", testdataAttempts, 20}, {"hints", misleadingAttempts, 0},
		{"course", corpusAttempts("course.json"), 10}, {"bombay", corpusAttempts("bombay.json"), 10},
		{"paper", corpusAttempts("paper.json"), 20}, {"traps", corpusAttempts("traps.json"), 20},
		{"leetcode", corpusAttempts("leetcode.json"), 20}, {"novice", corpusAttempts("novice-mysql.json"), 20},
	} {
		t.Run(source.name, func(t *testing.T) {
			hints, vague, stock := 0, 0, 0
			for _, a := range source.attempts(t) {
				r := c.Check(t.Context(), a.problem, a.text)
				if r.Verdict != tutor.Incorrect {
					continue
				}
				checkWords(t, a, r)
				hints++
				if mistake.Kind(r.Sites[0].Mistake).IsCatchAll() {
					vague++
				}
				if tutor.IsStockText(r.Sites[0].Nudge) {
					stock++
				}
			}
			t.Logf("of %d first hints, %d have a catch-all code and %d stock words", hints, vague, stock)
			if hints == 0 || 100*max(vague, stock) > source.catchAlls*hints {
				t.Errorf("more than %d%% are catch-alls", source.catchAlls)
			}
		})
	}
}
