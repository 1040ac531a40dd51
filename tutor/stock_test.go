package tutor

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"
)

// stock holds every text in the sources that word nudges. Reading them there keeps the tests apart from the chooser.
var stock = sync.OnceValue(func() (texts []string) {
	files, err := filepath.Glob("internal/nudge/*.go")
	if err != nil {
		panic(err)
	}
	for _, file := range append(files, "../internal/mistake/catalogue.go", "../internal/mistake/changes.go", "internal/stage/replace.go") {
		source, err := os.ReadFile(file)
		if err != nil {
			panic(err)
		}
		for _, literal := range regexp.MustCompile(`"[^"\n]*"`).FindAllString(string(source), -1) {
			if strings.Contains(literal, " ") {
				texts = append(texts, strings.ReplaceAll(strings.Trim(literal, `"`), "%%", "%"))
			}
		}
	}
	return texts
})

var stockWords = sync.OnceValue(func() []string {
	text := regexp.MustCompile(`\{\w*\}`).ReplaceAllString(strings.Join(stock(), " "), "")
	return strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
})

// IsStockWord reports whether a word in lower case occurs in some wording.
func IsStockWord(word string) bool { return slices.Contains(stockWords(), word) }

// IsStockText reports whether a nudge names nothing of the learner's query. A symptom before it does not count.
func IsStockText(nudge string) bool {
	_, rest, _ := strings.Cut(nudge, ". ")
	return slices.Contains(stock(), nudge) || slices.Contains(stock(), rest) && slices.Contains(stock(), strings.TrimSuffix(nudge, " "+rest))
}
