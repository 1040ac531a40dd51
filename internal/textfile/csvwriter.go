package textfile

import (
	"encoding/csv"
	"io"
	"strings"
)

// WriteCSV writes rows for a spreadsheet. Each cell is cleaned, and one that a spreadsheet would take for a
// formula gets a leading apostrophe, so that it stays text.
func WriteCSV(w io.Writer, rows [][]string) error {
	out := csv.NewWriter(w)
	for _, row := range rows {
		cells := make([]string, len(row))
		for i, cell := range row {
			cell = Clean(cell)
			if start := strings.TrimSpace(cell); start != "" && strings.ContainsRune("=+-@", rune(start[0])) {
				cell = "'" + cell
			}
			cells[i] = cell
		}
		if err := out.Write(cells); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}
