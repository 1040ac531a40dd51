// Package dialect says what each dialect of SQL can do. Other code asks for a capability, and never which
// dialect it has.
//
// To add a dialect, write a file like postgres.go and put its value in All. If no Family reads its text, add
// one, with a case in each switch on it: syntax.NewLexer, query.habitsOf and foreignHabits in package diagnose.
// Where the dialect has only part of a capability, split the capability in two.
package dialect

import (
	"slices"
	"strings"

	"qrhint/internal/query/collation"
	"qrhint/internal/query/wordset"
)

// Family is a group of dialects that share a lexer, habits in the binder and the spellings of functions.
// It selects that code, and stands in no condition.
type Family uint8

// The families.
const (
	PostgresFamily Family = iota
	MySQLFamily
	SQLiteFamily
)

// Dialect is the SQL of one kind of server. It is shared, and never changed.
type Dialect struct {
	Name   string // as users write it
	Server string // as messages call it
	Family Family
	// Former names the dialect that reads what this one's name stood for in the first release, if that is another.
	Former string
	// NewerServer names the version that first reads the constructs that a Statement lists as Newer.
	NewerServer string

	Names
	Syntax
	Values
	Blocks
	Execution
	Changes
	Scripts
}

// Names is how a dialect names things.
type Names struct {
	// NameQuote encloses a name: "order" or `order`.
	NameQuote string
	// CaselessNames makes `Price` and price one name. Otherwise only a name without quotes is folded.
	CaselessNames bool
	// TableNameCase says that a server may still tell FROM Emp from FROM emp, so we keep the author's capitals.
	TableNameCase bool
	// DefaultNamespace may qualify any table, as in public.emp. It is empty if tables have no namespaces.
	DefaultNamespace string
	// CataloguePrefix begins the names of the server's own tables, as in FROM pg_class. It is empty for none.
	CataloguePrefix string
	// SystemColumns are in every table: SELECT ctid FROM emp.
	SystemColumns wordset.Set
	// Reserved words name nothing unless they are quoted: SELECT 1 AS "order".
	Reserved wordset.Set
	// HalfReserved words are reserved on some servers only. We read them as names and write them quoted: `rank`.
	HalfReserved wordset.Set

	// The names of the server's own functions tell one that we lack from one that does not exist.
	functions        func() wordset.Set
	functionPrefixes []string
}

// Syntax is what a dialect's queries may say.
type Syntax struct {
	// Translated text is rewritten for PostgreSQL's parser, and the binder refuses what only that parser takes:
	// x = ANY (ARRAY[1]), FROM generate_series(1, 3), LIMIT 1 + 1, SELECT FROM emp.
	Translated bool
	// BackslashEscapes work in every string: 'it\'s'.
	BackslashEscapes bool
	// COperators mean what they do in C: a && !b || c ^ 1. They come with a <=> b.
	COperators bool
	// TightCalls are the functions whose parenthesis must follow at once: COUNT (*) is an error.
	TightCalls wordset.Set
	// RowValues lets a row stand wherever a value may: ORDER BY (a, b), SELECT emp FROM emp.
	RowValues bool
	// FullJoin allows a FULL JOIN b ON p.
	FullJoin bool
	// JoinWithoutOn allows FROM a JOIN b.
	JoinWithoutOn bool
	// StandardOrdering allows ORDER BY a NULLS FIRST and FETCH FIRST 3 ROWS WITH TIES.
	StandardOrdering bool
	// FlatJoins gives a comma and all joins one rank, as it does all set operators, and lets any join do without ON.
	FlatJoins bool
	// GroupingSets allows GROUP BY a, ROLLUP (b, c), CUBE (d), GROUPING SETS ((e), ()).
	GroupingSets bool
	// WithRollup allows GROUP BY a, b WITH ROLLUP.
	WithRollup bool
	// FullRollup adds to that ORDER BY, GROUPING(a) and the spelling GROUP BY ROLLUP (a, b).
	FullRollup bool
	// LimitInMembership allows x IN (SELECT y FROM t LIMIT 3), and the same under ANY and ALL.
	LimitInMembership bool
	// LooseDistinct allows more of DISTINCT in an aggregate: COUNT(DISTINCT a, b), MAX(DISTINCT a) OVER (),
	// GROUP_CONCAT(DISTINCT a ORDER BY b).
	LooseDistinct bool
	// UnnamedSubqueries allows FROM (SELECT 1) without an alias.
	UnnamedSubqueries bool
	// FetchFirst allows OFFSET 1 ROWS and FETCH FIRST 3 ROWS ONLY in translated text.
	FetchFirst bool
	// GroupDirections allows GROUP BY a DESC.
	GroupDirections bool
	// BareValuesRows allows the query VALUES (1, 2), and not only VALUES ROW(1, 2), in translated text.
	BareValuesRows bool
	// LooseCasts allows CAST(a AS INT) and CAST(a AS VARCHAR(9)) beside SIGNED and CHAR(9).
	LooseCasts bool
	// DefaultPadding allows LPAD(a, 9) in translated text.
	DefaultPadding bool
	// LiteralCounts refuses any count of rows but plain digits: LAG(a, -1), NTILE(0), NTILE(1 + 1).
	LiteralCounts bool
}

// Values is how a dialect types, converts and computes values.
type Values struct {
	// Coerces converts between text, numbers, conditions, dates and enums unasked: '2' + (a > b), WHERE 1.
	// Otherwise only a quoted literal or NULL takes its type from its context.
	Coerces bool
	// Affinities types values and not expressions: a column only prefers a class, and '2' < 3 may be true or false.
	Affinities bool
	// Lenient functions give NULL or a guess where others fail: SQRT(-1), LPAD('a', -1, 'x'), a LIKE 'x\\'.
	Lenient bool
	// NullsFirst puts NULL before every value in ORDER BY a.
	NullsFirst bool
	// Collation is how text compares unless a schema or a query says otherwise.
	Collation collation.Rules
	// GuessesCollation says that servers differ in that, and that nobody has chosen. Many sort by language.
	GuessesCollation bool
	// CollateClause allows ORDER BY name COLLATE "C".
	CollateClause bool
	// CharacterSets belong to databases, tables and columns, each with a collation of its own. Without them, the
	// server's locale decides what UPPER and ILIKE make of letters beyond ASCII.
	CharacterSets bool
	// PadsChar keeps the spaces of a CHAR(n), which some functions see: CONCAT('a'::char(3), '|') is 'a  |'.
	PadsChar bool
	// ASCIIOfByte makes ASCII('é') the first byte, 195, and not the code point, 233.
	ASCIIOfByte bool
	// AdvancedRegexps have \y for the edge of a word, and a dot that matches a line break: a ~ '\yale\y'.
	AdvancedRegexps bool
	// ICURegexps have $1 for a group in a replacement, take options such as a start, and give NULL for
	// REGEXP_SUBSTR('a', 'b'). With neither these nor AdvancedRegexps, that gives ''.
	ICURegexps bool
	// FixedScale takes the digits of a decimal from its type: 1 / 3 shows as 0.3333, and holds a few more
	// until it is stored. Otherwise each value has a scale of its own.
	FixedScale bool
	// ComparesHiddenDigits lets a comparison see those further digits: 1 / 3 = 0.3333 and 1 / 3 * 3 = 1 are false.
	ComparesHiddenDigits bool
	// RoundKeepsScale never rounds to more digits than a number shows: ROUND(2 / 3, 6) is 0.6667.
	RoundKeepsScale bool
	// ChecksComparedDates refuses day < '2020-02-30', although other text is converted unasked.
	ChecksComparedDates bool
	// DoubleMath computes in doubles all that is not exact: 1e3, SQRT(2.0), -x of a FLOAT. It has no NaN, and
	// shows six digits of a FLOAT.
	DoubleMath bool
	// FixedDigitFloats shows only some digits of certain doubles: PI() is 3.141593.
	FixedDigitFloats bool
	// IntervalValues makes an interval a value like any other: SELECT INTERVAL '1 day'. Otherwise it can only
	// be added to a date or taken from one.
	IntervalValues bool
	// YearFirstDates reads '03-04-05' as the year 2003, and has no 'March 4 2005', 'today' or DateStyle.
	YearFirstDates bool
	// UnixTimestamps are whole seconds from 1970 to 2038: a TIMESTAMP cannot hold '1969-12-31 10:00:00.5'.
	UnixTimestamps bool

	collations      func(name string) (collation.Rules, collation.Match)
	usualCollations string          // for a message
	utf8mb4         collation.Rules // the default of that character set
}

// Blocks is how a dialect resolves names and groups within a query.
type Blocks struct {
	// AliasesInClauses lets later clauses use an output's name, and HAVING filter rows that are not grouped:
	// SELECT a + 1 AS b FROM t HAVING b > 2.
	AliasesInClauses bool
	// AliasesInWindows extends that to a bare name in OVER: SELECT a + 1 AS b, RANK() OVER (ORDER BY b) FROM t.
	AliasesInWindows bool
	// KeysMatchOutputs reads a key as the output that it resembles: SELECT COUNT(a.id) FROM a, b ORDER BY COUNT(id).
	KeysMatchOutputs bool
	// DropsIdleClauses takes what cannot change the result, unchecked: SELECT COUNT(*) FROM t ORDER BY a.
	DropsIdleClauses bool
	// NamesByText calls an output by its text: SELECT a + 1 has a column `a + 1`. The columns of a subquery in
	// FROM or WITH must then differ in name.
	NamesByText bool
	// UsingFollowsKeptSide makes SELECT * FROM a RIGHT JOIN b USING (k) list the columns of b before those of a.
	UsingFollowsKeptSide bool
	// InfersDependencies lets a group's columns follow from any unique key and from equalities, and not from a
	// primary key alone: SELECT d.name FROM emp e JOIN dept d ON d.id = e.dept GROUP BY e.id.
	InfersDependencies bool
	// StrictGrouping sees a grouped expression only where it stands alone, and an equality only of a column with a
	// column or a constant. It refuses SELECT YEAR(d) + 1 FROM t GROUP BY YEAR(d).
	StrictGrouping bool
	// BareColumns says that many servers are set to run SELECT a, b FROM t GROUP BY a, which we refuse.
	BareColumns bool
	// TotalNeedsRows makes ROLLUP give no grand total, and so no row at all, where there is nothing to group.
	TotalNeedsRows bool
	// LooseBlocks lets a block mean what it can: SELECT a, MAX(b) FROM t, SELECT DISTINCT a FROM t ORDER BY b, LIMIT -1,
	// a subquery of several rows as a value, and one in FROM with two columns of one name.
	LooseBlocks bool
	// LooseRecursion allows more in WITH RECURSIVE than we read: ORDER BY, LIMIT, a second use of the entry,
	// and a column that changes its type, as in SELECT 1 UNION SELECT n / 2 FROM r.
	LooseRecursion bool
}

// Execution is what can be relied on when a server runs a query.
type Execution struct {
	// Embedded says that the server is the library in which the engine runs. It decides what is valid, runs scripts, and computes.
	Embedded bool
	// EvaluatesInOrder says that we know which expressions the planner computes, and in which order: it never
	// fails on a <> 0 AND 1 / a > 0. Otherwise a server may also stop at any NULL argument.
	EvaluatesInOrder bool
	// StoresInKeyOrder makes SELECT * FROM t follow the primary key, however the rows were loaded.
	StoresInKeyOrder bool
	// MisjudgesRowNulls says that (1, NULL) < (2, 0) need not be true, as where an outer join gives the NULL.
	MisjudgesRowNulls bool
	// ServersDiffer says that a verdict must hold on two servers that disagree, as MySQL and MariaDB do on
	// RANK() OVER ().
	ServersDiffer bool
}

// Scripts is what a dialect's schemas and data may say.
type Scripts struct {
	// DumpMarks are comments of which one heads each dump, such as "-- MySQL dump".
	DumpMarks []string
	// SQLiteDumps says that the output of sqlite3's .dump is read as this dialect.
	SQLiteDumps bool
	// Delimiter is the client's command DELIMITER $$. Without it, a routine's BEGIN … END shields its semicolons.
	Delimiter bool
	// InlineIndexes allows CREATE TABLE t (a int KEY, b text, INDEX (b(10))) and ALTER TABLE t ADD (c int).
	InlineIndexes bool
	// SizedNumbers has INT UNSIGNED, and reads BOOLEAN as TINYINT, DECIMAL as DECIMAL(10), FLOAT as four bytes.
	SizedNumbers bool
	// AutoIncrement goes on from a column's highest number, and takes VALUES (0) as a request for the next.
	AutoIncrement bool
	// ShortRows lets INSERT INTO t VALUES (1) leave out the last columns.
	ShortRows bool
	// ChecksEachRow refuses VALUES (1, 2), (2, 1) if the rows refer to each other. Otherwise foreign keys are
	// checked at the end of the statement.
	ChecksEachRow bool
}

// HasFunction reports whether the server has a function of the name, whether or not we do.
func (n *Names) HasFunction(name string) bool {
	return n.functions()[name] || slices.ContainsFunc(n.functionPrefixes, func(prefix string) bool { return strings.HasPrefix(name, prefix) })
}

// Quote encloses a name in the dialect's quotes.
func (n *Names) Quote(name string) string {
	return n.NameQuote + strings.ReplaceAll(name, n.NameQuote, n.NameQuote+n.NameQuote) + n.NameQuote
}

// QuoteString spells text as a literal.
func (s *Syntax) QuoteString(text string) string {
	if s.BackslashEscapes {
		text = strings.ReplaceAll(text, `\`, `\\`)
	}
	return "'" + strings.ReplaceAll(text, "'", "''") + "'"
}
