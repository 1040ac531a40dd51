package mutate

import "slices"

// operators need nothing but the query. To add one, write its function beside its like and name it here.
var operators = []operator{
	// price > 5  →  price >= 5, price < 5;  a = b  →  a <> b;  x > ALL (…)  →  x >= ALL (…)
	{name: "comparison", expr: changeComparison},
	// x > ANY (…)  →  x > ALL (…)
	{name: "quantifier", expr: changeQuantifier},
	// a AND b  →  a OR b
	{name: "connective", expr: changeConnective},
	// x IN (…)  →  x NOT IN (…);  x IS NULL  →  x IS NOT NULL;  NOT EXISTS (…)  →  EXISTS (…)
	{name: "negation", expr: negate},
	// a AND b  →  a;  WHERE a  →  nothing
	{name: "drop condition", block: dropCondition},
	// 10  →  11, 9;  'Oslo'  →  'Oslox';  '2024-03-01'  →  '2024-03-02';  LIMIT 3  →  LIMIT 4
	{name: "constant", expr: nudgeConstant},
	// o.placed  →  o.shipped
	{name: "column", expr: nextColumn},
	// a + b  →  a - b;  a * b  →  a + b
	{name: "arithmetic", expr: changeArithmetic},
	// SUM(x)  →  AVG(x);  RANK()  →  DENSE_RANK(), ROW_NUMBER();  LAG(x)  →  LEAD(x)
	{name: "function", expr: changeFunction},
	// COUNT(x)  →  COUNT(DISTINCT x), COUNT(*)
	{name: "aggregate argument", expr: changeCounting},
	// COALESCE(x, 0)  →  x;  ROUND(x, 2)  →  x
	{name: "unwrap", expr: unwrapCall},
	// PARTITION BY a ORDER BY b, c  →  ORDER BY b, c;  … ORDER BY b;  … ORDER BY b DESC, c
	{name: "window", expr: changeWindow},
	// ROWS BETWEEN 2 PRECEDING AND CURRENT ROW  →  ROWS BETWEEN 3 PRECEDING AND CURRENT ROW, no frame
	{name: "frame", expr: changeFrame},
	// JOIN  →  LEFT JOIN;  LEFT JOIN  →  JOIN, RIGHT JOIN
	{name: "join kind", block: changeJoinKind},
	// UNION  →  UNION ALL, INTERSECT, EXCEPT
	{name: "set operator", block: changeSetOperator},
	// GROUP BY a, b  →  GROUP BY a
	{name: "drop grouping key", block: dropGroupKey},
	// ROLLUP (a, b)  →  CUBE (a, b);  ROLLUP (b, a);  a, b
	{name: "subtotals", block: changeSubtotals},
	// SELECT x  →  SELECT DISTINCT x, and back
	{name: "distinct", block: toggleDistinct},
	// ORDER BY a, b  →  ORDER BY a DESC, b;  ORDER BY a
	{name: "sort key", block: changeSortKey},
	// LIMIT 3  →  nothing
	{name: "drop limit", block: dropLimit},
}

// repairs adds the operators that only a repair tries. Of two that make the same change, the first names the mistake.
var repairs = slices.Concat([]operator{
	// city = 'oslo'  →  city = 'Oslo';  x > 5  →  x > 50, if a solution has 'Oslo' or 50
	{name: "borrow constant", expr: borrowConstant},
	// x = NULL  →  x IS NULL;  x = (SELECT …)  →  x IN (SELECT …);  x = 'A%'  →  x LIKE 'A%'
	{name: "kind of test", expr: changeKindOfTest},
	// CASE … ELSE 0 END  →  CASE … ELSE NULL END;  COALESCE(x, 0)  →  x;  and with them  y <> 0  →  y IS NOT NULL
	{name: "sentinel", expr: dropSentinel},
	// a AND b OR c  →  a AND (b OR c)
	{name: "precedence", expr: addParentheses},
	// a.name  →  b.name;  bonus  →  salary, if a solution reads it
	{name: "borrow column", expr: borrowColumn},
	// a.id <> b.id  →  the same AND a.day = b.day, if a solution groups by day and counts
	{name: "agree on keys", expr: agreeOnKeys},
	// a.course <> b.course  →  (a.course <> b.course OR a.section <> b.section), for a key of both columns
	{name: "differ in key", expr: differInKey},
	// e.id = m.boss  →  m.id = e.boss
	{name: "exchange roles", expr: exchangeRoles},
	// name IN (SELECT name …)  →  id IN (SELECT id …)
	{name: "match by key", expr: matchByKey},
	// JOIN (SELECT name …) d ON d.name = e.name  →  JOIN (SELECT name, id …) d ON d.id = e.id
	{name: "join by key", expr: joinByKey},
	// COUNT(*)  →  COUNT(o.id), COUNT(DISTINCT o.id);  COUNT(CASE … ELSE 0 END)  →  COUNT(CASE … END)
	{name: "counted value", expr: changeCounted},
	// SUM(x)  →  COALESCE(SUM(x), 0), ROUND(SUM(x), 2);  a / b  →  a * 1.0 / b
	{name: "wrap", expr: wrapValue},
	// SELECT b, a, c  →  SELECT a, b, as the solution lists them
	{name: "outputs", block: alignOutputs},
}, operators, []operator{
	// place = 7  →  place = 1;  '2014-03-31'  →  '2024-03-31', with a year that stands elsewhere
	{name: "usual constant", expr: tryUsualConstants},
	// a < b  →  a = b, a <> b, a >= b
	{name: "any comparison", expr: tryEveryComparison},
	// MIN(x)  →  COUNT(x), SUM(x), AVG(x)
	{name: "any aggregate", expr: tryEveryAggregate},
	// a + b  →  a * b, a / b;  a - b  →  b - a;  a + b * c  →  (a + b) * c
	{name: "any arithmetic", expr: tryEveryArithmetic},
	// JOIN  →  RIGHT JOIN, FULL JOIN
	{name: "any join kind", block: tryEveryJoinKind},
	// FROM inventory  →  FROM sale, if only the solutions read sale
	{name: "borrow table", block: borrowTable},
	// FROM a JOIN b ON …  →  FROM a, if nothing else uses b
	{name: "drop table", block: dropTable},
	// WHERE a  →  WHERE a AND o.customer_id = c.id, along a foreign key or a shared column, also to an outer row
	{name: "link", block: addLink},
	// WHERE a  →  WHERE a AND b;  WHERE a  →  WHERE b, for a condition b of a solution's
	{name: "borrow condition", block: borrowCondition},
	// WHERE a  →  WHERE a AND x IS NOT NULL;  x <> 2  →  (x <> 2 OR x IS NULL)
	{name: "null test", block: addNullTest},
	// LEFT JOIN b ON k WHERE c  →  LEFT JOIN b ON k AND c, and back
	{name: "move condition", block: moveCondition},
	// x NOT IN (SELECT … WHERE c)  →  the same AND x IN (SELECT …), or AND x IN (SELECT key FROM its table)
	{name: "require a row", block: requireRow},
	// GROUP BY a  →  GROUP BY a, id
	{name: "add grouping key", block: addGroupKey},
	// GROUP BY a, b  →  GROUP BY ROLLUP (a, b)
	{name: "add subtotals", block: addSubtotals},
	// OVER (ORDER BY a)  →  OVER (PARTITION BY b ORDER BY a), OVER (ORDER BY a, id)
	{name: "borrow window key", expr: borrowWindowKey},
	// ORDER BY a  →  ORDER BY a, id LIMIT 3;  LIMIT 1  →  FETCH FIRST 1 ROWS WITH TIES
	{name: "borrow order", block: borrowOrder},
	// SELECT x … ORDER BY x LIMIT 1  →  SELECT MIN(x) …, which is NULL where there is no row
	{name: "always a row", block: alwaysGiveRow},
	// CONCAT(a, b) IN (…)  →  (a, b) IN (…);  PARTITION BY CONCAT(a, b)  →  PARTITION BY a, b
	{name: "keep apart", expr: keepApart},
	// SELECT DISTINCT x FROM t, in FROM  →  SELECT DISTINCT x, id FROM t
	{name: "distinct by key", block: distinctByKey},
	// LEAD(x) OVER (PARTITION BY a ORDER BY b) FROM t  →  later.x FROM t JOIN t later ON later.a = t.a AND later.b > t.b
	{name: "any other row", block: joinForNeighbour},
	// a + b  →  COALESCE(a + b, a, b), if the solutions leave the adding to SUM
	{name: "add as SUM does", block: addAsSumDoes},
	// SUM(a.x + b.y) FROM a JOIN b ON k  →  … JOIN (SELECT k, SUM(y) AS y FROM b GROUP BY k) b ON k
	{name: "sum before join", block: sumBeforeJoin},
	// SUM(DISTINCT a.x) FROM a JOIN b ON c  →  SUM(a.x) FROM a WHERE EXISTS (SELECT * FROM b WHERE c)
	{name: "exists for join", block: existsForJoin},
	// SUM(CASE WHEN c THEN 1 END)  →  SUM(CASE WHEN c THEN 1 ELSE 0 END)
	{name: "else zero", expr: addElseZero},
	// a / COUNT(*)  →  a / NULLIF(COUNT(*), 0)
	{name: "guard divisor", expr: guardDivisor},
	// a / b * 100  →  a * 100 / b, and back, in integers
	{name: "order of division", expr: reorderDivision},
	// NOT EXISTS (… WHERE o.a = t.a AND o.b = t.b)  →  the same AND t.a IS NOT NULL AND t.b IS NOT NULL
	{name: "null keys", block: excludeNullKeys},
	// IN (SELECT CASE WHEN c THEN x ELSE 0 END …)  →  IN (SELECT x … WHERE c)
	{name: "filter for case", block: filterForCase},
})
