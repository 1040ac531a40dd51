// Package slicex holds what the standard package slices lacks.
package slicex

// Map applies f to each element. It keeps nil as nil, which the tree tells apart from empty.
func Map[A, B any](in []A, f func(A) B) []B {
	if in == nil {
		return nil
	}
	out := make([]B, len(in))
	for i, a := range in {
		out[i] = f(a)
	}
	return out
}
