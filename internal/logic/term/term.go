// Package term is a small logic with binders over finite tables: formulas, polynomials, uninterpreted
// functions, and the existence, count, total and least value of a bag. It knows no SQL.
//
// Terms are normalised as they are made and shared, so equal structure gives equal pointers.
package term

import (
	"cmp"
	"hash/fnv"
	"math/big"
	"slices"

	"qrhint/solver"
)

// Op is the operation of a Term.
type Op uint8

// The operations.
const (
	OpTrue Op = iota
	OpFalse
	OpNumber // Num
	OpVar
	OpNot
	OpAnd
	OpOr
	OpIte
	OpEq
	OpLe
	OpSum     // Num + Σ Coefs[i]·Args[i]; no argument is a number or a sum
	OpProduct // two or more factors, none a number, sum or product
	OpApply   // Func
)

// Term is a formula, a number or a row. It is never changed.
type Term struct {
	Op    Op
	Sort  solver.Sort
	Args  []*Term
	Num   *big.Rat
	Coefs []*big.Rat
	Func  *Func // of an OpVar: the table that it ranges over, if any
	// Batch is the same for variables made together. For other terms it is the newest batch within.
	Batch int

	id    int
	shape uint64 // a hash that ignores which variables occur, so that renaming keeps the order of arguments
	vars  uint64 // a Bloom filter of the variables within
	binds bool
	next  *Term // in its hash bucket
}

// Func is an uninterpreted function, or with Binder one that a bag defines.
type Func struct {
	Name   string
	Result solver.Sort
	Domain []solver.Sort
	// Table marks a predicate that says whether its last argument is a row of a table.
	Table bool
	Keys  []Key // of a table
	// Axiom, if set, gives a fact about an application.
	Axiom func(app *Term) *Term
	// Chase, if set, gives a fact that brings in more rows, and so is worth stating only on demand.
	Chase func(app *Term) *Term
	// Law, if set beside Axiom, gives a fact about two applications.
	Law    func(x, y *Term) *Term
	Rivals []*Func // of a count: the counts that it is compared with
	Binder Binder
	// Sides holds each Builder.Side under which the binder was asked for.
	Sides Side

	template Bag
	params   []*Term
	shape    uint64
}

// Side is a set of the parties to a comparison. It only guides the search for a proof.
type Side uint8

// The sides.
const (
	Left Side = 1 << iota
	Right
	Auxiliary // made in the course of a proof
)

// Builder makes terms. Terms of different builders must not be mixed.
type Builder struct {
	True, False *Term
	Zero, One   *Term
	// Nowhere is a row that stands for no row.
	Nowhere *Term
	// Side is the party for which terms are being made.
	Side Side
	// Deep takes nested totals and least values apart. That costs more, and changes no meaning.
	Deep bool

	terms        map[uint64]*Term
	funcs        map[string]*Func
	placeholders map[placeholder]*Term
	count        int
	batches      int
	steps        int
}

// NewBuilder makes a builder with no terms but the constants.
func NewBuilder() *Builder {
	b := &Builder{terms: make(map[uint64]*Term, 256), funcs: map[string]*Func{}, placeholders: map[placeholder]*Term{}}
	b.True, b.False = b.intern(Term{Op: OpTrue}), b.intern(Term{Op: OpFalse})
	b.Zero, b.One = b.Int(0), b.Int(1)
	b.Nowhere = b.Apply(b.Func("nowhere", solver.Object))
	return b
}

// ID tells t from the other terms of its builder.
func (t *Term) ID() int { return t.id }

func mix(h, x uint64) uint64 {
	h = (h ^ x) * 0x9e3779b97f4a7c15
	return h ^ h>>29
}

func hashText(text string) uint64 {
	h := fnv.New64a()
	_, _ = h.Write([]byte(text)) // never fails
	return h.Sum64()
}

func hashNumber(n *big.Rat) uint64 {
	h := mix(1, uint64(n.Num().Int64()))
	if !n.IsInt() {
		h = mix(h, n.Denom().Uint64())
	}
	return h
}

func equalNumbers(a, b *big.Rat) bool {
	return a == b || a.Num().Cmp(b.Num()) == 0 && a.IsInt() == b.IsInt() && (a.IsInt() || a.Denom().Cmp(b.Denom()) == 0)
}

// head hashes all of a term but its arguments.
func (t *Term) head() uint64 {
	h := mix(7, uint64(t.Op))
	if t.Func != nil {
		h = mix(h, t.Func.shape)
	}
	if t.Num != nil {
		h = mix(h, hashNumber(t.Num))
	}
	for _, coef := range t.Coefs {
		h = mix(h, hashNumber(coef))
	}
	return h
}

// maxSteps bounds the terms that one builder may be asked for. Nested queries can ask for exponentially many.
const maxSteps = 150_000

// exhaustion unwinds the stack from intern to Try.
type exhaustion struct{}

// Try runs work, which must hold every use of the builder, and reports false if it was cut short for its size.
// After that no work is run.
func (b *Builder) Try(work func()) (finished bool) {
	if b.steps > maxSteps {
		return false
	}
	defer func() {
		if cause := recover(); cause != nil && cause != (exhaustion{}) {
			panic(cause)
		}
	}()
	work()
	return true
}

func (b *Builder) intern(t Term) *Term {
	if b.steps += 1 + len(t.Args)/8; b.steps > maxSteps {
		panic(exhaustion{})
	}
	t.shape = t.head()
	t.binds = t.Func != nil && t.Func.Binder != NoBinder
	hash := t.shape
	for _, arg := range t.Args {
		hash, t.shape = mix(hash, uint64(arg.id)), mix(t.shape, arg.shape)
		t.vars, t.binds = t.vars|arg.vars, t.binds || arg.binds
		t.Batch = max(t.Batch, arg.Batch)
	}
	for old := b.terms[hash]; old != nil; old = old.next {
		if old.Op == t.Op && old.Func == t.Func && slices.Equal(old.Args, t.Args) &&
			equalNumbers(old.Num, t.Num) && slices.EqualFunc(old.Coefs, t.Coefs, equalNumbers) {
			return old
		}
	}
	made := new(Term)
	*made = t
	b.count++
	made.id, made.next = b.count, b.terms[hash]
	b.terms[hash] = made
	return made
}

func order(a, b *Term) int { return cmp.Or(cmp.Compare(a.shape, b.shape), cmp.Compare(a.id, b.id)) }

// Var makes a variable in the current batch. With a table it ranges over rows, of that table or not.
// Variables of different depth never trade places among the arguments of a commutative operation.
func (b *Builder) Var(sort solver.Sort, table *Func, depth int) *Term {
	b.count++
	v := &Term{Op: OpVar, Sort: sort, Func: table, Batch: b.batches, id: b.count}
	v.shape, v.vars = mix(v.head(), uint64(depth)), 1<<(mix(3, uint64(v.id))%64)
	return v
}

// NewBatch starts another batch of variables.
func (b *Builder) NewBatch() { b.batches++ }

// Func returns the function of this name and signature, making it on first use.
func (b *Builder) Func(name string, result solver.Sort, domain ...solver.Sort) *Func {
	key := append(append(make([]byte, 0, 64), name...), 0, byte(result))
	for _, sort := range domain {
		key = append(key, byte(sort))
	}
	f := b.funcs[string(key)]
	if f == nil {
		f = &Func{Name: name, Result: result, Domain: slices.Clone(domain), shape: hashText(name)}
		b.funcs[string(key)] = f
	}
	return f
}

// Apply applies f. An Int may stand for a Real.
func (b *Builder) Apply(f *Func, args ...*Term) *Term {
	switch {
	case f.Name == inverse:
		return b.Inverse(args[0])
	case f.Table && args[len(args)-1] == b.Nowhere:
		return b.False
	}
	return b.intern(Term{Op: OpApply, Sort: f.Result, Func: f, Args: args})
}

// Call applies the function of this name whose numeric arguments are all Real.
func (b *Builder) Call(name string, result solver.Sort, args ...*Term) *Term {
	domain := make([]solver.Sort, len(args))
	for i, arg := range args {
		if domain[i] = arg.Sort; arg.Sort == solver.Int {
			domain[i] = solver.Real
		}
	}
	return b.Apply(b.Func(name, result, domain...), args...)
}

// Blank is the value that stands in for one of t's sort that does not matter.
func (b *Builder) Blank(t *Term) *Term {
	switch t.Sort {
	case solver.Bool:
		return b.False
	case solver.Object:
		return b.Nowhere
	default:
		return b.Zero
	}
}

// Walk visits each distinct term under the roots once, parents first. It skips the arguments of a term
// for which visit returns false, and does not enter the bags of binders.
func Walk(visit func(*Term) bool, roots ...*Term) {
	seen := map[*Term]bool{}
	var walk func(terms []*Term)
	walk = func(terms []*Term) {
		for _, t := range terms {
			if !seen[t] {
				seen[t] = true
				if visit(t) {
					walk(t.Args)
				}
			}
		}
	}
	walk(roots)
}
