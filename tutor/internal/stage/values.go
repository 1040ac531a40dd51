package stage

import (
	"slices"
	"strings"

	"qrhint/internal/bipartite"
	"qrhint/internal/logic"
	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/internal/similarity"
	"qrhint/internal/slicex"
	"qrhint/internal/textedit"
	"qrhint/tutor/internal/render"
)

// A listedRow is a row that an INSERT spells out: in VALUES, or as a SELECT without FROM.
type listedRow struct {
	span   query.Span
	given  []*query.Expr // for each of Change.Columns
	change *query.Change
}

// listedRows is nil for an INSERT whose rows come from tables.
func listedRows(root *query.Query) []listedRow {
	var rows []listedRow
	for i, values := range root.Values {
		rows = append(rows, listedRow{root.Span, values, root.Change})
		if i < len(root.Change.RowSpans) {
			rows[i].span = root.Change.RowSpans[i]
		}
	}
	chain := root.SetChain()
	for i := 0; root.Values == nil && i < len(chain.Branches); i++ {
		s := chain.Branches[i].Select
		if s == nil || s.From != nil || s.Where != nil || i > 0 && chain.Operators[i-1].Kind != query.Union {
			return nil
		}
		rows = append(rows, listedRow{s.Span, slicex.Map(s.Items, func(item *query.Item) *query.Expr { return item.Expr }), root.Change})
	}
	return rows
}

// written is the value that the row spells for a column, or nil if it leaves that to its default.
func (r listedRow) written(column int) *query.Expr {
	if i := slices.Index(r.change.Columns, column); i >= 0 && !r.given[i].StripImplicitCasts().Implicit {
		return r.given[i]
	}
	return nil
}

// value is what a column gets, or nil if a sequence numbers it.
func (r listedRow) value(column int) *query.Expr {
	e := r.change.Added.Select.Items[column].Expr
	if i := slices.Index(r.change.Columns, column); i >= 0 {
		e = r.given[i]
	}
	if s := r.change.Table().Columns[column].Fill.Sequence; s != nil && e.IsNull() && (s.FollowsRows || r.written(column) == nil) {
		return nil
	}
	return e
}

// valuesStage compares listed rows cell by cell, each of the learner's with the target's that is most like it.
type valuesStage struct {
	*walk
	finding *Finding
	pairs   [][2]listedRow // the learner's row and the target's
	columns []int          // of the learner's list, once it is mended
}

func (w *walk) valuesStage(own, right []listedRow) *Finding {
	doc := w.task.Doc
	stage := Select
	if doc.Root.Values != nil {
		stage = Values
	}
	st := &valuesStage{walk: w, finding: w.task.NewFinding(Position{{Stage: stage, Phase: Columns}}, ""), columns: slices.Clone(doc.Root.Change.Columns)}
	numbered := w.task.Solution.Root.Change.Numbered != nil && len(own) == len(right) // then each must be in its place
	matched := bipartite.Greedy(len(right), len(own), func(t, o int) float64 {
		if numbered {
			return similarity.Bonus(t == o, 1)
		}
		return 1 + similarity.Bonus(t == o, inPlaceBonus/2.0) + st.shared(own[o], right[t])
	})
	var missing []listedRow
	for t, o := range matched {
		if o >= 0 {
			st.pairs = append(st.pairs, [2]listedRow{own[o], right[t]})
		} else {
			missing = append(missing, right[t])
		}
	}
	st.mendColumns(missing)
	for _, pair := range st.pairs {
		st.mendRow(pair[0], pair[1])
	}
	st.mendRows(own, matched, missing)
	return st.finding.orNil()
}

// shared counts the values that two rows both spell, in whatever columns.
func (st *valuesStage) shared(own, right listedRow) (n float64) {
	for column := range own.change.Table().Columns {
		if e := right.written(column); e != nil && slices.ContainsFunc(own.given, func(x *query.Expr) bool { return readAlike(x, e) }) {
			n++
		}
	}
	return n
}

func readAlike(a, b *query.Expr) bool {
	if a == nil || b == nil {
		return a == b
	}
	if a, b = a.StripImplicitCasts(), b.StripImplicitCasts(); a.Op == query.OpConst && b.Op == query.OpConst {
		return a.Value.String() == b.Value.String() && a.IsNull() == b.IsNull() || a.Value.Kind.SameFamily(b.Value.Kind) && a.Value.Compare(b.Value) == 0
	}
	return similarity.Fingerprint(a) == similarity.Fingerprint(b)
}

// same reports whether two values for a column are known to be one.
func (st *valuesStage) same(a, b *query.Expr) bool {
	if alike := readAlike(a, b); alike || a == nil || b == nil || a.Op == query.OpConst && b.Op == query.OpConst || !a.Type.ComparableWith(b.Type) {
		return alike
	}
	s := &symbolicContext{z: st.z, world: logic.NewWorld(st.z, st.task.Doc.Schema)}
	s.env = s.world.Enter(&query.Select{}, nil)
	return s.proveEach(st.ctx, logic.Identical(s.env, a, s.env, b))[0]
}

// mendColumns sees that the learner's list has each column to which the target gives a value of its own.
func (st *valuesStage) mendColumns(missingRows []listedRow) {
	working := st.task.Doc.Root.Change
	rights := append(slicex.Map(st.pairs, func(pair [2]listedRow) listedRow { return pair[1] }), missingRows...)
	for column := range working.Table().Columns {
		if slices.Contains(st.columns, column) || !slices.ContainsFunc(rights, func(r listedRow) bool { return !st.same(st.pairs[0][0].value(column), r.value(column)) }) {
			continue
		}
		meant := slices.IndexFunc(st.columns, func(other int) bool {
			return !slices.ContainsFunc(st.pairs, func(pair [2]listedRow) bool {
				return pair[1].written(other) != nil || !readAlike(pair[0].written(other), pair[1].written(column))
			})
		})
		switch {
		case working.ColumnSpans == nil:
			for len(st.columns) <= column {
				st.columns = append(st.columns, len(st.columns))
			}
		case meant >= 0 && meant < len(working.ColumnSpans):
			st.finding.Mark(working.ColumnSpans[meant], st.columnName(column), mistake.FilledColumn, st.columnName(st.columns[meant]))
			st.columns[meant] = column
		case working.ListSpan.Empty(): // INSERT … SET
			st.finding.Mark(textedit.Place(st.pairs[0][0].span.End), ", "+st.columnName(column)+" = "+st.spell(rights[0], column), mistake.MissingValue, st.filled())
		default:
			st.finding.Mark(textedit.Place(working.ListSpan.End-1), ", "+st.columnName(column), mistake.MissingValue, st.filled())
			st.columns = append(st.columns, column)
		}
	}
}

func (st *valuesStage) mendRow(own, right listedRow) {
	var wrong []int
	for i, e := range own.given {
		value := own.value(own.change.Columns[i])
		if st.columns[i] != own.change.Columns[i] {
			value = e
		}
		if !st.same(value, right.value(st.columns[i])) {
			wrong = append(wrong, i)
		}
	}
	for _, i := range wrong {
		e, column := own.given[i].StripImplicitCasts(), st.columns[i]
		kind := mistake.NewValue
		switch wanted := right.written(column); {
		case !e.IsNull() && slices.ContainsFunc(wrong, func(other int) bool { return other != i && readAlike(e, right.written(st.columns[other])) }):
			kind = mistake.ValuesOrder
		case wanted == nil && e.IsNull():
			kind = mistake.NullForDefault
		case wanted == nil:
			kind = mistake.UnaskedValue
		}
		st.finding.Mark(e.Span, st.spell(right, column), kind, st.columnName(column))
	}
	end := own.span.End
	if len(own.change.RowSpans) > 0 {
		end-- // inside its parenthesis
	}
	for _, column := range st.columns[len(own.given):] {
		st.finding.Mark(textedit.Place(end), ", "+st.spell(right, column), mistake.MissingValue, st.filled())
	}
}

// mendRows drops the learner's rows that have no partner, and adds the target's.
func (st *valuesStage) mendRows(own []listedRow, matched []int, missing []listedRow) {
	doc, f := st.task.Doc, st.finding
	listed := len(doc.Root.Change.RowSpans) > 0
	for o, row := range own {
		if !slices.Contains(matched, o) {
			f.MarkDropped(row.span, mistake.ExtraRow)
			f.Unrenderable = f.Unrenderable || !listed
		}
	}
	last := own[len(own)-1].span
	for _, row := range missing {
		values := strings.Join(slicex.Map(st.columns, func(column int) string { return st.spell(row, column) }), ", ")
		if listed {
			f.Mark(textedit.Place(last.End), ","+doc.GapBefore(last.Start)+"("+values+")", mistake.MissingRow)
		} else {
			f.Mark(textedit.Place(last.End), doc.Keyword(" UNION ALL SELECT ")+values, mistake.MissingRow)
		}
	}
}

// spell writes what a row of the target gives a column.
func (st *valuesStage) spell(right listedRow, column int) string {
	doc, declared := st.task.Doc, right.change.Table().Columns[column]
	switch e := right.written(column); {
	case e != nil:
		return st.plainUnparser(&render.Fix{}).Expr(e)
	case doc.Schema.Dialect.DefaultAsValue && doc.Root.Values != nil && (declared.Fill.Fallback != nil || declared.Fill.Sequence != nil || declared.Fill.Generated):
		return doc.Keyword("DEFAULT")
	}
	return defaultText(doc, declared)
}
