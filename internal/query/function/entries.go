package function

import "qrhint/internal/query/dialect"

const (
	postgres = dialect.PostgresFamily
	mysql    = dialect.MySQLFamily
)

// All lists the functions. It is never changed.
var All = []*Function{
	// Text. Positions count characters from 1.
	{
		Name: "lower", Forms: "text -> text", Traits: Strict | Total | Wrapper, Fails: Never,
		Spellings: Spellings{mysql: "lcase"}, ConfusedWith: []string{"upper"},
	},
	{
		Name: "upper", Forms: "text -> text", Traits: Strict | Total | Wrapper, Fails: Never,
		Spellings: Spellings{mysql: "ucase"}, ConfusedWith: []string{"lower"},
	},
	{Name: "initcap", Forms: "text -> text", Traits: Strict | Total, Fails: Never},
	{Name: "reverse", Forms: "text -> text", Traits: Strict | Total, Fails: Never},
	{
		Name: "length", Forms: "text -> int", Traits: Strict | Total, Fails: Never, // in characters
		Spellings: Spellings{postgres: "char_length character_length", mysql: "char_length character_length"},
	},
	{
		Name: "octet_length", Forms: "text -> int", Traits: Strict | Total | SeesPadding, Fails: Never, // in bytes of UTF-8; MySQL's LENGTH
		Spellings: Spellings{mysql: "length"},
	},
	{Name: "substring", Forms: "text int int? -> text", Traits: Strict | Total, Spellings: Spellings{postgres: "substr"}}, // text, start, count
	{Name: "left", Forms: "text int -> text", Traits: Strict | Total, Fails: Never},
	{Name: "right", Forms: "text int -> text", Traits: Strict | Total, Fails: Never},
	{
		Name: "strpos", Forms: "text text -> int", Traits: Strict | Total, Fails: Never, // haystack, needle; ignores case if the node has Fold
		Spellings: Spellings{postgres: "position", mysql: "instr position"},
	},
	{Name: "replace", Forms: "text text text -> text", Traits: Strict | Total, Fails: Never},
	{Name: "translate", Forms: "text text text -> text", Traits: Strict | Total, Fails: Never},
	{Name: "btrim", Forms: "text text? -> text", Traits: Strict | Total | NearIdentity | Wrapper, Fails: Never}, // text, the set of characters to remove
	{Name: "ltrim", Forms: "text text? -> text", Traits: Strict | Total | NearIdentity, Fails: Never},
	{Name: "rtrim", Forms: "text text? -> text", Traits: Strict | Total | NearIdentity, Fails: Never},
	{Name: "lpad", Forms: "text int text? -> text", Traits: Strict | Total, Fails: Never},
	{Name: "rpad", Forms: "text int text? -> text", Traits: Strict | Total, Fails: Never},
	{Name: "repeat", Forms: "text int -> text", Traits: Strict | Total, Fails: Never},
	{Name: "split_part", Forms: "text text int -> text", Traits: Strict | Total},
	{Name: "starts_with", Forms: "text text -> bool", Traits: Strict | Total, Fails: Never},
	{Name: "ascii", Forms: "text -> int", Traits: Strict | Total, Fails: Never},
	{Name: "chr", Forms: "int -> text", Traits: Strict | Total},
	{Name: "regexp_like", Forms: "text text -> bool", Traits: Strict | Total | SeesPadding}, // text, pattern: ~ and REGEXP; ignores case with Fold
	{Name: "concat", Forms: "text* -> text", Traits: Total | SeesPadding},                   // skips NULLs
	{Name: "concat_ws", Forms: "text text* -> text", Traits: SeesPadding},                   // NULL only if the separator is

	// Regular expressions. The optional arguments are in the order of PostgreSQL's manual.
	{Name: "regexp_replace", Forms: "text text text text? -> text", Traits: Strict | Total | NearIdentity},               // text, pattern, replacement, flags
	{Name: "regexp_replace_from", Forms: "text text text int int? text? -> text", Traits: Strict | Total | NearIdentity}, // the same, with start and occurrence
	{Name: "regexp_substr", Forms: "text text int? int? text? int? -> text", Traits: Strict},
	{Name: "regexp_instr", Forms: "text text int? int? int? text? int? -> int", Traits: Strict | Total},
	{Name: "regexp_count", Forms: "text text int? text? -> int", Traits: Strict | Total},
	{Name: "substring_matching", Forms: "text text -> text", Traits: Strict}, // SUBSTRING with a pattern

	// MySQL's own, bound only where the plain name would mean something else.
	{
		Name: "mysql_substring", Forms: "text int int? -> text", Traits: Strict | Total, Fails: Never, // a negative start counts from the end; start 0 or count < 1 gives ''
		Spellings: Spellings{mysql: "substring substr mid"},
	},
	{
		Name: "mysql_left", Forms: "text int -> text", Traits: Strict | Total, Fails: Never, // a negative count gives ''
		Spellings: Spellings{mysql: "left"},
	},
	{Name: "mysql_right", Forms: "text int -> text", Traits: Strict | Total, Fails: Never, Spellings: Spellings{mysql: "right"}},
	{Name: "find_in_set", Forms: "text text -> int", Traits: Strict | Total, Fails: Never}, // a piece, a list with commas
	{Name: "substring_index", Forms: "text text int -> text", Traits: Strict | Total, Fails: Never},
	{Name: "mysql_greatest", Forms: "T* -> T", Traits: Strict | Total | Greatest, Spellings: Spellings{mysql: "greatest"}},
	{Name: "mysql_least", Forms: "T* -> T", Traits: Strict | Total | Least, Spellings: Spellings{mysql: "least"}},

	// Numbers. round goes half away from zero, but half to even on a Float.
	{Name: "abs", Forms: "N -> N", Traits: Strict | Total | Wrapper},
	{Name: "sign", Forms: "N -> N", Traits: Strict | Total | Stepwise | InexactOnFloats},
	{
		Name: "ceil", Forms: "N -> N", Traits: Strict | Total | Stepwise | InexactOnFloats | NearIdentity | Wrapper,
		Spellings: Spellings{postgres: "ceiling", mysql: "ceiling"}, ConfusedWith: []string{"floor"},
	},
	{Name: "floor", Forms: "N -> N", Traits: Strict | Total | Stepwise | InexactOnFloats | NearIdentity | Wrapper, ConfusedWith: []string{"ceil"}},
	{Name: "round", Forms: "N int? -> N", Traits: Strict | Total | Stepwise | InexactOnFloats | NearIdentity | Wrapper, Fails: Never}, // number, digits after the point
	{
		Name: "trunc", Forms: "N int? -> N", Traits: Strict | Total | Stepwise | InexactOnFloats | NearIdentity | Wrapper, Fails: Never,
		Spellings: Spellings{mysql: "truncate"},
	},
	{Name: "power", Forms: "N N -> N", Traits: Strict | Total | Inexact, Fails: Sometimes, Spellings: Spellings{postgres: "pow", mysql: "pow"}},
	{Name: "sqrt", Forms: "N -> N", Traits: Strict | Total, Fails: Often},
	{Name: "exp", Forms: "N -> N", Traits: Strict | Total | Inexact},
	{Name: "ln", Forms: "N -> N", Traits: Strict | Total | Inexact, Fails: Often},
	{Name: "log10", Forms: "N -> N", Traits: Strict | Total | Inexact, Fails: Often},
	{Name: "log", Forms: "N N -> N", Traits: Strict | Total | Inexact, Fails: Often},                                                 // base, number
	{Name: "format_number", Forms: "number text -> text", Traits: Strict | Total},                                                    // TO_CHAR of a number
	{Name: "mysql_format", Forms: "number int -> text", Traits: Strict | Total, Fails: Never, Spellings: Spellings{mysql: "format"}}, // number, places
	{Name: "width_bucket", Forms: "N N N int -> int", Traits: Strict | Total, Fails: Sometimes},                                      // number, low, high, count
	{Name: "pi", Forms: "-> float", Traits: Strict | Total, Fails: Never},
	{Name: "random", Forms: "-> float", Traits: Total | Volatile, Spellings: Spellings{mysql: "rand"}},

	// The operators on bits. MySQL takes any number for an unsigned one of 64 bits.
	{Name: "bitand", Forms: "int int -> int", Traits: Strict | Total},
	{Name: "bitor", Forms: "int int -> int", Traits: Strict | Total},
	{Name: "bitxor", Forms: "int int -> int", Traits: Strict | Total},
	{Name: "shift_left", Forms: "int int -> int", Traits: Strict | Total},
	{Name: "shift_right", Forms: "int int -> int", Traits: Strict | Total},

	{Name: "greatest", Forms: "T* -> T", Traits: Greatest, ConfusedWith: []string{"least"}}, // NULL only if every argument is
	{Name: "least", Forms: "T* -> T", Traits: Least, ConfusedWith: []string{"greatest"}},
	{Name: "nullif", Forms: "T T -> T", Traits: NearIdentity | Wrapper},

	// Dates. The first argument of extract, date_trunc and timestampdiff is a lower-case, singular constant:
	// microsecond, millisecond, second, minute, hour, day, week (ISO), month, quarter, year, decade, century
	// or millennium, and for extract also dow (Sunday is 0), isodow, doy, isoyear and epoch.
	{Name: "extract", Forms: "text date -> numeric | text timestamp -> numeric | text time -> numeric | text interval -> numeric", Traits: Strict | Total, Fails: Never},
	{Name: "date_trunc", Forms: "text timestamp -> timestamp", Traits: Strict | Total, Fails: Never},
	{Name: "age", Forms: "timestamp timestamp -> interval", Traits: Strict | Total, Fails: Never}, // later, earlier
	{Name: "make_date", Forms: "int int int -> date", Traits: Strict | Total, Fails: Often},
	{Name: "to_char", Forms: "timestamp text -> text", Traits: Strict, Fails: Never}, // NULL for an empty format
	{Name: "to_date", Forms: "text text -> date", Traits: Strict | Total, Fails: Often},
	{Name: "to_timestamp", Forms: "text text -> timestamp", Traits: Strict | Total, Fails: Sometimes},
	{Name: "date_format", Forms: "timestamp text -> text", Traits: Strict, Fails: Never},                    // MySQL's % formats
	{Name: "str_to_date", Forms: "text text -> timestamp", Traits: Strict},                                  // MySQL; the node's Type may be Date
	{Name: "timestampdiff", Forms: "text timestamp timestamp -> int", Traits: Strict | Total, Fails: Never}, // MySQL: whole units from the first moment to the second
	{Name: "overlaps", Forms: "T T T T -> bool"},                                                            // the two ends of one period, and of another
	{Name: "last_day", Forms: "date -> date", Traits: Strict | Total, Fails: Never},
	{Name: "current_date", Forms: "-> date", Traits: Total | Volatile, Fails: Never, Spellings: Spellings{mysql: "curdate"}},
	{Name: "current_time", Forms: "-> time", Traits: Total | Volatile, Fails: Never, Spellings: Spellings{mysql: "curtime"}},
	{
		Name: "now", Forms: "-> timestamp", Traits: Total | Volatile, Fails: Never,
		Spellings: Spellings{postgres: "transaction_timestamp statement_timestamp clock_timestamp", mysql: "sysdate current_timestamp localtime localtimestamp"},
	},

	// Aggregates.
	{Name: "count", Kind: Aggregate, Forms: "any* -> int", Traits: Total | Counts}, // rows with no NULL argument; several only in MySQL's COUNT(DISTINCT a, b)
	{
		Name: "sum", Kind: Aggregate, Forms: "N -> N | interval -> interval", Traits: Strict | Total | InexactOnFloats,
		ConfusedWith: []string{"avg", "count"},
	},
	{
		Name: "avg", Kind: Aggregate, Forms: "number -> numeric | interval -> interval", Traits: Strict | Total | InexactOnFloats,
		ConfusedWith: []string{"sum"},
	},
	{Name: "total", Kind: Aggregate, Forms: "number -> float", Traits: InexactOnFloats}, // SQLite: a SUM that is 0.0 over no rows
	{Name: "min", Kind: Aggregate, Forms: "T -> T", Traits: Strict | Total | Least, ConfusedWith: []string{"max"}},
	{Name: "max", Kind: Aggregate, Forms: "T -> T", Traits: Strict | Total | Greatest, ConfusedWith: []string{"min"}},
	{
		Name: "bool_and", Kind: Aggregate, Forms: "bool -> bool", Traits: Strict | Total | Least,
		Spellings: Spellings{postgres: "every"}, ConfusedWith: []string{"bool_or"},
	},
	{Name: "bool_or", Kind: Aggregate, Forms: "bool -> bool", Traits: Strict | Total | Greatest, ConfusedWith: []string{"bool_and"}},
	{
		Name: "string_agg", Kind: Aggregate, Forms: "text text -> text", Traits: Strict | Total | Arbitrary, // value, separator; also GROUP_CONCAT
		Spellings: Spellings{mysql: "group_concat"},
	},
	{
		Name: "stddev_pop", Kind: Aggregate, Forms: "number -> numeric", Traits: Strict | Total | InexactOnFloats,
		Spellings: Spellings{mysql: "std stddev"},
	},
	{Name: "var_pop", Kind: Aggregate, Forms: "number -> numeric", Traits: Strict | Total | InexactOnFloats, Spellings: Spellings{mysql: "variance"}},
	{Name: "stddev_samp", Kind: Aggregate, Forms: "number -> numeric", Traits: Strict | InexactOnFloats, Spellings: Spellings{postgres: "stddev"}},
	{Name: "var_samp", Kind: Aggregate, Forms: "number -> numeric", Traits: Strict | InexactOnFloats, Spellings: Spellings{postgres: "variance"}},
	{Name: "any_value", Kind: Aggregate, Forms: "T -> T", Traits: Arbitrary}, // the value of a row that the server picks; in MySQL it may be NULL
	{Name: "corr", Kind: Aggregate, Forms: "number number -> float", Traits: Strict | InexactOnFloats},
	{Name: "grouping", Kind: Aggregate, Forms: "any* -> int", Traits: Total},
	{
		Name: "percentile_cont", Kind: Aggregate, Forms: "float number -> float | float interval -> interval", Traits: OrderedSet,
		ConfusedWith: []string{"percentile_disc"},
	},
	{Name: "percentile_disc", Kind: Aggregate, Forms: "float T -> T", Traits: OrderedSet, ConfusedWith: []string{"percentile_cont"}},
	{Name: "mode", Kind: Aggregate, Forms: "T -> T", Traits: OrderedSet},

	// Series. The binder chooses among the forms of generate_series: first, last, step.
	{Name: "generate_series", Kind: Series, Forms: "T T T? -> T|timestamp timestamp interval -> timestamp", Traits: Strict | Total, Fails: Sometimes},
	{Name: "unnest", Kind: Series, Forms: "T* -> T"}, // the elements of an array that is written out
	{Name: "string_to_table", Kind: Series, Forms: "text text -> text", Traits: Strict | Total},
	{Name: "regexp_split_to_table", Kind: Series, Forms: "text text text? -> text", Traits: Strict | Total},

	// Window functions.
	{Name: "row_number", Kind: Window, Forms: "-> int", Traits: Total | Counts | ByPosition, ConfusedWith: []string{"rank", "dense_rank"}},
	{Name: "rank", Kind: Window, Forms: "-> int", Traits: Total | Counts | ByRank | NeedsOrder, ConfusedWith: []string{"dense_rank", "row_number"}},
	{Name: "dense_rank", Kind: Window, Forms: "-> int", Traits: Total | Counts | ByRank | NeedsOrder, ConfusedWith: []string{"rank", "row_number"}},
	{Name: "percent_rank", Kind: Window, Forms: "-> float", Traits: Total | InexactOnFloats | ByRank | NeedsOrder},
	{Name: "cume_dist", Kind: Window, Forms: "-> float", Traits: Total | InexactOnFloats | ByRank | NeedsOrder},
	{Name: "ntile", Kind: Window, Forms: "int -> int", Traits: Strict | Total | ByPosition | NeedsOrder},
	{Name: "lag", Kind: Window, Forms: "T int? T? -> T", Traits: ByPosition | NeedsOrder, ConfusedWith: []string{"lead"}}, // value, offset, default
	{Name: "lead", Kind: Window, Forms: "T int? T? -> T", Traits: ByPosition | NeedsOrder, ConfusedWith: []string{"lag"}},
	{Name: "first_value", Kind: Window, Forms: "T -> T", Traits: FromFrame, ConfusedWith: []string{"last_value"}},
	{Name: "last_value", Kind: Window, Forms: "T -> T", Traits: FromFrame, ConfusedWith: []string{"first_value"}},
	{Name: "nth_value", Kind: Window, Forms: "T int -> T", Traits: FromFrame},
}
