package repair

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// worked is one of the paper's examples, ready for its algorithms.
type worked struct {
	*paper
	t    *testing.T
	l    *language
	root place
	x    []*Formula // the nodes of Given, numbered level by level from 1 as in the paper's figure
}

func newWorked(t *testing.T, given, target string) worked {
	l := newLanguage(t)
	task := Task{Given: l.parse(given), Target: l.parse(target), Likeness: l.likeness}
	s := newSearch(t.Context(), l.z, task)
	s.checks = math.MaxInt
	w := worked{newPaper(s, maxTableVariables), t, l, place{node: task.Given}, []*Formula{nil, task.Given}}
	for i := 1; i < len(w.x); i++ {
		w.x = append(w.x, w.x[i].Args...)
	}
	return w
}

func (w worked) sites(numbers ...int) []*Formula {
	var sites []*Formula
	for _, n := range numbers {
		sites = append(sites, w.x[n])
	}
	return sites
}

func (w worked) exact() bounds { return bounds{w.target.prop, w.target.prop} }

// read reads a condition in which P stands for Target.
func (w worked) read(text string) *prop {
	return w.meaning(w.l.parse(strings.ReplaceAll(text, "P", "("+w.l.write(w.task.Target)+")")), false)
}

func (w worked) expectBounds(name string, got bounds, lower, upper string) {
	w.t.Helper()
	if !w.equivalent(got.lower, w.read(lower)) || !w.equivalent(got.upper, w.read(upper)) {
		w.t.Errorf("the bounds of %s are not [%s, %s]", name, lower, upper)
	}
}

// expectFixes compares fixes up to the order of operands.
func (w worked) expectFixes(found fixes, want map[int]string) {
	w.t.Helper()
	for n, text := range want {
		if fix := found[w.x[n]]; fix == nil {
			w.t.Errorf("x%d has no fix", n)
		} else if w.meaning(fix, false) != w.read(text) {
			w.t.Errorf("x%d becomes %s, want %s", n, w.l.writeFix(fix), text)
		}
	}
}

func TestCostsOfExample6(t *testing.T) {
	w := newWorked(t, example5Given, example5Target)
	for _, c := range []struct {
		fixes map[int]string
		want  float64
	}{
		{map[int]string{4: "A=B", 10: "D>10", 12: "E<5"}, 0.75},
		{map[int]string{5: "E<5 | D>10 | D<7", 3: "A=B & (D<>E | D>F)"}, 1.0/3 + 0.75},
		{map[int]string{1: example5Target}, 1.0/6 + 1},
	} {
		found := fixes{}
		for n, text := range c.fixes {
			found[w.x[n]] = w.l.parse(text)
		}
		if got := w.repairCost(found); math.Abs(got-c.want) > 1e-9 {
			t.Errorf("%v costs %.3f, want %.3f", c.fixes, got, c.want)
		}
	}
}

func TestRepairBoundsOfExample7(t *testing.T) {
	w := newWorked(t, example5Given, example5Target)
	const never, always = "0=1", "0=0"
	for n, want := range map[int][2]string{
		4: {never, always}, 10: {never, always}, 12: {never, always},
		8: {"D<>E", "D<>E"}, 9: {"D>F", "D>F"}, 5: {"D<>E | D>F", "D<>E | D>F"},
		6: {"A=C", "A=C"}, 11: {"D<7", "D<7"},
		2: {never, "D<>E | D>F"},
		7: {"D<7", always},
		3: {"A=C & D<7", "A=C"},
		1: {"A=C & D<7", "D<>E | D>F | A=C"},
	} {
		w.expectBounds(fmt.Sprint("x", n), w.createBounds(place{node: w.x[n]}, w.sites(4, 10, 12)), want[0], want[1])
	}
	if w.fixSites(w.sites(4, 10, 12)) == nil || w.fixSites(w.sites(10, 12)) != nil {
		t.Error("x10 and x12 are viable with x4, and only so")
	}
}

func TestTargetBoundsOfExample7(t *testing.T) {
	w := newWorked(t, example5Given, example5Target)
	sites := w.sites(4, 10, 12)
	down := func(parent, child int, target bounds) bounds {
		return w.targetBounds(place{node: w.x[parent]}, w.sites(child), sites, target)
	}
	x3 := down(1, 3, w.exact())
	w.expectBounds("x2", down(1, 2, w.exact()), "P & !(A=C & D<7)", "P")
	w.expectBounds("x3", x3, "P | A=C & D<7", "P")
	w.expectBounds("x7", down(3, 7, x3), "P | A=C & D<7", "P | !A=C")
	demands := w.pushDown(w.root, sites, w.exact())
	if len(demands) != 2 || !slices.Equal(demands[1].sites, w.sites(10, 12)) {
		t.Fatalf("want x4, and x10 with x12; got %v", demands)
	}
	w.expectBounds("x4", demands[0].bounds, "P & !(A=C & D<7)", "P | !(D<>E | D>F)")
	w.expectBounds("x10 and x12", demands[1].bounds, "P & !D<7", "P | !A=C")
}

func TestFixesOfExample8(t *testing.T) {
	w := newWorked(t, example5Given, example5Target)
	sites := w.sites(4, 10, 12)
	found := w.deriveFixes(w.root, sites, w.exact())
	// The paper prints D<7 for E<5 here, which falls short of its own lower bound for x4.
	w.expectFixes(found, map[int]string{4: "A=B | A=C & D>10 | A=C & E<5"})
	both := w.or(w.meaning(found[w.x[10]], false), w.meaning(found[w.x[12]], false))
	// The paper has A=C beside D>10 and E<5. That lies within the bounds too, but is not the smallest.
	printed, within := w.read("A=B & D<>E | A=B & D>F | A=C & D>10 | A=C & E<5"), w.pushDown(w.root, sites, w.exact())[1]
	if !w.implies(within.lower, printed) || !w.implies(printed, within.upper) {
		t.Error("the paper's fix of x10 and x12 is out of bounds")
	}
	if both != w.read("A=B & D<>E | A=B & D>F | D>10 | E<5") {
		t.Errorf("x10 and x12 become %s and %s", w.l.writeFix(found[w.x[10]]), w.l.writeFix(found[w.x[12]]))
	}
	w.expectFixes(w.deriveFixesOPT(w.root, sites, w.exact()), map[int]string{4: "A=B", 10: "D>10", 12: "E<5"})
}

func TestLooserBoundsGiveSmallerFixes(t *testing.T) {
	w := newWorked(t, "A=1 & B=2", "C=3")
	for _, c := range [][3]string{
		{"(A=1 | B=2) & C=3", "A=1 | B=2", "A=1 | B=2"},
		{"(A=1 | B=2) & C=3", "A=1 | B=2 | C=3", "C=3"},
		{"A=1 & B=2", "A=1 & B=2 | C=3", "A=1 & B=2"},
		{"A=1 & B=2 & C=3", "A=1 & B=2 | C=3", "C=3"},
	} {
		found := w.deriveFixes(w.root, w.sites(1), bounds{w.read(c[0]), w.read(c[1])})
		w.expectFixes(found, map[int]string{1: c[2]})
	}
}

// rowOf is the row at which the atoms, each of which must be a variable, have the values that digits spells.
func (w worked) rowOf(m *atomMap, digits string, atoms ...string) row {
	var r row
	for i, atom := range atoms {
		if digits[i] == '1' {
			r |= m.literals[w.read(atom)].ones
		}
	}
	return r
}

func TestTruthTableOfMinFix(t *testing.T) {
	const lower, upper = "A>=B & F=E | A=B", "A=B | E=F | A>B"
	w := newWorked(t, lower, upper)
	target := bounds{w.read(lower), w.read(upper)}
	m := w.mapAtomPreds(target.lower, target.upper)
	if len(m.variables) != 4 {
		t.Fatalf("got %d variables; F=E and E=F are one, which leaves 4", len(m.variables))
	}
	table, _ := w.buildTruthTable(m, target)
	var got strings.Builder
	for i := range 16 {
		switch r := w.rowOf(m, fmt.Sprintf("%04b", i), "A>=B", "F=E", "A=B", "A>B"); {
		case slices.Contains(table.on, r):
			got.WriteByte('1')
		case slices.Contains(table.off, r):
			got.WriteByte('0')
		default:
			got.WriteByte('*')
		}
	}
	if want := "0*********1**11*"; got.String() != want {
		t.Errorf("got  %s\nwant %s", &got, want)
	}
	w.expectFixes(w.deriveFixes(w.root, w.sites(1), target), map[int]string{1: "A>=B"})
}

func TestMapAtomPredsMindsNull(t *testing.T) {
	for text, want := range map[string]int{"A<5 | A>=5": 1, "a<5 | a>=5": 2, "a<5 | !a>=5": 1} {
		w := newWorked(t, text, "")
		if got := len(w.mapAtomPreds(w.read(text)).variables); got != want {
			t.Errorf("%s has %d variables, want %d", text, got, want)
		}
	}
}

func TestTablesOfMinFixMult(t *testing.T) {
	w := newWorked(t, "C=3 | (B=2 & A=1)", "A=1 | (B=2 & C=3)")
	sites := w.sites(2, 5)
	outcomes := w.outcomes(w.root, w.pushDown(w.root, sites, w.exact()))
	m := w.mapAtomPreds(w.target.prop)
	rowOf := func(i int) row { return w.rowOf(m, fmt.Sprintf("%03b", i), "A=1", "B=2", "C=3") }
	name := func(s setting) string { return fmt.Sprintf("%d%d", s&1, s>>1) }

	for s, want := range []string{"00000000", "11111111", "00110011", "11111111"} {
		for i := range 8 {
			if m.evaluate(outcomes[s], rowOf(i)) != (want[i] == '1') {
				t.Errorf("the consistency table is wrong at %s %03b", name(setting(s)), i)
			}
		}
	}

	table, _ := w.buildTruthTable(m, w.exact())
	constraints := initFeasibility(m, table, outcomes)
	expect := func(want ...string) {
		t.Helper()
		for i := range want {
			var got []string
			for _, s := range constraints[slices.IndexFunc(constraints, func(c constraint) bool { return c.row == rowOf(i) })].settings {
				got = append(got, name(s))
			}
			if slices.Sort(got); strings.Join(got, ",") != want[i] {
				t.Errorf("row %03b allows %v, want %s", i, got, want[i])
			}
		}
	}
	expect("00,01", "00,01", "00", "01,10,11", "10,11", "10,11", "01,10,11", "01,10,11")
	if site, needs := pickSite(constraints, []int{0, 1}); site != 0 || len(needs.on) != 2 || len(needs.off) != 3 {
		t.Errorf("picked site %d, which needs %v", site, needs)
	}
	updateFeasibility(constraints, 0, m, w.read("A=1"))
	updateFeasibility(constraints, 1, m, w.read("C=3"))
	expect("00", "01", "00", "01", "10", "11", "10", "11")

	w.expectFixes(w.deriveFixesOPT(w.root, sites, w.exact()), map[int]string{2: "A=1", 5: "C=3"})
}

// smallestForm tries every set of cubes over three variables, by the set of rows that it covers.
func smallestForm(table truthTable, writable cube) int {
	sizes := map[uint8]int{0: 0}
	for i := range row(64) {
		c := cube{i & 7, i >> 3}
		if c.ones&c.zeros != 0 || !c.includes(writable) || slices.ContainsFunc(table.off, c.covers) {
			continue
		}
		var covered uint8
		for _, r := range table.on {
			if c.covers(r) {
				covered |= 1 << r
			}
		}
		for rows := range 256 {
			size, reached := sizes[uint8(rows)]
			if old, known := sizes[uint8(rows)|covered]; reached && (!known || size+c.nodes() < old) {
				sizes[uint8(rows)|covered] = size + c.nodes()
			}
		}
	}
	var all uint8
	for _, r := range table.on {
		all |= 1 << r
	}
	if size, reached := sizes[all]; reached {
		return size
	}
	return -1
}

func TestMinBoolExpIsExact(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		var table truthTable
		for r := range row(8) {
			if value := random.IntN(3); value < 2 {
				table.add(r, value == 1)
			}
		}
		writable := cube{7, row(random.IntN(8) | random.IntN(8))}
		terms, ok := minBoolExp(table, writable)
		size := 0
		for _, term := range terms {
			if size += term.nodes(); !term.includes(writable) || slices.ContainsFunc(table.off, term.covers) {
				t.Fatalf("%v with %v: %v is not allowed", table, writable, term)
			}
		}
		for _, r := range table.on {
			if ok && !slices.ContainsFunc(terms, func(c cube) bool { return c.covers(r) }) {
				t.Fatalf("%v: %v misses row %d", table, terms, r)
			}
		}
		if want := smallestForm(table, writable); ok != (want >= 0) || ok && size != want {
			t.Fatalf("%v with %v: got %v, want size %d", table, writable, terms, want)
		}
	}
}

func TestRepairWhere(t *testing.T) {
	l := newLanguage(t)
	for _, c := range []struct {
		given, target string
		maxSites      int
		want          string
	}{
		// This costs 0.58, against 0.75 for the three sites of Example 6, which are the ones to teach.
		{example5Given, example5Target, 3, "A=C => A=B, E<=5 => D>10 | E<5"},
		{"a=b & b=c", "a=b & a=c", 2, ""},
		{"a=1 & b>2 & c<3 & d=4", "a=1 & c<=3 & b>=2 & d=4", 2, "b>2 => b>=2, c<3 => c<=3"},
		{"a=1 & b=2", "a=1", 2, "drop b=2"},
		{"!(a=1 | b>2) & c=3", "a<>1 & b<2 & c=3", 1, "b>2 => !b<2"},
		{"", "a=1", 2, "add a=1"},
		{"a=1; b=2", "c=3", 1, "a=1 => c=3, drop b=2"},
	} {
		task := l.taskOf(c.given, c.target, "")
		edits := paperAlone(t.Context(), l.z, task, c.maxSites)
		l.verify(t, task, edits)
		if got := l.describe(edits); got != c.want {
			t.Errorf("%s\n got %s\nwant %s", c.given, got, c.want)
		}
	}
}

func TestRepairWhereStopsEarly(t *testing.T) {
	l := newLanguage(t)
	checks := func(maxSites int) int {
		const right = "a=1 & b=2 & c=3 & e=5 & f=6 & "
		task, before := l.taskOf(right+"d>4", right+"d>=4", ""), l.z.Checks()
		paperAlone(t.Context(), l.z, task, maxSites)
		return l.z.Checks() - before
	}
	if one, many := checks(1), checks(7); many != one {
		t.Errorf("one site costs less than any two, yet %d checks grew to %d", one, many)
	}
}

func TestRepairWhereStaysTrueWhenCancelled(t *testing.T) {
	l := newLanguage(t)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	task := l.taskOf("a=1 & b=2; c=3", "a=1 & b=3", "")
	l.verify(t, task, paperAlone(ctx, l.z, task, 2))
}
