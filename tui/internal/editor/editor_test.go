package editor

import (
	"strings"
	"testing"
	"time"
	"unicode"
	"unicode/utf8"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"
	"pgregory.net/rapid"

	"qrhint/tui/internal/cells"
	"qrhint/tui/internal/styles"
)

// words completes the letters before the cursor from a fixed list.
type words []string

func (words) Highlight(string) []Run { return nil }

func (w words) Complete(text string, cursor int, _ bool) (int, []Candidate) {
	start := len(strings.TrimRightFunc(text[:cursor], unicode.IsLetter))
	var candidates []Candidate
	for _, word := range w {
		if start < cursor && strings.HasPrefix(word, text[start:cursor]) {
			candidates = append(candidates, Candidate{Text: word})
		}
	}
	return start, candidates
}

var keyCodes = map[string]rune{
	"left": tea.KeyLeft, "right": tea.KeyRight, "up": tea.KeyUp, "down": tea.KeyDown, "home": tea.KeyHome,
	"end": tea.KeyEnd, "enter": tea.KeyEnter, "tab": tea.KeyTab, "backspace": tea.KeyBackspace,
	"delete": tea.KeyDelete, "pgup": tea.KeyPgUp, "pgdown": tea.KeyPgDown,
}

// play types a script in which <ctrl+z> is a key.
func play(e *Editor, script string) { playAt(e, script, time.Second) }

// playAt leaves a gap before each key, on the editor's own clock.
func playAt(e *Editor, script string, gap time.Duration) {
	e.burst.now = func() time.Time { return e.burst.last.Add(gap) }
	for script != "" {
		if name, rest, found := strings.Cut(script[1:], ">"); script[0] == '<' && found {
			var key tea.KeyPressMsg
			for part := range strings.SplitSeq(name, "+") {
				if mod := map[string]tea.KeyMod{"ctrl": tea.ModCtrl, "shift": tea.ModShift}[part]; mod != 0 {
					key.Mod |= mod
				} else if key.Code = keyCodes[part]; key.Code == 0 {
					key.Code = rune(part[0])
				}
			}
			e.Press(key)
			script = rest
			continue
		}
		r, size := utf8.DecodeRuneInString(script)
		e.Press(tea.KeyPressMsg{Code: r, Text: string(r)})
		script = script[size:]
	}
}

func draw(e *Editor, height int) (string, View) {
	theme := styles.New(styles.Dark)
	view := e.View(&theme, height)
	return strings.TrimRight(ansi.Strip(strings.Join(view.Lines, "\n")), "\n"), view
}

func TestKeys(t *testing.T) {
	for _, c := range []struct{ name, text, script, want string }{
		{"empty buffer", "", "<ctrl+left><ctrl+right><ctrl+w><backspace><delete><up><down><ctrl+u><ctrl+k><shift+tab>", "|"},
		{"word left", "a.bc >= 1", "<ctrl+left><ctrl+left><ctrl+left>", "a.|bc >= 1"},
		{"word right", "ab  cd", "<home><ctrl+right><ctrl+right>", "ab  cd|"},
		{"delete word", "one two ", "<ctrl+w>", "one |"},
		{"home goes to the indent first", "  ab", "<home>", "  |ab"},
		{"home twice", "  ab", "<home><home>", "|  ab"},
		{"indent is kept", "  a", "<enter>b", "  a\n  b|"},
		{"indent grows in parentheses", "a (", "<enter>b", "a (\n  b|"},
		{"CRLF as two keys", "a", "<enter><ctrl+j>b", "a\nb|"},
		{"column survives a short line", "abcd\nx\nabcd", "<up><up>", "abcd|\nx\nabcd"},
		{"column counts cells", "日本語\nabcd", "<up>", "日本|語\nabcd"},
		{"combining mark is one character", "ae\u0301", "<backspace>", "a|"},
		{"flags are two characters", "🇩🇪🇫🇷", "<left>", "🇩🇪|🇫🇷"},
		{"typing replaces the selection", "one two", "<shift+ctrl+left>2", "one 2|"},
		{"undo takes a word", "", "one two<ctrl+z>", "one |"},
		{"undo takes a run of deletes", "abc", "<backspace><backspace><ctrl+z>", "abc|"},
		{"redo", "", "one two<ctrl+z><ctrl+z><ctrl+y>", "one |"},
		{"an edit ends redo", "", "one<ctrl+z>x<ctrl+y>", "x|"},
		{"indent a block", "a\nb", "<ctrl+a><tab>", "  a\n  b|"},
		{"outdent", "    ab", "<left><shift+tab>", "  a|b"},
		{"tab accepts", "", "se<tab>", "select|"},
		{"tab after a whole word parts it from the next", "", "select<tab>a", "select  a|"},
		{"arrows choose", "", "se<down><tab>", "serves|"},
		{"enter never accepts", "", "se<enter>", "se\n|"},
		{"kill to the end joins lines", "a\nb", "<up><ctrl+k>", "a|b"},
	} {
		t.Run(c.name, func(t *testing.T) {
			e := New(c.text, words{"select", "serves"})
			play(e, c.script)
			if got := e.text[:e.cursor] + "|" + e.text[e.cursor:]; got != c.want {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
}

func TestPasteKeepsEveryCharacter(t *testing.T) {
	e, long := New("  ", words{}), strings.Repeat("x", 5000)
	e.Paste("a\r\n\tb\rc\x1b[2J" + long)
	if want := "  a\n\tb\nc\x1b[2J" + long; e.Text() != want {
		t.Errorf("got %.40q", e.Text())
	}
	if play(e, "<ctrl+z>"); e.Text() != "  " {
		t.Errorf("one undo left %.40q", e.Text())
	}
	if outcome := e.Paste(strings.Repeat("x", MaxSize)); outcome.Refused == "" || e.Text() != "  " {
		t.Error("a paste over the limit must be refused whole, with a reason")
	}
}

func TestLineAsWideAsThePane(t *testing.T) {
	for length, want := range map[int][2]int{14: {18, 0}, 15: {19, 0}, 16: {5, 1}} {
		e := New(strings.Repeat("x", length), words{})
		e.SetWidth(20)
		if text, view := draw(e, 3); [2]int{view.X, view.Y} != want || strings.Count(text, "x") != length {
			t.Errorf("%d characters: cursor at %d,%d in\n%s", length, view.X, view.Y, text)
		}
	}
}

func TestMarksFollowTheirText(t *testing.T) {
	e := New("日本 a > b\nc", words{})
	e.SetMarks([]Mark{{Span: Span{7, 12}, Label: "1"}, {Span: Span{14, 14}, Label: "2"}})
	play(e, "<ctrl+home>e\u0301 ")
	want := " 1▌ e\u0301 日本 a > b  ← 1\n 2▌ c▢  ← 2 missing"
	if got, view := draw(e, 6); got != want || !strings.Contains(view.Lines[0], styles.New(styles.Dark).BadMark.Render("a > b")) {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(view.Lines, "\n"), want)
	}
}

func TestMissingPartIsMarkedInPlace(t *testing.T) {
	theme := styles.New(styles.Dark)
	for offset, want := range map[int]string{1: "a▢(b)", 2: "a▢(b)", 4: "a (b)", 5: "a (b)▢"} {
		e := New("a (b)", words{})
		e.SetMarks([]Mark{{Span: Span{offset, offset}}})
		got, view := draw(e, 3)
		if got != " 1▌ "+want+"  ← something missing" || strings.Contains(view.Lines[0], theme.Wedge.Render(")")) != (offset == 4) {
			t.Errorf("at %d: %q", offset, view.Lines)
		}
	}
}

func TestPasteWithoutBracketsIsKeptAsItIs(t *testing.T) {
	e := New("", words{"select", "serves"})
	playAt(e, "select<tab>se<tab>(<enter><tab>a,<enter>  b", time.Millisecond)
	playAt(e, "<enter>", burstStall)
	playAt(e, ") se", time.Millisecond)
	play(e, "<tab>")
	if want := "select\tse\t(\n\ta,\n  b\n) select"; e.Text() != want {
		t.Errorf("got %q, want %q", e.Text(), want)
	}
}

func TestMarkOutOfViewIsReported(t *testing.T) {
	e := New(strings.Repeat("line\n", 20), words{})
	e.SetMarks([]Mark{{Span: Span{0, 4}}})
	if _, view := draw(e, 5); !view.Above.Mark || view.Below.Text {
		t.Errorf("above %+v, below %+v", view.Above, view.Below)
	}
}

func TestRevealShowsTheMarkUntilTheNextKey(t *testing.T) {
	e := New("one\n"+strings.Repeat("line\n", 20), words{})
	e.SetMarks([]Mark{{Span: Span{1, 3}, Label: "1"}, {Span: Span{3, 3}, Label: "2"}, {Span: Span{3, 3}, Label: "3"}})
	e.Reveal()
	if got, _ := draw(e, 2); !strings.HasPrefix(got, " 1▌ one▢  ← 1, 2 missing, 3 missing\n") {
		t.Errorf("got\n%s", got)
	}
	play(e, "<left>")
	if _, view := draw(e, 2); view.Y != 1 || !view.Above.Mark {
		t.Errorf("after a key: %+v", view)
	}
}

func TestAnyEditing(t *testing.T) {
	inputs := strings.Split("a|se| |(|日|\u0301|👍|\u200d|🇩|<left>|<right>|<up>|<down>|<home>|<end>|<pgup>|<pgdown>|<shift+left>|<shift+up>|"+
		"<ctrl+left>|<ctrl+right>|<enter>|<tab>|<shift+tab>|<backspace>|<delete>|<ctrl+w>|<ctrl+u>|<ctrl+k>|<ctrl+z>|<ctrl+y>|<ctrl+a>|<ctrl+x>", "|")
	texts := rapid.StringOfN(rapid.SampledFrom([]rune("ab \n\t\r\x1b\x07\x7f\u009b\u202e日é\u0301")), 0, 60, -1)
	rapid.Check(t, func(t *rapid.T) {
		e := New(texts.Draw(t, "text"), words{"select", "serves"})
		original, width := e.Text(), rapid.IntRange(10, 30).Draw(t, "width")
		e.SetWidth(width)
		for range 40 {
			switch rapid.IntRange(0, 11).Draw(t, "kind") {
			case 0:
				e.Paste(texts.Draw(t, "pasted"))
			case 1:
				text := texts.Draw(t, "rewritten")
				if e.Rewrite(text); e.Text() != normalize(text) {
					t.Fatalf("rewritten to %q", e.Text())
				}
			case 2:
				offsets := rapid.IntRange(-1, 70)
				e.SetMarks([]Mark{{Span: Span{offsets.Draw(t, "start"), offsets.Draw(t, "end")}, Label: "1"}})
			default:
				play(e, rapid.SampledFrom(inputs).Draw(t, "input"))
			}
			text, view := draw(e, 4)
			if !utf8.ValidString(e.Text()) || view.X >= width || view.Y < 0 || view.Y >= 4 || cells.Widest(view.Lines) > width {
				t.Fatalf("text %q, cursor at %d,%d in\n%s", e.Text(), view.X, view.Y, text)
			}
			if strings.ContainsAny(text, "\t\r\x1b\x07\x7f\u009b\u202e") {
				t.Fatalf("a control character was drawn: %q", text)
			}
		}
		for len(e.done) > 0 {
			play(e, "<ctrl+z>")
		}
		if e.Text() != original {
			t.Fatalf("undoing everything gave %q, want %q", e.Text(), original)
		}
	})
}
