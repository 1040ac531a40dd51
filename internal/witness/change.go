package witness

import (
	"context"
	"slices"

	"qrhint/internal/change"
	"qrhint/internal/engine"
	"qrhint/internal/query"
	"qrhint/internal/query/ddl"
)

// The answer of an INSERT, UPDATE or DELETE is what the tables lose and gain by it. With that, the search and the
// shrinking serve as they do for queries.

// SequenceLead is how far a sequence is taken to be ahead of its column. It may be by any number, so an INSERT that
// works the next number out from the rows is not one that leaves it to the sequence.
const SequenceLead = 1

// carryOut turns the rows that a change chose or gave into its answer.
func (f *Finder) carryOut(ctx context.Context, r *runner, s subject, a *answer) (err error) {
	if r.change == nil {
		r.change = change.NewRunner(f.engine, f.layout.schema, r.query)
		r.change.Ahead = SequenceLead
	}
	a.outcome, err = r.change.Run(ctx, s.limits(), s.db, a.Result)
	a.Rows, a.Ranks, a.Steps, a.ReadsClock = nil, nil, a.Steps+a.outcome.Steps, a.ReadsClock || a.outcome.ReadsClock
	if err != nil {
		return err
	}
	a.effect = a.outcome.Ways[0]
	a.Rows = a.effect.Difference(nil)
	switch {
	case a.outcome.Unstable:
		a.Unstable, a.ByChoice, a.Tie = true, false, nil
	case a.outcome.OpenNumbers && !a.Unstable:
		a.Unstable, a.ByChoice, a.Tie, a.openNumbers = true, true, &engine.Tie{Span: r.query.Span}, true
	}
	return nil
}

// compareEffects is compare for two changes that did not fail. Where the learner's may go several ways, a database
// shows it wrong only if all of them are, since no order of rows steers a server's join.
func compareEffects(target, learner *query.Query, expected, actual *answer) finding {
	f := finding{expected: expected, actual: actual}
	if len(expected.outcome.Ways) > 1 {
		return f
	}
	// Where the order of the numbering is open, only the other columns can show a difference.
	var blanked []int
	if expected.certainty != sure || actual.certainty != sure {
		blanked = slices.Concat(expected.effect.Numbered(), actual.effect.Numbered())
	}
	comparer, want := comparerFor(target, learner), expected.effect.Difference(blanked)
	wrong := 0
	for _, way := range actual.outcome.Ways {
		if !comparer.sameTables(want, way.Difference(blanked)) {
			wrong++
		}
	}
	switch ways := len(actual.outcome.Ways); {
	case wrong == ways && ways == 1:
		f.difference = strong
	case wrong == ways:
		f.difference, f.tie = weak, &engine.Tie{Span: actual.outcome.Choice}
	case wrong > 0:
		f.doubt = &Doubt{Kind: OpenMatch, Span: actual.outcome.Choice}
	case blanked == nil || expected.certainty != sure && slices.Equal(expected.effect.Numbered(), actual.effect.Numbered()):
		f.difference = agreement
	}
	return f
}

// sameTables reports whether two differences from one database leave tables that a person would take for the same. They
// do if what either gains, with what the other loses, is the same for both.
func (e comparer) sameTables(a, b []query.Row) bool {
	var sides [2][]query.Row
	for n, rows := range [][]query.Row{a, b} {
		for _, row := range rows {
			side := n
			if row[1].Num.Sign() < 0 {
				side = 1 - n
			}
			sides[side] = append(sides[side], slices.Concat(row[:1], row[2:]))
		}
	}
	return len(sides[0]) == len(sides[1]) && e.compareBags(sides[0], sides[1]) == agreement
}

// replayedChange looks among the ways to break a tie for a wrong one that the embedded library takes.
func (t tieTrial) replayedChange(findings []finding) finding {
	q := t.learner.query
	table := q.Change.Table()
	for _, f := range findings {
		if !f.differs() || f.actual.effect == nil {
			continue
		}
		script := ddl.Inserts(t.layout.schema, f.db) + "\n" + q.Text
		rows, err := t.engine.Replay(script, "SELECT * FROM "+table.SQLName, t.subject.limits())
		if after := f.actual.effect.After[table.Index]; err == nil && len(rows) == len(after) && matchUp(after, rows, comparerFor(q).looksAlike) {
			return f
		}
	}
	return finding{doubt: &Doubt{Kind: OpenTie, Span: t.stored.Tie.Span}}
}

// noteChange adds what a change reads beyond its query.
func (s *analysis) noteChange(root *query.Query) {
	c := root.Change
	if c == nil {
		return
	}
	t := s.tables[c.Table().Index]
	if !slices.Contains(s.used, t) {
		s.used = append(s.used, t)
	}
	for _, a := range c.Set {
		s.noteExpr(query.ColumnRef{Source: c.Source, Index: a.Column}.Expr())
	}
	for _, e := range c.ConflictExprs() {
		e.Walk(s.noteExpr)
		for _, sub := range e.Subqueries() {
			sub.Query.Walk(s.noteBlock)
		}
	}
}

// suitChanges adds the rows that the text of a change does not lead to: the parents without which it fails, and now
// and then a row that has a key which it is about to give.
func (s *search) suitChanges() {
	const mostParents, learnersChance, clashChance = 16, 70, 35
	if s.judge.target.query.Change == nil {
		return
	}
	runners := []*runner{s.judge.target, s.judge.learner}
	answer := func(r *runner) *answer { return s.judge.run(r, s.judge.newSubject(s.db)) }
	addParents := func(r *runner) {
		for range mostParents {
			orphan, before := answer(r).outcome.Orphan, countRows(s.db)
			if orphan != nil {
				s.addSketch(query.Sketch{*orphan})
			}
			if countRows(s.db) == before {
				return
			}
		}
	}
	if addParents(runners[0]); s.chance(learnersChance) {
		addParents(runners[1])
	}
	e := answer(pick(s.random, runners)).effect
	if e == nil || len(e.Edits) == 0 || !s.chance(clashChance) {
		return
	}
	if edit := pick(s.random, e.Edits); edit.New != nil && len(edit.Table.Keys) > 0 {
		clash := query.SketchRow{Table: edit.Table, Cells: map[int]query.Value{}}
		for _, i := range pick(s.random, edit.Table.Keys) {
			if edit.Old == nil || edit.Old[i].Compare(edit.New[i]) != 0 {
				clash.Cells[i] = edit.New[i]
			}
		}
		if len(clash.Cells) > 0 {
			s.addSketch(query.Sketch{clash})
		}
	}
}

// withoutCulprits drops the rows on which a target that is a change fails. One of them would else spoil a database of
// many that could show something.
func (s *search) withoutCulprits(db query.Database) query.Database {
	for tries := countRows(db); s.judge.target.query.Change != nil && tries > 0 && !s.done(); tries-- {
		subject := s.judge.newSubject(db)
		a := s.judge.run(s.judge.target, subject)
		culprit := a.outcome.Culprit
		if a.effect != nil || culprit == nil || culprit.Table.Given != nil {
			break
		}
		s.judge.charge(subject)
		db = s.without(subject.db, culprit.Table.Index, func(i int) bool { return i == culprit.Index })
	}
	return db
}
