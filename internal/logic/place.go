package logic

import (
	"fmt"
	"slices"

	"qrhint/internal/logic/term"
	"qrhint/internal/query"
	"qrhint/solver"
)

// numbering is a way to number the rows of each partition by rank or by position. Its function takes a derivation and
// the values that the rows depend on. It carries the laws of sorting, which no few facts about counts would give.
type numbering struct {
	*translator
	number *term.Func
	// rows is a function of the bag whose values are its variables, identity, partition and order, of these lengths, and the number.
	rows                             *term.Func
	vars, identity, partition, order int
	ties                             tieRule
	sought                           *term.Term // the number that a query asks for
}

// tieRule says how rows that tie are numbered.
type tieRule uint8

const (
	sharedWithGaps tieRule = iota // RANK
	shared                        // DENSE_RANK
	broken                        // ROW_NUMBER and LIMIT
)

// numberedRow is what an application of a numbering says of its row.
type numberedRow struct {
	holds                             *term.Term
	outer, identity, partition, order []*term.Term
	counted                           *term.Term // its number, as a count of the rows ahead
}

// numbered is the current row's rank or position, with the laws that it obeys. They need each row to
// have one place, which a group that is sorted by the spelling of its key has not.
func (tr *translator) numbered(number *term.Term, rows derivation, partition, order []*term.Term, ties tieRule) *term.Term {
	if !tr.Deep || len(rows.vars) == 0 || !tr.Decide(rows.bag(), rows.identity, slices.Concat(partition, order)) {
		tr.counts++
		return number
	}
	if tr.Decide(rows.bag(), slices.Concat(partition, order), rows.identity) {
		// Without ties, all kinds are one.
		ties = shared
	}
	n := &numbering{tr, nil, nil, len(rows.vars), len(rows.identity), len(partition), len(order), ties, tr.One}
	// Keys are put more plainly where the rows' conditions decide that they are not NULL.
	keys := tr.Simplified(rows.bag(slices.Concat(partition, order)...)).Values
	handle := tr.Opaque(fmt.Sprint("numbering ", n.vars, n.identity, n.partition, n.order, ties), solver.Object,
		rows.bag(slices.Concat(rows.vars, rows.identity, keys, []*term.Term{number})...))
	if tr.numberings[handle.Func] == nil {
		var domain []solver.Sort
		for _, v := range rows.vars {
			domain = append(domain, v.Sort)
		}
		domain = append(domain, handle.Func.Domain...)
		n.rows, n.number = handle.Func, tr.Func(fmt.Sprint("number ", len(tr.numberings)), solver.Int, domain...)
		n.number.Axiom, n.number.Law, n.number.Chase = n.axiom, n.law, n.taken
		tr.numberings[n.rows], tr.numberings[n.number] = n, n
		tr.counts++
	}
	return tr.Apply(tr.numberings[handle.Func].number, slices.Concat(rows.vars, handle.Args)...)
}

func (n *numbering) row(app *term.Term) numberedRow {
	vars, outer := app.Args[:n.vars], app.Args[n.vars:]
	bag := n.Open(n.Apply(n.rows, outer...))
	bag = n.Substitute(bag.Values[:n.vars], vars).Bag(bag)
	next := func(length int) (part []*term.Term) {
		part, bag.Values = bag.Values[:length], bag.Values[length:]
		return part
	}
	next(n.vars)
	return numberedRow{bag.Holds, outer, next(n.identity), next(n.partition), next(n.order), next(1)[0]}
}

// axiom says that numbers start at 1, and what they count. If nothing else counts rows, it rather says which sort keys
// the first numbers go with.
func (n *numbering) axiom(app *term.Term) *term.Term {
	row := n.row(app)
	if n.counts > 1 {
		return n.And(n.Implies(row.holds, n.Le(n.One, app)), n.Eq(app, row.counted))
	}
	return n.Implies(row.holds, n.And(n.Le(n.One, app), n.extremes(app, row)))
}

// maxExtremes bounds the numbers whose sort keys are spelled out.
const maxExtremes = 3

// extremes says that a row with the number 1 has the least keys of its partition. If each number goes with keys of its
// own and none is skipped, the next number has the least of the greater keys, and so on.
func (n *numbering) extremes(app *term.Term, row numberedRow) *term.Term {
	vars := n.Open(n.Apply(n.rows, row.outer...)).Values[:n.vars]
	other := n.row(n.Apply(n.number, slices.Concat(vars, row.outer)...))
	peers := n.And(other.holds, n.AllEq(other.partition, row.partition))
	var facts []*term.Term
	for number, holds := int64(1), peers; ; number++ {
		least := n.leastKeys(vars, holds, other.order)
		has, numbered := n.AllEq(row.order, least), n.Eq(app, n.Int(number))
		if number > 1 {
			has = n.And(has, n.Some(vars, holds))
		}
		if n.ties == broken {
			return n.Implies(numbered, has)
		}
		facts = append(facts, n.Eq(numbered, has))
		if n.ties == sharedWithGaps || number == maxExtremes || n.sought == n.Int(number) {
			return n.And(facts...)
		}
		if number > 1 {
			peers = n.And(peers, n.Some(vars, holds))
		}
		holds = n.And(peers, n.before(least, other.order))
	}
}

// leastKeys gives the keys of the row that sorts first, if there is any.
func (tr *translator) leastKeys(vars []*term.Term, holds *term.Term, order []*term.Term) (least []*term.Term) {
	for i, key := range order {
		least = append(least, tr.Least(vars, holds, key))
		holds = tr.And(holds, tr.Eq(key, least[i]))
	}
	return least
}

// law says that of two rows of one partition, the one that sorts first has the smaller number, and that they share
// a rank just when they tie, and a position just when they are one row, however the server breaks ties.
func (n *numbering) law(x, y *term.Term) *term.Term {
	p, q := n.row(x), n.row(y)
	same := n.AllEq(p.order, q.order)
	if n.ties == broken {
		same = n.AllEq(p.identity, q.identity)
	}
	follows := n.And(n.Implies(n.before(p.order, q.order), n.Lt(x, y)), n.Eq(n.Eq(x, y), same))
	return n.Implies(n.And(p.holds, q.holds, n.AllEq(p.outer, q.outer), n.AllEq(p.partition, q.partition)), follows)
}

// noteNumber seeks a number with which a row's is compared, if no number is skipped.
func (tr *translator) noteNumber(number, other *term.Term) {
	if n := tr.numberings[number.Func]; n != nil && n.ties != sharedWithGaps && other.Sort == solver.Int && tr.Le(tr.One, other) == tr.True {
		n.sought = other
	}
}

// taken says that some row of a partition has the number 1, and that one has the number sought if one has a higher.
func (n *numbering) taken(app *term.Term) *term.Term {
	row := n.row(app)
	var facts []*term.Term
	for _, number := range slices.Compact([]*term.Term{n.One, n.sought}) {
		vars := make([]*term.Term, n.vars)
		for i := range vars {
			vars[i] = n.Call(fmt.Sprint(n.number.Name, " is taken by ", i), n.number.Domain[i], slices.Concat(row.outer, row.partition, []*term.Term{number})...)
			if app.Args[i].Func == vars[i].Func {
				return n.True
			}
		}
		its := n.Apply(n.number, slices.Concat(vars, row.outer)...)
		taker := n.row(its)
		facts = append(facts, n.Implies(n.Le(number, app), n.And(taker.holds, n.AllEq(taker.partition, row.partition), n.Eq(its, number))))
	}
	return n.Implies(row.holds, n.And(facts...))
}

// counted is EXCEPT ALL or INTERSECT ALL. If a row stands m times on the left and n times on the right, number its
// left copies in any way: those up to n are in the intersection, and the others in the difference. It reports false
// where equal rows may be spelled differently, since it then matters which copies stay.
func (tr *translator) counted(kind query.SetKind, left, right relation) (derivation, bool) {
	if !tr.Deep {
		return derivation{}, false
	}
	row := tr.grouping(left.columns...)
	if !slices.Equal(row, tr.exactly(left.columns...)) {
		return derivation{}, false
	}
	right.holds = tr.And(right.holds, tr.AllEq(row, tr.grouping(right.columns...)))
	tr.counts++
	matched := tr.Le(tr.position(left.derivation, row, nil), tr.Count(right.bag()))
	if kind == query.Except {
		matched = tr.Not(matched)
	}
	left.holds = tr.And(left.holds, matched)
	return left.derivation, true
}
