package problems

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"regexp"
	"slices"
	"strings"

	"qrhint/internal/query/dialect"
	"qrhint/internal/textfile"
	"qrhint/tutor"
)

// formatVersion is the newest format of pack that this program reads.
const formatVersion = 1

const (
	manifestFile = "pack.toml"
	schemaFile   = "schema.sql"
	maxPoints    = 1000
	maxID        = 64
)

type manifest struct {
	Format        int                  `toml:"format"`
	ID            string               `toml:"id"`
	Title         string               `toml:"title"`
	Dialect       string               `toml:"dialect"`
	Collation     string               `toml:"collation"`
	HighestRung   int                  `toml:"highest_rung"`
	HideSolutions bool                 `toml:"hide_solutions"`
	HideRightRows bool                 `toml:"hide_right_rows"`
	DateOrder     textfile.DateOrder   `toml:"date_order"`
	DecimalMark   textfile.DecimalMark `toml:"decimal_mark"`
	Given         []string             `toml:"given"`

	place place
}

type problemEntry struct {
	ID          string   `toml:"id"`
	Title       string   `toml:"title"`
	Topic       string   `toml:"topic"`
	Difficulty  string   `toml:"difficulty"`
	Question    string   `toml:"question"`
	Starter     string   `toml:"starter"`
	Solutions   []string `toml:"solutions"`
	Wrong       []string `toml:"wrong"`
	Explanation string   `toml:"explanation"`
	Practises   []string `toml:"practises"`
	PlacesOut   []string `toml:"places_out"`
	Points      *float64 `toml:"points"`
	Require     []string `toml:"require"`
	Forbid      []string `toml:"forbid"`
	Columns     []string `toml:"columns"`

	Harmless map[string]string `toml:"harmless"`
}

var idPattern = regexp.MustCompile(`^[a-z0-9][a-z0-9_-]*$`)

// validID keeps an id fit to be a file name, an argument and a key in saved progress.
func validID(id string) bool { return len(id) <= maxID && idPattern.MatchString(id) }

const idRule = `id must be up to %d lower-case letters, digits, "-" and "_", such as "lab-1"`

// Load reads the pack in a folder. An error names the file and line at fault. It does not judge the problems'
// queries or see that the data obeys the constraints: Check and CheckData do.
func Load(dir string) (*Pack, error) {
	f := folder{files: os.DirFS(dir), dir: dir}
	if info, err := os.Stat(dir); err != nil {
		return nil, textfile.Unreadable(dir, err)
	} else if !info.IsDir() {
		return nil, fmt.Errorf("%s is a file; a pack is a folder with a %s", dir, manifestFile)
	}
	if _, err := fs.Stat(f.files, manifestFile); errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf(`%s is not a pack: it has no %s ("qrhint pack new DIR" writes one)`, dir, manifestFile)
	}
	return f.load()
}

func (f folder) load() (*Pack, error) {
	m, err := f.manifest()
	if err != nil {
		return nil, err
	}
	pack := &Pack{
		ID: m.ID, Title: cmp.Or(oneLine(m.Title), m.ID), Dialect: m.Dialect, Collation: m.Collation,
		HighestRung: tutor.Rung(m.HighestRung), HideSolutions: m.HideSolutions, HideRightRows: m.HideRightRows,
	}
	if err := f.loadSchema(pack); err != nil {
		return nil, err
	}
	if err := f.loadData(pack, csvHabits{m.DateOrder, m.DecimalMark}); err != nil {
		return nil, err
	}
	if err := pack.setGiven(m); err != nil {
		return nil, err
	}
	if err := f.loadProblems(pack); err != nil {
		return nil, err
	}
	pack.warnOfFormerDialect()
	strays := f.strays(pack)
	if len(pack.Problems) == 0 {
		message := "the pack has no problems: this folder needs a .toml file with a [[problem]]"
		for _, stray := range strays { // which may well be why
			message += "\n" + stray.Error()
		}
		return nil, textfile.Errorf(f.name(problemShelf.dir), 0, "%s", message)
	}
	pack.Warnings = append(pack.Warnings, strays...)
	if err := f.loadLessons(pack); err != nil {
		return nil, err
	}
	return pack, nil
}

func (f folder) manifest() (manifest, error) {
	m := manifest{Dialect: dialect.Default.Name, HighestRung: int(tutor.RungFix)}
	text, err := f.read(manifestFile)
	if err != nil {
		return m, err
	}
	at := place{file: f.name(manifestFile), text: text}
	err = decode(at, &m)
	m.place = at
	m.Dialect = strings.ToLower(m.Dialect)
	_, collationErr := dialect.OrDefault(m.Dialect).Collated(m.Collation)
	switch {
	case m.Format > formatVersion: // before err, since a newer format may have keys that we do not know
		err = at.errorf("format", 0, "the pack has format %d, and this qrhint reads up to %d; install a newer qrhint", m.Format, formatVersion)
	case err != nil:
	case m.Format < 1:
		err = at.errorf("format", 0, "the pack must state its format: format = %d", formatVersion)
	case !validID(m.ID):
		err = at.errorf("id", 0, idRule, maxID)
	case !slices.Contains(dialect.AllNames(), m.Dialect):
		err = at.errorf("dialect", 0, "dialect must be %s, not %q", dialect.Choices(), m.Dialect)
	case collationErr != nil:
		err = at.errorf("collation", 0, "%v", collationErr)
	case m.HighestRung < int(tutor.RungSites) || m.HighestRung > int(tutor.RungFix):
		err = at.errorf("highest_rung", 0, "highest_rung must be 0 (places only), 1 (nudge), 2 (example), 3 (shape) or 4 (fix)")
	case !slices.Contains([]textfile.DateOrder{"", textfile.DayFirst, textfile.MonthFirst}, m.DateOrder):
		err = at.errorf("date_order", 0, "date_order must be %q or %q", textfile.DayFirst, textfile.MonthFirst)
	case !slices.Contains([]textfile.DecimalMark{"", textfile.DecimalPoint, textfile.DecimalComma}, m.DecimalMark):
		err = at.errorf("decimal_mark", 0, "decimal_mark must be %q or %q", textfile.DecimalPoint, textfile.DecimalComma)
	}
	return m, err
}

func (f folder) loadProblems(pack *Pack) error {
	files, err := f.list(problemShelf)
	if err != nil {
		return err
	}
	seen := map[string]place{}
	for _, file := range files {
		text, err := f.read(file)
		if err != nil {
			return err
		}
		at := place{file: f.name(file), text: text}
		var content struct {
			Problems []problemEntry `toml:"problem"`
		}
		if err := decode(at, &content); err != nil {
			return err
		}
		for _, entry := range content.Problems {
			at.table++
			problem, err := entry.problem(pack, at)
			if err != nil {
				return err
			}
			if first, taken := seen[entry.ID]; taken {
				return at.errorf("id", 0, "the id %q is taken by %s:%d", entry.ID, first.file, first.line("id", 0))
			}
			seen[entry.ID] = at
			pack.Problems = append(pack.Problems, problem)
		}
	}
	return nil
}

func (e problemEntry) problem(pack *Pack, at place) (*Problem, error) {
	p := &Problem{
		Pack: pack, ID: pack.ID + "/" + e.ID, Title: cmp.Or(oneLine(e.Title), e.ID),
		Topic: cmp.Or(oneLine(e.Topic), pack.Title), Difficulty: cmp.Or(strings.ToLower(e.Difficulty), "medium"),
		Question: prose(e.Question), Starter: strings.TrimSpace(e.Starter), Explanation: prose(e.Explanation),
		Solutions: trimEach(e.Solutions), Wrong: trimEach(e.Wrong), Practises: e.Practises, PlacesOut: e.PlacesOut,
		Points: *cmp.Or(e.Points, new(1.0)), place: at, harmless: e.Harmless,
		Rules: tutor.Rules{Require: e.Require, Forbid: e.Forbid, Columns: trimEach(e.Columns)},
	}
	switch {
	case !validID(e.ID):
		return nil, at.errorf("id", 0, idRule, maxID)
	case p.Question == "":
		return nil, at.errorf("question", 0, "%s has no question", p.ID)
	case len(p.Solutions) == 0:
		return nil, at.errorf("solutions", 0, "%s has no solutions", p.ID)
	case !slices.Contains(difficulties, p.Difficulty):
		return nil, at.errorf("difficulty", 0, "difficulty must be one of %s, not %q", strings.Join(difficulties, ", "), e.Difficulty)
	case !(p.Points >= 0 && p.Points <= maxPoints): // written so that NaN fails too
		return nil, at.errorf("points", 0, "points must be from 0 to %d", maxPoints)
	}
	return p, p.readRules()
}

func trimEach(queries []string) []string {
	for i, text := range queries {
		queries[i] = strings.TrimSpace(text)
	}
	return queries
}

// loadLessons gives each topic the pack's own lesson, or else the built-in one.
func (f folder) loadLessons(pack *Pack) error {
	own, err := f.lessons()
	if err != nil {
		return err
	}
	for _, problem := range pack.Problems {
		if topic, known := pack.topicNamed(problem.Topic); known {
			problem.Topic = topic
		} else {
			pack.topics = append(pack.topics, problem.Topic)
		}
	}
	pack.Lessons, pack.lessonTables = map[string]string{}, map[string]string{}
	lessons := slices.Concat(builtinLessons(), own)
	for i, lesson := range lessons {
		if topic, known := pack.topicNamed(lesson.topic); known {
			pack.Lessons[topic], pack.lessonTables[topic] = lesson.text, lesson.tables
		} else if i >= len(builtinLessons()) {
			pack.warn(lesson.file, 1, "no problem has the topic %q, so this lesson is never shown", lesson.topic)
		}
	}
	pack.warnOfMisspeltTopics(lessons)
	pack.spellPlacements(lessons)
	return nil
}
