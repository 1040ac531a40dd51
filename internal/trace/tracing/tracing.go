// Package tracing is what the screen and the command share in asking a checker for a trace and showing it.
package tracing

import (
	"context"

	"qrhint/internal/trace"
	"qrhint/tutor"
)

// Tracer is a checker that can also trace, as a *tutor.Checker and a worker can.
type Tracer interface {
	Trace(ctx context.Context, problem tutor.Problem, text string, request trace.Request) (trace.Trace, error)
}

// Example is a report's counterexample as a trace needs it, or nil if it has none.
func Example(report tutor.Report) *trace.Example {
	if report.Example == nil {
		return nil
	}
	example := &trace.Example{SQL: report.Example.SQL, Fixed: report.Fixed}
	if len(report.Sites) > 0 {
		example.Site = report.Sites[0].Start
	}
	if !report.Example.OrderOnly {
		example.Surplus, example.Missing = differing(report.Example.Actual), differing(report.Example.Expected)
	}
	return example
}

func differing(table tutor.Table) [][]trace.Cell {
	var rows [][]trace.Cell
	for _, row := range table.Rows {
		if !row.Differs {
			continue
		}
		var cells []trace.Cell
		for _, cell := range row.Cells {
			cells = append(cells, trace.Cell{Text: cell.Text, Null: cell.Null, Number: cell.Number})
		}
		rows = append(rows, cells)
	}
	return rows
}
