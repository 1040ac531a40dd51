// Package repair finds the sites at which a Boolean formula differs from a target, and fixes for them.
// It knows no SQL.
//
// Atoms have three values. Two formulas agree when they are true in the same cases.
//
// Search (search.go) is the way in. It tries the edits that a person would make, the cheap ways first:
//
//  1. It aligns the members of the two formulas (align.go), guided by their shapes (distance.go).
//  2. It aligns again after changes of AND, OR and parentheses (reshape.go).
//  3. It enumerates every repair of one or two edits (enumerate.go).
//  4. If the best repair is still coarse and the target is small, it runs the paper's algorithms.
//
// cost.go ranks the repairs. prover.go proves each, and asks the solver only what no earlier model settles.
//
// The algorithms of the Qr-Hint paper are here under their own names:
//
//	RepairWhere    section 5     repairWhere     repairwhere.go
//	CreateBounds   section 5.1   createBounds    createbounds.go
//	DeriveFixes    section 5.2   deriveFixes     derivefixes.go
//	MapAtomPreds   appendix C.1  mapAtomPreds    minfix.go
//	MinFix         appendix C.1  minFix          minfix.go
//	MinBoolExp     appendix C.1  minBoolExp      minboolexp.go
//	MinFixMult     appendix C.2  minFixMult      minfixmult.go
package repair
