package function

import (
	"strings"
	"testing"

	"qrhint/internal/query/dialect"
)

func TestEntriesAreConsistent(t *testing.T) {
	for _, f := range All {
		if Lookup(f.Name) != f || len(f.Overloads()) != 1+strings.Count(f.Forms, "|") {
			t.Errorf("%s is listed twice, or has a form without a result", f.Name)
		}
		for _, name := range f.ConfusedWith {
			if other := Lookup(name); other.Name == "" || other.Kind != f.Kind {
				t.Errorf("%s cannot stand in the place of %s", name, f.Name)
			}
		}
		for _, d := range dialect.All {
			for name := range strings.FieldsSeq(f.Spellings[d.Family]) {
				if Canonical(d, name) != f.Name {
					t.Errorf("in %s, %s spells both %s and %s", d, name, f.Name, Canonical(d, name))
				}
			}
		}
	}
}
