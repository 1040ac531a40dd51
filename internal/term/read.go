package term

import (
	"cmp"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"qrhint/internal/packset"
	"qrhint/internal/roster"
	"qrhint/internal/textfile"
	"qrhint/internal/tomlfile"
	"qrhint/problems"
	"qrhint/tutor"
)

// formatVersion is the newest format of assignments file that this program reads.
const formatVersion = 1

type fileEntry struct {
	Format      int               `toml:"format"`
	Zone        string            `toml:"zone"`
	Packs       []string          `toml:"packs"`
	Assignments []assignmentEntry `toml:"assignment"`
	Extensions  []extensionEntry  `toml:"extension"`
}

type assignmentEntry struct {
	ID          string    `toml:"id"`
	Title       string    `toml:"title"`
	Problems    []string  `toml:"problems"`
	Sections    []string  `toml:"sections"`
	Opens       moment    `toml:"opens"`
	Due         moment    `toml:"due"`
	Reopens     moment    `toml:"reopens"`
	Exam        bool      `toml:"exam"`
	Partial     bool      `toml:"partial"`
	LatePenalty *float64  `toml:"late_penalty"`
	LateDays    *int      `toml:"late_days"`
	HighestRung *int      `toml:"highest_rung"`
	HintCosts   []float64 `toml:"hint_costs"`
}

type extensionEntry struct {
	Assignment string   `toml:"assignment"`
	Students   []string `toml:"students"`
	Sections   []string `toml:"sections"`
	Opens      moment   `toml:"opens"`
	Due        moment   `toml:"due"`
}

// reader keeps the first fault of a file, so that reading goes on without a test after each value.
type reader struct {
	*Term
	at    tomlfile.Place // the table in hand
	zone  *time.Location
	fault error
}

func (r *reader) refuse(key string, item int, format string, args ...any) {
	if r.fault == nil {
		r.fault = r.at.Errorf(key, item, format, args...)
	}
}

// read takes in an assignments file. The packs that the Term has so far are those with the given names.
func (t *Term) read(path string, packNames []string) error {
	text, err := textfile.Read(path)
	if err != nil {
		return err
	}
	r := reader{Term: t, at: tomlfile.Place{File: path, Text: text}}
	var file fileEntry
	err = tomlfile.Decode(r.at, &file)
	switch {
	case file.Format > formatVersion: // before err, since a newer format may have keys that we do not know
		r.refuse("format", 0, "the file has format %d, and this qrhint reads up to %d; install a newer qrhint", file.Format, formatVersion)
	case err != nil:
		return err
	case file.Format < 1:
		r.refuse("format", 0, "the file must state its format: format = %d", formatVersion)
	case len(file.Packs) == 0:
		r.refuse("packs", 0, `the file must name its packs before the first [[assignment]], as folders or built-in ids: packs = ["week1", "shop"]`)
	case file.Zone != "":
		// "Local" would give other deadlines on another machine.
		if r.zone, err = time.LoadLocation(file.Zone); err != nil || r.zone == time.Local {
			r.refuse("zone", 0, `%q is not a zone; give one such as "Europe/Berlin", "America/New_York" or "UTC"`, file.Zone)
		}
	}
	if r.fault == nil {
		r.readPacks(file.Packs, packNames)
	}
	for i, entry := range file.Assignments {
		r.at.Array, r.at.Index = "assignment", i
		t.Assignments = append(t.Assignments, r.assignment(entry))
	}
	named := []roster.Person{{}} // with those of the extensions, these stand for a class that has no roster
	for i, entry := range file.Extensions {
		r.at.Array, r.at.Index = "extension", i
		named = append(named, r.extension(entry)...)
	}
	for i, a := range t.Assignments {
		r.at.Array, r.at.Index = "assignment", i
		r.checkAgainst(a, t.Assignments[:i], slices.Concat(t.Roster, named))
	}
	return r.fault
}

// readPacks adds the file's packs to those of the command line, which may name the same folders.
func (r *reader) readPacks(names, given []string) {
	dir, owners := filepath.Dir(r.at.File), slices.Clone(given)
	for i, name := range names {
		path := packset.Path(dir, name)
		r.paths = append(r.paths, path)
		pack, err := packset.From(dir, name)
		if err != nil {
			r.refuse("packs", i, "%v", err)
			return
		}
		switch same := slices.IndexFunc(r.Packs, func(p *problems.Pack) bool { return p.ID == pack.ID }); {
		case same < 0:
			r.Packs, owners = append(r.Packs, pack), append(owners, path)
		case r.Packs[same] != pack && !sameFolder(owners[same], path):
			r.refuse("packs", i, "%v", packset.Clash(owners[same], path, pack))
		}
	}
}

func sameFolder(a, b string) bool {
	first, _ := os.Stat(a) // SameFile is false for a missing one
	second, _ := os.Stat(b)
	return os.SameFile(first, second)
}

var idPattern = regexp.MustCompile(`^[a-z0-9][a-z0-9_-]{0,63}$`)

func (r *reader) assignment(e assignmentEntry) *Assignment {
	a := &Assignment{
		ID: e.ID, Title: cmp.Or(strings.Join(strings.Fields(textfile.Clean(e.Title)), " "), e.ID), Exam: e.Exam, Partial: e.Partial,
		sections: r.sections(e.Sections), dates: Dates{r.moment("opens", e.Opens), r.moment("due", e.Due)}, reopens: r.moment("reopens", e.Reopens),
	}
	switch _, err := r.Assignment(e.ID); {
	case !idPattern.MatchString(e.ID):
		r.refuse("id", 0, `id must be up to 64 lower-case letters, digits, "-" and "_", such as "hw-1"`)
	case err == nil:
		r.refuse("id", 0, "an earlier assignment has the id %q", e.ID)
	case len(e.Problems) == 0:
		r.refuse("problems", 0, `%s has no problems; list their ids, or a pack's: problems = ["week1"]`, e.ID)
	case a.dates.Due.IsZero():
		r.refuse("due", 0, "%s has no deadline: due = 2027-01-31 23:59", e.ID)
	case !a.dates.Opens.Before(a.dates.Due):
		r.refuse("due", 0, "%s is due before it opens", e.ID)
	case e.Exam:
		r.examRules(e)
	default:
		r.homeworkRules(a, e)
	}
	for i, id := range e.Problems {
		for _, problem := range r.problems(id, i) {
			if slices.Contains(a.Problems, problem) {
				r.refuse("problems", i, "%s is listed twice", problem.ID)
			}
			a.Problems, r.assigned[problem.ID] = append(a.Problems, problem), append(r.assigned[problem.ID], a)
		}
	}
	return a
}

func (r *reader) examRules(e assignmentEntry) {
	switch {
	case e.Opens == nil:
		r.refuse("exam", 0, "an exam needs the time at which it opens")
	case e.LatePenalty != nil:
		r.refuse("late_penalty", 0, "an exam takes no late work; an [[extension]] gives a student more time")
	case e.LateDays != nil:
		r.refuse("late_days", 0, "an exam takes no late work; an [[extension]] gives a student more time")
	case e.HighestRung != nil:
		r.refuse("highest_rung", 0, "an exam has no hints")
	case e.HintCosts != nil:
		r.refuse("hint_costs", 0, "an exam has no hints")
	}
}

func (r *reader) homeworkRules(a *Assignment, e assignmentEntry) {
	a.highest, a.latePenalty = tutor.Rung(*cmp.Or(e.HighestRung, new(int(tutor.RungFix)))), *cmp.Or(e.LatePenalty, new(0.0))
	if e.LateDays != nil {
		a.lateDays = *e.LateDays
	} else if e.LatePenalty != nil {
		a.lateDays = math.MaxInt
	}
	copy(a.costs[tutor.RungNudge:], e.HintCosts)
	const noise = 1e-9
	switch bad := slices.IndexFunc(e.HintCosts, func(cost float64) bool { return !isPercent(cost) }); {
	case e.Reopens != nil:
		r.refuse("reopens", 0, "only an exam reopens; homework stays open for practice after its deadline")
	case a.highest < tutor.RungSites || a.highest > tutor.RungFix:
		r.refuse("highest_rung", 0, "highest_rung must be 0 (places only), 1 (nudge), 2 (example), 3 (shape) or 4 (fix)")
	case !isPercent(a.latePenalty):
		r.refuse("late_penalty", 0, "late_penalty is a percent for each day: 0, or from 1 to 100")
	case a.lateDays < 0:
		r.refuse("late_days", 0, "late_days cannot be below 0")
	case e.HintCosts != nil && (len(e.HintCosts) < int(a.highest) || len(e.HintCosts) > int(tutor.RungFix)):
		r.refuse("hint_costs", 0, "hint_costs needs a percent for each hint up to highest_rung: the nudge, the example, the shape and the fix")
	case bad >= 0:
		r.refuse("hint_costs", bad, "a hint's cost is a percent: 0, or from 1 to 100")
	case a.costs.UpTo(tutor.RungFix) > 100+noise:
		r.refuse("hint_costs", 0, "the costs of hints add up, and these come to more than 100 percent")
	}
}

// isPercent refuses 0.1, which is more likely meant as a tenth than as a thousandth.
func isPercent(x float64) bool { return x == 0 || 1 <= x && x <= 100 }

func (r *reader) moment(key string, m moment) time.Time {
	if m == nil {
		return time.Time{}
	}
	t, err := parseMoment(m, r.zone, key == "due")
	if err != nil {
		r.refuse(key, 0, "%v", err)
	}
	return t
}

// problems finds the problem with an id, or all of the pack with that id.
func (r *reader) problems(id string, item int) []*problems.Problem {
	id = strings.ToLower(strings.TrimSpace(id))
	var ids, near []string
	for _, pack := range r.Packs {
		if ids = append(ids, pack.ID); pack.ID == id {
			return pack.Problems
		}
		for _, problem := range pack.Problems {
			if problem.ID == id {
				return []*problems.Problem{problem}
			}
			if strings.Contains(problem.ID, id[strings.LastIndex(id, "/")+1:]) {
				near = append(near, problem.ID)
			}
		}
	}
	if 0 < len(near) && len(near) <= 3 {
		r.refuse("problems", item, "no problem has the id %q; did you mean %s?", id, strings.Join(near, " or "))
	}
	r.refuse("problems", item, "%q is the id of no problem and no pack; the packs are %s", id, strings.Join(ids, ", "))
	return nil
}

func (r *reader) sections(names []string) []string {
	for i, name := range names {
		names[i] = strings.TrimSpace(name)
		if known := r.Roster.Sections(); r.Roster == nil {
			r.refuse("sections", i, "sections come from the roster; give one with --roster")
		} else if !(roster.Person{Sections: known}).In(names[i]) {
			r.refuse("sections", i, "the roster has no section %q; it has: %s", name, cmp.Or(strings.Join(known, ", "), "none"))
		}
	}
	return names
}

// extension returns the students whom it names.
func (r *reader) extension(entry extensionEntry) (named []roster.Person) {
	e := extension{sections: r.sections(entry.Sections), Dates: Dates{r.moment("opens", entry.Opens), r.moment("due", entry.Due)}}
	a, err := r.Assignment(entry.Assignment)
	switch {
	case err != nil:
		r.refuse("assignment", 0, "%v", err)
		return nil
	case len(entry.Students)+len(entry.Sections) == 0:
		r.refuse("students", 0, `an extension needs students or sections: students = ["ada"]`)
	case entry.Opens == nil && entry.Due == nil:
		r.refuse("due", 0, "an extension needs due, opens or both")
	}
	for i, typed := range entry.Students {
		name, err := roster.ParseLogin(strings.TrimSpace(typed))
		switch _, listed := r.people[name]; {
		case err != nil:
			r.refuse("students", i, "%v", err)
		case r.Roster != nil && !listed:
			r.refuse("students", i, "%s is not on the roster", name)
		case !a.For(r.Person(name)):
			r.refuse("students", i, "%s is in none of the sections of %s", name, a.ID)
		}
		e.students, named = append(e.students, name), append(named, r.Person(name))
	}
	a.extensions = append(a.extensions, e)
	for _, student := range slices.Concat(named, r.Roster) {
		if d := a.Dates(student); a.For(student) && !d.Opens.Before(d.Due) {
			r.refuse("due", 0, "with this, %s is due before it opens for %s", a.ID, student.Login)
		}
	}
	return named
}

// checkAgainst refuses what would leave a student's terms in doubt, or show an exam's solutions too early.
func (r *reader) checkAgainst(a *Assignment, earlier []*Assignment, class []roster.Person) {
	for _, student := range class {
		if !a.For(student) {
			continue
		}
		d, name := a.Dates(student), cmp.Or(student.Login, "the class")
		if !a.reopens.IsZero() && !a.reopens.After(d.Due) {
			r.refuse("reopens", 0, "%s would reopen before it has ended for %s", a.ID, name)
		}
		for _, b := range earlier {
			if !b.For(student) || a.Exam != b.Exam {
				continue
			}
			if other := b.Dates(student); a.Exam && d.Opens.Before(other.Due) && other.Opens.Before(d.Due) {
				r.refuse("opens", 0, "%s would sit %s and %s at once", name, b.ID, a.ID)
			}
			if i := slices.IndexFunc(a.Problems, func(p *problems.Problem) bool { return slices.Contains(b.Problems, p) }); i >= 0 && !a.Exam {
				r.refuse("problems", 0, "%s is in %s too, and %s has both; a problem can be homework only once", a.Problems[i].ID, b.ID, name)
			}
		}
	}
}
