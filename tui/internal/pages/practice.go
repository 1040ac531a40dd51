package pages

import (
	"context"
	"maps"
	"strconv"
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"

	"qrhint/internal/query/ddl"
	"qrhint/internal/query/dialect"
	"qrhint/problems"
	"qrhint/tui/internal/editor"
	"qrhint/tui/internal/keymap"
	"qrhint/tui/internal/syntax"
	"qrhint/tutor"
)

const (
	lateAfter  = 200 * time.Millisecond  // a check that takes longer fades the hint before it
	pauseAfter = 1200 * time.Millisecond // without a key, text no longer counts as half typed
)

// The messages of the practice screen. Each carries the revision that it is about.
type (
	checked struct {
		revision int
		report   tutor.Report
	}
	late   struct{ revision int }
	paused struct{ revision int }
)

// practice is the page on which a problem is solved.
type practice struct {
	app     *App
	problem *problems.Problem
	sql     syntax.SQL
	editor  *editor.Editor
	welcome bool // this is the learner's first problem

	assessment
	cancel  context.CancelFunc // ends the check and the timers of the revision
	touched bool               // the learner has edited the text, so what is wrong with it is their attempt
	waiting []keymap.Action    // keys that need the answer and came before it

	opening tutor.Rung // how far the learner has climbed on the hints for an empty editor
	quoted  quote

	result  *result // shown in place of the hint
	samples samples
	preview preview

	brief, compactBrief brief
	panel               panel
}

func sqlOf(pack *problems.Pack) syntax.SQL {
	sql := syntax.SQL{Dialect: dialect.OrDefault(pack.Dialect), Values: syntax.Values{}}
	// A schema that cannot be read fails every check, with the reason; the editor works without it.
	sql.Schema, _ = ddl.ParseSchema(pack.Schema, sql.Dialect)
	return sql
}

func newPractice(a *App, problem *problems.Problem) *practice {
	p := &practice{app: a, problem: problem, welcome: a.Progress.FirstRun(), cancel: func() {}, sql: sqlOf(problem.Pack)}
	if last := a.practice; last != nil && last.problem.Pack == problem.Pack {
		p.samples, p.sql.Values = last.samples, last.sql.Values
	}
	p.editor = editor.New(a.draft(problem), p.sql)
	record := a.Progress.Record(problem.ID)
	round := record.Round()
	afresh := !record.HasDraft() && record.Hints == 0 || round.IsReview() && round.Rung == tutor.RungSites && record.DraftAt.Equal(round.BegunAt)
	p.veiled = problem.Starter != "" && afresh && !a.terms(problem).Exam
	return p
}

func (p *practice) enter() tea.Cmd {
	p.app.Progress.Against(p.problem.ID, p.problem.Tutor())
	return tea.Batch(p.check(true), p.fetchSamples())
}

func (p *practice) leave() {
	p.record()
	p.cancel()
	p.closeResult()
	p.waiting = nil
}

func (p *practice) paste(text string) tea.Cmd {
	check, _ := p.followDraft()
	return tea.Batch(check, p.edited(p.editor.Paste(text), true))
}

func (p *practice) press(key tea.KeyPressMsg) tea.Cmd {
	cmd := p.perform(key)
	if p.completing != (p.editor.Completions() > 0) { // the menu also opens and closes without an edit
		p.refresh()
	}
	return cmd
}

func (p *practice) perform(key tea.KeyPressMsg) tea.Cmd {
	switch action := keymap.First(key, keymap.Practice, keymap.Everywhere, keymap.Moving, keymap.Editing); action {
	case keymap.Hint, keymap.ApplyFix:
		p.editor.Dismiss()
		return p.useAnswer(action)
	case keymap.Run:
		p.editor.Dismiss()
		return p.run()
	case keymap.Expand:
		p.expand()
	case keymap.Schema:
		return p.showTables()
	case keymap.Lesson:
		return p.app.showLesson(p.problem, false)
	case keymap.Scratchpad:
		p.openScratchpad()
	case keymap.Next:
		return p.app.goOn(p.problem)
	case keymap.StartOver:
		p.app.flash = "Started over. " + keymap.Undo.Name() + " brings your query back."
		return p.edited(p.editor.Rewrite(p.problem.Starter), true)
	case keymap.Trace:
		p.editor.Dismiss()
		return p.trace()
	case keymap.Paste:
		return p.app.pasteCopied()
	case keymap.Back:
		if !p.editor.Dismiss() && !p.closeResult() {
			p.app.home()
		}
	default:
		if (action == keymap.PageUp || action == keymap.PageDown) && p.panel.scroller.TooLong() {
			p.panel.scroller.Move(action)
			return nil
		}
		return p.edited(p.editor.Press(key), action == keymap.Undo || action == keymap.Redo)
	}
	return nil
}

// edited follows up an input to the editor. A whole edit is one that cannot be half typed.
func (p *practice) edited(outcome editor.Outcome, whole bool) tea.Cmd {
	var copying tea.Cmd
	if outcome.Copied != "" {
		copying = p.app.copy(outcome.Copied)
	}
	if outcome.Refused != "" {
		p.app.flash = outcome.Refused
	}
	if !outcome.Changed {
		return nil
	}
	p.app.Progress.SaveDraft(p.problem.ID, p.editor.Text())
	p.touched, p.veiled = true, false
	p.carry(outcome.Change)
	p.closeResult()
	return tea.Batch(copying, p.check(whole))
}

// check starts on the editor's text, and ends the work on the text before it.
func (p *practice) check(whole bool) tea.Cmd {
	p.cancel()
	p.app.revision++
	a, revision, text, problem := p.app, p.app.revision, p.editor.Text(), p.problem.Tutor()
	p.waiting = nil
	p.restart(revision, strings.TrimSpace(text) == "", whole)
	p.refresh()
	if p.blank {
		return nil
	}
	ctx, cancel := context.WithCancel(a.ctx)
	p.cancel = cancel
	after := func(d time.Duration, msg tea.Msg) tea.Cmd {
		return func() tea.Msg {
			if sleep(ctx, d) {
				return msg
			}
			return nil
		}
	}
	if report, ok := p.last.respaced(text, p.sql.Dialect); ok {
		return tea.Batch(after(pauseAfter, paused{revision}), func() tea.Msg { return checked{revision, report} })
	}
	return tea.Batch(after(lateAfter, late{revision}), after(pauseAfter, paused{revision}), func() (msg tea.Msg) {
		defer a.survive(func() { msg = checked{revision, tutor.Report{Verdict: tutor.Failed, Message: bugFound}} })
		if report := a.Check(ctx, problem, text); ctx.Err() == nil {
			return checked{revision, report}
		}
		return nil
	})
}

func (p *practice) receive(msg tea.Msg) tea.Cmd {
	switch msg := msg.(type) {
	case checked:
		if msg.revision == p.revision {
			return p.checked(msg.report)
		}
	case late:
		if msg.revision == p.revision && !p.answered {
			p.grace = false
			p.refresh()
		}
	case paused:
		if msg.revision == p.revision {
			p.pause()
		}
	case ran:
		p.ran(msg)
	case sampled:
		if msg.pack == p.problem.Pack {
			p.samples, p.preview = msg.samples, preview{}
			maps.Copy(p.sql.Values, msg.values) // the editor holds the same map
			p.refresh()
		}
	}
	return nil
}

func (p *practice) checked(report tutor.Report) tea.Cmd {
	h := newHint(report, p.editor.Text())
	h.unfinished = p.stopsShort(h.text, report)
	p.adopt(h)
	if p.paused || report.Verdict.Accepted() {
		p.record()
	}
	p.refresh()
	var cmds []tea.Cmd
	waiting := p.waiting
	p.waiting = nil
	for _, action := range waiting {
		if p.quoted.revision != p.revision { // a key typed ahead of a price does not agree to it
			cmds = append(cmds, p.useAnswer(action))
		}
	}
	return tea.Batch(cmds...)
}

func (p *practice) pause() {
	p.rest()
	p.record()
	p.refresh()
}

// record counts the text as an attempt. What the learner only typed through is never one.
func (p *practice) record() {
	p.completing = p.editor.Completions() > 0
	if h := p.answer(); p.answered && !p.halfTyped() && (p.touched || h.rung > tutor.RungSites || h.Verdict.Accepted()) {
		p.app.Progress.Attempt(p.problem.ID, h.text, h.Report)
	}
}

// refresh brings the marks and whatever is cached in line with the assessment and the policy.
func (p *practice) refresh() {
	p.limit(p.app.permission(p.problem).highest)
	p.completing = p.editor.Completions() > 0
	h, tone := &p.last, editor.Faded
	switch phase := p.phase(); {
	case phase == faulty:
		h, tone = &p.held, editor.Mistake
	case phase == current && h.Verdict.Accepted():
		tone = editor.Remark
	case phase == current:
		tone = editor.Mistake
	}
	marks := make([]editor.Mark, len(h.spans))
	for i, span := range h.spans {
		marks[i] = editor.Mark{Span: span, Tone: tone}
		if len(marks) > 1 {
			marks[i].Label = strconv.Itoa(i + 1)
		}
	}
	p.editor.SetMarks(marks)
	p.panel.drawn = look{}
	for _, page := range p.app.stack {
		if r, ok := page.(*reader); ok {
			r.drawn = look{}
		}
	}
}
