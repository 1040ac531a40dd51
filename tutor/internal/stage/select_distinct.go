package stage

import (
	"strings"

	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/internal/similarity"
	"qrhint/internal/slicex"
	"qrhint/tutor/internal/align"
)

// countsDuplicates reports whether it matters how often the block gives a row.
func (c *comparison) countsDuplicates() bool {
	return c.role.use.countsDuplicates() || c.Target.Query.HasLimit()
}

// distinct checks that either both blocks can repeat a row or neither can.
func (st selectStage) distinct() *Finding {
	working, target := st.Working.Top, st.Target.Top
	f := st.newFinding(Select, Duplicates)
	f.InnerBlocksChecked = true
	if !similarity.SameSet(st.ResolveAll(working.DistinctOn), st.ResolveAll(target.DistinctOn)) {
		f.ChangesApproach = true
		st.setDistinct(f, target.Distinct, target.DistinctOn)
		return f
	}
	if !st.countsDuplicates() || working.Distinct == target.Distinct && (working.Distinct || similarity.SameSet(st.ResolveAll(st.Working.Keys()), st.ResolveAll(st.Target.Keys()))) {
		return nil
	}
	identity, keyed := st.rowIdentity()
	c := st.rowPair(st.Working.RowOutputs(), st.Target.RowOutputs(), st.Working.Keys(), st.Target.Keys(), identity)
	once := func(b *align.Block) bool {
		if b.Core.Grouped {
			return b.Top.Distinct || c.determine(b.RowOutputs(), b.Keys()...)
		}
		return b.Top.Distinct || keyed && c.determine(b.RowOutputs(), identity...)
	}
	if wanted := once(st.Target); wanted != once(st.Working) && wanted != working.Distinct {
		st.setDistinct(f, wanted, nil)
	}
	return f.orNil()
}

func (st selectStage) setDistinct(f *Finding, distinct bool, on []*query.Expr) {
	span, text := st.Working.Top.DistinctSpan, st.Doc.Keyword("DISTINCT")
	if on != nil {
		text += st.Doc.Keyword(" ON (") + strings.Join(slicex.Map(on, st.unparser(st.Working.Top, f).Expr), ", ") + ")"
	}
	switch {
	case !distinct && on == nil:
		f.Mark(span, "", mistake.LostDuplicates)
	case span.Empty():
		f.Mark(span, " "+text, mistake.Duplicates)
	default:
		f.Mark(span, text, mistake.Duplicates)
	}
}
