package query

import (
	"slices"
	"strings"

	"qrhint/internal/query/function"
	"qrhint/internal/query/wordset"
)

// The library computes every function, and has checked the arguments. So binding a call only says what is known of
// its result. One that the registry describes truly takes the registry's name. Any other keeps its own, behind
// sqlitePrefix if the registry has another meaning for that.

const sqlitePrefix = "sqlite_"

// sqliteNames gives the registry's name for SQLite's scalar functions that it describes.
var sqliteNames = map[string]string{
	"lower": "lower", "upper": "upper", "length": "length", "replace": "replace", "instr": "strpos", "trim": "btrim", "ltrim": "ltrim",
	"rtrim": "rtrim", "substr": "mysql_substring", "substring": "mysql_substring", "abs": "abs", "round": "round", "sign": "sign",
	"ceil": "ceil", "ceiling": "ceil", "floor": "floor", "max": "mysql_greatest", "min": "mysql_least", "nullif": "nullif", "random": "random",
}

// SQLiteName is what SQLite calls the function, or the operator, of a call.
func SQLiteName(e *Expr) string {
	for own, name := range sqliteNames {
		if name == e.Name && own != "ceiling" && own != "substring" {
			return own
		}
	}
	return strings.TrimPrefix(e.Name, sqlitePrefix)
}

// MomentArguments gives the places of the moments in a call of one of SQLite's functions on dates, and nil for any
// other node. A missing moment is the present one.
func MomentArguments(e *Expr) []int {
	switch e.Name {
	case "date", "time", "datetime", "julianday", "unixepoch":
		return []int{0}
	case "strftime":
		return []int{1}
	case "timediff":
		return []int{0, 1}
	}
	return nil
}

var (
	sqliteIntegers = wordset.Of("unicode octet_length json_array_length json_error_position json_valid like")
	sqliteReals    = wordset.Of(`acos acosh asin asinh atan atan2 atanh cos cosh degrees exp julianday ln log log10 log2 mod pi pow power
		radians sin sinh sqrt tan tanh`)
	sqliteTexts = wordset.Of(`char concat concat_ws format hex json json_array json_array_insert json_insert json_object json_patch
		json_pretty json_quote json_remove json_replace json_set json_type printf quote soundex strftime timediff typeof unistr unistr_quote`)
	// sqliteOthers have results whose type takes a closer look.
	sqliteOthers = wordset.Of("coalesce ifnull if iif date time datetime unixepoch trunc glob json_extract")
)

// sqliteSince gives the version that brought each function that some systems still lack.
var sqliteSince = map[string]string{
	"octet_length": "3.43", "timediff": "3.43", "concat": "3.44", "concat_ws": "3.44", "string_agg": "3.44", "json_pretty": "3.46",
	"if": "3.48", "unistr": "3.50", "unistr_quote": "3.50",
}

// sqliteFunction is the name under which we bind a function with so many arguments.
func (b *binder) sqliteFunction(name string, arguments int, e *Expr) string {
	if version := sqliteSince[name]; version != "" {
		b.newer = append(b.newer, Newer{e.OpSpan, strings.ToUpper(name), "SQLite " + version})
	}
	switch kind := function.Lookup(name).Kind; {
	case !b.Dialect.HasFunction(name):
	case name == "group_concat":
		return "string_agg"
	case kind != function.Scalar && (arguments < 2 || sqliteNames[name] == ""):
		return name
	case sqliteNames[name] != "":
		return sqliteNames[name]
	case !sqliteIntegers[name] && !sqliteReals[name] && !sqliteTexts[name] && !sqliteOthers[name]:
	case function.Lookup(name).Name != "":
		return sqlitePrefix + name
	default:
		return name
	}
	panic(b.unknownFunction(name, e.OpSpan, e.Span))
}

func (b *binder) sqliteCall(e *Expr) *Expr {
	for _, arg := range e.Args {
		b.settle(arg)
	}
	e.Lenient = true
	if e.Function().Name != "" {
		return b.sqliteApply(e)
	}
	switch name, n := SQLiteName(e), len(e.Args); {
	case sqliteIntegers[name]:
		e.Type = bigintType
	case sqliteReals[name]:
		e.Type = floatType
	case sqliteTexts[name]:
		e.Type = b.textType()
	case name == "date" || name == "time" || name == "datetime":
		e.Type = b.momentType(name, e.Args)
	case name == "unixepoch" && !hasSubseconds(e.Args):
		e.Type = bigintType
	case name == "unixepoch" || name == "trunc":
		e.Type = numericType(AnyScale)
	case name == "json_extract":
		e.Type = AnyType
	case n < 2:
		panic(b.badArguments(e))
	case name == "glob": // as the operator has them
		e.Type, e.Args = boolType, []*Expr{b.toText(e.Args[1]), b.toText(e.Args[0])}
	case name == "if" || name == "iif":
		return b.sqliteChoice(e)
	default:
		return b.coalesce(e)
	}
	return e
}

// hasSubseconds reports whether the modifiers of a function on dates may ask for fractions of a second.
func hasSubseconds(args []*Expr) bool {
	return slices.ContainsFunc(args, func(arg *Expr) bool {
		return arg.Find(func(x *Expr) bool { return strings.Contains(strings.ToLower(x.Value.Text), "subsec") }) != nil
	})
}

func (b *binder) momentType(name string, args []*Expr) Type {
	if hasSubseconds(args) {
		return b.textType()
	}
	return Type{Kind: map[string]Kind{"date": Date, "time": Time, "datetime": Timestamp}[name]}
}

// sqliteChoice binds IIF as the CASE that it stands for.
func (b *binder) sqliteChoice(e *Expr) *Expr {
	if len(e.Args)%2 == 0 {
		e.Args = append(e.Args, impliedConst(e, Value{}, Type{}))
	}
	var results []int
	for i := range e.Args {
		if i%2 == 1 || i == len(e.Args)-1 {
			results = append(results, i)
		} else {
			e.Args[i] = b.condition(e.Args[i], "IIF")
		}
	}
	e.Op, e.Name, e.Type = OpCase, "", b.resultAmong(e.Args, results)
	return e
}

// resultAmong is sqliteResult for the arguments at some places.
func (b *binder) resultAmong(args []*Expr, places []int) Type {
	results := make([]*Expr, len(places))
	for n, i := range places {
		results[n] = args[i]
	}
	t := b.sqliteResult(results)
	for n, i := range places {
		args[i] = results[n]
	}
	return t
}

// sqliteApply is apply, for a function of the registry.
func (b *binder) sqliteApply(e *Expr) *Expr {
	form := e.Function().Overloads()[0]
	params, fits := form.Spread(len(e.Args))
	if !fits && (e.Name != "count" || len(e.Args) > 0) {
		panic(b.badArguments(e))
	}
	var shared []int
	for i, param := range params[:len(e.Args)] {
		switch arg := b.settle(e.Args[i]); {
		case param == "T":
			shared = append(shared, i)
		case param == "text":
			e.Args[i] = b.toText(arg)
		case param == "any":
		case !isNumeric(arg.Type) && (e.Name == "sign" || e.Name == "ceil" || e.Name == "floor"): // these give NULL for other text
			e.Name, e.Type = sqlitePrefix+e.Name, numericType(AnyScale)
			return e
		case e.Name == "abs" && !isNumeric(arg.Type) && arg.Type.Named == nil, e.Name == "sum" && isCalendar(arg.Type):
			e.Args[i] = converted(arg, AsNumber, floatType)
		default:
			e.Args[i] = b.toNumber(arg)
		}
	}
	switch {
	case e.Name == "nullif" && e.Args[0].Type.Kind != e.Args[1].Type.Kind && (!e.Args[0].Type.Kind.IsNumber() || !e.Args[1].Type.Kind.IsNumber()):
		e.Name, e.Type = sqlitePrefix+e.Name, computed(e.Args[0].Type)
	case e.Name == "nullif":
		e.Type = computed(e.Args[0].Type)
	case form.Result == "T":
		e.Type = b.resultAmong(e.Args, shared)
	case form.Result == "text":
		e.Type = b.textType()
	case form.Result == "int" || e.Name == "sign" || e.Name == "random":
		e.Type = bigintType
	case form.Result == "N" && e.Name != "round":
		e.Type = e.Args[0].Type.unbounded()
	default:
		e.Type = floatType
	}
	return e
}

// sqliteAggregate gives GROUP_CONCAT its separator, and its order if it reads a sorted subquery.
func (b *binder) sqliteAggregate(e *Expr, sc *scope) {
	if e.Order != nil {
		b.newer = append(b.newer, Newer{e.Order[0].Span, "ORDER BY inside an aggregate", "SQLite 3.44"})
	}
	if e.Name != "string_agg" {
		return
	}
	if len(e.Args) == 1 {
		e.Args = append(e.Args, b.impliedText(e, ","))
	}
	if e.Order == nil && !e.Distinct && sc.block != nil && len(sc.block.From) == 1 && b.Word(b.After(e.OpSpan)) == "(" && !b.Is(b.Skip(b.After(e.OpSpan)), "over", "filter") {
		e.Order = b.inheritedOrder(sc.block.From[0].Source, e.Span)
	}
}

// inheritedOrder is the order of a subquery in FROM, as far as its columns tell it. SQLite keeps to it for
// GROUP_CONCAT, which for long could be ordered in no other way.
func (b *binder) inheritedOrder(source *Source, span Span) (keys []*SortKey) {
	if source == nil || source.Query == nil {
		return nil
	}
	for _, key := range source.Query.OrderBy {
		column := key.Output
		if column < 0 {
			column = slices.IndexFunc(source.Query.Select.Items, func(item *Item) bool { return b.same(item.Expr, key.Expr) })
		}
		if column < 0 {
			break
		}
		e := b.reference(&binding{source: source, index: column}, span)
		keys = append(keys, &SortKey{Output: -1, Expr: e, Desc: key.Desc, NullsFirst: key.NullsFirst, Span: span, KeySpan: span})
	}
	return keys
}
