package logic

import (
	"qrhint/internal/logic/term"
	"qrhint/internal/query"
	"qrhint/internal/query/collation"
	"qrhint/solver"
)

// translator turns typed trees over one schema into terms.
type translator struct {
	*term.Builder
	schema *query.Schema
	tables map[*query.Table]*table
	// selves holds what each recursive CTE under translation refers to by its own name.
	selves map[*query.CTE]*term.Term

	texts     line
	folds     [collation.Count]line
	guess     collation.Rules // how text sorts for which nobody has chosen
	ranksText bool            // the order of texts bears on a term
	patterns  []*pattern
	years     []int // near which the queries compare
	effects
	deepened
}

// effects is what the terms of one query leave unsaid.
type effects struct {
	alwaysFails bool // it fails whatever the data
	randomCalls int  // its calls of random
	literalOnly bool // its terms stand for it only beside the very same terms
	// presorted describes each sorted source. SQL promises nothing of their order, but servers break ties by it.
	presorted []*term.Func
	rivals    [][2]*term.Func // the counts that it compares
	swaying   int             // how many of them come before a choice, and so may bear on it
}

// leaveChoice records that the server may break ties among rows that have been translated.
func (e *effects) leaveChoice() { e.swaying = len(e.presorted) }

func newTranslator(schema *query.Schema) *translator {
	tr := &translator{
		Builder: term.NewBuilder(), schema: schema,
		tables: map[*query.Table]*table{}, selves: map[*query.CTE]*term.Term{},
	}
	tr.orderText(collation.Bytes)
	return tr
}

// frame gives meaning to the expressions of one block at one row of its FROM.
type frame struct {
	*translator
	outer *frame
	depth int
	sel   *query.Select // nil outside a block
	// entered marks the frame of an Env, whose block may be made of nodes from other blocks.
	entered bool
	masking bool // see maskKeys

	columns map[*query.Source][]value
	values  map[*query.Expr]value
	truths  map[*query.Expr]truth

	from     derivation
	filtered *derivation  // the rows that pass WHERE
	keys     []*term.Term // of the row's group
	kept     *derivation  // the rows or groups that pass HAVING too, which windows range over
	// hazards holds the failures that no condition on the row guards, each closed over the block's variables.
	hazards []*term.Term
}

func (tr *translator) newFrame(sel *query.Select, outer *frame) *frame {
	f := &frame{
		translator: tr, outer: outer, sel: sel,
		columns: map[*query.Source][]value{}, values: map[*query.Expr]value{}, truths: map[*query.Expr]truth{},
	}
	if outer != nil {
		f.depth = outer.depth + 1
	}
	return f
}

func (f *frame) column(source *query.Source, index int) value {
	for scope := f; scope != nil; scope = scope.outer {
		if columns, ok := scope.columns[source]; ok {
			return columns[index]
		}
	}
	// A block may be entered without those around it. Their rows are then arbitrary.
	outermost := f
	for outermost.outer != nil {
		outermost = outermost.outer
	}
	outermost.columns[source] = f.virtual(f.Nowhere, f.Var(solver.Object, nil, 0), source.Columns)
	return outermost.columns[source][index]
}

// variables lists those of every row that is in scope.
func (f *frame) variables() []*term.Term {
	if f == nil {
		return nil
	}
	return append(f.outer.variables(), f.from.vars...)
}
