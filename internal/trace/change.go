package trace

import (
	"context"
	"errors"
	"slices"
	"strings"

	"qrhint/internal/change"
	"qrhint/internal/engine"
	"qrhint/internal/query"
)

// OfChange is Of for an INSERT, UPDATE or DELETE, given what came of it on the runner's database. It ends in the rows
// that change, with a step for each table.
func OfChange(ctx context.Context, run Runner, statement *query.Statement, outcome change.Outcome, failure error, path []Entry) (Trace, error) {
	t := &tracer{ctx: ctx, runner: run, text: statement.Text}
	c := statement.Root.Change
	p := t.rowsOfChange(statement.Root)
	if failure != nil {
		return t.follow(append(p, func() *step { return refused(c, failure) }), path)
	}
	for i, listing := range outcome.Ways[0].Listings(c.Table()) {
		p = append(p, func() *step {
			s := changedRows(c, listing)
			if i > 0 {
				s.Name, s.Summary = "→ "+listing.Table.Name, "A foreign key passes the change on: "+s.Summary
			} else if outcome.ByChance() {
				s.Summary += " Several rows compete, and a server may choose otherwise among them."
			}
			return s
		})
	}
	return t.follow(p, path)
}

// rowsOfChange lists the steps up to the rows that are chosen or given.
func (t *tracer) rowsOfChange(root *query.Query) plan {
	q, c := root.WithoutChange(), root.Change
	if c.Kind == query.Insert {
		p := t.plan(q)
		last := p[len(p)-1]
		p[len(p)-1] = func() *step {
			s := last()
			if q.Values != nil {
				s.Name = "VALUES"
			}
			s.Summary = strings.NewReplacer("That is the result:", "These are to be inserted:", "The result has", "To be inserted:").Replace(s.Summary)
			return s
		}
		return p
	}
	// The columns that only keep their values would crowd the steps.
	chosen := *q.Select
	q.Select, chosen.Items, q.Columns = &chosen, nil, nil
	for i, item := range root.Select.Items {
		if c.Assignment(i) != nil || i == 0 {
			chosen.Items, q.Columns = append(chosen.Items, item), append(q.Columns, root.Columns[i])
		}
	}
	p := t.block(q)
	p = p[:len(p)-1] // it has no SELECT
	if where := p[len(p)-1]; chosen.Where != nil {
		p[len(p)-1] = func() *step { return choosing(where(), len(chosen.Sources()) > 1) }
	}
	if q.Limit != nil {
		p = append(p, func() *step { return t.limit(q) })
	}
	if c.Kind == query.Update && q.Limit == nil {
		p = append(p, func() *step { return t.newBlock(q).assignments(c) })
	}
	return p
}

// choosing rewords the step of WHERE, since a row that it keeps is one that a DELETE takes away.
func choosing(s *step, joined bool) *step {
	passedOver := "left alone"
	if joined {
		passedOver = "not chosen" // another pair may choose its row
	}
	words := strings.NewReplacer("kept", "chosen", "dropped", passedOver, "keeps", "chooses", "drops", "passes over")
	s.Summary = words.Replace(s.Summary)
	for i := range s.Rows {
		s.Rows[i].Note = words.Replace(s.Rows[i].Note)
	}
	return s
}

// assignments shows the new values beside the old.
func (b *block) assignments(c *query.Change) *step {
	s := newStep("SET", c.SetClause, b.columns(b.Sources()))
	for _, a := range c.Set {
		old := query.ColumnRef{Source: c.Source, Index: a.Column}
		s.show(b.value(old.Expr()), Read)
		s.stress(a.Value, Cause)
		s.show(field{Column: Column{Name: "new " + old.Name()}, expr: a.Value}, Decisive)
		b.offer(s, a.Value)
	}
	f, err := b.fetch(over(b.From, b.Where)(s.fields))
	if err != nil {
		return s.fail(err, false)
	}
	return s.fill(rowsOf(f, "", ""), f.total, "SET works out the new values of "+f.total.of("row")+".")
}

func changedRows(c *query.Change, listing change.Listing) *step {
	word := field{Column: Column{Name: "row", Weight: Decisive}, expr: constant(query.Value{}, query.Type{Kind: query.Text})}
	s := newStep(c.Kind.String(), c.VerbSpan, slices.Concat([]field{word}, columnsOf(listing.Table.Self)))
	rows := make([]Row, len(listing.Rows))
	for n, values := range listing.Rows {
		rows[n].values = values
		for i := 1; values[0].Text == "new" && i < len(values); i++ {
			if values[i].Compare(listing.Rows[n-1][i]) != 0 {
				s.fields[i].Weight = Decisive
			}
		}
	}
	for i := 0; listing.Table.HasPrimary && i < len(listing.Table.Keys[0]); i++ {
		s.fields[1+listing.Table.Keys[0][i]].Weight = Decisive
	}
	return s.fill(rows, amount{n: len(rows)}, strings.ToUpper(listing.Summary[:1])+listing.Summary[1:]+".")
}

func refused(c *query.Change, err error) *step {
	s := newStep(c.Kind.String(), c.VerbSpan, nil)
	failure, failed := errors.AsType[*engine.RuntimeError](err)
	if !failed {
		return s.fail(err, true)
	}
	s.Failure = "T" + change.Explain(failure)[1:] + "."
	return s
}
