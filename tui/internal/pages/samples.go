package pages

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"unicode"

	tea "charm.land/bubbletea/v2"

	"qrhint/internal/query"
	"qrhint/problems"
	"qrhint/tui/internal/syntax"
	"qrhint/tutor"
)

const (
	sampleRows   = 5   // of each table are shown
	valueRows    = 200 // of each table give the values to complete
	longestValue = 60
)

// samples is the first rows of a pack's tables, as far as they could be fetched.
type samples struct {
	tables   []tutor.Table
	err      error
	fetching bool
}

type sampled struct {
	pack *problems.Pack
	samples
	values syntax.Values
}

// fetchSamples asks for the rows unless they are here or on their way. They come from the checker, which already holds
// the data, so that a session never holds it all.
func (p *practice) fetchSamples() tea.Cmd {
	a, problem, tables := p.app, p.problem, p.tables()
	if p.samples.fetching || len(p.samples.tables) == len(tables) {
		return nil
	}
	p.samples.fetching = true
	return a.async(func() tea.Msg {
		msg := sampled{pack: problem.Pack, values: syntax.Values{}}
		for _, table := range tables {
			rows, err := a.Run(a.ctx, problem.Tutor(), fmt.Sprintf("SELECT * FROM %s LIMIT %d", table.SQLName, valueRows))
			if msg.err = err; err != nil {
				break
			}
			collectValues(msg.values, table, rows.Rows)
			if len(rows.Rows) > sampleRows {
				rows.Rows, rows.More = slices.Clone(rows.Rows[:sampleRows]), true
			}
			msg.tables = append(msg.tables, rows)
		}
		return msg
	})
}

// collectValues keeps the values that a query writes in quotes, on one short line.
func collectValues(values syntax.Values, table *query.Table, rows []tutor.Row) {
	for i, column := range table.Columns {
		var texts []string
		for _, row := range rows {
			if i >= len(row.Cells) || column.Type.Kind == query.Bool {
				continue
			}
			if c := row.Cells[i]; !c.Null && !c.Number && len(c.Text) <= longestValue && !strings.ContainsFunc(c.Text, unicode.IsControl) {
				texts = append(texts, c.Text)
			}
		}
		slices.Sort(texts)
		values[syntax.Column{Table: table.Index, Index: i}] = slices.Clone(slices.Compact(texts))
	}
}

// inTurn makes runs wait for each other. A checker keeps only a learner's newest run, so fetching the samples would
// otherwise cancel the learner's own, or be cancelled by it.
func (h *Host) inTurn() {
	run, turn := h.Run, make(chan struct{}, 1)
	h.Run = func(ctx context.Context, problem tutor.Problem, text string) (tutor.Table, error) {
		select {
		case turn <- struct{}{}:
			defer func() { <-turn }()
			return run(ctx, problem, text)
		case <-ctx.Done():
			return tutor.Table{}, ctx.Err()
		}
	}
}
