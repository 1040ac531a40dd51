// Package keymap binds keys to actions. The footer, the help screen and the key reference in
// docs/learners.md are all made from it.
package keymap

import (
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"
)

// Action is what a key does.
type Action int

// The actions.
const (
	None Action = iota

	Help
	Back
	Quit
	Interrupt

	Hint
	ApplyFix
	Run
	Expand
	Schema
	Lesson
	Scratchpad
	Next
	StartOver
	Trace

	Open
	Search
	ColumnsLeft
	ColumnsRight

	Left
	Right
	Up
	Down
	WordLeft
	WordRight
	LineStart
	LineEnd
	TextStart
	TextEnd
	PageUp
	PageDown

	Newline
	Tab
	Outdent
	Complete
	Backspace
	Delete
	DeleteWord
	DeleteToStart
	DeleteToEnd
	Undo
	Redo
	SelectAll
	Cut
	Paste
)

// Moves reports whether the action only moves the cursor.
func (a Action) Moves() bool { return Left <= a && a <= PageDown }

// Binding is an action with its keys, as Bubble Tea names them.
type Binding struct {
	Action Action
	Keys   []string // shown in the help; the first also in the footer
	Also   []string // what other terminals send for the same keys, and habits from other programs
	Help   string
}

// Group is the bindings of one part of the program.
type Group struct {
	Title    string
	Bindings []Binding
	Note     string
}

func bind(action Action, keys, also, help string) Binding {
	return Binding{action, strings.Fields(keys), strings.Fields(also), help}
}

// The groups. No action needs alt, ctrl+enter, ctrl+h, ctrl+b or a function key, which terminals,
// multiplexers and laptops swallow.
var (
	Everywhere = Group{Title: "Everywhere", Bindings: []Binding{
		bind(Help, "f1 ctrl+g", "", "Show the help"),
		bind(Back, "esc", "", "Close what is open, or go back"),
		bind(Interrupt, "ctrl+c", "", "Copy the selection; with none, quit"),
		bind(Quit, "ctrl+q", "", "Quit"),
	}}
	Practice = Group{Title: "On a problem", Note: "Your query is saved as you type.", Bindings: []Binding{
		bind(Hint, "ctrl+t", "", "Show the next hint; once solved, the review"),
		bind(ApplyFix, "ctrl+f", "", "Apply the fix that the last hint shows"),
		bind(Run, "ctrl+r", "f5", "Run the query on the sample data, beside the right rows"),
		bind(Trace, "ctrl+s f6", "", "Step through the query; at an example, on its rows"),
		bind(Expand, "ctrl+e", "", "Show the hint or the result on the whole screen"),
		bind(Schema, "ctrl+d f2", "", "Show the question and the tables, with keys and rows"),
		bind(Lesson, "ctrl+l f3", "", "Show the lesson"),
		bind(Scratchpad, "ctrl+p", "", "Open or close the scratchpad, to try any query"),
		bind(Next, "ctrl+n", "", "Go to the next problem"),
		bind(StartOver, "ctrl+o", "", "Start over (undo brings your query back)"),
	}}
	Stepping = Group{Title: "Stepping through", Note: "← and → change the step, and ↑ and ↓ the row.", Bindings: []Binding{
		bind(Open, "enter", "ctrl+j", "Go into the subquery, for the chosen row; Esc comes out"),
		bind(Tab, "tab", "", "Choose another of the step's subqueries"),
		bind(Run, "ctrl+r", "f5", "Change between the example and the sample data"),
		bind(ColumnsLeft, "shift+left", "ctrl+left", "Show the columns to the left"),
		bind(ColumnsRight, "shift+right", "ctrl+right", "Show the columns to the right"),
	}}
	InLesson = Group{Title: "In a lesson", Note: "← and → change the step. Ctrl+R, Ctrl+S and Ctrl+O act on its query.", Bindings: []Binding{
		bind(Open, "enter", "ctrl+j", "Go on to the next step"),
		bind(Tab, "tab", "", "Edit the step's query; Esc stops editing"),
	}}
	List = Group{Title: "In the list", Note: "← and → go from topic to topic.", Bindings: []Binding{
		bind(Open, "enter", "ctrl+j", "Open the problem"),
		bind(Search, "/", "", "Search by title, topic, level or state; or just type"),
		bind(Lesson, "ctrl+l f3", "", "Show the problem's lesson"),
	}}
	Moving = Group{Title: "Moving", Note: "In the editor, hold Shift with any of these to select.", Bindings: []Binding{
		bind(Left, "left", "", "Left"),
		bind(Right, "right", "", "Right"),
		bind(Up, "up", "", "Up"),
		bind(Down, "down", "", "Down"),
		bind(WordLeft, "ctrl+left", "alt+left alt+b", "A word left"),
		bind(WordRight, "ctrl+right", "alt+right alt+f", "A word right"),
		bind(LineStart, "home", "find", "Start of the line"),
		bind(LineEnd, "end", "select", "End of the line"),
		bind(TextStart, "ctrl+home", "", "Start of the text"),
		bind(TextEnd, "ctrl+end", "", "End of the text"),
		bind(PageUp, "pgup", "", "A page up; scrolls the hint if that is cut off"),
		bind(PageDown, "pgdown", "", "A page down; likewise"),
	}}
	Editing = Group{Title: "Editing", Bindings: []Binding{
		bind(Newline, "enter", "ctrl+j shift+enter", "New line, indented like this one"),
		bind(Tab, "tab", "", "Accept the completion; with none, indent"),
		bind(Outdent, "shift+tab", "", "Indent less"),
		bind(Complete, "ctrl+space", "ctrl+@", "Offer completions; ↑ and ↓ choose"),
		bind(Backspace, "backspace", "ctrl+h shift+backspace", "Delete left"),
		bind(Delete, "delete", "", "Delete right"),
		bind(DeleteWord, "ctrl+w", "alt+backspace ctrl+backspace", "Delete a word left"),
		bind(DeleteToStart, "ctrl+u", "", "Delete to the start of the line"),
		bind(DeleteToEnd, "ctrl+k", "", "Delete to the end of the line"),
		bind(Undo, "ctrl+z", "", "Undo"),
		bind(Redo, "ctrl+y", "ctrl+shift+z", "Redo"),
		bind(SelectAll, "ctrl+a", "", "Select all"),
		bind(Cut, "ctrl+x", "", "Cut"),
		bind(Paste, "ctrl+v", "", "Paste what was last cut or copied here"),
	}}
)

// Groups lists the groups in the order of the help.
func Groups() []Group {
	return []Group{Practice, Everywhere, Stepping, InLesson, List, Editing, Moving}
}

// Action finds what the key does in the group.
func (g Group) Action(key tea.KeyPressMsg) Action {
	if key.Code == tea.KeyKp7 && key.Text == "" { // End, from PuTTY in its rxvt mode
		key.Code = tea.KeyEnd
	}
	name := key.String()
	for _, b := range g.Bindings {
		if slices.Contains(b.Keys, name) || slices.Contains(b.Also, name) {
			return b.Action
		}
	}
	return None
}

// First finds what the key does in the first of the groups that binds it.
func First(key tea.KeyPressMsg, groups ...Group) Action {
	for _, group := range groups {
		if action := group.Action(key); action != None {
			return action
		}
	}
	return None
}

// Motion finds the key in Moving, and reports whether Shift was held.
func Motion(key tea.KeyPressMsg) (action Action, selecting bool) {
	selecting = key.Mod.Contains(tea.ModShift)
	key.Mod &^= tea.ModShift
	return Moving.Action(key), selecting
}

// Typed is the text that the key types, if any.
func Typed(key tea.KeyPressMsg) string {
	if key.Mod.Contains(tea.ModCtrl) || key.Mod.Contains(tea.ModAlt) {
		return ""
	}
	return key.Text
}

// Label spells the binding's keys for a person.
func (b Binding) Label() string {
	labels := make([]string, len(b.Keys))
	for i, name := range b.Keys {
		labels[i] = spell(name)
	}
	return strings.Join(labels, ", ")
}

// Name spells the action's first key for a sentence: Ctrl+T.
func (a Action) Name() string {
	for _, group := range Groups() {
		for _, b := range group.Bindings {
			if b.Action == a {
				return spell(b.Keys[0])
			}
		}
	}
	return ""
}

// Short spells the action's first key for the footer: ^T.
func (a Action) Short() string { return strings.Replace(a.Name(), "Ctrl+", "^", 1) }

var spellings = map[string]string{
	"left": "←", "right": "→", "up": "↑", "down": "↓", "pgup": "PgUp", "pgdown": "PgDn",
}

func spell(name string) string {
	parts := strings.Split(name, "+")
	for i, part := range parts {
		if parts[i] = spellings[part]; parts[i] == "" {
			parts[i] = strings.ToUpper(part[:1]) + part[1:]
		}
	}
	return strings.Join(parts, "+")
}
