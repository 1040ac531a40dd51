package problems

import (
	"testing"

	"qrhint/internal/lessons"
	"qrhint/tutor"
)

func TestEveryExampleOfTheBuiltInLessonsShowsRows(t *testing.T) {
	checker := tutor.NewChecker()
	defer checker.Close()
	for _, l := range builtinLessons() {
		tables := &Problem{Pack: (&Pack{lessonTables: map[string]string{l.topic: l.tables}}).LessonTables(l.topic)}
		steps := lessons.Steps(l.text)
		if len(steps) < 3 {
			t.Errorf("%s has %d steps", l.file, len(steps))
		}
		rows := 0
		for i, step := range steps {
			table, err := checker.Run(t.Context(), tables.Tutor(), step.Example)
			if rows += len(table.Rows); err != nil {
				t.Errorf("%s, step %d: %v", l.file, i+1, err)
			}
		}
		if rows < len(steps) {
			t.Errorf("the examples of %s show only %d rows", l.file, rows)
		}
	}
}
