package rewrite

import (
	"qrhint/internal/query"
	"qrhint/internal/textedit"
)

// A rule exchanges one construct for another that often means the same. It reads a disambiguated query, at
// q or at the conjunct e of q, and gives nil where it does not fit.
type rule struct {
	name  string
	scope scope
	apply func(d textedit.Document, q *query.Query, e *query.Expr) guesses
}

// guesses are alternatives: each list of edits gives one rewritten query.
type guesses [][]textedit.Edit

// A scope is the kind of place at which a rule is tried.
type scope uint8

const (
	anyConjunct       scope = iota // of WHERE or HAVING
	whereConjunct                  // of WHERE
	wholeBlock                     // e is nil
	plainSetOperation              // of two blocks that only join and filter; e is nil
)

// rules are tried in this order at each place.
var rules = []rule{
	//    a.x IN (SELECT b.y FROM b)
	// => EXISTS (SELECT * FROM b WHERE b.y = a.x)
	{"InToExists", anyConjunct, inToExists},

	//    EXISTS (SELECT * FROM b WHERE b.y = a.x)
	// => a.x IN (SELECT b.y FROM b)
	{"ExistsToIn", anyConjunct, existsToIn},

	//    a.x >= ALL (SELECT b.y FROM b)
	// => a.x >= (SELECT MAX(b.y) FROM b)
	{"AllToExtreme", anyConjunct, allToExtreme},

	//    a.x = (SELECT MAX(b.y) FROM b)
	// => a.x >= ALL (SELECT b.y FROM b)
	{"ExtremeToAll", anyConjunct, extremeToAll},

	//    (SELECT COUNT(*) FROM b WHERE b.y = a.x) = 0
	// => NOT EXISTS (SELECT * FROM b WHERE b.y = a.x)
	{"CountToExists", anyConjunct, countToExists},

	//    FROM a WHERE a.x IN (SELECT b.y FROM b)
	// => FROM a, b WHERE b.y = a.x
	{"SubqueryToJoin", whereConjunct, subqueryToJoin},

	//    DELETE FROM a WHERE a.x IN (SELECT b.y FROM b)
	// => DELETE FROM a USING b WHERE b.y = a.x
	{"SubqueryToOthers", whereConjunct, subqueryToOthers},

	//    UPDATE a SET z = b.z FROM b WHERE b.y = a.x
	// => UPDATE a SET z = (SELECT b.z FROM b WHERE b.y = a.x) WHERE EXISTS (SELECT * FROM b WHERE b.y = a.x)
	{"OthersToSubqueries", wholeBlock, othersToSubqueries},

	//    FROM a WHERE NOT EXISTS (SELECT * FROM b WHERE b.y = a.x)
	// => FROM a LEFT JOIN b ON b.y = a.x WHERE b.id IS NULL
	{"SubqueryToAntiJoin", whereConjunct, subqueryToAntiJoin},

	//    SELECT a.x FROM a WHERE a.x NOT IN (SELECT b.y FROM b)
	// => SELECT a.x FROM a EXCEPT SELECT b.y FROM b
	{"InToSet", whereConjunct, inToSet},

	//    SELECT a.x FROM a JOIN b ON b.y = a.x
	// => SELECT a.x FROM a WHERE a.x IN (SELECT b.y FROM b)
	{"JoinToIn", wholeBlock, joinToIn},

	//    FROM a LEFT JOIN b ON b.y = a.x WHERE b.id IS NULL
	// => FROM a WHERE NOT EXISTS (SELECT * FROM b WHERE b.y = a.x)
	{"AntiJoinToNotExists", wholeBlock, antiJoinToNotExists},

	//    SELECT a.x, COUNT(*) FROM a GROUP BY ROLLUP (a.x)
	// => SELECT a.x, COUNT(*) FROM a GROUP BY a.x UNION ALL SELECT NULL, COUNT(*) FROM a
	{"SetsToUnion", wholeBlock, setsToUnion},

	//    SELECT a.x FROM a INTERSECT SELECT b.y FROM b
	// => SELECT DISTINCT a.x FROM a WHERE a.x IN (SELECT b.y FROM b)
	{"SetToIn", plainSetOperation, setToIn},

	//    SELECT a.x FROM a WHERE a.x < 1 UNION SELECT a.x FROM a WHERE a.x > 9
	// => SELECT DISTINCT a.x FROM a WHERE a.x < 1 OR a.x > 9
	{"UnionToOr", plainSetOperation, unionToOr},
}
