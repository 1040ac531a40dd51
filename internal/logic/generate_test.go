package logic

import (
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"slices"
	"strings"

	"qrhint/internal/query/dialect"
)

// writer writes a random query. Each choice depends only on the seed and on its path in the query, so a second
// query with a few choices changed is the first one respelled, or a near miss of it.
type writer struct {
	seed    uint64
	dialect *dialect.Dialect
	changed map[string]uint64
	paths   []string // of the choices made
	styles  []string // those of them that choose among kindred spellings
}

// writePair writes two queries that differ in a few choices.
func writePair(seed uint64, d *dialect.Dialect) (target, learner string) {
	w := &writer{seed: seed, dialect: d, changed: map[string]uint64{}}
	target = w.statement()
	randomCalls := rand.New(rand.NewPCG(seed, 1))
	for learner = target; learner == target || randomCalls.IntN(3) == 0; learner = w.statement() {
		paths := w.styles
		if randomCalls.IntN(3) == 0 {
			paths = w.paths
		}
		// Of two choices, the one nearer to the root is changed.
		first, second := paths[randomCalls.IntN(len(paths))], paths[randomCalls.IntN(len(paths))]
		if len(second) < len(first) {
			first = second
		}
		w.changed[first]++
	}
	return target, learner
}

func (w *writer) pick(path string, n int) int {
	w.paths = append(w.paths, path)
	h := fnv.New64a()
	fmt.Fprint(h, path, w.changed[path])
	return rand.New(rand.NewPCG(w.seed, h.Sum64())).IntN(n)
}

func (w *writer) oneOf(path string, options ...string) string {
	return options[w.pick(path, len(options))]
}

// style picks one of several forms, most of them alike in meaning, and puts the parts in for $1, $2 and so on.
func (w *writer) style(path string, forms []string, parts ...string) string {
	w.styles = append(w.styles, path+"~")
	var pairs []string
	for i, part := range parts {
		pairs = append(pairs, fmt.Sprint("$", i+1), part)
	}
	forms = slices.DeleteFunc(slices.Clone(forms), func(form string) bool {
		return slices.ContainsFunc(foreignWords[w.dialect], func(word string) bool { return strings.Contains(form, word) })
	})
	return strings.NewReplacer(pairs...).Replace(w.oneOf(path+"~", forms...))
}

// foreignWords marks the forms that a dialect lacks.
var foreignWords = map[*dialect.Dialect][]string{
	dialect.Postgres: {"BINARY", "DATE_FORMAT"},
	dialect.MariaDB:  {"FULL", "FILTER", "DISTINCT FROM", "NULLS", "ILIKE", "TO_CHAR", "DATE_TRUNC", "DOW", "STRPOS", "STARTS_WITH", "DISTINCT ON", "::"},
}

// scope lists the columns in sight.
type scope struct{ numbers, texts []string }

func (s scope) and(t scope) scope {
	return scope{slices.Concat(s.numbers, t.numbers), slices.Concat(s.texts, t.texts)}
}

func (w *writer) column(path string, s scope) string { return w.oneOf(path+"c", s.numbers...) }

func (w *writer) number(path string, s scope, depth int) string {
	kind := w.pick(path, 14)
	if depth == 0 || kind > 6 {
		return w.column(path, s)
	}
	x, y, n := w.number(path+"x", s, depth-1), w.column(path+"y", s), w.oneOf(path+"n", "0", "1", "2", "-1")
	switch kind {
	case 0:
		return n + " + 0"
	case 1:
		return w.style(path, []string{"($1 + $2)", "($2 + $1)", "(2 * $1 + $2 - $1)", "($1 + $2 * 1)", "($1 + $1 * 0)"}, x, y)
	case 2:
		return w.style(path, []string{"COALESCE($1, $2)", "CASE WHEN $1 IS NULL THEN $2 ELSE $1 END", "GREATEST($1, $2)", "$1"}, x, n)
	case 3:
		return w.style(path, []string{"CASE WHEN $1 THEN $2 ELSE $3 END", "CASE WHEN NOT $1 THEN $3 ELSE $2 END", "CASE WHEN $1 THEN $2 END"},
			w.condition(path+"w", s, depth-1), x, n)
	case 4:
		return w.style(path, []string{"($1 / 2)", "($1 * 2 / 4)", "FLOOR($1 / 2.0)", "ROUND($1 * 0.5)", "(($1 - $1 % 2) / 2)", "($1 / 2.0)"}, x)
	case 5:
		return w.style(path, []string{"($1 * $2)", "($2 * $1)", "($1 * ABS($2))", "($1 * NULLIF($2, 0))"}, x, y)
	}
	from, inner := w.source(path+"f", depth-1)
	return fmt.Sprintf("(SELECT %s FROM %s WHERE %s = %s)", w.aggregate(path+"a", inner), from, w.column(path+"k", inner), y)
}

func (w *writer) aggregate(path string, s scope) string {
	forms := [][]string{
		{"COUNT(*)", "COUNT($1)", "SUM(1)", "COUNT(DISTINCT $1)", "COALESCE(SUM(1), 0)"},
		{"SUM($1 + $2)", "(SUM($1) + SUM($2))", "SUM($2 + $1)", "SUM(DISTINCT $1 + $2)", "(SUM(DISTINCT $1) + SUM(DISTINCT $2))"},
		{"MAX($1)", "(0 - MIN(0 - $1))", "MIN($1)", "MAX(DISTINCT $1)", "SUM($1)", "AVG($1)", "(MAX($1 + 1) - 1)"},
		{"AVG($1)", "(SUM($1) * 1.0 / NULLIF(COUNT($1), 0))", "(SUM($1) * 1.0 / NULLIF(COUNT(*), 0))", "AVG(DISTINCT $1)"},
		{"COUNT(CASE WHEN $3 THEN 1 END)", "SUM(CASE WHEN $3 THEN 1 ELSE 0 END)", "COUNT(*) FILTER (WHERE $3)", "SUM(CASE WHEN $3 THEN 1 END)"},
	}
	return w.style(path, forms[w.pick(path, len(forms))], w.number(path+"x", s, w.pick(path+"d", 2)), w.column(path+"y", s), w.condition(path+"w", s, 0))
}

func (w *writer) condition(path string, s scope, depth int) string {
	x, y := w.number(path+"x", s, depth/2), w.oneOf(path+"v", "1", "2", w.column(path+"y", s))
	var forms []string
	switch kind := w.pick(path, 5+min(depth, 1)*7); kind {
	case 0:
		forms = []string{"$1 = $2", "NOT $2 <> $1", "$1 IN ($2, NULL)", "$1 IS NOT DISTINCT FROM $2", "$1 BETWEEN $2 AND $2"}
	case 1, 2:
		forms = []string{"$1 > $2", "$2 + 1 <= $1", "NOT $1 <= $2", "($1 <= $2) IS NOT TRUE", "$1 >= $2", "$1 <> $2"}
	case 3:
		forms = []string{"$1 IS NOT NULL", "$1 = $1", "$1 >= 0", "1 = 1", "$1 IS NULL"}
	case 4:
		x = w.oneOf(path+"t", s.texts...)
		forms = []string{"$1 LIKE 'a%'", "$1 >= 'a' AND $1 < 'b'", "$1 LIKE 'a%' OR $1 = 'ab'", "$1 LIKE 'a%' OR $1 = 'Ab'", "$1 = 'a'",
			"$1 LIKE 'a'", "$1 = 'A'", "$1 LIKE 'a%' AND $1 NOT LIKE 'b%'", "$1 LIKE 'a%' OR $1 LIKE 'a_'", "$1 ILIKE 'a%'", "BINARY $1 = 'a'"}
	case 5, 6, 7:
		x, y = w.condition(path+"l", s, depth-1), w.condition(path+"r", s, depth-1)
		forms = []string{"$1 AND $2", "NOT (NOT $2 OR NOT $1)", "$1"}
		if kind == 7 {
			forms = []string{"$1 OR $2", "$2 OR $1", "$1 OR NOT $1 AND $2"}
		}
	default:
		return w.subquery(path, s, depth, x, kind-8)
	}
	return "(" + w.style(path, forms, x, y) + ")"
}

func (w *writer) subquery(path string, s scope, depth int, x string, kind int) string {
	from, inner := w.source(path+"f", depth-1)
	seen := inner
	if w.pick(path+"o", 2) == 0 {
		seen = inner.and(s)
	}
	member := []string{"$1 IN (SELECT $2 $3)", "EXISTS (SELECT 1 $3 AND $2 = $1)", "$1 = ANY (SELECT DISTINCT $2 $3)",
		"(SELECT COUNT(*) $3 AND $2 = $1) > 0", "$1 IN (SELECT $2 $3 AND $2 IS NOT NULL GROUP BY $2)"}
	forms := member
	if kind >= 2 {
		forms = []string{"$1 >= ALL (SELECT $2 $3)", "NOT EXISTS (SELECT 1 $3 AND $2 > $1)", "$1 >= (SELECT MAX($2) $3)",
			"NOT $1 < ANY (SELECT $2 $3)", "$1 >= (SELECT $2 $3 ORDER BY 1 DESC LIMIT 1)"}
	}
	rows := fmt.Sprintf("FROM %s WHERE %s", from, w.condition(path+"w", seen, depth-1))
	return "(" + []string{"", "NOT "}[kind%2] + "(" + w.style(path, forms, x, w.column(path+"k", inner), rows) + "))"
}

// source writes a table or a subquery, named after its path.
func (w *writer) source(path string, depth int) (string, scope) {
	name := "t" + path
	columns := func(names ...string) []string {
		for i := range names {
			names[i] = name + "." + names[i]
		}
		return names
	}
	switch w.pick(path, 4+min(depth, 1)*2) {
	case 0:
		return "shop " + name, scope{columns("id", "code"), columns("name", "city")}
	case 1, 2:
		return "item " + name, scope{columns("id", "shop", "kit", "stock", "price"), columns("name")}
	case 3:
		return "sale " + name, scope{columns("item", "units", "rebate"), []string{"'a'"}}
	}
	return "(" + w.compound(path+"q", depth-1) + ") " + name, scope{columns("a", "b"), columns("c")}
}

func (w *writer) from(path string, depth int) (string, scope) {
	from, s := w.source(path+"l", depth)
	for i := range w.pick(path, 5) / 2 {
		path := fmt.Sprint(path, i)
		right, t := w.source(path, depth)
		on := w.column(path+"l", s) + " = " + w.column(path+"r", t)
		if w.pick(path+"w", 3) == 0 {
			on += " AND " + w.condition(path+"w", s.and(t), 0)
		}
		forms := []string{"$1 JOIN $2 ON $3", "$2 JOIN ($1) ON $3", "$1 LEFT JOIN $2 ON $3", "$2 RIGHT JOIN ($1) ON $3", "$1 RIGHT JOIN $2 ON $3", "$1 FULL JOIN $2 ON $3"}
		if i == 0 {
			forms[1], forms[3] = "$2 JOIN $1 ON $3", "$2 RIGHT JOIN $1 ON $3"
		}
		if w.pick(path+"u", 3) == 0 {
			// Nothing else reads the new source, so the join can be left out.
			forms = append(forms, "$1 /**/")
			if from = w.style(path, forms, from, right, on); strings.HasSuffix(from, "/**/") {
				break
			}
			continue
		}
		from, s = w.style(path, forms, from, right, on), s.and(t)
	}
	return from, s
}

// block writes a SELECT of two numbers, a and b, and a text, c.
func (w *writer) block(path string, depth int) string {
	from, s := w.from(path+"f", depth)
	rows := "FROM " + from + " WHERE " + w.condition(path+"w", s, depth)
	a, b, c := w.column(path+"a", s), w.number(path+"b", s, depth), w.oneOf(path+"t", append(s.texts, "'a'")...)
	forms := []string{"SELECT $1 AS a, $2 AS b, $3 AS c $4", "SELECT DISTINCT $1 AS a, $2 AS b, $3 AS c $4", "SELECT $1 AS a, $2 AS b, $3 AS c $4 GROUP BY 1, 2, 3"}
	having := ""
	switch w.pick(path, 8) {
	case 0, 1:
		b, c = w.aggregate(path+"g", s), w.column(path+"k", s)
		having = w.style(path+"h", []string{"1 = 1", "$1 > 0", "$1 >= 1", "$1 > 1", "$1 IS NOT NULL"}, w.aggregate(path+"h", s))
		forms = []string{"SELECT $1 AS a, $2 AS b, 'a' AS c $4 GROUP BY $1 HAVING $5", "SELECT DISTINCT $1 AS a, $2 AS b, 'a' AS c $4 GROUP BY $1, $3 HAVING $5",
			"SELECT $1 AS a, $2 AS b, 'a' AS c $4 GROUP BY $3, $1 HAVING $5", "SELECT MAX($1) AS a, $2 AS b, 'a' AS c $4 GROUP BY $1 HAVING $5"}
	case 2:
		a, b = w.aggregate(path+"g", s), w.aggregate(path+"h", s)
		forms = []string{"SELECT $1 AS a, $2 AS b, 'a' AS c $4", "SELECT DISTINCT $1 AS a, $2 AS b, 'a' AS c $4", "SELECT $1 AS a, $2 AS b, 'a' AS c $4 HAVING COUNT(*) > 0"}
	case 3:
		b = w.style(path+"o", []string{"RANK() OVER ($1)", "DENSE_RANK() OVER ($1)", "ROW_NUMBER() OVER ($1)", "COUNT(*) OVER ($1)", "SUM(1) OVER ($1)", "MAX($2) OVER ($1)", "LAG($2) OVER ($1)"},
			w.style(path+"p", []string{"ORDER BY $1", "ORDER BY $1, $2", "PARTITION BY $2 ORDER BY $1", "ORDER BY $1 + 1"}, a, w.column(path+"k", s)), a)
		forms = forms[:2]
	}
	return w.style(path, forms, a, b, c, rows, having)
}

func (w *writer) compound(path string, depth int) string {
	left := w.block(path+"l", depth)
	forms := [][]string{
		{"$1 UNION $2", "$2 UNION $1", "$1 UNION ALL $2", "$2 UNION ALL $1"},
		{"$1 INTERSECT $2", "$2 INTERSECT $1", "$1 EXCEPT $2", "$1 EXCEPT ALL $2", "$1 INTERSECT ALL $2", "$1"},
	}
	if kind := w.pick(path, 12); kind < len(forms) {
		return w.style(path, forms[kind], left, w.block(path+"r", depth/2))
	}
	return left
}

func (w *writer) statement() string {
	w.paths, w.styles = nil, nil
	// Small queries are cheap, and a change in them shows more often.
	depths := []int{0, 0, 0, 0, 1, 1, 1, 2}
	text := w.compound("", depths[w.pick("depth", len(depths))])
	if w.pick("order", 4) == 0 {
		text += w.style("order", []string{" ORDER BY 1", " ORDER BY 1, 2", " ORDER BY 1, 2, 3", " ORDER BY 1 NULLS FIRST", " ORDER BY 1, 2 DESC", ""})
		text += w.oneOf("limit", "", "", " LIMIT 1", " LIMIT 2", " LIMIT 1 OFFSET 1")
	}
	return text
}
