package syntax

import "slices"

// Cursor reads part of a statement from left to right.
type Cursor struct {
	*Lexemes
	Pos, End  int
	Declaring bool // it reads a schema or data, where SQLite's and MySQL's spellings are welcome
}

// Over is a new cursor on r.
func (c *Cursor) Over(r Range) *Cursor {
	return &Cursor{Lexemes: c.Lexemes, Pos: r.Lo, End: r.Hi, Declaring: c.Declaring}
}

// Done reports whether nothing is left to read.
func (c *Cursor) Done() bool { return c.Pos >= c.End }

// Rest is what is left to read.
func (c *Cursor) Rest() Range { return Range{c.Pos, c.End} }

// Accept passes the words if they all come next.
func (c *Cursor) Accept(sequence ...string) bool {
	for n, word := range sequence {
		if c.Pos+n >= c.End || c.Word(c.Pos+n) != word {
			return false
		}
	}
	c.Pos += len(sequence)
	return true
}

// Expect passes the words, which must come next.
func (c *Cursor) Expect(sequence ...string) {
	for _, word := range sequence {
		if !c.Accept(word) {
			panic(c.SyntaxError(c.Pos))
		}
	}
}

// Group passes a parenthesised group and returns what is inside.
func (c *Cursor) Group() Range {
	if c.Word(c.Pos) != "(" || c.Done() {
		panic(c.SyntaxError(c.Pos))
	}
	if c.Partner[c.Pos] == c.Pos {
		panic(&Error{Span: c.Here(), Message: "this parenthesis is never closed"})
	}
	inside := c.Inside(c.Pos)
	c.Pos = inside.Hi + 1
	return inside
}

// Identifier reads a name, and folds it.
func (c *Cursor) Identifier() string {
	kind := c.Get(c.Pos).Kind
	if c.Done() || kind != Word && kind != Quoted && (kind != String || !c.Declaring) || c.Name(c.Pos) == "" {
		panic(c.SyntaxError(c.Pos))
	}
	c.Pos++
	return c.Name(c.Pos - 1)
}

// QualifiedName reads a name and what qualifies it, if anything.
func (c *Cursor) QualifiedName() (qualifier, name string) {
	name = c.Identifier()
	for c.Accept(".") {
		qualifier, name = name, c.Identifier()
	}
	return qualifier, name
}

// Labels reads the parenthesised values of an enum.
func (c *Cursor) Labels() []string {
	labels := []string{}
	for _, part := range c.Split(c.Group()) {
		if c.Get(part.Lo).Kind != String || part.Hi != part.Lo+1 {
			panic(c.SyntaxError(part.Lo))
		}
		labels = append(labels, c.StringAt(part.Lo))
	}
	return labels
}

// Keep copies a range of the statement, to be read later.
func (c *Cursor) Keep(r Range) *Lexemes {
	return New(c.Text, c.Dialect, slices.Clone(c.List[r.Lo:min(r.Hi, len(c.List))]))
}

// Here is the span of the next lexeme.
func (c *Cursor) Here() Span { return c.Span(c.Pos, c.Pos) }

// Sees reports whether one of the words comes next.
func (c *Cursor) Sees(options ...string) bool { return !c.Done() && c.Is(c.Pos, options...) }

// AcceptAny passes the next word if it is one of the options.
func (c *Cursor) AcceptAny(options ...string) bool {
	found := c.Sees(options...)
	if found {
		c.Pos++
	}
	return found
}

// LocateWords is the index of the first run of the words outside brackets, or -1.
func (c *Cursor) LocateWords(sequence ...string) int {
	for probe := *c; !probe.Done(); probe.Pos = c.Skip(probe.Pos) {
		if probe.Accept(sequence...) {
			return probe.Pos - len(sequence)
		}
	}
	return -1
}
