package dialect

import (
	"fmt"
	"strings"
	"sync"

	"qrhint/internal/query/collation"
)

// CollationNamed reads the name of one of the server's collations.
func (v *Values) CollationNamed(name string) (collation.Rules, collation.Match) {
	if v.collations == nil {
		return collation.Bytes, collation.Unknown
	}
	return v.collations(name)
}

// CharsetCollation is the default collation of a character set.
func (v *Values) CharsetCollation(charset string) collation.Rules {
	switch strings.ToLower(charset) {
	case "utf8mb4":
		return v.utf8mb4
	case "latin1":
		return collation.Swedish
	case "binary":
		return collation.Bytes
	}
	return collation.General
}

type variant struct {
	of    *Dialect
	rules collation.Rules
}

// variants keeps what Collated has made, so that dialects can be compared by their addresses.
var variants = struct {
	sync.Mutex
	made map[variant]*Dialect
}{made: map[variant]*Dialect{}}

// Collated is the dialect on a server whose default collation has the name. An empty name leaves it as it is.
func (d *Dialect) Collated(name string) (*Dialect, error) {
	if name == "" {
		return d, nil
	}
	rules, match := d.CollationNamed(name)
	switch {
	case d.collations == nil:
		return nil, fmt.Errorf("the dialect %s has no choice of collation", d)
	case match != collation.Exact:
		return nil, fmt.Errorf("the collation must be one such as %s, not %q", d.usualCollations, name)
	}
	variants.Lock()
	defer variants.Unlock()
	key := variant{d, rules}
	if variants.made[key] == nil {
		chosen := *d
		chosen.Collation, chosen.GuessesCollation = rules, false
		variants.made[key] = &chosen
	}
	return variants.made[key], nil
}
