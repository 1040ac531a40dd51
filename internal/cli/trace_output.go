package cli

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"qrhint/internal/trace"
)

// widestHeading keeps a long condition from pushing the rows' fates off the screen.
const widestHeading = 40

// trace words the steps, with styles that the writer must adapt or strip.
func (s submission) trace(t trace.Trace, onExample bool) string {
	var out strings.Builder
	place := "On the sample data"
	if onExample {
		place = "On the example"
	}
	if t.Title != "" {
		place += ", in " + oneLine(t.Title)
	}
	fmt.Fprintln(&out, place+":")
	for i, step := range t.Steps {
		text := ansi.Truncate(oneLine(strings.Join(strings.Fields(step.Span.Of(s.text)), " ")), excerptWidth-len(step.Name), "…")
		fmt.Fprintf(&out, "\n%s  %s\n%s\n", boldStyle.Styled(fmt.Sprintf("%d. %s", i+1, oneLine(step.Name))), text, shown(cmp.Or(step.Failure, step.Summary)))
		pointed := -1
		if onExample && i == t.Start.Step {
			pointed = t.Start.Row
		}
		writeStep(&out, step, pointed)
		for n, subquery := range step.Subqueries {
			entry := strconv.Itoa(i + 1)
			if len(step.Subqueries) > 1 {
				entry += "." + strconv.Itoa(n+1)
			}
			if subquery.Correlated {
				entry += ":ROW"
			}
			fmt.Fprintf(&out, "To step through %s, add --enter %s.\n", oneLine(subquery.Name), entry)
		}
	}
	return out.String()
}

func writeStep(out *strings.Builder, step trace.Step, pointed int) {
	names, widths := make([]string, len(step.Columns)), make([]int, len(step.Columns))
	for i, column := range step.Columns {
		names[i] = ansi.Truncate(oneLine(column.Name), widestHeading, "…")
		widths[i] = ansi.StringWidth(names[i])
		for _, row := range step.Rows {
			widths[i] = max(widths[i], ansi.StringWidth(oneLine(row.Cells[i].String())))
		}
	}
	line := func(margin string, texts []string, cells []trace.Cell, remark string) {
		for i, text := range texts {
			padding := strings.Repeat(" ", widths[i]-ansi.StringWidth(text))
			if texts[i] = text + padding; cells != nil && cells[i].Number {
				texts[i] = padding + text
			}
		}
		fmt.Fprintln(out, strings.TrimRight(fmt.Sprintf("%5s  %s  %s", margin, strings.Join(texts, " | "), remark), " "))
	}
	if len(step.Rows) > 0 {
		line("", names, nil, "")
	}
	for i, row := range step.Rows {
		if step.StartsGroup(i) {
			fmt.Fprintln(out, "       --")
		}
		margin, texts := strconv.Itoa(i+1), make([]string, len(row.Cells))
		if i == pointed {
			margin = "> " + margin
		}
		for n, cell := range row.Cells {
			texts[n] = oneLine(cell.String())
		}
		line(margin, texts, row.Cells, row.Remark())
	}
	if footnote := step.Footnote(); footnote != "" {
		fmt.Fprintln(out, "       "+footnote)
	}
}

// traceAnswer is the JSON of a trace; docs/commands.md describes it. Steps, rows and subqueries count from one.
type traceAnswer struct {
	Format int         `json:"format"`
	Title  string      `json:"title,omitempty"`
	Start  *traceStart `json:"start,omitempty"`
	Steps  []traceStep `json:"steps"`
}

type traceStart struct {
	Step int `json:"step"`
	Row  int `json:"row,omitempty"`
}

type traceStep struct {
	Name       string          `json:"name"`
	Start      int             `json:"start"`
	End        int             `json:"end"`
	Summary    string          `json:"summary,omitempty"`
	Failure    string          `json:"failure,omitempty"`
	Columns    []string        `json:"columns"`
	Rows       []traceRow      `json:"rows"`
	Omitted    int             `json:"omitted,omitempty"`
	Uncounted  bool            `json:"uncounted,omitempty"`
	Subqueries []traceSubquery `json:"subqueries,omitempty"`
}

type traceRow struct {
	Values []*string  `json:"values"`
	Fate   trace.Fate `json:"fate,omitempty"`
	Note   string     `json:"note,omitempty"`
	Group  int        `json:"group,omitempty"`
	Frame  []int      `json:"frame,omitempty"`
	Wrong  bool       `json:"wrong,omitempty"`
}

type traceSubquery struct {
	Start      int  `json:"start"`
	End        int  `json:"end"`
	Correlated bool `json:"correlated"`
}

func newTraceAnswer(t trace.Trace, onExample bool) traceAnswer {
	answer := traceAnswer{Format: 1, Title: t.Title}
	if onExample {
		answer.Start = &traceStart{t.Start.Step + 1, min(t.Start.Row+1, len(t.Steps[t.Start.Step].Rows))}
	}
	for _, step := range t.Steps {
		s := traceStep{
			Name: step.Name, Start: step.Span.Start, End: step.Span.End, Summary: step.Summary, Failure: step.Failure,
			Columns: []string{}, Rows: []traceRow{}, Omitted: step.Omitted, Uncounted: step.Uncounted,
		}
		for _, column := range step.Columns {
			s.Columns = append(s.Columns, column.Name)
		}
		for _, row := range step.Rows {
			r := traceRow{Values: make([]*string, len(row.Cells)), Fate: row.Fate, Note: row.Note, Group: row.Group, Wrong: row.Wrong}
			for i, cell := range row.Cells {
				if !cell.Null && !cell.Absent {
					r.Values[i] = &cell.Text
				}
			}
			if row.Frame != (trace.Frame{}) {
				r.Frame = []int{row.Frame.From + 1, row.Frame.To}
			}
			s.Rows = append(s.Rows, r)
		}
		for _, subquery := range step.Subqueries {
			s.Subqueries = append(s.Subqueries, traceSubquery{subquery.Span.Start, subquery.Span.End, subquery.Correlated})
		}
		answer.Steps = append(answer.Steps, s)
	}
	return answer
}
