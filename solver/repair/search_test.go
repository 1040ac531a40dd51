package repair

import (
	"context"
	"testing"
)

// The formulas of the paper's Example 5.
const (
	example5Given  = "(A=C & (D<>E | D>F)) | (A=C & (D>11 | D<7 | E<=5))"
	example5Target = "(A=C & (E<5 | D>10 | D<7)) | (A=B & (D<>E | D>F))"
)

var explanations = []struct{ name, given, target, facts, want string }{
	{name: "nothing at all"},
	{name: "transitive equalities", given: "a=b & b=c", target: "a=b & a=c"},
	{name: "De Morgan", given: "!(a=1 | b<2)", target: "a<>1 & b>=2"},
	{name: "true by the facts", given: "a>0 & b=1", target: "b=1", facts: "a>3"},
	{name: "chain with one wrong", given: "a=b & b=c & c=d & d>5", target: "a=c & b=d & a=d & a>=5", want: "d>5 => d>=5"},
	{name: "too weak", given: "a=b; p>=2", target: "a=b & p>2", want: "p>=2 => p>2"},
	{name: "too weak through an equality", given: "a=b & a>=2", target: "a=b & b>2", want: "a>=2 => a>2"},
	{name: "spelling is kept", given: "5<x", target: "x>=5", want: "5<x => 5<=x"},
	{name: "no condition", target: "a=1 & b=2", want: "add a=1, add b=2"},
	{name: "missing join", given: "b=1 & p>2", target: "n=m & b=1 & p>2", want: "add n=m"},
	{name: "missing link", given: "a=c", target: "a=b & b=c", want: "add a=b"},
	{name: "missing beside a triangle", given: "a=b & b=c & a=c", target: "a=b & b=c & c=d", want: "add c=d"},
	{name: "missing join of two bounded columns", given: "a>5 & b>5", target: "a=b & a>5", want: "add a=b"},
	{name: "missing alternative", given: "x=1 & (a=1 | a=2)", target: "x=1 & (a=1 | a=2 | b=3)", want: "to a=1 | a=2 add | b=3"},
	{name: "missing NULL test", given: "x=1 & a<>1", target: "x=1 & (a<>1 | a?)", want: "to a<>1 add | a?"},
	{name: "missing group", given: "x=1", target: "x=1 & (a=1 | b=2)", want: "add a=1 | b=2"},
	{name: "wrong and missing", given: "b=1 & t>2", target: "b=1 & l=f & t>=2", want: "t>2 => t>=2, add l=f"},
	{name: "one wrong for one missing", given: "b=1 & x=7", target: "b=1 & l=f", want: "x=7 => l=f"},
	{name: "unrelated", given: "x=7", target: "a=b & c=d", want: "drop x=7, add a=b, add c=d"},
	{name: "surplus", given: "a=1 & i>1", target: "a=1", want: "drop i>1"},
	{name: "surplus alternative", given: "a=1 | b=2", target: "a=1", want: "drop b=2"},
	{name: "surplus group", given: "a=1 & (b=1 & c=1)", target: "a=1", want: "drop b=1 & c=1"},
	{name: "no tautology with NULL", given: "x>=5 | x<5", want: "drop x>=5 | x<5"},
	{name: "tautology for a join", given: "A=A & x=1", target: "A=B & x=1", want: "A=A => A=B"},
	{name: "repetition", given: "x=1 | x=1", target: "x=1 | x=2", want: "x=1 => x=2"},
	{name: "contradiction", given: "c=d & o<20 & o>25 & r=1", target: "c=d & o>=20 & o<25 & r=1", want: "o<20 => o>=20, o>25 => o<25"},
	{name: "exchanged operators", given: "b=c & d<>e", target: "d=e & b<>c", want: "b=c => b<>c, d<>e => d=e"},
	{name: "AND for OR", given: "(c=1 & c=2) & n<>3", target: "(c=1 | c=2) & n<>3", want: "swap c=1 & c=2"},
	{name: "OR for AND", given: "a=1 | b=2 | c=3", target: "a=1 & b=2 & c=3", want: "swap a=1 | b=2 | c=3"},
	{name: "one word", given: "a=1 & b=2 | c=3 & d=4", target: "a=1 & b=2 & c=3 & d=4", want: "swap a=1 & b=2 | c=3 & d=4"},
	{name: "one word of many", given: "a=1 & b=2 & c=3 & d=4", target: "a=1 & b=2 | c=3 & d=4", want: "swap b=2 .. c=3"},
	{name: "precedence", given: "c=1 | c=2 & n<>3", target: "(c=1 | c=2) & n<>3", want: "group c=1 .. c=2"},
	{name: "precedence against another form", given: "p=q & y<15 | y>15 & r=s", target: "p=q & y<>15 & r=s", want: "group y<15 .. y>15"},
	{name: "precedence and a slip", given: "p=q & a=1 | b=2 & r>3", target: "p=q & (a=1 | b=2) & r>=3", want: "group a=1 .. b=2, r>3 => r>=3"},
	{name: "precedence and a missing join", given: "a=1 | b=2 & r>3", target: "p=q & (a=1 | b=2) & r>3", want: "group a=1 .. b=2, add p=q"},
	{name: "precedence of NOT", given: "!a=1 & b=2", target: "!(a=1 & b=2)", want: "group a=1 .. b=2"},
	{name: "needless parentheses", given: "(a=1 | b=2) & c=3", target: "a=1 | b=2 & c=3", want: "ungroup a=1 | b=2"},
	{name: "missing NOT", given: "x=1 & (a=1 | b=2)", target: "x=1 & !(a=1 | b=2)", want: "negate a=1 | b=2"},
	{name: "surplus NOT", given: "!a?", target: "a?", want: "negate !a?"},
	{name: "under NOT", given: "!(a>1 | b=2)", target: "a<1 & b<>2", want: "a>1 => a>=1"},
	{name: "missing under NOT", given: "!(a=1 & b=2)", target: "!(a=1 & b=2 & c=3)", want: "to a=1 & b=2 add & c=3"},
	{name: "distributed", given: "p=1 & a=1 | p=1 & b=3", target: "p=1 & (a=1 | b=2)", want: "b=3 => b=2"},
	{name: "factored", given: "p=1 & (a=1 | b=3)", target: "p=1 & a=1 | p=1 & b=2", want: "b=3 => b=2"},
	{name: "one atom for two", given: "x=5", target: "x>=5 & x<=6", want: "x=5 => x>=5 & x<=6"},
	{name: "crossed", given: "C=3 | (B=2 & A=1)", target: "A=1 | (B=2 & C=3)", want: "C=3 => A=1, A=1 => C=3"},
	{name: "Example 5", given: example5Given, target: example5Target, want: "A=C => A=B, D>11 => D>10, E<=5 => E<5"},
	{
		name:   "four mistakes",
		given:  "s=l & c<>o & k<>n & ((x=1 & y=3) | (x=3 | y=4))",
		target: "s=l & c=o & k=n & ((x=1 & y=2) | (x=3 & y=4))",
		want:   "c<>o => c=o, k<>n => k=n, y=3 => y=2, swap x=3 | y=4",
	},
	{
		name:   "a slip that a swapped group hides",
		given:  "s=l & c<>o & ((x=4 & y=2) | (x=3 | y=4))",
		target: "s=l & c=o & ((x=1 & y=2) | (x=3 & y=4))",
		want:   "c<>o => c=o, x=4 => x=1, swap x=3 | y=4",
	},
}

func (l *language) taskOf(given, target, facts string) Task {
	l.reset()
	task := l.task(given, target)
	holds, _ := l.truth(l.parse(facts))
	task.Facts = append(task.Facts, holds)
	return task
}

func TestSearchExplains(t *testing.T) {
	l := newLanguage(t)
	for _, c := range explanations {
		t.Run(c.name, func(t *testing.T) {
			task := l.taskOf(c.given, c.target, c.facts)
			edits := Search(t.Context(), l.z, task)
			l.verify(t, task, edits)
			if got := l.describe(edits); got != c.want {
				t.Errorf("got  %s\nwant %s", got, c.want)
			}
		})
	}
}

func TestSearchNeedsNeitherNearNorLikeness(t *testing.T) {
	l := newLanguage(t)
	l.plain = true
	for _, c := range explanations {
		task := l.taskOf(c.given, c.target, c.facts)
		l.verify(t, task, Search(t.Context(), l.z, task))
	}
	task := l.taskOf("y<1 & x>=5", "z=2 & x>5 & y<=1", "")
	if got, want := l.describe(Search(t.Context(), l.z, task)), "y<1 => y<=1, x>=5 => x>5, add z=2"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestSearchStaysTrueWithoutTheSolver(t *testing.T) {
	l := newLanguage(t)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, c := range explanations {
		if c.want != "" {
			task := l.taskOf(c.given, c.target, c.facts)
			l.verify(t, task, Search(ctx, l.z, task))
		}
	}
	if Search(ctx, l.z, l.taskOf("a=b & b=c", "a=b & a=c", "")) == nil {
		t.Error("formulas were said to agree without a proof")
	}
}
