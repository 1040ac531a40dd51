package stage

import (
	"slices"
	"strings"

	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/internal/textedit"
	"qrhint/tutor/internal/render"
)

// An INSERT, UPDATE or DELETE starts with the TABLE stage. The query that it holds then goes through the stages of any
// query, and SET (assignments.go, conflict.go) and VALUES (values.go) come last.

// change returns the first finding for a statement that changes rows.
func (w *walk) change() *Finding {
	working, target := w.task.Doc.Root, w.task.Solution.Root
	f := w.tableStage()
	switch {
	case f != nil:
	case working.ChoosesRows():
		return w.compare(working, target, role{})
	default:
		f = w.insertion()
	}
	if f != nil && f.Enclosing == nil {
		f.Enclosing = []Level{{Working: working, Target: target, Stage: f.Position[0].Stage}}
	}
	return f
}

// LastStage is the latest at which a statement can get a hint.
func LastStage(root *query.Query) Stage {
	switch c := root.Change; {
	case c == nil:
	case root.Values != nil:
		return Values
	case c.Kind == query.Update || c.Kind == query.Insert:
		return Set
	case root.Limit == nil:
		return Where
	}
	if len(root.OrderBy) > 0 || root.HasLimit() {
		return OrderBy
	}
	return Select
}

// tableStage sees that both do the same kind of thing to the same table.
func (w *walk) tableStage() *Finding {
	doc, solution := w.task.Doc, w.task.Solution
	working, target := doc.Root.Change, solution.Root.Change
	f := w.task.NewFinding(Position{{Stage: Table}}, "")
	own, right := working.Source.NameSpan, target.Source.NameSpan
	switch {
	case working.Kind != target.Kind:
		own, right = working.VerbSpan, target.VerbSpan
		f.Mark(own, right.Of(solution.Text), mistake.WrongStatement, working.Kind.String(), [...]string{"add rows", "alter rows", "remove rows"}[working.Kind])
	case working.Table() != target.Table():
		f.Mark(own, right.Of(solution.Text), mistake.ChangedTable, own.Of(doc.Text))
		if _, err := query.Parse(doc.Schema, f.Edited()); err == nil {
			return f
		}
	default:
		return nil
	}
	f.Rewrite, f.ChangesApproach = true, true
	f.AddFollowUp(textedit.Between(working.Span.Start, own.Start), solution.Text[target.Span.Start:right.Start])
	f.AddFollowUp(textedit.Between(own.End, working.Span.End), solution.Text[right.End:target.Span.End])
	return f
}

// chosenRowsStages are those of the block of an UPDATE or a DELETE.
func (c *comparison) chosenRowsStages() []func() *Finding {
	stages := []func() *Finding{c.changedTables, whereStage{c}.run}
	if c.Working.Query.Limit != nil || c.Target.Query.Limit != nil {
		stages = append(stages, orderByStage{c}.run)
	}
	return append(stages, assignmentStage{c}.run)
}

// changedTables is the FROM stage, with the first of the other tables brought in as such a statement needs.
func (c *comparison) changedTables() *Finding {
	working, target := c.Working.Query.Change, c.Target.Query.Change
	if c.Sources[target.Source] != working.Source {
		f := c.newFinding(From, Whole)
		f.Unrenderable, f.ChangesApproach = true, true
		return f
	}
	f := fromStage{c}.run()
	if f == nil || len(f.Position) > 1 || len(c.Working.Top.Sources()) > 1 {
		return f
	}
	// A subquery can do what a join does, so a variant of the solution may be nearer.
	f.ChangesApproach = true
	if c.Doc.Schema.Dialect.JoinedChanges {
		if working.Kind == query.Delete && working.Source.Span == c.Working.Top.FromClause {
			f.AddFollowUp(textedit.Place(working.VerbSpan.End), " "+c.Doc.Qualifier(working.Source))
		}
		return f
	}
	for i := range f.Sites {
		s := &f.Sites[i]
		entry, listed := strings.CutPrefix(s.Text, ", ")
		if s.Span = working.OthersClause; i == 0 {
			s.Text = c.Doc.Keyword(map[query.ChangeKind]string{query.Update: " FROM ", query.Delete: " USING "}[working.Kind]) + entry
		}
		f.Unrenderable = f.Unrenderable || !listed
	}
	return f
}

// insertion walks an INSERT.
func (w *walk) insertion() *Finding {
	working, target := w.task.Doc.Root, w.task.Solution.Root
	var f *Finding
	if own, right := listedRows(working), listedRows(target); own != nil && right != nil {
		f = w.valuesStage(own, right)
	} else {
		f = w.selection()
	}
	if f != nil && f.Position[0].Stage < Set {
		return f
	}
	if conflict := w.conflictStage(); conflict != nil {
		return conflict
	}
	return f
}

// selection walks the SELECT of an INSERT, against a solution that lists its columns as the learner does.
func (w *walk) selection() *Finding {
	doc, solution := w.task.Doc, w.task.Solution
	working, target := doc.Root.Change, solution.Root.Change
	missing := slices.DeleteFunc(slices.Clone(target.Columns), func(i int) bool { return slices.Contains(working.Columns, i) })
	// A computed value for a column that the solution leaves alone was most likely meant for one that is missing.
	columns, renamed := slices.Clone(working.Columns), w.task.NewFinding(Position{{Stage: Select}}, "")
	for i, column := range working.Columns {
		first := doc.Root.SetChain().Branches[0].Select
		if len(missing) > 0 && working.ColumnSpans != nil && first != nil && !slices.Contains(target.Columns, column) && first.Items[i].Expr.StripImplicitCasts().Op != query.OpConst {
			columns[i], missing = missing[0], missing[1:]
			renamed.Mark(working.ColumnSpans[i], w.columnName(columns[i]), mistake.FilledColumn, w.columnName(column))
		}
	}
	if working.ColumnSpans == nil && missing != nil {
		missing = nil
		for i := len(columns); i <= slices.Max(target.Columns); i++ {
			missing = append(missing, i)
		}
	}
	inner := *w
	if inner.task.Solution = withColumns(solution, slices.Concat(columns, missing)); inner.task.Solution == nil {
		f := w.task.NewFinding(Position{{Stage: From}}, "")
		f.Unrenderable = true
		return f
	}
	f := inner.compare(doc.Root, inner.task.Solution.Root, role{use: w.useOfRows()})
	switch {
	case len(renamed.Sites) > 0 && (f == nil || f.Position[0].Stage >= Select):
		return renamed
	case f == nil || doc.Root.Select == nil:
	case f.Position.Compare(Position{{Stage: Select, Phase: Columns}}) == 0:
		w.blameValues(f)
		for i := 0; working.ColumnSpans != nil && i < len(missing); i++ {
			f.Mark(textedit.Place(working.ListSpan.End-1), ", "+w.columnName(missing[i]), mistake.MissingValue, w.filled())
		}
	case f.Position.Compare(Position{{Stage: Select, Phase: ColumnOrder}}) == 0:
		w.blameOrder(f)
	}
	return f
}

// blameValues speaks of the columns that are filled, where a query's hint speaks of those that are shown.
func (w *walk) blameValues(f *Finding) {
	root := w.task.Doc.Root
	for n := range f.Sites {
		s := &f.Sites[n]
		i := slices.IndexFunc(root.Select.Items, func(item *query.Item) bool { return item.Span.Contains(s.Span) && !item.Star })
		switch {
		case s.Mistake == mistake.MissingColumn:
			s.Mistake, s.Names = mistake.MissingValue, []string{w.filled()}
		case i >= 0 && (s.Mistake == mistake.WrongOutput || s.Mistake == mistake.WrongConstant):
			s.Mistake, s.Names = mistake.NewValue, []string{w.columnName(root.Change.Columns[i])}
		}
	}
}

// blameOrder marks each value that goes to the wrong column.
func (w *walk) blameOrder(f *Finding) {
	doc := w.task.Doc
	items := doc.Root.Select.Items
	if slices.ContainsFunc(items, func(item *query.Item) bool { return item.Star }) {
		return
	}
	f.Sites = nil
	for i, right := range f.origin.matched {
		if right != i {
			f.Mark(items[i].Span, items[right].Span.Of(doc.Text), mistake.ValuesOrder)
		}
	}
}

// useOfRows minds the order of the inserted rows only if a sequence numbers them.
func (w *walk) useOfRows() use {
	if w.task.Solution.Root.Change.Numbered != nil {
		return asResult
	}
	return asValue
}

// columnName spells a column of the changed table.
func (w *walk) columnName(column int) string {
	return w.task.Doc.ColumnName(query.ColumnRef{Source: w.task.Doc.Root.Change.Source, Index: column})
}

// filled names the columns to which the learner's statement gives values.
func (w *walk) filled() string {
	c := w.task.Doc.Root.Change
	var names []string
	for _, a := range c.Set {
		names = append(names, w.columnName(a.Column))
	}
	for i := 0; c.Set == nil && i < len(c.Columns); i++ {
		names = append(names, w.columnName(c.Columns[i]))
	}
	if last := len(names) - 1; last > 0 {
		return strings.Join(names[:last], ", ") + " and " + names[last]
	}
	return strings.Join(names, "")
}

// withColumns respells an INSERT … SELECT for another list of columns, which has all of its own. It is nil if that fails.
func withColumns(solution *query.Statement, columns []int) *query.Statement {
	c, doc := solution.Root.Change, textedit.NewDocument(solution)
	if slices.Equal(c.Columns, columns) {
		return solution
	}
	var names []string
	for _, column := range columns {
		names = append(names, c.Table().Columns[column].SQLName)
	}
	fix := &render.Fix{}
	fix.AddFollowUp(c.ListSpan, " ("+strings.Join(names, ", ")+")")
	for _, branch := range solution.Root.SetChain().Branches {
		if branch.Select == nil {
			return nil
		}
		items := branch.Select.Items
		var texts []string
		for _, column := range columns {
			switch i := slices.Index(c.Columns, column); {
			case i < 0:
				texts = append(texts, defaultText(doc, c.Table().Columns[column]))
			case items[i].Star:
				texts = append(texts, doc.Implied(items[i].Expr))
			default:
				texts = append(texts, items[i].Span.Of(doc.Text))
			}
		}
		fix.AddFollowUp(textedit.Between(items[0].Span.Start, items[len(items)-1].Span.End), strings.Join(texts, ", "))
		render.PinKeys(doc, fix, branch, func(_ int, numbered, _ bool) bool { return numbered })
	}
	respelled, _ := query.Parse(solution.Schema, textedit.Apply(doc.Text, fix.FollowUps))
	return respelled
}

// defaultText spells what a column gets that is given no value, a sequence's number aside.
func defaultText(doc textedit.Document, column query.Column) string {
	if s := column.Fill.Fallback; s != nil {
		return s.Cover(s.All()).Of(s.Text)
	}
	return doc.Keyword("NULL")
}
