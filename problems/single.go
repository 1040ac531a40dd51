package problems

import (
	"errors"

	"qrhint/internal/former"
	"qrhint/internal/query"
	"qrhint/internal/query/ddl"
	"qrhint/internal/textfile"
	"qrhint/tutor"
)

// LoadSchema makes a pack without problems from a schema's file, whose rows are its sample data. An empty dialect
// is "postgres".
func LoadSchema(dialect, schemaFile string) (*Pack, error) {
	known, err := knownDialect(dialect)
	if err != nil {
		return nil, err
	}
	pack := &Pack{ID: "file", Title: oneLine(schemaFile), Dialect: known.Name, HighestRung: tutor.RungFix}
	if ddl.IsDatabaseFile(schemaFile) {
		err = pack.setDatabase(schemaFile)
	} else {
		err = pack.readSchema(schemaFile)
	}
	if err != nil {
		return nil, err
	}
	return pack, nil
}

func (p *Pack) readSchema(file string) error {
	definitions, err := textfile.Read(file)
	if err != nil {
		return err
	}
	return p.setSchema(file, definitions)
}

// LoadSingle makes one problem, in a pack of its own, from a schema's file as LoadSchema reads it and at least one
// file with a right query.
func LoadSingle(dialect, schemaFile string, solutionFiles []string) (*Problem, error) {
	if len(solutionFiles) == 0 {
		return nil, errors.New("a problem needs at least one file with a solution")
	}
	pack, err := LoadSchema(dialect, schemaFile)
	if err != nil {
		return nil, err
	}
	problem := &Problem{Pack: pack, ID: "file/target", Title: oneLine(solutionFiles[0]), Points: 1}
	pack.Problems = []*Problem{problem}
	for _, file := range solutionFiles {
		text, err := textfile.Read(file)
		if err != nil {
			return nil, err
		}
		problem.Solutions = append(problem.Solutions, text)
	}
	if need := former.Needed(pack.schema, problem.Solutions, pack.formerSchema()); need != nil {
		pack.warn(solutionFiles[need.Solution], 0, "%s", need.Warning)
		return problem, nil
	}
	for i, text := range problem.Solutions {
		// A query that is valid but beyond us is no fault of the file: the checker has a verdict for that.
		_, err = query.Parse(pack.schema, text)
		if fault, ok := errors.AsType[*query.Error](err); ok && fault.Class != query.Unsupported {
			return nil, faultIn(solutionFiles[i], text, err)
		}
	}
	return problem, nil
}
