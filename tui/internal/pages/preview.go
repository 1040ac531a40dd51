package pages

import (
	"slices"
	"strings"
	"unicode"

	"qrhint/tui/internal/cells"
	"qrhint/tui/internal/components"
	"qrhint/tui/internal/keymap"
)

// leastPreviewRows is the fewest rows to which a table is cut so that more tables fit.
const leastPreviewRows = 3

// preview is the sample rows in the room that the message leaves.
type preview struct {
	brief
	order []int
}

// withPreview puts sample rows at the foot of a message's lines, of which so many are in use.
func (p *practice) withPreview(lines []string, used, width int) []string {
	const least = 1 + 2 + leastPreviewRows + 1 // the heading, a table's name and columns, its rows, and that there are more
	room := len(lines) - max(used+1, leastMessage)
	if room < least || len(p.samples.tables) == 0 {
		return lines
	}
	if order := p.previewOrder(); !slices.Equal(order, p.preview.order) {
		p.preview = preview{order: order}
	}
	rows := p.preview.cached(look{p.app.theme, width}, room, func() []string { return p.drawPreview(width, room) })
	return slices.Concat(lines[:len(lines)-len(rows)], rows)
}

// previewOrder lists the tables that the learner's query names, then those that the question names, then the rest.
// The solution has no say, so the order gives nothing away.
func (p *practice) previewOrder() []int {
	words := func(text string) []string {
		return strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	}
	typed, asked := words(p.editor.Text()), words(p.problem.Question)
	var ranks [3][]int
	for i, table := range p.tables()[:len(p.samples.tables)] {
		name, rank := strings.ToLower(table.Name), 2
		if slices.Contains(typed, name) {
			rank = 0
		} else if slices.ContainsFunc(asked, func(word string) bool { return strings.TrimSuffix(word, "s") == strings.TrimSuffix(name, "s") }) {
			rank = 1
		}
		ranks[rank] = append(ranks[rank], i)
	}
	return slices.Concat(ranks[:]...)
}

// drawPreview shows as many tables as fit, with as many rows as that allows.
func (p *practice) drawPreview(width, height int) []string {
	theme := p.app.theme
	var best []string
	most := 0
	for rows := sampleRows; rows >= leastPreviewRows; rows-- {
		var blocks [][]string
		var lines []string
		for _, i := range p.preview.order {
			table := p.samples.tables[i]
			if len(table.Rows) > rows {
				table.Rows, table.More = table.Rows[:rows], true
			}
			block := append([]string{theme.Accent.Render(cells.Clean(p.tables()[i].Name))}, components.Table(theme, "", table, "")...)
			for n := range block {
				block[n] = cells.Truncate(block[n], width)
			}
			if flowed := cells.Flow(append(blocks, block), width); len(flowed) < height {
				blocks, lines = append(blocks, block), flowed
			}
		}
		if len(blocks) > most {
			best, most = lines, len(blocks)
		}
	}
	aside := keymap.Schema.Name() + " shows types and keys"
	if most < len(p.tables()) {
		aside = keymap.Schema.Name() + " shows all " + components.Count(len(p.tables()), "table")
	}
	return append([]string{components.Rule(theme, theme.Dim.Render("Sample rows"), theme.Dim.Render(aside), width)}, best...)
}
