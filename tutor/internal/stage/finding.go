package stage

import (
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/textedit"
	"qrhint/tutor/internal/render"
)

// A Finding is what one stage found, with its fix.
type Finding struct {
	render.Fix
	Task      Task
	Stage     Stage
	Block     string // such as "subquery in WHERE"; empty for the outermost
	Position  Position
	Enclosing []Level // the queries that hold it, innermost first

	Mismatch           int  // how unlike the target the rest of the query is, in the unit of Cost
	ChangesApproach    bool // the fix undoes the learner's approach, so one that keeps it would be better
	Rewrite            bool // the fix replaces a whole block, or the query
	TableInSubquery    bool // the fix adds a table that the learner already reads in a subquery
	InnerBlocksChecked bool // its stage has already been through the blocks inside this one

	origin *comparison // nil if it was not found in one pair of blocks
	joins  map[*query.Join]*joinChange
}

// A Level is a query that holds a finding, with the target's that could replace it.
type Level struct {
	Working, Target *query.Query
	Label           string
	Stage           Stage // at which the walk of this query stopped
	role            role
}

// NewFinding makes a finding of sites that no stage found. Its stage is that of the position's last step.
func (t Task) NewFinding(at Position, block string, sites ...render.Site) *Finding {
	return &Finding{Fix: render.Fix{Sites: sites}, Task: t, Stage: at[len(at)-1].Stage, Block: block, Position: at}
}

func (c *comparison) newFinding(stage Stage, phase Phase) *Finding {
	f := c.task.NewFinding(Position{{Stage: stage, Phase: phase}}, c.role.label)
	f.origin = c
	return f
}

// under places a finding of an inner block within a stage of the block around it.
func (f *Finding) under(stage Stage, phase Phase, index int) *Finding {
	f.Position = slices.Concat(Position{{stage, phase, index}}, f.Position)
	return f
}

// orNil returns nil if nothing was found.
func (f *Finding) orNil() *Finding {
	if len(f.Sites) == 0 && !f.Unrenderable {
		return nil
	}
	return f
}

// Shown returns the sites as the learner sees them: narrowed, and in the order of the text.
func (f *Finding) Shown() []render.Site {
	sites, edits := f.Render(f.Task.Doc)
	return render.Untorn(f.Task.Doc, sites, edits)
}

// Edited is the working query's text with the fix as it stands. It need not be valid.
func (f *Finding) Edited() string {
	_, edits := f.Render(f.Task.Doc)
	return textedit.Apply(f.Task.Doc.Text, edits)
}

// Apply adds to the fix whatever small edits keep the query valid, and returns the fixed query. It returns
// nil if there are none that do.
func (f *Finding) Apply() *query.Statement {
	setting := render.Setting{KeysInRepair: f.Stage == GroupBy, KeysCleared: f.Stage > GroupBy}
	if f.origin != nil {
		setting.Pair, setting.FixedWidth = f.origin.Pair, f.origin.role.use.fixedWidth()
	}
	return f.ApplyAndFixUp(f.Task.Doc, setting)
}
