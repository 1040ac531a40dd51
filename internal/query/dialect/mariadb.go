package dialect

import (
	"maps"
	"sync"

	"qrhint/internal/query/collation"
	"qrhint/internal/query/wordset"
)

// MariaDB is the SQL of MariaDB 10.11, under MySQL's rule that a selected column must follow from the groups. It also
// reads what only MySQL has, as the dialect mysql did before the two were told apart.
var MariaDB = func() *Dialect {
	d := *MySQL
	d.Name, d.Server, d.Former = "mariadb", "MariaDB", ""

	d.Reserved, d.HalfReserved = wordset.Of(sharedReserved), wordset.Of(mysqlReserved+" offset returning")
	d.functions = sync.OnceValue(func() wordset.Set {
		names := wordset.Of("add_months chr median nvl nvl2 percentile_cont percentile_disc")
		maps.Copy(names, MySQL.functions())
		return names
	})

	d.FetchFirst, d.GroupDirections, d.BareValuesRows, d.LooseCasts, d.DefaultPadding = true, true, true, true, true
	d.LiteralCounts, d.AliasesInWindows = false, true
	d.Collation, d.utf8mb4, d.CollateClause = collation.General, collation.General, false
	d.ComparesHiddenDigits, d.RoundKeepsScale, d.ChecksComparedDates = false, false, false
	d.StrictGrouping, d.KeysMatchOutputs, d.DropsIdleClauses = false, false, false
	d.ServersDiffer = true
	d.FullRollup, d.ICURegexps = false, false
	d.Changes = mariadbChanges
	return &d
}()
