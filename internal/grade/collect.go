// Package grade finds the answers in a folder of submissions, checks them, and writes the gradebook.
package grade

import (
	"cmp"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"qrhint/internal/textfile"
	"qrhint/problems"
)

// Answer is what one student handed in for one problem.
type Answer struct {
	Student string
	Problem *problems.Problem
	Files   []string // below the folder; none if the answer is missing, several if it is not clear which counts
	Stray   string   // all that the student handed in, if its name tells neither the problem nor where their own name ends
}

// Folder is the submissions of a class.
type Folder struct {
	Answers []Answer // one for each student and problem, by student
	Ignored []error  // why each other file is no answer

	files    fs.FS
	problems int // answers of each student
}

// Collect finds the answers below dir to a set of problems of one pack. With alone, all of them are one student's.
func Collect(dir string, set []*problems.Problem, alone bool) (*Folder, error) {
	absolute, err := filepath.Abs(dir)
	if err == nil {
		_, err = os.ReadDir(dir)
	}
	if err != nil {
		return nil, textfile.Unreadable(dir, err)
	}
	c := collector{
		Folder: &Folder{files: os.DirFS(dir), problems: len(set)}, dir: dir, set: set, alone: alone, owner: filepath.Base(absolute),
		handedIn: map[string]map[*problems.Problem][]string{},
	}
	if alone {
		c.enrol(c.owner)
	}
	_ = fs.WalkDir(c.files, ".", c.visit) // visit keeps the errors, and goes on
	strays := c.enrolStrays()
	for _, student := range slices.Sorted(maps.Keys(c.handedIn)) {
		for _, problem := range set {
			c.Answers = append(c.Answers, Answer{student, problem, c.choose(c.handedIn[student][problem]), strays[student]})
		}
	}
	return c.Folder, nil
}

type collector struct {
	*Folder
	dir      string
	set      []*problems.Problem
	alone    bool
	owner    string // of the files that name no student
	handedIn map[string]map[*problems.Problem][]string
	strays   []string // files outside the students' folders that answer no problem
}

// enrolStrays takes each stray file that is not named after a known student for a student of its own, so that
// nobody is left out of the gradebook. It returns the file of each.
func (c *collector) enrolStrays() map[string]string {
	files := map[string]string{}
	for _, file := range c.strays {
		if student := copyMark.ReplaceAllString(stemOf(file), ""); c.handedIn[student] == nil {
			c.enrol(student)
			files[student] = file
		}
	}
	return files
}

func (c *collector) enrol(student string) {
	if c.handedIn[student] == nil {
		c.handedIn[student] = map[*problems.Problem][]string{}
	}
}

func (c *collector) ignore(file, why string) {
	c.Ignored = append(c.Ignored, fmt.Errorf("%s: not graded: %s", filepath.Join(c.dir, file), why))
}

func (c *collector) visit(file string, entry fs.DirEntry, err error) error {
	folder, _, inFolder := strings.Cut(file, "/")
	switch {
	case err != nil:
		c.Ignored = append(c.Ignored, textfile.Unreadable(filepath.Join(c.dir, file), err))
	case file == ".":
	case textfile.IsLitter(entry.Name()) && entry.IsDir():
		return fs.SkipDir
	case textfile.IsLitter(entry.Name()):
	case entry.IsDir() && !c.alone:
		c.enrol(folder)
	case !entry.IsDir():
		problem, student := c.match(entry.Name())
		if problem == nil {
			c.ignore(file, "its name does not end in the id of a problem")
			if !inFolder && !c.alone && !isGradebook(file) {
				c.strays = append(c.strays, file)
			}
			break
		}
		if c.alone {
			student = ""
		} else if inFolder {
			student = folder
		}
		student = cmp.Or(student, c.owner)
		c.enrol(student)
		c.handedIn[student][problem] = append(c.handedIn[student][problem], file)
	}
	return nil
}

const separators = "-_ ."

// copyMark is what browsers and file managers add to a name that is taken.
var copyMark = regexp.MustCompile(`(?i)( ?\(\d+\)| \(copy\)|( -)? copy( \d+)?)+$`)

func stemOf(name string) string {
	stem := strings.TrimSuffix(name, path.Ext(name))
	if inner := copyMark.ReplaceAllString(stem, ""); isText(inner) { // Notepad saves rank.sql as rank.sql.txt
		return strings.TrimSuffix(inner, path.Ext(inner))
	}
	return stem
}

// match finds the problem that a file answers, which may be one of the pack's that is not set, and returns what
// stands before its id. Where only one problem is set, any text file that names no other answers it.
func (c *collector) match(name string) (problem *problems.Problem, before string) {
	stem := stemOf(name)
	if problem, before = c.ending(stem); problem != nil { // first, since an id may itself end in "copy"
		return problem, before
	}
	stem = copyMark.ReplaceAllString(stem, "")
	if problem, before = c.ending(stem); problem == nil && len(c.set) == 1 && isText(name) {
		return c.set[0], stem
	}
	return problem, before
}

// ending finds the problem whose id ends a stem, the longest if several do.
func (c *collector) ending(stem string) (problem *problems.Problem, before string) {
	before = stem
	for _, p := range c.set[0].Pack.Problems {
		id := path.Base(p.ID)
		cut := len(stem) - len(id)
		if cut >= 0 && cut < len(before) && sameWords(stem[cut:], id) && (cut == 0 || strings.IndexByte(separators, stem[cut-1]) >= 0) {
			problem, before = p, stem[:cut]
		}
	}
	return problem, strings.TrimRight(before, separators)
}

var oneSeparator = strings.NewReplacer("_", "-", " ", "-")

func sameWords(a, b string) bool {
	return strings.EqualFold(oneSeparator.Replace(a), oneSeparator.Replace(b))
}

func isText(name string) bool {
	extension := strings.ToLower(path.Ext(name))
	return extension == ".sql" || extension == ".txt"
}

// isGradebook knows what an earlier run may have written into the folder.
func isGradebook(name string) bool {
	extension := strings.ToLower(path.Ext(name))
	return extension == ".csv" || extension == ".json"
}

// choose sets aside a screenshot or a document that stands beside a text file of the same name.
func (c *collector) choose(files []string) []string {
	if !slices.ContainsFunc(files, isText) {
		return files
	}
	return slices.DeleteFunc(files, func(file string) bool {
		if !isText(file) {
			c.ignore(file, "there is a .sql or .txt file for the same problem")
		}
		return !isText(file)
	})
}

// read returns the query of an answer that has files.
func (f *Folder) read(answer Answer) (string, error) {
	if len(answer.Files) > 1 {
		return "", fmt.Errorf("several files answer this problem, and only one may: %s", strings.Join(answer.Files, ", "))
	}
	name := answer.Files[0]
	// A link could lead to the solution or to another's work, and a pipe would never end.
	if info, err := fs.Lstat(f.files, name); err == nil && !info.Mode().IsRegular() {
		return "", textfile.Errorf(name, 0, "this is a link or a device, not a plain file")
	}
	return textfile.ReadFS(f.files, name, name)
}
