// Package pages holds the screens: the list, the practice screen, and the readers that open over them.
package pages

import (
	"context"
	"fmt"
	"log/slog"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/colorprofile"

	"qrhint/internal/fault"
	"qrhint/internal/progress"
	"qrhint/problems"
	"qrhint/tui/internal/cells"
	"qrhint/tui/internal/components"
	"qrhint/tui/internal/keymap"
	"qrhint/tui/internal/styles"
)

// The smallest window, and the most of a large one that is used.
const (
	minWidth, minHeight = 80, 24
	maxWidth, maxHeight = 240, 100
)

const (
	bugFound  = "Something went wrong inside qrhint."
	bugNotice = bugFound + " Your query is kept."
)

// page is a screen between the header and the footer.
type page interface {
	press(key tea.KeyPressMsg) tea.Cmd
	paste(text string) tea.Cmd
	draw(width, height int) screen
}

type screen struct {
	title  string
	body   []string
	offers []components.Offer
	cursor *tea.Cursor // within the body
}

// App is the pages of one learner's session. Pages change by calls and never by messages, so that keys typed
// ahead reach the page that they were meant for.
type App struct {
	Host
	ctx     context.Context
	start   string
	unsaved bool // the host keeps no progress, so the pages must not say that work is saved

	width, height int
	profile       colorprofile.Profile
	background    styles.Background
	theme         *styles.Theme // replaced, never changed, so that caches can tell

	opened   []*problems.Problem // as of the last change of policy, for what is drawn in every frame
	list     *list
	practice *practice // the last one opened, kept for its undo history
	stack    []page    // the list, then whatever is open over it

	scratchpads map[*problems.Pack]*scratchpad
	lesson      *lesson // the last one opened, kept for its place and its edits
	placing     bool    // the learner is going through the problems that place out of topics

	revision  int     // numbers the checks and runs of all problems
	flash     string  // takes the footer's place until the next key
	refusal   refusal // the last one flashed
	clipboard string
}

// refusal is a flash that is true only while a problem's permission stays as it is.
type refusal struct {
	text    string
	problem *problems.Problem
	under   permission
}

// NewApp makes the pages. Init opens the problem with the id start, if there is one.
func NewApp(ctx context.Context, host Host, start string) *App {
	if host.Log == nil {
		host.Log = slog.New(slog.DiscardHandler)
	}
	host.inTurn()
	a := &App{Host: host, ctx: ctx, start: start, scratchpads: map[*problems.Pack]*scratchpad{}}
	if host.Progress == nil {
		a.Progress, a.unsaved = progress.InMemory(), true
	}
	a.restyle()
	a.list = newList(a)
	a.stack = []page{a.list}
	return a
}

// Init starts the background work.
func (a *App) Init() tea.Cmd {
	defer a.survive(a.retreat)
	var opening tea.Cmd
	watching := a.watch()
	a.obeyPolicy()
	if i := slices.IndexFunc(a.Course, func(p *problems.Problem) bool { return p.ID == a.start }); i >= 0 {
		opening = a.begin(a.Course[i]) // asked for by name, so no lesson comes first
	}
	return tea.Batch(tea.RequestBackgroundColor, watching, opening)
}

// Update handles a message.
func (a *App) Update(msg tea.Msg) (tea.Model, tea.Cmd) { return a, a.handle(msg) }

func (a *App) handle(msg tea.Msg) tea.Cmd {
	defer a.survive(a.retreat)
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		a.width, a.height = min(msg.Width, maxWidth), min(msg.Height, maxHeight)
	case tea.ColorProfileMsg:
		a.profile = msg.Profile
		a.restyle()
	case tea.BackgroundColorMsg:
		if a.background = styles.Light; msg.IsDark() {
			a.background = styles.Dark
		}
		a.restyle()
	case tea.KeyPressMsg:
		if !a.cramped() {
			a.flash = ""
			return a.press(msg)
		}
		if action := keymap.Everywhere.Action(msg); action == keymap.Quit || action == keymap.Interrupt {
			return a.quit()
		}
	case tea.PasteMsg:
		if !a.cramped() {
			a.flash = ""
			return a.top().paste(msg.Content)
		}
	case hostChanged:
		following := a.followPacks()
		watching := tea.Batch(following, a.watch()) // first, so that no change falls between the two
		a.obeyPolicy()
		for _, page := range a.stack {
			if s, ok := page.(*stepper); ok {
				return tea.Batch(watching, s.obeyPolicy())
			}
		}
		return watching
	case traced:
		return msg.page.traced(msg)
	case padRan:
		msg.pad.ran(msg.ran)
	case panicked:
		a.flash = bugNotice
	default:
		if a.practice != nil {
			return a.practice.receive(msg)
		}
	}
	return nil
}

// cramped reports whether a request for a larger window hides the pages. Keys typed before the size is known count.
func (a *App) cramped() bool { return a.width > 0 && (a.width < minWidth || a.height < minHeight) }

func (a *App) press(key tea.KeyPressMsg) tea.Cmd {
	switch keymap.Everywhere.Action(key) {
	case keymap.Interrupt:
		if p, ok := a.top().(*practice); ok && p.editor.Selected() != "" {
			return a.copy(p.editor.Selected())
		}
		if s, ok := a.top().(*scratchpad); ok && s.editor.Selected() != "" {
			return a.copy(s.editor.Selected())
		}
		if l, ok := a.top().(*lesson); ok && l.editing && l.pad().editor.Selected() != "" {
			return a.copy(l.pad().editor.Selected())
		}
		return a.quit()
	case keymap.Quit:
		return a.quit()
	case keymap.Help:
		if r, ok := a.top().(*reader); !ok || r.opener != keymap.Help {
			a.push(helpReader(a))
			return nil
		}
	}
	return a.pressOnNewest(key)
}

func (a *App) quit() tea.Cmd {
	a.home()
	return tea.Quit
}

func (a *App) copy(text string) tea.Cmd {
	a.clipboard, a.flash = text, "Copied."
	return tea.SetClipboard(text)
}

func (a *App) pasteCopied() tea.Cmd {
	if a.clipboard == "" {
		a.flash = "To paste from another program, use your terminal's key: often Ctrl+Shift+V."
		return nil
	}
	return a.top().paste(a.clipboard)
}

func (a *App) restyle() {
	background := a.background
	if a.profile < colorprofile.ANSI256 {
		background = styles.Unknown
	}
	a.theme = new(styles.New(background))
}

func (a *App) top() page   { return a.stack[len(a.stack)-1] }
func (a *App) push(p page) { a.stack = append(a.stack, p) }
func (a *App) pop()        { a.stack = slices.Delete(a.stack, len(a.stack)-1, len(a.stack)) }

// home closes everything over the list.
func (a *App) home() {
	if a.practising() {
		a.practice.leave()
		if s := a.scratchpads[a.practice.problem.Pack]; s != nil {
			s.stop()
		}
	}
	a.stack = []page{a.list}
	a.list.reset()
}

func (a *App) practising() bool { return len(a.stack) > 1 && a.stack[1] == page(a.practice) }

func (a *App) begin(problem *problems.Problem) tea.Cmd {
	a.home()
	if !a.isOpen(problem) {
		a.refuse(problem, "That problem is not open.")
		return nil
	}
	if p := a.practice; p == nil || p.problem != problem || p.editor.Text() != a.draft(problem) {
		a.practice = newPractice(a, problem)
	}
	a.push(a.practice)
	a.Progress.Visit(problem.ID)
	a.Progress.Welcome()
	return a.practice.enter()
}

func (a *App) refuse(problem *problems.Problem, text string) {
	a.flash, a.refusal = text, refusal{text, problem, a.permission(problem)}
}

func (a *App) obeyPolicy() {
	if r := a.refusal; a.flash != "" && a.flash == r.text && a.permission(r.problem) != r.under {
		a.flash = ""
	}
	switch {
	case !a.practising():
	case a.isOpen(a.practice.problem):
		a.practice.refresh()
	default:
		a.home()
		a.refuse(a.practice.problem, "Your instructor has closed that problem. Your query is kept.")
	}
	if a.opened = a.openProblems(); !a.practising() { // else the list is filled on the way back
		a.list.fill()
	}
}

// survive, when deferred, turns a panic into a fault and a call of then. The host's log tells whose screen it was.
func (a *App) survive(then func()) {
	if cause := recover(); cause != nil {
		a.Log.Error("panic in the tutor's screen", "cause", fmt.Sprint(cause))
		fault.Report(cause)
		then()
	}
}

// retreat drops the pages, whose state is in doubt after a panic. The draft is already with Progress.
func (a *App) retreat() {
	a.stack, a.practice, a.lesson, a.flash = []page{a.list}, nil, nil, bugNotice
}

type panicked struct{}

// async makes a command of work, which must not touch the pages.
func (a *App) async(work func() tea.Msg) tea.Cmd {
	return func() (msg tea.Msg) {
		defer a.survive(func() { msg = panicked{} })
		return work()
	}
}

// View draws the window.
func (a *App) View() (view tea.View) {
	view.AltScreen = true
	defer a.survive(func() {
		a.retreat()
		view.Content = bugNotice + "\nPress any key."
	})
	if a.width == 0 {
		return view
	}
	if a.cramped() {
		request := fmt.Sprintf("Please make this window larger: it is %dx%d, and qrhint needs %dx%d.\n%s quits.",
			a.width, a.height, minWidth, minHeight, keymap.Quit.Name())
		view.Content = strings.Join(cells.Wrap(request, a.width), "\n")
		return view
	}
	const margin = " "
	width := a.width - 2*len(margin)
	warning := append(a.termsLines(width), a.warning(width)...)
	height := a.height - 2 - len(warning)
	s := a.top().draw(width, height)
	footer := components.Footer(a.theme, width, s.offers...)
	if a.flash != "" {
		footer = a.theme.Warning.Render(cells.Truncate(cells.Clean(a.flash), width))
	}
	lines := slices.Concat([]string{components.Header(a.theme, s.title, width)}, cells.Fill(s.body, height), warning, []string{footer})
	view.Content = margin + strings.Join(lines, "\n"+margin)
	if view.Cursor = s.cursor; s.cursor != nil {
		view.Cursor.X += len(margin)
		view.Cursor.Y++
	}
	return view
}

func (a *App) warning(width int) []string {
	const most = 4
	warning := a.Progress.Warning()
	if warning == "" {
		return nil
	}
	lines := cells.Hang("! ", cells.Wrap(warning, width-2))
	return styles.Each(a.theme.Warning, lines[:min(len(lines), most)])
}
