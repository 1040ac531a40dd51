package solver

/*
#include <stdlib.h>
#include <z3.h>
*/
import "C"

import (
	"math/big"
	"unsafe"
)

// Sort is the sort of a term.
type Sort uint8

// The sorts.
const (
	Bool Sort = iota
	Int
	Real
	Object // things that can only be equal or not
)

// Term is a formula or a number. Equal structure gives equal Terms, so a Term can key a map.
type Term struct{ ast C.Z3_ast }

func asts(terms []Term) *C.Z3_ast {
	if len(terms) == 0 {
		return nil
	}
	return &terms[0].ast
}

// hold keeps a new term alive until Release. Z3 refuses only ill-sorted terms, which are the caller's bug.
func (c *Context) hold(ast C.Z3_ast) Term {
	if ast == nil {
		panic("solver: " + C.GoString(C.Z3_get_error_msg(c.z, C.Z3_get_error_code(c.z))))
	}
	C.Z3_inc_ref(c.z, ast)
	c.held = append(c.held, ast)
	return Term{ast}
}

// Var makes a new variable.
func (c *Context) Var(sort Sort) Term {
	c.names++
	return c.hold(C.Z3_mk_const(c.live(), C.Z3_mk_int_symbol(c.live(), C.int(c.names)), c.sorts[sort]))
}

// Function is an uninterpreted function: equal arguments give equal results, and nothing more is known.
type Function struct{ decl C.Z3_func_decl }

// Function makes a new function.
func (c *Context) Function(result Sort, domain ...Sort) Function {
	sorts := make([]C.Z3_sort, len(domain)+1)
	for i, sort := range domain {
		sorts[i] = c.sorts[sort]
	}
	c.names++
	decl := C.Z3_mk_func_decl(c.live(), C.Z3_mk_int_symbol(c.live(), C.int(c.names)), C.uint(len(domain)), &sorts[0], c.sorts[result])
	c.hold(C.Z3_func_decl_to_ast(c.z, decl))
	return Function{decl}
}

// Apply applies a function to arguments of its sorts.
func (c *Context) Apply(f Function, args ...Term) Term {
	return c.hold(C.Z3_mk_app(c.live(), f.decl, C.uint(len(args)), asts(args)))
}

// Truth is the constant true or false.
func (c *Context) Truth(value bool) Term {
	if value {
		return c.hold(C.Z3_mk_true(c.live()))
	}
	return c.hold(C.Z3_mk_false(c.live()))
}

// Number is a constant of sort Int or Real.
func (c *Context) Number(sort Sort, value *big.Rat) Term {
	if value.IsInt() && value.Num().IsInt64() {
		return c.hold(C.Z3_mk_int64(c.live(), C.int64_t(value.Num().Int64()), c.sorts[sort]))
	}
	text := C.CString(value.RatString())
	defer C.free(unsafe.Pointer(text))
	return c.hold(C.Z3_mk_numeral(c.live(), text, c.sorts[sort]))
}

// Not is the negation of t.
func (c *Context) Not(t Term) Term { return c.hold(C.Z3_mk_not(c.live(), t.ast)) }

// And is true when all terms are, so also when there are none.
func (c *Context) And(terms ...Term) Term {
	switch len(terms) {
	case 0:
		return c.Truth(true)
	case 1:
		return terms[0]
	}
	return c.hold(C.Z3_mk_and(c.live(), C.uint(len(terms)), asts(terms)))
}

// Or is true when some term is.
func (c *Context) Or(terms ...Term) Term {
	switch len(terms) {
	case 0:
		return c.Truth(false)
	case 1:
		return terms[0]
	}
	return c.hold(C.Z3_mk_or(c.live(), C.uint(len(terms)), asts(terms)))
}

// Implies is true unless a is true and b is false.
func (c *Context) Implies(a, b Term) Term { return c.hold(C.Z3_mk_implies(c.live(), a.ast, b.ast)) }

// Ite is then where condition holds, and otherwise elsewhere.
func (c *Context) Ite(condition, then, otherwise Term) Term {
	return c.hold(C.Z3_mk_ite(c.live(), condition.ast, then.ast, otherwise.ast))
}

// Eq compares two terms of one sort.
func (c *Context) Eq(a, b Term) Term { return c.hold(C.Z3_mk_eq(c.live(), a.ast, b.ast)) }

// Lt is a < b.
func (c *Context) Lt(a, b Term) Term { return c.hold(C.Z3_mk_lt(c.live(), a.ast, b.ast)) }

// Le is a ≤ b.
func (c *Context) Le(a, b Term) Term { return c.hold(C.Z3_mk_le(c.live(), a.ast, b.ast)) }

// Add is a + b.
func (c *Context) Add(a, b Term) Term { return c.hold(C.Z3_mk_add(c.live(), 2, asts([]Term{a, b}))) }

// Mul is a × b.
func (c *Context) Mul(a, b Term) Term { return c.hold(C.Z3_mk_mul(c.live(), 2, asts([]Term{a, b}))) }

// ToReal converts an Int term.
func (c *Context) ToReal(t Term) Term { return c.hold(C.Z3_mk_int2real(c.live(), t.ast)) }
