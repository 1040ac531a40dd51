// Package diagnose explains to a beginner why a query is invalid.
//
// A message either states a fact that the parser or the binder established, or is a guess. A guess is
// worded as one, and is made only if applying it and parsing again gets past the error.
package diagnose

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"qrhint/internal/query"
	"qrhint/internal/textedit"
)

// Diagnosis is the one cause that a learner should deal with next.
type Diagnosis struct {
	Span          query.Span
	Code, Message string
	// Fix replaces Span, and Fixed is the whole text with the fix. Fixed is empty unless the fix is clear;
	// Fix is also empty when the fix only deletes.
	Fix, Fixed string
}

// Explain names the cause of an error of class Invalid that query.Parse gave for the text.
func Explain(schema *query.Schema, text string, err *query.Error) Diagnosis {
	q := newDiagnoser(schema, text, err)
	rules := []rule{(*diagnoser).oddCharacter, explainers[err.Code]}
	if isSyntax(err) {
		rules = syntaxRules
	}
	if q.verb() >= 0 {
		rules = slices.Concat(changeRules, rules)
	}
	if d := q.first(rules...); d != nil {
		return *d
	}
	return *q.lastResort()
}

// rule looks for one kind of cause, and gives nil if that is not it.
type rule func(*diagnoser) *Diagnosis

var explainers = map[query.Code]rule{
	query.CodeEmpty:             (*diagnoser).empty,
	query.CodeNotQuery:          (*diagnoser).otherStatement,
	query.CodeSeveralStatements: (*diagnoser).afterSemicolon,
	query.CodeEmptySelect:       (*diagnoser).emptySelect,
	query.CodeStarWithoutFrom:   (*diagnoser).starWithoutFrom,
	query.CodeUnknownTable:      (*diagnoser).table,
	query.CodeUnknownQualifier:  (*diagnoser).qualifier,
	query.CodeUnknownColumn:     (*diagnoser).column,
	query.CodeAmbiguousColumn:   (*diagnoser).ambiguity,
	query.CodeDuplicateName:     (*diagnoser).duplicate,
	query.CodeMissingAlias:      (*diagnoser).subqueryAlias,
	query.CodeUsingColumn:       (*diagnoser).using,
	query.CodeColumnCount:       (*diagnoser).columns,
	query.CodeUngroupedColumn:   (*diagnoser).ungrouped,
	query.CodeAggregatePlace:    (*diagnoser).aggregatePlace,
	query.CodeNestedAggregate:   (*diagnoser).nestedAggregates,
	query.CodeWindowPlace:       (*diagnoser).windowPlace,
	query.CodeMissingOver:       (*diagnoser).missingOver,
	query.CodePosition:          (*diagnoser).position,
	query.CodeDistinctOrder:     (*diagnoser).distinctOrder,
	query.CodeSetOrder:          (*diagnoser).setOrder,
	query.CodeTypeMismatch:      (*diagnoser).mismatch,
	query.CodeNotCondition:      (*diagnoser).notCondition,
	query.CodeBadLiteral:        (*diagnoser).literal,
	query.CodeUnknownOperator:   (*diagnoser).unknownOperator,
	query.CodeUnknownFunction:   (*diagnoser).function,
	query.CodeUnknownType:       (*diagnoser).columnBeforeText,
	query.CodeArguments:         (*diagnoser).arguments,
}

// plainCauses are those for which the binder's own message says enough.
var plainCauses = map[query.Code]cause{
	query.CodeFullJoin: joinCondition, query.CodeRecursion: invalidRecursion, query.CodeWindow: invalidWindow,
	query.CodeLimit: invalidLimit, query.CodeUnknownType: unknownType, query.CodeDivisionByZero: divisionByZero,
	query.CodeRollupOrder: invalidKey,
	query.CodeViewName:    duplicateName, query.CodeSeriesPlace: misplacedSeries, query.CodeWithinGroup: wrongArguments, query.CodeGroupingArgument: wrongArguments,
}

func isSyntax(err *query.Error) bool {
	return err.Code == query.CodeSyntax || err.Code == query.CodeUnterminated
}

// diagnoser works on one error.
type diagnoser struct {
	tokens
	schema *query.Schema
	err    *query.Error
	at     int // the token at which the error begins; len(list) at the end of the text
	trials int // how many more times the text may be parsed
}

func newDiagnoser(schema *query.Schema, text string, err *query.Error) *diagnoser {
	// A long text gets fewer trials, so that the time stays bounded.
	const fewest, most, bytes = 2, 30, 24 << 10
	q := &diagnoser{tokens: scan(text, schema.Dialect), schema: schema, err: err, trials: min(most, max(fewest, bytes/(1+len(text))))}
	q.at = q.index(err.Span.Start)
	return q
}

func (q *diagnoser) first(rules ...rule) *Diagnosis {
	for _, r := range rules {
		if r == nil {
			continue
		}
		if d := r(q); d != nil {
			return d
		}
	}
	return nil
}

func (q *diagnoser) lastResort() *Diagnosis {
	switch c, plain := plainCauses[q.err.Code]; {
	case plain:
		return q.restate(c)
	case !strings.HasPrefix(q.err.Message, "syntax error") || q.at == 0:
		return q.restate(otherSyntax)
	}
	return state(otherSyntax, q.err.Span, "SQL does not expect %s after %s. Check the spelling and punctuation here and just before.", q.show(q.at), q.show(q.at-1))
}

// restate makes a sentence of the binder's message.
func (q *diagnoser) restate(c cause) *Diagnosis {
	message := printable(q.err.Message)
	if message == "" {
		message = "this is not valid SQL"
	}
	return state(c, q.err.Span, "%s.", capital(message))
}

// state reports a fact.
func state(c cause, span query.Span, format string, args ...any) *Diagnosis {
	return &Diagnosis{Span: span, Code: string(c), Message: fmt.Sprintf(format, args...)}
}

// offer adds a fix to a fact, if the fix gets past the error.
func (q *diagnoser) offer(d *Diagnosis, fix string) *Diagnosis {
	q.guess(d, fix)
	return d
}

// guess gives d with the fix if that gets past the error, and nil otherwise.
func (q *diagnoser) guess(d *Diagnosis, fix string) *Diagnosis {
	if q.try(d.Span, fix) == stuck {
		return nil
	}
	return q.withFix(d, fix)
}

func (q *diagnoser) withFix(d *Diagnosis, fix string) *Diagnosis {
	d.Fix, d.Fixed = fix, q.replace(d.Span, fix)
	return d
}

func (q *diagnoser) replace(span query.Span, with string) string {
	return textedit.Apply(q.text, []textedit.Edit{textedit.Replace(span, with)})
}

// progress is how far an edit gets.
type progress uint8

const (
	stuck   progress = iota
	movesOn          // to a later syntax error
	parses           // but has another error
	valid
)

func (q *diagnoser) try(span query.Span, with string) progress {
	if q.trials == 0 {
		return stuck
	}
	q.trials--
	text := q.replace(span, with)
	next := parseError(q.schema, text)
	edit := query.Span{Start: span.Start, End: span.Start + len(with)}
	old := q.err.Span
	if old.Start >= span.End {
		old.Start, old.End = old.Start+edit.End-span.End, old.End+edit.End-span.End
	} else if overlap(old, span) {
		old = edit
	}
	switch {
	case next == nil:
		return valid
	case next.Class == query.TooLarge || next.Code == query.CodeNotQuery || next.Code == query.CodeEmpty:
		return stuck
	case !isSyntax(next) && isSyntax(q.err):
		return parses
	case !isSyntax(next):
		// A later error that encloses the edit may be its doing; an ungrouped column is not.
		if next.Code == q.err.Code && next.Span.Start == old.Start || overlap(next.Span, edit) && next.Code != query.CodeUngroupedColumn {
			return stuck
		}
		return parses
	}
	// Taking one token more before it stops again is no progress.
	const lead = 2
	reached := max(old.Start, edit.End)
	if isSyntax(q.err) && next.Span.Start > reached && len(query.Scan(text[reached:next.Span.Start], q.schema.Dialect)) >= lead {
		return movesOn
	}
	return stuck
}

func overlap(a, b query.Span) bool { return a.Start < b.End && b.Start < a.End }

// printable puts a user's text on one line, without anything that a terminal would obey.
func printable(text string) string {
	return strings.Join(strings.FieldsFunc(strings.ToValidUTF8(text, "\uFFFD"), func(r rune) bool { return r == ' ' || !unicode.IsPrint(r) }), " ")
}

// brief is a user's text as a message shows it.
func brief(text string) string {
	const most = 40
	letters := []rune(printable(text))
	if len(letters) > most {
		return string(letters[:most]) + "…"
	}
	return string(letters)
}

func capital(text string) string {
	if text == "" || text[0] < 'a' || text[0] > 'z' {
		return text
	}
	return strings.ToUpper(text[:1]) + text[1:]
}

// series joins names as a sentence would, and cuts a long list short.
func series(names []string, conjunction string) string {
	const most = 8
	shown := make([]string, min(len(names), most))
	for i := range shown {
		shown[i] = brief(names[i])
	}
	if len(names) > most {
		shown[most-1] = fmt.Sprint(len(names)-most+1, " more")
	}
	if last := len(shown) - 1; last > 0 {
		return strings.Join(shown[:last], ", ") + " " + conjunction + " " + shown[last]
	}
	return strings.Join(shown, "")
}

func parseError(schema *query.Schema, text string) *query.Error {
	var fault *query.Error
	if _, err := query.Parse(schema, text); errors.As(err, &fault) {
		return fault
	}
	return nil
}
