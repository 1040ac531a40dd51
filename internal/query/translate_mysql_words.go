package query

import (
	"strings"

	"qrhint/internal/query/syntax"
	"qrhint/internal/query/wordset"
)

var (
	// sharedKeywords are reserved by MySQL, and mean to PostgreSQL's grammar what they mean to MySQL's.
	sharedKeywords = wordset.Of(`all and as between both by collate cross else exists in inner into is leading left like
		natural or outer over partition recursive right table then trailing values when with`)
	clauseKeywords = wordset.Of(`select from where group having order limit fetch union intersect except`)
	// reservedFunctions are reserved words that also name a function.
	reservedFunctions = wordset.Of(`char current_date current_time current_timestamp current_user default if insert left
		localtime localtimestamp match mod repeat replace right row_number cume_dist database dense_rank first_value grouping
		json_table lag last_value lead nth_value ntile percent_rank rank schema utc_date utc_time utc_timestamp`)
	// boundWords are keywords only in a window's frame or a row limit.
	boundWords = wordset.Of(`current first following next only preceding row ties unbounded`)
	// unreadWords begin what MySQL has and we do not read.
	unreadWords = wordset.Of(`force high_priority ignore lock procedure sql_big_result sql_buffer_result sql_cache
		sql_calc_found_rows sql_no_cache sql_small_result use`)

	mysqlUnits = wordset.Of(`microsecond second minute hour day week month quarter year second_microsecond
		minute_microsecond minute_second hour_microsecond hour_second hour_minute day_microsecond day_second
		day_minute day_hour year_month`)
)

// spellWord quotes every word that MySQL takes for a name, since PostgreSQL reserves others.
func (p *mysqlTranslator) spellWord(i int, afterOperand bool) string {
	word := p.Word(i)
	switch {
	case p.Word(i-1) == "." || p.Word(i+1) == "." && p.Get(i+1).Span.Start == p.List[i].Span.End:
		return p.spellName(i)
	case i == p.unit && i > 0:
		return ")"
	case word == "with" && p.Word(i+1) == "rollup" && afterOperand && p.Dialect.WithRollup:
		return p.rollup(i)
	case p.startsRollup(i):
		return word
	case p.takesUnit(i):
		if !mysqlUnits[word] {
			return refused
		}
		return "'" + word + "'"
	case p.Word(i+1) == "(" && !afterOperand && reservedFunctions[word]:
		return p.spellName(i)
	case unreadWords[word] && (p.Word(i-1) == "select" || p.Is(i+1, "index", "key", "in", "analyse")),
		word == "sounds" && p.Word(i+1) == "like" && afterOperand,
		word == "member" && p.Word(i+1) == "of", word == "straight_join" && !afterOperand, word == "using" && p.call == "convert":
		panic(NotSupported(p.Span(i, i+1), strings.ToUpper(word+" "+p.Word(i+1))))
	case p.actsAsKeyword(i, afterOperand):
		return word
	case p.Dialect.Reserved[word]:
		p.operand = false
		return p.spellReserved(i)
	}
	return p.spellName(i)
}

// takesUnit reports whether a unit of time must stand at lexeme i.
func (p *mysqlTranslator) takesUnit(i int) bool {
	return p.Word(i-1) == "(" && (p.call == "extract" || p.call == "timestampdiff" || p.call == "timestampadd")
}

// actsAsKeyword tells by its place whether a word that MySQL or MariaDB does not reserve is a keyword.
func (p *mysqlTranslator) actsAsKeyword(i int, afterOperand bool) bool {
	called := p.Word(i+1) == "("
	switch word := p.Word(i); {
	case word == "end" && p.cases > 0 && afterOperand:
		p.cases--
		return true
	case word == "escape" && afterOperand && p.Get(i+1).Kind == syntax.String:
		p.operand = false
		return true
	case word == "offset" && afterOperand && p.startsLimit(i):
		if !p.Dialect.FetchFirst && p.Word(i-2) != "limit" {
			return false
		}
		p.clause = "limit"
		return true
	case word == "window" && p.Word(i+2) == "as" && p.Word(i+3) == "(":
		p.clause = word
		return true
	case word == "unknown":
		return p.Word(i-1) == "is" || p.Word(i-1) == "not" && p.Word(i-2) == "is"
	case word == "any" || word == "some":
		return called && comparisons[p.Word(i-1)] != 0
	case word == "cast" || word == "extract" || word == "lateral" || word == "position" || word == "row" && called || word == "trim":
		return called
	default:
		return boundWords[word] && (p.clause == "frame" || p.Dialect.FetchFirst && (p.clause == "limit" || p.clause == "fetch"))
	}
}

func (p *mysqlTranslator) spellReserved(i int) string {
	word := p.Word(i)
	if (word == "from" || word == "for") && (p.call == "substring" || p.call == "substr" || p.call == "mid") && p.clause == "" {
		return ","
	}
	switch word {
	case "null", "true", "false", "current_date", "current_time", "current_timestamp", "current_user", "localtime", "localtimestamp":
		p.operand = true
	case "case":
		p.cases++
	case "div", "mod":
		return "*"
	case "xor":
		return "or"
	case "regexp", "rlike":
		return "like"
	case "binary":
		return "+"
	case "convert":
		return "cast"
	case "interval":
		return p.interval(i)
	case "join", "straight_join":
		return p.join(i)
	case "on", "using":
		return p.joinCondition(i)
	case "utc_date", "utc_time", "utc_timestamp":
		panic(NotSupported(p.Span(i, i), "the function "+strings.ToUpper(word)))
	case "rows", "range":
		if p.clause == "limit" && !p.Dialect.FetchFirst {
			return refused
		}
		p.clause = "frame"
	case "for":
		panic(NotSupported(p.Span(i, i+1), "locking rows with FOR"))
	case "distinct", "distinctrow":
		if p.Is(i-1, "is", "not") {
			return refused
		}
		return "distinct"
	case "not":
		if p.Get(i-1).Kind == syntax.Symbol && !p.Is(i-1, "(", ")", ",", "&&", "||") {
			return refused
		}
	case "asc", "desc":
		if p.clause == "group" && !p.Dialect.GroupDirections {
			return refused
		}
		if p.clause == "group" { // it promises no order that we count
			return " "
		}
	case "separator":
		if p.call != "group_concat" || p.Get(i+1).Kind != syntax.String || p.Word(i+2) != ")" {
			return refused
		}
		p.drop(syntax.Range{Lo: i + 1, Hi: i + 2})
		return " "
	default:
		return p.spellShared(i)
	}
	return word
}

func (p *mysqlTranslator) spellShared(i int) string {
	word := p.Word(i)
	switch {
	case word == "as" && p.call == "cast":
		return p.castTarget(i)
	case word == "from" && p.Word(i+1) == "dual" && p.clause == "select" && (i+2 >= p.end || p.Word(i+2) == ")" || clauseKeywords[p.Word(i+2)]):
		p.drop(syntax.Range{Lo: i + 1, Hi: i + 2})
		return " "
	case word == "values" && p.Word(i+1) == "row":
		for _, row := range p.Split(syntax.Range{Lo: i + 1, Hi: p.Find(syntax.Range{Lo: i, Hi: p.end}, ")")}) {
			if p.Word(row.Lo) == "row" {
				p.drop(syntax.Range{Lo: row.Lo, Hi: row.Lo + 1})
			}
		}
	case word == "values" && !p.Dialect.BareValuesRows && p.Is(i-1, "", "(", "union", "all"), word == "fetch" && !p.Dialect.FetchFirst:
		return refused
	case word == "from" && (p.call == "extract" || p.call == "trim"):
	case clauseKeywords[word]:
		p.clause, p.joins = word, nil
	case !sharedKeywords[word]:
		return refused
	}
	return word
}
