package cli

import (
	"cmp"
	"encoding/json"

	"qrhint/tutor"
)

// answer is a Report as JSON. docs/commands.md describes its fields, which are kept for good.
type answer struct {
	ID             json.RawMessage `json:"id,omitempty"`
	Verdict        tutor.Verdict   `json:"verdict"`
	Stage          tutor.Stage     `json:"stage,omitempty"`
	Block          string          `json:"block,omitempty"`
	Message        string          `json:"message"`
	Sites          []answerSite    `json:"sites"`
	Fixed          string          `json:"fixed,omitempty"`
	Rewrite        bool            `json:"rewrite,omitempty"`
	Counterexample *counterexample `json:"counterexample,omitempty"`
	Notes          []answerSite    `json:"notes,omitempty"`
	Tried          int             `json:"tried,omitempty"`
	Warnings       []string        `json:"warnings,omitempty"`
}

type answerSite struct {
	Start   int     `json:"start"`
	End     int     `json:"end"`
	Message string  `json:"message"`
	Mistake string  `json:"mistake,omitempty"`
	Shape   string  `json:"shape,omitempty"`
	Fix     *string `json:"fix,omitempty"` // empty text deletes the span; nil offers no fix
}

type counterexample struct {
	SQL       string       `json:"sql"`
	Expected  [][]jsonCell `json:"expected"`
	Actual    [][]jsonCell `json:"actual"`
	Failure   string       `json:"failure,omitempty"`
	OrderOnly bool         `json:"order_only,omitempty"`
	Caveat    string       `json:"caveat,omitempty"`
	After     []tableAfter `json:"after,omitempty"`
}

type tableAfter struct {
	Table    string       `json:"table"`
	Columns  []string     `json:"columns"`
	Expected [][]jsonCell `json:"expected"`
	Actual   [][]jsonCell `json:"actual"`
}

func newAnswer(id json.RawMessage, report tutor.Report, rung tutor.Rung) answer {
	report = report.UpTo(rung)
	a := answer{
		ID: id, Verdict: report.Verdict, Stage: report.Stage, Block: report.Block, Message: report.Message,
		Sites: []answerSite{}, Fixed: report.Fixed, Rewrite: report.Rewrite, Tried: report.Tried,
	}
	for _, site := range report.Sites {
		s := answerSite{Start: site.Start, End: site.End, Message: cmp.Or(site.Nudge, report.Message), Mistake: site.Mistake, Shape: site.Shape}
		if hasFix(report, site) {
			s.Fix = &site.Fix
		}
		a.Sites = append(a.Sites, s)
	}
	for _, note := range report.Notes {
		a.Notes = append(a.Notes, answerSite{Start: note.Start, End: note.End, Message: note.Message, Mistake: note.Mistake})
	}
	if e := report.Example; e != nil {
		a.Counterexample = &counterexample{SQL: e.SQL, Expected: jsonRows(e.Expected), Actual: jsonRows(e.Actual), Failure: e.Failure, OrderOnly: e.OrderOnly, Caveat: e.Caveat}
		for _, t := range e.After {
			a.Counterexample.After = append(a.Counterexample.After, tableAfter{t.Expected.Name, t.Expected.Columns, jsonRows(t.Expected), jsonRows(t.Actual)})
		}
	}
	return a
}

// hasFix tells a fix that deletes its span from no fix: an invalid query may be mended away from its site.
func hasFix(report tutor.Report, site tutor.Site) bool {
	return site.Fix != "" || report.Fixed != "" && report.Verdict == tutor.Incorrect
}

func refusal(id json.RawMessage, err error) answer {
	return newAnswer(id, tutor.Report{Verdict: tutor.Failed, Message: err.Error()}, tutor.RungSites)
}

// jsonCell is null, a number with all its digits, or a string.
type jsonCell tutor.Cell

func (c jsonCell) MarshalJSON() ([]byte, error) {
	switch {
	case c.Null:
		return []byte("null"), nil
	case c.Number && json.Valid([]byte(c.Text)):
		return []byte(c.Text), nil
	}
	return json.Marshal(c.Text)
}

func jsonRows(table tutor.Table) [][]jsonCell {
	rows := make([][]jsonCell, len(table.Rows))
	for i, row := range table.Rows {
		rows[i] = make([]jsonCell, len(row.Cells))
		for j, cell := range row.Cells {
			rows[i][j] = jsonCell(cell)
		}
	}
	return rows
}
