package engine

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	_ "github.com/go-sql-driver/mysql"
	_ "github.com/jackc/pgx/v5/stdlib"

	"qrhint/internal/query"
	"qrhint/internal/query/dialect"
	"qrhint/internal/testdb"
)

// server is a real database with which the engine must agree.
type server struct {
	t       testing.TB
	dialect *dialect.Dialect
	conn    *sql.Conn
}

func startServer(t testing.TB, product testdb.Product) *server {
	if testing.Short() {
		t.Skip("starts a database server")
	}
	d, driver, dsn := product.Collated(), product.Driver, product.Start(t).DSN
	if driver == "pgx" {
		dsn += "&default_query_exec_mode=simple_protocol"
	}
	db := must(sql.Open(driver, dsn))(t)
	s := &server{t, d, must(db.Conn(context.Background()))(t)}
	t.Cleanup(func() { _ = errors.Join(s.conn.Close(), db.Close()) })
	if d == dialect.MariaDB {
		s.exec("SET optimizer_switch = 'subquery_cache=off'") // it gives stale answers to COUNT(*) IN (…)
	}
	return s
}

func (s *server) exec(statements string) {
	s.t.Helper()
	if strings.TrimSpace(statements) != "" {
		must(s.conn.ExecContext(context.Background(), statements))(s.t)
	}
}

// query gives the rows as the server spells them.
func (s *server) query(text string) ([][]sql.NullString, error) {
	rows, err := s.conn.QueryContext(context.Background(), text)
	if err != nil {
		return nil, err
	}
	defer func() { _ = rows.Close() }()
	columns, err := rows.ColumnTypes()
	var all [][]sql.NullString
	for err == nil && rows.Next() {
		row, cells := make([]sql.NullString, len(columns)), make([]any, len(columns))
		for i := range row {
			cells[i] = &row[i]
		}
		all, err = append(all, row), rows.Scan(cells...)
		for i, column := range columns {
			// pgx hands a real over as a double.
			if f, notNumber := strconv.ParseFloat(row[i].String, 64); notNumber == nil && column.DatabaseTypeName() == "FLOAT4" {
				row[i].String = strconv.FormatFloat(f, 'g', -1, 32)
			}
		}
	}
	return all, errors.Join(err, rows.Err())
}

// shows reports whether the server's cell is the value: exactly, unless the result says that it is approximate.
func (s *server) shows(cell sql.NullString, v query.Value, approximate bool) bool {
	text := cell.String
	if !cell.Valid || v.IsNull() {
		return cell.Valid != v.IsNull()
	}
	if instant, err := time.Parse(time.RFC3339Nano, text); err == nil && v.Kind != query.Text {
		return instant.Equal(timeOf(v))
	}
	switch {
	case v.Kind == query.Text && s.dialect.PadsChar:
		// A CHAR's padding is no difference, and it can reach the output through COALESCE and its kin.
		return strings.TrimRight(text, " ") == strings.TrimRight(v.Text, " ")
	case v.Kind == query.Text:
		return text == v.Text
	case v.Kind.IsNumber():
		x, ok := new(big.Rat).SetString(text)
		if !ok || approximate {
			relative := map[query.Kind]float64{query.Float: floatMargin, query.Numeric: decimalMargin}[v.Kind]
			return ok && distance(x, v.Num) <= absoluteMargin+relative*math.Abs(nearest(x))
		}
		return sameNumber(x, v.Num)
	}
	parsed, err := query.ParseValue(text, query.Type{Kind: v.Kind}, s.dialect)
	return err == nil && parsed.Compare(v) == 0
}

// differs says how the server's rows differ from a stable result, and is empty if they do not.
func (s *server) differs(rows [][]sql.NullString, result Result) string {
	left := slices.Clone(result.Rows)
	same := len(rows) == len(left)
	for n := 0; same && n < len(rows); n++ {
		same = false
		for k := 0; !same && k < len(left); k++ {
			same = left[k] != nil && (result.Ranks == nil || result.Ranks[k] == result.Ranks[n])
			for i := 0; same && i < len(rows[n]); i++ {
				same = s.shows(rows[n][i], left[k][i], result.Approximate)
			}
			if same {
				left[k] = nil
			}
		}
	}
	if same {
		return ""
	}
	var spelled []string
	for _, row := range rows {
		var cells []string
		for _, cell := range row {
			if cell.Valid {
				cells = append(cells, strconv.Quote(cell.String))
			} else {
				cells = append(cells, `"NULL"`)
			}
		}
		spelled = append(spelled, "["+strings.Join(cells, " ")+"]")
	}
	return fmt.Sprintf("engine %q, ranks %v\nserver %s", result.Rows, result.Ranks, spelled)
}

// outcome is what came of running one query on both sides.
type outcome string

const (
	agreed      outcome = "agreed"
	bothFailed  outcome = "both failed"
	unstableRun outcome = "unstable"
	serverFails outcome = "only the server failed"
	disagreed   outcome = "disagreed"
)

// changesOvernight reports whether the rows hang on the moment, at which the server's clock is not ours.
func changesOvernight(plan *Plan, now Result) bool {
	defer plan.engine.SetClock(time.Time{})
	plan.engine.SetClock(time.Now().Add(-37*time.Hour - 61*time.Second))
	earlier, err := plan.Run(context.Background(), Limits{})
	return err != nil || !slices.EqualFunc(now.Rows, earlier.Rows, sameRow)
}

func (s *server) judge(text string, plan *Plan) (outcome, string) {
	result, err := plan.Run(context.Background(), Limits{})
	rows, serverErr := s.query(text)
	failure, failed := errors.AsType[*RuntimeError](err)
	switch {
	case failed && serverErr != nil:
		return bothFailed, ""
	case failed && failure.Avoidable, err == nil && (result.Unstable || result.ReadsClock && changesOvernight(plan, result)):
		return unstableRun, ""
	case err != nil:
		return disagreed, fmt.Sprintf("engine: %v\nserver: %v", err, serverErr)
	case serverErr != nil:
		return serverFails, serverErr.Error()
	}
	if difference := s.differs(rows, result); difference != "" {
		return disagreed, difference
	}
	return agreed, ""
}
