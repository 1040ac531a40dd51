package query

import "strconv"

// fill says what a column holds in a row that gives it no value.
type fill struct {
	fallback  *syntax // the DEFAULT
	sequence  *sequence
	always    bool  // an identity that an INSERT must ask to override
	generated bool  // no INSERT may give it a value
	formula   *Expr // of a generated column, if we can read it
}

// sequence numbers rows.
type sequence struct {
	start, step int64
	followsRows bool // it goes on from the highest number in the column, as in MySQL and SQLite
}

func (c *cursor) sequenceOptions() *sequence {
	c.passRest()
	s := &sequence{start: 1, step: 1}
	for !c.done() {
		switch {
		case c.accept("start"):
			c.acceptAny("with", "=")
			s.start = c.wholeNumber()
		case c.accept("increment"):
			c.acceptAny("by", "=")
			s.step = c.wholeNumber()
		default:
			c.i++
		}
	}
	return s
}

func (c *cursor) wholeNumber() int64 {
	sign := ""
	if c.accept("-") {
		sign = "-"
	}
	n, err := strconv.ParseInt(sign+c.written(c.i), 10, 64)
	if err != nil || c.done() {
		panic(c.syntaxError(c.i))
	}
	c.i++
	return n
}

func opaqueType(name string) *declaredType {
	return &declaredType{Type: Type{Kind: Text, named: &namedType{name: name}}}
}

func (r *schemaReader) createType(c *cursor, name string) {
	t := opaqueType(name)
	if c.accept("as", "enum") {
		t.named.labels = c.labels()
	}
	c.passRest()
	r.schema.types[name] = t
}

func (r *schemaReader) createDomain(c *cursor, name string) {
	c.accept("as")
	d := c.typeName(r.schema)
	r.schema.types[name] = &d
	r.domainOptions(c, name)
}

func (r *schemaReader) domainOptions(c *cursor, name string) {
	const maxChecks = 100
	d := r.schema.types[name]
	for !c.done() {
		switch {
		case c.accept("not", "null"):
			d.notNull = true
		case c.accept("default"):
			r.domains[name] = c.defaultValue()
		case len(d.checks) == maxChecks:
			panic(tooLarge(c.here(), "the domain has more than %d checks", maxChecks))
		case c.accept("check"):
			// The list may be shared with the domain that this one is built on.
			d.checks = append(d.checks[:len(d.checks):len(d.checks)], c.parenthesised())
		case c.acceptAny("constraint", "collate"):
			c.objectName()
		case c.accept("null"), c.accept("not", "valid"):
		default:
			panic(c.syntaxError(c.i))
		}
	}
}

func (r *schemaReader) alterType(c *cursor) {
	n := c.objectName()
	d := r.schema.types[n.name]
	switch {
	case c.sees("owner"):
		c.passRest()
	case d != nil && d.named != nil && d.named.labels != nil && c.accept("add", "value") && c.i+1 == c.end && c.get(c.i).kind == lexString:
		d.named.labels = append(d.named.labels, c.stringAt(c.i))
	default:
		r.warn(n.span, "this change to %s is ignored: put it in the type's definition", n.spelled)
	}
}
