package problems

import (
	"context"
	"fmt"
	"slices"

	"qrhint/internal/lessons"
)

// LessonTables is the pack on whose sample data the examples of a topic's lesson run: p itself, unless the lesson
// is a built-in one.
func (p *Pack) LessonTables(topic string) *Pack {
	id := p.lessonTables[topic]
	if i := slices.Index(builtinIDs, id); i >= 0 {
		return Builtin()[i]
	}
	return p
}

// CheckLessons runs the examples of the pack's lessons, and names those that fail.
func (p *Pack) CheckLessons(ctx context.Context, checker Checker) (remarks []error) {
	for _, topic := range p.topics {
		problem := &Problem{Pack: p.LessonTables(topic)}
		for i, step := range lessons.Steps(p.Lessons[topic]) {
			if step.Example == "" {
				continue
			}
			if _, err := checker.Run(ctx, problem.Tutor(), step.Example); err != nil {
				remarks = append(remarks, fmt.Errorf("the lesson %q, step %d: its example does not run: %w", topic, i+1, err))
			}
		}
	}
	return remarks
}
