package query

import (
	"slices"

	"qrhint/internal/query/syntax"
)

// essentials is an answer as a server should get it: its views and its last query, without what is passed over.
// Of a script that cannot be read so, it keeps everything.
func essentials(schema *Schema, all *syntax.Lexemes) (kept *syntax.Lexemes) {
	s, kept := &parsed{Lexemes: all}, all
	_ = Attempt(func() { // the binder has met the same error
		st := s.readSteps(schema)
		var list []syntax.Lexeme
		for _, r := range s.statements() {
			isView := slices.ContainsFunc(st.views, func(v *viewStep) bool { return v.whole == r })
			if r.Hi < st.last.Lo && (isView || slices.ContainsFunc(s.droppedViews(r), schema.hasView)) {
				list = append(list, s.List[r.Lo:r.Hi+1]...)
			}
		}
		kept = syntax.New(s.Text, s.Dialect, append(list, s.List[st.last.Lo:st.last.Hi]...))
	})
	return kept
}

func (s *Schema) hasView(name string) bool {
	_, view := s.lookup("", name)
	return view != nil
}

// lone is the text of the statements if they are just one, and else empty.
func lone(statements *syntax.Lexemes) string {
	if all := statements.All(); statements.Find(all, ";") == all.Hi {
		return statements.Cover(all).Of(statements.Text)
	}
	return ""
}
