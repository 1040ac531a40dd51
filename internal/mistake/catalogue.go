package mistake

import (
	"fmt"
	"slices"
	"strings"
)

// A Kind is the code of a kind of mistake. Codes are stored with learners' progress, so none is ever renamed.
type Kind string

// The kinds of mistake, by the stage that finds them. Catalogue says what each means.
const (
	MissingTable    Kind = "missing-table"
	MissingRole     Kind = "missing-role"
	MissingSubquery Kind = "missing-subquery"
	HiddenTable     Kind = "table-only-in-subquery"
	EarlyStep       Kind = "early-step"
	Vacuous         Kind = "vacuous-test"
	ExtraTable      Kind = "extra-table"
	UnusedTable     Kind = "unused-table"
	MisplacedTable  Kind = "misplaced-table"
	WrongTable      Kind = "mistaken-table"
	MultipliedSum   Kind = "multiplied-sum"
	RepeatingJoin   Kind = "repeating-join"
	LostRows        Kind = "join-loses-rows"
	PaddedRows      Kind = "join-keeps-rows"
	JoinSide        Kind = "join-side"
	JoinShape       Kind = "join-shape"
	SetOperator     Kind = "set-operator"
	SetDuplicates   Kind = "set-duplicates"
	MissingBranch   Kind = "missing-branch"
	ExtraBranch     Kind = "extra-branch"
	MissingSeries   Kind = "missing-series"
	SeriesBound     Kind = "series-bound"
	SeriesStep      Kind = "series-step"

	MissingJoin        Kind = "missing-join"
	LooseJoin          Kind = "loose-join"
	BranchOrder        Kind = "branch-order"
	MissingCorrelation Kind = "missing-correlation"
	MissingCondition   Kind = "missing-condition"
	MissingCase        Kind = "missing-case"
	ExtraCondition     Kind = "extra-condition"
	WrongCondition     Kind = "wrong-condition"
	NoFilter           Kind = "no-filter"
	OpenRange          Kind = "open-range"
	MissingExtreme     Kind = "missing-extreme"
	MissingLookup      Kind = "missing-lookup"
	LooseCorrelation   Kind = "loose-correlation"
	MirroredPairs      Kind = "mirrored-pairs"
	SelfPair           Kind = "self-pair"
	SomeForEvery       Kind = "some-for-every"
	UnaskedTest        Kind = "unasked-test"
	ConstantCondition  Kind = "constant-condition"
	GuessedKey         Kind = "guessed-key"
	NameForKey         Kind = "name-for-key"
	ListForRule        Kind = "list-for-rule"
	PointForRange      Kind = "point-for-range"
	DatePart           Kind = "date-part"
	TimestampForDate   Kind = "timestamp-for-date"
	OtherSubject       Kind = "other-subject"
	DayForMonth        Kind = "day-for-month"
	Boundary           Kind = "boundary"
	Reversed           Kind = "reversed-comparison"
	WrongOperator      Kind = "wrong-comparison"
	Negated            Kind = "negation"
	Contradiction      Kind = "contradiction"
	AndForOr           Kind = "and-for-or"
	OrForAnd           Kind = "or-for-and"
	Precedence         Kind = "precedence"
	ConstantCase       Kind = "constant-case"
	ConstantAccent     Kind = "constant-accent"
	ConstantSpace      Kind = "constant-space"
	ConstantSpelling   Kind = "constant-spelling"
	WrongConstant      Kind = "wrong-constant"
	NameAsText         Kind = "name-as-text"
	TextAgainstNumber  Kind = "text-against-number"
	WrongList          Kind = "wrong-list"
	WildcardNoLike     Kind = "wildcard-without-like"
	LikeNoWildcard     Kind = "like-without-wildcard"
	WrongPattern       Kind = "wrong-pattern"
	EqualsNull         Kind = "equals-null"
	ForgottenNull      Kind = "forgotten-null"
	NullStep           Kind = "null-at-wrong-step"
	RowsForGroups      Kind = "row-test-for-group-test"
	NotInNull          Kind = "not-in-null"
	WrongColumn        Kind = "wrong-column"
	SharedValue        Kind = "matching-by-shared-value"
	PartOfKey          Kind = "part-of-a-key"
	Sentinel           Kind = "value-for-none"
	RunTogether        Kind = "values-run-together"
	WrongJoinColumn    Kind = "wrong-join-column"
	WrongCorrelation   Kind = "wrong-correlation"
	WrongRole          Kind = "wrong-role"
	NaturalJoin        Kind = "natural-join"
	AnyAll             Kind = "any-all"
	EmptySubquery      Kind = "empty-subquery"
	ManyRows           Kind = "subquery-many-rows"
	WhereForOn         Kind = "where-for-on"
	OnForWhere         Kind = "on-for-where"

	GroupsTooFine    Kind = "groups-too-fine"
	GroupsTooCoarse  Kind = "groups-too-coarse"
	WrongGrouping    Kind = "wrong-grouping"
	MissingGrouping  Kind = "missing-grouping"
	ExtraGrouping    Kind = "extra-grouping"
	MissingSubtotals Kind = "missing-subtotals"
	ExtraSubtotals   Kind = "extra-subtotals"
	SubtotalLevels   Kind = "subtotal-levels"
	MissingHaving    Kind = "missing-having"

	CountNulls         Kind = "count-nulls"
	CountPadded        Kind = "count-padded"
	CountDistinct      Kind = "count-distinct"
	WrongAggregate     Kind = "wrong-aggregate"
	IntegerDivision    Kind = "integer-division"
	Rounding           Kind = "rounding"
	MissingColumn      Kind = "missing-column"
	SwallowedColumn    Kind = "column-as-alias"
	NoTable            Kind = "no-table"
	ExtraColumn        Kind = "extra-column"
	ConstantColumn     Kind = "constant-column"
	RepeatedColumn     Kind = "repeated-column"
	SelectStar         Kind = "select-star"
	ColumnOrder        Kind = "column-order"
	AlwaysRow          Kind = "aggregate-in-exists"
	WrongOutput        Kind = "wrong-output"
	SplitColumn        Kind = "split-column"
	MissingCalculation Kind = "missing-calculation"
	JoinedText         Kind = "joined-text"
	ArgumentOrder      Kind = "argument-order"
	WrongAverage       Kind = "wrong-average"
	CaseArm            Kind = "case-arm"
	WindowDefinition   Kind = "window-definition"
	WindowFunction     Kind = "window-function"
	WindowAfterFilter  Kind = "window-after-filter"
	NeighbourForAny    Kind = "neighbour-for-any-row"
	RowForDay          Kind = "row-for-day"
	WindowDirection    Kind = "lag-for-lead"
	MissingPartition   Kind = "missing-partition"
	WrongFunction      Kind = "wrong-function"
	WrongArithmetic    Kind = "wrong-arithmetic"
	TotalOrNull        Kind = "total-or-null"
	PercentileKind     Kind = "percentile-kind"
	WrongRegexp        Kind = "wrong-regular-expression"
	FirstMatchOnly     Kind = "first-match-only"
	NumberPicture      Kind = "number-format"
	CountElse          Kind = "count-of-case"
	Duplicates         Kind = "duplicates"
	LostDuplicates     Kind = "lost-duplicates"

	MissingOrder  Kind = "missing-order"
	MissingTie    Kind = "missing-tiebreak"
	SortDirection Kind = "sort-direction"
	SortNulls     Kind = "sort-nulls"
	WrongSortKey  Kind = "wrong-sort-key"
	SortPriority  Kind = "sort-priority"
	MissingLimit  Kind = "missing-limit"
	WrongLimit    Kind = "wrong-limit"
	NoRowForNull  Kind = "no-row-for-null"

	OtherApproach Kind = "approach"
)

// An Entry words one mistake. Its nudge is the plain one, for when no example bears out a better: it claims nothing
// of the result, and never holds a part of the fix. Its %s is text that the learner wrote.
type Entry struct {
	Kind  Kind
	Title string
	Nudge string
}

// Catalogue words every kind. docs/mistakes.md is made from it, in this order.
var Catalogue = slices.Concat(ofQueries, ofChanges)

var ofQueries = []Entry{
	{MissingTable, "A table is missing", "Go through what the question mentions. Do these tables hold all of it?"},
	{NoTable, "No table", "Where do the rows come from? Which table holds what the question asks about?"},
	{MissingRole, "One table, two roles", "How many rows of one table must be looked at together to answer the question? How many can this query see?"},
	{MissingSubquery, "A step is missing", "One way on is to work some values out first, in a step of their own. Which values would help?"},
	{HiddenTable, "A table that only a subquery sees", "The rows of %s stay inside a subquery. Does this step need them, their values or their number?"},
	{EarlyStep, "A step taken too early", "This changes the rows before the query around it sees them. Does that query still get what it needs?"},
	{ExtraTable, "A table too many", "What does %s add here? Which part of the question is it for?"},
	{UnusedTable, "An unused table", "Nothing uses %s. What does it do to the number of rows?"},
	{MisplacedTable, "A table in the wrong place", "Joining %s here changes which rows there are to work on. Is this the step at which the question needs it?"},
	{WrongTable, "The wrong table", "Is %s the table that holds what the question asks about?"},
	{MultipliedSum, "A join that multiplies a sum", "If a row has two matches in %s, how often are its own numbers added up?"},
	{RepeatingJoin, "A join that repeats rows", "If a row has two matches in %s, how often does it appear? Do you need the matches, or only to know that there is one?"},
	{LostRows, "A join that loses rows", "What happens to a row that has no match here? Does the question still want it?"},
	{PaddedRows, "A join that keeps too much", "This join also keeps rows that have no match. Does the question want them?"},
	{JoinSide, "The wrong side of an outer join", "Which table's rows must all appear, matched or not? Which does this join keep?"},
	{JoinShape, "Joins that keep the wrong rows", "Which rows must appear even without a match? Follow one such row through these joins."},
	{SetOperator, "The wrong set operator", "Should a row come from either result, from both, or from the first only?"},
	{SetDuplicates, "Duplicates in a set operation", "If the same row turns up twice, how often should it be in the result?"},
	{BranchOrder, "Branches the wrong way round", "Which rows do you start from, and which do you take away?"},
	{MissingBranch, "Only part of the answer", "This covers one part of the question. What is the other part, and how do the two combine?"},
	{ExtraBranch, "A branch too many", "Does the question need this result combined with the other?"},
	{MissingSeries, "Values that no table holds", "The question also wants rows for values that no table may hold. Where could those values come from?"},
	{SeriesBound, "A series that starts or ends elsewhere", "A series holds both of its ends. Which are the first and the last value that the question asks for?"},
	{SeriesStep, "A series with the wrong step", "Write out the first three values of this series. Are they the ones that the question counts through?"},

	{MissingJoin, "A missing join condition", "Every row of %s is paired with rows that have nothing to do with it. What ties it to %s?"},
	{LooseJoin, "A join on too little", "Rows of %s still meet rows of %s that they should not. What else must the two agree on?"},
	{MissingCorrelation, "A subquery that ignores the outer row", "This subquery gives the same answer for every row outside it. Which of its rows belong to the row being tested?"},
	{MissingCondition, "A missing condition", "Read the question again: is each of its demands written here?"},
	{MissingCase, "A missing alternative", "Is there another way for a row to qualify?"},
	{ExtraCondition, "A condition too many", "Does the question ask for this? Think of a row on which it makes a difference."},
	{WrongCondition, "A wrong condition", "Say this condition in words. Is that what the question asks?"},
	{NoFilter, "No condition at all", "Nothing here chooses among the rows. Is the question about all of them?"},
	{OpenRange, "A range with one end", "Does each range end on both sides where the question's does?"},
	{MissingExtreme, "No comparison with the other rows", "A row passes here however it compares with the others. Does the question want all of them?"},
	{MissingLookup, "No test of related rows", "Whether a row belongs here also depends on other rows. Which, and what must be true of them?"},
	{LooseCorrelation, "A subquery tied by too little", "What else must a row of the subquery and the row being tested agree on?"},
	{MirroredPairs, "Pairs both ways round", "Does a pair come out one way round, or both?"},
	{SelfPair, "A row paired with itself", "Can a row be paired with itself here? Should it be?"},
	{SomeForEvery, "Some for every, or for none", "Does the question ask about some of the matches, every one, or none?"},
	{UnaskedTest, "One test in the place of another", "Does the question set this condition? Look for one that it does set, and that is not written yet."},
	{ConstantCondition, "A condition without a column", "This is the same for every row. What did you mean to test?"},
	{GuessedKey, "A key taken from the data", "What this value stands for depends on the data. How does the question describe that row?"},
	{NameForKey, "A name for a key", "How does the question tell you which row it means?"},
	{ListForRule, "Listed values for a rule", "Would these values still answer the question if the table held other rows?"},
	{PointForRange, "One value for a range", "Just one value passes here. Is the question about one value only?"},
	{DatePart, "One part of a date or an interval", "This looks at one part and ignores the rest. Do the other parts matter here?"},
	{TimestampForDate, "A timestamp compared with a date", "A date stands for its midnight. What happens to a row from later that day?"},
	{OtherSubject, "A condition on the wrong thing", "The question needs a test of other columns than these. Which facts does it name, and where are they stored?"},
	{Boundary, "The boundary", "What should happen to a value that lies exactly on the boundary?"},
	{Reversed, "A reversed comparison", "Which side should be the larger one?"},
	{WrongOperator, "The wrong comparison", "These are the right things to compare. How should they relate to each other?"},
	{Negated, "The opposite condition", "Does this keep the rows that the question wants, or the ones it rules out?"},
	{Contradiction, "A contradiction", "Can one row meet all of this at the same time?"},
	{AndForOr, "AND for OR", "Must a row meet every one of these, or is one enough?"},
	{OrForAnd, "OR for AND", "Is one of these enough to let a row through?"},
	{Precedence, "Precedence", "AND binds tighter than OR. How does SQL group these conditions, and how did you mean them?"},
	{ConstantCase, "Upper and lower case", "Text is compared letter by letter, and capitals count. How is this value written in the question?"},
	{ConstantAccent, "An accent", "An accent makes a different letter. How is this value written in the question?"},
	{ConstantSpace, "A space", "A space is a character like any other. How is this value written in the question?"},
	{ConstantSpelling, "A misspelt value", "Text must match to the letter. How is this value spelled in the question?"},
	{WrongConstant, "The wrong value", "Is this the value that the question names?"},
	{NameAsText, "A misspelt name that becomes text", "SQLite takes a word in double quotes for text if no column has that name. Which did you mean?"},
	{TextAgainstNumber, "Text compared with a number", "To SQLite, text never equals a number, and sorts after it. Are both sides of one kind?"},
	{DayForMonth, "Day and month exchanged", "Which number does SQL take for the month here, and which for the day?"},
	{WrongList, "The wrong list", "Go through the values that the question names. Are those, and only those, in this list?"},
	{WildcardNoLike, "A wildcard without LIKE", "Here %% and _ are ordinary characters. Did you mean them as a pattern?"},
	{LikeNoWildcard, "LIKE without a wildcard", "This pattern matches one exact text. What about longer ones?"},
	{WrongPattern, "The wrong pattern", "Which texts does this pattern match? Try one that should pass and one that should not."},
	{EqualsNull, "Comparing with NULL", "A comparison with NULL is never true, even for a NULL. How else can you ask about a missing value?"},
	{ForgottenNull, "Forgotten NULLs", "A value here can be missing. What happens then, and what should?"},
	{NullStep, "NULLs replaced at the wrong step", "You do replace missing values. By that step, what has already happened to a row that lacks one?"},
	{NotInNull, "NOT IN over NULLs", "If the subquery returns a missing value, can NOT IN ever be true?"},
	{WrongColumn, "The wrong column", "Is this the column that the question speaks of?"},
	{SharedValue, "Matching by a value that rows can share", "Can two different rows have the same value here? What tells them apart for certain?"},
	{PartOfKey, "Rows told apart by part of their key", "Can two different rows agree in this column? What does this test make of such a pair?"},
	{Sentinel, "A value that stands for none", "A real value stands for \"none\" here. What if a row really holds that value?"},
	{RunTogether, "Values run together", "Can two different pairs of values make the same text?"},
	{WrongJoinColumn, "Joining on the wrong columns", "Do these two columns hold the same kind of thing? Look at the keys."},
	{WrongCorrelation, "A wrong correlation", "Which column ties a row of the subquery to the row outside it?"},
	{WrongRole, "The wrong role in a self-join", "The same table plays more than one role. Which of them do you mean here?"},
	{NaturalJoin, "A join on shared names", "This join matches columns by name. Which columns are those, and should each of them match?"},
	{Vacuous, "A test that nothing fails", "A row with nothing related to it passes this test too. Does the question want it?"},
	{AnyAll, "ANY for ALL", "Must this hold for every row of the subquery, or is one enough?"},
	{EmptySubquery, "An empty subquery", "What should happen when the subquery finds no rows, or a missing value?"},
	{ManyRows, "A subquery with several rows", "What happens when this subquery returns more than one row?"},
	{WhereForOn, "WHERE for ON", "This is tested after the outer join. What does it do to the rows that had no match?"},
	{OnForWhere, "ON for WHERE", "In an outer join, a row that fails this test is kept all the same. Should it be?"},

	{GroupsTooFine, "Groups too fine", "This splits rows that belong together. What should one row of the result stand for?"},
	{GroupsTooCoarse, "Groups too coarse", "Rows that should stay apart fall into one group. What should one row of the result stand for?"},
	{WrongGrouping, "The wrong groups", "What should one row of the result stand for? Is that what this groups by?"},
	{MissingGrouping, "No groups", "The question is about sets of rows that have something in common. What do they have in common?"},
	{ExtraGrouping, "Needless groups", "This gives one row for each group. Is that how many rows the question wants?"},
	{RowsForGroups, "A test of rows for a test of groups", "This throws rows away before the groups are formed. Is the demand on each row by itself, or on a group as a whole?"},
	{MissingSubtotals, "Missing totals", "This gives one row for each group. Does the question also want rows that stand for several groups together?"},
	{ExtraSubtotals, "Totals that nobody asked for", "This adds rows that stand for several groups together. Does the question want them?"},
	{SubtotalLevels, "Totals at the wrong levels", "List the levels at which this makes totals, from the finest to the coarsest. Which levels does the question name?"},
	{MissingHaving, "A missing condition on groups", "What must be true of a group as a whole?"},

	{CountNulls, "Counting rows or values", "Do you want to count rows, or values that are present? They differ where a value is missing."},
	{CountPadded, "Counting padded rows", "A row with no match is still a row after an outer join. What number should it get?"},
	{CountDistinct, "Repeated values in an aggregate", "If the same value occurs twice in a group, should it count once or twice?"},
	{WrongAggregate, "The wrong aggregate", "Work this out by hand for a group of two or three rows. Is it the figure that the question wants?"},
	{IntegerDivision, "Integer division", "Dividing whole numbers drops the remainder. Where, if anywhere, should that happen?"},
	{Rounding, "Rounding", "How many digits does the question want?"},
	{MissingColumn, "A missing column", "Count the things that the question asks to see. Are they all here?"},
	{SwallowedColumn, "Two columns read as one", "SQL reads the second word here as a new name for the first. Is that one column, or did you mean two?"},
	{ExtraColumn, "A column too many", "Does the question ask to see this?"},
	{ConstantColumn, "A constant column", "This is the same in every row. Does the question ask to see it?"},
	{RepeatedColumn, "A repeated column", "Another column already shows this. Does the question ask for it twice?"},
	{SelectStar, "SELECT *", "This shows every column, in the tables' order. Which does the question ask for?"},
	{ColumnOrder, "Column order", "In which order does the question list the columns?"},
	{WrongOutput, "A wrong value in the result", "What does the question want to see in this place?"},
	{SplitColumn, "Several columns for one", "How many columns does the question want for these?"},
	{MissingCalculation, "A value left as it is", "Does the question want this as it is, or something worked out from it?"},
	{JoinedText, "Text put together wrongly", "Write out what this gives for one row. Does it match the question, character for character?"},
	{ArgumentOrder, "Arguments the wrong way round", "The order of the arguments matters. What does each of them do?"},
	{WrongAverage, "An average of the wrong thing", "What counts once in this average? Is that the thing that the question wants the average of?"},
	{AlwaysRow, "An aggregate under EXISTS", "How many rows does an aggregate give when there is nothing to aggregate? What does EXISTS make of that?"},
	{CaseArm, "A wrong arm of CASE", "Follow a row through the arms in order. Does it end up with the right value?"},
	{WindowDefinition, "The wrong window", "Which rows should each row be compared with, and in what order?"},
	{WindowFunction, "The wrong window function", "What should this give for each row, also when two rows tie?"},
	{WindowAfterFilter, "A window over filtered rows", "A window sees only the rows that the conditions let through. Are those all that each should be compared with?"},
	{NeighbourForAny, "The neighbouring row for any other", "This sees only the one row next to each. What if the row that matters is further away?"},
	{RowForDay, "The previous row for the previous day", "The neighbouring row may be many days away. What if a day has no row?"},
	{MissingPartition, "A window over all rows", "This window runs over all the rows together. Should it start afresh for each of some groups?"},
	{WindowDirection, "Looking the wrong way", "In this window's order, does the row that you need come before the current one, or after it?"},
	{WrongFunction, "The wrong function", "What does this function do to the value? Does the question ask for that?"},
	{WrongArithmetic, "The wrong arithmetic", "Put two small numbers in and work it out. Is that how the question combines them?"},
	{TotalOrNull, "A total taken for a missing value", "A key is NULL in a total, and also where the data has none. Can this tell the two apart?"},
	{PercentileKind, "The other kind of percentile", "When the place falls between two rows, should the answer be one of their values, or lie between them?"},
	{WrongRegexp, "A wrong regular expression", "Go through a text from the example by hand. Which parts of it does this match, and which should it?"},
	{FirstMatchOnly, "Only the first match", "If the pattern matches in two places of one text, how many of them does this change?"},
	{NumberPicture, "A wrong format for a number", "Compare the texts in the example character by character, spaces too. What does each sign of this format do?"},
	{CountElse, "COUNT of a CASE with ELSE", "COUNT counts every value that is not NULL, whatever it is. Which rows does this count?"},
	{Duplicates, "Duplicates", "Can the same row appear twice in your result? Should it?"},
	{LostDuplicates, "Lost duplicates", "Two different things can give rows that look the same. Should both be listed?"},

	{MissingOrder, "No order", "Rows come back in any order unless you say otherwise. Does the question ask for one?"},
	{MissingTie, "Unbroken ties", "When two rows tie on what you sort by, which should come first?"},
	{SortDirection, "The wrong direction", "Should the smallest come first, or the largest?"},
	{SortNulls, "NULLs in the order", "Where should the rows with a missing value go?"},
	{WrongSortKey, "The wrong sort key", "What does the question sort by, and what comes first?"},
	{SortPriority, "Sort keys in the wrong order", "Later keys only break ties. What does the question sort by first?"},
	{MissingLimit, "Too many rows", "How many rows does the question want?"},
	{WrongLimit, "The wrong cut-off", "How many rows can the answer have? Think of ties, too."},
	{NoRowForNull, "No row, where one is wanted", "How many rows does this give when nothing qualifies? How many does the question want then?"},

	{OtherApproach, "Another approach", "No small change that we could find mends this. Look at the example, then think about %s."},
}

// Entry finds the kind in the catalogue.
func (k Kind) Entry() (Entry, bool) {
	for _, e := range Catalogue {
		if e.Kind == k {
			return e, true
		}
	}
	return Entry{}, false
}

// Nudge is the question for the learner, with the names put in.
func (k Kind) Nudge(names ...string) string {
	e, _ := k.Entry()
	args := make([]any, strings.Count(e.Nudge, "%s"))
	for i := range args {
		args[i] = "this"
		if i < len(names) {
			args[i] = names[i]
		}
	}
	return fmt.Sprintf(e.Nudge, args...)
}

// IsCatchAll reports whether the kind stands for whatever has no better name.
func (k Kind) IsCatchAll() bool {
	return k == WrongCondition || k == OtherSubject || k == MissingCondition || k == WrongOutput || k == WrongSortKey || k == OtherApproach
}
