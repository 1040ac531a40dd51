package render

import (
	"regexp"
	"slices"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/query/function"
	"qrhint/internal/textedit"
)

// A wordSort says what sort of thing a blank hides, without saying which.
type wordSort string

const (
	aColumn      wordSort = "column"
	aTable       wordSort = "table"
	anAlias      wordSort = "alias"
	aNumber      wordSort = "number"
	aText        wordSort = "text"
	aDate        wordSort = "date"
	anInterval   wordSort = "interval"
	aValue       wordSort = "value"
	aComparison  wordSort = "comparison"
	aTest        wordSort = "test"
	aCondition   wordSort = "condition"
	anOperator   wordSort = "operator"
	aSetOperator wordSort = "set-operator"
	anAggregate  wordSort = "aggregate"
	aFunction    wordSort = "function"
	anArgument   wordSort = "argument"
	aField       wordSort = "field"
	aType        wordSort = "type"
	aJoinKind    wordSort = "kind"
	aDirection   wordSort = "direction"
	aWindowFrame wordSort = "frame"
	aKeyword     wordSort = "keyword"
	aSymbol      wordSort = "symbol"
)

// fixedSorts lists the words whose sort does not depend on their neighbours.
var fixedSorts = map[wordSort][]string{
	aComparison:  strings.Fields("= <> != < <= > >= <=> ~ ~* !~ like ilike regexp rlike in between"),
	aTest:        strings.Fields("is exists"),
	anOperator:   strings.Fields("+ - * / % ^ || div"),
	aSetOperator: strings.Fields("union intersect except"),
	aValue:       strings.Fields("null true false"),
	aDate:        strings.Fields("current_date current_timestamp"),
	anInterval:   {"interval"},
	aJoinKind:    strings.Fields("inner left right full outer cross natural"),
	aDirection:   strings.Fields("asc desc"),
	aSymbol:      strings.Fields("( ) , ::"),
}

var (
	numberWord = regexp.MustCompile(`^\.?\d`)
	dateWord   = regexp.MustCompile(`^['"]\d{4}-\d\d-\d\d`)
)

func (s wordSort) isOperand() bool {
	return slices.Contains([]wordSort{aColumn, aNumber, aText, aDate, aValue}, s)
}

// isPhrase reports whether one thing of this sort may take several keywords.
func (s wordSort) isPhrase() bool { return s == aComparison || s == aSetOperator || s == aJoinKind }

// continues reports whether a word of this sort makes one thing with the word before it.
func (s wordSort) continues(before wordSort) bool {
	return s == before && s != aSymbol || s == anAlias && before == aTable
}

// sortsOf sorts the words of a fix. A fix is seldom a whole expression, so it goes by the words alone.
func sortsOf(schema *query.Schema, words textedit.Words) []wordSort {
	s := sorter{schema: schema, Words: words}
	for i := range words.Folded {
		s.sorts = append(s.sorts, s.sort(i))
	}
	return s.sorts
}

type sorter struct {
	textedit.Words
	schema *query.Schema
	sorts  []wordSort // of the words so far
}

func (s sorter) is(i int, options ...string) bool {
	return 0 <= i && i < len(s.Folded) && slices.Contains(options, s.Folded[i])
}

func (s sorter) follows(i int, sorts ...wordSort) bool {
	return i > 0 && slices.Contains(sorts, s.sorts[i-1])
}

func (s sorter) isString(i int) bool {
	return i < len(s.Folded) && !s.IsName[i] && strings.ContainsAny(s.Folded[i], `'"`)
}

func (s sorter) sort(i int) wordSort {
	word := s.Folded[i]
	switch {
	case s.follows(i, aWindowFrame) && !s.is(i, ")"), s.is(i, "rows", "range", "groups") && s.opensFrame(i+1):
		return aWindowFrame
	case s.is(i-1, "interval"), s.is(i-2, "interval") && s.IsName[i]:
		return anInterval
	case dateWord.MatchString(word), s.is(i, "date", "timestamp") && s.isString(i+1):
		return aDate
	case s.isString(i):
		return aText
	case numberWord.MatchString(word), s.isSign(i):
		return aNumber
	case s.is(i+1, "(") && (s.IsName[i] || s.is(i, "coalesce", "nullif", "extract", "cast", "left", "right", "if", "replace", "row_number")):
		return functionSort(word)
	case i > 1 && s.sorts[i-2] == anAggregate && s.is(i+1, ")"):
		return anArgument // whether a column or *
	case s.is(i, "*") && (len(s.Folded) == 1 || s.is(i-1, "select")):
		return aColumn
	case s.is(i, "not") && s.is(i+1, "exists"), s.is(i, "not", "null", "true", "false", "distinct") && s.follows(i, aTest):
		return aTest
	case s.is(i, "not") && s.is(i+1, fixedSorts[aComparison]...), s.is(i, "all", "any", "some") && s.follows(i, aComparison):
		return aComparison
	case s.is(i, "all") && s.follows(i, aSetOperator):
		return aSetOperator
	case s.is(i, "nulls") && s.is(i+1, "first", "last"), s.is(i-1, "nulls"):
		return aDirection
	case s.is(i-2, "extract") && s.is(i-1, "("):
		return aField
	case s.is(i-1, "::"), s.is(i-1, "as") && s.is(i+1, ")", "("):
		return aType
	}
	for sort, words := range fixedSorts {
		if slices.Contains(words, word) {
			return sort
		}
	}
	if s.IsName[i] {
		return s.nameSort(i)
	}
	return aKeyword
}

func (s sorter) opensFrame(i int) bool {
	return s.is(i, "between", "unbounded", "current") || s.is(i+1, "preceding")
}

func (s sorter) isSign(i int) bool {
	return s.is(i, "-") && i+1 < len(s.Folded) && numberWord.MatchString(s.Folded[i+1]) &&
		(s.follows(i, aComparison, anOperator, aKeyword) || s.is(i-1, "(", ","))
}

func functionSort(name string) wordSort {
	if function.Lookup(name).Kind == function.Aggregate {
		return anAggregate
	}
	return aFunction
}

func (s sorter) nameSort(i int) wordSort {
	name := strings.Trim(s.Folded[i], "\"`")
	isColumn := func(t *query.Table) bool {
		return slices.ContainsFunc(t.Self.Columns, func(f query.Field) bool { return strings.EqualFold(f.Name, name) })
	}
	isTable := func(t *query.Table) bool { return strings.EqualFold(t.Name, name) }
	switch {
	case s.is(i-1, "join", "with", "recursive"), s.is(i-1, "from") && !s.follows(i-1, aField, aTest):
		return aTable
	case s.is(i-1, "as", ")"), s.follows(i, aTable, aColumn):
		return anAlias
	case slices.ContainsFunc(s.schema.Tables, isColumn):
	case slices.ContainsFunc(s.schema.Tables, isTable):
		return aTable
	case function.Lookup(name).Kind != function.Scalar:
		return functionSort(name)
	}
	return aColumn
}
