package dialect

import (
	"fmt"
	"slices"
	"strings"
)

// All lists the dialects, as the command line, packs and the checker offer them.
var All = []*Dialect{Postgres, MySQL, MariaDB, SQLite}

// Default serves where no dialect is named. It also reads back every value as we spell it.
var Default = Postgres

// Named finds a dialect by its name. The error lists the names.
func Named(name string) (*Dialect, error) {
	for _, d := range All {
		if d.Name == name {
			return d, nil
		}
	}
	return nil, fmt.Errorf("the dialect must be %s, not %q", Choices(), name)
}

// OrDefault is Named for a name that is checked elsewhere.
func OrDefault(name string) *Dialect {
	if d, err := Named(name); err == nil {
		return d
	}
	return Default
}

// AllNames lists the names of the dialects.
func AllNames() []string {
	names := make([]string, len(All))
	for i, d := range All {
		names[i] = d.Name
	}
	return names
}

// Choices lists the names for a sentence: "postgres, mysql, mariadb or sqlite".
func Choices() string {
	names := AllNames()
	return strings.Join(names[:len(names)-1], ", ") + " or " + names[len(names)-1]
}

func (d *Dialect) String() string { return d.Name }

// String is the name of the family's first dialect.
func (f Family) String() string {
	return All[slices.IndexFunc(All, func(d *Dialect) bool { return d.Family == f })].Name
}
