package change

import (
	"fmt"
	"slices"
	"strings"

	"qrhint/internal/engine"
	"qrhint/internal/query"
)

// Listing is the edits of one table, for a person.
type Listing struct {
	Table   *query.Table
	Summary string // such as "2 rows of staff updated"
	// Rows each begin with a word for what they are: inserted, deleted, old, new, or Same.
	Rows []query.Row
}

// Same is the word for a row that is assigned the values it has.
const Same = "same"

// Listings lists the tables that are edited. The named one comes first, even if nothing happens to it.
func (e *Effect) Listings(named *query.Table) []Listing {
	all := []Listing{{Table: named}}
	counts := []map[string]int{{}}
	for _, edit := range e.Edits {
		if edit.Table != all[len(all)-1].Table {
			all, counts = append(all, Listing{Table: edit.Table}), append(counts, map[string]int{})
		}
		l, count := &all[len(all)-1], counts[len(all)-1]
		add := func(word string, row query.Row) {
			l.Rows = append(l.Rows, slices.Concat(query.Row{query.TextValue(word)}, row))
		}
		switch {
		case edit.Old == nil:
			add("inserted", edit.New)
			count["inserted"]++
		case edit.New == nil:
			add("deleted", edit.Old)
			count["deleted"]++
		case edit.Idle():
			add(Same, edit.Old)
			count["updated"]++
		default:
			add("old", edit.Old)
			add("new", edit.New)
			count["updated"]++
		}
	}
	for i := range all {
		all[i].Summary = summary(all[i].Table, counts[i])
	}
	return all
}

func summary(t *query.Table, counts map[string]int) string {
	var parts []string
	for _, verb := range []string{"inserted", "updated", "deleted"} {
		switch n := counts[verb]; {
		case n == 0:
		case parts != nil:
			parts = append(parts, fmt.Sprint(n, " ", verb))
		case n == 1:
			parts = append(parts, "1 row "+verb)
		default:
			parts = append(parts, fmt.Sprint(n, " rows ", verb))
		}
	}
	if parts == nil {
		return "no row changed in " + t.Name
	}
	return strings.Join(parts, ", ") + " in " + t.Name
}

// Explain words the failure of a change.
func Explain(failure *engine.RuntimeError) string {
	if failure.Avoidable {
		return "the server may refuse this, depending on the order in which it takes the rows: " + failure.Message
	}
	return "the server would refuse this, and change nothing: " + failure.Message
}
