package stage

import (
	"cmp"
	"slices"

	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/internal/textedit"
	"qrhint/tutor/internal/render"
)

// compareSeries marks the bounds and the step of the learner's series that are not the target's.
func (st fromStage) compareSeries(working, target *query.Query) *Finding {
	own, wanted := working.Series(), target.Series()
	f := st.newFinding(From, Whole)
	// A series that counts something else is another approach, which an edit of its own constants may mend.
	if !own.Type.ComparableWith(wanted.Type) {
		f.Unrenderable, f.ChangesApproach = true, true
		return f
	}
	u := st.unparser(st.Working.Core, f)
	switch {
	case own.Name != wanted.Name:
		f.Mark(own.Span, u.Query(target), mistake.WrongFunction)
		f.ChangesApproach = true
		return f
	case own.Name != "generate_series" && len(own.Args) != len(wanted.Args):
		f.Mark(own.Span, u.Query(target), mistake.WrongList)
		return f
	}
	for i, arg := range wanted.Args {
		kind := cmp.Or(mistake.OfArgument(own, i), mistake.WrongConstant)
		switch {
		case i >= len(own.Args) && !isOne(arg):
			f.Mark(textedit.Place(own.Args[i-1].Outer.End), ", "+u.Expr(arg), kind)
		case i < len(own.Args) && !st.Alike(own.Args[i], arg):
			f.Mark(own.Args[i].Span, argumentText(u, own.Args[i], arg), kind)
		}
	}
	if last := len(own.Args) - 1; last == len(wanted.Args) && !isOne(own.Args[last]) {
		f.Mark(textedit.Between(own.Args[last-1].Outer.End, own.Args[last].Outer.End), "", mistake.SeriesStep)
	}
	return f.orNil()
}

func isOne(e *query.Expr) bool { return e.Value.Kind.IsNumber() && e.Value.String() == "1" }

// argumentText keeps the learner's way to give a quoted constant its type, as in DATE '2024-03-01' or '2024-03-01'::date.
func argumentText(u *render.Unparser, working, target *query.Expr) string {
	own, ownIsWhole := quotedPart(u.Doc.Statement, working)
	wanted, wantedIsWhole := quotedPart(u.Solution, target)
	if !ownIsWhole || !wantedIsWhole {
		return u.MinimalChange(working, target)
	}
	return textedit.ApplyWithin(u.Doc.Text, working.Span, []textedit.Edit{textedit.Replace(own, wanted.Of(u.Solution.Text))})
}

// quotedPart finds the string of a constant, if that holds all of its value, as in INTERVAL '1' DAY it does not.
func quotedPart(in *query.Statement, e *query.Expr) (query.Span, bool) {
	tokens := textedit.TokensIn(in.Tokens, e.Span)
	i := slices.IndexFunc(tokens, func(t query.Token) bool { return t.Kind == query.TokenString })
	if i < 0 || e.Op != query.OpConst {
		return query.Span{}, false
	}
	return tokens[i].Span, i == len(tokens)-1 || tokens[i+1].Kind == query.TokenSymbol
}
