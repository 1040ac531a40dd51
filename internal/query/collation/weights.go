package collation

import (
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/collate"
	"golang.org/x/text/language"
	"golang.org/x/text/unicode/norm"
)

func isASCII(text string) bool {
	for i := range len(text) {
		if text[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

func lowerASCII(r rune) rune {
	if 'A' <= r && r <= 'Z' {
		return r + 'a' - 'A'
	}
	return r
}

// capitals is the key of a collation that gives each character one weight, and to an ASCII letter that of its capital.
func capitals(text string, weight func(rune) rune) string {
	if isASCII(text) {
		return strings.ToUpper(text)
	}
	return strings.Map(weight, text)
}

func generalWeight(r rune) rune {
	if r == 'ß' {
		return 'S'
	}
	if base, _ := utf8.DecodeRuneInString(norm.NFD.String(string(r))); unicode.In(base, unicode.Latin, unicode.Greek) || r == 'ё' || r == 'Ё' {
		r = base
	}
	return unicode.ToUpper(r)
}

var swedishWeights = map[rune]rune{'Å': '[', 'Ä': '\\', 'Æ': '\\', 'Ö': ']', 'Ü': 'Y', 'Ð': 'D', 'ß': 'ß', 'Ÿ': 'ÿ'}

func swedishWeight(r rune) rune {
	if weight, own := swedishWeights[unicode.ToUpper(r)]; own {
		return weight
	}
	return generalWeight(r)
}

// dictionary is the Unicode Collation Algorithm, to some number of levels. A Collator serves one goroutine at a time.
type dictionary struct{ collators sync.Pool }

func newDictionary(ignored ...collate.Option) *dictionary {
	return &dictionary{sync.Pool{New: func() any { return collate.New(language.Und, ignored...) }}}
}

var (
	letters  = newDictionary(collate.IgnoreCase, collate.IgnoreDiacritics)
	accented = newDictionary(collate.IgnoreCase)
	cased    = newDictionary()
)

func (d *dictionary) key(text string) string {
	c := d.collators.Get().(*collate.Collator) //nolint:forcetypeassert // the pool holds nothing else
	defer d.collators.Put(c)
	return string(c.KeyFromString(new(collate.Buffer), text))
}

var asciiWeights = sync.OnceValue(func() (weights [utf8.RuneSelf]string) {
	for c := range weights {
		weights[c] = letters.key(string(rune(c)))
	}
	return weights
})

// primaryKey weighs letters alone. The search for a counterexample asks for very many, nearly all of ASCII.
func primaryKey(text string) string {
	if !isASCII(text) {
		return letters.key(text)
	}
	weights, key := asciiWeights(), make([]byte, 0, 2*len(text))
	for i := range len(text) {
		key = append(key, weights[text[i]]...)
	}
	return string(key)
}

// oldWeights respells what the algorithm's version 4.0 sorts otherwise: some letters were then letters of their own,
// and came after all words that start with the one they resemble, and two accents came before all punctuation.
var oldWeights = strings.NewReplacer("æ", "a\U0010FFFD", "Æ", "a\U0010FFFD", "ø", "o\U0010FFFD", "Ø", "o\U0010FFFD",
	"đ", "d\U0010FFFC", "Đ", "d\U0010FFFC", "ð", "d\U0010FFFD", "Ð", "d\U0010FFFD", "ł", "l\U0010FFFD", "Ł", "l\U0010FFFD",
	"ħ", "h\U0010FFFD", "Ħ", "h\U0010FFFD", "`", " \U0010FFFC", "^", " \U0010FFFD")
