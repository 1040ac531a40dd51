package tutor

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"qrhint/internal/slicex"
)

// A draft is a query in parts, so that a test can break one of them.
type draft struct {
	distinct                   bool
	items, tables              []string
	where, keys, having, order []string
	limit                      string
}

func (d draft) String() string {
	text := "SELECT "
	if d.distinct {
		text += "DISTINCT "
	}
	text += strings.Join(d.items, ", ")
	for _, c := range []struct {
		keyword, separator string
		parts              []string
	}{{"FROM", ", ", d.tables}, {"WHERE", " AND ", d.where}, {"GROUP BY", ", ", d.keys}, {"HAVING", " AND ", d.having}, {"ORDER BY", ", ", d.order}} {
		if len(c.parts) > 0 {
			text += " " + c.keyword + " " + strings.Join(c.parts, c.separator)
		}
	}
	return text + d.limit
}

type dice struct{ *rand.Rand }

func (r dice) pick(options ...string) string { return options[r.IntN(len(options))] }

func (r dice) some(n int, options []string) []string {
	return slicex.Map(r.Perm(len(options))[:min(n, len(options))], func(i int) string { return options[i] })
}

// A joinable is a table of the company schema, with what a query may say of it.
type joinable struct {
	table, link      string
	numbers, letters []string
}

var joinables = []joinable{
	{"employee e", "", []string{"e.salary", "e.bonus"}, []string{"e.job", "e.name"}},
	{"department d", "d.id = e.department_id", []string{"d.budget"}, []string{"d.city"}},
	{"assignment a", "a.employee_id = e.id", []string{"a.hours"}, nil},
	{"employee m", "m.id = e.manager_id", []string{"m.salary"}, []string{"m.job"}},
}

func (r dice) atom(numbers, letters []string) string {
	switch r.IntN(8) {
	case 0:
		return r.pick(letters...) + " " + r.pick("=", "<>") + " " + r.pick("'Cook'", "'Oslo'", "'Ada'")
	case 1:
		return r.pick(letters...) + " LIKE " + r.pick("'A%'", "'%k'")
	case 2:
		return "e.bonus IS " + r.pick("NULL", "NOT NULL")
	case 3:
		return fmt.Sprintf("%s (SELECT * FROM project p WHERE p.lead_id = e.id AND p.id %s 5)", r.pick("EXISTS", "NOT EXISTS"), r.pick("<", ">"))
	case 4:
		return "(" + r.atom(numbers, letters) + " OR " + r.atom(numbers, letters) + ")"
	}
	return fmt.Sprintf("%s %s %d", r.pick(numbers...), r.pick("<", "<=", ">", ">=", "="), 10*(1+r.IntN(9)))
}

// broken returns a random query, and the same with up to three mistakes anywhere.
func (r dice) broken() (right, wrong draft) {
	var numbers, letters []string
	for i, j := range joinables {
		if i == 0 || r.IntN(3) == 0 {
			right.tables, numbers, letters = append(right.tables, j.table), append(numbers, j.numbers...), append(letters, j.letters...)
			if j.link != "" {
				right.where = append(right.where, j.link)
			}
		}
	}
	for range r.IntN(4) {
		right.where = append(right.where, r.atom(numbers, letters))
	}
	aggregate := func() string {
		return r.pick("COUNT(", "SUM(", "MIN(", "MAX(", "COUNT(DISTINCT ") + r.pick(numbers...) + ")"
	}
	condition := func() string { return aggregate() + r.pick(" > ", " >= ", " < ") + r.pick("2", "3") }
	if r.IntN(2) == 0 {
		right.keys = r.some(1+r.IntN(2), letters)
		right.items = append(slices.Clone(right.keys), aggregate())
		if r.IntN(2) == 0 {
			right.having = []string{condition()}
		}
	} else {
		right.items, right.distinct = r.some(1+r.IntN(3), slices.Concat(numbers, letters)), r.IntN(3) == 0
	}
	if r.IntN(4) == 0 {
		right.order = []string{right.items[0] + r.pick("", " DESC")}
	}

	wrong = right
	change := func(parts []string, fresh string) []string {
		parts = slices.Clone(parts)
		switch at := r.IntN(len(parts) + 1); {
		case at == len(parts):
			return append(parts, fresh)
		case r.IntN(2) == 0:
			return slices.Delete(parts, at, at+1)
		default:
			parts[at] = fresh
			return parts
		}
	}
	for range 1 + r.IntN(3) {
		switch r.IntN(9) {
		case 0:
			wrong.tables = change(wrong.tables, r.pick("project x", "department y"))
		case 1:
			wrong.keys = change(wrong.keys, r.pick(letters...))
		case 2:
			wrong.having = change(wrong.having, condition())
		case 3:
			wrong.items = change(wrong.items, r.pick(aggregate(), r.pick(letters...)))
		case 4:
			wrong.items, wrong.distinct = r.some(len(wrong.items), wrong.items), r.IntN(2) == 0
		case 5:
			wrong.order, wrong.limit = change(wrong.order, right.items[0]+" DESC"), r.pick("", " LIMIT 2")
		default:
			wrong.where = change(wrong.where, r.atom(numbers, letters))
		}
	}
	return right, wrong
}

func TestFixesEndInAProof(t *testing.T) {
	c, r := newChecker(t), dice{rand.New(rand.NewPCG(2024, 1))}
	rejected, rewritten := 0, 0
	queries := 200
	if testing.Short() {
		queries = 15
	}
	for rejected < queries {
		right, wrong := r.broken()
		texts, reports := follow(t, c, builtin(t, "company", right.String()), wrong.String())
		if len(reports) == 1 {
			continue // the change broke the syntax, or nothing
		}
		rejected++
		// A stray table that does no harm is left where it is, and the prover cannot always show that it does none.
		last := len(reports) - 1
		tables := func(text string) int { return strings.Count(text, ", project ") + strings.Count(text, ", department ") }
		if reports[last].Verdict != Correct && tables(texts[last]) == tables(right.String()) {
			t.Errorf("target %s: the fixes end without a proof: %q", right, texts)
		}
		if slices.ContainsFunc(reports, func(r Report) bool { return r.Rewrite }) {
			rewritten++
			t.Logf("target %s: rewritten in %q", right, texts)
		}
	}
	if rewritten > rejected/50 {
		t.Errorf("%d of %d queries were rewritten", rewritten, rejected)
	}
}

// injected writes a WHERE over distinct columns of a wide table, and the same with some atoms wrong. Each
// wrong one stands between « and ».
func (r dice) injected(atoms, mistakes int) (right, wrong string) {
	at := r.Perm(atoms)[:mistakes]
	operators := []string{"<", "<=", ">", ">=", "=", "<>"}
	var rights, wrongs []string
	for i := range atoms {
		column, op, value := i, r.IntN(len(operators)), 10*(1+r.IntN(9))
		rights = append(rights, fmt.Sprintf("c%d %s %d", column, operators[op], value))
		wrongs = append(wrongs, rights[i])
		if slices.Contains(at, i) {
			switch r.IntN(3) {
			case 0:
				op = (op + 1 + r.IntN(len(operators)-1)) % len(operators)
			case 1:
				value += 5
			default:
				column += wideColumns / 2
			}
			wrongs[i] = fmt.Sprintf("«c%d %s %d»", column, operators[op], value)
		}
	}
	for first := 0; first < atoms; {
		end := min(atoms, first+1+r.IntN(3))
		group := func(atoms []string) string {
			if end-first == 1 {
				return " AND " + atoms[first]
			}
			return " AND (" + strings.Join(atoms[first:end], " OR ") + ")"
		}
		right, wrong, first = right+group(rights), wrong+group(wrongs), end
	}
	const head = "SELECT id FROM wide WHERE"
	return head + right[len(" AND"):], head + wrong[len(" AND"):]
}

const wideColumns = 80

func wide(target string) Problem {
	ddl := "CREATE TABLE wide (id int PRIMARY KEY"
	for i := range wideColumns {
		ddl += fmt.Sprintf(", c%d int", i)
	}
	return Problem{Schema: ddl + ")", Solutions: []string{target}}
}

var unmark = strings.NewReplacer("«", "", "»", "")

func TestInjectedMistakesAreTheSites(t *testing.T) {
	queries := 1000
	if testing.Short() {
		queries = 40
	}
	c, r := newChecker(t), dice{rand.New(rand.NewPCG(2024, 2))}
	exact := 0
	for range queries {
		right, wrong := r.injected(3+r.IntN(7), 1+r.IntN(3))
		text := unmark.Replace(wrong)
		if got := marked(text, c.Check(t.Context(), wide(right), text).Sites); got == wrong {
			exact++
		} else {
			t.Logf("target %s\nwant %s\n got %s", right, wrong, got)
		}
	}
	t.Logf("%d of %d exact", exact, queries)
	if exact < queries*95/100 {
		t.Errorf("only %d of %d queries got exactly their mistakes as sites", exact, queries)
	}
}
