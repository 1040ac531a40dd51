package similarity

import (
	"fmt"

	"qrhint/internal/query"
)

// Features weigh what an expression or a query is made of.
type Features map[string]float64

// A feature weighs what it tells about the subject of a condition: the tables most, the operators least.
// Each weight is a multiple of a half, so that the order in which a map gives them cannot change a sum.
const (
	tableWeight    = 3
	columnWeight   = 2
	aliasWeight    = 1 // for the same column of the same alias, which tells the sides of a self-join apart
	constantWeight = 1
	functionWeight = 1
	operatorWeight = 0.5
)

func (f Features) add(e *query.Expr) {
	switch {
	case e.Op == query.OpColumn:
		c, _ := e.ColumnRef()
		f[e.Source.TableName()+"."+c.Name()] = columnWeight
	case e.Op == query.OpConst:
		f["'"+query.Fold(e.Value.String())] = constantWeight
	case e.Name != "":
		f[e.Name+"("] = functionWeight
	case !e.Implicit && !e.Op.IsComparison():
		f[fmt.Sprint(e.Op)] = operatorWeight
	}
}

// OfExpr lists the features of an expression and of its subqueries.
func OfExpr(e *query.Expr) Features {
	f := Features{}
	e.WalkDeep(f.add)
	for _, source := range e.SubquerySources() {
		f[source.TableName()] = tableWeight
	}
	e.Walk(func(x *query.Expr) bool {
		if x.Op == query.OpColumn {
			f[Fingerprint(x)] = aliasWeight
		}
		return true
	})
	if e.Op.IsComparison() {
		f[min(e.Op, e.Op.Mirror()).Symbol()] = operatorWeight
	}
	return f
}

// OfQuery lists the features of a query. They name no alias, so any two queries can be compared.
func OfQuery(q *query.Query) Features {
	f := Features{}
	q.WalkExprs(f.add)
	for _, source := range q.AllSources() {
		if source.Table != nil {
			f[source.Table.Name] = tableWeight
		}
	}
	return f
}

// Similarity is the share of weight that two sets of features have in common, from 0 to 1.
func (f Features) Similarity(other Features) float64 {
	var shared, total float64
	for feature, weight := range f {
		total += weight
		if other[feature] > 0 {
			shared += 2 * weight
		}
	}
	for _, weight := range other {
		total += weight
	}
	if total == 0 {
		return 1
	}
	return shared / total
}

// Bonus is the weight if a condition holds, and else zero. It is for adding up a score.
func Bonus(holds bool, weight float64) float64 {
	if holds {
		return weight
	}
	return 0
}
