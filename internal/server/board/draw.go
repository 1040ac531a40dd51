package board

import (
	"strings"

	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/x/ansi"

	"qrhint/internal/progress"
	"qrhint/internal/textfile"
)

// The styles use the terminal's own colours, and each has a sign in the text beside it.
var (
	faint  = lipgloss.NewStyle().Faint(true)
	chosen = lipgloss.NewStyle().Bold(true)
	alarm  = lipgloss.NewStyle().Foreground(lipgloss.Red)
)

var flatten = strings.NewReplacer("\n", " ", "\t", " ")

// plain makes anyone's text safe for one line of the screen.
func plain(text string) string { return flatten.Replace(textfile.Clean(text)) }

func cut(text string, width int) string { return ansi.Truncate(text, width, "…") }

func fill(lines []string, height int) []string {
	return append(lines, make([]string, max(height-len(lines), 0))...)[:height]
}

func rule(title string, width int) string {
	title = cut(" "+plain(title)+" ", width-2)
	return faint.Render("──") + title + faint.Render(strings.Repeat("─", max(width-2-ansi.StringWidth(title), 0)))
}

// move applies a key to a position among count.
func move(at int, key string, count, page int) int {
	steps := map[string]int{"up": -1, "k": -1, "down": 1, "j": 1, "pgup": -page, "pgdown": page, "home": -count, "end": count}
	return max(min(at+steps[key], count-1), 0)
}

type row struct {
	cells []string
	style lipgloss.Style
}

// table has columns of a given width, or where that is negative a share of what is left.
type table struct {
	headers []string
	widths  []int
	rows    []row
}

// draw returns height lines: the headers and the rows around the cursor.
func (t table) draw(cursor, width, height int) []string {
	const gap, widestShare = 2, 44
	left, shares := width-gap*len(t.widths), 0
	for _, w := range t.widths {
		left, shares = left-max(w, 0), shares-min(w, 0)
	}
	line := func(pointer string, cells []string) string {
		for i, cell := range cells {
			w := t.widths[i]
			if w < 0 {
				w = min(max(-w*left/shares, 1), widestShare)
			}
			cell = cut(plain(cell), w)
			if pointer += cell + strings.Repeat(" ", w-ansi.StringWidth(cell)); i < len(cells)-1 {
				pointer += strings.Repeat(" ", gap)
			}
		}
		return pointer
	}
	lines := []string{faint.Render(line("  ", t.headers))}
	first := max(min(cursor-(height-1)/2, len(t.rows)-(height-1)), 0)
	for i := first; i < len(t.rows) && len(lines) < height; i++ {
		if r := t.rows[i]; i == cursor {
			lines = append(lines, r.style.Faint(false).Reverse(true).Render(line("> ", r.cells)))
		} else {
			lines = append(lines, r.style.Render(line("  ", r.cells)))
		}
	}
	return fill(lines, height)
}

// markSites wraps a query to the width, with ~ under each site and ^ where something is missing.
func markSites(query string, sites []progress.Site, width int) []string {
	const maxLines = 1000
	var lines []string
	var text, marks []byte // marks has a byte for each cell
	var missing bool
	endLine := func() {
		lines = append(lines, " "+string(text))
		if under := strings.TrimRight(string(marks), " "); under != "" {
			lines = append(lines, " "+alarm.Render(under))
		}
		text, marks = nil, nil
	}
	put := func(cluster string, cells int, mark byte) {
		if len(marks)+cells > width-2 {
			endLine()
		}
		text = append(text, cluster...)
		for range cells {
			if marks = append(marks, mark); missing {
				marks[len(marks)-1], missing = '^', false
			}
		}
	}
	write := func(part string, mark byte) {
		for part = strings.ReplaceAll(textfile.Clean(part), "\t", "    "); part != "" && len(lines) < maxLines; {
			cluster, cells := ansi.FirstGraphemeCluster(part, ansi.GraphemeWidth)
			if part = part[len(cluster):]; cluster == "\n" {
				put(" ", 1, ' ')
				endLine()
			} else {
				put(cluster, cells, mark)
			}
		}
	}
	done := 0
	for _, site := range sites {
		if done <= site.Start && site.Start <= site.End && site.End <= len(query) {
			write(query[done:site.Start], ' ')
			write(query[site.Start:site.End], '~')
			done, missing = site.End, site.Start == site.End
		}
	}
	write(strings.TrimRight(query[done:], " \t\n")+"\n", ' ')
	return lines
}
