package engine

import (
	"strings"

	"qrhint/internal/query"
)

// These two give way to query's own once it has its reader of literals.

func foldText(text string) string { return strings.ToUpper(strings.TrimRight(text, " ")) }

func parseValue(string, query.Type, query.Dialect) (query.Value, error) {
	return query.Value{}, &UnsupportedError{"a cast from text"}
}
