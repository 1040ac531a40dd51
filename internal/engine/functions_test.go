package engine

import (
	"testing"

	"qrhint/internal/query"
	"qrhint/internal/query/dialect"
	"qrhint/internal/query/function"
)

func TestEveryFunctionHasAnImplementation(t *testing.T) {
	e := open(t, dialect.Postgres, scores, scoreRows)
	for _, f := range function.All {
		call := &query.Expr{Op: query.OpAggregate, Name: f.Name}
		var found bool
		switch f.Kind {
		case function.Scalar:
			found = functions[f.Name] != nil
		case function.Aggregate:
			found = f.Is(function.Least|function.Greatest) || f.Name == "total" /* SQLite's own */ || call.IsGrouping() || e.machine.accumulatorFor(call, nil) != nil
		case function.Series:
			found = seriesFunctions[f.Name] != nil
		case function.Window:
			// Most are SQLite's own, so only a run can tell.
			arguments := ""
			if _, takesNone := f.Overloads()[0].Spread(0); !takesNone {
				arguments = "1"
			}
			if _, takesTwo := f.Overloads()[0].Spread(2); takesTwo {
				arguments = "1, 1"
			}
			_, err := runSQL(t, e, "SELECT "+f.Name+"("+arguments+") OVER (ORDER BY name) FROM s", Limits{})
			found = err == nil
		}
		if !found {
			t.Errorf("the engine cannot compute %s", f.Name)
		}
	}
	for name := range functions {
		if function.Lookup(name).Name == "" {
			t.Errorf("%s has no entry in the registry", name)
		}
	}
}
