// Package mistake is the catalogue of the kinds of mistake that change a query's result, and names the kind
// by which one expression differs from its fix.
//
// To add a kind, give it a constant and an entry in catalogue.go, return it from a classifier, a stage, an
// operator of package mutate or tutor/internal/nudge, and add a case that gets it to tutor/testdata.
// docs/architecture.md says which of those suits which mistake.
//
// The package must not know the text of a query, the stages, or how a fix was found.
package mistake
