package components

import (
	"slices"
	"strings"

	"qrhint/tui/internal/cells"
	"qrhint/tui/internal/styles"
	"qrhint/tutor"
)

// StageBar shows how far a report got: ✓ cleared, ● current, ○ not reached. It has the same stages for
// every query, and for every change, so it betrays nothing of the solution. A faded bar belongs to an earlier text.
func StageBar(theme *styles.Theme, report tutor.Report, changes, faded bool, width int) string {
	stages := tutor.Stages()
	if changes && report.Block == "" {
		// All nine would not fit, so those that few changes have are shown only once they are reached.
		stages = slices.DeleteFunc(tutor.ChangeStages(), func(stage tutor.Stage) bool {
			return stage != report.Stage && (stage == tutor.GroupBy || stage == tutor.Having || stage == tutor.OrderBy)
		})
	}
	current := slices.Index(stages, report.Stage)
	if report.Verdict.Accepted() || report.Verdict == tutor.BreaksRule {
		current = len(stages)
	}
	steps := make([]string, len(stages))
	for i, stage := range stages {
		sign, style := "○ ", theme.Dim
		switch {
		case i < current:
			sign, style = "✓ ", theme.Good
		case i == current:
			sign, style = "● ", theme.Bad
		}
		if faded {
			style = theme.Dim
		}
		steps[i] = style.Render(sign + string(stage))
	}
	label := ""
	if report.Block != "" {
		style := theme.Accent
		if faded {
			style = theme.Dim
		}
		label = style.Render("In "+cells.Clean(report.Block)+":") + " "
	}
	for _, link := range []string{" ── ", " ─ ", "  "} {
		if bar := label + strings.Join(steps, theme.Dim.Render(link)); cells.Width(bar) <= width {
			return bar
		}
	}
	bar := strings.Join(steps, " ")
	return cells.Truncate(label, width-cells.Width(bar)) + bar
}
