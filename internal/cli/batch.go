package cli

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"unicode/utf8"

	"qrhint/internal/query/dialect"
	"qrhint/internal/textfile"
	"qrhint/internal/worker"
	"qrhint/tutor"
)

// maxRequest is the most bytes in a line of a batch.
const maxRequest = textfile.MaxSize

type request struct {
	ID           json.RawMessage `json:"id"`
	Dialect      string          `json:"dialect"`
	Collation    string          `json:"collation"`
	Schema       *string         `json:"schema"`
	Data         string          `json:"data"`
	Given        []string        `json:"given"`
	Target       *string         `json:"target"`
	Alternatives []string        `json:"alternatives"`
	Query        *string         `json:"query"`
	Require      []string        `json:"require"`
	Forbid       []string        `json:"forbid"`
	Columns      []string        `json:"columns"`
}

// serveBatch answers each line of in with one line of out, before it reads the next.
func serveBatch(ctx context.Context, in io.Reader, out io.Writer, d *dialect.Dialect, rung tutor.Rung) error {
	worker.CollectLessOften()
	checker := tutor.NewChecker()
	defer checker.Close()
	lines, answers := bufio.NewReader(in), plainJSON(out)
	var last setting
	for number := 1; ; number++ {
		line, err := readLine(lines)
		if errors.Is(err, io.EOF) && len(line) == 0 {
			return nil
		}
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		var problem tutor.Problem
		r, err := parseRequest(line, d)
		if err == nil {
			problem, err = last.problemOf(r)
		}
		var reply answer
		if err != nil {
			reply = refusal(r.ID, fmt.Errorf("line %d: %w", number, err))
		} else {
			report := checker.Check(ctx, problem, *r.Query)
			reply = newAnswer(r.ID, report, rung)
			reply.Warnings = slices.Concat(last.warnings, report.Warnings)
		}
		if err := answers.Encode(reply); err != nil {
			return err
		}
	}
}

// readLine reads a whole line, but keeps only enough of an overlong one to show that it is.
func readLine(r *bufio.Reader) ([]byte, error) {
	var line []byte
	for {
		part, err := r.ReadSlice('\n')
		if len(line) <= maxRequest {
			line = append(line, part...)
		}
		if !errors.Is(err, bufio.ErrBufferFull) {
			return line, err
		}
	}
}

// parseRequest returns, even with an error, the id if it could be read.
func parseRequest(line []byte, d *dialect.Dialect) (request, error) {
	var r request
	if len(line) > maxRequest {
		return r, fmt.Errorf("the request is over the limit of %d MiB", maxRequest>>20)
	}
	// Decoding would replace bad bytes, and so shift the offsets of the sites.
	if !utf8.Valid(line) {
		return r, errors.New("the request is not UTF-8")
	}
	err := json.Unmarshal(bytes.TrimPrefix(line, []byte("\ufeff")), &r)
	mistyped, isMistyped := errors.AsType[*json.UnmarshalTypeError](err)
	switch {
	case isMistyped && mistyped.Field == "":
		return r, errors.New("the request must be a JSON object")
	case isMistyped && slices.Contains([]string{"alternatives", "given", "require", "forbid", "columns"}, mistyped.Field):
		return r, fmt.Errorf("%q must be an array of strings", mistyped.Field)
	case isMistyped:
		return r, fmt.Errorf("%q must be a string", mistyped.Field)
	case err != nil:
		return r, fmt.Errorf("the request is not JSON: %w", err)
	case r.Schema == nil:
		return r, errors.New(`the request has no "schema"`)
	case r.Target == nil:
		return r, errors.New(`the request has no "target"`)
	case r.Query == nil:
		return r, errors.New(`the request has no "query"`)
	}
	d, err = parseDialect(cmp.Or(r.Dialect, d.Name))
	if err != nil {
		return r, err
	}
	r.Dialect = d.Name
	_, err = d.Collated(r.Collation)
	return r, err
}
