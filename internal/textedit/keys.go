package textedit

import "qrhint/internal/query"

// KeyList is all that follows the words GROUP BY in a block that has them.
func KeyList(tokens []query.Token, s *query.Select) query.Span {
	return Between(TokensIn(tokens, s.GroupClause)[2].Span.Start, s.GroupClause.End)
}
