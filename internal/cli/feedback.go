package cli

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/charmbracelet/x/ansi"

	"qrhint/internal/textfile"
	"qrhint/tutor"
)

// Styles use the terminal's own 16 colours, and are never the only sign of anything.
var (
	boldStyle = ansi.Style{}.Bold()
	goodStyle = ansi.Style{}.Bold().ForegroundColor(ansi.Green)
	badStyle  = ansi.Style{}.Bold().ForegroundColor(ansi.Red)
)

const (
	excerptWidth = 72 // with the gutter, a line fits 80 columns, so that its marks stay under it
	excerptLines = 8
)

// submission is a query and the name of its file.
type submission struct{ name, text string }

// feedback words a report as a compiler would, with styles that the writer must adapt or strip.
func (s submission) feedback(report tutor.Report, rung tutor.Rung) string {
	report = report.UpTo(rung)
	var out strings.Builder
	fmt.Fprintf(&out, "%s: %s: %s\n", oneLine(s.name), headline(report), shown(strings.TrimPrefix(report.Message, "Correct. ")))
	for _, site := range report.Sites {
		nudge := site.Nudge
		if nudge == report.Message {
			nudge = ""
		}
		s.mark(&out, site.Start, site.End, nudge)
		switch {
		case site.Shape != "" && rung == tutor.RungShape:
			remark(&out, "shape", site.Shape)
		case rung == tutor.RungShape && report.Verdict == tutor.Incorrect, site.Fix == "" && hasFix(report, site):
			remark(&out, "fix", "remove this")
		case site.Fix != "":
			remark(&out, "fix", site.Fix)
		}
	}
	for _, note := range report.Notes {
		s.mark(&out, note.Start, note.End, "note: "+note.Message)
	}
	if report.Example != nil {
		writeExample(&out, report.Example)
	}
	if report.Fixed != "" {
		fmt.Fprintf(&out, "\n%s\n%s\n", boldStyle.Styled("With the fix:"), indent(shown(strings.TrimRight(strings.TrimLeft(report.Fixed, "\n"), " \t\n")), "  "))
	}
	return out.String()
}

func headline(report tutor.Report) string {
	words := strings.ReplaceAll(string(report.Verdict), "_", " ")
	if report.Verdict.Accepted() {
		return goodStyle.Styled(words)
	}
	if report.Stage != "" {
		words += " at " + string(report.Stage)
	}
	if report.Block != "" {
		words += " of " + oneLine(report.Block)
	}
	return badStyle.Styled(words)
}

func remark(out *strings.Builder, label, text string) {
	text = strings.ReplaceAll(shown(strings.TrimSpace(text)), "\n", "\n"+strings.Repeat(" ", len(label)+9))
	fmt.Fprintf(out, "     = %s %s\n", boldStyle.Styled(label+":"), text)
}

// mark prints where a span is, and its lines with the span underlined.
func (s submission) mark(out *strings.Builder, start, end int, message string) {
	// What is missing at the very end is marked after the last word, not on an empty line.
	last := len(strings.TrimRight(s.text, " \t\n"))
	start = min(max(start, 0), last)
	end = min(max(end, start), last)
	from := strings.LastIndexByte(s.text[:start], '\n') + 1
	first := textfile.LineAt(s.text, start)
	place := fmt.Sprintf("%s:%d:%d:", oneLine(s.name), first, 1+utf8.RuneCountInString(s.text[from:start]))
	fmt.Fprintf(out, "\n%s\n", strings.TrimSpace(boldStyle.Styled(place)+" "+shown(message)))

	count := 1 + strings.Count(strings.TrimSuffix(s.text[start:end], "\n"), "\n")
	for i := range count {
		line, _, _ := strings.Cut(s.text[from:], "\n")
		left, right := max(start-from, 0), min(end-from, len(line))
		from += len(line) + 1
		if i > 0 {
			left = min(right, len(line)-len(strings.TrimLeft(line, " \t")))
		}
		switch {
		case i == excerptLines-2 && count > excerptLines:
			fmt.Fprintln(out, "   … |")
		case i < excerptLines-2 || i == count-1 || count <= excerptLines:
			before, marked, after := excerpt(shown(line[:left]), shown(line[left:right]), shown(line[right:]))
			fmt.Fprintln(out, strings.TrimRight(fmt.Sprintf("%4d | %s%s%s", first+i, before, marked, after), " "))
			marks := strings.Repeat("^", max(1, ansi.StringWidth(marked)))
			if start == end {
				marks += " here"
			}
			if marked != "" || i == 0 {
				fmt.Fprintf(out, "     | %s%s\n", strings.Repeat(" ", ansi.StringWidth(before)), badStyle.Styled(marks))
			}
		}
	}
}

// excerpt cuts a long line down to the marked part and some of what is around it.
func excerpt(before, marked, after string) (string, string, string) {
	const context = 10
	tail := func(text string, width int) string {
		if over := ansi.StringWidth(text) - width; over > 0 {
			return ansi.TruncateLeft(text, over+1, "…")
		}
		return text
	}
	room := excerptWidth - min(context, ansi.StringWidth(before)) - min(context, ansi.StringWidth(after))
	if ansi.StringWidth(marked) > room {
		marked = ansi.Truncate(marked, room/2, "") + tail(marked, room-room/2)
	}
	room = excerptWidth - ansi.StringWidth(marked)
	before = tail(before, room-min(room/2, ansi.StringWidth(after)))
	return before, marked, ansi.Truncate(after, room-ansi.StringWidth(before), "…")
}

// shown makes users' text safe to print, and as wide on every terminal.
func shown(text string) string { return strings.ReplaceAll(textfile.Clean(text), "\t", "    ") }

func oneLine(text string) string { return strings.ReplaceAll(shown(text), "\n", "↵") }

func indent(text, by string) string { return by + strings.ReplaceAll(text, "\n", "\n"+by) }
