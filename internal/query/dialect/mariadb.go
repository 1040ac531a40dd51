package dialect

import "qrhint/internal/query/collation"

// MariaDB is what MariaDB 10.11 and MySQL 8 have in common, under MariaDB's collation.
var MariaDB = func() *Dialect {
	d := *MySQL
	d.Name, d.Server = "mariadb", "MariaDB"
	d.Collation, d.utf8mb4, d.CollateClause = collation.General, collation.General, false
	return &d
}()
