package tutor

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"qrhint/internal/change"
	"qrhint/internal/diagnose"
	"qrhint/internal/engine"
	"qrhint/internal/query"
	"qrhint/internal/query/ddl"
	"qrhint/internal/query/dialect"
	"qrhint/internal/slicex"
	"qrhint/internal/verdict"
	"qrhint/internal/witness"
)

// The stages that only an INSERT, UPDATE or DELETE has.
const (
	TableStage  Stage = "TABLE"
	SetStage    Stage = "SET"
	ValuesStage Stage = "VALUES"
)

// ChangeStages is Stages for a problem that changes data. A statement skips those of which it has no clause.
func ChangeStages() []Stage {
	return slices.Concat([]Stage{TableStage}, Stages(), []Stage{SetStage, ValuesStage})
}

// Changes reports whether the problem wants an INSERT, UPDATE or DELETE, and not a query.
func (p Problem) Changes() bool {
	if len(p.Solutions) == 0 {
		return false
	}
	_, changes := query.FindVerb(p.Solutions[0], dialect.OrDefault(p.Dialect))
	return changes
}

// SameRow is the first cell of a row that a change, when it is run, assigns the values that it has.
const SameRow = change.Same

// TableAfter is one table after the learner's change, and after the target.
type TableAfter struct{ Actual, Expected Table }

// wrongKind reports on a change where the problem wants a query, or on a query where it wants a change.
func (x *exercise) wrongKind(text string) (Report, bool) {
	verb, changes := query.FindVerb(text, x.Schema.Dialect)
	var d diagnose.Diagnosis
	switch wanted := x.Target().Change != nil; {
	case changes == wanted:
		return Report{}, false
	case changes:
		d = diagnose.NotAQuery(text, verb)
	default:
		statement, err := query.Parse(x.Schema.Schema, text)
		fault, _ := errors.AsType[*query.Error](err)
		var explained bool
		switch d, explained = diagnose.BadVerb(text, x.Schema.Dialect); {
		case err == nil:
			d = diagnose.NotAChange(statement.Tokens[0].Span)
		case fault.Code == query.CodeNotQuery:
			message := "qrhint cannot check " + strings.ToUpper(fault.Name) + " here. The answer is a single INSERT, UPDATE or DELETE."
			return Report{Verdict: Unsupported, Message: message, Sites: []Site{{Start: fault.Span.Start, End: fault.Span.End}}}, true
		case !explained || fault.Class != query.Invalid:
			return Report{}, false
		}
	}
	return Report{Verdict: Invalid, Message: d.Message, Sites: []Site{{Start: d.Span.Start, End: d.Span.End, Mistake: d.Code, Fix: d.Fix}}, Fixed: d.Fixed}, true
}

var errMixedSolutions = errors.New("the solutions must all be queries, or all change data")

// aboutChange rewords a message about a query's rows for a statement that has none.
var aboutChange = strings.NewReplacer(
	"give the right rows", "leave the right tables", "This query", "This statement", "this query", "this statement",
	"one of the two queries", "one of the two statements", "both queries", "both statements", "the right answer is empty", "the right answer changes nothing",
)

// changeExample lays out a counterexample to a change: the tables before, and those that differ afterwards.
func (x *exercise) changeExample(learner *query.Statement, sites []Site, found *witness.Counterexample) *Example {
	db, c := found.Database, learner.Root.Change
	e := &Example{SQL: ddl.Inserts(x.Schema.Schema, db), Failure: found.Failure}
	effects := []*change.Effect{cmp.Or(found.ActualEffect, &change.Effect{After: db}), found.ExpectedEffect}
	var changed []*query.Table
	for _, edit := range slices.Concat(effects[0].Edits, effects[1].Edits) {
		if !edit.Idle() && !slices.Contains(changed, edit.Table) {
			changed = append(changed, edit.Table)
		}
	}
	if changed == nil {
		changed = []*query.Table{c.Table()}
	}
	columns := columnsThatMatter([]*query.Query{learner.Root, x.Target()}, effects)
	for _, t := range slices.Concat([]*query.Table{c.Table()}, changed, x.tablesToShow(learner, sites, db)) {
		if !slices.ContainsFunc(e.Tables, func(shown Table) bool { return shown.Name == t.Name }) {
			rows, cut := db[t.Index], false
			if !slices.Contains(changed, t) {
				rows, cut = rowsToShow(t, db, x.Schema.Schema)
			}
			shown := someColumns(t, columns[t], rows)
			shown.More = cut
			e.Tables = append(e.Tables, shown)
		}
	}
	for _, t := range changed {
		own, right := effects[0].After[t.Index], effects[1].After[t.Index]
		after := TableAfter{Actual: someColumns(t, columns[t], own), Expected: someColumns(t, columns[t], right)}
		markDifferences(after.Actual.Rows, own, right, false)
		markDifferences(after.Expected.Rows, right, own, false)
		e.After = append(e.After, after)
	}
	// The first that differs stands for them all, where a reader knows only results.
	first := max(0, slices.IndexFunc(e.After, func(a TableAfter) bool {
		return slices.ContainsFunc(slices.Concat(a.Actual.Rows, a.Expected.Rows), func(row Row) bool { return row.Differs })
	}))
	e.Actual, e.Expected = e.After[first].Actual, e.After[first].Expected
	e.Caveat = x.caveat(found)
	if found.Tie != nil {
		e.Caveat = "Your statement leaves it to the server which of several rows it takes first. This is one thing that it may do."
	}
	x.setSequences(e, db, c, x.Target().Change)
	return e
}

// setSequences makes the example say where a sequence stands that does not follow its column's rows.
func (x *exercise) setSequences(e *Example, db query.Database, changes ...*query.Change) {
	d := x.Schema.Dialect
	for _, c := range changes {
		for _, i := range c.Numbered {
			t, column := c.Table(), c.Table().Columns[i]
			last := change.LastNumber(t, i, db[t.Index], witness.SequenceLead)
			set := fmt.Sprintf("SELECT setval(pg_get_serial_sequence(%s, %s), %d);", d.QuoteString(t.SQLName), d.QuoteString(column.Name), last)
			if name := column.Fill.Sequence.Name; name != "" {
				set = fmt.Sprintf("SELECT setval(%s, %d);", d.QuoteString(name), last)
			}
			if !column.Fill.Sequence.FollowsRows && !strings.Contains(e.SQL, set) {
				e.SQL = strings.TrimSpace(e.SQL + "\n" + set)
				e.Caveat = strings.TrimSpace(fmt.Sprintf("%s The sequence of %s.%s gave %d last.", e.Caveat, t.Name, column.Name, last))
			}
		}
	}
}

// columnsThatMatter are those that a statement names, and those that differ in a row that either adds or alters.
func columnsThatMatter(roots []*query.Query, effects []*change.Effect) map[*query.Table]map[int]bool {
	columns := map[*query.Table]map[int]bool{}
	add := func(t *query.Table, indexes ...int) {
		if columns[t] == nil {
			columns[t] = map[int]bool{}
		}
		for _, i := range indexes {
			columns[t][i] = true
		}
	}
	for _, root := range roots {
		c := root.Change
		note := func(e *query.Expr) {
			if e.Op == query.OpColumn && e.Source.Table != nil && !e.Span.Empty() {
				add(e.Source.Table, e.Column)
			}
		}
		root.WalkExprs(note)
		for _, e := range c.ConflictExprs() {
			e.WalkDeep(note)
		}
		add(c.Table(), c.Columns...)
		add(c.Table(), c.Numbered...)
		add(c.Table(), slicex.Map(c.Set, func(a *query.Assignment) int { return a.Column })...)
	}
	for _, edit := range slices.Concat(effects[0].Edits, effects[1].Edits) {
		for _, fk := range edit.Table.ForeignKeys {
			if slices.ContainsFunc(roots, func(root *query.Query) bool { return root.Change.Table() != edit.Table }) {
				add(edit.Table, fk.Columns...)
			}
		}
		for i := 0; edit.Old != nil && i < len(edit.New); i++ {
			if edit.Old[i].Compare(edit.New[i]) != 0 {
				add(edit.Table, i)
			}
		}
	}
	return columns
}

// runChange shows the rows that a change would add, alter or delete. Db stays as it is.
func runChange(ctx context.Context, s *verdict.Schema, db query.Database, root *query.Query) (Table, error) {
	outcome, err := s.Apply(ctx, db, root, 0)
	if failure, failed := errors.AsType[*engine.RuntimeError](err); failed {
		return Table{}, errors.New(change.Explain(failure))
	} else if err != nil {
		return Table{}, err
	}
	var all []Table
	for _, changed := range outcome.Ways[0].Listings(root.Change.Table()) {
		fields := append([]query.Field{{Name: "row", Type: query.Type{Kind: query.Text}}}, changed.Table.Self.Columns...)
		shown := table(changed.Table.Name, fields, changed.Rows[:min(len(changed.Rows), rowsShown)])
		shown.More, shown.Summary = len(changed.Rows) > rowsShown, changed.Summary
		all = append(all, shown)
	}
	first := all[0]
	if first.Cascades = all[1:]; outcome.ByChance() {
		first.Summary += ", if the server chooses so"
	}
	return first, nil
}
