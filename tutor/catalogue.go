package tutor

import (
	"fmt"
	"strings"
)

// A mistake is a code of the catalogue. Codes are stored with learners' progress, so none is ever renamed.
type mistake string

const (
	missingTable    mistake = "missing-table"
	missingRole     mistake = "missing-role"
	missingSubquery mistake = "missing-subquery"
	hiddenTable     mistake = "table-only-in-subquery"
	earlyStep       mistake = "early-step"
	vacuous         mistake = "vacuous-test"
	extraTable      mistake = "extra-table"
	unusedTable     mistake = "unused-table"
	misplacedTable  mistake = "misplaced-table"
	wrongTable      mistake = "mistaken-table"
	repeatingJoin   mistake = "repeating-join"
	lostRows        mistake = "join-loses-rows"
	paddedRows      mistake = "join-keeps-rows"
	joinSide        mistake = "join-side"
	joinShape       mistake = "join-shape"
	setOperator     mistake = "set-operator"
	setDuplicates   mistake = "set-duplicates"
	missingBranch   mistake = "missing-branch"
	extraBranch     mistake = "extra-branch"

	missingJoin        mistake = "missing-join"
	looseJoin          mistake = "loose-join"
	branchOrder        mistake = "branch-order"
	missingCorrelation mistake = "missing-correlation"
	missingCondition   mistake = "missing-condition"
	missingCase        mistake = "missing-case"
	extraCondition     mistake = "extra-condition"
	wrongCondition     mistake = "wrong-condition"
	otherSubject       mistake = "other-subject"
	dayForMonth        mistake = "day-for-month"
	boundary           mistake = "boundary"
	reversed           mistake = "reversed-comparison"
	wrongOperator      mistake = "wrong-comparison"
	negated            mistake = "negation"
	contradiction      mistake = "contradiction"
	andForOr           mistake = "and-for-or"
	orForAnd           mistake = "or-for-and"
	precedence         mistake = "precedence"
	constantCase       mistake = "constant-case"
	constantAccent     mistake = "constant-accent"
	constantSpelling   mistake = "constant-spelling"
	wrongConstant      mistake = "wrong-constant"
	wrongList          mistake = "wrong-list"
	wildcardNoLike     mistake = "wildcard-without-like"
	likeNoWildcard     mistake = "like-without-wildcard"
	wrongPattern       mistake = "wrong-pattern"
	equalsNull         mistake = "equals-null"
	forgottenNull      mistake = "forgotten-null"
	nullStep           mistake = "null-at-wrong-step"
	rowsForGroups      mistake = "row-test-for-group-test"
	notInNull          mistake = "not-in-null"
	wrongColumn        mistake = "wrong-column"
	sharedValue        mistake = "matching-by-shared-value"
	wrongJoinColumn    mistake = "wrong-join-column"
	wrongCorrelation   mistake = "wrong-correlation"
	wrongRole          mistake = "wrong-role"
	naturalJoin        mistake = "natural-join"
	anyAll             mistake = "any-all"
	emptySubquery      mistake = "empty-subquery"
	manyRows           mistake = "subquery-many-rows"
	whereForOn         mistake = "where-for-on"
	onForWhere         mistake = "on-for-where"

	groupsTooFine   mistake = "groups-too-fine"
	groupsTooCoarse mistake = "groups-too-coarse"
	wrongGrouping   mistake = "wrong-grouping"
	missingGrouping mistake = "missing-grouping"
	extraGrouping   mistake = "extra-grouping"
	missingHaving   mistake = "missing-having"

	countNulls       mistake = "count-nulls"
	countPadded      mistake = "count-padded"
	countDistinct    mistake = "count-distinct"
	wrongAggregate   mistake = "wrong-aggregate"
	integerDivision  mistake = "integer-division"
	rounding         mistake = "rounding"
	missingColumn    mistake = "missing-column"
	swallowedColumn  mistake = "column-as-alias"
	noTable          mistake = "no-table"
	extraColumn      mistake = "extra-column"
	constantColumn   mistake = "constant-column"
	repeatedColumn   mistake = "repeated-column"
	selectStar       mistake = "select-star"
	columnOrder      mistake = "column-order"
	alwaysRow        mistake = "aggregate-in-exists"
	wrongOutput      mistake = "wrong-output"
	caseArm          mistake = "case-arm"
	windowDefinition mistake = "window-definition"
	windowFunction   mistake = "window-function"
	duplicates       mistake = "duplicates"
	lostDuplicates   mistake = "lost-duplicates"

	missingOrder  mistake = "missing-order"
	missingTie    mistake = "missing-tiebreak"
	sortDirection mistake = "sort-direction"
	sortNulls     mistake = "sort-nulls"
	wrongSortKey  mistake = "wrong-sort-key"
	missingLimit  mistake = "missing-limit"
	wrongLimit    mistake = "wrong-limit"

	otherApproach mistake = "approach"
)

// An entry words one mistake. A nudge never holds a part of the fix; its %s is text that the learner wrote.
type entry struct {
	code  mistake
	title string
	nudge string
}

var catalogue = []entry{
	{missingTable, "A table is missing", "Go through what the question mentions. Do these tables hold all of it?"},
	{noTable, "No table", "Where do the rows come from? Which table holds what the question asks about?"},
	{missingRole, "One table, two roles", "The question relates several rows of one kind to each other. How many of them can this query look at together?"},
	{missingSubquery, "A step is missing", "Some values have to be worked out in a step of their own before this query can use them. Which?"},
	{hiddenTable, "A table that only a subquery sees", "The rows of %s stay inside a subquery. Does this step need them, their values or their number?"},
	{earlyStep, "A step taken too early", "This changes the rows before the query around it sees them. Does that query still get what it needs?"},
	{extraTable, "A table too many", "What does %s add here? The question can be answered without it."},
	{unusedTable, "An unused table", "Nothing uses %s. What does it do to the number of rows?"},
	{misplacedTable, "A table in the wrong place", "Joining %s here changes which rows there are to work on. Is this the step at which the question needs it?"},
	{wrongTable, "The wrong table", "Is %s the table that holds what the question asks about?"},
	{repeatingJoin, "A join that repeats rows", "If a row has two matches in %s, how often does it appear? Do you need the matches, or only to know that there is one?"},
	{lostRows, "A join that loses rows", "What happens to a row that has no match here? Does the question still want it?"},
	{paddedRows, "A join that keeps too much", "This join also keeps rows that have no match. Does the question want them?"},
	{joinSide, "The wrong side of an outer join", "Which table's rows must all appear, matched or not? Which does this join keep?"},
	{joinShape, "Joins that keep the wrong rows", "Which rows must appear even without a match? Follow one such row through these joins."},
	{setOperator, "The wrong set operator", "Should a row come from either result, from both, or from the first only?"},
	{setDuplicates, "Duplicates in a set operation", "If the same row turns up twice, how often should it be in the result?"},
	{branchOrder, "Branches the wrong way round", "Which rows do you start from, and which do you take away?"},
	{missingBranch, "Only part of the answer", "This covers one part of the question. What is the other part, and how do the two combine?"},
	{extraBranch, "A branch too many", "Does the question need this result combined with the other?"},

	{missingJoin, "A missing join condition", "Every row of %s is paired with rows that have nothing to do with it. What ties it to %s?"},
	{looseJoin, "A join on too little", "Rows of %s still meet rows of %s that they should not. What else must the two agree on?"},
	{missingCorrelation, "A subquery that ignores the outer row", "This subquery gives the same answer for every row outside it. Which of its rows belong to the row being tested?"},
	{missingCondition, "A missing condition", "Some rows get through that should not. Read the question again: is each of its demands written here?"},
	{missingCase, "A missing alternative", "Some rows are left out that should stay. Is there another way for a row to qualify?"},
	{extraCondition, "A condition too many", "Does the question ask for this? Think of a row on which it makes a difference."},
	{wrongCondition, "A wrong condition", "Say this condition in words. Is that what the question asks?"},
	{otherSubject, "A condition on the wrong thing", "The question needs a test of other columns than these. Which facts does it name, and where are they stored?"},
	{boundary, "The boundary", "What should happen to a value that lies exactly on the boundary?"},
	{reversed, "A reversed comparison", "Which side should be the larger one?"},
	{wrongOperator, "The wrong comparison", "These are the right things to compare. How should they relate to each other?"},
	{negated, "The opposite condition", "Does this keep the rows that the question wants, or the ones it rules out?"},
	{contradiction, "A contradiction", "Can one row meet all of this at the same time?"},
	{andForOr, "AND for OR", "Must a row meet every one of these, or is one enough?"},
	{orForAnd, "OR for AND", "Is one of these enough to let a row through?"},
	{precedence, "Precedence", "AND binds tighter than OR. How does SQL group these conditions, and how did you mean them?"},
	{constantCase, "Upper and lower case", "Text is compared letter by letter, and capitals count. How is this value written in the question?"},
	{constantAccent, "An accent", "An accent makes a different letter. How is this value written in the question?"},
	{constantSpelling, "A misspelt value", "Text must match to the letter. How is this value spelled in the question?"},
	{wrongConstant, "The wrong value", "Is this the value that the question names?"},
	{dayForMonth, "Day and month exchanged", "Which number does SQL take for the month here, and which for the day?"},
	{wrongList, "The wrong list", "Go through the values that the question names. Are those, and only those, in this list?"},
	{wildcardNoLike, "A wildcard without LIKE", "Here %% and _ are ordinary characters. Did you mean them as a pattern?"},
	{likeNoWildcard, "LIKE without a wildcard", "This pattern matches one exact text. What about longer ones?"},
	{wrongPattern, "The wrong pattern", "Which texts does this pattern match? Try one that should pass and one that should not."},
	{equalsNull, "Comparing with NULL", "A comparison with NULL is never true, even for a NULL. How else can you ask about a missing value?"},
	{forgottenNull, "Forgotten NULLs", "A value here can be missing. What happens then, and what should?"},
	{nullStep, "NULLs replaced at the wrong step", "You do replace missing values. By that step, what has already happened to a row that lacks one?"},
	{notInNull, "NOT IN over NULLs", "If the subquery returns a missing value, can NOT IN ever be true?"},
	{wrongColumn, "The wrong column", "Is this the column that the question speaks of?"},
	{sharedValue, "Matching by a value that rows can share", "Can two different rows have the same value here? What tells them apart for certain?"},
	{wrongJoinColumn, "Joining on the wrong columns", "Do these two columns hold the same kind of thing? Look at the keys."},
	{wrongCorrelation, "A wrong correlation", "Which column ties a row of the subquery to the row outside it?"},
	{wrongRole, "The wrong role in a self-join", "The same table plays more than one role. Which of them do you mean here?"},
	{naturalJoin, "A join on shared names", "This join matches columns by name. Which columns are those, and should each of them match?"},
	{vacuous, "A test that nothing fails", "A row with nothing related to it passes this test too. Does the question want it?"},
	{anyAll, "ANY for ALL", "Must this hold for every row of the subquery, or is one enough?"},
	{emptySubquery, "An empty subquery", "What should happen when the subquery finds no rows, or a missing value?"},
	{manyRows, "A subquery with several rows", "What happens when this subquery returns more than one row?"},
	{whereForOn, "WHERE for ON", "This is tested after the outer join. What does it do to the rows that had no match?"},
	{onForWhere, "ON for WHERE", "In an outer join, a row that fails this test is kept all the same. Should it be?"},

	{groupsTooFine, "Groups too fine", "This splits rows that belong together. What should one row of the result stand for?"},
	{groupsTooCoarse, "Groups too coarse", "Rows that should stay apart fall into one group. What should one row of the result stand for?"},
	{wrongGrouping, "The wrong groups", "What should one row of the result stand for? Is that what this groups by?"},
	{missingGrouping, "No groups", "The question is about sets of rows that have something in common. What do they have in common?"},
	{extraGrouping, "Needless groups", "This gives one row for each group. Is that how many rows the question wants?"},
	{rowsForGroups, "A test of rows for a test of groups", "This throws rows away before the groups are formed. Is the demand on each row by itself, or on a group as a whole?"},
	{missingHaving, "A missing condition on groups", "Some groups get through that should not. What must be true of a group as a whole?"},

	{countNulls, "Counting rows or values", "Do you want to count rows, or values that are present? They differ where a value is missing."},
	{countPadded, "Counting padded rows", "A row with no match is still a row after an outer join. What number should it get?"},
	{countDistinct, "Repeated values in an aggregate", "If the same value occurs twice in a group, should it count once or twice?"},
	{wrongAggregate, "The wrong aggregate", "Work this out by hand for a group of two or three rows. Is it the figure that the question wants?"},
	{integerDivision, "Integer division", "Dividing whole numbers drops the remainder. Where, if anywhere, should that happen?"},
	{rounding, "Rounding", "How many digits does the question want?"},
	{missingColumn, "A missing column", "Count the things that the question asks to see. Are they all here?"},
	{swallowedColumn, "Two columns read as one", "SQL reads the second word here as a new name for the first. Is that one column, or did you mean two?"},
	{extraColumn, "A column too many", "Does the question ask to see this?"},
	{constantColumn, "A constant column", "This is the same in every row. Does the question ask to see it?"},
	{repeatedColumn, "A repeated column", "Another column already shows this. Does the question ask for it twice?"},
	{selectStar, "SELECT *", "This shows every column, in the tables' order. Which does the question ask for?"},
	{columnOrder, "Column order", "In which order does the question list the columns?"},
	{wrongOutput, "A wrong value in the result", "What does the question want to see in this place?"},
	{alwaysRow, "An aggregate under EXISTS", "How many rows does an aggregate give when there is nothing to aggregate? What does EXISTS make of that?"},
	{caseArm, "A wrong arm of CASE", "Follow a row through the arms in order. Does it end up with the right value?"},
	{windowDefinition, "The wrong window", "Which rows should each row be compared with, and in what order?"},
	{windowFunction, "The wrong window function", "What should this give for each row, also when two rows tie?"},
	{duplicates, "Duplicates", "Can the same row appear twice in your result? Should it?"},
	{lostDuplicates, "Lost duplicates", "Two different things can give rows that look the same. Should both be listed?"},

	{missingOrder, "No order", "Rows come back in any order unless you say otherwise. Does the question ask for one?"},
	{missingTie, "Unbroken ties", "When two rows tie on what you sort by, which should come first?"},
	{sortDirection, "The wrong direction", "Should the smallest come first, or the largest?"},
	{sortNulls, "NULLs in the order", "Where should the rows with a missing value go?"},
	{wrongSortKey, "The wrong sort key", "What does the question sort by, and what comes first?"},
	{missingLimit, "Too many rows", "How many rows does the question want?"},
	{wrongLimit, "The wrong cut-off", "How many rows can the answer have? Think of ties, too."},

	{otherApproach, "Another approach", "No small change that we could find mends this. Look at the example, then think about %s."},
}

func (m mistake) entry() (entry, bool) {
	for _, e := range catalogue {
		if e.code == m {
			return e, true
		}
	}
	return entry{}, false
}

func (m mistake) nudge(names ...string) string {
	e, _ := m.entry()
	args := make([]any, strings.Count(e.nudge, "%s"))
	for i := range args {
		args[i] = "this"
		if i < len(names) {
			args[i] = names[i]
		}
	}
	return fmt.Sprintf(e.nudge, args...)
}
