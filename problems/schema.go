package problems

import (
	"errors"
	"regexp"
	"strconv"

	"qrhint/internal/query"
	"qrhint/internal/query/ddl"
	"qrhint/internal/query/dialect"
	"qrhint/internal/textfile"
)

var warningLine = regexp.MustCompile(`^line (\d+): `)

// setSchema parses the pack's DDL, which also starts its data, since a dump holds both.
func (p *Pack) setSchema(file, definitions string) (err error) {
	if p.schema, err = ddl.ParseSchema(definitions, dialect.OrDefault(p.Dialect)); err != nil {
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
