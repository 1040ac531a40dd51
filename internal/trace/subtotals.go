package trace

import (
	"fmt"
	"strings"

	"qrhint/internal/query"
)

// groupingSummary says how GROUP BY parts the rows. Under grouping sets the step shows the groups by all keys.
func (b *block) groupingSummary() string {
	if n := b.GroupingSets(); n > 0 {
		return fmt.Sprintf("The rows are grouped in %d ways, each by a set of the keys. A line parts those that differ in any key.", n)
	}
	return "Rows that agree in the keys go into one group. A line parts the groups."
}

// watchTotals has a step of groups compute which keys each row does without, and returns what notes that on the rows.
// It tells the NULL of a total from one in the data.
func (b *block) watchTotals(s *step) (note func([]Row) []Row) {
	var names []string
	var places []int
	for _, key := range b.GroupBy {
		if b.GroupingSets() > 0 && b.KeyFor(key.Expr) == key {
			omitted := &query.Expr{Op: query.OpAggregate, Name: "grouping", Type: counter, Args: []*query.Expr{key.Expr}, Block: b.Select}
			names, places = append(names, b.value(key.Expr).Name), append(places, s.hide(omitted))
		}
	}
	return func(rows []Row) []Row {
		for i, row := range rows {
			var over []string
			for k, place := range places {
				if whole(row.values[place]) == 1 {
					over = append(over, names[k])
				}
			}
			if over != nil {
				rows[i].Note = "total over every " + strings.Join(over, " and ")
			}
		}
		return rows
	}
}
