package dialect

// Changes is what a dialect's INSERT, UPDATE and DELETE may say, and how they run.
type Changes struct {
	// UpdateFrom allows UPDATE a SET x = b.x FROM b, and SET (x, y) = (1, 2).
	UpdateFrom bool
	// DeleteUsing allows DELETE FROM a USING b.
	DeleteUsing bool
	// DeleteAlias allows DELETE FROM emp AS e.
	DeleteAlias bool
	// JoinedChanges allows UPDATE a JOIN b ON p SET a.x = 1 and DELETE a FROM a JOIN b ON p, and with one table
	// ORDER BY and LIMIT.
	JoinedChanges bool
	// AssignsInTurn lets a value see the assignments before it: SET a = b, b = a swaps nothing.
	AssignsInTurn bool
	// DefaultAsValue allows VALUES (DEFAULT) and SET x = DEFAULT.
	DefaultAsValue bool
	// OnConflict allows INSERT … ON CONFLICT, INSERT INTO t AS a, and DEFAULT VALUES.
	OnConflict bool
	// HitsOnce makes it an error that ON CONFLICT DO UPDATE meets a row twice, and wants a key named for it. A bare
	// column in its SET is ambiguous.
	HitsOnce bool
	// OnDuplicateKey allows ON DUPLICATE KEY UPDATE, INSERT IGNORE, REPLACE, and INSERT t SET x = 1.
	OnDuplicateKey bool
	// NewRowAlias allows VALUES (1) AS new ON DUPLICATE KEY UPDATE x = new.x.
	NewRowAlias bool
	// ConflictVerbs allows INSERT OR IGNORE, INSERT OR REPLACE and REPLACE. An alias of the table needs its AS.
	ConflictVerbs bool
	// WithBefore and ReturningAfter list the verbs that WITH may come before, and RETURNING after.
	WithBefore, ReturningAfter []string
	// Truncates allows TRUNCATE t.
	Truncates bool
	// HidesChangedTable lets no subquery read the table that is changed, which otherwise holds only for DELETE a FROM a, b.
	HidesChangedTable bool
	// SeesOwnChanges lets a subquery in SET read rows that the statement has already changed.
	SeesOwnChanges bool
	// StrictChanges makes an error in a change of what a query only warns of: 1 / 0, 'a' + 1.
	StrictChanges bool
}

var (
	everyVerb = []string{"insert", "update", "delete"}

	postgresChanges = Changes{
		UpdateFrom: true, DeleteUsing: true, DeleteAlias: true, DefaultAsValue: true, OnConflict: true, HitsOnce: true, Truncates: true,
		WithBefore: everyVerb, ReturningAfter: everyVerb,
	}
	mysqlChanges = Changes{
		JoinedChanges: true, AssignsInTurn: true, DefaultAsValue: true, OnDuplicateKey: true, NewRowAlias: true, Truncates: true,
		DeleteAlias: true, StrictChanges: true, WithBefore: []string{"update", "delete"}, HidesChangedTable: true,
	}
	sqliteChanges = Changes{
		UpdateFrom: true, DeleteAlias: true, OnConflict: true, ConflictVerbs: true, SeesOwnChanges: true,
		WithBefore: append([]string{"replace"}, everyVerb...), ReturningAfter: append([]string{"replace"}, everyVerb...),
	}
	mariadbChanges = Changes{
		JoinedChanges: true, AssignsInTurn: true, DefaultAsValue: true, OnDuplicateKey: true, Truncates: true,
		StrictChanges: true, ReturningAfter: []string{"insert", "replace", "delete"},
	}
)
