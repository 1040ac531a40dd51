package repair

import (
	"context"
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"qrhint/solver"
)

// language reads and writes conditions such as "a=b & !(c>5 | c?); d<2" over integers. "c?" is IS NULL,
// ";" separates clauses, and variables with capital names are never NULL.
type language struct {
	z         *solver.Context
	variables map[string]operandTerms
	atoms     map[*Formula]comparison
	serials   map[*Formula]int // atoms in the order in which they were read
	checker   *solver.Solver
	plain     bool // give no Near atoms and no Likeness
}

type operandTerms struct{ null, value solver.Term }

type comparison struct{ left, op, right string }

func (c comparison) String() string { return c.left + c.op + c.right }

var (
	comparators = []string{"=", "<>", "<", "<=", ">", ">="}
	lexeme      = regexp.MustCompile(`(\w+)(<>|<=|>=|[=<>?])(-?\w*)|[()&|!]`)
	wordOf      = map[Op]string{And: " & ", Or: " | "}
)

func newLanguage(t testing.TB) *language {
	l := &language{z: solver.New()}
	t.Cleanup(l.z.Close)
	l.reset()
	return l
}

func (l *language) reset() {
	l.z.Release()
	l.variables, l.atoms, l.checker = map[string]operandTerms{}, map[*Formula]comparison{}, nil
}

func (l *language) operand(name string) operandTerms {
	v, known := l.variables[name]
	if known {
		return v
	}
	v.null = l.z.Truth(false)
	if n, err := strconv.ParseInt(name, 10, 64); err == nil {
		v.value = l.z.Number(solver.Int, big.NewRat(n, 1))
	} else if v.value = l.z.Var(solver.Int); name[0] >= 'a' {
		v.null = l.z.Var(solver.Bool)
	}
	l.variables[name] = v
	return v
}

func (l *language) atom(c comparison) *Formula {
	z, f := l.z, &Formula{}
	if l.atoms[f] = c; len(l.atoms) == 1 {
		l.serials = map[*Formula]int{}
	}
	l.serials[f] = len(l.atoms)
	a := l.operand(c.left)
	if c.op == "?" {
		f.True, f.False = a.null, z.Not(a.null)
		return f
	}
	b := l.operand(c.right)
	var holds solver.Term
	switch c.op {
	case "=":
		holds = z.Eq(a.value, b.value)
	case "<>":
		holds = z.Not(z.Eq(a.value, b.value))
	case "<":
		holds = z.Lt(a.value, b.value)
	case "<=":
		holds = z.Le(a.value, b.value)
	case ">":
		holds = z.Lt(b.value, a.value)
	default:
		holds = z.Le(b.value, a.value)
	}
	known := z.And(z.Not(a.null), z.Not(b.null))
	f.True, f.False = z.And(known, holds), z.And(known, z.Not(holds))
	return f
}

func (l *language) parse(text string) *Formula {
	words := lexeme.FindAllStringSubmatch(text, -1)
	if len(words) == 0 {
		return &Formula{Op: And}
	}
	accept := func(word string) bool {
		found := len(words) > 0 && words[0][0] == word
		if found {
			words = words[1:]
		}
		return found
	}
	list := func(op Op, next func() *Formula) *Formula {
		args := []*Formula{next()}
		for accept(strings.TrimSpace(wordOf[op])) {
			args = append(args, next())
		}
		return combine(op, args)
	}
	var factor func() *Formula
	disjunction := func() *Formula { return list(Or, func() *Formula { return list(And, factor) }) }
	factor = func() *Formula {
		if accept("!") {
			return &Formula{Op: Not, Args: []*Formula{factor()}}
		}
		if accept("(") {
			inside := disjunction()
			inside.Parenthesised = accept(")")
			return inside
		}
		word := words[0]
		words = words[1:]
		return l.atom(comparison{word[1], word[2], word[3]})
	}
	return disjunction()
}

func (l *language) clauses(text string) *Formula {
	root := &Formula{Op: And, Joined: true}
	for clause := range strings.SplitSeq(text, ";") {
		if strings.TrimSpace(clause) != "" {
			root.Args = append(root.Args, l.parse(clause))
		}
	}
	return root
}

func atomsOf(f *Formula) []*Formula {
	if f.Op == Atom {
		return []*Formula{f}
	}
	var atoms []*Formula
	for _, arg := range f.Args {
		atoms = append(atoms, atomsOf(arg)...)
	}
	return atoms
}

// task poses a repair as a tutor would: Near atoms have another operator, or an operand that Target
// compares with the other one.
func (l *language) task(given, target string) Task {
	task := Task{Given: l.clauses(given), Target: l.parse(target)}
	if l.plain {
		return task
	}
	task.Likeness = l.likeness
	for _, atom := range atomsOf(task.Given) {
		c := l.atoms[atom]
		var near []comparison
		for _, op := range comparators {
			near = append(near, comparison{c.left, op, c.right})
		}
		for _, other := range atomsOf(task.Target) {
			if t := l.atoms[other]; t.op != "?" && (t.left == c.left || t.right == c.right) {
				near = append(near, comparison{t.left, c.op, t.right})
			}
		}
		for i, n := range near {
			if c.op != "?" && n != c && !slices.Contains(near[:i], n) {
				atom.Near = append(atom.Near, l.atom(n))
			}
		}
	}
	return task
}

func (l *language) likeness(given, target *Formula) float64 {
	g, t := l.atoms[given], l.atoms[target]
	score := 0.0
	for _, name := range []string{g.left, g.right} {
		if name != "" && (name == t.left || name == t.right) {
			score += 0.25
			if name[0] > '9' {
				score += 0.15
			}
		}
	}
	if score > 0 && g.op == t.op {
		score += 0.2
	}
	return score
}

// write makes the edits in the text of f, as an editor would, with no thought for what they mean.
func (l *language) write(f *Formula, edits ...Edit) string {
	has := func(kind EditKind) bool {
		return slices.ContainsFunc(edits, func(e Edit) bool {
			return e.Kind == kind && e.Site == f && (kind == Group || e.Last == nil)
		})
	}
	var text string
	switch {
	case f.Op == Atom:
		text = l.atoms[f].String()
	case f.Op == Not && has(Negate):
		text = l.write(f.Args[0])
	case f.Op == Not:
		text = "!" + l.write(f.Args[0], edits...)
	default:
		text = l.writeArgs(f, has(Swap), slices.DeleteFunc(slices.Clone(edits), func(e Edit) bool {
			return e.Kind == Swap && e.Last != nil && f.Parenthesised &&
				(e.Site == f || !slices.Contains(atomsOf(f), atomsOf(e.Site)[0]))
		}))
	}
	if f.Parenthesised && !has(Ungroup) {
		text = "(" + text + ")"
	}
	for _, e := range edits {
		switch {
		case e.Kind == Group && e.Last == f:
			text += ")"
		case e.Site != f:
		case e.Kind == Group:
			text = "(" + text
		case e.Kind == Replace:
			text = "(" + l.writeFix(e.Fix) + ")"
		case e.Kind == Negate && f.Op != Not:
			text = "!(" + text + ")"
		case e.Kind == Add:
			text = "((" + text + ")" + wordOf[e.Op] + "(" + l.writeFix(e.Fix) + "))"
		}
	}
	return text
}

// follows reports whether the word before arg lies between the ends of a Swap.
func (l *language) follows(e Edit, arg *Formula) bool {
	at := l.serials[atomsOf(arg)[0]]
	return l.serials[atomsOf(e.Site)[0]] < at && at <= l.serials[atomsOf(e.Last)[0]]
}

func (l *language) writeArgs(f *Formula, swapped bool, edits []Edit) string {
	var text strings.Builder
	for i, arg := range f.Args {
		if slices.Contains(edits, Edit{Kind: Drop, Site: arg}) {
			continue
		}
		op := f.Op.under(swapped)
		for _, e := range edits {
			if e.Kind == Swap && e.Last != nil && i > 0 && l.follows(e, arg) {
				op = e.Op
			}
		}
		if text.Len() > 0 {
			text.WriteString(wordOf[op])
		}
		if f.Joined {
			text.WriteString("(" + l.write(arg, edits...) + ")")
		} else {
			text.WriteString(l.write(arg, edits...))
		}
	}
	if text.Len() == 0 {
		return map[Op]string{And: "0=0", Or: "0=1"}[f.Op]
	}
	return text.String()
}

// writeFix writes a formula whose new nodes have no parentheses of their own.
func (l *language) writeFix(f *Formula) string {
	if f.Op == Atom {
		return l.atoms[f].String()
	}
	if len(f.Args) == 0 {
		return l.write(f)
	}
	var args []string
	for _, arg := range f.Args {
		if text := l.writeFix(arg); len(arg.Args) > 1 && (arg.Op == Or || f.Op == Not) {
			args = append(args, "("+text+")")
		} else {
			args = append(args, text)
		}
	}
	if f.Op == Not {
		return "!" + args[0]
	}
	return strings.Join(args, wordOf[f.Op])
}

func (l *language) describe(edits []Edit) string {
	var lines []string
	for _, e := range edits {
		site := l.writeFix(e.Site)
		if e.Last != nil {
			site += " .. " + l.writeFix(e.Last)
		}
		switch {
		case e.Kind == Replace:
			lines = append(lines, site+" => "+l.writeFix(e.Fix))
		case e.Kind == Add && e.Site.Joined:
			lines = append(lines, "add "+l.writeFix(e.Fix))
		case e.Kind == Add:
			lines = append(lines, fmt.Sprintf("to %s add%s%s", site, wordOf[e.Op], l.writeFix(e.Fix)))
		default:
			lines = append(lines, [...]string{Drop: "drop", Negate: "negate", Swap: "swap", Group: "group", Ungroup: "ungroup"}[e.Kind]+" "+site)
		}
	}
	return strings.Join(lines, ", ")
}

// truth is the textbook three-valued reading, which shares no code with the package.
func (l *language) truth(f *Formula) (isTrue, isFalse solver.Term) {
	var trues, falses []solver.Term
	for _, arg := range f.Args {
		argTrue, argFalse := l.truth(arg)
		trues, falses = append(trues, argTrue), append(falses, argFalse)
	}
	switch f.Op {
	case And:
		return l.z.And(trues...), l.z.Or(falses...)
	case Or:
		return l.z.Or(trues...), l.z.And(falses...)
	case Not:
		return falses[0], trues[0]
	}
	return f.True, f.False
}

func (l *language) agree(a, b *Formula, facts ...solver.Term) bool {
	if l.checker == nil {
		l.checker = l.z.NewSolver()
	}
	aTrue, _ := l.truth(a)
	bTrue, _ := l.truth(b)
	return l.checker.Check(context.Background(), append(slices.Clone(facts), l.z.Not(l.z.Eq(aTrue, bTrue)))...) == solver.Unsat
}

// verify fails the test unless the edits keep the contract, and the edited text agrees with Target.
func (l *language) verify(t testing.TB, task Task, edits []Edit) {
	t.Helper()
	explanation := fmt.Sprintf("\n given %s\ntarget %s\n edits %s", l.write(task.Given), l.write(task.Target), l.describe(edits))
	if (edits == nil) != l.agree(task.Given, task.Target, task.Facts...) {
		t.Fatalf("there must be edits exactly when the formulas differ%s", explanation)
	}
	order, blamed := atomsOf(task.Given), map[int]bool{}
	for _, e := range edits {
		if e.Kind == Add {
			continue
		}
		atoms := atomsOf(e.Site)
		if e.Last != nil {
			atoms = append(atoms, atomsOf(e.Last)...)
		}
		if e.Site.Joined || len(atoms) == 0 {
			t.Fatalf("the root or an empty clause is blamed%s", explanation)
		}
		for i := slices.Index(order, atoms[0]); i <= slices.Index(order, atoms[len(atoms)-1]); i++ {
			if i < 0 || blamed[i] {
				t.Fatalf("sites overlap, or are not in Given%s", explanation)
			}
			blamed[i] = true
		}
	}
	if fixed := l.write(task.Given, edits...); !l.agree(l.parse(fixed), task.Target, task.Facts...) {
		t.Fatalf("the repair is untrue%s\n fixed %s", explanation, fixed)
	}
}
