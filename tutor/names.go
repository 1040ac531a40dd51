package tutor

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
func (s *speller) viewColumn(e *query.Expr) (string, bool) {
	if len(s.mine.views) == 0 || e.Op == query.OpConst {
		return "", false
	}
	return s.exposed(similarity.Fingerprint(s.resolve(e)))
}

func (s *speller) exposed(wanted string) (string, bool) {
	for _, source := range s.at.Sources() {
		if s.mine.views[source] == nil {
			continue
		}
		for i, item := range source.Query.Select.Items {
			if similarity.Fingerprint(s.resolve(item.Expr)) == wanted {
				return s.name(query.ColumnRef{Source: source, Index: i}), true
			}
		}
	}
	return "", false
}

// column spells a column of one of the learner's leaves.
func (s *speller) column(c query.ColumnRef) string {
	if alias := s.hint.added[c.Source]; alias != "" {
		s.used = append(s.used, strings.ToLower(alias))
		return alias + "." + s.columnName(c)
	}
	if slices.Contains(s.at.Sources(), c.Source) {
		return s.name(c)
	}
	if name, ok := s.exposed(similarity.Fingerprint(c.Expr())); ok {
		return name
	}
	for _, view := range s.at.Sources() {
		if s.mine.views[view] != nil && slices.Contains(view.Query.AllSources(), c.Source) {
			return s.expose(view, s.speller(view.Query.Select, s.hint).column(c), s.columnName(c))
		}
	}
	if s.outer == nil {
		s.hint.broken = true
		return s.columnName(c)
	}
	outer := s.outer.speller(s.role.at, s.hint)
	outer.nested = true
	text := outer.column(c)
	s.used = append(s.used, outer.used...)
	// A source of this block may hide the outer one's name; the outer one then gets an alias of its own.
	if slices.ContainsFunc(s.at.Sources(), func(inner *query.Source) bool { return inner.Name == c.Source.Name }) {
		return s.realias(c.Source) + "." + s.columnName(c)
	}
	return text
}

func (s *speller) realias(source *query.Source) string {
	alias := s.freshName(source.Name[:1])
	s.hint.nameSource(source, alias)
	if source.AliasSpan.Empty() {
		s.hint.accompany(source.AliasSpan, " "+alias)
	} else {
		s.hint.accompany(source.AliasSpan, alias)
	}
	s.learner.Root.WalkExprs(func(e *query.Expr) {
		if e.Op == query.OpColumn && e.Source == source && !e.Qualifier.Empty() {
			s.hint.accompany(e.Qualifier, alias)
		}
	})
	return alias
}

// expose adds text to the SELECT list of an inlined source, and names the new column.
func (s *speller) expose(view *query.Source, text, name string) string {
	s.used = append(s.used, view.Name)
	key, prefix := view.Name+" "+text, s.learner.Qualifier(view)+"."
	if known := s.hint.exposed[key]; known != "" {
		return known
	}
	rename := !strings.EqualFold(text[strings.LastIndex(text, ".")+1:], name)
	taken := func(source *query.Source) bool { return source.ColumnNamed(name) >= 0 }
	for slices.ContainsFunc(s.at.Sources(), taken) || slices.Contains(slices.Collect(maps.Values(s.hint.exposed)), prefix+name) {
		name, rename = name+"_2", true
	}
	if s.hint.exposed == nil {
		s.hint.exposed = map[string]string{}
	}
	s.hint.exposed[key] = prefix + name
	if rename {
		text += s.learner.Keyword(" AS ") + name
	}
	items := view.Query.Select.Items
	s.hint.accompany(textedit.Place(items[len(items)-1].Span.End), ", "+text)
	return prefix + name
}

// name spells a column of a source of the block, qualified if it must be or if the learner would.
func (s *speller) name(c query.ColumnRef) string {
	qualify, seen := s.learner.Qualifies, false
	s.mine.query.WalkExprs(func(e *query.Expr) {
		if e.Op == query.OpColumn && !e.Implicit && (query.ColumnRef{Source: e.Source, Index: e.Column}) == c {
			qualify, seen = !e.Qualifier.Empty() || seen && qualify, true
		}
	})
	for _, other := range s.at.Sources() {
		qualify = qualify || other != c.Source && other.ColumnNamed(c.Name()) >= 0
	}
	if !qualify && !s.nested && len(s.hint.added) == 0 {
		return s.columnName(c)
	}
	if s.nested {
		s.used = append(s.used, c.Source.Name)
	}
	return s.learner.Qualifier(c.Source) + "." + s.columnName(c)
}

func (s *speller) columnName(c query.ColumnRef) string { return s.learner.ColumnName(c) }

// freshName makes an alias that neither query nor this hint uses yet.
func (s *speller) freshName(stem string) string {
	if !textedit.IsPlainName(stem) {
		stem = "t"
	}
	taken := map[string]bool{}
	for _, source := range s.learner.Root.AllSources() {
		taken[strings.ToLower(source.Name)] = true
	}
	for _, names := range []map[*query.Source]string{s.hint.added, s.renamed} {
		for _, name := range names {
			taken[strings.ToLower(name)] = true
		}
	}
	if len(s.used) > 0 {
		for _, source := range s.solution.Root.AllSources() {
			taken[strings.ToLower(source.Name)] = true
		}
	}
	stem = strings.ToLower(stem)
	name := stem
	for n := 2; taken[name]; n++ {
		name = stem + strconv.Itoa(n)
	}
	if s.learner.UpperNames {
		return strings.ToUpper(name)
	}
	return name
}
