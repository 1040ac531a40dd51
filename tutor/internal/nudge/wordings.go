package nudge

import (
	"qrhint/internal/mistake"
	"qrhint/internal/slicex"
)

// A wording is a text with {blanks}, and what it claims of the example. What it says of the learner's text
// alone, or only asks, needs no claim.
type wording struct {
	claims facts
	text   string
}

// A script holds the wordings of one kind, the most telling first.
type script struct {
	wordings []wording
	symptom  bool // what goes wrong with the result is worth saying first
}

// say makes a script that claims nothing.
func say(texts ...string) script {
	return script{wordings: slicex.Map(texts, func(text string) wording { return wording{text: text} })}
}

// afterSymptom is say for a mistake that is easier to find by its effect.
func afterSymptom(texts ...string) script { return script{say(texts...).wordings, true} }

// first puts a wording with claims before the others.
func (s script) first(claims facts, text string) script {
	s.wordings = append([]wording{{claims, text}}, s.wordings...)
	return s
}

// wording is the first of the site's kind that is true and can be filled in.
func (s *site) wording() (text string, withSymptom bool) {
	script := scripts[s.Mistake]
	for _, w := range script.wordings {
		if !s.shows(w.claims) {
			continue
		}
		if text, ok := s.fill(w.text); ok {
			return text, script.symptom && w.claims == 0
		}
	}
	return s.Mistake.Nudge(slicex.Map(s.Names, abridge)...), script.symptom
}

const workedOut = "{worked} Is that what the question wants here?"

// scripts lacks the kinds whose nudge in the catalogue already names the learner's tables, or has nothing to name.
var scripts = map[mistake.Kind]script{
	mistake.MissingTable:    say("This reads {tables}. Go through what the question mentions: is all of it stored there?"),
	mistake.MissingRole:     say("This reads {tables}. How many rows of one table does it look at together? How many does the question need side by side?"),
	mistake.MissingSubquery: say("This reads {tables}. One way on is to work some values out first, in a step of their own. Which values would help?"),
	mistake.EarlyStep:       say("With {marked}, the rows change before the query around them sees them. Does that query still get what it needs?"),
	mistake.UnusedTable:     afterSymptom(),
	mistake.ExtraTable:      afterSymptom("What does {name} do to the rows here? Which part of the question is it for?"),
	mistake.RepeatingJoin:   afterSymptom(),
	mistake.LostRows:        afterSymptom("In this join of {sides}, what happens to a row that has no match? Does the question still want it?"),
	mistake.PaddedRows:      afterSymptom("This join also keeps rows of {kept} that have no match. Does the question want them?", "This join of {sides} also keeps rows that have no match. Does the question want them?"),
	mistake.JoinSide:        say("This join keeps every row of {kept}, matched or not. Whose rows does the question want in full?"),
	mistake.JoinShape:       afterSymptom("Which rows of {tables} must appear even without a match? Follow one such row through these joins."),
	mistake.SetOperator:     afterSymptom("Should a row come from either result, from both, or from the first only? Which of those does {marked} do?"),
	mistake.SetDuplicates:   afterSymptom("If the same row turns up twice, what does {marked} do with it? How often should it be in the result?"),
	mistake.BranchOrder:     say("Which rows of {tables} do you start from, and which do you take away?"),
	mistake.MissingBranch:   afterSymptom("What you take from {tables} covers one part of the question. What is the other part, and how do the two combine?"),
	mistake.ExtraBranch:     afterSymptom("What does {marked} do to the result? Does the question need that?"),

	mistake.PartOfKey:          say("Can {left} equal {right} for two different rows? What does this test make of such a pair?", "Can two different rows agree in this column? What does {marked} make of such a pair?"),
	mistake.MissingJoin:        afterSymptom(),
	mistake.LooseJoin:          afterSymptom(),
	mistake.MissingCorrelation: say("The {subquery} gives the same answer for every row outside it. Which of its rows belong to the row being tested?"),
	mistake.LooseCorrelation:   say("The {subquery} can find rows that do not belong to the row being tested. What else must the two agree on?"),
	mistake.MissingCondition:   afterSymptom("So far this tests {tested}. Which demand of the question is not written yet?", "Which demand of the question on the rows of {tables} is not written yet?"),
	mistake.NoFilter:           afterSymptom("So far this only joins {joined}. Is the question about all of those rows?", "Nothing here chooses among the rows of {tables}. Is the question about all of them?"),
	mistake.OpenRange:          afterSymptom("Look at the limits that you set on {tested}. Does each range end on both sides where the question's does?"),
	mistake.MissingExtreme:     afterSymptom("A row of {tables} passes here however it compares with the others. Does the question want all of them?"),
	mistake.MissingLookup:      afterSymptom("Whether a row of {tables} belongs here also depends on other rows. Which, and what must be true of them?"),
	mistake.MissingCase:        afterSymptom("So far a row qualifies by {tested}. Does the question give it another way?"),
	mistake.ExtraCondition:     afterSymptom("Does the question ask for {marked}? Think of a row on which it makes a difference."),
	mistake.WrongCondition:     afterSymptom("In {like}, capitals count. Should they?", "When is {condition} true? Is that what the question describes?", "Say {marked} in words. Is that what the question asks?"),
	mistake.OtherSubject:       afterSymptom("This tests {subject}. Which fact does the question name, and where is it stored?", "Is {marked} about a fact that the question names?"),
	mistake.UnaskedTest:        say("Does the question set any condition on {subject}? Look for one that it does set, and that is not written yet."),
	mistake.ConstantCondition:  say("There is no column in {it}, so it is the same for every row. What did you mean to test?"),
	mistake.GuessedKey:         say("With {test} you rely on what {value} stands for, which depends on the data. How does the question describe that row?"),
	mistake.NameForKey:         say("This picks a row by {subject}. How does the question tell you which one it means?"),
	mistake.ListForRule:        say("With {it} you name values one by one. Would that still answer the question if the table held other rows?"),
	mistake.PointForRange:      afterSymptom("With {test}, just one value passes. Is the question about one value only?"),
	mistake.DatePart:           say("With {subject} you look at one part and ignore the rest. Do the other parts matter here?", "With {part} you take one part and drop the rest. Do the other parts matter here?"),
	mistake.Boundary: say("Both ends count for {between}. What should happen when {subject} is exactly {bound}?",
		"What should happen when {subject} is exactly {bound}?", "Try the values on each side of the boundary in {test}. Which of them should pass?"),
	mistake.Reversed:         say("Which should be the larger one, {left} or {right}?", "In {test}, which side should be the larger one?"),
	mistake.WrongOperator:    afterSymptom("How should {left} relate to {right}? Is that what this comparison says?", "How should the two sides of {test} relate to each other?"),
	mistake.Negated:          say("Is {condition} true of the rows that you want here, or of the ones to rule out?"),
	mistake.Contradiction:    say("Look at {marked}. Can one row meet the whole condition at the same time?"),
	mistake.AndForOr:         afterSymptom("Must a row meet every part of {it}, or is one enough?"),
	mistake.OrForAnd:         afterSymptom("Is one part of {it} enough to let a row through?"),
	mistake.Precedence:       say("AND binds tighter than OR. How does SQL group {marked} with the rest, and how did you mean it?"),
	mistake.ConstantCase:     say("Capitals count when text is compared. Is {value} written just as in the question?"),
	mistake.ConstantAccent:   say("An accent makes a different letter. Is {value} written just as in the question?"),
	mistake.ConstantSpace:    say("A space is a character like any other. Is {value} written just as in the question?"),
	mistake.ConstantSpelling: say("Text must match to the letter. Is {value} spelled just as in the question?"),
	mistake.WrongConstant:    say("Which part does {picker} take? Try it on a value, and compare with what the question wants.", "Is {value} the value that the question names for {subject}?", "Is {value} the value that the question names?", "Are the values in {it} those that the question names?"),
	mistake.DayForMonth:      say("In {value}, which number does SQL take for the month, and which for the day?"),
	mistake.WrongList:        afterSymptom("Go through the values that the question names for {subject}. Are those, and only those, in this list?"),
	mistake.WildcardNoLike:   say("In {test}, % and _ are ordinary characters. Did you mean them as a pattern?"),
	mistake.LikeNoWildcard:   say("The pattern {value} matches one exact text. What about longer ones?"),
	mistake.WrongPattern:     afterSymptom("Which texts does {value} match? Try one that should pass and one that should not."),
	mistake.EqualsNull:       say("A comparison with NULL is never true, whatever {subject} holds. How else can you ask about a missing value?"),
	mistake.ForgottenNull: say("With {stand-in} you put a value in the place of NULL. Does that value do in every case?", "What happens here when {untested} is NULL, and what should?", "What happens here when {null} is NULL, and what should?", "Can {it} meet or give a missing value? What should happen then?", "Can a value of {tables} be missing here? What should happen then?").
		first(nullResult, "With no rows to work on, {starved} gives NULL. What does the question want then?"),
	mistake.NullStep:         say("You do replace missing values. In {it}, what has already happened by then to a row that lacks one?"),
	mistake.NotInNull:        say("If the {subquery} returns a missing value, can NOT IN ever be true?"),
	mistake.WrongColumn:      say("Is {column} the column that the question speaks of?", "You look for {value} in {subject}. Is that the column that holds it?", "Does {it} use the columns that the question speaks of?"),
	mistake.SharedValue:      say("Can two different rows have the same {marked}? What tells them apart for certain?"),
	mistake.WrongJoinColumn:  say("What do {left} and {right} each stand for? Is that how the question ties these rows together?"),
	mistake.WrongCorrelation: say("Does {test} tie a row of the subquery to the right row outside it?"),
	mistake.WrongRole:        say("You use {roles}. By your conditions, which plays which part? Check {marked} against that.", "The same table plays more than one role. Which of them does {marked} mean, and which should it?"),
	mistake.NaturalJoin:      say("This join of {sides} matches columns by name. Which columns are those, and should each of them match?"),
	mistake.Vacuous:          afterSymptom("A row of {tables} with nothing related to it passes this test too. Does the question want it?"),
	mistake.AnyAll:           afterSymptom("Must {subject} pass against every row of the subquery, or is one enough?"),
	mistake.EmptySubquery:    say("What should happen when the {subquery} finds no rows, or a missing value?"),
	mistake.ManyRows: say("What happens when the {subquery} returns more than one row?").
		first(fails, "Your query can stop with an error. What happens when the {subquery} returns more than one row?"),
	mistake.WhereForOn: afterSymptom("You test {marked} after the outer join. What does that do to the rows that had no match?"),
	mistake.OnForWhere: afterSymptom("In an outer join, a row that fails {marked} is kept all the same. Should it be?", "Which rows of {tables} does the outer join keep, though they fail its ON? Should they stay?"),

	mistake.GroupsTooFine:   afterSymptom("Grouping by {marked} splits rows that belong together. What should one row of the result stand for?"),
	mistake.GroupsTooCoarse: afterSymptom("All rows with the same {groups} fall into one group. What should one row of the result stand for?"),
	mistake.WrongGrouping:   afterSymptom("This makes one group for each {groups}. What should one row of the result stand for?"),
	mistake.MissingGrouping: afterSymptom("The question is about sets of rows of {tables}. What do the rows of one set have in common?"),
	mistake.ExtraGrouping:   afterSymptom("This gives one row for each {groups}. Is that how many rows the question wants?"),
	mistake.RowsForGroups:   say("With {marked} you throw rows away before the groups are formed. Is the demand on each row by itself, or on a group as a whole?"),
	mistake.MissingHaving:   afterSymptom("You make one group for each {groups}. What must be true of a group as a whole?"),

	mistake.CountNulls:         say("Should {aggregate} count rows, or values that are present? They differ where a value is missing."),
	mistake.CountPadded:        say("A row with no match is still a row after an outer join. What does {aggregate} give for it, and what should it?"),
	mistake.CountDistinct:      say("What does {recounted} count, and what does the question want counted? Can the same one turn up twice in a group?", "If the same value occurs twice in a group, should {aggregate} count it once or twice?"),
	mistake.WrongAggregate:     say("In which order does {listing} put the values of a group together? Which order does the question want?", "What does {aggregate} say about a group of rows? Is that the figure that the question wants?", "What does {it} say about the rows? Is that the figure that the question wants?"),
	mistake.IntegerDivision:    say("Dividing whole numbers drops the remainder. Should that happen in {it}?").first(valueOff, "{worked} What should become of the remainder?"),
	mistake.Rounding:           say("How does the question want {it} rounded: to how many digits, and which way?", "How does the question want this value rounded: to how many digits, and which way?").first(valueOff, "{worked} How many digits does the question want?"),
	mistake.MissingColumn:      say("So far you show {outputs}. What else does the question ask to see?"),
	mistake.SwallowedColumn:    say("In {marked}, SQL reads the second word as a new name for the first. Is that one column, or did you mean two?"),
	mistake.ExtraColumn:        say("Does the question ask to see {marked} as a column of its own?"),
	mistake.ConstantColumn:     say("The column {marked} is the same in every row. Does the question ask to see it?"),
	mistake.RepeatedColumn:     say("Another column already shows {marked}. Does the question ask for it twice?"),
	mistake.SelectStar:         say("A star shows every column, in the table's order. Which columns of {tables} does the question ask for?"),
	mistake.ColumnOrder:        say("You show {outputs}, in that order. In which order does the question list them?", "In which order does the question list {marked}?"),
	mistake.SplitColumn:        say("You show {items} as separate columns. How many columns does the question want for them?"),
	mistake.WrongOutput:        say("This shows {marked}. What does the question want to see in its place?").first(valueOff, workedOut),
	mistake.MissingCalculation: say("This takes {part} just as it is. Does the question want that, or something worked out from it?"),
	mistake.Sentinel:           say("You let {value} stand for none, but it is a value like any other. Where does that make a difference?"),
	mistake.RunTogether:        say("Can two different pairs of values make the same text in {it}?"),
	mistake.NoRowForNull:       say("When nothing qualifies, how many rows does {limit} give? How many does the question want then?"),
	mistake.JoinedText:         say("Write out what {it} gives for one row. Does it match the question, character for character?").first(valueOff, "{worked} Does that match the question, character for character?"),
	mistake.ArgumentOrder:      say("The order of the arguments matters in {part}. What does each of them do?").first(valueOff, "{worked} What does each argument do?"),
	mistake.WrongArithmetic:    say("Put small numbers into {it} and work it out. Is that how the question combines them?").first(valueOff, workedOut),
	mistake.WrongFunction:      say("What does {function} do to the value? Does the question ask for that?", "What does {it} give? Does the question ask for that?").first(valueOff, workedOut),
	mistake.AlwaysRow:          say("How many rows does {marked} give when there is nothing to aggregate? What does EXISTS make of that?"),
	mistake.CaseArm:            say("Follow a row through the arms in order, as far as {marked}. Does it end up with the right value?").first(valueOff, "{worked} Which arm does that row take, and which should it?"),
	mistake.WindowDefinition:   say("With {over}, which rows does {window} look at, and in what order? Which should it?"),
	mistake.WindowFunction:     say("What does {window} give for each row, also when two rows tie? What does the question want?"),
	mistake.WindowDirection:    say("In the order of {sort}, which way does {window} look? Does the row that you need come before the current one, or after it?"),
	mistake.WindowAfterFilter:  say("Here {window} sees only the rows that your conditions let through. Are those all the rows that each should be compared with?"),
	mistake.Duplicates: say("Can two rows have the same {outputs}? Should both be listed?").
		first(repeated, "The same {outputs} can come out more than once. How often should it?"),
	mistake.LostDuplicates: afterSymptom("Two different things can have the same {outputs}. Should both be listed?"),

	mistake.MissingOrder:  say("Nothing tells {window} in which order to take the rows. Does it matter here?", "Rows of {tables} come in any order unless you say otherwise. Does the question ask for one?"),
	mistake.MissingTie:    say("When two rows tie on {sort}, which should come first?"),
	mistake.SortDirection: say("Should the smallest {key} come first, or the largest?"),
	mistake.SortNulls:     say("Where should the rows go whose {key} is missing?"),
	mistake.SortPriority:  say("Your rows are sorted by {first} first, and later keys only break ties. What does the question sort by first?"),
	mistake.WrongSortKey:  afterSymptom("This sorts by {key}. What does the question sort by?"),
	mistake.MissingLimit:  afterSymptom("Nothing cuts off the rows of {tables}. How many does the question want?"),
	mistake.WrongLimit:    afterSymptom("Which rows does {limit} keep? How many can the answer have?"),

	mistake.OtherApproach: afterSymptom("We found no small change that mends this use of {tables}. Think about {name}."),
}
