package problems

import (
	"errors"

	"qrhint/internal/rules"
)

// readRules refuses rules that name no construct, and words the others.
func (p *Problem) readRules() error {
	set, err := rules.New(p.Pack.schema, p.Rules.Require, p.Rules.Forbid, p.Rules.Columns)
	if fault, ok := errors.AsType[*rules.Error](err); ok {
		return p.place.errorf(fault.Key, fault.Item, "%s", fault.Message)
	}
	if stated := set.String(); stated != "" {
		p.Question += "\n" + oneLine(stated)
	}
	return err
}
