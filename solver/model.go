package solver

/*
#include <z3.h>
*/
import "C"

import "math/big"

// Model is a model that outlives later checks. It lives until its context's next Release.
type Model struct {
	c *Context
	z C.Z3_model // nil for none
	// releases is the count of the context when the model was made. Once that moves on, z is freed.
	releases int
}

// Model keeps the model of the last check, which must have been Sat.
func (s *Solver) Model() Model {
	m := s.current()
	if m.z != nil {
		C.Z3_model_inc_ref(s.c.z, m.z)
		s.c.models = append(s.c.models, m.z)
	}
	return m
}

// current is the model of the last check. Making one can cost as much as the check, so it waits for a reader.
func (s *Solver) current() Model {
	if s.sat && s.model == nil {
		if s.model = C.Z3_solver_get_model(s.c.z, s.z); s.model != nil {
			C.Z3_model_inc_ref(s.c.z, s.model)
		}
	}
	return Model{s.c, s.model, s.c.releases}
}

func (s *Solver) dropModel() {
	if s.model != nil {
		C.Z3_model_dec_ref(s.c.z, s.model)
	}
	s.sat, s.model = false, nil
}

func (c *Context) releaseModels() {
	for _, model := range c.models {
		C.Z3_model_dec_ref(c.z, model)
	}
	c.models = nil
}

func (m Model) evaluate(t Term) (C.Z3_ast, bool) {
	value := new(C.Z3_ast)
	ok := m.z != nil && m.releases == m.c.releases && bool(C.Z3_model_eval(m.c.z, m.z, t.ast, true, value))
	return *value, ok
}

// Bool is the truth of t. What the model left open is settled at the first asking, and stays so.
func (m Model) Bool(t Term) bool {
	value, ok := m.evaluate(t)
	return ok && C.Z3_get_bool_value(m.c.z, value) == C.Z3_L_TRUE
}

// Bool is the truth of t in the model of the last check.
func (s *Solver) Bool(t Term) bool { return s.current().Bool(t) }

// Value is a constant for the value of t in the model of the last check: equal values give equal Terms.
func (s *Solver) Value(t Term) Term {
	if value, ok := s.current().evaluate(t); ok {
		return s.c.hold(value)
	}
	return t
}

// Number is the value of t in the model of the last check, or nil if that is not rational.
func (s *Solver) Number(t Term) *big.Rat {
	value, ok := s.current().evaluate(t)
	if !ok || !bool(C.Z3_is_numeral_ast(s.c.z, value)) {
		return nil
	}
	number, _ := new(big.Rat).SetString(C.GoString(C.Z3_get_numeral_string(s.c.z, value)))
	return number
}
