package witness

import (
	"cmp"
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"qrhint/internal/query"
)

// In SQLite a date is text. This file keeps such text well formed, and aims at the functions that read it.

var datedName = regexp.MustCompile(`date|day|time|birth|dob|_(at|on)$`)

// noteDated finds the columns of text that a call reads as dates. The learner's word alone does not make them so.
func (s *analysis) noteDated(e *query.Expr) {
	for _, i := range query.MomentArguments(e) {
		if i >= len(e.Args) {
			continue
		}
		for _, origin := range s.originsOf(e.Args[i]) {
			if c := s.base(origin); c != nil && c.Type.Kind == query.Text && (s.side == 0 || datedName.MatchString(c.Name)) {
				s.dated = append(s.dated, c)
			}
		}
	}
}

func (s *analysis) isDated(c *column) bool {
	return slices.ContainsFunc(s.dated, func(d *column) bool { return s.domains[d.id] == s.domains[c.id] })
}

// accept is that of the layout, but a column of dates takes no other text than words that the queries themselves spell.
func (s *analysis) accept(c *column, v query.Value) (query.Value, bool) {
	v, ok := s.layout.accept(c, v)
	if !ok || v.Kind != query.Text || c.listed != nil || !s.isDated(c) {
		return v, ok
	}
	_, isDate := query.CalendarValue(v.Text, query.Date)
	_, isMoment := query.CalendarValue(v.Text, query.Timestamp)
	return v, isDate || isMoment || !strings.ContainsAny(v.Text, "0123456789") && slices.ContainsFunc(s.domains[c.id].constants, sameAs(v))
}

// sample is that of the layout, or a date.
func (s *analysis) sample(c *column, n int) query.Value {
	if c.listed != nil || !s.isDated(c) {
		return s.layout.sample(c, n)
	}
	day, _ := advanced(dayValue(2024, 3, 4), "day", float64(min(n, 40)*8+n%9000))
	return query.TextValue(day.String())
}

var datePart = regexp.MustCompile(`(\d{4})(?:-(\d\d)(?:-(\d\d))?)?|-(\d\d)(?:-(\d\d)?)?`)

// asDate makes a date of text that has part of one, such as 2019-03%, if the cell is one for dates.
func (b *builder) asDate(cell *term, v query.Value) query.Value {
	c := cell.column
	if c == nil || v.Kind != query.Text || !b.dialect.Affinities || !c.Type.Kind.IsMoment() && !b.isDated(c) {
		return v
	}
	m := datePart.FindStringSubmatch(v.Text)
	if _, whole := query.CalendarValue(v.Text, query.Timestamp); whole || m == nil {
		return v
	}
	parts, field := []int{2024, 6, 15}, "year"
	for i, digits := range []string{m[1], m[2] + m[4], m[3] + m[5]} {
		if n, err := strconv.Atoi(digits); err == nil {
			parts[i], field = n, []string{"year", "month", "day"}[i]
		}
	}
	day := dayValue(parts[0], parts[1], parts[2])
	if c.Type.Kind == query.Timestamp {
		day, _ = convert(day, query.Timestamp)
	}
	day, _ = periodEdge(day, field, b.random.IntN(3)-1)
	return day
}

// formatFields gives the field that each of STRFTIME's simple formats spells.
var formatFields = map[string]string{"%Y": "year", "%m": "month", "%d": "day", "%H": "hour", "%M": "minute", "%w": "dow", "%j": "doy"}

// julianEpoch is the Julian day of 1970, in halves.
const julianEpoch = 2*2440587 + 1

// applyDateCall is apply for SQLite's functions on dates, with their commoner formats and modifiers.
func (b *builder) applyDateCall(e *query.Expr, args []query.Value) (query.Value, bool) {
	name, format := query.SQLiteName(e), ""
	if name == "strftime" {
		format, args = args[0].Text, args[1:]
	}
	at, ok := b.today(query.Timestamp), true
	if len(args) > 0 && !strings.EqualFold(args[0].Text, "now") {
		at, ok = convert(args[0], query.Timestamp)
	}
	for i := 1; i < len(args) && ok; i++ {
		at, ok = modified(at, args[i].Text)
	}
	switch {
	case !ok:
	case name == "date":
		return inKind(at.Instant().Unix(), query.Date), true
	case name == "datetime":
		return at, true
	case name == "unixepoch":
		return query.Value{Kind: query.Int, Num: at.Num}, true
	case name == "julianday":
		days := new(big.Rat).Quo(at.Num, big.NewRat(query.SecondsPerDay, 1))
		return query.Value{Kind: query.Float, Num: days.Add(days, big.NewRat(julianEpoch, 2))}, true
	case name == "strftime":
		for mark, field := range formatFields {
			n, _ := extract(field, at)
			format = strings.ReplaceAll(format, mark, fmt.Sprintf("%0*d", cmp.Or(map[string]int{"%w": 1, "%j": 3}[mark], 2), int(float(n))))
		}
		return query.TextValue(format), !strings.Contains(format, "%")
	}
	return query.Value{}, false
}

func modified(at query.Value, modifier string) (query.Value, bool) {
	if field, ok := strings.CutPrefix(modifier, "start of "); ok {
		return periodEdge(at, field, -1)
	}
	amount, unit, _ := strings.Cut(modifier, " ")
	n, err := strconv.ParseFloat(amount, 64)
	if err != nil {
		return at, modifier == "localtime"
	}
	return advanced(at, strings.TrimSuffix(unit, "s"), n)
}

// steerTextDate aims one of SQLite's functions on dates.
func (b *builder) steerTextDate(t *term, op query.Op, bound query.Value) bool {
	name := query.SQLiteName(t.expr)
	x := t.args[min(query.MomentArguments(t.expr)[0], len(t.args)-1)]
	now, known := b.eval(x)
	now, isMoment := convert(now, query.Timestamp)
	if cell := x.root().column; isMoment && (cell == nil || cell.Type.Kind != query.Timestamp) && !now.IsNull() {
		now = inKind(now.Instant().Unix(), query.Date)
	}
	result, computed := b.eval(t)
	switch field := formatFields[t.args[0].value.Text]; {
	case !known || !isMoment || now.IsNull():
		return false
	case name == "strftime" && field != "":
		present, _ := extract(field, now)
		wanted, ok := convert(bound, query.Int)
		return ok && b.steerPeriod(x, now, field, float(wanted)+float64(b.stepsFor(op))-float(present))
	case name == "strftime":
		return b.steerFormatted(x, op, bound.String())
	case computed && (name == "julianday" && bound.Kind.IsNumber() || name == "date" && bound.Kind == query.Date):
		return b.steerPeriod(x, now, "day", float(bound)-float(result)+float64(b.stepsFor(op)))
	}
	return b.steer(x, op, bound)
}

// globToRegexp takes a pattern of GLOB whose marks have been quoted.
var globToRegexp = strings.NewReplacer(`\*`, ".*", `\?`, ".", `\[\^`, "[^", `\[`, "[", `\]`, "]")

func (p *scenario) requireGlob(e *query.Expr, s *scope, want bool) {
	pattern := query.TextValue("^" + globToRegexp.Replace(regexp.QuoteMeta(e.Args[1].Value.Text)) + "$")
	p.goals = append(p.goals, goal{op: query.OpCall, left: p.lower(e.Args[0], s), right: constant(pattern), negated: !want})
}
