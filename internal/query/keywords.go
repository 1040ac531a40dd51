package query

import "strings"

type wordSet map[string]bool

func words(list string) wordSet {
	set := wordSet{}
	for word := range strings.FieldsSeq(list) {
		set[word] = true
	}
	return set
}

// postgresReserved holds the words that cannot name a table or column unless quoted.
var postgresReserved = words(`all analyse analyze and any array as asc asymmetric authorization binary both case
	cast check collate collation column concurrently constraint create cross current_catalog current_date
	current_role current_schema current_time current_timestamp current_user default deferrable desc distinct do
	else end except false fetch for foreign freeze from full grant group having ilike in initially inner
	intersect into is isnull join lateral leading left like limit localtime localtimestamp natural not notnull
	null offset on only or order outer overlaps placing primary references returning right select session_user
	similar some symmetric system_user table tablesample then to trailing true union unique user using variadic
	verbose when where window with`)

// mysqlReserved holds the words that both MySQL 8 and MariaDB reserve.
var mysqlReserved = words(`accessible add all alter analyze and as asc asensitive before between bigint binary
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
	year_month zerofill`)

// mysqlHalfReserved holds the words that only one of MySQL 8 and MariaDB reserves. We read them as names,
// and quote them when we write them.
var mysqlHalfReserved = words(`cube cume_dist database dense_rank empty first_value function generated get
	grouping groups lag last_value lateral lead nth_value ntile of offset option percent_rank rank returning row
	schema stored system virtual window`)

// queryWords holds the words that are keywords in a query, though they may also be names.
var queryWords = words(`any between by cast coalesce current delete end escape exists extract filter first
	following groups insert interval last materialized next nullif nulls offset over partition preceding range
	recursive row rows some ties unbounded unknown update values window within`)

func isReserved(word string, d Dialect) bool {
	if d == MySQL {
		return mysqlReserved[word]
	}
	return postgresReserved[word]
}

func isKeyword(word string, d Dialect) bool { return isReserved(word, d) || queryWords[word] }

// QuoteName spells a folded name so that the dialect reads it back, with quotes only where it needs them.
func QuoteName(name string, d Dialect) string {
	plain := name != "" && isLetter(name[0]) && runOf(name, isWordByte) == len(name) && !isReserved(strings.ToLower(name), d)
	switch {
	case d == MySQL && (!plain || mysqlHalfReserved[strings.ToLower(name)]):
		return quote(name, "`")
	case d != MySQL && (!plain || name != lowerASCII(name)):
		return quote(name, `"`)
	default:
		return name
	}
}

func quote(text, mark string) string { return mark + strings.ReplaceAll(text, mark, mark+mark) + mark }
