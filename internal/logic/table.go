package logic

import (
	"fmt"
	"math/big"
	"slices"

	"qrhint/internal/logic/term"
	"qrhint/internal/query"
	"qrhint/internal/query/function"
	"qrhint/solver"
)

// table is a base table as a set of row objects, with functions that give their cells.
type table struct {
	*query.Table
	has   *term.Func
	cells []*term.Func
	nulls []*term.Func // nil for a NOT NULL column
}

// table returns the functions of a table that a query mentions.
func (tr *translator) table(base *query.Table) *table {
	if t := tr.tables[base]; t != nil {
		return t
	}
	t := &table{Table: base, has: tr.Func(fmt.Sprint("table ", base.Index), solver.Bool, solver.Object)}
	tr.tables[base] = t
	t.has.Table = true
	t.has.Axiom = func(has *term.Term) *term.Term { return tr.Implies(has, tr.constraints(t, has.Args[0])) }
	t.has.Chase = func(has *term.Term) *term.Term { return tr.Implies(has, tr.parents(t, has.Args[0])) }
	t.cells, t.nulls = make([]*term.Func, len(base.Columns)), make([]*term.Func, len(base.Columns))
	for i, column := range base.Columns {
		name := fmt.Sprint(t.has.Name, " column ", i)
		t.cells[i] = tr.Func(name, sortOf(column.Type), solver.Object)
		t.cells[i].Axiom = func(cell *term.Term) *term.Term { return tr.bounds(cell, column.Type) }
		if !column.NotNull {
			t.nulls[i] = tr.Func(name+" is null", solver.Bool, solver.Object)
		}
	}
	for _, columns := range base.Keys {
		of := func(row *term.Term) ([]*term.Term, *term.Term) { return tr.lookup(t, row, columns) }
		t.has.Keys = append(t.has.Keys, term.Key{Finder: tr.finder(t, columns), Of: of})
	}
	return t
}

func (tr *translator) cell(t *table, row *term.Term, index int) value {
	typ := t.Columns[index].Type
	v := value{tr.False, tr.datumOf(tr.Apply(t.cells[index], row), typ), typ, tr.False}
	if t.nulls[index] != nil {
		v.null = tr.Apply(t.nulls[index], row)
	}
	return v
}

func (tr *translator) cells(t *table, row *term.Term) []value {
	values := make([]value, len(t.Columns))
	for i := range values {
		values[i] = tr.cell(t, row, i)
	}
	return values
}

// bounds says that a cell lies in the range of its type. Integers of 32 bits or more count as unbounded.
func (tr *translator) bounds(cell *term.Term, typ query.Type) *term.Term {
	var low, high *big.Rat // high is excluded
	switch {
	case typ.Kind == query.Numeric && typ.Precision > 0 && typ.Scale != query.AnyScale:
		high = tenTo(typ.Precision)
		low = new(big.Rat).Sub(big.NewRat(1, 1), high)
	case typ.Kind == query.Int && typ.Precision > 0 && typ.Precision < 32:
		low, high = big.NewRat(-1<<(typ.Precision-1), 1), big.NewRat(1<<(typ.Precision-1), 1)
		if typ.Unsigned {
			high.Sub(high, low)
		}
	case typ.Kind.IsMoment() && tr.schema.Dialect.Affinities:
		low, high = big.NewRat(firstSecond, secondsIn(typ.Kind)), big.NewRat(endOfSeconds, secondsIn(typ.Kind))
	}
	var facts []*term.Term
	if typ.Unsigned && typ.Kind.IsNumber() {
		low = new(big.Rat)
	}
	if low != nil {
		facts = append(facts, tr.Le(tr.Number(low), cell))
	}
	if high != nil {
		facts = append(facts, tr.Lt(cell, tr.Number(high)))
	}
	return tr.And(facts...)
}

// lookup gives the keys of some cells of a row, and says that none of the cells is NULL.
func (tr *translator) lookup(t *table, row *term.Term, columns []int) (keys []*term.Term, known *term.Term) {
	known = tr.True
	for _, column := range columns {
		v := tr.cell(t, row, column)
		keys, known = append(keys, tr.key(v)), tr.And(known, tr.Not(v.null))
	}
	return keys, known
}

// finder is the function that gives the row of a table with the given keys in some columns, if it has one.
func (tr *translator) finder(t *table, columns []int) *term.Func {
	keys, _ := tr.lookup(t, tr.Nowhere, columns)
	domain := make([]solver.Sort, len(keys))
	for i, key := range keys {
		domain[i] = key.Sort
	}
	return tr.Func(fmt.Sprint(t.has.Name, " by ", columns), solver.Object, domain...)
}

// constraints says that a row passes its table's CHECKs, and that each of its keys and unique indexes determines it.
func (tr *translator) constraints(t *table, row *term.Term) *term.Term {
	var facts []*term.Term
	for _, key := range t.has.Keys {
		parts, known := key.Of(row)
		facts = append(facts, tr.Implies(known, tr.Eq(row, tr.Apply(key.Finder, parts...))))
	}
	if len(t.Checks)+len(t.UniqueIndexes) > 0 {
		f := tr.newFrame(nil, nil)
		f.columns[t.Self] = tr.cells(t, row)
		for _, check := range t.Checks {
			if !volatile(check) {
				facts = append(facts, tr.Not(f.truth(check).no))
			}
		}
		for i, index := range t.UniqueIndexes {
			facts = append(facts, f.determined(row, index, fmt.Sprint(t.has.Name, " by index ", i)))
		}
	}
	return tr.And(facts...)
}

// determined says that the frame's row, if a unique index covers it, is the named function of its parts.
func (f *frame) determined(row *term.Term, index query.UniqueIndex, finder string) *term.Term {
	parts, covered := f.all(index.Parts), f.True
	if index.Where != nil {
		covered = f.truth(index.Where).yes
	}
	if !index.NullsClash {
		covered = f.And(covered, f.Not(f.strict(nil, query.Type{}, parts...).null))
	}
	return f.Implies(covered, f.Eq(row, f.Call(finder, solver.Object, f.grouping(parts...)...)))
}

// volatile reports whether a condition that once held need not hold now.
func volatile(x *query.Expr) (found bool) {
	x.WalkDeep(func(e *query.Expr) {
		found = found || e.Function().Is(function.Volatile)
	})
	return found
}

// parents says that a row's foreign keys have rows to refer to, in the tables that the queries mention.
func (tr *translator) parents(t *table, row *term.Term) *term.Term {
	var facts []*term.Term
	for _, foreign := range t.ForeignKeys {
		for _, reached := range tr.reached(t.Table, foreign, maxSkippedTables) {
			parent := tr.tables[reached.Parent]
			// A chain of rows within one table is followed for one step.
			if parent == t && row.Op == term.OpApply {
				continue
			}
			_, known := tr.lookup(t, row, foreign.Columns)
			keys, _ := tr.lookup(t, row, reached.Columns)
			found := tr.Apply(tr.finder(parent, reached.ParentColumns), keys...)
			theirs, present := tr.lookup(parent, found, reached.ParentColumns)
			facts = append(facts, tr.Implies(known, tr.And(tr.Apply(parent.has, found), present, tr.AllEq(keys, theirs))))
		}
	}
	return tr.And(facts...)
}

// maxSkippedTables bounds the tables that no query mentions on a chain of foreign keys.
const maxSkippedTables = 2

// reached lists the references to mentioned tables that hold where a foreign key has no NULL. If its own parent is not
// mentioned, these are the parent's foreign keys among the columns referred to, whose values the child shares.
func (tr *translator) reached(child *query.Table, foreign query.ForeignKey, skips int) (reached []query.ForeignKey) {
	switch mentioned := tr.tables[foreign.Parent] != nil; {
	case !mentioned && (!tr.Deep || skips == 0) || !comparesAlike(child, foreign):
		return nil
	case mentioned:
		return []query.ForeignKey{foreign}
	}
	for _, next := range foreign.Parent.ForeignKeys {
		through := query.ForeignKey{Parent: next.Parent, ParentColumns: next.ParentColumns}
		for _, column := range next.Columns {
			if i := slices.Index(foreign.ParentColumns, column); i >= 0 {
				through.Columns = append(through.Columns, foreign.Columns[i])
			}
		}
		if len(through.Columns) == len(next.Columns) {
			reached = append(reached, tr.reached(child, through, skips-1)...)
		}
	}
	return reached
}

// comparesAlike reports whether a foreign key's columns have the same keys as those they refer to.
func comparesAlike(child *query.Table, foreign query.ForeignKey) bool {
	return slices.EqualFunc(foreign.Columns, foreign.ParentColumns, func(i, j int) bool {
		a, b := child.Columns[i].Type, foreign.Parent.Columns[j].Type
		return a.Kind == b.Kind && a.Scale == b.Scale && a.Collation.EquatesAs(b.Collation.Rules) && a.Padded == b.Padded
	})
}

// virtualTable says whether a row is in the bag that a handle stands for. It serves for the bags that the logic
// cannot describe: those with equal handles are equal.
func (tr *translator) virtualTable() *term.Func {
	has := tr.Func("virtual table", solver.Bool, solver.Object, solver.Object)
	has.Table = true
	return has
}

func (tr *translator) virtual(handle, row *term.Term, fields []query.Field) []value {
	values := make([]value, len(fields))
	for i, field := range fields {
		name := signature(fmt.Sprint("virtual column ", i), field.Type, nil)
		datum := tr.datumOf(tr.Call(name, sortOf(field.Type), handle, row), field.Type)
		values[i] = value{tr.Call(name+" is null", solver.Bool, handle, row), datum, field.Type, tr.False}
	}
	return values
}
