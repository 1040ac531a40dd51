package dialect

import (
	_ "embed"
	"sync"

	"qrhint/internal/query/collation"
	"qrhint/internal/query/wordset"
)

//go:embed mysql_functions.txt
var mysqlFunctions string

// sharedReserved are the words that both MySQL and MariaDB reserve, and mysqlReserved those that MySQL adds.
const (
	sharedReserved = `accessible add all alter analyze and as asc asensitive before between bigint binary
		blob both by call cascade case change char character check collate column condition constraint continue
		convert create cross current_date current_time current_timestamp current_user cursor databases day_hour
		day_microsecond day_minute day_second dec decimal declare default delayed delete desc describe deterministic
		distinct distinctrow div double drop dual each else elseif enclosed escaped except exists exit explain false
		fetch float for force foreign from fulltext grant group having high_priority hour_microsecond hour_minute
		hour_second if ignore in index infile inner inout insensitive insert int integer intersect interval into is
		iterate join key keys kill leading leave left like limit linear lines load localtime localtimestamp lock long
		longblob longtext loop low_priority match maxvalue mediumblob mediumint mediumtext minute_microsecond
		minute_second mod modifies natural not null numeric on optimize optionally or order out outer outfile over
		partition precision primary procedure purge range read reads real recursive references regexp release rename
		repeat replace require resignal restrict return revoke right rlike row_number rows schemas second_microsecond
		select sensitive separator set show signal smallint spatial specific sql sqlexception sqlstate sqlwarning ssl
		starting straight_join table terminated then tinyblob tinyint tinytext to trailing trigger true undo union
		unique unlock unsigned update usage use using values varbinary varchar varying when where while with write xor
		year_month zerofill`
	mysqlReserved = `cube cume_dist database dense_rank empty first_value float4 float8 function generated get grouping groups
		int1 int2 int3 int4 int8 io_after_gtids io_before_gtids json_table lag last_value lateral lead manual middleint
		no_write_to_binlog nth_value ntile of optimizer_costs option parallel percent_rank qualify rank read_write row schema
		stored system tablesample utc_date utc_time utc_timestamp varcharacter virtual window`
)

// MySQL is the SQL of Oracle's MySQL 8.4.
var MySQL = &Dialect{
	Name: "mysql", Server: "MySQL", Family: MySQLFamily, Former: "mariadb",
	Names: Names{
		NameQuote: "`", CaselessNames: true, TableNameCase: true,
		Reserved:         wordset.Of(sharedReserved + " " + mysqlReserved),
		functions:        sync.OnceValue(func() wordset.Set { return wordset.Of(mysqlFunctions) }),
		functionPrefixes: []string{"json_", "st_"},
	},
	Syntax: Syntax{
		Translated: true, BackslashEscapes: true, COperators: true, WithRollup: true, FullRollup: true, JoinWithoutOn: true, LooseDistinct: true, LiteralCounts: true,
		TightCalls: wordset.Of(`adddate subdate bit_and bit_or bit_xor cast count curdate curtime date_add date_sub extract group_concat max
			mid min now position std stddev stddev_pop stddev_samp substr substring sum trim var_pop var_samp variance`),
	},
	Values: Values{
		Coerces: true, Lenient: true, NullsFirst: true, ASCIIOfByte: true, ICURegexps: true,
		Collation: collation.Unicode, CollateClause: true, CharacterSets: true,
		collations: collation.OfMySQL, usualCollations: "utf8mb4_0900_ai_ci or utf8mb4_general_ci", utf8mb4: collation.Unicode,
		FixedScale: true, DoubleMath: true, FixedDigitFloats: true, YearFirstDates: true, UnixTimestamps: true,
		ComparesHiddenDigits: true, RoundKeepsScale: true, ChecksComparedDates: true,
	},
	Blocks: Blocks{
		AliasesInClauses: true, NamesByText: true, UsingFollowsKeptSide: true, KeysMatchOutputs: true, DropsIdleClauses: true,
		InfersDependencies: true, StrictGrouping: true, BareColumns: true, LooseRecursion: true, TotalNeedsRows: true,
	},
	Execution: Execution{StoresInKeyOrder: true, MisjudgesRowNulls: true},
	Changes:   mysqlChanges,
	Scripts: Scripts{
		DumpMarks: []string{"-- MySQL dump", "-- MariaDB dump"},
		Delimiter: true, InlineIndexes: true, SizedNumbers: true, AutoIncrement: true, ChecksEachRow: true,
	},
}
