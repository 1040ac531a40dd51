package witness

import (
	"math/rand/v2"
	"regexp/syntax"
	"strings"
)

// matching makes text that matches a LIKE pattern.
func matching(pattern string, random *rand.Rand) string {
	var text strings.Builder
	escaped := false
	for _, r := range pattern {
		switch {
		case escaped || r != '\\' && r != '%' && r != '_':
			text.WriteRune(r)
			escaped = false
		case r == '\\':
			escaped = true
		case r == '_':
			text.WriteByte("aeo"[random.IntN(3)])
		default:
			text.WriteString(pick(random, []string{"", "", "a", "o", "na", "lia", "ra to"}))
		}
	}
	return text.String()
}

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
