package query

// cursor reads part of a statement from left to right.
type cursor struct {
	*syntax
	i, end    int
	declaring bool // it reads a schema or data, where SQLite's and MySQL's spellings are welcome
}

func (c *cursor) over(r stretch) *cursor {
	return &cursor{syntax: c.syntax, i: r.lo, end: r.hi, declaring: c.declaring}
}

func (c *cursor) done() bool { return c.i >= c.end }

func (c *cursor) rest() stretch { return stretch{c.i, c.end} }

// accept passes the words if they all come next.
func (c *cursor) accept(sequence ...string) bool {
	for n, word := range sequence {
		if c.i+n >= c.end || c.word(c.i+n) != word {
			return false
		}
	}
	c.i += len(sequence)
	return true
}

func (c *cursor) expect(sequence ...string) {
	for _, word := range sequence {
		if !c.accept(word) {
			panic(c.syntaxError(c.i))
		}
	}
}

// group passes a parenthesised group and returns what is inside.
func (c *cursor) group() stretch {
	if c.word(c.i) != "(" || c.done() {
		panic(c.syntaxError(c.i))
	}
	if c.partner[c.i] == c.i {
		panic(invalid(CodeSyntax, c.span(c.i, c.i), "this parenthesis is never closed"))
	}
	inside := c.inside(c.i)
	c.i = inside.hi + 1
	return inside
}

func (c *cursor) identifier() string {
	kind := c.get(c.i).kind
	if c.done() || kind != lexWord && kind != lexQuoted && (kind != lexString || !c.declaring) || c.name(c.i) == "" {
		panic(c.syntaxError(c.i))
	}
	c.i++
	return c.name(c.i - 1)
}

// qualifiedName reads a name and what qualifies it, if anything.
func (c *cursor) qualifiedName() (qualifier, name string) {
	name = c.identifier()
	for c.accept(".") {
		qualifier, name = name, c.identifier()
	}
	return qualifier, name
}

// labels reads the parenthesised values of an enum.
func (c *cursor) labels() []string {
	labels := []string{}
	for _, part := range c.split(c.group()) {
		if c.get(part.lo).kind != lexString || part.hi != part.lo+1 {
			panic(c.syntaxError(part.lo))
		}
		labels = append(labels, c.stringAt(part.lo))
	}
	return labels
}
