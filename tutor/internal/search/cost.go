package search

import (
	"cmp"
	"slices"

	"qrhint/internal/textedit"
	"qrhint/tutor/internal/render"
	"qrhint/tutor/internal/stage"
)

// Tier is how much of the learner's text a kind of hint gives up.
type Tier uint8

// The tiers, best first.
const (
	Local  Tier = iota
	Coarse      // a stage's repair by cruder means, for when its finest does not hold up
	ReplacesBlock
	ReplacesQuery
)

// Cost ranks hints. Its fields count in their order.
type Cost struct {
	Tier Tier
	// Complete says that a whole repair is known, of which the hint is the first step. It then marks only what has to
	// change, which a stage cannot tell by comparing with a solution.
	Complete bool
	Size     int // of the whole repair, if it is Complete

	// The rest ranks findings that are only a first step.
	Cleared         stage.Step // the more of the query is found right, the better
	ChangesApproach bool
	Vague           bool // it cannot name the mistake
	Position        stage.Position
	Effort          int // in bytes to read and write
}

// Compare is negative if c is the cheaper.
func (c Cost) Compare(other Cost) int {
	flag := func(a, b bool) int { return cmp.Compare(number(a), number(b)) }
	if order := cmp.Or(cmp.Compare(c.Tier, other.Tier), flag(other.Complete, c.Complete)); order != 0 || c.Complete {
		return cmp.Or(order, cmp.Compare(c.Size, other.Size))
	}
	return cmp.Or(
		stage.Position{other.Cleared}.Compare(stage.Position{c.Cleared}),
		flag(c.ChangesApproach, other.ChangesApproach), flag(c.Vague, other.Vague),
		other.Position.Compare(c.Position), cmp.Compare(c.Effort, other.Effort))
}

func number(b bool) int {
	if b {
		return 1
	}
	return 0
}

// The weights. Sizes count the words that go or the words that come, whichever are more.
const (
	// siteSize is what each place costs by itself, so that two slips in one word each weigh about as much as a
	// condition that is dropped.
	siteSize = 2
	// slipSize is one word put right. No search is made for a cheaper repair than that.
	slipSize = siteSize + 1
	// evidentSize is all that an edit costs which the solutions all but show to be needed.
	evidentSize = 1
	// deletionSize bounds what deleted words cost. A needless join is better deleted than made harmless.
	deletionSize = 2
	// stageAdvantage is taken off the size of a stage's repair, since a stage names the mistake more surely than
	// a blind edit of about the same size.
	stageAdvantage = 1
	// modestSize is about two conditions. A stage's repair up to that size needs a good reason to be passed over.
	modestSize = 12
	// readableTokens is the length of a site that is still read at a glance.
	readableTokens = 20
	// largestRepair bounds a repair by edits: three borrowed conditions. Beyond that it is patchwork, not a mended query.
	largestRepair = 30
	// laterSolution is the effort, about one site's, by which a near tie goes to the solution that is listed first.
	laterSolution = 30
)

// costOf rates a stage's finding as a first step.
func costOf(f *stage.Finding, tier Tier) Cost {
	cleared := stage.Step{Stage: f.Position[0].Stage}
	// While the tables are in question, it is no progress to be at a later phase of FROM.
	if cleared.Stage == stage.From && f.Position[0].Phase > stage.InBranches {
		cleared.Phase = f.Position[0].Phase
	}
	named := slices.ContainsFunc(f.Sites, func(s render.Site) bool { return !s.Mistake.IsCatchAll() })
	return Cost{
		Tier: tier, Cleared: cleared, ChangesApproach: f.ChangesApproach || f.Unrenderable,
		Vague: !named, Position: f.Position, Effort: f.Cost(),
	}
}

// sizeOf measures a fix by its sites, and the words that go and come.
func sizeOf(doc textedit.Document, fix *render.Fix) (size int) {
	sites, edits := fix.Render(doc)
	for _, e := range edits {
		before, after := doc.Words(e.Span.Of(doc.Text)).Folded, doc.Words(e.Text).Folded
		kept := len(textedit.LCS(before, after))
		if len(after) == 0 {
			size += min(len(before), deletionSize)
		} else {
			size += max(len(before), len(after)) - kept
		}
		if at := slices.IndexFunc(sites, func(s render.Site) bool { return s.Edit == e }); at >= 0 {
			// Right words inside a site help to read it, unless the site is long or the mistake has no name.
			size += siteSize + kept*number(isVague(sites[at]) || len(textedit.TokensIn(doc.Tokens, e.Span)) > readableTokens)
		}
	}
	return size
}
