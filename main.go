// Command qrhint is a SQL tutor for the terminal.
package main

import (
	"os"

	"qrhint/internal/cli"
)

func main() { os.Exit(cli.Main()) }
