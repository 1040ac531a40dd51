package tui_test

import (
	"flag"
	"fmt"
	"html"
	"image/color"
	"os"
	"strings"
	"testing"

	uv "github.com/charmbracelet/ultraviolet"
	"github.com/charmbracelet/x/vt"

	"qrhint/internal/testterm"
	"qrhint/tui/internal/keymap"
)

var update = flag.Bool("update", false, "rewrite the key reference and the picture in docs/")

func TestKeyReferenceIsCurrent(t *testing.T) {
	const path, marker = "../docs/learners.md", "<!-- Made from the keymap by: go test ./tui -run KeyReference -update -->\n"
	page, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	want, _, _ := strings.Cut(string(page), marker)
	want += marker
	for _, group := range keymap.Groups() {
		want += "\n### " + group.Title + "\n\n| Key | Action |\n|---|---|\n"
		for _, binding := range group.Bindings {
			want += fmt.Sprintf("| %s | %s |\n", binding.Label(), binding.Help)
		}
		if group.Note != "" {
			want += "\n" + group.Note + "\n"
		}
	}
	if *update {
		write(t, path, want)
	} else if string(page) != want {
		t.Errorf("%s is out of date; run: go test ./tui -run KeyReference -update", path)
	}
}

func write(t *testing.T, path, text string) {
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
}

// TestPicture plays the scene of the README's picture, and with -update saves it.
func TestPicture(t *testing.T) {
	term := testterm.Start(t, qrhint(t, t.TempDir(), "practice", "beers/rank"), 92, 24)
	term.See("F1 help")
	term.Send(pasted(`SELECT s2.beer, s2.bar, COUNT(*)
FROM likes l, frequents f, serves s1, serves s2
WHERE l.drinker = 'Amy' AND f.drinker = l.drinker AND f.bar = s2.bar
  AND l.beer = s1.beer AND l.beer = s2.beer
  AND s1.price > s2.price
GROUP BY s2.beer, s2.bar;`), ctrl('t')).Until(marks(term, "s1.price > s2.price"))
	term.See("hint 1 of 4", "next hint", "Esc problems")
	if *update {
		term.Inspect(func(e *vt.Emulator) { write(t, "../docs/screen.svg", picture(e)) })
	}
}

// picture draws the screen as SVG. Each character is placed by itself, so that the grid holds in any font.
func picture(e *vt.Emulator) string {
	const cellWidth, cellHeight, margin = 9, 18, 12
	var svg strings.Builder
	fmt.Fprintf(&svg, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" font-size="15" `+
		`font-family="Menlo, Consolas, 'DejaVu Sans Mono', monospace">`+"\n"+
		`<title>qrhint marks one condition of a query and asks about it</title>`+"\n"+
		`<rect width="100%%" height="100%%" rx="8" fill="#1b1d23"/>`+"\n", e.Width()*cellWidth+2*margin, e.Height()*cellHeight+2*margin)
	for y := range e.Height() {
		for x := 0; x < e.Width(); {
			style := e.CellAt(x, y).Style
			var text string
			var places []string
			from := x
			for ; x < e.Width() && e.CellAt(x, y).Style.Equal(&style); x++ {
				if content := strings.TrimSpace(e.CellAt(x, y).Content); content != "" {
					text, places = text+content, append(places, fmt.Sprint(margin+x*cellWidth))
				}
			}
			if style.Underline != uv.UnderlineNone {
				fmt.Fprintf(&svg, `<rect x="%d" y="%d" width="%d" height="1.5" %s/>`+"\n",
					margin+from*cellWidth, margin+y*cellHeight+17, (x-from)*cellWidth, svgStyle(style))
			}
			if text != "" {
				fmt.Fprintf(&svg, `<text x="%s" y="%d" %s>%s</text>`+"\n",
					strings.Join(places, " "), margin+y*cellHeight+14, svgStyle(style), html.EscapeString(text))
			}
		}
	}
	return svg.String() + "</svg>\n"
}

func svgStyle(style uv.Style) string {
	if style.Fg == nil {
		style.Fg = color.Gray{Y: 0xe4}
	}
	r, g, b, _ := style.Fg.RGBA()
	attributes := fmt.Sprintf(`fill="#%02x%02x%02x"`, r>>8, g>>8, b>>8)
	if style.Attrs&uv.AttrBold != 0 {
		attributes += ` font-weight="bold"`
	}
	return attributes
}
