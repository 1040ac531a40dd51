package repair

import "slices"

// shape is Given as it reads after edits of its words and parentheses: Swap, Group, Ungroup, and Negate
// of a group. It shares the nodes that those leave alone.
type shape struct {
	root     *Formula
	reshapes []Edit
	origins  map[*Formula]*Formula // the node of Given that a new node stands for, where there is one
	layout   *layout               // of Given
}

func (s *search) reshaped(reshapes ...Edit) *shape {
	sh := &shape{reshapes: reshapes, origins: map[*Formula]*Formula{}, layout: s.layout}
	sh.root = &Formula{Op: And, Joined: true, Args: []*Formula{sh.rebuild(s.task.Given)}}
	sh.origins[sh.root] = s.task.Given
	return sh
}

// original restates an edit of the shape as an edit of Given, if it can stand beside the reshapes.
func (sh *shape) original(e Edit) (Edit, bool) {
	if sh.has(Negate, e.Site) {
		return e, false
	}
	if origin := sh.origins[e.Site]; origin != nil {
		e.Site = origin
	}
	_, written := sh.layout.extents[e.Site]
	return e, written && !slices.ContainsFunc(sh.reshapes, func(r Edit) bool { return sh.layout.clash(r, e) })
}

func (sh *shape) has(kind EditKind, site *Formula) bool {
	return slices.ContainsFunc(sh.reshapes, func(e Edit) bool { return e.Kind == kind && e.Site == site && e.Last == nil })
}

func (sh *shape) touches(f *Formula) bool {
	around := sh.layout.extents[f]
	return slices.ContainsFunc(sh.reshapes, func(e Edit) bool { return around.contains(sh.layout.extentOf(e)) })
}

// wordless reports whether f has no operator of its own in the text.
func wordless(f *Formula) bool { return f.Joined || f.Op != Not && len(f.Args) < 2 }

// inline reports whether precedence alone holds arg together under its parent.
func inline(parent, arg *Formula) bool {
	return !arg.Parenthesised && !wordless(arg) && (arg.Op == Not || arg.Op == And && parent.Op == Or)
}

func (sh *shape) rebuild(f *Formula) *Formula {
	if !sh.touches(f) {
		return f
	}
	if sh.has(Negate, f) {
		return negation(f)
	}
	if wordless(f) {
		again := &Formula{Op: f.Op, Joined: f.Joined}
		for _, arg := range f.Args {
			again.Args = append(again.Args, sh.rebuild(arg))
		}
		sh.origins[again] = f
		return again
	}
	r := reader{shape: sh, tokens: sh.regroup(sh.tokens(nil, f))}
	again := r.list(Or)
	// Text that has become a disjunction cannot be extended as the conjunction that it was.
	if _, written := sh.layout.extents[again]; !written && (again.Op == f.Op || again.Op == And) {
		sh.origins[again] = f
	}
	return again
}

type tokenKind uint8

const (
	operand tokenKind = iota // an atom, or anything in parentheses that stay
	word                     // AND, OR or NOT
	opening
	closing
)

type token struct {
	kind tokenKind
	op   Op       // of a word
	node *Formula // the operand, or the node that the word belongs to
}

// tokens appends the text of f down to its operands.
func (sh *shape) tokens(text []token, f *Formula) []token {
	op := f.Op
	if sh.has(Swap, f) {
		op = op.dual()
	}
	for i, arg := range f.Args {
		if i > 0 || op == Not {
			text = append(text, token{word, op, f})
		}
		if inline(f, arg) && !sh.has(Negate, arg) || sh.has(Ungroup, arg) {
			text = sh.tokens(text, arg)
		} else {
			text = append(text, token{kind: operand, node: arg})
		}
	}
	return text
}

// regroup makes the edits that name two operands of the text.
func (sh *shape) regroup(text []token) []token {
	for _, e := range sh.reshapes {
		first := slices.IndexFunc(text, func(t token) bool { return t.node == e.Site })
		last := slices.IndexFunc(text, func(t token) bool { return t.kind == operand && t.node == e.Last })
		switch {
		case first < 0 || last < 0:
		case e.Kind == Swap:
			for i := first + 1; i < last; i += 2 {
				if text[i].op != Not {
					text[i].op = e.Op
				}
			}
		case e.Kind == Group:
			text = slices.Insert(text, last+1, token{kind: closing})
			text = slices.Insert(text, first, token{kind: opening})
		}
	}
	return text
}

// reader reads tokens by precedence.
type reader struct {
	*shape
	tokens []token
}

func (r *reader) list(op Op) *Formula {
	var args []*Formula
	for {
		if op == Or {
			args = append(args, r.list(And))
		} else {
			args = append(args, r.factor())
		}
		if len(r.tokens) == 0 || r.tokens[0].kind != word || r.tokens[0].op != op {
			break
		}
		r.tokens = r.tokens[1:]
	}
	if len(args) == 1 {
		return args[0]
	}
	return r.node(op, args)
}

func (r *reader) factor() *Formula {
	next := r.tokens[0]
	r.tokens = r.tokens[1:]
	switch next.kind {
	case word:
		return r.node(Not, []*Formula{r.factor()})
	case opening:
		inside := r.list(Or)
		r.tokens = r.tokens[1:]
		return inside
	}
	return r.rebuild(next.node)
}

// node makes a node, or finds the one that was written with the same operator and operands.
func (r *reader) node(op Op, args []*Formula) *Formula {
	made := &Formula{Op: op, Args: args}
	written := make([]*Formula, len(args))
	for i, arg := range args {
		if written[i] = r.origins[arg]; written[i] == nil {
			written[i] = arg
		}
	}
	if parent := r.layout.parents[written[0]]; parent != nil && parent.Op == op && slices.Equal(parent.Args, written) {
		if slices.Equal(args, written) {
			return parent
		}
		r.origins[made] = parent
	}
	return made
}

// reshapes lists the edits of words and parentheses that would change how Given reads, the plainest
// first. It leaves alone any text that Target has too.
func (s *search) reshapes() []Edit {
	var whole, groups, words []Edit
	plain := s.reshaped()
	for _, at := range s.layout.nodes {
		f, parent := at.node, s.layout.parents[at.node]
		if wordless(f) {
			continue
		}
		top := parent == nil || wordless(parent)
		// A group that lacks the parentheses it would need is not written with its operator.
		if !top && !f.Parenthesised && !inline(parent, f) {
			continue
		}
		if f.Op != Not {
			whole = append(whole, Edit{Kind: Swap, Site: f, Op: f.Op.dual()})
		}
		if countAtoms(f) > 1 && (top || parent.Op != Not) {
			whole = append(whole, Edit{Kind: Negate, Site: f})
		}
		if !top && f.Parenthesised && f.Op != Not && (parent.Op == Not || f.Op == Or && parent.Op == And) {
			whole = append(whole, Edit{Kind: Ungroup, Site: f})
		}
		if (top || f.Parenthesised) && !s.targetProps[s.view(at).prop] {
			text := plain.tokens(nil, f)
			groups, words = append(groups, groupings(text)...), append(words, wordSwaps(text)...)
		}
	}
	return slices.Concat(whole, groups, words)
}

// longestRun bounds the words of one Swap within a group.
const longestRun = 4

func wordSwaps(text []token) []Edit {
	var edits []Edit
	for i, t := range text {
		// The only word of a group is swapped with the group.
		if t.kind == word && t.op != Not && len(text) > 3 {
			next := i + slices.IndexFunc(text[i:], func(t token) bool { return t.kind == operand })
			edits = append(edits, Edit{Kind: Swap, Site: text[i-1].node, Last: text[next].node, Op: t.op.dual()})
		}
	}
	// A list written with the wrong word, inside a longer group: x <> 1 OR x <> 2 OR x <> 3 OR y.
	for first := range text {
		for last := first + 2; last < len(text) && last <= first+2*longestRun; last += 2 {
			joint := text[last-1]
			if text[first].kind != operand || text[last].kind != operand || joint.kind != word || joint.op != Or {
				break
			}
			if last-first > 2 && last-first < len(text)-1 {
				edits = append(edits, Edit{Kind: Swap, Site: text[first].node, Last: text[last].node, Op: And})
			}
		}
	}
	return edits
}

// maxGroupings bounds the parentheses that are tried in one stretch of text; the shortest come first.
const maxGroupings = 400

func groupings(text []token) []Edit {
	isWord := func(i int, op Op) bool { return i >= 0 && i < len(text) && text[i].kind == word && text[i].op == op }
	// ors[i] counts the ORs before token i, and joints[i] the ANDs and ORs.
	ors, joints := make([]int, len(text)+1), make([]int, len(text)+1)
	for i := range text {
		ors[i+1], joints[i+1] = ors[i], joints[i]
		if isWord(i, Or) {
			ors[i+1]++
		}
		if isWord(i, Or) || isWord(i, And) {
			joints[i+1]++
		}
	}
	var edits []Edit
	for length := 2; length < len(text) && len(edits) < maxGroupings; length++ {
		for first, last := 0, length; last < len(text); first, last = first+1, last+1 {
			if isWord(first, And) || isWord(first, Or) || text[last].kind != operand || joints[last] == joints[first] {
				continue
			}
			if isWord(first-1, Not) || ors[last] > ors[first] && (isWord(first-1, And) || isWord(last+1, And)) {
				edits = append(edits, Edit{Kind: Group, Site: text[first].node, Last: text[last].node})
			}
		}
	}
	return edits
}

// climb picks reshapes one at a time, for as long as one brings Given nearer to Target by more than it costs.
func (s *search) climb(candidates []Edit) []Edit {
	var chosen []Edit
	estimate := func(reshapes []Edit) int {
		s.work -= len(s.layout.nodes)
		return s.cost(reshapes...) + s.distance(s.view(place{node: s.reshaped(reshapes...).root}), s.target)
	}
	for best := estimate(nil); best > s.cost(chosen...)+costReshape; {
		var pick []Edit
		for _, e := range candidates {
			if s.outOfBudget() || slices.ContainsFunc(chosen, func(other Edit) bool { return s.layout.clash(e, other) }) {
				continue
			}
			trial := append(slices.Clone(chosen), e)
			if cost := estimate(trial); cost < best {
				best, pick = cost, trial
			}
		}
		if pick == nil {
			break
		}
		chosen = pick
	}
	return chosen
}
