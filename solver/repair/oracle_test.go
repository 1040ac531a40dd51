package repair

import (
	"context"
	"math"

	"qrhint/solver"
)

const maxTableVariables = 16

// paperAlone runs the paper's algorithm with no budget and no search before it. It returns nil if Given is
// proved to agree with Target, and replaces every clause if it finds no repair.
func paperAlone(ctx context.Context, z *solver.Context, task Task, maxSites int) []Edit {
	s := newSearch(ctx, z, task)
	s.checks, s.work = math.MaxInt, math.MaxInt
	if s.repairs(s.reshaped(), nil) {
		return nil
	}
	if edits := newPaper(s, maxTableVariables).repairWhere(maxSites); edits != nil {
		return s.layout.tidy(edits)
	}
	return wholesale(task)
}

// wholesale puts Target in the place of all that is written.
func wholesale(task Task) []Edit {
	clauses := []*Formula{task.Given}
	if task.Given.Joined {
		clauses = task.Given.Args
	}
	var edits []Edit
	for _, clause := range clauses {
		switch {
		case clause.Op == And && len(clause.Args) == 0:
		case edits == nil:
			edits = append(edits, Edit{Kind: Replace, Site: clause, Fix: task.Target})
		default:
			edits = append(edits, Edit{Kind: Drop, Site: clause})
		}
	}
	if edits == nil {
		return []Edit{{Kind: Add, Site: task.Given, Op: And, Fix: task.Target}}
	}
	return edits
}
