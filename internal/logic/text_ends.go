package logic

import (
	"fmt"
	"slices"
	"unicode/utf8"

	"qrhint/internal/logic/term"
	"qrhint/internal/query"
	"qrhint/internal/query/collation"
	"qrhint/solver"
)

// textCall gives the datum of a function of text whose meaning is known, and nil for any other.
func (f *frame) textCall(x *query.Expr) *term.Term {
	if len(x.Args) == 0 || x.Args[0].Type.Kind != query.Text || x.Args[0].Type.Padded {
		return nil
	}
	text := f.value(x.Args[0]).datum
	length, counted := wholeConstant(x.Args[len(x.Args)-1])
	switch x.Name {
	case "substring", "mysql_substring":
		if start, _ := wholeConstant(x.Args[1]); start == 1 && len(x.Args) == 3 && counted {
			return f.end(text, length, false, x.Type)
		}
	case "left", "mysql_left", "right", "mysql_right":
		if counted {
			return f.end(text, length, x.Name == "right" || x.Name == "mysql_right", x.Type)
		}
	case "starts_with", "strpos":
		if part := x.Args[1]; f.matchesBytes() && !x.Fold && part.Op == query.OpConst && part.Value.Text != "" && !part.Type.Padded {
			return f.search(x, text, glob(part.Value.Text))
		}
	case "lower":
		if f.matchesBytes() && x.Args[0].Type.Collation == (collation.Collation{}) {
			datum := f.call(x).datum
			f.lower = datum.Func
			return datum
		}
	}
	return nil
}

// matchesBytes reports whether equal texts, and those that LIKE matches, have the very same characters. Under a
// column's own collation they need not: MySQL finds 'ß' = 'ss', but not 'ß' LIKE 'ss'.
func (tr *translator) matchesBytes() bool { return !tr.schema.Dialect.CharacterSets }

func (tr *translator) matches(text *term.Term, parts ...glob) *term.Term {
	return tr.Apply(tr.pattern(slices.Concat(parts...), false, collation.Bytes).matches, text)
}

// search is STARTS_WITH or STRPOS with a constant part that is not empty.
func (f *frame) search(x *query.Expr, text *term.Term, part glob) *term.Term {
	rest := glob{anyMany}
	if x.Name == "starts_with" {
		return f.indicator(f.matches(text, part, rest))
	}
	place := f.Func(fmt.Sprint("place of ", part), solver.Int, solver.Real)
	place.Axiom = func(app *term.Term) *term.Term {
		text := app.Args[0]
		return f.And(f.Le(f.Zero, app), f.Eq(f.Lt(f.Zero, app), f.matches(text, rest, part, rest)), f.Eq(f.Eq(app, f.One), f.matches(text, part, rest)))
	}
	return f.Apply(place, text)
}

// end is the first or the last characters of a text.
func (tr *translator) end(text *term.Term, length int, last bool, typ query.Type) *term.Term {
	f := tr.Func(signature(fmt.Sprint("end ", length, last), typ, nil), solver.Real, solver.Real)
	if _, seen := tr.compared[f]; !seen && tr.matchesBytes() && length > 0 {
		tr.compared[f] = nil
		f.Axiom = func(app *term.Term) *term.Term {
			var facts []*term.Term
			for _, literal := range tr.compared[f] {
				facts = append(facts, tr.endFacts(app, length, last, literal))
			}
			return tr.And(facts...)
		}
	}
	return tr.Apply(f, text)
}

func (tr *translator) noteEnd(end, other *term.Term) {
	literals, isEnd := tr.compared[end.Func]
	if literal, ok := tr.texts.text(other); ok && isEnd && len(literals) < maxPatternFacts && !slices.Contains(literals, literal) {
		tr.compared[end.Func] = append(literals, literal)
	}
}

// endFacts says when an end of a text is a literal. One that is too short must be the whole text.
func (tr *translator) endFacts(end *term.Term, length int, last bool, literal string) *term.Term {
	text, point, rest := end.Args[0], tr.texts.point(tr.Builder, literal), glob{anyMany}
	var equal *term.Term
	switch n := utf8.RuneCountInString(literal); {
	case n > length:
		return tr.Not(tr.Eq(end, point))
	case n < length:
		equal = tr.Eq(text, point)
	case last:
		equal = tr.matches(text, rest, glob(literal))
	default:
		equal = tr.matches(text, glob(literal), rest)
	}
	return tr.Eq(tr.Eq(end, point), equal)
}

// lowered says that ILIKE is LIKE of the text in lower case, which is how PostgreSQL computes it.
func (tr *translator) lowered(p *pattern, app *term.Term) *term.Term {
	if !p.fold || tr.lower == nil {
		return tr.True
	}
	text := tr.Apply(tr.lower, app.Args[0])
	if prefix, rest := p.glob.prefix(); len(rest) == 0 {
		return tr.Eq(app, tr.Eq(text, tr.texts.point(tr.Builder, prefix)))
	}
	return tr.Eq(app, tr.matches(text, p.glob))
}
