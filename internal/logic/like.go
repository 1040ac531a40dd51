package logic

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"qrhint/internal/logic/term"
	"qrhint/internal/query"
	"qrhint/internal/query/collation"
	"qrhint/solver"
)

// glob is a pattern of LIKE: characters and wildcards.
type glob []rune

// The wildcards.
const (
	anyOne  rune = -1 - iota // _
	anyMany                  // %
)

// maxPatternFacts bounds the literals, and the other patterns, that are held against each pattern.
const maxPatternFacts = 32

// pattern is a constant pattern with the predicate that stands for it.
type pattern struct {
	glob    glob // in lower case with fold
	fold    bool
	rules   collation.Rules // by which it folds, if they ignore case
	matches *term.Func
}

// parseGlob reads a pattern, and puts each run of wildcards in one form. It refuses a trailing escape.
func parseGlob(text string) (glob, bool) {
	var g glob
	escaped := false
	for _, c := range text {
		afterMany := len(g) > 0 && g[len(g)-1] == anyMany
		switch {
		case escaped || c != '\\' && c != '%' && c != '_':
			g, escaped = append(g, c), false
		case c == '\\':
			escaped = true
		case c == '_' && afterMany:
			g = slices.Insert(g, len(g)-1, anyOne)
		case c == '_':
			g = append(g, anyOne)
		case !afterMany:
			g = append(g, anyMany)
		}
	}
	return g, !escaped
}

// prefix is the characters before the first wildcard, and the rest.
func (g glob) prefix() (string, glob) {
	n := slices.IndexFunc(g, func(c rune) bool { return c < 0 })
	if n < 0 {
		n = len(g)
	}
	return string(g[:n]), g[n:]
}

// covers reports that g matches every text that h does. It is exact when h has no wildcard.
func (g glob) covers(h glob) bool {
	return g.align(h, func(c, d rune) bool { return c == d || c == anyOne && d != anyMany }, false)
}

// meets reports whether some text matches both patterns.
func (g glob) meets(h glob) bool {
	return g.align(h, func(c, d rune) bool { return c == d || c < 0 || d < 0 }, true)
}

// align reports whether both patterns can be read to their ends in step. A % of g, and with mutual one of h too,
// takes up any part of the other.
func (g glob) align(h glob, fits func(c, d rune) bool, mutual bool) bool {
	above, row := make([]bool, len(h)+1), make([]bool, len(h)+1)
	for i := 0; i <= len(g); i++ {
		for j := range row {
			ours, theirs := i < len(g) && g[i] == anyMany, mutual && j < len(h) && h[j] == anyMany
			row[j] = i == 0 && j == 0 ||
				i > 0 && above[j] && (g[i-1] == anyMany || theirs) ||
				j > 0 && row[j-1] && (mutual && h[j-1] == anyMany || ours) ||
				i > 0 && j > 0 && above[j-1] && fits(g[i-1], h[j-1])
		}
		above, row = row, above
	}
	return above[len(h)]
}

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(c rune) bool { return c >= utf8.RuneSelf })
}

// accepts reports whether the pattern matches a text, and whether that is known.
func (p *pattern) accepts(text string) (matches, known bool) {
	if p.fold {
		return p.glob.covers(glob(strings.ToLower(text))), isASCII(text)
	}
	return p.glob.covers(glob(text)), true
}

func (f *frame) like(x *query.Expr) truth {
	subject, written := f.value(x.Args[0]), f.value(x.Args[1])
	text, constant := f.texts.text(written.datum)
	if x.Fold && isASCII(text) {
		text = strings.ToLower(text)
	}
	g, valid := parseGlob(text)
	// SQLite folds ASCII letters only, so a pattern without them, such as the start of a date, goes by the order of texts.
	fold := x.Fold && (!f.schema.Dialect.Affinities || strings.ToUpper(text) != text)
	// A CHAR is matched with its padding, and servers and collations differ on the case of letters beyond ASCII.
	ownCase := f.matchesBytes() && !f.schema.Dialect.Affinities && query.CommonCollation(x.Args...).Hold != collation.ByDefault
	if !constant || !valid || subject.typ.Padded || written.typ.Padded || x.Fold && (!isASCII(text) || ownCase) {
		v := f.unknown(fmt.Sprint("like ", x.Fold, paddings(x.Args)), query.Type{Kind: query.Bool}, subject, written)
		if !constant || !valid {
			v = f.refusing(v, f.Call("ends in an escape", solver.Bool, written.datum), false)
		}
		return f.decided(v.null, f.Eq(v.datum, f.One), v.fails)
	}
	operands := f.strict(nil, x.Type, subject, written)
	var matches *term.Term
	switch prefix, rest := g.prefix(); {
	case slices.Equal(g, glob{anyMany}):
		matches = f.True
	case len(rest) == 0 && !fold:
		matches = f.Eq(subject.datum, f.texts.point(f.Builder, prefix))
	default:
		if fold != x.Fold {
			f.startingWith(prefix) // so that the facts about dates know both ends
		}
		matches = f.Apply(f.pattern(g, fold, query.CommonCollation(x.Args...).Rules).matches, subject.datum)
	}
	return f.decided(operands.null, matches, operands.fails)
}

func (tr *translator) pattern(g glob, fold bool, rules collation.Rules) *pattern {
	if !rules.IgnoresCase() {
		rules = collation.Bytes
	}
	matches := tr.Func(fmt.Sprint("like ", g, fold, rules), solver.Bool, solver.Real)
	if i := slices.IndexFunc(tr.patterns, func(p *pattern) bool { return p.matches == matches }); i >= 0 {
		return tr.patterns[i]
	}
	p := &pattern{g, fold, rules, matches}
	tr.patterns = append(tr.patterns, p)
	matches.Axiom = func(app *term.Term) *term.Term { return tr.And(tr.patternFacts(p, app), tr.lowered(p, app)) }
	return p
}

// patternFacts says which literals a pattern matches, and how a match bears on other patterns and on the order.
func (tr *translator) patternFacts(p *pattern, app *term.Term) *term.Term {
	subject := app.Args[0]
	if text, ok := tr.texts.text(subject); ok {
		if matches, known := p.accepts(text); known {
			return tr.Eq(app, tr.Truth(matches))
		}
	}
	var facts []*term.Term
	for _, l := range tr.texts.literals[:min(len(tr.texts.literals), maxPatternFacts)] {
		if matches, known := p.accepts(l.text); known {
			facts = append(facts, tr.Implies(tr.Eq(subject, l.point), tr.Eq(app, tr.Truth(matches))))
		}
	}
	for _, q := range tr.patterns[:min(len(tr.patterns), maxPatternFacts)] {
		switch {
		case q == p || q.fold != p.fold || q.rules != p.rules:
		case q.glob.covers(p.glob):
			facts = append(facts, tr.Implies(app, tr.Apply(q.matches, subject)))
		case !p.fold && !q.glob.meets(p.glob):
			facts = append(facts, tr.Implies(app, tr.Not(tr.Apply(q.matches, subject))))
		}
	}
	switch prefix, rest := p.glob.prefix(); {
	case p.fold && len(rest) == 0 && p.rules.IgnoresCase():
		facts = append(facts, tr.Implies(app, tr.Eq(tr.folded(p.rules, subject), tr.folds[p.rules].point(tr.Builder, prefix))))
	case !p.fold:
		low, high := tr.startingWith(prefix)
		if low == nil {
			break
		}
		starts := tr.And(tr.Le(low, subject), tr.Lt(subject, high))
		facts = append(facts, tr.Implies(app, starts))
		if slices.Equal(rest, glob{anyMany}) {
			facts = append(facts, tr.Implies(starts, app))
		}
	}
	return tr.And(facts...)
}

// startingWith gives the points between which the texts with a prefix lie: "ab" up to "ac". They are nil if that is not known.
func (tr *translator) startingWith(prefix string) (low, high *term.Term) {
	last := len(prefix) - 1
	if tr.texts.rules != collation.Bytes || last < 0 || prefix[last] >= '~' {
		return nil, nil
	}
	return tr.texts.point(tr.Builder, prefix), tr.texts.point(tr.Builder, prefix[:last]+string(rune(prefix[last]+1)))
}
