package repair

import "qrhint/solver"

// atomMap turns leaves into Boolean variables. Bit i of a row is the value of variable i.
type atomMap struct {
	variables []variable
	literals  map[*prop]cube
}

// variable is a leaf, with ways to write that it holds and that it fails. Where an atom can be NULL there
// may be no way to write that it fails, since NOT says less.
type variable struct {
	prop         *prop
	holds, fails *Formula
}

// mapAtomPreds gives one variable to each class of leaves that are equivalent or complementary.
func (p *paper) mapAtomPreds(predicates ...*prop) *atomMap {
	m := &atomMap{literals: map[*prop]cube{}}
	var visit func(*prop)
	visit = func(pr *prop) {
		for _, arg := range pr.args {
			visit(arg)
		}
		if _, mapped := m.literals[pr]; pr.op == Atom && !mapped {
			m.literals[pr] = p.mapLeaf(m, pr)
		}
	}
	for _, predicate := range predicates {
		visit(predicate)
	}
	return m
}

func (p *paper) mapLeaf(m *atomMap, leaf *prop) cube {
	at := p.spellings[leaf]
	holds, fails := at.node, negation(at.node)
	if at.negated {
		holds, fails = fails, holds
	}
	for i, v := range m.variables {
		if p.equivalent(leaf, v.prop) {
			return cube{ones: 1 << i}
		}
		if p.equivalent(leaf, p.not(v.prop)) {
			m.variables[i].fails = holds
			return cube{zeros: 1 << i}
		}
	}
	literal := cube{ones: 1 << len(m.variables)}
	if opposite := p.literal(at.node, !at.negated); p.equivalent(opposite, p.not(leaf)) {
		m.literals[opposite] = literal.flipped()
	} else {
		fails = nil
	}
	m.variables = append(m.variables, variable{leaf, holds, fails})
	return literal
}

func (m *atomMap) evaluate(p *prop, r row) bool {
	switch p.op {
	case Atom:
		return m.literals[p].covers(r)
	case Not:
		return !m.evaluate(p.args[0], r)
	}
	for _, arg := range p.args {
		if m.evaluate(arg, r) == (p.op == Or) {
			return p.op == Or
		}
	}
	return p.op == And
}

// buildTruthTable tabulates what the bounds demand. Rows that they leave free, and rows that cannot
// occur, are don't-cares. It fails if the table would be too large.
func (p *paper) buildTruthTable(m *atomMap, target bounds) (table truthTable, ok bool) {
	if len(m.variables) > p.maxVariables {
		return table, false
	}
	for r := range row(1) << len(m.variables) {
		if p.work--; p.spent() {
			return table, false
		}
		if value := m.evaluate(target.lower, r); value == m.evaluate(target.upper, r) && p.mayOccur(m, r) {
			table.add(r, value)
		}
	}
	return table, true
}

func (p *paper) mayOccur(m *atomMap, r row) bool {
	conjuncts := make([]*prop, len(m.variables))
	for i, v := range m.variables {
		if conjuncts[i] = v.prop; r>>i&1 == 0 {
			conjuncts[i] = p.not(v.prop)
		}
	}
	setting := p.and(conjuncts...)
	feasible, known := p.feasible[setting]
	if !known {
		feasible = p.check(setting) != solver.Unsat
		p.feasible[setting] = feasible
	}
	return feasible
}

// minFix finds a smallest formula within the bounds, as clauses to be joined by op: in conjunctive normal
// form for And, and in disjunctive for Or.
func (p *paper) minFix(target bounds, op Op) (clauses []*part, ok bool) {
	m := p.mapAtomPreds(target.lower, target.upper)
	table, ok := p.buildTruthTable(m, target)
	if !ok {
		return nil, false
	}
	return p.minimise(m, table, op)
}

func (p *paper) minimise(m *atomMap, table truthTable, op Op) (clauses []*part, ok bool) {
	var writable cube
	for i, v := range m.variables {
		if writable.ones |= 1 << i; v.fails != nil {
			writable.zeros |= 1 << i
		}
	}
	// The clauses of a conjunctive form are the negated terms of the complement's disjunctive form.
	if op == And {
		table, writable = truthTable{table.off, table.on}, writable.flipped()
	}
	terms, ok := minBoolExp(table, writable)
	for _, term := range terms {
		if op == And {
			term = term.flipped()
		}
		var literals []*Formula
		for i, v := range m.variables {
			if term.ones>>i&1 == 1 {
				literals = append(literals, v.holds)
			} else if term.zeros>>i&1 == 1 {
				literals = append(literals, v.fails)
			}
		}
		clauses = append(clauses, p.view(place{node: combine(op.dual(), literals)}))
	}
	return clauses, ok
}
