package stage

import (
	"slices"
	"strings"

	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/internal/textedit"
	"qrhint/tutor/internal/render"
)

// replaceColumn marks where one of the learner's outputs differs from the target's.
func (st selectStage) replaceColumn(f *Finding, u *render.Unparser, w int, target *query.Expr) {
	item := st.Working.Top.Items[w]
	working := item.Expr.StripImplicitCasts()
	for _, d := range u.Differences(working, target) {
		f.Mark(d.Span, d.Text, d.Mistake)
	}
	if st.role.named && item.Span.End == working.Outer.End && textedit.IsPlainName(item.Name) {
		f.TrailingEdits = append(f.TrailingEdits, textedit.Insert(item.Span.End, st.Doc.Keyword(" AS ")+st.Doc.Identifier(item.Name)))
	}
	f.ChangesApproach = f.ChangesApproach || working.HasSubquery() != target.HasSubquery()
	render.PinKeys(st.Doc, &f.Fix, st.Working.Query, func(item int, _, grouping bool) bool { return grouping && item == w })
}

// addColumn puts an output after the one that it follows in the solution, and returns its position.
func (st selectStage) addColumn(f *Finding, u *render.Unparser, t int, planned []int) int {
	items, target := st.Working.Top.Items, st.Target.Top.Items[t]
	text := u.Expr(target.Expr) + st.aliasFor(target)
	if w := st.swallowed(target.Expr); w >= 0 && (t > 0 && planned[t-1] == w || st.role.use == asSource) {
		f.Mark(items[w].Span, items[w].Expr.Outer.Of(st.Doc.Text)+", "+text, mistake.SwallowedColumn)
		return w + 1
	}
	if st.role.use == asSource {
		f.Mark(textedit.Place(items[len(items)-1].Span.End), ", "+text, mistake.MissingColumn)
		return len(items)
	}
	for _, w := range slices.Backward(planned[:t]) {
		if w >= 0 {
			f.Mark(textedit.Place(items[w].Span.End), ", "+text, mistake.MissingColumn)
			return w + 1
		}
	}
	f.Mark(textedit.Place(items[0].Span.Start), text+", ", mistake.MissingColumn)
	return 0
}

// swallowed finds the output whose alias, written without AS, is the name of a missing column, or gives -1.
func (st selectStage) swallowed(missing *query.Expr) int {
	c, ok := st.Resolve(missing).ColumnRef()
	return slices.IndexFunc(st.Working.Top.Items, func(item *query.Item) bool {
		return ok && !item.Star && strings.EqualFold(item.Name, c.Name()) && len(textedit.TokensIn(st.Doc.Tokens, textedit.Between(item.Expr.Outer.End, item.Span.End))) == 1
	})
}

// aliasFor names a new column of a subquery in FROM, unless it has a name that is free.
func (st selectStage) aliasFor(target *query.Item) string {
	if !st.role.named {
		return ""
	}
	name := target.Name
	if !textedit.IsPlainName(name) || name != strings.ToLower(name) && !st.Doc.Schema.Dialect.CaselessNames {
		name = "amount"
	}
	for slices.ContainsFunc(st.Working.Top.Items, func(item *query.Item) bool { return strings.EqualFold(item.Name, name) }) {
		name += "_2"
	}
	if c, ok := st.Resolve(target.Expr).ColumnRef(); ok && c.Name() == name {
		return ""
	}
	return st.Doc.Keyword(" AS ") + st.Doc.Identifier(name)
}

// replaceColumns writes the whole list anew, keeping the text of the columns that are right.
func (st selectStage) replaceColumns(f *Finding, kind mistake.Kind) {
	items := st.Working.Top.Items
	st.replaceRun(f, 0, len(items)-1, 0, len(st.matched)-1, kind)
}

// replaceRun puts a run of the target's outputs in the place of a run of the learner's.
func (st selectStage) replaceRun(f *Finding, first, last, targetFirst, targetLast int, kind mistake.Kind) {
	items, u := st.Working.Top.Items, st.unparser(st.Working.Top, f)
	var texts []string
	for t := targetFirst; t <= targetLast; t++ {
		if w := st.matched[t]; w >= 0 && !items[w].Star {
			texts = append(texts, items[w].Span.Of(st.Doc.Text))
		} else {
			texts = append(texts, u.Expr(st.Target.Top.Items[t].Expr)+st.aliasFor(st.Target.Top.Items[t]))
		}
	}
	f.Mark(textedit.Between(items[first].Span.Start, items[last].Span.End), strings.Join(texts, ", "), kind)
	render.PinKeys(st.Doc, &f.Fix, st.Working.Query, func(item int, numbered, _ bool) bool {
		return first <= item && item <= last && (numbered || !slices.Contains(st.matched, item))
	})
}
