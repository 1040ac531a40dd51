package cli

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

func newManCommand() *cobra.Command {
	return &cobra.Command{
		Use:    "man",
		Short:  "Print the manual page, in roff",
		Hidden: true,
		Args:   cobra.NoArgs,
		Run:    func(cmd *cobra.Command, _ []string) { writeManual(cmd.OutOrStdout(), cmd.Root()) },
	}
}

const manualEnd = `.SH EXIT STATUS
.TP
.B 0
The command did its work; the query or the pack was accepted.
.TP
.B 1
The query or the pack was checked, and is at fault.
.TP
.B 2
The command could not do its work.
.SH FILES
.TP
.I $XDG_DATA_HOME/qrhint
Drafts and progress, and a server's host key and class. Without the variable it is
.IR \(ti/.local/share/qrhint .
.SH SEE ALSO
The guides for learners, pack authors and operators, in
.IR share/doc/qrhint .
`

// writeManual makes the page from the commands' own help, so that the two never differ.
func writeManual(w io.Writer, root *cobra.Command) {
	fmt.Fprintf(w, ".TH QRHINT 1 \"\" \"qrhint %s\"\n.nr HY 0\n.nh\n.ad l\n.SH NAME\nqrhint \\- %s\n", release, roff(root.Short))
	fmt.Fprint(w, ".SH SYNOPSIS\n.B qrhint\n.RI [ COMMAND \"] [\" OPTION ]...\n.SH DESCRIPTION\n", roff(root.Long), "\n.SH OPTIONS\n")
	root.InitDefaultVersionFlag()
	writeFlags(w, root)
	fmt.Fprintln(w, ".SH COMMANDS")
	writeCommands(w, root)
	fmt.Fprint(w, manualEnd)
}

func writeCommands(w io.Writer, parent *cobra.Command) {
	for _, cmd := range parent.Commands() {
		switch {
		case !cmd.IsAvailableCommand():
		case cmd.Name() == "completion":
			fmt.Fprint(w, ".SS qrhint completion {bash | fish | powershell | zsh}\nPrint the script that completes commands and problems in that shell.\n")
		case cmd.HasSubCommands():
			writeCommands(w, cmd)
		default:
			about := cmd.Long
			if about == "" {
				about = cmd.Short + "."
			}
			fmt.Fprintf(w, ".SS %s\n%s\n", roff(parent.CommandPath()+" "+cmd.Use), roff(about))
			writeFlags(w, cmd)
			if cmd.Example != "" {
				fmt.Fprintf(w, ".PP\n.EX\n%s\n.EE\n", roff(cmd.Example))
			}
		}
	}
}

func writeFlags(w io.Writer, cmd *cobra.Command) {
	cmd.LocalFlags().VisitAll(func(flag *pflag.Flag) {
		value, usage := pflag.UnquoteUsage(flag)
		// A default that depends on the machine, such as its number of cores, has no place in the page.
		if kind := flag.Value.Type(); kind == "string" && flag.DefValue != "" {
			usage += " (default: " + flag.DefValue + ")"
		}
		fmt.Fprintf(w, ".TP\n\\fB%s\\fR \\fI%s\\fR\n%s\n", roff("--"+flag.Name), roff(value), roff(usage))
	})
}

var roffEscapes = strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`, `"`, `\(dq`, "~", `\(ti`, "\n.", "\n\\&.")

func roff(text string) string { return roffEscapes.Replace("\n" + text)[1:] }
