package pages

import (
	"context"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"qrhint/internal/trace"
	"qrhint/internal/trace/tracing"
	"qrhint/problems"
	"qrhint/tui/internal/editor"
	"qrhint/tui/internal/keymap"
	"qrhint/tui/internal/syntax"
	"qrhint/tutor"
)

// stepper is the page that shows a query a step at a time.
type stepper struct {
	app     *App
	problem *problems.Problem
	text    *editor.Editor // never edited: it only draws the query with the step lit
	example *trace.Example // nil unless the learner has seen it

	onExample bool
	levels    []*level // the query, and the subqueries that have been entered
	failure   string   // why there is no level
	// While a trace is awaited, keys wait too, so that they act on the steps that they were meant for.
	awaited int
	waiting []tea.KeyPressMsg
	cancel  context.CancelFunc
}

// level is a trace with the learner's place in it.
type level struct {
	trace.Trace
	at          trace.Entry
	rows        []int // the chosen row of each step
	top, column int   // how far the rows are scrolled
	wider       bool  // there were more columns to scroll to when last drawn
}

type traced struct {
	page     *stepper
	revision int
	trace    trace.Trace
	err      error
}

// trace opens the learner's answer, on the example if they have climbed to it.
func (p *practice) trace() tea.Cmd {
	var example *trace.Example
	if h := p.answer(); p.answered && h.rung >= tutor.RungExample && h.text == p.editor.Text() && p.result == nil {
		example = tracing.Example(h.Report)
	}
	if p.answered && p.answer().Verdict == tutor.Invalid {
		// Many press this key to save.
		p.app.flash = "Once your query is valid, " + keymap.Trace.Name() + " steps through it. It is kept as you type."
		return nil
	}
	return p.app.trace(p.problem, p.sql, p.editor.Text(), example)
}

func (a *App) trace(problem *problems.Problem, sql syntax.SQL, text string, example *trace.Example) tea.Cmd {
	switch {
	case a.Tracer == nil:
		a.flash = "Queries cannot be stepped through here."
		return nil
	case strings.TrimSpace(text) == "":
		a.flash = "Type a query first."
		return nil
	}
	s := &stepper{app: a, problem: problem, text: editor.New(text, sql), example: example, onExample: example != nil, cancel: func() {}}
	a.push(s)
	return s.fetch()
}

// fetch asks for the level below the last.
func (s *stepper) fetch() tea.Cmd {
	var request trace.Request
	for _, l := range s.levels {
		request.Path = append(request.Path, l.at)
	}
	if s.onExample {
		request.Example = s.example
	}
	s.cancel()
	s.app.revision++
	a, revision, text, problem := s.app, s.app.revision, s.text.Text(), s.problem.Tutor()
	ctx, cancel := context.WithCancel(a.ctx)
	s.awaited, s.cancel = revision, cancel
	return func() (msg tea.Msg) {
		defer cancel()
		defer a.survive(func() { msg = traced{page: s, revision: revision, err: errRunPanicked} })
		steps, err := a.Tracer.Trace(ctx, problem, text, request)
		return traced{s, revision, steps, err}
	}
}

func (s *stepper) traced(msg traced) tea.Cmd {
	if msg.revision != s.awaited || !slices.Contains(s.app.stack, page(s)) {
		return nil
	}
	switch s.awaited = 0; {
	case msg.err == nil:
		l := &level{Trace: msg.trace, at: msg.trace.Start, rows: make([]int, len(msg.trace.Steps))}
		s.levels = append(s.levels, l)
	case len(s.levels) == 0:
		s.failure = sentence(msg.err.Error())
	default:
		s.app.flash = sentence(msg.err.Error())
	}
	var cmds []tea.Cmd
	waiting := s.waiting
	s.waiting = nil
	for _, key := range waiting {
		cmds = append(cmds, s.app.top().press(key))
	}
	return tea.Batch(cmds...)
}

func sentence(text string) string {
	if !strings.HasPrefix(text, "qrhint") {
		text = strings.ToUpper(text[:1]) + text[1:]
	}
	return strings.TrimSuffix(text, ".") + "."
}

// obeyPolicy takes the example away once hints are capped below it.
func (s *stepper) obeyPolicy() tea.Cmd {
	if s.example == nil || s.app.permission(s.problem).highest >= tutor.RungExample {
		return nil
	}
	if s.example = nil; !s.onExample {
		return nil
	}
	return s.switchData()
}

func (s *stepper) switchData() tea.Cmd {
	s.onExample, s.levels, s.failure = !s.onExample, nil, ""
	return s.fetch()
}

func (s *stepper) close() {
	s.cancel()
	s.app.pop()
}

func (s *stepper) paste(text string) tea.Cmd {
	s.close()
	return s.app.top().paste(text)
}

func (s *stepper) press(key tea.KeyPressMsg) tea.Cmd {
	const mostWaiting = 32
	action := keymap.First(key, keymap.Everywhere, keymap.Stepping, keymap.Practice, keymap.Moving)
	switch {
	case action == keymap.Back && s.awaited == 0 && len(s.levels) > 1:
		s.levels = s.levels[:len(s.levels)-1]
	case action == keymap.Back, action == keymap.Trace:
		s.close()
	case action == keymap.Run && s.example != nil:
		return s.switchData()
	case keymap.Practice.Action(key) != keymap.None, keymap.Typed(key) != "": // meant for the editor
		s.close()
		return s.app.top().press(key)
	case s.awaited != 0:
		if len(s.waiting) < mostWaiting {
			s.waiting = append(s.waiting, key)
		}
	case len(s.levels) == 0:
	case action == keymap.Open && len(s.level().step().Subqueries) == 0:
		s.app.flash = "This step has no subquery to go into."
	case action == keymap.Open:
		return s.fetch()
	default:
		s.level().move(action)
	}
	return nil
}

func (s *stepper) level() *level { return s.levels[len(s.levels)-1] }

func (l *level) step() trace.Step { return l.Steps[l.at.Step] }

func (l *level) move(action keymap.Action) {
	const page = 10
	step, row := l.at.Step, l.at.Row
	switch action {
	case keymap.Left:
		step--
	case keymap.Right:
		step++
	case keymap.LineStart:
		step = 0
	case keymap.LineEnd:
		step = len(l.Steps) - 1
	case keymap.Up:
		row--
	case keymap.Down:
		row++
	case keymap.PageUp:
		row -= page
	case keymap.PageDown:
		row += page
	case keymap.ColumnsLeft:
		l.column = max(l.column-1, 0)
	case keymap.ColumnsRight:
		if l.wider && l.column < len(l.step().Columns) {
			l.column++
		}
	case keymap.Tab:
		l.at.Subquery = (l.at.Subquery + 1) % max(len(l.step().Subqueries), 1)
	}
	l.at.Row = max(min(row, len(l.step().Rows)-1), 0)
	if step != l.at.Step && 0 <= step && step < len(l.Steps) {
		l.rows[l.at.Step] = l.at.Row
		l.at, l.top, l.column = trace.Entry{Step: step, Row: l.rows[step]}, 0, 0
	}
}
