// Package similarity compares expressions and queries by their form. Equal fingerprints say that two are
// the same but for spelling; Features say how much two have in common, to guess which was meant to be which.
//
// It must not know what a query means: it asks no solver and runs nothing. Columns count as the same only if
// they have the same Source, so a caller first restates both sides over the same sources.
package similarity
