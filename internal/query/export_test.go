package query

import (
	"testing"

	"qrhint/internal/query/dialect"
)

// Example is an example as the tests on real servers see it. They import the engine, and so lie outside.
type Example struct {
	Place, Text string
	Accepted    bool // by the real server
}

func ReadExamples(tb testing.TB, d *dialect.Dialect) []Example {
	var all []Example
	for _, x := range examplesOf(tb, d) {
		all = append(all, Example{x.place, x.text, (x.code == "" || x.code == CodeUnsupported) != x.disputed})
	}
	return all
}

var ReadFixture = readFixture
