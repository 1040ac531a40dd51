package query

import (
	"strings"

	"qrhint/internal/query/wordset"
)

var (
	// sharedKeywords are reserved by MySQL, and mean to PostgreSQL's grammar what they mean to MySQL's.
	sharedKeywords = wordset.Of(`all and as between both by collate cross else exists in inner into is leading left like
		natural or outer over partition recursive right table then trailing values when with`)
	clauseKeywords = wordset.Of(`select from where group having order limit fetch union intersect except`)
	// reservedFunctions are reserved words that also name a function.
	reservedFunctions = wordset.Of(`char current_date current_time current_timestamp current_user default if insert left
		localtime localtimestamp match mod repeat replace right row_number`)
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
func (p *respeller) spellWord(i int, afterOperand bool) string {
	word := p.word(i)
	switch {
	case p.word(i-1) == "." || p.word(i+1) == "." && p.get(i+1).span.Start == p.lex[i].span.End:
		return p.spellName(i)
	case i == p.unit && i > 0:
		return ")"
	case p.takesUnit(i):
		if !mysqlUnits[word] {
			return refused
		}
		return "'" + word + "'"
	case p.word(i+1) == "(" && !afterOperand && reservedFunctions[word]:
		return p.spellName(i)
	case unreadWords[word] && (p.word(i-1) == "select" || p.is(i+1, "index", "key", "in", "analyse")),
		word == "with" && p.word(i+1) == "rollup", word == "sounds" && p.word(i+1) == "like" && afterOperand,
		word == "member" && p.word(i+1) == "of", word == "straight_join" && !afterOperand, word == "using" && p.call == "convert":
		panic(unsupported(p.span(i, i+1), strings.ToUpper(word+" "+p.word(i+1))))
	case p.dialect.Reserved[word]:
		p.operand = false
		return p.spellReserved(i)
	case p.actsAsKeyword(i, afterOperand):
		return word
	}
	return p.spellName(i)
}

// takesUnit reports whether a unit of time must stand at lexeme i.
func (p *respeller) takesUnit(i int) bool {
	return p.word(i-1) == "(" && (p.call == "extract" || p.call == "timestampdiff" || p.call == "timestampadd")
}

// actsAsKeyword tells by its place whether a word that MySQL does not reserve is a keyword.
func (p *respeller) actsAsKeyword(i int, afterOperand bool) bool {
	called := p.word(i+1) == "("
	switch word := p.word(i); {
	case word == "end" && p.cases > 0 && afterOperand:
		p.cases--
		return true
	case word == "escape" && afterOperand && p.get(i+1).kind == lexString:
		p.operand = false
		return true
	case word == "offset" && afterOperand && p.startsLimit(i):
		p.clause = "limit"
		return true
	case word == "window" && p.word(i+2) == "as" && p.word(i+3) == "(":
		p.clause = word
		return true
	case word == "unknown":
		return p.word(i-1) == "is" || p.word(i-1) == "not" && p.word(i-2) == "is"
	case word == "any" || word == "some":
		return called && comparisons[p.word(i-1)] != 0
	case word == "cast" || word == "extract" || word == "lateral" || word == "position" || word == "row" && called || word == "trim":
		return called
	default:
		return boundWords[word] && (p.clause == "frame" || p.clause == "limit" || p.clause == "fetch")
	}
}

func (p *respeller) spellReserved(i int) string {
	word := p.word(i)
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
	case "rows", "range":
		p.clause = "frame"
	case "for":
		panic(unsupported(p.span(i, i+1), "locking rows with FOR"))
	case "distinct", "distinctrow":
		if p.is(i-1, "is", "not") {
			return refused
		}
		return "distinct"
	case "not":
		if p.get(i-1).kind == lexSymbol && !p.is(i-1, "(", ")", ",", "&&", "||") {
			return refused
		}
	case "asc", "desc":
		if p.clause == "group" { // MariaDB's; it promises no order that we count
			return " "
		}
	case "separator":
		if p.call != "group_concat" || p.get(i+1).kind != lexString || p.word(i+2) != ")" {
			return refused
		}
		p.drop(stretch{i + 1, i + 2})
		return " "
	default:
		return p.spellShared(i)
	}
	return word
}

func (p *respeller) spellShared(i int) string {
	word := p.word(i)
	switch {
	case word == "as" && p.call == "cast":
		return p.castTarget(i)
	case word == "from" && p.word(i+1) == "dual" && p.clause == "select" && (i+2 >= p.end || p.word(i+2) == ")" || clauseKeywords[p.word(i+2)]):
		p.drop(stretch{i + 1, i + 2})
		return " "
	case word == "values" && p.word(i+1) == "row":
		for _, row := range p.split(stretch{i + 1, p.find(stretch{i, p.end}, ")")}) {
			if p.word(row.lo) == "row" {
				p.drop(stretch{row.lo, row.lo + 1})
			}
		}
	case word == "from" && (p.call == "extract" || p.call == "trim"):
	case clauseKeywords[word]:
		p.clause, p.joins = word, nil
	case !sharedKeywords[word]:
		return refused
	}
	return word
}
