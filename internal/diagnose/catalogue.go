package diagnose

import "slices"

// Cause is one reason for which a query is invalid.
type Cause struct {
	Code, Title string
	// Example has this cause in PostgreSQL's dialect, on the tables department(id, name, city) and
	// employee(id, name, job, salary, hired, department_id).
	Example string
}

// Catalogue lists every cause.
func Catalogue() []Cause { return slices.Clone(catalogue) }

// Title names the cause that has the code.
func Title(code string) (string, bool) {
	i := slices.IndexFunc(catalogue, func(c Cause) bool { return c.Code == code })
	if i < 0 {
		return "", false
	}
	return catalogue[i].Title, true
}

var catalogue []Cause

// cause is the code of an entry in the catalogue. Codes are stored with attempts, and so never change.
type cause string

func define(code cause, title, example string) cause {
	catalogue = append(catalogue, Cause{string(code), title, example})
	return code
}

// The statement as a whole.
var (
	noQuery          = define("no-query", "No query", "-- to do")
	notQuery         = define("not-a-query", "A statement that is not a query", "DROP TABLE employee")
	noSelect         = define("no-select", "No SELECT at the start", "WHERE salary > 100")
	severalQueries   = define("several-queries", "More than one query", "SELECT name FROM employee; SELECT name FROM department")
	earlySemicolon   = define("early-semicolon", "A semicolon inside the query", "SELECT name FROM employee; WHERE salary > 100")
	missingSemicolon = define("missing-semicolon", "Steps without a semicolon", "CREATE VIEW v AS SELECT name FROM employee SELECT name FROM v")
	missingFrom      = define("missing-from", "No FROM", "SELECT name WHERE salary > 100")
	incomplete       = define("incomplete", "An unfinished clause", "SELECT name FROM employee WHERE")
	clauseOrder      = define("clause-order", "Clauses out of order", "SELECT name FROM employee ORDER BY name WHERE salary > 100")
	repeatedClause   = define("repeated-clause", "A clause written twice", "SELECT name FROM employee WHERE id > 1 WHERE id < 9")
)

// Characters and punctuation.
var (
	oddSpace         = define("odd-space", "A non-breaking or invisible space", "SELECT name FROM\u00a0employee")
	oddSymbol        = define("odd-symbol", "A typographic symbol", "SELECT name FROM employee WHERE salary ≥ 100")
	curlyQuotes      = define("curly-quotes", "Curly quotes", "SELECT id FROM employee WHERE job = “Analyst”")
	wrongQuotes      = define("wrong-quotes", "The wrong kind of quotes", `SELECT id FROM employee WHERE job = "Analyst"`)
	unquotedValue    = define("unquoted-value", "Text or a date without quotes", "SELECT id FROM employee WHERE job = Analyst")
	unbalancedQuote  = define("unbalanced-quote", "An unbalanced quote", "SELECT id FROM employee WHERE job = 'Analyst")
	openComment      = define("open-comment", "A comment that never ends", "SELECT id /* and name FROM employee")
	unbalancedParens = define("unbalanced-parentheses", "An unbalanced parenthesis", "SELECT count(id FROM employee")
	missingParens    = define("missing-parentheses", "Missing parentheses", "SELECT id FROM employee WHERE id IN SELECT id FROM department")
	extraComma       = define("extra-comma", "A comma too many", "SELECT id, name, FROM employee")
	missingComma     = define("missing-comma", "A missing comma", "SELECT id name job FROM employee")
	missingDot       = define("missing-dot", "A missing dot", "SELECT id FROM employee e WHERE e salary > 100")
	missingSpace     = define("missing-space", "A missing space", "SELECT id FROM employee WHERE salary > 100ORDER BY id")
)

// Keywords.
var (
	misspeltKeyword   = define("misspelt-keyword", "A misspelt keyword", "SELECT name FORM employee")
	missingKeyword    = define("missing-keyword", "A missing keyword", "SELECT name FROM employee ORDER name")
	strayWord         = define("stray-word", "A word too many", "SELECT name FROM FROM employee")
	reservedWord      = define("reserved-word", "A keyword used as a name", "SELECT do.name FROM department do")
	misplacedDistinct = define("misplaced-distinct", "DISTINCT in the wrong place", "SELECT name, DISTINCT job FROM employee")
	misplacedStar     = define("misplaced-star", "A star in the wrong place", "SELECT count(DISTINCT *) FROM employee")
	otherDialect      = define("other-dialect", "Another dialect's SQL", "SELECT IFNULL(salary, 0) FROM employee")
	joinWithoutOn     = define("join-without-on", "JOIN without ON", "SELECT job FROM employee JOIN department WHERE city = 'Oslo'")
	misplacedOn       = define("misplaced-on", "ON where no join takes it", "SELECT job FROM employee e, department d ON d.id = e.department_id")
	joinCondition     = define("join-condition", "A condition that the join cannot use", "SELECT job FROM employee JOIN department USING (city)")
)

// Conditions.
var (
	wrongOperator     = define("wrong-operator", "An operator that SQL spells otherwise", "SELECT name FROM employee WHERE id == 1")
	misusedIs         = define("misused-is", "IS where it does not belong", "SELECT name FROM employee WHERE id IS IN (1, 2)")
	missingConnective = define("missing-connective", "Conditions without AND or OR", "SELECT name FROM employee WHERE id > 1, salary > 100")
	missingOperator   = define("missing-operator", "A missing operator", "SELECT name FROM employee WHERE job 'Analyst'")
	halfCondition     = define("half-condition", "Half a condition", "SELECT name FROM employee WHERE id = 1 OR 2")
	misplacedList     = define("misplaced-list", "A list after ANY or ALL", "SELECT name FROM employee WHERE id = ANY (1, 2)")
	chainedComparison = define("chained-comparison", "A chain of comparisons", "SELECT name FROM employee WHERE 1 < id < 9")
)

// Names.
var (
	unknownTable     = define("unknown-table", "An unknown table", "SELECT name FROM employees")
	unknownColumn    = define("unknown-column", "An unknown column", "SELECT salry FROM employee")
	unknownAlias     = define("unknown-alias", "An unknown alias", "SELECT x.name FROM employee e")
	tableNotInFrom   = define("table-not-in-from", "A table that is not in FROM", "SELECT city FROM employee")
	wrongTable       = define("wrong-table", "A column of another table", "SELECT e.city FROM employee e, department d")
	outOfReach       = define("out-of-reach", "A name that is out of reach", "SELECT e.name FROM (SELECT name FROM employee e) AS t")
	hiddenTable      = define("hidden-table", "A table name hidden by its alias", "SELECT employee.name FROM employee e")
	ambiguousColumn  = define("ambiguous-column", "An ambiguous column", "SELECT name FROM employee, department")
	duplicateName    = define("duplicate-name", "One name for two things", "SELECT job FROM employee, employee")
	missingAlias     = define("missing-alias", "A subquery without an alias", "SELECT name FROM (SELECT name FROM employee) -- in MySQL")
	aliasTooEarly    = define("alias-too-early", "A SELECT alias used too early", "SELECT salary * 12 AS yearly FROM employee WHERE yearly > 100")
	unknownFunction  = define("unknown-function", "An unknown function", "SELECT average(salary) FROM employee")
	unknownType      = define("unknown-type", "An unknown type", "SELECT CAST(salary AS number) FROM employee")
	invalidRecursion = define("invalid-recursion", "A faulty recursive query", "WITH RECURSIVE r AS (SELECT * FROM r) SELECT * FROM r")
)

// Groups, subqueries, order and types.
var (
	misplacedAggregate = define("misplaced-aggregate", "An aggregate before grouping", "SELECT job FROM employee WHERE count(*) > 1 GROUP BY job")
	nestedAggregate    = define("nested-aggregate", "An aggregate inside another", "SELECT max(count(*)) FROM employee GROUP BY job")
	ungroupedColumn    = define("ungrouped-column", "An ungrouped column", "SELECT name, count(*) FROM employee GROUP BY job")
	invalidWindow      = define("invalid-window", "A faulty window function", "SELECT name FROM employee WHERE rank() OVER (ORDER BY salary) = 1")
	misplacedSeries    = define("misplaced-series", "A series where one value is needed", "SELECT name FROM employee WHERE id = generate_series(1, 3)")
	columnCount        = define("column-count", "The wrong number of columns", "SELECT name FROM employee WHERE id IN (SELECT id, name FROM department)")
	invalidKey         = define("invalid-key", "A key that cannot sort or group", "SELECT DISTINCT job FROM employee ORDER BY salary")
	invalidLimit       = define("invalid-limit", "A faulty LIMIT", "SELECT name FROM employee LIMIT 50%")
	typeMismatch       = define("type-mismatch", "Values of different types", "SELECT id FROM employee WHERE name = 5")
	invalidValue       = define("invalid-value", "A value that does not fit its type", "SELECT id FROM employee WHERE hired > '30-06-2020'")
	wrongArguments     = define("wrong-arguments", "The wrong arguments", "SELECT sum(name) FROM employee")
	divisionByZero     = define("division-by-zero", "Division by zero", "SELECT 1 / 0 FROM employee")
)

// otherSyntax is the last resort, and the only cause that explains nothing.
var otherSyntax = define("syntax", "Another syntax error", "SELECT name FROM employee WHERE { id } ]")
