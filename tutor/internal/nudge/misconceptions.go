package nudge

import (
	"slices"
	"strings"

	"qrhint/internal/mistake"
	"qrhint/internal/query"
)

// A misconception is a classic wrong idea. It is a fault of the query as a whole, which a repair may meet at a
// site that says little of it.
type misconception struct {
	kind   mistake.Kind
	claims facts // the example must show one of these
	// recognise looks for the idea in the learner's query, and confirms it on the example.
	recognise func(*hint) *culprit
	// at lists the kinds of site that it may explain if they touch the culprit.
	at []mistake.Kind
	// anywhere says that it also explains a site elsewhere that only rebuilds the query.
	anywhere bool
}

// A culprit is the text that shows a misconception, with the nudge.
type culprit struct {
	span query.Span
	text string
}

const wrongRows = tooMany | tooFew | otherRows

// misconceptions are tried in order, and a site gets the first that explains it.
var misconceptions = []misconception{
	{mistake.NameAsText, touched, (*hint).nameAsText, []mistake.Kind{mistake.WrongConstant, mistake.WrongColumn, mistake.ConstantCondition, mistake.Contradiction}, false},
	{mistake.TextAgainstNumber, touched, (*hint).textAgainstNumber, []mistake.Kind{mistake.WrongConstant, mistake.WrongFunction, mistake.ConstantCondition, mistake.Contradiction}, false},
	{mistake.CountElse, touched, (*hint).countOfCase, []mistake.Kind{mistake.WrongConstant, mistake.CaseArm, mistake.WrongAggregate, mistake.CountNulls}, false},
	{mistake.MissingPartition, touched, (*hint).missingPartition, []mistake.Kind{mistake.WindowDefinition}, false},
	{mistake.TimestampForDate, wrongRows, (*hint).timestampForDate, []mistake.Kind{mistake.Boundary, mistake.WrongConstant, mistake.WrongOperator, mistake.WrongFunction}, false},
	{mistake.WhereForOn, tooFew | otherRows, (*hint).orIsNull, []mistake.Kind{mistake.ExtraCondition}, true},
	{mistake.MirroredPairs, tooMany, (*hint).mirroredPairs, []mistake.Kind{mistake.WrongOperator}, false},
	{mistake.SelfPair, wrongRows, (*hint).selfPair, []mistake.Kind{mistake.Boundary}, false},
	{mistake.MissingRole, tooFew, (*hint).oneRowForTwo, nil, true},
	{mistake.RepeatingJoin, valueOff, (*hint).multipliedSum, nil, true},
	{mistake.WrongLimit, tooFew, (*hint).limitDropsTies, nil, true},
	{mistake.NoRowForNull, tooFew, (*hint).noRowForNull, []mistake.Kind{mistake.WrongLimit}, true},
	{mistake.GroupsTooFine, tooMany, (*hint).extremeOfOneRow, []mistake.Kind{mistake.ExtraGrouping}, true},
	{mistake.WrongAverage, valueOff, (*hint).wrongAverage, []mistake.Kind{mistake.WrongAggregate}, true},
	{mistake.RowForDay, wrongRows, (*hint).rowForDay, []mistake.Kind{mistake.WindowFunction}, true},
	{mistake.EmptySubquery, tooFew, (*hint).divisionByNothing, nil, true},
	{mistake.SomeForEvery, tooMany | tooFew, (*hint).someForEvery, nil, true},
	{mistake.MissingTie, openTie, (*hint).tieLeftOpen, []mistake.Kind{mistake.WindowDefinition}, false},
}

// rebuilds reports whether a kind of site says only that the query needs another structure.
func rebuilds(kind mistake.Kind) bool {
	return isOneOf(kind, mistake.MissingCondition, mistake.OtherApproach, mistake.MissingSubquery, mistake.MissingRole, mistake.WrongTable,
		mistake.EarlyStep, mistake.HiddenTable, mistake.ExtraTable, mistake.MisplacedTable, mistake.RepeatingJoin, mistake.MultipliedSum, mistake.MissingBranch)
}

// nameMisconceptions words the sites that a misconception explains, one for each.
func (h *hint) nameMisconceptions(sites []*site, nudges []Nudge) {
	for _, m := range misconceptions {
		if h.shown&m.claims == 0 {
			continue
		}
		c := m.recognise(h)
		if c == nil {
			continue
		}
		best := -1
		for i, s := range sites {
			if nudges[i].Text != "" {
				continue
			}
			if meet(s.Span, c.span) && (s.Mistake == m.kind || s.Mistake.IsCatchAll() || slices.Contains(m.at, s.Mistake)) {
				best = i
				break
			}
			// A plain test that is added is a mistake of its own, whatever else is wrong.
			_, _, plain := againstConstant(s.fix)
			if best < 0 && m.anywhere && rebuilds(s.Mistake) && !plain {
				best = i
			}
		}
		if best >= 0 {
			nudges[best] = Nudge{m.kind, c.text}
		}
	}
}

// blame makes a culprit, unless a name for its text is lacking. Each {} stands for the next name.
func blame(span query.Span, text string, names ...string) *culprit {
	if slices.Contains(names, "") {
		return nil
	}
	pieces := strings.Split(text, "{}")
	for i, name := range names {
		pieces[i] += name
	}
	return &culprit{span, strings.Join(pieces, "")}
}
