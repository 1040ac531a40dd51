package change

import (
	"slices"
	"strconv"
	"strings"

	"qrhint/internal/engine"
	"qrhint/internal/query"
	"qrhint/internal/slicex"
)

// maxWays bounds the choices that are tried one by one.
const maxWays = 16

// match is the new values of a row, by one of the rows that it is joined to.
type match struct {
	values query.Row
	joined int
}

// updates lists the ways in which an UPDATE or a DELETE can go.
func (x *run) updates(rows engine.Result) (ways []func(*tables) error) {
	var chosen []int
	matches, oneTable := map[int][]match{}, true
	for i, place := range rows.Places {
		if matches[place.Changed] == nil {
			chosen = append(chosen, place.Changed)
		}
		matches[place.Changed], oneTable = append(matches[place.Changed], match{rows.Rows[i], place.Joined}), oneTable && place.Joined >= 0
	}
	count := 1
	for _, i := range chosen {
		slices.SortStableFunc(matches[i], func(a, b match) int { return a.joined - b.joined })
		matches[i] = slices.CompactFunc(matches[i], func(a, b match) bool { return compareRows(a.values, b.values) == 0 })
		count = min(count*len(matches[i]), maxWays+1)
	}
	x.Choice = x.root.Select.FromClause
	// A server takes the first match that it meets, and it reads one table forwards or, from a hash table, backwards.
	ends := count > 1 && (oneTable || count > maxWays)
	if ends {
		count, x.sampled = 2, !oneTable
	}
	for way := range count {
		ways = append(ways, func(t *tables) error {
			rest := way
			for _, i := range chosen {
				n := len(matches[i])
				pick := rest % n
				if rest /= n; ends {
					pick = way * (n - 1)
				}
				if err := t.apply(t.of(x.change.Table())[i], matches[i][pick].values); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return ways
}

// apply deletes a row, or gives it the assigned ones of the values.
func (t *tables) apply(s *slot, values query.Row) error {
	if t.change.Kind == query.Delete {
		return t.set(t.change.Table(), s, nil)
	}
	row := slices.Clone(s.now)
	for _, a := range t.change.Set {
		row[a.Column] = values[a.Column]
	}
	return t.update(s, row)
}

// update is set for a row of the named table, which the server stamps if it is altered.
func (t *tables) update(s *slot, row query.Row) error {
	before, stamps := s.now, t.change.Stamps
	if err := t.set(t.change.Table(), s, row); err != nil || stamps == nil || compareRows(before, row) == 0 {
		return err
	}
	values, err := t.evaluate(&t.stamp, nil, valuesOf(stamps))
	for i := 0; err == nil && i < len(stamps); i++ {
		row[stamps[i].Column] = values[i]
	}
	return err
}

func valuesOf(set []*query.Assignment) []*query.Expr {
	return slicex.Map(set, func(a *query.Assignment) *query.Expr { return a.Value })
}

// set puts a row into a slot, or with nil empties it.
func (t *tables) set(table *query.Table, s *slot, row query.Row) error {
	if row != nil {
		if err := t.complete(table, row); err != nil {
			return err
		}
		if _, err := t.engine.RowViolation(table, row); err != nil {
			return t.blame(broken(err), table, s)
		}
	}
	for i := 0; s.now != nil && i < len(row); i++ {
		if row[i].Kind != query.Text && row[i].Kind.SameFamily(s.now[i].Kind) && t.sameCells(table, s.now, row, []int{i}) {
			row[i] = s.now[i] // a float may have been written with more digits than it holds
		}
	}
	if s.now != nil {
		t.moves = append(t.moves, move{table, s.now, row})
	}
	s.now, s.touched = row, true
	return nil
}

// complete makes a row what its table stores: with text cut to length where only spaces go, and its generated columns.
func (x *run) complete(table *query.Table, row query.Row) error {
	for i, column := range table.Columns {
		v, t := &row[i], column.Type
		if x.schema.Dialect.Affinities {
			*v = x.withAffinity(*v, column)
			continue
		}
		if v.Kind != query.Text {
			continue
		}
		if letters := []rune(v.Text); t.Length > 0 && len(letters) > t.Length && strings.Trim(string(letters[t.Length:]), " ") == "" {
			v.Text = string(letters[:t.Length])
		}
		if t.Padded {
			v.Text = strings.TrimRight(v.Text, " ")
		}
		for n := 0; t.Named != nil && n < len(t.Named.Labels); n++ {
			if label := t.Named.Labels[n]; t.Collation.Key(label) == t.Collation.Key(v.Text) {
				v.Text = label
			}
		}
	}
	for i := range table.Columns {
		if column := &table.Columns[i]; column.Fill.Generated {
			f := x.generated[column]
			values, err := x.evaluate(&f, []*query.Source{table.Self}, []*query.Expr{column.Fill.Formula}, row)
			if x.generated[column] = f; err != nil {
				return err
			}
			if row[i] = values[0]; x.schema.Dialect.Affinities {
				row[i] = x.withAffinity(row[i], *column)
			}
		}
	}
	return nil
}

// withAffinity is what SQLite stores of a value, in the kind of its column if it is one of those.
func (x *run) withAffinity(v query.Value, column query.Column) query.Value {
	numeric := column.Affinity >= query.NumericAffinity
	if n, ok := query.ParseDecimal(strings.TrimSpace(v.Text)); v.Kind == query.Text && numeric && ok {
		v = query.Value{Kind: query.Float, Num: n}
	}
	if moment, ok := query.CalendarValue(v.Text, column.Type.Kind); v.Kind == query.Text && ok {
		return moment
	}
	switch {
	case !v.Kind.IsNumber():
	case column.Affinity == query.TextAffinity:
		text := v.Num.RatString()
		if v.Kind == query.Float {
			f, _ := v.Num.Float64()
			if text = strconv.FormatFloat(f, 'g', 15, 64); v.Num.IsInt() {
				text += ".0"
			}
			x.Unstable = x.Unstable || len(text) > 15 || strings.Contains(text, "e") // versions spell those differently
		}
		return query.TextValue(text)
	case column.Affinity == query.RealAffinity:
		v.Kind = query.Float
	case column.Type.Kind == query.Numeric:
		v.Kind = query.Numeric
	case !v.Num.IsInt() || !numeric:
	case column.Type.Kind == query.Bool && v.Num.Sign() >= 0 && v.Num.Num().BitLen() <= 1:
		v.Kind = query.Bool
	default:
		v.Kind = query.Int
	}
	return v
}

// sameCells reports whether two rows of a table agree in some columns, as a key sees it, or are both NULL there.
func (x *run) sameCells(table *query.Table, a, b query.Row, columns []int) bool {
	return !slices.ContainsFunc(columns, func(i int) bool {
		one, known := x.key(table, a, []int{i})
		other, alsoKnown := x.key(table, b, []int{i})
		return known != alsoKnown || one != other
	})
}

func (x *run) key(table *query.Table, row query.Row, columns []int) (string, bool) {
	if row == nil {
		return "", false
	}
	return x.engine.Key(row, columns, table, columns)
}
