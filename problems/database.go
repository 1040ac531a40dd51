package problems

import (
	"errors"
	"io/fs"
	"path"
	"slices"
	"strings"

	"qrhint/internal/query/ddl"
	"qrhint/internal/query/dialect"
	"qrhint/internal/textfile"
)

var databaseExtensions = []string{".db", ".db3", ".sqlite", ".sqlite3"}

// loadSchema reads the pack's schema.sql, or else its one database file.
func (f folder) loadSchema(pack *Pack) error {
	var databases []string
	entries, _ := fs.ReadDir(f.files, ".") // reading the schema reports a folder that cannot be listed
	for _, entry := range entries {
		if name := entry.Name(); slices.Contains(databaseExtensions, strings.ToLower(path.Ext(name))) && !textfile.IsLitter(name) {
			databases = append(databases, name)
		}
	}
	_, err := fs.Stat(f.files, schemaFile)
	switch scriptless := errors.Is(err, fs.ErrNotExist); {
	case scriptless && len(databases) == 1:
		return pack.setDatabase(f.name(databases[0]))
	case scriptless && len(databases) > 1:
		return textfile.Errorf(f.dir, 0, "a pack has one database, and this has %s", strings.Join(databases, " and "))
	case len(databases) > 0 && dialect.OrDefault(pack.Dialect).Embedded:
		pack.warn(f.name(databases[0]), 0, "this is skipped: a database is read only if there is no %s", schemaFile)
	}
	definitions, err := f.read(schemaFile)
	if err != nil {
		return err
	}
	return pack.setSchema(f.name(schemaFile), definitions)
}

// setDatabase takes the pack's schema and the start of its data from a database of SQLite's.
func (p *Pack) setDatabase(file string) error {
	if !dialect.OrDefault(p.Dialect).Embedded {
		return textfile.Errorf(file, 0, "this is a database of SQLite's: read it with the dialect %s", dialect.SQLite)
	}
	export, err := ddl.ReadDatabaseFile(file)
	if err != nil {
		return textfile.Errorf(file, 0, "%v", err)
	}
	if p.schema, err = ddl.ParseSchemaFor(export.Definitions, export.Inserts, dialect.SQLite); err != nil {
		return textfile.Errorf(file, 0, "%v", err)
	}
	if len(p.schema.Tables) == 0 {
		return textfile.Errorf(file, 0, "the database has no tables")
	}
	p.Schema = export.Definitions
	p.addData(file, export.Definitions+export.Inserts)
	for _, warning := range slices.Concat(export.Warnings, p.schema.Warnings) {
		p.warn(file, 0, "%s", warningLine.ReplaceAllString(warning, "")) // the file has no lines
	}
	return nil
}
