package logic

import (
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/query/collation"
)

// leansOnBytes reports whether a proof may have used the order of bytes where a language has another, on a server
// that could sort either way. It knows of texts only the order of its literals, and where the texts with a prefix lie.
func (tr *translator) leansOnBytes() bool {
	byLanguage := func(a, b literal) int { return collation.Language.Compare(a.text, b.text) }
	return tr.schema.Dialect.GuessesCollation && tr.ranksText && (len(tr.patterns) > 0 || !slices.IsSortedFunc(tr.texts.literals, byLanguage))
}

// proveInAnyOrder is prove, for each order of texts that the server may have.
func (p *prover) proveInAnyOrder(target, learner *query.Query, plan plan) bool {
	if proved := p.prove(target, learner); !proved || !p.leansOnBytes() {
		return proved
	}
	plan.sketches = 0
	again := newProver(p.ctx, p.z, p.schema, plan)
	again.orderText(collation.Language)
	return again.prove(target, learner)
}
