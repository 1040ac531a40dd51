package render

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/similarity"
	"qrhint/internal/textedit"
)

// viewColumn names e by a column that one of the learner's inlined sources already has for it.
func (u *Unparser) viewColumn(e *query.Expr) (string, bool) {
	if len(u.Working.Inlined) == 0 || e.Op == query.OpConst {
		return "", false
	}
	return u.exposed(similarity.Fingerprint(u.Resolve(e)))
}

func (u *Unparser) exposed(target string) (string, bool) {
	for _, source := range u.at.Sources() {
		if u.Working.Inlined[source] == nil {
			continue
		}
		for i, item := range source.Query.Select.Items {
			if similarity.Fingerprint(u.Resolve(item.Expr)) == target {
				return u.name(query.ColumnRef{Source: source, Index: i}), true
			}
		}
	}
	return "", false
}

// column spells a column of one of the working query's relations.
func (u *Unparser) column(c query.ColumnRef) string {
	if alias := u.fix.SourceNames[c.Source]; alias != "" {
		u.used = append(u.used, strings.ToLower(alias))
		return alias + "." + u.Doc.ColumnName(c)
	}
	if slices.Contains(u.at.Sources(), c.Source) {
		return u.name(c)
	}
	if name, ok := u.exposed(similarity.Fingerprint(c.Expr())); ok {
		return name
	}
	for _, view := range u.at.Sources() {
		if u.Working.Inlined[view] != nil && slices.Contains(view.Query.AllSources(), c.Source) {
			return u.expose(view, NewUnparser(u.Pair, view.Query.Select, u.fix).column(c), u.Doc.ColumnName(c))
		}
	}
	if u.Outer == nil {
		u.fix.Unrenderable = true
		return u.Doc.ColumnName(c)
	}
	outer := NewUnparser(u.Outer, u.Host, u.fix)
	outer.nested = true
	text := outer.column(c)
	u.used = append(u.used, outer.used...)
	// A source of this block may hide the outer one's name; the outer one then gets an alias of its own.
	if slices.ContainsFunc(u.at.Sources(), func(inner *query.Source) bool { return inner.Name == c.Source.Name }) {
		return u.realias(c.Source) + "." + u.Doc.ColumnName(c)
	}
	return text
}

// qualifier is what a source is called, and gives a name to one that has none.
func (u *Unparser) qualifier(source *query.Source) string {
	switch {
	case !source.Unnamed():
		return u.Doc.Qualifier(source)
	case u.fix.SourceNames[source] != "":
		return u.fix.SourceNames[source]
	}
	return u.realias(source)
}

func (u *Unparser) realias(source *query.Source) string {
	alias := u.freshName(source.Name[:1])
	u.fix.NameSource(source, alias)
	if source.AliasSpan.Empty() {
		u.fix.AddFollowUp(source.AliasSpan, " "+alias)
	} else {
		u.fix.AddFollowUp(source.AliasSpan, alias)
	}
	u.Doc.Root.WalkExprs(func(e *query.Expr) {
		if e.Op == query.OpColumn && e.Source == source && !e.Qualifier.Empty() {
			u.fix.AddFollowUp(e.Qualifier, alias)
		}
	})
	return alias
}

// expose adds text to the SELECT list of an inlined source, and names the new column.
func (u *Unparser) expose(view *query.Source, text, name string) string {
	u.used = append(u.used, view.Name)
	key, prefix := view.Name+" "+text, u.qualifier(view)+"."
	if known := u.fix.exposed[key]; known != "" {
		return known
	}
	rename := !strings.EqualFold(text[strings.LastIndex(text, ".")+1:], name)
	// Another table may have the name too, unless a join goes by names: the fix-ups qualify what becomes ambiguous.
	byName := slices.ContainsFunc(u.at.Joins(), func(join *query.Join) bool { return join.Natural || join.Using != nil })
	taken := func(source *query.Source) bool { return (source == view || byName) && source.ColumnNamed(name) >= 0 }
	for slices.ContainsFunc(u.at.Sources(), taken) || slices.Contains(slices.Collect(maps.Values(u.fix.exposed)), prefix+name) {
		name, rename = name+"_2", true
	}
	if u.fix.exposed == nil {
		u.fix.exposed = map[string]string{}
	}
	u.fix.exposed[key] = prefix + name
	if rename {
		text += u.Doc.Keyword(" AS ") + name
	}
	items := view.Query.Select.Items
	u.fix.AddFollowUp(textedit.Place(items[len(items)-1].Span.End), ", "+text)
	return prefix + name
}

// name spells a column of a source of the block, qualified if it must be or if the learner would.
func (u *Unparser) name(c query.ColumnRef) string {
	qualify, seen := u.Doc.Qualifies, false
	u.Working.Query.WalkExprs(func(e *query.Expr) {
		if e.Op == query.OpColumn && !e.Implicit && (query.ColumnRef{Source: e.Source, Index: e.Column}) == c {
			qualify, seen = !e.Qualifier.Empty() || seen && qualify, true
		}
	})
	for _, other := range u.at.Sources() {
		qualify = qualify || other != c.Source && u.mayHave(other, c.Name())
	}
	if !qualify && !u.nested && len(u.fix.SourceNames) == 0 {
		return u.Doc.ColumnName(c)
	}
	if u.nested {
		u.used = append(u.used, c.Source.Name)
	}
	return u.qualifier(c.Source) + "." + u.Doc.ColumnName(c)
}

// mayHave reports whether a source has a column of the name, or is inlined and may be given one.
func (u *Unparser) mayHave(source *query.Source, name string) bool {
	has := func(s *query.Source) bool { return s.ColumnNamed(name) >= 0 }
	return has(source) || u.Working.Inlined[source] != nil && slices.ContainsFunc(source.Query.AllSources(), has)
}

// freshName makes an alias that neither query nor this fix uses yet.
func (u *Unparser) freshName(stem string) string {
	if !textedit.IsPlainName(stem) {
		stem = "t"
	}
	taken := map[string]bool{}
	for _, source := range u.Doc.Root.AllSources() {
		taken[strings.ToLower(source.Name)] = true
	}
	for _, names := range []map[*query.Source]string{u.fix.SourceNames, u.renamed} {
		for _, name := range names {
			taken[strings.ToLower(name)] = true
		}
	}
	if len(u.used) > 0 {
		for _, source := range u.Solution.Root.AllSources() {
			taken[strings.ToLower(source.Name)] = true
		}
	}
	stem = strings.ToLower(stem)
	name := stem
	for n := 2; taken[name]; n++ {
		name = stem + strconv.Itoa(n)
	}
	if u.Doc.UpperNames {
		return strings.ToUpper(name)
	}
	return name
}

// Introduce spells a new FROM entry, and records the name that its columns go by.
func (u *Unparser) Introduce(source *query.Source, alias bool) string {
	text := u.Source(source)
	taken := slices.ContainsFunc(u.Doc.Root.AllSources(), func(other *query.Source) bool {
		return other.Name == source.TableName()
	})
	for _, name := range u.fix.SourceNames {
		taken = taken || name == text
	}
	if source.Table != nil && !taken && !alias {
		u.fix.NameSource(source, text)
		return text
	}
	stem := "t"
	if source.Table != nil {
		stem = source.Table.Name[:1]
	}
	u.fix.NameSource(source, u.freshName(stem))
	if source.Query.Series() != nil {
		return text + " " + u.fix.SourceNames[source] + " (" + u.Doc.ColumnName(query.ColumnRef{Source: source}) + ")"
	}
	return text + " " + u.fix.SourceNames[source]
}
