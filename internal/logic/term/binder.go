package term

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"qrhint/solver"
)

// placeholder is a variable of a function's template: a bound one, or a parameter.
type placeholder struct {
	param bool
	index int
	sort  solver.Sort
	table *Func
}

func (b *Builder) placeholder(p placeholder) *Term {
	v := b.placeholders[p]
	if v == nil {
		depth := -1 - 2*p.index
		if p.param {
			depth--
		}
		v = b.Var(p.sort, p.table, depth)
		b.placeholders[p] = v
	}
	return v
}

// bind turns a bag into a function of the largest terms in it that do not depend on its variables. Bags that
// differ only in those terms and in their variables' names share the function, so that congruence relates them.
func (b *Builder) bind(binder Binder, name string, result solver.Sort, bag Bag) *Term {
	bag.Vars = slices.Clone(bag.Vars)
	slices.SortStableFunc(bag.Vars, func(v, w *Term) int { return cmp.Compare(v.head(), w.head()) })
	done := map[*Term]*Term{}
	for i, v := range bag.Vars {
		done[v] = b.placeholder(placeholder{index: i, sort: v.Sort, table: v.Func})
	}
	bound := Mentions(bag.Vars...)
	skeleton := skeletons(done, bound)
	bySkeleton := func(terms []*Term) []*Term {
		return slices.SortedStableFunc(slices.Values(terms), func(x, y *Term) int { return cmp.Compare(skeleton(x), skeleton(y)) })
	}
	bag.Identity = bySkeleton(bag.Identity)
	var args, params []*Term
	var abstract func(*Term) *Term
	abstract = func(t *Term) *Term {
		switch {
		case done[t] != nil:
		case t.Op <= OpNumber || t == b.Nowhere:
			return t
		case bound(t):
			// Parameters are numbered as they are met, in an order that must not depend on what they are.
			for _, arg := range bySkeleton(t.Args) {
				abstract(arg)
			}
			done[t] = b.rebuild(t, each(t.Args, abstract))
		default:
			done[t] = b.placeholder(placeholder{param: true, index: len(args), sort: t.Sort})
			args, params = append(args, t), append(params, done[t])
		}
		return done[t]
	}
	template := bag.each(abstract)

	key := fmt.Appendf(nil, "\x00%d %d %q", binder, result, name)
	shape := hashText(string(key))
	for _, terms := range [][]*Term{template.Vars, params, {template.Holds}, template.Values, template.Identity} {
		for _, t := range terms {
			key, shape = strconv.AppendInt(append(key, ' '), int64(t.id), 36), mix(shape, t.shape)
		}
		key = append(key, ';')
	}
	f := b.funcs[string(key)]
	if f == nil {
		f = &Func{Name: name, Result: result, Binder: binder, template: template, params: params, shape: shape}
		for _, param := range params {
			f.Domain = append(f.Domain, param.Sort)
		}
		b.funcs[string(key)] = f
	}
	f.Sides |= b.Side
	return b.Apply(f, args...)
}

// skeletons hashes terms by their bound parts alone, whatever the order of arguments. Each bound variable counts as
// its placeholder.
func skeletons(placeholders map[*Term]*Term, bound func(*Term) bool) func(*Term) uint64 {
	hashes := map[*Term]uint64{}
	for v, place := range placeholders {
		hashes[v] = place.shape
	}
	var skeleton func(*Term) uint64
	skeleton = func(t *Term) uint64 {
		h, ok := hashes[t]
		if !ok && bound(t) {
			for _, arg := range t.Args {
				h += skeleton(arg)
			}
			h = mix(t.head(), h)
			hashes[t] = h
		}
		return h
	}
	return skeleton
}

// Binds reports whether a binder is applied anywhere in t.
func (t *Term) Binds() bool { return t.binds }

// Ranges lists variables that show what the binder's own range over.
func (f *Func) Ranges() []*Term { return f.template.Vars }

// At is the bag of a binder's application with the given terms in the place of its variables.
func (b *Builder) At(app *Term, vars []*Term) Bag {
	f := app.Func
	return b.Substitute(slices.Concat(f.template.Vars, f.params), slices.Concat(vars, app.Args)).Bag(f.template)
}

// Open is the bag of a binder's application, with new variables.
func (b *Builder) Open(app *Term) Bag { return b.At(app, b.Renamed(app.Func.Ranges())) }
