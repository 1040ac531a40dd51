package tutor

import (
	"context"

	"qrhint/internal/query"
	"qrhint/internal/slicex"
	"qrhint/tutor/internal/rewrite"
)

// A variant is a rewritten solution. The rules only guess, so it is not used until the prover has confirmed it.
type variant struct {
	rewrite.Variant
	tried, verified bool
}

func (x *exercise) variants() []*variant {
	if x.rewritten == nil {
		x.rewritten = []*variant{}
		for _, v := range rewrite.Variants(slicex.Map(x.solutions, func(s solution) *query.Statement { return s.Statement })) {
			x.rewritten = append(x.rewritten, &variant{Variant: v})
		}
	}
	return x.rewritten
}

func (x *exercise) provedEquivalent(ctx context.Context, v *variant) bool {
	if !v.tried {
		v.verified = x.equivalent(ctx, v.Origin, v.Statement)
		v.tried = ctx.Err() == nil
	}
	return v.verified
}
