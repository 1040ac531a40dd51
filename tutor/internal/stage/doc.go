// Package stage walks a working query, the learner's, against one target, and finds the first stage at which
// they differ. It follows the framework of section 3 of the Qr-Hint paper:
//
//	FROM      section 4  from.go
//	WHERE     section 5  where.go    RepairWhere, in solver/repair
//	GROUP BY  section 6  groupby.go  FixGrouping
//	HAVING    section 7  having.go
//	SELECT    section 8  select.go   FixSelect
//
// orderby.go and setop.go go beyond the paper. WHERE and HAVING share predicate*.go, which carries a condition
// to solver/repair and its edits back to sites. context.go builds what the solver may assume. A stage first
// repairs its own block, taking the learner's subqueries for the target's, and then walks into them.
//
// Task.Walk (walk.go) is the way in, and a Finding is the result. The package must not know whether the query
// is wrong, or that there are other solutions: choosing among findings and trying their fixes is the
// caller's work.
package stage
