package dialect

import (
	_ "embed"
	"strings"
	"sync"

	"qrhint/internal/query/collation"
	"qrhint/internal/query/wordset"
)

//go:embed sqlite_functions.txt
var sqliteFunctions string

// SQLite is the SQL of the library that we embed.
var SQLite = &Dialect{
	Name: "sqlite", Server: "SQLite", Family: SQLiteFamily,
	Names: Names{
		NameQuote: `"`, CaselessNames: true, TableNameCase: true, DefaultNamespace: "main", CataloguePrefix: "sqlite_",
		SystemColumns: wordset.Of("rowid oid _rowid_"),
		Reserved: wordset.Of(`add all alter and as autoincrement between case check collate commit constraint create default
			deferrable delete distinct drop else escape except exists foreign from group having in index insert intersect into is
			isnull join limit not nothing notnull null on or order primary references returning select set table then to
			transaction union unique update using values when where`),
		HalfReserved: wordset.Of(`cast cross current_date current_time current_timestamp false full glob indexed inner left like
			match natural outer raise regexp right true`),
		functions: sync.OnceValue(func() wordset.Set { return wordset.Of(sqliteFunctions) }),
	},
	Syntax: Syntax{
		Translated: true, FullJoin: true, JoinWithoutOn: true, LimitInMembership: true, LooseDistinct: true,
		FlatJoins: true, UnnamedSubqueries: true,
	},
	Values: Values{
		Coerces: true, Lenient: true, NullsFirst: true, DoubleMath: true, YearFirstDates: true, Affinities: true,
		collations: sqliteCollation,
	},
	Blocks:    Blocks{NamesByText: true, InfersDependencies: true, LooseRecursion: true, LooseBlocks: true},
	Changes:   sqliteChanges,
	Execution: Execution{Embedded: true},
}

func sqliteCollation(name string) (collation.Rules, collation.Match) {
	rules, known := map[string]collation.Rules{"binary": collation.Bytes, "nocase": collation.NoCase, "rtrim": collation.PaddedBytes}[strings.ToLower(name)]
	if !known {
		return rules, collation.Unknown
	}
	return rules, collation.Exact
}
