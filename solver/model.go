package solver

/*
#include <z3.h>
*/
import "C"

// Model is a model that outlives later checks. It lives until its context's next Release.
type Model struct {
	c *Context
	z C.Z3_model
}

// Model keeps the model of the last check, which must have been Sat.
func (s *Solver) Model() Model {
	if !s.fetchModel() {
		return Model{}
	}
	C.Z3_model_inc_ref(s.c.z, s.model)
	s.c.models = append(s.c.models, s.model)
	return Model{s.c, s.model}
}

// Bool is the truth of t. What the model left open is settled at the first asking, and stays so.
func (m Model) Bool(t Term) bool {
	var value C.Z3_ast
	return m.z != nil && bool(C.Z3_model_eval(m.c.z, m.z, t.ast, true, &value)) && C.Z3_get_bool_value(m.c.z, value) == C.Z3_L_TRUE
}

func (c *Context) releaseModels() {
	for _, model := range c.models {
		C.Z3_model_dec_ref(c.z, model)
	}
	c.models = nil
}
