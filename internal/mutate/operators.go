package mutate

// operators is what Mutants applies. To add one, write its function beside its like and name it here.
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
	// SELECT x  →  SELECT DISTINCT x, and back
	{name: "distinct", block: toggleDistinct},
	// ORDER BY a, b  →  ORDER BY a DESC, b;  ORDER BY a
	{name: "sort key", block: changeSortKey},
	// LIMIT 3  →  nothing
	{name: "drop limit", block: dropLimit},
}
