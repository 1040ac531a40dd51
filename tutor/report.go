package tutor

// Problem is a question as the checker needs it. It is plain data, so that it can cross to a worker.
type Problem struct {
	Dialect   string   // "postgres" (also when empty), "mysql", "mariadb" or "sqlite"
	Schema    string   // DDL
	Solutions []string // right queries; the first is the target
	Data      string   // statements that fill the tables with sample rows
	// Given names the tables whose rows are those of Data in every database.
	Given []string
	Rules Rules
	// Collation is the server's default, if it is known: for PostgreSQL "C" or "en-US", for MySQL such as "utf8mb4_bin".
	Collation string
}

// Verdict is what a check concluded.
type Verdict string

// The verdicts; docs/verdicts.md says what each guarantees.
const (
	Correct       Verdict = "correct"
	LikelyCorrect Verdict = "likely_correct"
	Incorrect     Verdict = "incorrect"
	Invalid       Verdict = "invalid"
	Unsupported   Verdict = "unsupported"
	Failed        Verdict = "error"
	// BreaksRule is for a query whose rows would be accepted. Only a problem with Rules gives it.
	BreaksRule Verdict = "breaks_rule"
)

// Accepted reports whether the verdict counts as solved.
func (v Verdict) Accepted() bool { return v == Correct || v == LikelyCorrect }

// Stage is a step of the check, named after its clause.
type Stage string

// The stages.
const (
	From    Stage = "FROM"
	Where   Stage = "WHERE"
	GroupBy Stage = "GROUP BY"
	Having  Stage = "HAVING"
	Select  Stage = "SELECT"
	OrderBy Stage = "ORDER BY"
)

// Stages lists the stages in the order in which they are cleared. It is the same for every problem.
func Stages() []Stage { return []Stage{From, Where, GroupBy, Having, Select, OrderBy} }

// Rung is how much of a hint is shown.
type Rung int

// The rungs, each showing what the ones below it show.
const (
	RungSites Rung = iota
	RungNudge
	RungExample
	RungShape
	RungFix
)

// Report is the outcome of one check, with all its rungs. Its strings may hold users' text, control
// characters included: a view cleans them.
type Report struct {
	Verdict Verdict
	Message string // one or two sentences that give no part of a fix away
	Stage   Stage  // with Incorrect
	Block   string // the block that Stage belongs to, such as "subquery 1"; empty for the outermost
	// Sites are in the order of the text and do not overlap. With Invalid or Unsupported there is at most
	// one, the place of the cause, which Message names.
	Sites []Site
	// Fixed is the whole query with the sites' fixes applied, and whatever small edits keep it valid.
	// With Invalid it is set only where the fix is clear.
	Fixed    string
	Rewrite  bool     // the fix gives up much of the query, as Message announces
	Example  *Example // with Incorrect
	Notes    []Note   // on style, with an accepted verdict
	Tried    int      // with LikelyCorrect, the number of databases that showed no difference
	Warnings []string // about the problem, for its author
	// Reminder is a rule that an Incorrect or Invalid query would still break with the fix. Message ends in it.
	Reminder string
}

// Site is a place to repair. Start and End are byte offsets; they are equal where something is missing.
type Site struct {
	Start, End int
	Mistake    string // a code from the catalogue
	Nudge      string
	Shape      string // Fix with each new part blanked by ▢ and its sort, as in ▢column
	Fix        string // replaces the span; empty, as is Shape, when the text should go
}

// Note remarks on text that does no harm.
type Note struct {
	Start, End int
	Mistake    string
	Message    string
}

// Example is a small database on which the learner's query and the target differ.
type Example struct {
	SQL      string  // INSERT statements that load it into the empty schema
	Tables   []Table // the tables that the queries read, with their keys and the columns that matter
	Expected Table   // the target's rows; its columns are unnamed, since names could give the answer away
	Actual   Table   // the learner's rows
	Failure  string  // why the learner's query fails on this database, if it does
	// After is set for a change, and holds each table that either statement alters. Expected and Actual are then the first
	// of them that differs, with its name and those of its columns.
	After []TableAfter
	// OrderOnly says that the rows are the same and only their order is, or may be, wrong.
	OrderOnly bool
	// Caveat is a sentence to show with the rows, where they hang on a tie or on today's date.
	Caveat string
}

// Table is rows ready to be shown.
type Table struct {
	Name    string
	Columns []string
	Rows    []Row
	More    bool // rows were cut off at a limit

	// Summary is set by the run of a change, and says what it would do to the table: "2 rows updated in staff". The first
	// cell of each row is then one of the words inserted, deleted, old, new and same.
	Summary string
	// Cascades holds the other tables that such a run reaches through foreign keys.
	Cascades []Table
}

// Row is a row of a Table.
type Row struct {
	Cells   []Cell
	Differs bool // the other result of an Example lacks this row, or has it elsewhere
}

// Cell is a value, spelled.
type Cell struct {
	Text   string
	Null   bool
	Number bool
}

// UpTo returns the report without what lies above the given rung.
func (r Report) UpTo(rung Rung) Report {
	r.Sites = append([]Site(nil), r.Sites...)
	for i := range r.Sites {
		site := &r.Sites[i]
		if rung < RungNudge {
			site.Nudge = ""
		}
		if rung < RungShape {
			site.Shape = ""
		}
		if rung < RungFix {
			site.Fix = ""
		}
	}
	if rung < RungExample {
		r.Example = nil
	}
	if rung < RungFix {
		r.Fixed = ""
	}
	return r
}
