package witness

import (
	"slices"
	"strings"

	"qrhint/internal/query"
)

const (
	maxGroup      = 2500 // the most copies planted to reach a count
	longList      = 32   // values; an IN list with more is not planted by chance
	maxConstants  = 64   // kept for one domain
	maxThresholds = 8
	maxOrigins    = 8
)

// analysis is what a pair of queries says about the databases that could tell them apart.
type analysis struct {
	listed int                  // the values in long IN lists
	shared map[*query.Expr]bool // the constants that both queries have; made when first needed

	*layout
	queries [2]*query.Query
	used    []*table  // those that a query reads
	domains []*domain // by column id; nil for a column whose values cannot matter
	read    []bool    // by column id: a query mentions it
	// conditions holds the atoms of both queries, and differingAtoms those of them that only one query has.
	conditions, differingAtoms []condition
	// counts holds the numbers of rows at which a block's result changes: constants compared with a count
	// or a rank, and limits.
	counts     map[*query.Query][]int
	sizes      []int       // all of them, ascending
	thresholds []threshold // the large ones, the target's first

	side    int // being analysed
	blocks  map[*query.Select]*query.Query
	windows map[*query.Expr]*query.Query
	overs   map[*query.Query][]*query.Window
	guards  map[*query.Query][]uint64 // the signatures of the conditions inside a block's aggregates
	leads   map[*query.Query]bool     // the block has a LEAD
	origins map[*query.Expr][]*query.Expr
	// recursions holds the query of each recursive WITH entry.
	recursions   map[*query.CTE]*query.Query
	literals     []query.Value // the numbers, dates and times that the queries spell, wherever they stand
	measuresText bool          // a query takes the length of some text
	// runTogether holds the pairs of a table's columns whose values are joined with nothing between them.
	runTogether [][2]*column
	dated       []*column // of text, and read as dates
}

// domain is a set of columns whose values meet: in a comparison, a foreign key or a set operation.
type domain struct {
	columns   []*column
	constants []query.Value
	patterns  []string // of LIKE
}

func analyse(l *layout, target, learner *query.Query) *analysis {
	s := &analysis{
		layout: l, queries: [2]*query.Query{target, learner},
		domains: make([]*domain, len(l.columns)), read: make([]bool, len(l.columns)),
		counts: map[*query.Query][]int{}, blocks: map[*query.Select]*query.Query{},
		guards: map[*query.Query][]uint64{},
		overs:  map[*query.Query][]*query.Window{}, leads: map[*query.Query]bool{},
		windows: map[*query.Expr]*query.Query{}, origins: map[*query.Expr][]*query.Expr{},
		recursions: map[*query.CTE]*query.Query{},
	}
	for _, q := range s.queries {
		q.Walk(s.noteBlock)
	}
	s.noteChange(target)
	s.noteChange(learner)
	s.noteConstraints()
	for side, root := range s.queries {
		s.side = side
		root.Walk(func(q *query.Query) {
			s.noteLimit(q)
			if q.Set != nil {
				for i := range q.Columns {
					s.unite(s.outputOrigins(q, i))
				}
			}
			for _, e := range q.Exprs() {
				e.Walk(s.noteExpr)
				s.noteConditions(side, e, 0)
			}
		})
	}
	s.findDifferingAtoms()
	slices.Sort(s.sizes)
	s.sizes = slices.Compact(s.sizes)
	return s
}

func (s *analysis) noteBlock(q *query.Query) {
	if q.Select == nil {
		return
	}
	s.blocks[q.Select] = q
	for _, source := range q.Select.Sources() {
		if source.Table != nil && !slices.Contains(s.used, s.tables[source.Table.Index]) {
			s.used = append(s.used, s.tables[source.Table.Index])
		}
		if source.CTE != nil && source.CTE.Recursive && source.Query != nil {
			s.recursions[source.CTE] = source.Query
		}
	}
	for _, root := range q.Exprs() {
		root.Walk(func(e *query.Expr) bool {
			if guard := guardOf(e); guard != nil && !slices.Contains(s.guards[q], s.signature(guard)) {
				s.guards[q] = append(s.guards[q], s.signature(guard))
			}
			if e.Op == query.OpWindow {
				s.windows[e], s.overs[q] = q, append(s.overs[q], e.Window)
				s.leads[q] = s.leads[q] || e.Name == "lead"
			}
			return true
		})
	}
}

// guardOf is the condition on which an aggregate takes a row, if it has one.
func guardOf(e *query.Expr) *query.Expr {
	if e.Op != query.OpAggregate {
		return nil
	}
	if e.Filter != nil || len(e.Args) == 0 {
		return e.Filter
	}
	var guard *query.Expr
	e.Args[0].Walk(func(x *query.Expr) bool {
		if guard == nil && x.Type.Kind == query.Bool {
			guard = x
		}
		return guard == nil
	})
	return guard
}

// noteConstraints covers the tables that the queries read, and their ancestors.
func (s *analysis) noteConstraints() {
	reached := slices.Clone(s.used)
	for i := 0; i < len(reached); i++ {
		t := reached[i]
		for _, c := range t.columns {
			if c.keyed || c.checked {
				s.domainOf(c)
			}
		}
		for _, fk := range t.ForeignKeys {
			parent := s.tables[fk.Parent.Index]
			if !slices.Contains(reached, parent) {
				reached = append(reached, parent)
			}
			for j, at := range fk.Columns {
				s.merge(parent.columns[fk.ParentColumns[j]], t.columns[at])
			}
		}
	}
}

func (s *analysis) domainOf(c *column) *domain {
	if s.domains[c.id] == nil {
		s.domains[c.id] = &domain{columns: []*column{c}}
	}
	return s.domains[c.id]
}

func (s *analysis) merge(a, b *column) {
	into, from := s.domainOf(a), s.domainOf(b)
	if into == from || !a.Type.Kind.SameFamily(b.Type.Kind) && (!a.Type.Kind.IsMoment() || !b.Type.Kind.IsMoment()) {
		return
	}
	into.columns = append(into.columns, from.columns...)
	into.constants = append(into.constants, from.constants...)
	into.patterns = append(into.patterns, from.patterns...)
	for _, c := range from.columns {
		s.domains[c.id] = into
	}
}

// base is the table's column that e names, if it names one.
func (s *analysis) base(e *query.Expr) *column {
	if e.Op != query.OpColumn || e.Source.Table == nil {
		return nil
	}
	return s.tables[e.Source.Table.Index].columns[e.Column]
}

// originsOf lists the base columns, constants and counts from which an expression takes its value.
func (s *analysis) originsOf(e *query.Expr) []*query.Expr {
	if e.Op == query.OpConst || s.base(e) != nil {
		return []*query.Expr{e}
	}
	all, known := s.origins[e]
	if known {
		return all
	}
	s.origins[e] = nil // a recursive query leads back here
	switch {
	case e.Op == query.OpColumn && e.Source.Query != nil:
		all = s.outputOrigins(e.Source.Query, e.Column)
	case e.Op == query.OpColumn:
		all = s.outputOrigins(s.recursions[e.Source.CTE], e.Column)
	case e.Op == query.OpScalar:
		all = s.outputOrigins(e.Query, 0)
	case isCount(e):
		all = []*query.Expr{e}
	case e.Name == "generate_series":
		all = slices.Concat(s.originsOf(e.Args[0]), s.originsOf(e.Args[1]))
	case e.Name == "unnest":
		for _, element := range e.Args {
			all = append(all, s.originsOf(element)...)
		}
	case e.Op == query.OpAggregate && len(e.Order) > 0 && e.Summarised() == e.Order[0].Expr:
		all = s.originsOf(e.Summarised())
	case e.Type.Kind != query.Bool && !e.IsGrouping():
		for _, arg := range e.Args {
			if arg.Op != query.OpConst || e.Op == query.OpCast {
				all = append(all, s.originsOf(arg)...)
			}
		}
	}
	all = slices.Clip(all[:min(len(all), maxOrigins)])
	s.origins[e] = all
	return all
}

func (s *analysis) outputOrigins(q *query.Query, i int) []*query.Expr {
	switch {
	case q.Select != nil:
		return s.originsOf(q.Select.Items[i].Expr)
	case q.Set != nil:
		return slices.Concat(s.outputOrigins(q.Set.Left, i), s.outputOrigins(q.Set.Right, i))
	}
	var all []*query.Expr
	for _, row := range q.Values {
		all = append(all, s.originsOf(row[i])...)
	}
	return all
}

// unite records that these origins meet.
func (s *analysis) unite(origins []*query.Expr) {
	var first *column
	for _, e := range origins {
		if c := s.base(e); c != nil && first == nil {
			first = c
		} else if c != nil {
			s.merge(first, c)
		}
	}
	varying := slices.DeleteFunc(slices.Clone(origins), func(e *query.Expr) bool { return e.Op == query.OpConst })
	for _, constant := range origins {
		if constant.Op != query.OpConst {
			continue
		}
		for _, e := range varying {
			if c := s.base(e); c != nil {
				s.noteConstant(c, constant.Value)
			} else if isCount(e) && e.Op == query.OpWindow {
				s.noteCount(s.windows[e], constant.Value)
			} else if isCount(e) {
				s.noteCount(s.blocks[e.Block], constant.Value)
				s.noteThreshold(e, constant.Value)
			}
		}
	}
}

func (s *analysis) noteConstant(c *column, v query.Value) {
	d := s.domainOf(c)
	v, ok := convert(v, c.Type.Kind)
	same := func(w query.Value) bool { return w.Kind == v.Kind && w.Compare(v) == 0 }
	if ok && !v.IsNull() && len(d.constants) < maxConstants && !slices.ContainsFunc(d.constants, same) {
		d.constants = append(d.constants, v)
	}
}

func (s *analysis) noteExpr(e *query.Expr) bool {
	s.noteDated(e)
	switch c := s.base(e); {
	case c != nil:
		s.domainOf(c)
		s.read[c.id] = true
	case e.Op == query.OpConst:
		if k := e.Value.Kind; (k.IsNumber() || k.IsMoment() || k == query.Time) && len(s.literals) < maxConstants {
			s.literals = append(s.literals, e.Value)
		}
	case e.Name == "percentile_disc" || e.Name == "percentile_cont":
		s.notePercentile(e)
	case e.Name == "format_number" || e.Name == "mysql_format":
		s.noteDigits(e)
	case e.Name == "find_in_set":
		s.noteLists(e)
	case searchesText(e):
		s.noteMatches(e)
	case strings.HasSuffix(e.Name, "length"):
		s.measuresText = true
	case e.Op == query.OpAny || e.Op == query.OpAll:
		for i, field := range fieldsOf(e.Args[0]) {
			s.unite(slices.Concat(s.originsOf(field), s.outputOrigins(e.Query, i)))
		}
	case e.Op == query.OpConcat || e.Name == "concat":
		s.noteRunTogether(e.Args)
	case e.Op == query.OpLike && e.Args[1].Op == query.OpConst:
		for _, origin := range s.originsOf(e.Args[0]) {
			if c := s.base(origin); c != nil {
				s.domainOf(c).patterns = append(s.domainOf(c).patterns, e.Args[1].Value.Text)
			}
		}
	case e.Op.IsComparison(), e.Op == query.OpDistinct, e.Op == query.OpBetween, e.Op == query.OpIn,
		e.Op == query.OpLike, e.Op == query.OpCoalesce, e.Name == "nullif", e.Name == "greatest", e.Name == "least", e.Name == "overlaps":
		if e.Op == query.OpIn && len(e.Args) > 1+longList {
			s.listed += len(e.Args)
		}
		s.uniteFields(e.Args)
		for _, arg := range e.Args {
			for _, bound := range e.Args[:min(len(e.Args), 3)] {
				if bound.Op == query.OpConst && bound.Value.Kind.IsNumber() && arg.Op != query.OpConst {
					s.noteScaled(arg, bound.Value)
					if sum := s.boundedSum(arg); sum != nil {
						s.noteThreshold(sum, bound.Value)
					}
				}
			}
		}
	}
	return true
}

// noteRunTogether offers 1 and 11, or A and AA, to values that are joined with nothing between them: in either order
// they make the same text.
func (s *analysis) noteRunTogether(parts []*query.Expr) {
	if slices.ContainsFunc(parts, func(e *query.Expr) bool {
		return e.Op == query.OpConst || e.Op == query.OpConcat && e.Args[1].Op == query.OpConst
	}) {
		return
	}
	var previous *column
	for _, part := range parts {
		for _, origin := range s.originsOf(part) {
			c := s.base(origin)
			if c == nil {
				continue
			}
			if c.Type.Kind.IsNumber() {
				s.noteConstant(c, intValue(1))
				s.noteConstant(c, intValue(11))
			} else if c != nil && c.Type.Kind == query.Text {
				s.noteConstant(c, query.TextValue("A"))
				s.noteConstant(c, query.TextValue("AA"))
			}
			if previous != nil && previous != c && previous.table == c.table {
				s.runTogether = append(s.runTogether, [2]*column{previous, c})
			}
			previous = c
		}
	}
}

func (s *analysis) uniteFields(args []*query.Expr) {
	for i := range fieldsOf(args[0]) {
		var origins []*query.Expr
		for _, arg := range args {
			if arg.Op == query.OpScalar && i < len(arg.Query.Columns) {
				origins = append(origins, s.outputOrigins(arg.Query, i)...)
			} else if fields := fieldsOf(arg); i < len(fields) {
				origins = append(origins, s.originsOf(fields[i])...)
			}
		}
		s.unite(origins)
	}
}

func fieldsOf(e *query.Expr) []*query.Expr {
	if e.Op == query.OpRow {
		return e.Args
	}
	return []*query.Expr{e}
}
