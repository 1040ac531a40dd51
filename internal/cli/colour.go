package cli

import (
	"io"
	"os"

	"github.com/charmbracelet/colorprofile"
)

// terminalEnvironment is the environment for the libraries that choose colours. By convention any value of NO_COLOR
// counts, but they take only one that reads as true.
func terminalEnvironment() []string {
	if os.Getenv("NO_COLOR") != "" {
		return append(os.Environ(), "NO_COLOR=1")
	}
	return os.Environ()
}

// coloured passes on as much colour as out can show and the user wants.
func coloured(out io.Writer) io.Writer { return colorprofile.NewWriter(out, terminalEnvironment()) }
