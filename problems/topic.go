package problems

import (
	"slices"
	"strings"
	"unicode"

	"qrhint/internal/diagnose"
)

// topicNamed returns a topic as the pack first spells it.
func (p *Pack) topicNamed(name string) (string, bool) {
	for _, topic := range p.topics {
		if strings.EqualFold(topic, name) {
			return topic, true
		}
	}
	return "", false
}

// warnOfMisspeltTopics names each topic that has no lesson, and is nearly that of a lesson or of an earlier problem.
func (p *Pack) warnOfMisspeltTopics(lessons []lesson) {
	var known []string
	for _, lesson := range lessons {
		known = append(known, lesson.topic)
	}
	for _, topic := range p.topics {
		if _, taught := p.Lessons[topic]; taught {
			continue
		}
		if i := slices.IndexFunc(known, func(other string) bool { return nearlySame(topic, other) }); i >= 0 {
			first := p.Problems[slices.IndexFunc(p.Problems, func(problem *Problem) bool { return problem.Topic == topic })]
			p.Warnings = append(p.Warnings, first.place.errorf("topic", 0, "%q and %q count as two topics; is one misspelt?", topic, known[i]))
		}
		known = append(known, topic)
	}
}

// nearlySame compares word by word. Numbers and short words must agree, or "Week 1" would be near "Week 2".
func nearlySame(a, b string) bool {
	const shortest = 4
	words := func(text string) []string {
		return strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	}
	return strings.Join(words(a), "") == strings.Join(words(b), "") || slices.EqualFunc(words(a), words(b), func(x, y string) bool {
		return x == y || min(len(x), len(y)) >= shortest && !strings.ContainsFunc(x+y, unicode.IsDigit) && diagnose.Near(x, y)
	})
}

// spellPlacements spells the topics that problems place out of as the pack or a lesson does, and warns of others.
func (p *Pack) spellPlacements(known []lesson) {
	for _, problem := range p.Problems {
		for i, name := range problem.PlacesOut {
			if topic, ok := p.topicNamed(oneLine(name)); ok {
				problem.PlacesOut[i] = topic
			} else if !slices.ContainsFunc(known, func(l lesson) bool { return l.topic == name }) {
				p.Warnings = append(p.Warnings, problem.place.errorf("places_out", i, "no problem has the topic %q", name))
			}
		}
	}
}
