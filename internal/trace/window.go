package trace

import (
	"fmt"

	"qrhint/internal/query"
	"qrhint/internal/query/function"
)

// window shows the rows in their partitions and in the window's order, each with its frame and the call's value.
func (b *block) window(call *query.Expr) *step {
	inputs := b.columns(b.Sources())
	if b.Grouped {
		inputs = b.groupColumns()
	}
	s, w := newStep("OVER", call.Span, inputs), *call.Window
	for _, e := range call.Children() {
		if !e.Implicit && e.Op != query.OpConst {
			s.show(b.value(e), Cause)
		}
	}
	s.show(b.named(call), Decisive)
	b.offer(s, call.Children()...)

	// A frame ends where one from the partition's first row would, and has as many rows as it counts.
	fromFirst, numbered := w, w
	fromFirst.Start = query.FrameBound{Kind: query.UnboundedPreceding}
	numbered.Mode, numbered.Start, numbered.End = query.FrameRange, fromFirst.Start, query.FrameBound{Kind: query.CurrentRow}
	partition, place := s.hide(classOf(w.PartitionBy)), s.hide(windowed("row_number", numbered))
	end, size := s.hide(windowed("count", fromFirst)), s.hide(windowed("count", w))

	view, restore := borrow(b.Select, b.Having)
	defer restore()
	f, err := b.fetch(view(s.fields, byField(partition), byField(place)))
	if err != nil {
		return s.fail(err, false)
	}
	framed := call.Function().Kind == function.Aggregate || call.Function().Is(function.FromFrame)
	rows := rowsOf(f, "", "")
	for i := range rows {
		row := &rows[i]
		if row.Group = whole(row.values[partition]); !framed {
			continue
		}
		first, count := i+1-whole(row.values[place]), whole(row.values[size])
		to := first + whole(row.values[end])
		switch row.Frame = (Frame{to - count, to}); count {
		case 0:
			row.Frame, row.Note = Frame{}, "its frame is empty"
		case 1:
			row.Note = fmt.Sprintf("reads row %d", to)
		default:
			row.Note = fmt.Sprintf("reads rows %d to %d", row.Frame.From+1, to)
		}
	}
	summary := "All rows are one partition"
	if len(w.PartitionBy) > 0 {
		summary = "The rows are shown by partition"
	}
	if len(w.OrderBy) > 0 {
		summary += ", in the window's order"
	}
	if framed {
		summary += ". For each row, the function reads the rows of its frame"
	}
	return s.fill(rows, f.total, summary+". No row is merged or dropped.")
}
