// Package align says which part of the working query, the learner's, corresponds to which part of the target.
//
// A Block is one SELECT in the form that the stages compare. A Pair is two blocks under one table mapping
// (section 4 and appendix B.1 of the paper; mapping.go and signature.go). Resolve restates an expression of
// either block over the working query's tables, so that the two can be compared. The package also finds
// what needs no counterpart: a join along a key that changes nothing, and an outer join that acts as an
// inner one.
//
// It judges by form alone. It must not know solvers, mistakes or fixes.
package align
