package nudge

import (
	"slices"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/query/dialect"
	"qrhint/internal/slicex"
	"qrhint/internal/witness"
)

// facts is a set of things that an example shows. A wording declares those that it claims.
type facts uint16

const (
	tooMany    facts = 1 << iota // the learner's result has more rows than the target's
	tooFew                       // it has fewer
	repeated                     // it has a row more than once, and more often than the target's
	otherRows                    // it has as many rows, but not the same
	valueOff                     // it has as many rows, and they differ in only some columns, or there is just one
	wrongOrder                   // it has the same rows
	fails                        // the learner's query stops with an error
	openTie                      // it leaves a choice to the server
	nullResult                   // its result has a NULL in a wrong row
	emptyTable                   // a table that it reads has no rows
	touched                      // the hint's fix changes the result, so the example is about this hint
)

// evidence is what the example shows.
type evidence struct {
	shown facts
	// mended holds the symptoms that the fix acts on. The others may be those of a later stage's mistake.
	mended  facts
	surplus []query.Row // the learner's rows that the target lacks
	off     []int       // with valueOff, the columns that differ
	empty   []*query.Table
	// nullable lists the columns that either query reads and that allow NULL, and nulls those that hold one.
	nullable, nulls []witness.Column
	effect          string // the symptom of a change
}

func (e evidence) shows(claims facts) bool { return e.shown&claims == claims }

func (h *hint) readEvidence() evidence {
	x := h.Example
	e := evidence{surplus: without(x.Actual, x.Expected)}
	switch {
	case x.Failure != "":
		e.shown = fails
	case x.OrderOnly:
		e.shown = wrongOrder
	default:
		e.shown, e.off = symptoms(x.Actual, x.Expected)
	}
	if x.Tie != nil {
		e.shown |= openTie
	}
	if slices.ContainsFunc(e.surplus, func(row query.Row) bool { return slices.ContainsFunc(row, query.Value.IsNull) }) {
		e.shown |= nullResult
	}
	for _, source := range h.Learner.Root.AllSources() {
		if t := source.Table; t != nil && len(x.Database[t.Index]) == 0 && !slices.Contains(e.empty, t) {
			e.empty, e.shown = append(e.empty, t), e.shown|emptyTable
		}
	}
	for _, q := range []*query.Query{h.Learner.Root, h.target()} {
		q.WalkExprs(func(expr *query.Expr) {
			if c, ok := storedColumn(expr); ok && !c.Table.Columns[c.Index].NotNull && !slices.Contains(e.nullable, c) {
				e.nullable = append(e.nullable, c)
			}
		})
	}
	e.nulls = slices.DeleteFunc(slices.Clone(e.nullable), func(c witness.Column) bool { return !slices.ContainsFunc(c.Values(x.Database), query.Value.IsNull) })
	if h.Fixed == nil {
		return e
	}
	if h.Learner.Root.Change != nil {
		return h.withEffects(e)
	}
	if after, ok := h.run(h.Fixed.Root); ok {
		changes, _ := symptoms(x.Actual, after.Rows)
		if x.Failure != "" {
			changes = fails
		} else if changes == 0 && !slices.Equal(slicex.Map(x.Actual, rowKey), slicex.Map(after.Rows, rowKey)) {
			changes = wrongOrder
		}
		if e.mended = e.shown & changes; changes != 0 {
			e.shown |= touched
		}
	}
	return e
}

// symptoms says how one result differs from another, order aside.
func symptoms(actual, expected []query.Row) (found facts, off []int) {
	surplus := without(actual, expected)
	switch {
	case len(actual) < len(expected):
		return tooFew, nil
	case len(actual) > len(expected):
		if len(without(distinct(actual), expected)) == 0 {
			return tooMany | repeated, nil
		}
		return tooMany, nil
	case len(surplus) == 0:
		return 0, nil
	case len(actual[0]) != len(expected[0]):
		return otherRows, nil
	}
	for i := range actual[0] {
		column := func(row query.Row) query.Row { return row[i : i+1] }
		if len(without(slicex.Map(actual, column), slicex.Map(expected, column))) > 0 {
			off = append(off, i)
		}
	}
	if len(off) > 0 && (len(off) < len(actual[0]) || len(actual) == 1) {
		return otherRows | valueOff, off
	}
	return otherRows, nil
}

// symptom is a sentence on what goes wrong, if the example shows it and the fix acts on it. It blames the query
// and not a site, since any of the sites may be the cause.
func (e evidence) symptom() string {
	for _, w := range []wording{
		{fails, "Your query can stop with an error."},
		{repeated, "Your query can repeat a row too often."},
		{tooMany, "Your query can give too many rows."},
		{tooFew, "Your query can miss rows."},
		{wrongOrder, "The right rows can come in the wrong order."},
	} {
		if e.mended&w.claims != 0 {
			return w.text
		}
	}
	return e.effect
}

func rowKey(row query.Row) string {
	return strings.Join(slicex.Map(row, func(v query.Value) string { return v.Literal(query.Type{}, dialect.Default) }), ",")
}

// without is the difference of two bags.
func without(rows, others []query.Row) (rest []query.Row) {
	left := map[string]int{}
	for _, row := range others {
		left[rowKey(row)]++
	}
	for _, row := range rows {
		key := rowKey(row)
		if left[key]--; left[key] < 0 {
			rest = append(rest, row)
		}
	}
	return rest
}

func distinct(rows []query.Row) []query.Row {
	seen := map[string]bool{}
	return slices.DeleteFunc(slices.Clone(rows), func(row query.Row) bool {
		key := rowKey(row)
		again := seen[key]
		seen[key] = true
		return again
	})
}
