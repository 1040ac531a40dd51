package engine

import (
	_ "embed"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"

	"qrhint/internal/query/dialect"
)

//go:embed testdata/grammar.txt
var grammar string

// generator writes random queries over the tables of sampleSchema.
type generator struct {
	*rand.Rand
	postgres bool
	rules    map[string][]string
	types    []string
	aliases  int
}

// place is what an expression may use where it stands.
type place struct {
	columns map[string][]string // by type
	outer   *place
	rows    *place // what an aggregate ranges over, if one is allowed
	windows bool
}

func newGenerator(d *dialect.Dialect, seed uint64) *generator {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 1)), postgres: d.Family == dialect.PostgresFamily, rules: map[string][]string{},
		types: []string{"int", "int", "int", "numeric", "numeric", "text", "text", "date", "float", "timestamp", "bool"}}
	if g.postgres {
		g.types = append(g.types, "interval")
	}
	bar := regexp.MustCompile(` \|( \|)*( |$)`)
	for line := range strings.Lines(grammar) {
		rule, choices, ok := strings.Cut(strings.TrimSpace(strings.TrimPrefix(line, d.Family.String())), ":")
		if ok && line[0] != '#' {
			choices = strings.ReplaceAll(choices, "} || {", "}||{")
			g.rules[rule] = append(g.rules[rule], bar.Split(choices, -1)...)
		}
	}
	return g
}

func pick[T any](g *generator, choices ...T) T { return choices[g.IntN(len(choices))] }

func (g *generator) chance(percent int) bool { return g.IntN(100) < percent }

var placeholder = regexp.MustCompile(`\{[a-zT ]+\}`)

// choose expands one choice of a rule, or of the same rule for T.
func (g *generator) choose(role, typ string, at *place, depth int) string {
	choices := g.rules[strings.TrimSpace(role+" "+typ)]
	if generic := g.rules[strings.TrimSpace(role+" T")]; role != "literal" && (choices == nil || g.chance(25)) {
		return g.expand(pick(g, generic...), typ, at, depth)
	}
	choice := pick(g, choices...)
	// The engine refuses a window function before ANY, and MariaDB gets an aggregate there wrong.
	for strings.Contains(choice, "{query") && (at.windows || at.rows != nil && !g.postgres) {
		choice = pick(g, choices...)
	}
	return g.expand(choice, pick(g, g.types...), at, depth)
}

func (g *generator) expand(choice, typ string, at *place, depth int) string {
	return placeholder.ReplaceAllStringFunc(strings.TrimSpace(choice), func(name string) string {
		switch words := strings.Fields(strings.ReplaceAll(strings.Trim(name, "{}"), "T", typ)); {
		case words[0] == "column":
			return g.column(words[1], at)
		case words[0] == "query":
			return g.query(words[1:], &place{columns: at.columns}, depth-1)
		case words[0] == "scalar":
			return "(" + g.scalar(words[1], &place{columns: at.columns}, depth-1) + ")"
		case slices.Contains(g.types, words[0]):
			return g.value(words[0], at, depth-1)
		default:
			return g.expand(pick(g, g.rules[words[0]]...), pick(g, g.types...), at, depth)
		}
	})
}

func (g *generator) column(typ string, at *place) string {
	if at.outer != nil && g.chance(25) {
		return g.column(typ, at.outer)
	}
	if columns := at.columns[typ]; columns != nil {
		return pick(g, columns...)
	}
	return "COALESCE(" + g.choose("literal", typ, at, 0) + ")"
}

func (g *generator) value(typ string, at *place, depth int) string {
	switch {
	case at.windows && typ != "bool" && g.chance(40):
		return g.choose("window", typ, &place{columns: at.columns, rows: at.rows}, 1)
	case at.rows != nil && typ != "bool" && g.chance(50):
		return g.choose("aggregate", typ, at.rows, g.IntN(3))
	case depth > 0 && g.chance(75):
		return g.choose("", typ, at, depth)
	case g.chance(20):
		return g.choose("literal", typ, at, 0)
	}
	return g.column(typ, at)
}

func (g *generator) alias() string {
	g.aliases++
	return fmt.Sprintf("x%d", g.aliases)
}

func (g *generator) someTypes() []string {
	return []string{"int", pick(g, g.types...), pick(g, g.types...)}[g.IntN(2) : 2+g.IntN(2)]
}

// source adds a table's columns to the place.
func (g *generator) source(at *place, depth int, lateral bool) string {
	alias := g.alias()
	if depth <= 0 || g.chance(75) {
		for _, column := range sampleColumns {
			at.columns[column.typ] = append(at.columns[column.typ], alias+"."+column.name)
		}
		return pick(g, "t", "u") + " " + alias
	}
	types, outer, keyword := g.someTypes(), at.outer, ""
	if lateral && g.postgres && g.chance(40) {
		outer, keyword = at, "LATERAL "
	}
	sql := keyword + "(" + g.query(types, outer, depth) + ") " + alias
	for i, typ := range types {
		at.columns[typ] = append(at.columns[typ], fmt.Sprintf("%s.v%d", alias, i))
	}
	return sql
}

func (g *generator) from(at *place, depth int) string {
	if !g.postgres { // MariaDB mistakes an outer column in ON for a constant
		defer func(outer *place) { at.outer = outer }(at.outer)
		at.outer = nil
	}
	sql := g.source(at, depth, false)
	for n := 0; n < 2 && g.chance(30); n++ {
		kind, left := pick(g, "JOIN", "LEFT JOIN", "LEFT JOIN", "RIGHT JOIN", "FULL JOIN", "CROSS JOIN"), g.column("int", at)
		if kind == "FULL JOIN" && !g.postgres {
			kind = "JOIN"
		}
		right := &place{columns: map[string][]string{}, outer: at.outer}
		if kind == "RIGHT JOIN" || kind == "FULL JOIN" {
			sql += " " + kind + " " + g.source(right, depth, false)
			for typ, columns := range right.columns {
				at.columns[typ] = append(at.columns[typ], columns...)
			}
		} else {
			sql, right = sql+" "+kind+" "+g.source(at, depth, true), at
		}
		if kind != "CROSS JOIN" {
			sql += " ON " + left + " = " + g.column("int", right)
			if g.chance(40) {
				sql += " AND " + g.value("bool", at, 1)
			}
		}
	}
	return sql
}

func (g *generator) block(types []string, outer *place, depth int, oneRow bool) string {
	at := &place{columns: map[string][]string{}, outer: outer}
	rest := " FROM " + g.from(at, depth-1)
	if g.chance(45) {
		rest += " WHERE " + g.value("bool", at, max(depth, 1))
	}
	if oneRow || g.chance(30) {
		rows := &place{columns: at.columns}
		at = &place{columns: map[string][]string{}, outer: outer, rows: rows}
		if !oneRow && g.chance(80) {
			var keys []string
			for _, typ := range g.someTypes() {
				key := g.column(typ, rows)
				keys, at.columns[typ] = append(keys, key), append(at.columns[typ], key)
			}
			rest += " GROUP BY " + list(keys)
		}
		if oneRow || g.chance(30) {
			rest += " HAVING COUNT(*) >= 0"
		} else if g.chance(40) {
			rest += " HAVING " + g.value("bool", at, 2)
		}
	}
	// MariaDB 10.11 gets window functions wrong in subqueries, and over constants and DISTINCT aggregates.
	at.windows = g.chance(20) && (g.postgres || outer == nil && at.rows == nil)
	head := pick(g, "SELECT ", "SELECT ", "SELECT ", "SELECT DISTINCT ")
	if !g.postgres && at.rows != nil {
		head = "SELECT " // MariaDB's DISTINCT over groups loses some rows and repeats others
	}
	var items []string
	for i, typ := range types {
		items = append(items, fmt.Sprintf("%s AS v%d", g.value(typ, at, g.IntN(max(depth, 0)+1)), i))
	}
	return head + list(items) + rest
}

func (g *generator) order(width int) string {
	var keys []string
	for _, column := range g.Perm(width)[:1+g.IntN(width)] {
		keys = append(keys, fmt.Sprint(column+1, " ", pick(g, g.rules["direction"]...)))
	}
	return " ORDER BY " + list(keys)
}

// offset avoids a fault of MariaDB's, which ignores OFFSET after a DISTINCT of constants.
func (g *generator) offset(sql string) string {
	if !g.postgres && strings.HasPrefix(sql, "SELECT DISTINCT") {
		return ""
	}
	return " OFFSET 1"
}

func (g *generator) scalar(typ string, outer *place, depth int) string {
	sql := g.block([]string{typ}, outer, depth, g.chance(50))
	if g.chance(60) {
		sql += g.order(1) + " LIMIT 1" + pick(g, "", "", g.offset(sql))
	}
	return sql
}

func (g *generator) query(types []string, outer *place, depth int) string {
	sql := g.block(types, outer, depth, false)
	if g.chance(15) {
		operator := pick(g, "UNION", "INTERSECT", "EXCEPT") + pick(g, " ", " ALL ")
		if !g.postgres && outer != nil {
			operator = "UNION " // with the others MariaDB gets NULL IN (…) wrong
		}
		sql += " " + operator + g.block(types, outer, depth-1, false)
	} else if g.postgres && !strings.HasPrefix(sql, "SELECT DISTINCT") && g.chance(5) {
		return "SELECT DISTINCT ON (1)" + strings.TrimPrefix(sql, "SELECT") + fmt.Sprintf(" ORDER BY 1, %d DESC", len(types))
	}
	if (g.postgres || outer == nil) && g.chance(20) {
		sql += g.order(len(types)) + pick(g, "", " LIMIT 1", " LIMIT 2", " LIMIT 2"+g.offset(sql))
	}
	return sql
}

// statement is a query with deep structure, or one deep expression over a plain table.
func (g *generator) statement() string {
	g.aliases = 0
	if g.chance(60) {
		return g.query(g.someTypes(), nil, 1+g.IntN(2))
	}
	at := &place{columns: map[string][]string{}}
	from := g.source(at, 0, false)
	return "SELECT " + g.choose("", pick(g, g.types...), at, 1+g.IntN(3)) + " FROM " + from
}
