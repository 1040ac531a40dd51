// Package wordset makes sets of words from lists that are easy to read.
package wordset

import "strings"

// Set holds words.
type Set map[string]bool

// Of is the set of the words in a list, which white space separates.
func Of(list string) Set {
	set := Set{}
	for word := range strings.FieldsSeq(list) {
		set[word] = true
	}
	return set
}
