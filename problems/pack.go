// Package problems loads and checks packs: folders of problems over one schema. docs/packs.md gives the format.
package problems

import (
	"cmp"
	"slices"

	"qrhint/internal/query"
	"qrhint/tutor"
)

// Pack is a schema with its sample data and the problems set on it. It must not be changed once loaded.
type Pack struct {
	ID      string
	Title   string
	Dialect string // "postgres", "mysql", "mariadb" or "sqlite"
	Schema  string // DDL
	Data    string // statements that fill the tables with sample rows, among which may be DDL
	// Collation is the default of the class's server, such as "en-US". It may be empty.
	Collation string
	// Lessons holds a short text for each topic that has one. Here and in a Problem's Question and Explanation,
	// a paragraph is one line, to be wrapped by the view, and lines of SQL are indented.
	Lessons       map[string]string
	HighestRung   tutor.Rung // no hint above it may be shown
	HideSolutions bool       // not even a learner who solved a problem may see its solutions or explanation
	HideRightRows bool       // a run on the sample data shows only the learner's rows
	Problems      []*Problem
	Warnings      []error // what was read but cannot be honoured, each with its file and line

	lessonTables map[string]string // by topic: the built-in pack that a built-in lesson runs on

	topics  []string // in teaching order
	given   []string // the tables whose rows are those of Data in every database
	schema  *query.Schema
	origins []origin // of the parts of Data, in order
}

// Problem is a question with its answers.
type Problem struct {
	Pack        *Pack  // never nil
	ID          string // with the pack's, such as "beers/rank"
	Title       string
	Topic       string // as it is shown, such as "Outer joins"
	Difficulty  string // "easy", "medium" or "hard"
	Question    string
	Starter     string   // what the editor first holds
	Solutions   []string // right queries; the first is the reference
	Wrong       []string // likely wrong queries
	Explanation string   // for after it is solved
	Practises   []string // codes of the kinds of mistake that it invites
	PlacesOut   []string // topics that a learner may skip after solving it, and all others that name them, without a hint
	Points      float64  // for an accepted answer, when it is graded
	// Rules is what an answer must keep to besides its rows. Question ends by stating them.
	Rules tutor.Rules

	place    place
	former   string            // the dialect in which the checker reads it, if that is not the pack's
	harmless map[string]string // why a mutant that survives means the same, by the words in which it differs
}

var difficulties = []string{"easy", "medium", "hard"}

// Tutor returns the problem as the checker needs it.
func (p *Problem) Tutor() tutor.Problem {
	return tutor.Problem{
		Dialect: p.Pack.Dialect, Collation: p.Pack.Collation, Schema: p.Pack.Schema, Solutions: p.Solutions,
		Data: p.Pack.Data, Given: p.Pack.given, Rules: p.Rules,
	}
}

// catchAlls are the kinds of mistake that stand for whatever has no better name. Two of one kind need have nothing
// in common, so no problem practises them.
var catchAlls = []string{"wrong-output", "wrong-condition", "other-subject", "missing-condition", "approach"}

// Remedies reports whether the problem is worth suggesting to a learner who keeps making a kind of mistake.
func (p *Problem) Remedies(code string) bool {
	return slices.Contains(p.Practises, code) && !slices.Contains(catchAlls, code)
}

// Course returns the problems of the packs in teaching order. One pack keeps its author's order; several are
// merged by topic, and within a topic by difficulty.
func Course(packs []*Pack) []*Problem {
	var course []*Problem
	var topics []string
	for _, pack := range packs {
		course = append(course, pack.Problems...)
		topics = append(topics, pack.topics...)
	}
	if len(packs) > 1 {
		slices.SortStableFunc(course, func(a, b *Problem) int {
			return cmp.Or(
				slices.Index(topics, a.Topic)-slices.Index(topics, b.Topic),
				slices.Index(difficulties, a.Difficulty)-slices.Index(difficulties, b.Difficulty))
		})
	}
	return course
}
