package function

import (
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
