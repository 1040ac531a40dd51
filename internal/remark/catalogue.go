package remark

import "slices"

// Kind is a kind of note. Codes are stored with learners' progress, so none is ever renamed.
type Kind struct {
	Code, Title string
	Example     string // a query that gets the note, over the tables of the built-in company pack
}

const (
	needlessDistinct          = "needless-distinct"
	needlessJoin              = "needless-join"
	sameRow                   = "same-row-twice"
	needlessOuterJoin         = "needless-outer-join"
	needlessCondition         = "needless-condition"
	nullComparison            = "needless-null-comparison"
	looseComparison           = "loose-comparison"
	plainLike                 = "like-for-equals"
	quotedNumber              = "quoted-number"
	existsOutput              = "exists-output"
	needlessSubquery          = "needless-subquery"
	oneValueSubquery          = "one-value-subquery"
	outerCondition            = "outer-condition"
	needlessAggregate         = "needless-aggregate"
	needlessAggregateDistinct = "needless-aggregate-distinct"
	countArgument             = "count-argument"
	needlessGrouping          = "needless-grouping"
	singleRowGroups           = "single-row-groups"
	needlessGroupKey          = "needless-grouping-column"
	groupingForDistinct       = "grouping-for-distinct"
	havingForWhere            = "having-for-where"
	unionForOr                = "union-for-or"
	unionForAll               = "union-for-union-all"
	needlessSort              = "needless-sort"
	newerServer               = "needs-newer-server"
)

var kinds = []Kind{
	{needlessDistinct, "A needless DISTINCT", "SELECT DISTINCT id, name FROM employee"},
	{needlessJoin, "A needless join", "SELECT p.name, d.id FROM project p JOIN department d ON d.id = p.department_id"},
	{sameRow, "The same row twice", "SELECT a.name, b.salary FROM employee a, employee b WHERE a.id = b.id"},
	{needlessOuterJoin, "A needless outer join", "SELECT e.name FROM employee e LEFT JOIN department d ON d.id = e.department_id WHERE d.city = 'Oslo'"},
	{needlessCondition, "A needless condition", "SELECT name FROM employee WHERE salary > 500 AND salary > 100"},
	{nullComparison, "A needless comparison with NULL", "SELECT name FROM employee WHERE bonus > 100 OR bonus = NULL"},
	{looseComparison, "A comparison that can only be equal", "SELECT name FROM employee WHERE salary >= (SELECT MAX(salary) FROM employee)"},
	{plainLike, "LIKE for =", "SELECT name FROM employee WHERE job LIKE 'clerk'"},
	{quotedNumber, "A number in quotes", "SELECT name FROM employee WHERE salary > '500'"},
	{existsOutput, "Needless columns under EXISTS", "SELECT name FROM employee e WHERE EXISTS (SELECT p.id, p.name FROM project p WHERE p.lead_id = e.id)"},
	{needlessSubquery, "A needless subquery", "SELECT name FROM employee WHERE id IN (SELECT id FROM employee WHERE salary > 500)"},
	{oneValueSubquery, "IN over one value", "SELECT name FROM employee WHERE id IN (SELECT lead_id FROM project WHERE lead_id = 7)"},
	{outerCondition, "A condition that can leave its subquery", "SELECT name FROM employee e WHERE EXISTS (SELECT * FROM project p WHERE p.lead_id = e.id AND e.salary > 500)"},
	{needlessAggregate, "A needless aggregate", "SELECT MAX(job), COUNT(*) FROM employee GROUP BY job"},
	{needlessAggregateDistinct, "A needless DISTINCT in an aggregate", "SELECT MAX(DISTINCT salary) FROM employee"},
	{countArgument, "Counting a column that is never NULL", "SELECT COUNT(job) FROM employee"},
	{needlessGrouping, "A needless GROUP BY", "SELECT id, name FROM employee GROUP BY id, name"},
	{singleRowGroups, "Groups of one row", "SELECT id, MAX(salary) FROM employee GROUP BY id"},
	{needlessGroupKey, "A needless grouping column", "SELECT department_id, COUNT(*) FROM employee WHERE job = 'clerk' GROUP BY department_id, job"},
	{groupingForDistinct, "GROUP BY for DISTINCT", "SELECT job FROM employee GROUP BY job"},
	{havingForWhere, "HAVING for WHERE", "SELECT job, COUNT(*) FROM employee GROUP BY job HAVING job <> 'clerk'"},
	{unionForOr, "UNION for OR", "SELECT id FROM employee WHERE job = 'clerk' UNION SELECT id FROM employee WHERE salary > 500"},
	{unionForAll, "UNION for UNION ALL", "SELECT 'employee', id FROM employee UNION SELECT 'project', id FROM project"},
	{needlessSort, "Needless sorting", "SELECT id, name FROM employee ORDER BY id, name"},
	{newerServer, "Needs PostgreSQL 16", "SELECT name FROM employee WHERE salary > 1_000"},
}

// Catalogue lists the kinds of note.
func Catalogue() []Kind { return slices.Clone(kinds) }

// Title names the kind with the given code in a few words, and reports whether there is one.
func Title(code string) (string, bool) {
	if i := slices.IndexFunc(kinds, func(k Kind) bool { return k.Code == code }); i >= 0 {
		return kinds[i].Title, true
	}
	return "", false
}
