package logic

import (
	"fmt"
	"slices"
	"strings"

	"qrhint/internal/query/dialect"
)

// writeIdiom writes one of the tasks that can be solved in ways of quite different build: first in one form, and then
// in the others, which are those ways and their near misses.
func writeIdiom(seed uint64, d *dialect.Dialect) (forms []string) {
	w := &writer{seed: seed, dialect: d, changed: map[string]uint64{}}
	idioms := []func() string{w.zeros, w.partials, w.partials, w.places, w.places, w.division, w.difference, w.neighbours, w.earlyCut, w.moments, w.ends}
	const draws = 20
	for w.changed["~"] = range uint64(draws) {
		if form := idioms[seed%uint64(len(idioms))](); !slices.Contains(forms, form) {
			forms = append(forms, form)
		}
	}
	return forms
}

// rows writes a FROM with its WHERE, and picks two of its columns.
func (w *writer) rows(path string) (rows, a, b string) {
	from, s := w.source(path+"s", 0)
	if w.pick(path+"join", 4) == 0 {
		from, s = w.from(path+"f", 0)
	}
	where := "1 = 1"
	if w.pick(path+"where", 2) == 0 {
		where = w.condition(path+"w", s, 0)
	}
	return "FROM " + from + " WHERE " + where, w.column(path+"a", s), w.column(path+"b", s)
}

// link picks a parent table, a child, its reference, and one of its numbers.
func (w *writer) link() []string {
	return strings.Fields(w.oneOf("link", "shop item shop stock", "shop item shop kit", "item sale item rebate", "item item kit stock", "shop sale item units"))
}

func (w *writer) zeros() string {
	count := w.style("count", []string{"COUNT(c.$1)", "COUNT(DISTINCT c.$1)", "COUNT(c.$2)", "COUNT(*)", "COALESCE(SUM(c.$1), 0)"}, w.link()[3], w.link()[2])
	const counted, known = "SELECT c.$3, $5 FROM $2 c WHERE c.$3 IS NOT NULL GROUP BY c.$3", "SELECT $3 FROM $2 WHERE $3 IS NOT NULL"
	return w.style("", []string{
		"SELECT p.id, $5 FROM $1 p LEFT JOIN $2 c ON c.$3 = p.id GROUP BY p.id",
		"SELECT p.id, (SELECT $5 FROM $2 c WHERE c.$3 = p.id) FROM $1 p",
		counted + " UNION SELECT id, 0 FROM $1 WHERE id NOT IN (" + known + ")",
		counted + " UNION ALL SELECT id, 0 FROM $1 WHERE id NOT IN (SELECT $3 FROM $2)",
		counted + " UNION (SELECT id, 0 FROM $1 EXCEPT SELECT $3, 0 FROM $2)",
		counted + " UNION SELECT id, 0 FROM $1 EXCEPT SELECT $3, 0 FROM $2",
		counted + " UNION SELECT id, 0 FROM $1",
		"SELECT c.$3, $5 FROM $2 c GROUP BY c.$3 UNION SELECT id, NULL FROM $1 WHERE id NOT IN (" + known + ")",
	}, append(w.link(), count)...)
}

func (w *writer) partials() string {
	rows, a, b := w.rows("r")
	other, c, d := w.rows("o")
	kinds := [][]string{
		{"SUM SUM SUM", "SUM SUM SUM", "SUM MAX SUM", "SUM SUM AVG"}, {"COUNT COUNT SUM", "COUNT COUNT SUM", "COUNT COUNT COUNT"},
		{"MAX MAX MAX", "MAX MAX MAX", "MAX MIN MAX"}, {"MIN MIN MIN", "MIN MIN MIN", "MIN COUNT MIN"}, {"AVG AVG AVG"},
	}
	names := strings.Fields(w.style("names", kinds[w.pick("kind", len(kinds))]))
	parts := append([]string{rows, a, b, other, c, d}, names...)
	if w.pick("union", 2) == 0 {
		return w.style("", []string{
			"SELECT k, $7(v) FROM (SELECT $2 AS k, $3 AS v $1 UNION ALL SELECT $5, $6 $4) t GROUP BY k",
			"SELECT k, $9(v) FROM (SELECT $2 AS k, $8($3) AS v $1 GROUP BY 1 UNION ALL SELECT $5, $8($6) $4 GROUP BY 1) t GROUP BY k",
			"SELECT k, $9(v) FROM (SELECT $2 AS k, $8($3) AS v $1 GROUP BY 1 UNION SELECT $5, $8($6) $4 GROUP BY 1) t GROUP BY k",
		}, parts...)
	}
	return w.style("", []string{
		"SELECT $7($3) $1", "SELECT $9(v) FROM (SELECT $8($3) AS v $1 GROUP BY $2) t", "SELECT $9(DISTINCT v) FROM (SELECT $8($3) AS v $1 GROUP BY $2) t",
		"SELECT COALESCE($9(v), 0) FROM (SELECT $8($3) AS v $1 GROUP BY $2) t", "SELECT $9(v) FROM (SELECT DISTINCT $8($3) AS v $1 GROUP BY $2) t",
		"SELECT $9(v) FROM (SELECT $8($3) OVER (PARTITION BY $2) AS v $1) t", "SELECT SUM(k * n) FROM (SELECT $3 AS k, COUNT(*) AS n $1 GROUP BY 1) t",
	}, parts...)
}

func (w *writer) places() string {
	rows, a, b := w.rows("r")
	t := fmt.Sprintf("(SELECT %s AS k, %s AS v %s AND %s)", a, b, rows, w.oneOf("known", b+" IS NOT NULL", b+" IS NOT NULL", "1 = 1"))
	rank, n := w.style("rank", []string{"RANK", "DENSE_RANK", "ROW_NUMBER"}), w.oneOf("n", "1", "1", "2", "2", "3")
	forms := [][]string{{
		"SELECT k, v FROM (SELECT k, v, $2() OVER (PARTITION BY k ORDER BY v DESC) r FROM $1 a) b WHERE r = $3",
		"SELECT k, v FROM (SELECT k, v, $2() OVER (PARTITION BY k ORDER BY v DESC) r FROM $1 a) b WHERE r <= $3",
		"SELECT k, v FROM $1 a WHERE v = (SELECT MAX(v) FROM $1 b WHERE b.k = a.k)", "SELECT k, MAX(v) FROM $1 a GROUP BY k",
		"SELECT k, v FROM $1 a WHERE (SELECT COUNT(*) FROM $1 b WHERE b.k = a.k AND b.v > a.v) < $3",
		"SELECT k, v FROM $1 a WHERE (SELECT COUNT(DISTINCT v) FROM $1 b WHERE b.k = a.k AND b.v >= a.v) = $3",
		"SELECT DISTINCT ON (k) k, v FROM $1 a ORDER BY k, v DESC",
	}, {
		"SELECT MAX(v) FROM $1 a WHERE v < (SELECT MAX(v) FROM $1 b)", "SELECT MAX(v) FROM $1 a",
		"SELECT (SELECT DISTINCT v FROM $1 a ORDER BY v DESC LIMIT 1 OFFSET 1)", "SELECT (SELECT v FROM $1 a ORDER BY v DESC LIMIT 1 OFFSET 1)",
		"SELECT MAX(v) FROM (SELECT v, $2() OVER (ORDER BY v DESC) r FROM $1 a) b WHERE r = $3",
	}, {
		"SELECT k FROM $1 a ORDER BY v DESC, k LIMIT $3", "SELECT k FROM (SELECT k, $2() OVER (ORDER BY v DESC, k) r FROM $1 a) b WHERE r <= $3 ORDER BY r",
		"SELECT MIN(k) FROM $1 a WHERE v = (SELECT MAX(v) FROM $1 b) HAVING COUNT(*) > 0", "SELECT k FROM (SELECT k, v FROM $1 a ORDER BY v DESC, k LIMIT $3) b ORDER BY v DESC, k",
	}}
	return w.style("", forms[w.pick("kind", len(forms))], t, rank, n)
}

func (w *writer) division() string {
	items := scope{[]string{"i.id", "i.stock", "i.shop"}, []string{"i.name"}}
	count := w.style("count", []string{"COUNT(DISTINCT s.item)", "COUNT(DISTINCT i.id)", "COUNT(*)", "COUNT(DISTINCT s.rebate)"})
	const sold, all = "(SELECT $2 FROM sale s, item i WHERE s.item = i.id AND s.units = p.id", "(SELECT COUNT(*) FROM item i WHERE $1)"
	return "SELECT id FROM shop p WHERE " + w.style("", []string{
		"NOT EXISTS (SELECT 1 FROM item i WHERE $1 AND NOT EXISTS (SELECT 1 FROM sale s WHERE s.item = i.id AND s.units = p.id))",
		"NOT EXISTS (SELECT id FROM item i WHERE $1 EXCEPT SELECT item FROM sale WHERE units = p.id)",
		sold + " AND $1) = " + all, sold + " AND $1) >= " + all, sold + ") = " + all, sold + " AND $1) <= " + all,
	}, w.condition("w", items, 0), count)
}

func (w *writer) difference() string {
	rows, a, _ := w.rows("r")
	other, b, _ := w.rows("o")
	return w.style("", []string{
		"SELECT $2 $1 EXCEPT ALL SELECT $4 $3", "SELECT $2 $1 EXCEPT SELECT $4 $3", "SELECT $2 $1 AND NOT EXISTS (SELECT 1 $3 AND $4 = $2)",
		"SELECT $2 $1 EXCEPT ALL SELECT DISTINCT $4 $3", "SELECT $2 $1 INTERSECT ALL SELECT $4 $3", "SELECT $2 $1 AND $2 IN (SELECT $4 $3)",
		"SELECT $2 $1 INTERSECT SELECT $4 $3",
	}, rows, a, other, b)
}

func (w *writer) neighbours() string {
	forms := [][]string{{
		"LAG($2) OVER (ORDER BY $1)", "LEAD($2) OVER (ORDER BY $1 DESC)", "LAG($2, 1) OVER (ORDER BY $1)", "LAG($2, 2) OVER (ORDER BY $1)", "LEAD($2) OVER (ORDER BY $1)",
		"(SELECT $2 FROM item WHERE $1 < a.$1 ORDER BY $1 DESC LIMIT 1)", "(SELECT MAX($2) FROM item WHERE $1 < a.$1)",
		"LAG($2, 1, 0) OVER (ORDER BY $1)", "COALESCE(LAG($2) OVER (ORDER BY $1), 0)",
	}, {
		"SUM($2) OVER (ORDER BY $1 RANGE BETWEEN 1 PRECEDING AND CURRENT ROW)", "SUM($2) OVER (ORDER BY $1 DESC RANGE BETWEEN CURRENT ROW AND 1 FOLLOWING)",
		"SUM($2) OVER (ORDER BY $1 ROWS BETWEEN 1 PRECEDING AND CURRENT ROW)", "(SELECT SUM($2) FROM item WHERE $1 BETWEEN a.$1 - 1 AND a.$1)",
		"SUM($2) OVER (ORDER BY $1 RANGE BETWEEN 1 PRECEDING AND 1 PRECEDING)", "(SELECT SUM($2) FROM item WHERE $1 = a.$1 - 1)",
	}, {
		"SUM($2) OVER (ORDER BY $1 ROWS UNBOUNDED PRECEDING)", "SUM($2) OVER (ORDER BY $1)", "(SELECT SUM($2) FROM item WHERE $1 <= a.$1)",
		"SUM($2) OVER (ORDER BY $1 DESC ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING)",
	}}
	return "SELECT id, " + w.style("", forms[w.pick("kind", len(forms))], w.oneOf("key", "id", "id", "shop", "stock"), w.oneOf("value", "id", "stock", "price")) + " FROM item a"
}

func (w *writer) earlyCut() string {
	cut := w.style("", []string{"", "ORDER BY 1 LIMIT 2", "ORDER BY 1 LIMIT 3", "ORDER BY 1 LIMIT 1", "ORDER BY 1 DESC LIMIT 2", "ORDER BY 1 LIMIT 2 OFFSET 1"})
	from := w.oneOf("from", "$1 t", "$1 t LEFT JOIN sale ON item = k", "$1 t JOIN sale ON item = k", "$1 t WHERE k > 1", "($1 UNION ALL (SELECT id FROM shop)) t", "($1 EXCEPT (SELECT id FROM shop)) t")
	from = strings.ReplaceAll(from, "$1", fmt.Sprintf("(SELECT %s AS k FROM item %s)", w.oneOf("key", "id", "stock"), cut))
	return w.oneOf("select", "SELECT", "SELECT", "SELECT DISTINCT") + " k FROM " + from + " ORDER BY k " + w.oneOf("limit", "LIMIT 2", "LIMIT 1 OFFSET 1", "LIMIT 2 OFFSET 1")
}

func (w *writer) moments() string {
	forms := [][]string{{
		"sold >= '2024-02-01' AND sold < '2024-03-01'", "sold >= '2024-02-01' AND sold <= '2024-02-29'", "DATE_TRUNC('month', sold) = '2024-02-01'",
		"DATE_TRUNC('month', sold) = '2024-02-02'", "DATE_FORMAT(sold, '%Y-%m') = '2024-02'", "DATE_FORMAT(sold, '%Y-%d') = '2024-02'",
		"sold >= '2024-02-01' AND sold < DATE '2024-02-01' + INTERVAL '1' MONTH", "sold >= '2024-02-01' AND sold < DATE '2024-01-31' + INTERVAL '1' MONTH",
		"EXTRACT(YEAR FROM sold) = 2024 AND TO_CHAR(sold, 'MM') = '02'",
	}, {
		"EXTRACT(QUARTER FROM sold) = 1", "EXTRACT(MONTH FROM sold) <= 3", "EXTRACT(MONTH FROM sold) < 3", "TO_CHAR(sold, 'Q') = '1'", "TO_CHAR(sold, 'MM')::int < 4",
	}, {
		"EXTRACT(DOW FROM sold) = 0", "EXTRACT(ISODOW FROM sold) = 7", "EXTRACT(ISODOW FROM sold) = 1", "DAYOFWEEK(sold) = 1", "WEEKDAY(sold) = 6",
	}, {
		"sold >= '2024-03-15 10:00' AND sold < '2024-03-15 11:00'", "CAST(sold AS DATE) = '2024-03-15' AND EXTRACT(HOUR FROM sold) = 10",
		"DATE_TRUNC('hour', sold) = '2024-03-15 10:00'", "DATE_FORMAT(sold, '%Y%m%d %H') = '20240315 10'", "CAST(sold AS DATE) = '2024-03-15' AND EXTRACT(MINUTE FROM sold) = 10",
	}}
	return "SELECT units FROM sale WHERE " + w.style("", forms[w.pick("kind", len(forms))])
}

func (w *writer) ends() string {
	forms := [][]string{
		{"city LIKE '$1%'", "LEFT(city, $2) = '$1'", "SUBSTRING(city, 1, $2) = '$1'", "SUBSTRING(city, 2, $2) = '$1'", "STRPOS(city, '$1') = 1", "STARTS_WITH(city, '$1')", "city = '$1'"},
		{"city LIKE '%$1'", "RIGHT(city, $2) = '$1'", "city LIKE '%$1%'", "POSITION('$1' IN city) > 0", "city ILIKE '%$1%'", "LOWER(city) LIKE '%$1%'"},
	}
	return "SELECT id FROM shop WHERE " + w.style("", forms[w.pick("kind", len(forms))], w.oneOf("text", "a", "ab", "Ab", "a_", "a "), w.oneOf("length", "1", "2", "2", "3"))
}
