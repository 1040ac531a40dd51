package engine

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"qrhint/internal/engine/sqlite"
	"qrhint/internal/query"
	"qrhint/internal/query/collation"
)

// Where the dialect is SQLite's own, the library computes. Tables have their affinities and collations, values are
// held as SQLite would hold them, and calls into Go only watch for what another run, or another version, could
// do otherwise.

// nativeColumns declares the columns of a table.
func nativeColumns(t *query.Table) string {
	columns := columnsOf("", len(t.Columns))
	for i, c := range t.Columns {
		columns[i] += " " + c.Affinity.String()
		if rules := c.Type.Collation.Rules; rules != collation.Bytes {
			columns[i] += " COLLATE " + nativeCollation(rules)
		}
	}
	return list(columns)
}

func nativeCollation(rules collation.Rules) string {
	return map[collation.Rules]string{collation.Bytes: "BINARY", collation.NoCase: "NOCASE", collation.PaddedBytes: "RTRIM"}[rules]
}

// nativeValue is the integer, the real or the text that SQLite reads from a value's literal.
func nativeValue(v query.Value) query.Value {
	switch {
	case v.IsNull() || v.Kind == query.Text || v.Kind == query.Float:
	case v.Kind > query.Text:
		return query.TextValue(v.String())
	case v.Num.IsInt() && v.Num.Num().IsInt64():
		v.Kind = query.Int
	default:
		v.Kind = query.Float
	}
	return v
}

// decodeNative goes by the class of the cell, whatever the tree expects.
func (m *machine) decodeNative(cell sqlite.Cell) query.Value {
	switch cell.Class {
	case sqlite.Integer:
		return whole(query.Int, cell.Int)
	case sqlite.Real:
		// An integer that overflows becomes a real, which is no part of the meaning that is proved.
		m.markUnstable(math.Abs(cell.Real) >= 1<<63)
		return query.Value{Kind: query.Float, Num: exactly(cell.Real)}
	case sqlite.Text, sqlite.Blob:
		return query.TextValue(cell.String())
	}
	return query.Value{}
}

// nativeFailure makes a RuntimeError of the library's own complaint, such as "malformed JSON".
func nativeFailure(err error) error {
	if failed, ok := errors.AsType[*sqlite.Error](err); ok {
		return &RuntimeError{Message: failed.Message, Avoidable: true}
	}
	return err
}

// moment gives the run's own time for the word "now".
func (m *machine) moment(args []query.Value) (query.Value, error) {
	if !strings.EqualFold(args[0].Text, "now") {
		return args[0], nil
	}
	m.readsClock = true
	return query.TextValue(m.now.UTC().Format(time.DateTime)), nil
}

// noise is the relative error that we allow to a sum of reals. It hangs on the order of the rows, and on the version.
const noise = 1e-11

// watchNearness notes two numbers that noise could part, or put in another order.
func (m *machine) watchNearness(a, b query.Value) {
	if a.Kind.IsNumber() && b.Kind.IsNumber() && max(a.Kind, b.Kind) == query.Float {
		x, y := nearest(a.Num), nearest(b.Num)
		m.closeCall = m.closeCall || math.Abs(x-y) <= noise*max(1, math.Abs(x))
	}
}

// watchSteps sees a number that is about to be cut to a whole one.
func (m *machine) watchSteps(args []query.Value) (query.Value, error) {
	if args[0].Kind == query.Float {
		m.watchNearness(args[0], query.Value{Kind: query.Float, Num: exactly(math.Round(nearest(args[0].Num)))})
	}
	return args[0], nil
}

// watchRounding sees the arguments of ROUND. Versions differ on a real such as 2.675, which is not quite a half.
func (m *machine) watchRounding(args []query.Value) (query.Value, error) {
	if x, digits := args[0], args[1]; x.Kind == query.Float && digits.Kind.IsNumber() {
		places := min(max(intOf(digits), 0), doubleDigits)
		_, fraction := math.Modf(math.Abs(nearest(x.Num)) * math.Pow10(places))
		if math.Abs(fraction-0.5) < 1e-6 {
			m.closeCall = true
			m.markUnstable(!sameNumber(x.Num, rounded(x.Num, places+1, halfAway)))
		}
	}
	return query.Value{}, nil
}

// watchSpelling sees a value that becomes text. Versions differ on a real that takes more than 15 digits.
func (m *machine) watchSpelling(args []query.Value) (query.Value, error) {
	if args[0].Kind == query.Float {
		f := nearest(args[0].Num)
		m.markUnstable(nearest(significant(f, doubleDigits)) != f)
	}
	return query.Value{}, nil
}

// realTerms watches the terms of a sum for one that needs rounding. It is always NULL.
type realTerms struct {
	weightless
	m   *machine
	sum floatSum
}

func (s *realTerms) add(row query.Row) error {
	if row[0].Kind.IsNumber() {
		s.sum.add(nearest(row[0].Num))
		s.sum.terms = s.sum.terms[:0]
		s.m.noisy = s.m.noisy || s.sum.additions > 2 && !s.sum.isExact(doubleType)
	}
	return nil
}

func (s *realTerms) remove(query.Row)            { s.m.noisy = s.m.noisy || !s.sum.isExact(doubleType) }
func (s *realTerms) value() (query.Value, error) { return query.Value{}, nil }

// Replay runs a text on the real tables of the schema, with their keys and indexes. Where a query leaves a choice, this
// is the one that SQLite makes once it has loaded the rows in their order.
func (e *Engine) Replay(inserts, text string, limits Limits) (rows []query.Row, err error) {
	conn, err := e.schema.Library.Open()
	if err != nil {
		return nil, err
	}
	defer conn.Close()
	if err := conn.Exec(inserts); err != nil {
		return nil, fmt.Errorf("loading the rows: %w", err)
	}
	limits = limits.withDefaults()
	conn.LimitSteps(limits.Steps)
	conn.LimitMemory(limits.Memory)
	m := newMachine(e.schema.Dialect)
	err = conn.Each(text, func(cells []sqlite.Cell) error {
		row := make(query.Row, len(cells))
		for i, cell := range cells {
			row[i] = m.decodeNative(cell)
		}
		m.show(row, make([]query.Type, len(row)))
		if rows = append(rows, row); len(rows) > limits.Rows {
			return ErrLimit
		}
		return nil
	})
	return rows, err
}
