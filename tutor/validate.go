package tutor

import (
	"context"

	"qrhint/internal/fault"
	"qrhint/internal/query"
)

// Validate sees only whether text is a query over the problem's tables, and reads no solution. If it is, the report
// is empty. Otherwise the verdict is Invalid, Unsupported or Failed, as Check would give it.
func (c *Checker) Validate(ctx context.Context, problem Problem, text string) (report Report) {
	defer func() {
		if cause := recover(); cause != nil {
			report = Report{Verdict: Failed, Message: "qrhint could not read this query, through a fault of its own."}
			fault.Report(cause)
		}
	}()
	if err := c.lock(ctx); err != nil {
		return refusal(err)
	}
	defer c.unlock()
	s, err := c.schema(problem)
	if err != nil {
		return refusal(err)
	}
	if _, err := query.Parse(s.Schema, text); err != nil {
		return unreadable(s.Schema, text, err)
	}
	return Report{}
}
