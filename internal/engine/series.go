package engine

import (
	"encoding/json"
	"math/big"
	"strconv"
	"strings"

	"qrhint/internal/engine/sqlite"
	"qrhint/internal/query"
	"qrhint/internal/query/function"
)

// seriesFunc passes each value of a series to yield, until that fails. It never sees a NULL if it is Strict.
type seriesFunc func(m *machine, e *query.Expr, args []query.Value, yield func(query.Value) error) error

var seriesFunctions = map[string]seriesFunc{
	"generate_series":       progression,
	"unnest":                elements,
	"string_to_table":       splitText,
	"regexp_split_to_table": regexpSplit,
}

// series prints the rows of a call as a JSON array, which SQLite's json_each turns into a table.
func (p *printer) series(e *query.Expr) string {
	m, alias, generate := p.m, p.alias(), seriesFunctions[e.Name]
	compute := func(args []query.Value) (query.Value, error) {
		for _, arg := range args {
			margin, _ := m.marginOf(arg)
			m.markUnstable(margin > 0)
		}
		var array []byte
		separator := byte('[')
		err := generate(m, e, args, func(v query.Value) error {
			if array, separator = appendJSON(append(array, separator), m.encode(v)), ','; len(array) > maxText {
				return ErrLimit
			}
			return m.spend(callSteps + stepsFor(v))
		})
		if array == nil {
			return query.Value{}, err
		}
		return query.TextValue(string(array) + "]"), err
	}
	if e.Function().Is(function.Strict) {
		compute = strictly(compute)
	}
	cells := p.call(argumentKinds(arguments(e)), p.exprs(arguments(e)), compute)
	return p.selectFrom("json_each("+cells+") "+alias, []string{alias + ".atom"})
}

func appendJSON(array []byte, cell sqlite.Cell) []byte {
	if cell.Class == sqlite.Null {
		return append(array, "null"...)
	}
	if cell.Class != sqlite.Text {
		return strconv.AppendInt(array, cell.Int, 10)
	}
	quoted, _ := json.Marshal(cell.Text) // a string always has a spelling
	return append(array, quoted...)
}

// progression is generate_series. Each value is the one before plus the step, so a month after January 31 and
// February 29 comes March 29.
func progression(m *machine, e *query.Expr, args []query.Value, yield func(query.Value) error) error {
	v, stop, step := args[0], args[1], whole(query.Int, 1)
	if len(args) > 2 {
		step = args[2]
	}
	direction := step.Seconds().Sign()
	if direction == 0 {
		return failure("step size cannot equal zero")
	}
	v.Kind = e.Type.Kind
	var err error
	for err == nil && v.Compare(stop)*direction <= 0 {
		if err = yield(v); err != nil {
			break
		}
		switch v.Kind {
		case query.Timestamp:
			m.markUnstable(!isCommonEra(v))
			v, err = calendarArithmetic(&query.Expr{Op: query.OpAdd, Type: e.Type}, v, step)
		case query.Numeric:
			v = decimal(new(big.Rat).Add(v.Num, step.Num), int(max(v.Scale, step.Scale)))
		default:
			v.Num = combine(query.OpAdd, v.Num, step.Num)
		}
	}
	return err
}

func elements(_ *machine, _ *query.Expr, args []query.Value, yield func(query.Value) error) (err error) {
	for i := 0; err == nil && i < len(args); i++ {
		err = yield(args[i])
	}
	return err
}

// splitText cuts a text at each separator. An empty text has no pieces, and an empty separator cuts nowhere.
func splitText(_ *machine, _ *query.Expr, args []query.Value, yield func(query.Value) error) (err error) {
	text, separator := args[0].Text, args[1].Text
	pieces := []string{text}
	if separator != "" {
		pieces = strings.Split(text, separator)
	}
	for i := 0; text != "" && err == nil && i < len(pieces); i++ {
		err = yield(query.TextValue(pieces[i]))
	}
	return err
}
