// Package remark finds what is needless in a right query: the errors of Brass and Goldberg ("Semantic errors
// in SQL queries", 2006) that leave the result as it is.
//
// A finder only suspects, from the tree, and says how the text would read without the suspect. No note is
// given until the caller has proved that the edited text means the same.
package remark

import (
	"cmp"
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/textedit"
)

const (
	mostNotes  = 3
	mostProofs = 10
)

// Note remarks on a span of the query. Code is that of a Kind.
type Note struct {
	Span          query.Span
	Code, Message string
}

// suspect is a note that holds if the edits keep the query's meaning.
type suspect struct {
	Note
	edits []textedit.Edit
}

// finders are in the order in which they get proofs: the surest and most telling first. Of two suspects with
// overlapping edits, the earlier wins.
var finders = []func(*block){
	(*block).testedRows, (*block).needlessJoins, (*block).needlessDistinct, (*block).needlessGroups,
	(*block).needlessSubqueries, (*block).aggregates, (*block).havingForWhere, (*block).groupKeys,
	(*block).comparisons, (*block).outerConditions, (*block).sortKeys, (*block).outerJoins,
	(*block).unions, (*block).needlessConditions,
}

// Notes returns at most three notes, in the order of the text. Same must report whether a text is valid and
// proved to mean what st means; it is called at most ten times. Each note holds by itself, and all of them
// can be followed together.
func Notes(st *query.Statement, same func(text string) bool) []Note {
	proofs := 0
	keeps := func(edits []textedit.Edit) bool {
		proofs++
		return proofs <= mostProofs && same(textedit.Apply(st.Text, padded(edits)))
	}
	notes := newerConstructs(st)
	var made []textedit.Edit
	for _, s := range suspects(st) {
		if len(notes) >= mostNotes || proofs >= mostProofs {
			break
		}
		together := slices.Concat(made, s.edits)
		if clash(together) || slices.ContainsFunc(notes, func(n Note) bool { return overlap(n.Span, s.Span) }) {
			continue
		}
		if keeps(together) && (made == nil || keeps(s.edits)) {
			notes, made = append(notes, s.Note), together
		}
	}
	notes = notes[:min(len(notes), mostNotes)]
	slices.SortFunc(notes, func(a, b Note) int { return cmp.Compare(a.Span.Start, b.Span.Start) })
	return notes
}

func suspects(st *query.Statement) []suspect {
	var all []suspect
	blocks := blocksOf(st, &all)
	for _, find := range finders {
		for _, b := range blocks {
			find(b)
		}
	}
	return all
}
