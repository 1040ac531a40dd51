// Package textedit changes SQL text by byte spans, in the way that its author writes.
//
// An Edit is one change, and Apply makes a list of them. A Document is a statement with its author's
// habits: it spells new text to match, and deletes parts with their separators. Words, LCS and Hunks
// compare two texts.
//
// The package must not know why a text is changed: nothing of targets, stages, mistakes or solvers.
package textedit
