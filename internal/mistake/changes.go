package mistake

// The kinds of mistake that only an INSERT, UPDATE or DELETE can have.
const (
	WrongStatement    Kind = "wrong-statement"
	ChangedTable      Kind = "changed-table"
	EveryRow          Kind = "every-row"
	UnmatchedNull     Kind = "unmatched-to-null"
	AndInSet          Kind = "and-between-assignments"
	MissingAssignment Kind = "missing-assignment"
	ExtraAssignment   Kind = "extra-assignment"
	FilledColumn      Kind = "filled-column"
	NewValue          Kind = "new-value"
	KeyConflict       Kind = "key-conflict"
	ValuesOrder       Kind = "values-order"
	MissingValue      Kind = "missing-value"
	UnaskedValue      Kind = "unasked-value"
	NullForDefault    Kind = "null-for-default"
	MissingRow        Kind = "missing-row"
	ExtraRow          Kind = "extra-row"
)

var ofChanges = []Entry{
	{WrongStatement, "The wrong kind of statement", "With %s you %s. Does the question want rows added, rows altered or rows removed?"},
	{ChangedTable, "Changing the wrong table", "This changes %s. In which table should the rows be different afterwards?"},
	{EveryRow, "A change without WHERE", "Without WHERE, this %s every row of %s. Which rows does the question mean?"},
	{UnmatchedNull, "NULL for rows without a match", "Where the subquery finds no row, %s is set to NULL. Should such a row be touched at all?"},
	{AndInSet, "AND between assignments", "SQL reads all of this as one condition, and stores its truth in %s. How does SET keep two assignments apart?"},
	{MissingAssignment, "A column left as it was", "So far this sets %s. What else does the question want changed?"},
	{ExtraAssignment, "A column changed unasked", "Does the question ask for %s to change?"},
	{FilledColumn, "A value in the wrong column", "This puts the value into %s. Is that the column that the question speaks of?"},
	{NewValue, "The wrong new value", "This becomes the value of %s. Is that what the question wants there?"},
	{KeyConflict, "A key that is taken", "What does this do if %s already has a row with the same key? What should happen then?"},
	{ValuesOrder, "Values in the wrong order", "Values go to the columns by position. Into which column does this one go, and is that where it belongs?"},
	{MissingValue, "A column without its value", "So far this fills %s. For which other column does the question give a value?"},
	{UnaskedValue, "A value that was not asked for", "Does the question give a value for %s? What does a column get that is given none?"},
	{NullForDefault, "NULL in place of the default", "NULL is stored as it is: it does not ask for the default of %s. What should the new row hold there?"},
	{MissingRow, "A row too few", "How many rows does this add? How many does the question want added?"},
	{ExtraRow, "A row too many", "Does the question ask for this row to be added?"},
}
