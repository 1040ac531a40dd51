package mastery

import (
	"fmt"
	"slices"
	"strings"
)

// Topic counts a topic's problems by their state.
type Topic struct {
	Name      string `json:"topic"`
	Problems  int    `json:"problems"`
	Alone     int    `json:"alone"`
	Helped    int    `json:"helped"`
	Due       int    `json:"due"`
	PlacedOut bool   `json:"placed_out"`
}

// Topics lists the topics in their order.
func (c Course) Topics() []Topic { return c.GroupBy(func(e Entry) string { return e.Problem.Topic }) }

// GroupBy is Topics for other headings.
func (c Course) GroupBy(heading func(Entry) string) []Topic {
	topics := []Topic{}
	for _, e := range c {
		name := heading(e)
		i := slices.IndexFunc(topics, func(t Topic) bool { return t.Name == name })
		if i < 0 {
			i, topics = len(topics), append(topics, Topic{Name: name, PlacedOut: c.PlacedOut(name)})
		}
		switch topics[i].Problems++; e.State {
		case Alone:
			topics[i].Alone++
		case Helped:
			topics[i].Helped++
		case Due:
			topics[i].Due++
		case New, Started:
		}
	}
	return topics
}

// The signs of a bar, which differ in shape and so need no colour.
const (
	aloneSign, helpedSign, dueSign, leftSign = "█", "▒", "!", "·"

	// Legend explains them.
	Legend = aloneSign + " alone   " + helpedSign + " with help   " + dueSign + " due for review   " + leftSign + " to do"
	// BarWidth is the most cells of a bar.
	BarWidth = 20
)

// Bar is the parts of a topic's bar. It has a cell for each problem, or in a large topic for several.
type Bar struct{ Alone, Helped, Due, Left string }

// Bar draws the topic. A state that any problem is in gets a cell.
func (t Topic) Bar() Bar {
	counts := []int{t.Alone, t.Helped, t.Due, t.Problems - t.Alone - t.Helped - t.Due}
	cells := slices.Clone(counts)
	for total := t.Problems; total > BarWidth; total-- {
		fullest := -1 // the part that has the most cells for its count
		for i := range cells {
			if cells[i] > 1 && (fullest < 0 || cells[i]*counts[fullest] > cells[fullest]*counts[i]) {
				fullest = i
			}
		}
		cells[fullest]--
	}
	return Bar{strings.Repeat(aloneSign, cells[0]), strings.Repeat(helpedSign, cells[1]), strings.Repeat(dueSign, cells[2]), strings.Repeat(leftSign, cells[3])}
}

func (b Bar) String() string { return b.Alone + b.Helped + b.Due + b.Left }

// Summary says in words what the bar shows. It is empty for a topic on which nothing is solved.
func (t Topic) Summary() string {
	var parts []string
	for i, n := range []int{t.Alone, t.Helped, t.Due} {
		if n > 0 {
			parts = append(parts, fmt.Sprint(n, " ", [...]string{"alone", "with help", "due"}[i]))
		}
	}
	if t.PlacedOut {
		parts = append(parts, "placed out")
	}
	return strings.Join(parts, ", ")
}
