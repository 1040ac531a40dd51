package verdict

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"qrhint/internal/engine"
	"qrhint/internal/logic"
	"qrhint/internal/mutate"
	"qrhint/internal/query"
	"qrhint/internal/textedit"
	"qrhint/internal/witness"
)

// What a check spends on a suite. Survivors has no such bounds.
const (
	maxMutants       = 160
	thoroughSearches = 4
)

// suite is a set of databases that between them tell the target from its mutants. It is made from the problem
// alone, a mutant at a time, so that the work of a cancelled check is kept for the next.
type suite struct {
	day       string // for which it was made, since a query may read the clock
	databases []query.Database
	mutants   []*mutant
	tried     int // mutants
	thorough  int // searches spent
}

// mutant is the target with one small change. Only its text is kept, which is far smaller than its tree.
type mutant struct {
	mutate.Mutation
	text   string
	fate   fate
	killer int // the index of the database that tells it apart
}

type fate uint8

const (
	survived fate = iota
	killed
	harmless // proved equivalent
	unusable // not valid, or not to be run
	doubted  // never accepted, although no database can be relied on to show it wrong
)

func (j *Judge) builtSuite(ctx context.Context) (*suite, error) {
	if today := j.Schema.Finder.Now().Format(time.DateOnly); j.suite == nil || j.suite.day != today {
		covered, err := j.Schema.Finder.Cover(ctx, j.Target())
		if err != nil {
			return nil, err
		}
		j.suite = &suite{day: today, databases: slices.Concat(covered, j.Schema.evidence())}
		doc := textedit.NewDocument(j.Solutions[0])
		for _, m := range mutate.Mutants(doc) {
			j.suite.mutants = append(j.suite.mutants, &mutant{Mutation: m, text: mutate.Apply(doc, m)})
		}
	}
	s := j.suite
	for ; s.tried < min(len(s.mutants), maxMutants); s.tried++ {
		if err := j.hunt(ctx, s.mutants[s.tried], false); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// hunt settles a mutant's fate, and adds to the suite a database that it takes.
func (j *Judge) hunt(ctx context.Context, m *mutant, unbounded bool) error {
	changed, err := query.Parse(j.Schema.Schema, m.text)
	if err != nil {
		m.fate = unusable
		return nil //nolint:nilerr // a mutation need not give valid SQL
	}
	m.fate, err = j.fateOf(ctx, m, changed, unbounded)
	if _, beyond := errors.AsType[*engine.UnsupportedError](err); beyond {
		m.fate, err = unusable, nil
	}
	if err == nil {
		err = ctx.Err()
	}
	return err
}

func (j *Judge) fateOf(ctx context.Context, m *mutant, changed *query.Statement, unbounded bool) (_ fate, err error) {
	s, target := j.suite, j.Solutions[0]
	if m.killer, err = j.firstToDiffer(ctx, changed, s.databases); err != nil || m.killer >= 0 {
		return killed, err
	}
	outcome, err := j.find(ctx, changed, witness.Quick, witness.Leads{})
	if err == nil && !outcome.Found {
		effort := logic.Quick
		if unbounded {
			effort = logic.Thorough
		}
		proof := j.compare(ctx, target, changed, effort)
		if proof.Proved {
			return harmless, nil
		}
		if unbounded || s.thorough < thoroughSearches {
			outcome, err = j.find(ctx, changed, witness.Thorough, witness.Leads{Databases: s.databases, Sketches: proof.Sketches})
			if err == nil {
				s.thorough++
			}
		}
	}
	switch {
	case err == nil && outcome.Found:
		m.killer, s.databases = len(s.databases), append(s.databases, outcome.Database)
		return killed, nil
	case outcome.Doubt != nil:
		return doubted, err
	}
	return survived, err
}

// firstToDiffer is the index of the first database that tells a query from the target, or -1.
func (j *Judge) firstToDiffer(ctx context.Context, other *query.Statement, databases []query.Database) (int, error) {
	for i, db := range databases {
		if c, err := j.Schema.Finder.Compare(ctx, j.Target(), other.Root, db); err != nil || c == witness.Differ {
			return i, err
		}
	}
	return -1, nil
}

// Survivor is a change of the target that is neither told apart nor proved harmless.
type Survivor struct {
	Operator string
	Old, New string // the text around the change, before and after
}

// Survivors hunts every mutant of the target as hard as it can, and lists those that are left.
func (j *Judge) Survivors(ctx context.Context) ([]Survivor, error) {
	s, err := j.builtSuite(ctx)
	if err != nil {
		return nil, err
	}
	var left []Survivor
	for _, m := range s.mutants {
		if m.fate == survived {
			if err := j.hunt(ctx, m, true); err != nil {
				return nil, err
			}
		}
		if m.fate == survived {
			before, after := excerpts(textedit.NewDocument(j.Solutions[0]), m.text)
			left = append(left, Survivor{m.Operator, before, after})
		}
	}
	return left, nil
}

// excerpts cuts two texts down to the words in which they differ, with a few on each side.
func excerpts(doc textedit.Document, changed string) (before, after string) {
	const context = 2
	a, b := doc.Words(doc.Text), doc.Words(changed)
	hunks := textedit.Hunks(textedit.LCS(a.Folded, b.Folded), len(a.Folded), len(b.Folded))
	if len(hunks) == 0 {
		return doc.Text, changed
	}
	first, last := hunks[0], hunks[len(hunks)-1]
	excerpt := func(text string, w textedit.Words, start, end int) string {
		return strings.Join(strings.Fields(w.Cover(max(start-context, 0), min(end+context, len(w.Spans))).Of(text)), " ")
	}
	return excerpt(doc.Text, a, first.OldStart, last.OldEnd), excerpt(changed, b, first.NewStart, last.NewEnd)
}
