package cli

import (
	"fmt"
	"os"
	"strings"

	"github.com/charmbracelet/x/ansi"
	"github.com/charmbracelet/x/term"
)

// progressBar returns a function that draws how much is done on standard error, if that is a terminal, and takes
// the bar away at the end.
func progressBar(label string, total int) func(done int) {
	const width = 30
	if !term.IsTerminal(os.Stderr.Fd()) || os.Getenv("TERM") == "dumb" {
		return func(int) {}
	}
	draw := func(done int) {
		if done == total {
			fmt.Fprint(os.Stderr, "\r", ansi.EraseEntireLine)
			return
		}
		filled := width * done / total
		fmt.Fprintf(os.Stderr, "\r%s %s%s %d/%d", label, strings.Repeat("█", filled), strings.Repeat("░", width-filled), done, total)
	}
	draw(0)
	return draw
}
