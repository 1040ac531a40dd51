package function

import (
	"slices"
	"strings"
)

// Form is one overload of Function.Forms.
type Form struct {
	params []string
	Result string
}

// Overloads reads Forms.
func (f *Function) Overloads() []Form {
	var forms []Form
	for text := range strings.SplitSeq(f.Forms, "|") {
		if params, result, ok := strings.Cut(text, "->"); ok {
			forms = append(forms, Form{strings.Fields(params), strings.TrimSpace(result)})
		}
	}
	return forms
}

// IsUnary reports whether the function takes one argument, and never more.
func (f *Function) IsUnary() bool {
	return f.Name != "" && !slices.ContainsFunc(f.Overloads(), func(form Form) bool {
		return len(form.params) != 1 || strings.ContainsAny(form.params[0], "?*")
	})
}

// Spread gives the parameter of each of n arguments, or false if the form cannot take that many.
func (f Form) Spread(n int) ([]string, bool) {
	var params []string
	for _, param := range f.params {
		name, mark := strings.TrimRight(param, "?*"), param[len(param)-1]
		if mark != '?' || len(params) < n {
			params = append(params, name)
		}
		for mark == '*' && len(params) < n {
			params = append(params, name)
		}
	}
	return params, len(params) == n
}
