package query_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"qrhint/internal/query"
	"qrhint/internal/query/ddl"
	"qrhint/internal/query/dialect"
	"qrhint/internal/similarity"
)

func stepsSchema(t *testing.T, d *dialect.Dialect) *query.Schema {
	schema, err := ddl.ParseSchema("CREATE TABLE t (a int, b int); CREATE VIEW stored_view AS SELECT a FROM t", d)
	if err != nil {
		t.Fatal(err)
	}
	return schema
}

func TestStepsMeanWhatWithDoes(t *testing.T) {
	const with = "WITH v (x) AS (SELECT a FROM t WHERE b > 1), w AS (SELECT x FROM v UNION SELECT x + 1 FROM v) SELECT MAX(x) AS m FROM w"
	const views = "CREATE VIEW v (x) AS SELECT a FROM t WHERE b > 1; CREATE VIEW w AS SELECT x FROM v UNION SELECT x + 1 FROM v;\n"
	for _, d := range dialect.All {
		schema := stepsSchema(t, d)
		want, err := query.Parse(schema, with)
		if err != nil {
			t.Fatal(err)
		}
		for _, text := range []string{
			views + "SELECT MAX(x) AS m FROM w",
			views + "CREATE TEMPORARY VIEW answer (m) AS SELECT MAX(x) FROM w;",
			"USE shop; SET search_path TO a, public; DROP VIEW IF EXISTS v, w CASCADE;;" + views + "SELECT MAX(x) m FROM w; DROP VIEW w; DROP VIEW v",
			"DROP TABLE IF EXISTS q1 CASCADE; CREATE TABLE q1 (m bigint NOT NULL);" + views + "INSERT INTO q1 SELECT MAX(x) FROM w",
			"CREATE VIEW answer AS " + with,
		} {
			got, err := query.Parse(schema, text)
			if err != nil {
				t.Errorf("%s: %s: %v", d.Name, text, err)
				continue
			}
			if similarity.QueryFingerprint(got.Root) != similarity.QueryFingerprint(want.Root) || got.Root.Columns[0].Name != "m" {
				t.Errorf("%s: %s is read as another query", d.Name, text)
			}
			if !slices.ContainsFunc(got.Root.AllSources(), func(s *query.Source) bool {
				return s.Query != nil && s.Query.Select != nil && s.Query.Select.WhereClause.Of(text) == "WHERE b > 1"
			}) {
				t.Errorf("%s: in %s, the view has lost its place", d.Name, text)
			}
		}
	}
}

func TestFaultyStepsAreMarked(t *testing.T) {
	schema := stepsSchema(t, dialect.Postgres)
	for marked, code := range map[string]query.Code{
		"CREATE VIEW unused AS SELECT ⟦c⟧ FROM t; SELECT 1":                       query.CodeUnknownColumn,
		"CREATE VIEW v AS SELECT a FROM ⟦w⟧; CREATE VIEW w AS SELECT 1; SELECT 1": query.CodeUnknownTable,
		"CREATE VIEW ⟦t⟧ AS SELECT 1; SELECT 1":                                   query.CodeViewName,
		"CREATE VIEW ⟦stored_view⟧ AS SELECT 1":                                   query.CodeViewName,
		"CREATE VIEW v AS SELECT 1; CREATE VIEW ⟦v⟧ AS SELECT 2":                  query.CodeViewName,
		"CREATE VIEW v AS SELECT a, ⟦b AS a⟧ FROM t":                              query.CodeViewName,
		"CREATE VIEW ⟦v (x, y)⟧ AS SELECT 1":                                      query.CodeColumnCount,
		"CREATE VIEW v (x ⟦y⟧) AS SELECT 1, 2":                                    query.CodeSyntax,
		"CREATE VIEW v AS SELECT 1; SELECT 1; ⟦SELECT 2⟧":                         query.CodeSeveralStatements,
		"⟦DROP⟧ TABLE IF EXISTS t; SELECT 1":                                      query.CodeNotQuery,
		"⟦SET⟧ TIME ZONE 'UTC'; SELECT 1":                                         query.CodeNotQuery,
		"CREATE VIEW v AS SELECT 1; ⟦DROP VIEW v⟧; SELECT 1":                      query.CodeUnsupported,
		"CREATE VIEW v AS SELECT a FROM t; DELETE FROM ⟦v⟧":                       query.CodeUnsupported,
		"CREATE TABLE q (n int); INSERT INTO q SELECT ⟦AVG(a)⟧ FROM t":            query.CodeUnsupported,
	} {
		text := strings.NewReplacer("⟦", "", "⟧", "").Replace(marked)
		_, err := query.Parse(schema, text)
		fault, ok := errors.AsType[*query.Error](err)
		if !ok || fault.Code != code || text[:fault.Span.Start]+"⟦"+fault.Span.Of(text)+"⟧"+text[fault.Span.End:] != marked {
			t.Errorf("%s: got %#v, want %s", marked, err, code)
		}
	}
}
