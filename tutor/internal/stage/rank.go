package stage

// Costs are counted in bytes of text that the learner must read or write.
const (
	// siteCost makes one longer site cheaper than two short ones: it is about the length of a condition.
	siteCost = 30
	// unrenderableCost outweighs any fix that can be spelled.
	unrenderableCost = 1 << 20
	// mismatchCost is for each part that a table mapping leaves without a counterpart. Each will take a hint
	// of its own, so it outweighs a few sites in this one.
	mismatchCost = 200
	// clearlyWorse is the further mismatch, most of one part, from which a table mapping must get past WHERE
	// to be preferred.
	clearlyWorse = 140
)

// Cost rates how much a finding asks of the learner.
func (f *Finding) Cost() int {
	total := f.Mismatch
	for _, s := range f.Sites {
		total += siteCost + s.Span.Len() + len(s.Text)
	}
	if f.Unrenderable {
		total += unrenderableCost
	}
	return total
}

// Further reports whether f comes later on the way to a right query than other. Nil is the end of that way.
func (f *Finding) Further(other *Finding) bool {
	return other != nil && (f == nil || f.Position.Compare(other.Position) > 0)
}

// Better prefers the finding that finds more of the query right, and then the one that asks less.
func (f *Finding) Better(other *Finding) bool {
	return f.Further(other) || f != nil && other != nil && !other.Further(f) && f.Cost() < other.Cost()
}
