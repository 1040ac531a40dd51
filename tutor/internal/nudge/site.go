package nudge

import (
	"slices"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/textedit"
	"qrhint/tutor/internal/render"
)

// site is a shown site with what it lies on. Any of the expressions may be nil.
type site struct {
	*hint
	render.Site
	block *query.Query // the innermost that holds it
	piece query.Span   // its span without the separators at the ends
	expr  *query.Expr  // that it changes, wraps or deletes
	test  *query.Expr  // the innermost comparison or other test that holds it
	fix   *query.Expr  // in the fixed query: what expr becomes, or what is added
	// from and to are the smallest parts of expr and fix that hold all of the change.
	from, to *query.Expr
}

func (h *hint) place(shown render.Site) *site {
	s := &site{hint: h, Site: shown, block: h.Learner.Root, piece: trimmed(h.Learner.Text, textedit.TokensIn(h.Learner.Tokens, shown.Span))}
	h.Learner.Root.Walk(func(q *query.Query) {
		if q.Span.Contains(shown.Span) && (q.Span.Len() < s.block.Span.Len() || !s.block.Span.Contains(shown.Span)) {
			s.block = q
		}
	})
	added := trimmed(s.Text, query.Scan(s.Text, h.Learner.Schema.Dialect)).Of(s.Text)
	switch opened := strings.Count(s.Text, "(") - strings.Count(s.Text, ")"); {
	case !s.piece.Empty():
		s.expr = s.smallest(func(e *query.Expr) bool { return e.Outer.Contains(s.piece) })
	case opened > 0:
		s.expr = s.wrapped(func(e *query.Expr) bool { return e.Outer.Start == s.Span.Start })
	case opened < 0:
		s.expr = s.wrapped(func(e *query.Expr) bool { return e.Outer.End == s.Span.Start })
	default:
		if s.fix = s.inFixed(added); s.fix == nil {
			s.expr = s.smallest(func(e *query.Expr) bool { return e.Span.Start < s.Span.Start && s.Span.End < e.Span.End })
		}
	}
	if s.expr == nil {
		if !s.piece.Empty() {
			s.fix = s.inFixed(added)
		}
		return s
	}
	s.test = s.smallest(func(e *query.Expr) bool { return isTest(e) && e.Span.Contains(s.expr.Span) })
	if s.expr.Outer.Contains(s.Span) {
		added = strings.TrimSpace(textedit.ApplyWithin(h.Learner.Text, s.expr.Outer, []textedit.Edit{s.Edit}))
	}
	if s.from, s.fix = s.expr, s.inFixed(added); s.fix != nil {
		s.from, s.to = change(s.expr, s.fix)
	}
	return s
}

// trimmed covers some tokens without the words that only tie them to their neighbours.
func trimmed(text string, tokens []query.Token) query.Span {
	ties := func(t query.Token) bool {
		return slices.Contains([]string{",", "and", "or", "where", "on", "having"}, strings.ToLower(t.Span.Of(text)))
	}
	for len(tokens) > 0 && ties(tokens[0]) {
		tokens = tokens[1:]
	}
	for len(tokens) > 0 && ties(tokens[len(tokens)-1]) {
		tokens = tokens[:len(tokens)-1]
	}
	if len(tokens) == 0 {
		return query.Span{}
	}
	return textedit.Between(tokens[0].Span.Start, tokens[len(tokens)-1].Span.End)
}

// written lists the expressions of the site's block that have text and pass a test, parents first.
func (s *site) written(test func(*query.Expr) bool) (all []*query.Expr) {
	for _, root := range s.block.Exprs() {
		all = append(all, parts(root, func(e *query.Expr) bool { return !e.Implicit && test(e) })...)
	}
	return all
}

func (s *site) smallest(test func(*query.Expr) bool) (found *query.Expr) {
	for _, e := range s.written(test) {
		if found == nil || e.Span.Len() < found.Span.Len() {
			found = e
		}
	}
	return found
}

// wrapped is the value at one end of which the fix opens or closes a call. Where several end there, it is not known.
func (s *site) wrapped(atEnd func(*query.Expr) bool) *query.Expr {
	if all := s.written(func(e *query.Expr) bool { return e.Type.Kind != query.Bool && atEnd(e) }); len(all) == 1 {
		return all[0]
	}
	return nil
}

// inFixed finds the expression of the fixed query that has a given text and lies nearest to the site.
func (s *site) inFixed(text string) (found *query.Expr) {
	if s.Fixed == nil || text == "" {
		return nil
	}
	distance := func(e *query.Expr) int { return max(e.Span.Start-s.Span.Start, s.Span.Start-e.Span.Start) }
	s.Fixed.Root.WalkExprs(func(e *query.Expr) {
		if !e.Implicit && (e.Span.Of(s.Fixed.Text) == text || e.Outer.Of(s.Fixed.Text) == text) && (found == nil || distance(e) < distance(found)) {
			found = e
		}
	})
	return found
}

// change goes down two expressions for as long as they differ in one operand alone.
func change(from, to *query.Expr) (_, _ *query.Expr) {
	if !sameOperation(from, to) {
		return from, to
	}
	var differing []int
	for i := range from.Args {
		if !alike(from.Args[i], to.Args[i]) {
			differing = append(differing, i)
		}
	}
	if len(differing) != 1 || operand(from, differing[0]).Implicit {
		return from, to
	}
	return change(operand(from, differing[0]), operand(to, differing[0]))
}

// item is the place of the outermost block's output column that holds the site, or -1.
func (s *site) item() int {
	if s.block != s.Learner.Root || s.block.Select == nil {
		return -1
	}
	return slices.IndexFunc(s.block.Select.Items, func(item *query.Item) bool { return !item.Star && item.Span.Contains(s.Span) })
}

// markedItems lists the output columns of the site's block that lie within it.
func (s *site) markedItems() (all []*query.Expr) {
	if s.block.Select != nil {
		for _, item := range s.block.Select.Items {
			if !item.Star && s.Span.Contains(item.Expr.Span) {
				all = append(all, item.Expr)
			}
		}
	}
	return all
}

// window is the window function that the site lies in or holds.
func (s *site) window() *query.Expr {
	return s.smallest(func(e *query.Expr) bool {
		return e.Op == query.OpWindow && (e.Span.Contains(s.Span) || e.Window.Span.Contains(s.Span) || s.Span.Contains(e.Span))
	})
}

// aggregate is the aggregate that the site lies in, or the only one that it holds.
func (s *site) aggregate() *query.Expr {
	if e := s.smallest(func(e *query.Expr) bool { return e.Op == query.OpAggregate && e.Span.Contains(s.Span) }); e != nil {
		return e
	}
	if all := parts(s.from, func(e *query.Expr) bool { return e.Op == query.OpAggregate }); len(all) == 1 {
		return all[0]
	}
	return nil
}

// recounted is the learner's COUNT, if the fix counts something else.
func (s *site) recounted() string {
	own, fixed := s.aggregate(), parts(s.fix, aggregateOf("count"))
	if own == nil || own.Name != "count" || len(fixed) != 1 || len(fixed[0].Args) != 1 {
		return ""
	}
	return when(len(own.Args) != 1 || own.Args[0].BaseColumn() != fixed[0].Args[0].BaseColumn(), s.spell(own))
}

// join is the join whose keywords the site marks.
func (s *site) join() *query.Join {
	if s.block.Select != nil {
		for _, join := range s.block.Select.Joins() {
			if meet(join.KindSpan, s.Span) {
				return join
			}
		}
	}
	return nil
}
