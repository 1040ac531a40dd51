// Package handin finds whose answer to what each file of a folder or a zip is. It never guesses in silence: what it
// cannot place is named, and leaves open each answer that it could be.
package handin

import (
	"cmp"
	"fmt"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"qrhint/internal/roster"
	"qrhint/problems"
)

// Class is what was handed in.
type Class struct {
	Students []Student // by name
	Warnings []error   // of each file that is not graded
}

// Student is one student's work.
type Student struct {
	Name    string // which no other has
	Person  roster.Person
	Answers []Answer // one for each problem that is set
	Notes   []string // for the instructor
}

// Answer is what a student handed in for one problem.
type Answer struct {
	Problem *problems.Problem
	File    string // empty if the answer is missing
	Text    string
	// Doubt says why there is no text though something was handed in, so that a person must look.
	Doubt error
	// Placed says that the file is known to be for this problem.
	Placed bool
}

// Options says how to read a hand-in.
type Options struct {
	Alone  bool // all of it is one student's
	Roster roster.Roster
}

// Collect finds the answers in a folder or a zip to some problems of one pack.
func Collect(source string, set []*problems.Problem, options Options) (*Class, error) {
	t, err := readTree(source)
	if err != nil {
		return nil, err
	}
	absolute, err := filepath.Abs(source)
	if err != nil {
		return nil, err
	}
	c := collector{
		Options: options, catalogue: newCatalogue(set[0].Pack), source: source, set: set,
		owner: filepath.Base(absolute), piles: map[sender]*pile{}, warnings: t.faults,
	}
	if t.zipped {
		c.wrapper = t.wrapper()
		c.owner = cmp.Or(c.wrapper, strings.TrimSuffix(c.owner, ".zip"))
	}
	if c.Alone {
		c.pile(sender{name: c.owner})
	}
	for _, folder := range t.folders {
		c.enrol(folder, t)
	}
	for _, f := range t.files {
		c.take(f)
	}
	return c.class(), nil
}

type collector struct {
	Options
	catalogue
	source   string
	set      []*problems.Problem
	wrapper  string // the folder in a zip that holds all the rest
	owner    string // of the files that name no student
	piles    map[sender]*pile
	warnings []error
}

func (c *collector) pile(from sender) *pile {
	if c.piles[from] == nil {
		c.piles[from] = &pile{sender: from}
	}
	return c.piles[from]
}

func (c *collector) ignore(file, why string) {
	c.warnings = append(c.warnings, fmt.Errorf("%s: not graded: %s", filepath.Join(c.source, file), why))
}

// below takes the wrapper off a path.
func (c *collector) below(name string) string {
	if c.wrapper == "" {
		return name
	}
	return strings.TrimPrefix(name, c.wrapper+"/")
}

// enrol makes a student of a folder that is empty.
func (c *collector) enrol(folder string, t *tree) {
	if c.Alone || folder == c.wrapper || strings.Contains(c.below(folder), "/") {
		return
	}
	i, _ := slices.BinarySearchFunc(t.files, folder+"/", func(f file, prefix string) int { return cmp.Compare(f.path, prefix) })
	if i < len(t.files) && strings.HasPrefix(t.files[i].path, folder+"/") {
		return
	}
	o, _ := originOf(folder)
	c.pile(cmp.Or(o.sender, sender{name: c.below(folder)}))
}

// take puts the answers in a file on its sender's pile.
func (c *collector) take(f file) {
	o, fromLMS := originOf(f.path)
	if !fromLMS {
		o.own = path.Base(f.path)
	}
	if o.typed {
		f.text, o.own = plainText(f.text), "text.txt"
	}
	r := c.read(o.own)
	folder, _, inFolder := strings.Cut(c.below(f.path), "/")
	if (c.Alone || fromLMS || inFolder) && r.problem != nil && c.ending(strings.TrimSuffix(r.rest, "_and")).problem != nil {
		r = reading{} // q1_q2.sql, where q1 cannot be the student
	}
	switch {
	case c.Alone:
		o.sender = sender{name: c.owner}
	case fromLMS:
	case inFolder && strings.EqualFold(path.Ext(folder), ".zip"):
		o.name = cmp.Or(c.read(folder).rest, stemOf(folder))
	case inFolder:
		o.name = folder
	case r.problem == nil && isGradebook(f.path):
		c.ignore(f.path, "its name tells no problem")
		return
	case len(c.set) == 1 && r.counted && r.rest == "": // 1.sql and p2.sql may as well be students
		r = reading{}
		o.name = copyMark.ReplaceAllString(stemOf(o.own), "")
	default:
		o.name = cmp.Or(r.rest, c.owner)
	}
	p := c.pile(o.sender)
	p.late = p.late || o.late
	p.candidates = append(p.candidates, c.candidates(f, o, r)...)
}

// isGradebook knows what an earlier run may have written into the folder.
func isGradebook(name string) bool {
	extension := strings.ToLower(path.Ext(name))
	return extension == ".csv" || extension == ".json"
}

// candidates reads a file as one answer, or under its headings as several.
func (c *collector) candidates(f file, o origin, r reading) []candidate {
	whole := candidate{file: f, problem: r.problem, counted: r.counted, isText: isText(o.own), upload: o.upload, version: r.version}
	sections := slices.DeleteFunc(c.sections(f.text), func(s section) bool { return s.title == "" && s.isIdle(f.text) })
	elsewhere := func(s section) bool { return s.sure && s.problem != nil && s.problem != r.problem }
	switch {
	case len(sections) == 0:
		return []candidate{whole}
	case r.problem != nil && (len(sections) == 1 || !slices.ContainsFunc(sections, elsewhere)):
		// The name counts for more than the comments. Yet "# Q1" would be no comment to PostgreSQL.
		if len(sections) == 1 && !sections[0].isIdle(f.text) && !isComment(f.text[:sections[0].start]) {
			whole.text = sections[0].answer(f.text)
		}
		return []candidate{whole}
	}
	var parts []candidate
	for _, s := range sections {
		part := whole
		part.text, part.heading, part.isText = s.answer(f.text), cmp.Or(s.title, "the top"), true
		if s.title != "" {
			part.problem, part.counted, part.unsure = s.problem, s.counted, !s.sure
		}
		if !s.isIdle(f.text) {
			parts = append(parts, part)
		}
	}
	return parts
}

// isComment reports whether all the comments of a text without code are such in any dialect.
func isComment(text string) bool {
	return !slices.ContainsFunc(pieces(text), func(p piece) bool {
		return !strings.HasPrefix(text[p.start:], "--") && !strings.HasPrefix(text[p.start:], "/*")
	})
}

// class makes students of the piles.
func (c *collector) class() *Class {
	piles := slices.SortedFunc(maps.Values(c.piles), func(a, b *pile) int { return cmp.Or(cmp.Compare(a.name, b.name), cmp.Compare(a.id, b.id)) })
	piles = c.identify(piles)
	for _, p := range piles {
		c.sort(p)
	}
	class := &Class{}
	for _, p := range piles {
		class.Students = append(class.Students, c.student(p, piles))
	}
	slices.SortStableFunc(class.Students, func(a, b Student) int { return cmp.Compare(a.Name, b.Name) })
	class.Warnings = c.warnings
	return class
}
