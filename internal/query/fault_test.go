package query_test

import (
	"errors"
	"strings"
	"testing"

	"qrhint/internal/fault"
	"qrhint/internal/query"
	"qrhint/internal/query/dialect"
)

func TestOnlyABugOfTheReaderIsAFault(t *testing.T) {
	var faults []fault.Fault
	defer fault.SetHandler(func(f fault.Fault) { faults = append(faults, f) })()
	if _, err := query.Parse(&query.Schema{Dialect: dialect.Postgres}, "SELECT FROM WHERE"); err == nil || faults != nil {
		t.Errorf("bad SQL gives the error %v and the faults %v", err, faults)
	}
	_, err := query.Parse(nil, "SELECT 1")
	refusal, ok := errors.AsType[*query.Error](err)
	if !ok || refusal.Code != query.CodeInternal || len(faults) != 1 || !strings.Contains(faults[0].Stack, "query.Parse(") {
		t.Errorf("a panic gives the error %v and the faults %v", err, faults)
	}
}
