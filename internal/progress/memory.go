package progress

// InMemory returns a learner whose progress is never saved. It has no Warning, and needs no Close.
func InMemory() *Learner {
	l, _ := newStore(nil, "").hold(localLearner)
	l.records = map[string]Record{}
	return l
}
