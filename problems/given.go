package problems

import (
	"errors"

	"qrhint/internal/given"
)

// setGiven takes the given tables that the manifest names, once the data is loaded.
func (p *Pack) setGiven(m manifest) error {
	if len(m.Given) == 0 {
		return nil
	}
	sample, err := p.rows()
	if err != nil {
		return err
	}
	p.given, err = given.Resolve(p.schema, sample, m.Given)
	if refused, ok := errors.AsType[*given.Error](err); ok {
		return m.place.errorf("given", refused.Item, "%s", refused.Message)
	}
	return err
}
