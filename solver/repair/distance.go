package repair

import (
	"slices"

	"qrhint/internal/bipartite"
)

// distance estimates, from their shapes, what it costs to turn given into target.
func (s *search) distance(given, target *part) int {
	if given.prop == target.prop {
		return 0
	}
	key := [2]*part{given, target}
	if d, known := s.distances[key]; known {
		return d
	}
	s.work--
	d := s.replaceCost(given, target)
	if given.op == Atom && target.op == Atom && s.respelled(given, target) {
		d = 0
	}
	if !s.outOfBudget() {
		for _, op := range sharedOperators(given, target) {
			d = min(d, s.groupDistance(op, given, target))
		}
	}
	s.distances[key] = d
	return d
}

// respelled reports whether two atoms say the same in other words.
func (s *search) respelled(given, target *part) bool {
	if s.targetProps[given.prop] || s.task.Likeness != nil && s.similarity(given, target) < alike/2 {
		return false
	}
	return s.equivalent(given.prop, target.prop)
}

// sharedOperators lists the operators under which two parts can be compared member by member.
func sharedOperators(given, target *part) []Op {
	ops := slices.Compact([]Op{given.op, target.op})
	return slices.DeleteFunc(ops, func(op Op) bool { return op == Atom })
}

// membersFacing lists what given joins with op. A nested group is not merged if it stands for a group
// one level down in a target member, as "a AND b" does in "a AND b OR c".
func (s *search) membersFacing(op Op, given *part, targets []*part) []*part {
	if given.op != op {
		return []*part{given}
	}
	members := make([]*part, 0, len(given.members))
	for _, p := range given.nested {
		if p.op != op || s.standsApart(p, targets) {
			members = append(members, p)
		} else {
			members = append(members, s.membersFacing(op, p, targets)...)
		}
	}
	return members
}

func (s *search) standsApart(group *part, targets []*part) bool {
	if group.inner.node.Joined || len(group.members) == 0 || len(withoutEquivalents(group.members, targets)) < len(group.members) {
		return false
	}
	return slices.ContainsFunc(targets, func(t *part) bool {
		return slices.ContainsFunc(t.members, func(inside *part) bool {
			return inside.op == group.op && s.distance(group, inside) < min(group.atoms, inside.atoms)*costSlip
		})
	})
}

func (s *search) groupDistance(op Op, given, target *part) int {
	ts := target.operands(op)
	gs := s.membersFacing(op, given, ts)
	gs, ts = withoutEquivalents(gs, ts), withoutEquivalents(ts, gs)
	s.work -= len(gs) * len(ts) / 4
	d := 0
	switch {
	case given.op != op:
		d = costNewGroup
	case target.op != op:
		d = costLostGroup
	}
	gains := newGains(len(gs), len(ts))
	for i, g := range gs {
		d += dropCost(g.atoms)
		for j, t := range ts {
			gains[i][j] = s.gain(g, t)
		}
	}
	for _, t := range ts {
		d += addCost(t.atoms)
	}
	for i, j := range gains.match() {
		if j >= 0 {
			d -= gains[i][j]
		}
	}
	return d
}

// gain is what is saved by turning given into target, rather than dropping one and adding the other.
func (s *search) gain(given, target *part) int {
	return max(0, dropCost(given.atoms)+addCost(target.atoms)-s.distance(given, target))
}

func hasEquivalent(p *part, others []*part) bool {
	return slices.ContainsFunc(others, func(other *part) bool { return other.prop == p.prop })
}

func withoutEquivalents(parts, others []*part) []*part {
	var rest []*part
	for _, p := range parts {
		if !hasEquivalent(p, others) {
			rest = append(rest, p)
		}
	}
	return rest
}

// gains rates each pairing of a row with a column; zero forbids it.
type gains [][]int

func newGains(rows, columns int) gains {
	table, cells := make(gains, rows), make([]int, rows*columns)
	for i := range table {
		table[i] = cells[i*columns : (i+1)*columns]
	}
	return table
}

func (g gains) at(row, column int) int {
	if column < 0 {
		return 0
	}
	return g[row][column]
}

// match gives each row a column of its own, or -1. It takes the best pairs first, the earliest among
// equals, and then lets two rows trade columns while that gains.
func (g gains) match() []int {
	if len(g) == 0 {
		return nil
	}
	partner := bipartite.Greedy(len(g), len(g[0]), g.at)
	for traded := true; traded; {
		traded = false
		for a := range g {
			for b := range a {
				if g.at(a, partner[b])+g.at(b, partner[a]) > g.at(a, partner[a])+g.at(b, partner[b]) {
					partner[a], partner[b], traded = partner[b], partner[a], true
				}
			}
		}
	}
	for i, j := range partner {
		if g.at(i, j) == 0 {
			partner[i] = -1
		}
	}
	return partner
}
