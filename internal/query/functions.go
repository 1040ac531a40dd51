package query

// Function describes one Name of an OpCall, OpAggregate or OpWindow. The meaning is PostgreSQL's unless
// the entry says otherwise. Where a call would fail (the root of a negative number, a date that does not
// exist) a Lenient node gives NULL instead, even if the function is Total.
//
// Some spellings bind to other nodes: IFNULL to OpCoalesce, IF to OpCase, MOD to OpMod, DATE(x) to OpCast,
// MySQL's CONCAT to OpConcat, DATEDIFF to OpSub, DATE_ADD to OpAdd, and YEAR(x) and its kin to extract.
type Function struct {
	Op       Op   // OpCall, OpAggregate (which may also be an OpWindow) or OpWindow
	Strict   bool // any NULL argument gives NULL; of an aggregate, rows with a NULL first argument are skipped
	Total    bool // Strict: never NULL otherwise (an aggregate: over no rows only). Not Strict: never NULL
	Volatile bool // depends on the clock or on chance
	// Forms lists the overloads, as "parameter… -> result" separated by "|". The arguments have been
	// converted to the parameters' families. A "?" marks an optional parameter and "*" a repeated one.
	// "T" is one type shared by all that bear it, "number" any number, and "N" a number whose kind the
	// result keeps. The node's own Type is the last word on the result's kind and scale.
	Forms string
}

// LookupFunction describes the function with the canonical name.
func LookupFunction(name string) (Function, bool) {
	f, ok := functions[name]
	return f, ok
}

func strict(forms string) Function {
	return Function{Op: OpCall, Strict: true, Total: true, Forms: forms}
}
func partial(forms string) Function   { return Function{Op: OpCall, Strict: true, Forms: forms} }
func nonStrict(forms string) Function { return Function{Op: OpCall, Forms: forms} }
func volatile(forms string) Function {
	return Function{Op: OpCall, Total: true, Volatile: true, Forms: forms}
}

func aggregate(forms string) Function {
	return Function{Op: OpAggregate, Strict: true, Total: true, Forms: forms}
}

var functions = map[string]Function{
	// Text. Positions count characters from 1.
	"lower":        strict("text -> text"),
	"upper":        strict("text -> text"),
	"initcap":      strict("text -> text"),
	"reverse":      strict("text -> text"),
	"length":       strict("text -> int"),           // in characters
	"octet_length": strict("text -> int"),           // in bytes of UTF-8; MySQL's LENGTH
	"substring":    strict("text int int? -> text"), // text, start, count
	"left":         strict("text int -> text"),
	"right":        strict("text int -> text"),
	"strpos":       strict("text text -> int"), // haystack, needle; ignores case if the node has Fold
	"replace":      strict("text text text -> text"),
	"translate":    strict("text text text -> text"),
	"btrim":        strict("text text? -> text"), // text, the set of characters to remove
	"ltrim":        strict("text text? -> text"),
	"rtrim":        strict("text text? -> text"),
	"lpad":         strict("text int text? -> text"),
	"rpad":         strict("text int text? -> text"),
	"repeat":       strict("text int -> text"),
	"split_part":   strict("text text int -> text"),
	"starts_with":  strict("text text -> bool"),
	"ascii":        strict("text -> int"),
	"chr":          strict("int -> text"),
	"regexp_like":  strict("text text -> bool"),                       // text, pattern: ~ and REGEXP; ignores case with Fold
	"concat":       {Op: OpCall, Total: true, Forms: "text* -> text"}, // skips NULLs
	"concat_ws":    nonStrict("text text* -> text"),                   // NULL only if the separator is

	// MySQL's own, bound only where the plain name would mean something else.
	"mysql_substring": strict("text int int? -> text"), // a negative start counts from the end; start 0 or count < 1 gives ''
	"mysql_left":      strict("text int -> text"),      // a negative count gives ''
	"mysql_right":     strict("text int -> text"),
	"substring_index": strict("text text int -> text"),
	"mysql_greatest":  strict("T* -> T"),
	"mysql_least":     strict("T* -> T"),

	// Numbers. round goes half away from zero, but half to even on a Float.
	"abs":    strict("N -> N"),
	"sign":   strict("N -> N"),
	"ceil":   strict("N -> N"),
	"floor":  strict("N -> N"),
	"round":  strict("N int? -> N"), // number, digits after the point
	"trunc":  strict("N int? -> N"),
	"power":  strict("N N -> N"),
	"sqrt":   strict("N -> N"),
	"exp":    strict("N -> N"),
	"ln":     strict("N -> N"),
	"log10":  strict("N -> N"),
	"log":    strict("N N -> N"), // base, number
	"pi":     strict("-> float"),
	"random": volatile("-> float"),

	// The operators on bits. MySQL takes any number for an unsigned one of 64 bits.
	"bitand":      strict("int int -> int"),
	"bitor":       strict("int int -> int"),
	"bitxor":      strict("int int -> int"),
	"shift_left":  strict("int int -> int"),
	"shift_right": strict("int int -> int"),

	"greatest": nonStrict("T* -> T"), // NULL only if every argument is
	"least":    nonStrict("T* -> T"),
	"nullif":   nonStrict("T T -> T"),

	// Dates. The first argument of extract, date_trunc and timestampdiff is a lower-case, singular constant:
	// microsecond, millisecond, second, minute, hour, day, week (ISO), month, quarter, year, decade, century
	// or millennium, and for extract also dow (Sunday is 0), isodow, doy, isoyear and epoch.
	"extract":       strict("text date -> numeric | text timestamp -> numeric | text time -> numeric | text interval -> numeric"),
	"date_trunc":    strict("text timestamp -> timestamp"),
	"age":           strict("timestamp timestamp -> interval"), // later, earlier
	"make_date":     strict("int int int -> date"),
	"to_char":       partial("timestamp text -> text"), // NULL for an empty format
	"to_date":       strict("text text -> date"),
	"to_timestamp":  strict("text text -> timestamp"),
	"date_format":   partial("timestamp text -> text"),         // MySQL's % formats
	"str_to_date":   partial("text text -> timestamp"),         // MySQL; the node's Type may be Date
	"timestampdiff": strict("text timestamp timestamp -> int"), // MySQL: whole units from the first moment to the second
	"last_day":      strict("date -> date"),
	"current_date":  volatile("-> date"),
	"current_time":  volatile("-> time"),
	"now":           volatile("-> timestamp"),

	// Aggregates.
	"count":       {Op: OpAggregate, Total: true, Forms: "any* -> int"}, // rows with no NULL argument; several only in MySQL's COUNT(DISTINCT a, b)
	"sum":         aggregate("N -> N | interval -> interval"),
	"avg":         aggregate("number -> numeric | interval -> interval"),
	"min":         aggregate("T -> T"),
	"max":         aggregate("T -> T"),
	"bool_and":    aggregate("bool -> bool"),
	"bool_or":     aggregate("bool -> bool"),
	"string_agg":  aggregate("text text -> text"), // value, separator; also GROUP_CONCAT
	"stddev_pop":  aggregate("number -> numeric"),
	"var_pop":     aggregate("number -> numeric"),
	"stddev_samp": {Op: OpAggregate, Strict: true, Forms: "number -> numeric"},
	"var_samp":    {Op: OpAggregate, Strict: true, Forms: "number -> numeric"},
	"any_value":   {Op: OpAggregate, Forms: "T -> T"}, // MySQL: the value, NULL or not, of a row that the server picks

	// Window functions.
	"row_number":   {Op: OpWindow, Total: true, Forms: "-> int"},
	"rank":         {Op: OpWindow, Total: true, Forms: "-> int"},
	"dense_rank":   {Op: OpWindow, Total: true, Forms: "-> int"},
	"percent_rank": {Op: OpWindow, Total: true, Forms: "-> float"},
	"cume_dist":    {Op: OpWindow, Total: true, Forms: "-> float"},
	"ntile":        {Op: OpWindow, Strict: true, Total: true, Forms: "int -> int"},
	"lag":          {Op: OpWindow, Forms: "T int? T? -> T"}, // value, offset, default
	"lead":         {Op: OpWindow, Forms: "T int? T? -> T"},
	"first_value":  {Op: OpWindow, Forms: "T -> T"},
	"last_value":   {Op: OpWindow, Forms: "T -> T"},
	"nth_value":    {Op: OpWindow, Forms: "T int -> T"},
}
