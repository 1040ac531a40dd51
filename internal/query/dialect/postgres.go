package dialect

import (
	_ "embed"
	"sync"

	"qrhint/internal/query/collation"
	"qrhint/internal/query/wordset"
)

//go:embed postgres_functions.txt
var postgresFunctions string

// Postgres is the SQL of PostgreSQL 15 to 18.
var Postgres = &Dialect{
	Name: "postgres", Server: "PostgreSQL", Family: PostgresFamily, NewerServer: "PostgreSQL 16",
	Names: Names{
		NameQuote: `"`, DefaultNamespace: "public", CataloguePrefix: "pg_",
		SystemColumns: wordset.Of("ctid tableoid xmin xmax cmin cmax"),
		Reserved: wordset.Of(`all analyse analyze and any array as asc asymmetric authorization binary both case
			cast check collate collation column concurrently constraint create cross current_catalog current_date
			current_role current_schema current_time current_timestamp current_user default deferrable desc distinct do
			else end except false fetch for foreign freeze from full grant group having ilike in initially inner
			intersect into is isnull join lateral leading left like limit localtime localtimestamp natural not notnull
			null offset on only or order outer overlaps placing primary references returning right select session_user
			similar some symmetric system_user table tablesample then to trailing true union unique user using variadic
			verbose when where window with`),
		functions:        sync.OnceValue(func() wordset.Set { return wordset.Of(postgresFunctions) }),
		functionPrefixes: []string{"pg_"},
	},
	Syntax: Syntax{RowValues: true, GroupingSets: true, FullJoin: true, StandardOrdering: true, LimitInMembership: true, UnnamedSubqueries: true},
	Values: Values{
		PadsChar: true, AdvancedRegexps: true, IntervalValues: true,
		GuessesCollation: true, CollateClause: true, collations: collation.OfPostgres, usualCollations: "C (by bytes) or en-US (by language)",
	},
	Execution: Execution{EvaluatesInOrder: true},
	Changes:   postgresChanges,
	Scripts:   Scripts{DumpMarks: []string{"-- PostgreSQL database dump"}, SQLiteDumps: true, ShortRows: true},
}
