package problems

import (
	"cmp"
	"errors"
	"regexp"
	"strconv"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/query/ddl"
	"qrhint/internal/query/dialect"
	"qrhint/internal/textfile"
)

var warningLine = regexp.MustCompile(`^line (\d+): `)

func knownDialect(name string) (*dialect.Dialect, error) {
	return dialect.Named(cmp.Or(strings.ToLower(name), dialect.Default.Name))
}

// spoken is the pack's dialect, with its collation.
func (p *Pack) spoken() (*dialect.Dialect, error) {
	d, err := knownDialect(p.Dialect)
	if err != nil {
		return nil, err
	}
	return d.Collated(p.Collation)
}

// parsed returns the pack with its schema parsed. For a pack that was built in code and not loaded, that is a copy,
// whose errors name a field in place of a file.
func (p *Pack) parsed() (*Pack, error) {
	if p.schema != nil {
		return p, nil
	}
	d, err := p.spoken()
	if err != nil {
		return nil, err
	}
	parsed := *p
	parsed.origins = []origin{{file: "Data", line: 1}}
	if parsed.schema, err = ddl.ParseSchema(p.Schema, d); err != nil {
		return nil, faultIn("Schema", p.Schema, err)
	}
	return &parsed, nil
}

// setSchema parses the pack's DDL, which also starts its data, since a dump holds both.
func (p *Pack) setSchema(file, definitions string) error {
	d, err := p.spoken()
	if err != nil {
		return err
	}
	if p.schema, err = ddl.ParseSchema(definitions, d); err != nil {
		return faultIn(file, definitions, err)
	}
	if len(p.schema.Tables) == 0 {
		return textfile.Errorf(file, 0, "the schema has no CREATE TABLE")
	}
	p.Schema = definitions
	p.addData(file, definitions)
	for _, warning := range p.schema.Warnings {
		line := 0
		if match := warningLine.FindStringSubmatch(warning); match != nil {
			line, _ = strconv.Atoi(match[1])
			warning = warning[len(match[0]):]
		}
		p.warn(file, line, "%s", warning)
	}
	return nil
}

func (p *Pack) warn(file string, line int, format string, args ...any) {
	p.Warnings = append(p.Warnings, textfile.Errorf(file, line, format, args...))
}

// faultIn places an error of the front end in the file whose text it read.
func faultIn(file, text string, err error) error {
	if fault, ok := errors.AsType[*query.Error](err); ok {
		return textfile.Errorf(file, textfile.LineAt(text, fault.Span.Start), "%s", fault.Message)
	}
	return textfile.Errorf(file, 0, "%v", err)
}
