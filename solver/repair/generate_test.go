package repair

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// draft is a condition under construction, with the mistake that is to be made at it.
type draft struct {
	op      Op
	args    []*draft
	atom    comparison
	mistake mistake
	wrong   comparison // the atom as miswritten
}

type mistake uint8

const (
	none mistake = iota
	miswritten
	forgotten
	surplus
	swapped
	negated
	unparenthesised
)

// author writes conditions of the kind that queries have: joins, filters, and groups of alternatives.
type author struct {
	*rand.Rand
	columns int
	pool    int // if not zero, all atoms share this many columns
}

func newAuthor(seed int) *author { return &author{Rand: rand.New(rand.NewPCG(uint64(seed), 1))} }

func (a *author) column() string {
	switch {
	case a.pool > 0:
		return fmt.Sprint("c", a.IntN(a.pool))
	case a.columns > 0 && a.IntN(6) == 0:
		return fmt.Sprint("c", a.IntN(a.columns))
	}
	a.columns++
	return fmt.Sprint("c", a.columns-1)
}

func (a *author) constant() string {
	if a.pool > 0 {
		return fmt.Sprint(a.IntN(4))
	}
	return fmt.Sprint(a.IntN(100))
}

func (a *author) leaf() *draft {
	switch kind := a.IntN(12); {
	case kind < 3:
		return &draft{atom: comparison{a.column(), "=", a.column()}}
	case kind == 3:
		return &draft{atom: comparison{a.column(), comparators[a.IntN(6)], a.column()}}
	case kind == 4 && a.pool > 0:
		return &draft{atom: comparison{a.column(), "?", ""}}
	}
	return &draft{atom: comparison{a.column(), comparators[a.IntN(6)], a.constant()}}
}

func (a *author) group(op Op, atoms int) *draft {
	d := &draft{op: op}
	for left := atoms; left > 0; {
		size := 1
		if most := min(left, atoms-1, 6); most > 1 && a.IntN(3) == 0 {
			size = 2 + a.IntN(most-1)
		}
		arg := a.leaf()
		if size > 1 {
			arg = a.group(op.dual(), size)
		}
		if a.IntN(12) == 0 {
			arg = &draft{op: Not, args: []*draft{arg}}
		}
		d.args, left = append(d.args, arg), left-size
	}
	return d
}

func (d *draft) walk(parent *draft, visit func(d, parent *draft)) {
	visit(d, parent)
	for _, arg := range d.args {
		arg.walk(d, visit)
	}
}

func (d *draft) flawed() bool {
	return d.mistake != none || slices.ContainsFunc(d.args, (*draft).flawed)
}

// err makes one more mistake below the root, away from the others.
func (a *author) err(root *draft) {
	type spot struct{ d, parent *draft }
	var spots []spot
	taken := map[*draft]bool{}
	root.walk(nil, func(d, parent *draft) {
		taken[d] = taken[parent] || d.mistake != none
		if parent != nil && !taken[d] && !d.flawed() && d.op != Not {
			spots = append(spots, spot{d, parent})
		}
	})
	if len(spots) == 0 {
		return
	}
	at := spots[a.IntN(len(spots))]
	d, parent := at.d, at.parent
	written := slices.DeleteFunc(slices.Clone(parent.args), func(arg *draft) bool { return arg.mistake == forgotten })
	// A surplus atom beside a forgotten one cannot be told from one miswritten atom.
	beside := func(m mistake) bool {
		return slices.ContainsFunc(parent.args, func(arg *draft) bool { return arg.mistake == m })
	}
	switch kind := a.IntN(10); {
	case d.op == Or && parent.op == And && len(written) > 1 && kind < 4:
		d.mistake = unparenthesised
	case d.op != Atom && kind < 8:
		d.mistake = swapped
	case d.op != Atom:
		d.mistake = negated
	case kind < 2 && len(written) > 1 && !beside(surplus):
		d.mistake = forgotten
	case kind == 2 && parent.op != Not && !beside(forgotten):
		extra := a.leaf()
		extra.mistake = surplus
		parent.args = slices.Insert(parent.args, a.IntN(len(parent.args)+1), extra)
	default:
		d.mistake, d.wrong = miswritten, d.atom
		if kind < 7 || d.atom.op == "?" {
			d.wrong.op = comparators[a.IntN(6)]
		}
		if kind == 7 || kind == 8 || d.atom.op == "?" {
			d.wrong.right = a.constant()
		} else if kind == 9 {
			d.wrong.left = a.column()
		}
	}
}

// script is the text of a draft with some of its mistakes made, and the atoms that each one covers.
type script struct {
	made    func(*draft) bool
	atoms   int
	sites   []extent
	missing int
}

func (s *script) write(d *draft, top bool) string {
	mistake, first := d.mistake, s.atoms
	if !s.made(d) {
		mistake = none
	}
	var text string
	switch {
	case mistake == forgotten:
		s.missing++
		return ""
	case d.mistake == surplus && mistake == none:
		return ""
	case mistake == miswritten:
		text, s.atoms = d.wrong.String(), s.atoms+1
	case d.op == Atom:
		text, s.atoms = d.atom.String(), s.atoms+1
	case d.op == Not:
		text = "!" + s.write(d.args[0], false)
	default:
		var args []string
		for _, arg := range d.args {
			if written := s.write(arg, false); written != "" {
				args = append(args, written)
			}
		}
		if text = strings.Join(args, wordOf[d.op.under(mistake == swapped)]); !top && mistake != unparenthesised {
			text = "(" + text + ")"
		}
	}
	if mistake == negated {
		text = "!" + text
	}
	if mistake != none {
		s.sites = append(s.sites, extent{first, s.atoms - 1})
	}
	return text
}

// exercise is a target, an attempt at it, and where the attempt is wrong.
type exercise struct {
	given, target string
	sites         []extent // of atoms
	missing       int
}

func (a *author) shuffle(root *draft) {
	root.walk(nil, func(d, _ *draft) {
		a.Shuffle(len(d.args), func(i, j int) { d.args[i], d.args[j] = d.args[j], d.args[i] })
		if mirror := strings.NewReplacer("<>", "<>", "<", ">", ">", "<"); d.op == Atom && d.atom.op != "?" && a.IntN(5) == 0 {
			d.atom = comparison{d.atom.right, mirror.Replace(d.atom.op), d.atom.left}
		}
	})
}

// attempt makes the mistakes, and then writes the target in another order and spelling.
func (a *author) attempt(atoms, mistakes int) (exercise, []string) {
	a.columns = 0
	root := a.group(And.under(a.IntN(8) == 0), atoms)
	for range mistakes {
		a.err(root)
	}
	all := script{made: func(*draft) bool { return true }}
	e := exercise{given: all.write(root, true)}
	e.sites, e.missing = all.sites, all.missing
	var partial []string
	root.walk(nil, func(d, _ *draft) {
		if d.mistake != none {
			partial = append(partial,
				(&script{made: func(other *draft) bool { return other == d }}).write(root, true),
				(&script{made: func(other *draft) bool { return other != d }}).write(root, true))
		}
	})
	a.shuffle(root)
	e.target = (&script{made: func(*draft) bool { return false }}).write(root, true)
	return e, partial
}

// lean reports whether every atom of the target matters. One whose columns occur nowhere else does.
func (l *language) lean(target *Formula) bool {
	uses := map[string]int{}
	for _, atom := range atomsOf(target) {
		uses[l.atoms[atom].left]++
		uses[l.atoms[atom].right]++
	}
	whole := l.parse(l.write(target))
	return !slices.ContainsFunc(atomsOf(target), func(atom *Formula) bool {
		c, written := l.atoms[atom], *atom
		if (c.left[0] != 'c' || uses[c.left] == 1) && (c.right[0] != 'c' || uses[c.right] == 1) {
			return false
		}
		defer func() { *atom = written }()
		return slices.ContainsFunc([]bool{false, true}, func(value bool) bool {
			atom.True, atom.False = l.z.Truth(value), l.z.Truth(!value)
			return l.agree(target, whole)
		})
	})
}

// exercise draws attempts until the target is lean and each mistake is one: it changes the meaning, alone
// and among the others.
func (a *author) exercise(l *language, atoms, mistakes int) exercise {
	for {
		l.reset()
		e, partial := a.attempt(atoms, mistakes)
		given, target := l.parse(e.given), l.parse(e.target)
		genuine := len(partial) == 2*mistakes && !l.agree(given, target)
		for i := 0; genuine && i < len(partial); i += 2 {
			genuine = !l.agree(l.parse(partial[i]), target) && (mistakes == 1 || !l.agree(l.parse(partial[i+1]), target))
		}
		if genuine && l.lean(target) {
			return e
		}
	}
}

// pinpoints reports whether the edits have exactly the sites of the mistakes.
func (e exercise) pinpoints(task Task, edits []Edit) bool {
	order := atomsOf(task.Given)
	var sites []extent
	for _, edit := range edits {
		if atoms := atomsOf(edit.Site); edit.Kind != Add {
			if edit.Last != nil {
				atoms = append(atoms, atomsOf(edit.Last)...)
			}
			sites = append(sites, extent{slices.Index(order, atoms[0]), slices.Index(order, atoms[len(atoms)-1])})
		}
	}
	return len(edits)-len(sites) == e.missing && slices.Equal(sites, e.sites)
}
