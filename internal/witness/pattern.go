package witness

import (
	"math/rand/v2"
	"regexp"
	"regexp/syntax"
	"strings"
)

// fillers stand for a % at the start of a pattern, and for one elsewhere.
var fillers = [2][]string{{"", "", "A", "Ma", "New ", "Old "}, {"", "", "a", "o", "na", "son", " Lee"}}

// matching makes text that matches a LIKE pattern or a regular expression. It works in the text that a
// cell has, if any, since that may be there to match another pattern.
func (b *builder) matching(pattern string, like bool, present string) string {
	if !like {
		return matchingRegexp(pattern, b.random)
	}
	var text strings.Builder
	gap := b.random.IntN(strings.Count(pattern, "%") + 1)
	escaped := false
	for at, r := range pattern {
		switch {
		case escaped || r != '\\' && r != '%' && r != '_':
			text.WriteRune(r)
			escaped = false
		case r == '\\':
			escaped = true
		case r == '_':
			text.WriteByte("aeo"[b.random.IntN(3)])
		case present != "" && gap <= 1:
			text.WriteString(present)
			present = ""
		default:
			gap--
			text.WriteString(pick(b.random, fillers[min(at, 1)]))
		}
	}
	return text.String()
}

type patternKey struct {
	text string
	like bool
}

var anyText = regexp.MustCompile("")

// compile reads a pattern as Go does. One that Go cannot read matches everything.
func (b *builder) compile(pattern string, like bool) *regexp.Regexp {
	key := patternKey{pattern, like}
	if re := b.patterns[key]; re != nil {
		return re
	}
	if like {
		pattern = "^" + likeToRegexp.Replace(regexp.QuoteMeta(pattern)) + "$"
	}
	re, err := regexp.Compile(pattern)
	if err != nil {
		re = anyText
	}
	b.patterns[key] = re
	return re
}

// likeToRegexp takes a pattern whose backslashes have been doubled.
var likeToRegexp = strings.NewReplacer(`\\\\`, `\\`, `\\%`, "%", `\\_`, "_", "%", ".*", "_", ".")

// nearMiss changes text a little, so that it is likely to escape a pattern that it matched.
func nearMiss(text string, random *rand.Rand) string {
	letters := []rune(text)
	if len(letters) == 0 {
		return "a"
	}
	at := random.IntN(len(letters))
	switch random.IntN(6) {
	case 0:
		return otherCase(text)
	case 1:
		return "Ma" + text
	case 2:
		return text + "s"
	case 3:
		return string(letters[:at]) + string(letters[at+1:])
	case 4:
		return string(letters[:at]) + "i" + string(letters[at:])
	}
	letters[at] = 'u'
	return string(letters)
}

// matchingRegexp makes text that matches a regular expression, as far as Go reads it as the server does.
func matchingRegexp(pattern string, random *rand.Rand) string {
	re, err := syntax.Parse(pattern, syntax.Perl)
	if err != nil {
		return pattern
	}
	var text strings.Builder
	writeMatch(&text, re, random)
	return text.String()
}

func writeMatch(text *strings.Builder, re *syntax.Regexp, random *rand.Rand) {
	times := 1
	switch re.Op {
	case syntax.OpLiteral:
		text.WriteString(string(re.Rune))
	case syntax.OpAnyChar, syntax.OpAnyCharNotNL:
		text.WriteByte('a')
	case syntax.OpWordBoundary:
		text.WriteString(pick(random, []string{"", "", "-", " "}))
	case syntax.OpCharClass:
		if len(re.Rune) > 0 {
			at := 2 * random.IntN(len(re.Rune)/2)
			text.WriteRune(min(max(re.Rune[at], '!')+random.Int32N(4), re.Rune[at+1]))
		}
	case syntax.OpAlternate:
		writeMatch(text, pick(random, re.Sub), random)
		return
	case syntax.OpStar:
		times = random.IntN(3)
	case syntax.OpPlus:
		times = 1 + random.IntN(4)
	case syntax.OpQuest:
		times = random.IntN(2)
	case syntax.OpRepeat:
		times = re.Min
	}
	for range times {
		for _, sub := range re.Sub {
			writeMatch(text, sub, random)
		}
	}
}

func pick[T any](random *rand.Rand, from []T) T { return from[random.IntN(len(from))] }
