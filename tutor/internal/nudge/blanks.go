package nudge

import (
	"fmt"
	"slices"
	"strings"

	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/internal/query/dialect"
	"qrhint/internal/slicex"
)

// blanks says what fills each {blank} of a wording. An empty text means that the site has no such thing.
var blanks = map[string]func(*site) string{
	"marked":    func(s *site) string { return s.quote(s.piece) },
	"it":        func(s *site) string { return s.spell(s.expr) },
	"part":      func(s *site) string { return s.spell(s.from) },
	"test":      func(s *site) string { return s.spell(s.test) },
	"condition": (*site).condition,
	"left":      func(s *site) string { return s.side(0) },
	"right":     func(s *site) string { return s.side(1) },
	"subject":   (*site).subject,
	"value":     (*site).value,
	"picker":    (*site).picker,
	"listing":   (*site).listing,
	"like":      (*site).like,
	"untested":  func(s *site) string { return s.spell(s.untested()) },
	"stand-in":  (*site).standIn,
	"bound":     (*site).bound,
	"between":   func(s *site) string { return when(s.test != nil && s.test.Op == query.OpBetween, "BETWEEN") },
	"column":    func(s *site) string { return when(s.from != nil && isColumn(s.from), s.spell(s.from)) },
	"function":  func(s *site) string { return when(s.from != nil && s.from.Name != "", s.call(s.from)) },
	"aggregate": func(s *site) string { return s.spell(s.aggregate()) },
	"recounted": (*site).recounted,
	"starved":   (*site).starved,
	"null":      (*site).null,
	"worked":    (*site).worked,
	"window":    func(s *site) string { return s.call(s.window()) },
	"over":      (*site).over,
	"sort":      (*site).sortKeys,
	"first":     (*site).firstSortKey,
	"key":       (*site).sortKey,
	"limit":     func(s *site) string { return s.quote(s.block.LimitClause) },
	"subquery":  (*site).subquery,
	"kept":      func(s *site) string { return s.joinSide(true) },
	"sides":     func(s *site) string { return s.joinSide(false) },
	"items":     func(s *site) string { return list(slicex.Map(s.markedItems(), s.spell)) },
	"roles":     (*site).roles,
	"name":      (*site).name,
	"tables":    (*site).tables,
	"joined": func(s *site) string {
		return when(s.block.Select != nil && len(s.block.Select.Sources()) > 1, s.tables())
	},
	"outputs": (*site).outputs,
	"groups":  (*site).groups,
	"tested":  (*site).tested,
}

// fill fills the blanks of a wording in one pass, so that braces in the learner's text stay text.
func (s *site) fill(text string) (string, bool) {
	var filled strings.Builder
	for {
		before, rest, found := strings.Cut(text, "{")
		if filled.WriteString(before); !found {
			return filled.String(), true
		}
		var name string
		name, text, _ = strings.Cut(rest, "}")
		word := blanks[name](s)
		if word == "" {
			return "", false
		}
		filled.WriteString(word)
	}
}

func when(holds bool, text string) string {
	if holds {
		return text
	}
	return ""
}

func (s *site) name() string {
	if len(s.Names) == 0 {
		return ""
	}
	return abridge(s.Names[0])
}

// condition is the whole condition that the site changes, with any NOT before it.
func (s *site) condition() string {
	e := s.test
	if s.expr != nil && s.expr.Type.Kind == query.Bool {
		e = s.expr
	} else if s.Span.Empty() && e == nil {
		e = s.smallest(func(x *query.Expr) bool { return isTest(x) && x.Outer.Start == s.Span.Start })
	}
	if not := s.smallest(func(x *query.Expr) bool { return x.Op == query.OpNot && operand(x, 0) == e }); not != nil {
		e = not
	}
	return s.spell(e)
}

func (s *site) side(i int) string {
	if s.test == nil || !s.test.Op.IsComparison() {
		return ""
	}
	return s.spell(s.test.Args[i])
}

// testedValue is what the site's test is about.
func (s *site) testedValue() *query.Expr {
	if s.test != nil {
		for i := range s.test.Args {
			if !isConstant(operand(s.test, i)) {
				return operand(s.test, i)
			}
		}
	}
	return nil
}

func (s *site) subject() string { return s.spell(s.testedValue()) }

// constant is the constant that the fix changes, or else the only one at the site.
func (s *site) constant() *query.Expr {
	for _, e := range []*query.Expr{s.from, s.test} {
		if all := parts(e, isConstant); len(all) == 1 {
			return all[0]
		}
	}
	return nil
}

func (s *site) value() string { return s.spell(s.constant()) }

// pickers are the functions in which a constant says which part of a value to take. No question names it.
var pickers = []string{"extract", "date_part", "date_trunc", "substring", "split_part", "substring_index"}

// picker is the call whose part the site changes.
func (s *site) picker() string {
	call := s.holderOf(s.from)
	if s.from != nil && !isConstant(s.from) {
		call = s.from
	}
	return when(call != nil && slices.Contains(pickers, call.Name), s.spell(call))
}

// listing is an aggregate of texts, if only their order changes.
func (s *site) listing() string {
	if s.to == nil || !sameOperation(s.from, s.to) || !slices.EqualFunc(s.from.Args, s.to.Args, alike) || len(s.to.Order) == 0 {
		return ""
	}
	return when(s.from.Filter == nil && s.to.Filter == nil, s.call(s.from))
}

// like is a LIKE that minds capitals, if its fix does not.
func (s *site) like() string {
	return when(s.expr != nil && s.fix != nil && s.expr.Op == query.OpLike && !s.expr.Fold && s.fix.Fold && alike(s.expr, s.fix), s.spell(s.expr))
}

// untested is the learner's column for which the fix adds IS NULL.
func (s *site) untested() *query.Expr {
	if s.expr != nil || s.fix == nil || s.fix.Op != query.OpIsNull {
		return nil
	}
	return s.smallest(func(e *query.Expr) bool { return isColumn(e) && alike(e, s.fix.Args[0]) })
}

// standIn is the COALESCE with which the learner already treats that column.
func (s *site) standIn() string {
	column := s.untested()
	return s.spell(s.smallest(func(e *query.Expr) bool { return column != nil && e.Op == query.OpCoalesce && alike(e.Args[0], column) }))
}

// bound is the site's constant, if the boundary is there: the fix keeps it, or the example has a value just on it.
func (s *site) bound() string {
	constant, subject := s.constant(), s.testedValue()
	if constant == nil || subject == nil || !slices.ContainsFunc(s.test.Args, func(e *query.Expr) bool { return e.StripImplicitCasts() == constant }) {
		return ""
	}
	same := func(v query.Value) bool { return v.String() == constant.Value.String() }
	kept := s.fix.Find(func(e *query.Expr) bool { return isConstant(e) && same(e.Value) }) != nil
	c, stored := storedColumn(subject)
	return when(kept || stored && slices.ContainsFunc(c.Values(s.Example.Database), same), s.spell(constant))
}

// null is the one column at the site that holds a NULL in the example.
func (s *site) null() string {
	columns := s.written(func(e *query.Expr) bool {
		c, ok := storedColumn(e)
		here := s.expr != nil && s.expr.Span.Contains(e.Span) || s.expr == nil && s.fix != nil && mistake.ShareColumn(e, s.fix)
		return ok && here && slices.Contains(s.nulls, c)
	})
	names := slices.Compact(slicex.Map(columns, s.spell))
	return when(len(names) == 1, list(names))
}

// starved is the site's aggregate, if it gives NULL on the example for want of rows.
func (s *site) starved() string {
	e := s.aggregate()
	if e == nil || e.Name == "count" {
		return ""
	}
	rows, ok := s.rowsOf(s.block, e.Args...)
	return when(ok && len(rows) == 0, s.spell(e))
}

// mostInputs is how many values a reader can keep in mind.
const mostInputs = 3

// worked works out the site's output column for a row of the example on which it is wrong.
func (s *site) worked() string {
	i := s.item()
	if i < 0 || !slices.Contains(s.off, i) || s.block.Select.Grouped {
		return ""
	}
	item := s.block.Select.Items[i].Expr
	var inputs []*query.Expr
	for _, e := range parts(item, isColumn) {
		if !slices.ContainsFunc(inputs, func(known *query.Expr) bool { return known.Source == e.Source && known.Column == e.Column }) {
			inputs = append(inputs, e)
		}
	}
	if len(inputs) == 0 || len(inputs) > mostInputs || isColumn(item) || item.Has(query.OpWindow) || item.HasSubquery() {
		return ""
	}
	rows, _ := s.rowsOf(s.block, append([]*query.Expr{item}, inputs...)...)
	for _, row := range rows {
		gives := func(other query.Row) bool { return other[i].String() == row[0].String() }
		if !slices.ContainsFunc(s.surplus, gives) || slices.ContainsFunc(s.Example.Expected, gives) || slices.ContainsFunc(row, s.isSecret) {
			continue
		}
		show := func(v query.Value, e *query.Expr) string { return abridge(v.Literal(e.Type, dialect.Default)) }
		given := make([]string, len(inputs))
		for n, e := range inputs {
			given[n] = s.spell(e) + " is " + show(row[n+1], e)
		}
		return fmt.Sprintf("When %s, %s gives %s.", list(given), s.spell(item), show(row[0], item))
	}
	return ""
}

func (s *site) over() string {
	if e := s.window(); e != nil {
		return s.quote(e.Window.Span)
	}
	return ""
}

// order is the ORDER BY that the site belongs to: a window's, or else its block's.
func (s *site) order() []*query.SortKey {
	if e := s.window(); e != nil {
		return e.Window.OrderBy
	}
	return s.block.OrderBy
}

// keyName names a sort key by its column, also where it is written as a position.
func (h *hint) keyName(key *query.SortKey) string {
	if text := h.quote(key.KeySpan); key.Expr == nil || strings.Trim(text, "0123456789") != "" {
		return text
	}
	return h.spell(key.Expr)
}

func (s *site) sortKeys() string { return list(slicex.Map(s.order(), s.keyName)) }

func (s *site) firstSortKey() string {
	if keys := s.order(); len(keys) > 0 {
		return s.keyName(keys[0])
	}
	return ""
}

func (s *site) sortKey() string {
	for _, key := range s.order() {
		if meet(key.Span, s.Span) {
			return s.keyName(key)
		}
	}
	return ""
}

// subquery names the subquery of the site's test by its tables, or else the block that the site lies in.
func (s *site) subquery() string {
	q := s.block
	if all := s.test.Subqueries(); len(all) == 1 {
		q = all[0].Query
	}
	if q == s.Learner.Root || q.Select == nil {
		return ""
	}
	tables := list(slicex.Map(q.Select.Sources(), s.sourceName))
	return when(tables != "", "subquery on "+tables)
}

// joinSide names the tables of the marked join, or only those whose rows it keeps without a match.
func (s *site) joinSide(kept bool) string {
	join := s.join()
	var sources []*query.Source
	switch {
	case join == nil:
	case !kept:
		sources = slices.Concat(join.Left.Sources(), join.Right.Sources())
	case join.Kind == query.LeftJoin:
		sources = join.Left.Sources()
	case join.Kind == query.RightJoin:
		sources = join.Right.Sources()
	}
	return list(slicex.Map(sources, s.sourceName))
}

// roles names the uses of a table that the query reads more than once, if the site has a column of it.
func (s *site) roles() string {
	for _, e := range s.written(func(e *query.Expr) bool { return isColumn(e) && meet(s.Span, e.Span) && e.Source.Table != nil }) {
		uses := slices.DeleteFunc(s.Learner.Root.AllSources(), func(other *query.Source) bool { return other.Table != e.Source.Table })
		if names := list(slicex.Map(uses, func(use *query.Source) string { return s.quote(use.AliasSpan) })); len(uses) > 1 && names != "" {
			return s.sourceName(e.Source) + " as " + names
		}
	}
	return ""
}

func (s *site) tables() string {
	var sources []*query.Source
	for _, branch := range s.block.SetChain().Branches {
		if branch.Select != nil {
			sources = append(sources, branch.Select.Sources()...)
		}
	}
	return list(slicex.Map(sources, s.sourceName))
}

func (s *site) outputs() string {
	first := s.block.SetChain().Branches[0]
	if first.Select == nil {
		return ""
	}
	return list(slicex.Map(first.Select.Items, func(item *query.Item) string { return when(!item.Star, s.spell(item.Expr)) }))
}

func (s *site) groups() string {
	if s.block.Select == nil {
		return ""
	}
	return list(slicex.Map(groupKeys(s.block.Select), s.spell))
}

// tested names the columns that the block's conditions test, other than to join on them.
func (s *site) tested() string {
	if s.block.Select == nil {
		return ""
	}
	var columns []*query.Expr
	for _, e := range conditions(s.block.Select) {
		if _, _, joins := e.ColumnEquality(); !joins {
			columns = append(columns, parts(e, isColumn)...)
		}
	}
	return list(slicex.Map(columns, s.spell))
}
