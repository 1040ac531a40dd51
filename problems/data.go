package problems

import (
	"errors"
	"io/fs"
	"path"
	"slices"
	"sort"
	"strings"

	"qrhint/internal/engine"
	"qrhint/internal/query"
	"qrhint/internal/query/ddl"
	"qrhint/internal/textfile"
)

// maxData is the most bytes of SQL that all of a pack's schema and data may come to.
const maxData = textfile.MaxSize

// origin says that Pack.Data, from an offset on, is what a file holds from a line on.
type origin struct {
	offset int
	file   string
	line   int
}

// addData appends the SQL of a file, whose last statement may lack its semicolon.
func (p *Pack) addData(file, sql string) {
	if p.Data != "" {
		p.Data += "\n;\n"
	}
	p.origins = append(p.origins, origin{len(p.Data), file, 1})
	p.Data += sql
}

// dataFault makes an error at the file and line from which a byte of Data came.
func (p *Pack) dataFault(offset int, message string) error {
	after := sort.Search(len(p.origins), func(i int) bool { return p.origins[i].offset > offset })
	from := p.origins[max(after, 1)-1]
	return textfile.Errorf(from.file, from.line-1+textfile.LineAt(p.Data[from.offset:], offset-from.offset), "%s", message)
}

func (f folder) loadData(pack *Pack, habits csvHabits) error {
	files, err := f.list(dataShelf)
	if err != nil {
		return err
	}
	if _, err := fs.Stat(f.files, "data.sql"); !errors.Is(err, fs.ErrNotExist) {
		files = slices.Insert(files, 0, "data.sql")
	}
	for _, file := range files {
		text, err := f.read(file)
		if err != nil {
			return err
		}
		if strings.TrimSpace(text) == "" {
			pack.warn(f.name(file), 0, "the file is empty")
		} else if strings.EqualFold(path.Ext(file), ".sql") {
			pack.addData(f.name(file), text)
		} else if err := pack.addCSV(f.name(file), text, habits); err != nil {
			return err
		}
		if len(pack.Data) > maxData {
			return textfile.Errorf(f.name(file), 0, "with this file, the pack's data is over the limit of %d MiB as SQL", maxData>>20)
		}
	}
	_, err = pack.rows()
	return err
}

func (p *Pack) rows() (query.Database, error) {
	db, err := ddl.ParseData(p.schema, p.Data)
	if fault, ok := errors.AsType[*query.Error](err); ok {
		return nil, p.dataFault(fault.Span.Start, fault.Message)
	}
	return db, err
}

// CheckData returns an error for the first row of the sample data that breaks a rule of the schema.
func (p *Pack) CheckData() error {
	p, err := p.parsed()
	if err != nil {
		return err
	}
	db, err := p.rows()
	if err != nil || p.schema.Dialect.Embedded { // the library has enforced all that it would
		return err
	}
	judge, err := engine.New(p.schema)
	if err != nil {
		return err
	}
	defer judge.Close()
	err = judge.Violation(db)
	if broken, ok := errors.AsType[*engine.ConstraintError](err); ok {
		return p.dataFault(ddl.RowOffset(p.schema, p.Data, broken.Table, broken.Row), broken.Table.Name+": "+broken.Reason)
	}
	return err
}
