package handin

import (
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"qrhint/problems"
)

const (
	separators = "-_ ."
	// questionWords surely stand before the number of a question. looseWords may also count the steps of one answer.
	questionWords = `question|exercise|problem|prob|ques|qn|qu|ex|q`
	looseWords    = `query|task|answer|ans|solution|part|no|p`
)

// A catalogue finds the problems of a pack by the names that students give them.
type catalogue struct {
	problems []*problems.Problem
	numbered map[string]*problems.Problem // by labels such as "3" and "3a"
	// byPlace says that no id has a number, so that the numbers are the problems' places in the pack.
	byPlace bool
}

var (
	numberInName = regexp.MustCompile(`(?i)(?:^|[-_ .\d])((?:` + questionWords + `|` + looseWords + `)[-_ .#]*(\d{1,3})(?:[-_ .]?([a-h]))?)(?:$|[-_ .(])`)
	numberFirst  = regexp.MustCompile(`(?i)^((\d{1,2})([a-h])?)(?:$|[-_ .)])`)
)

// label gives a number one spelling.
func label(digits, letter string) string {
	n, _ := strconv.Atoi(digits)
	return strconv.Itoa(n) + strings.ToLower(letter)
}

func newCatalogue(pack *problems.Pack) catalogue {
	c := catalogue{problems: pack.Problems, numbered: map[string]*problems.Problem{}}
	// "01-joins" has a number among others of its kind, but "3-way-join" has none.
	allLead := !slices.ContainsFunc(pack.Problems, func(p *problems.Problem) bool { return !numberFirst.MatchString(path.Base(p.ID)) })
	for _, p := range pack.Problems {
		id := path.Base(p.ID)
		m := numberInName.FindStringSubmatch(id)
		if first := numberFirst.FindStringSubmatch(id); m == nil && first != nil && (allLead || first[1] == id) {
			m = first
		}
		if m == nil {
			continue
		}
		if _, taken := c.numbered[label(m[2], m[3])]; taken {
			p = nil // the number does not tell them apart
		}
		c.numbered[label(m[2], m[3])] = p
	}
	if c.byPlace = len(c.numbered) == 0; c.byPlace {
		for i, p := range pack.Problems {
			c.numbered[strconv.Itoa(i+1)] = p
		}
	}
	return c
}

// number finds a problem by its number. "3a" is taken for 3 if that has no parts.
func (c catalogue) number(digits, letter string) *problems.Problem {
	if p, ok := c.numbered[label(digits, letter)]; ok {
		return p
	}
	return c.numbered[label(digits, "")]
}

// A reading is what the name of a file says.
type reading struct {
	problem *problems.Problem // nil if it names none, or several
	rest    string            // of the name, which may be the student's
	version int               // the 2 of q1-2.sql, as Canvas marks a resubmission
	counted bool              // the problem was found by a number, and not by its id
}

var (
	// copyMark is what browsers and file managers add to a name that is taken.
	copyMark    = regexp.MustCompile(`(?i)( ?\(\d+\)| \(copy\)|( -)? copy( \d+)?)+$`)
	versionMark = regexp.MustCompile(`-(\d{1,2})$`)
	decoration  = regexp.MustCompile(`(?i)^(?:[-_ .()]|final|fixed|new|latest|updated?|revised|corrected|answers?|solution|submission|sql|v(?:ersion)? ?\d+)*$`)
	subNumber   = regexp.MustCompile(`^[-_ .]*(?:(?i:and|to)[-_ .]*)?\d{1,2}(?:$|[-_ .])`)
)

func stemOf(name string) string {
	stem := strings.TrimSuffix(name, path.Ext(name))
	if inner := copyMark.ReplaceAllString(stem, ""); isText(inner) { // Notepad saves rank.sql as rank.sql.txt
		return strings.TrimSuffix(inner, path.Ext(inner))
	}
	return stem
}

func isText(name string) bool {
	extension := strings.ToLower(path.Ext(name))
	return extension == ".sql" || extension == ".txt"
}

// read takes the surest reading of a file's name: an id at its end, an id elsewhere, a number.
func (c catalogue) read(name string) reading {
	stem := stemOf(name)
	if r := c.ending(stem); r.problem != nil { // first, since an id may itself end in "copy" or "-2"
		return r
	}
	stem = copyMark.ReplaceAllString(stem, "")
	if r := c.ending(stem); r.problem != nil {
		return r
	}
	bare, version := stem, 0
	if m := versionMark.FindStringSubmatch(stem); m != nil {
		bare = strings.TrimSuffix(stem, m[0])
		version, _ = strconv.Atoi(m[1])
	}
	for _, r := range []reading{c.ending(bare), c.within(bare), c.counted(bare)} {
		if r.problem != nil {
			r.version = version
			return r
		}
	}
	if r := c.counted(stem); r.problem != nil { // question-2
		return r
	}
	return reading{rest: stem, version: version}
}

var oneSeparator = strings.NewReplacer("_", "-", " ", "-", ".", "-")

// idAt reports whether a problem's id stands by itself at an offset of a text.
func idAt(text string, at int, p *problems.Problem) bool {
	id := path.Base(p.ID)
	end := at + len(id)
	return at >= 0 && end <= len(text) && strings.EqualFold(oneSeparator.Replace(text[at:end]), oneSeparator.Replace(id)) &&
		(at == 0 || strings.IndexByte(separators, text[at-1]) >= 0) && (end == len(text) || strings.IndexByte(separators+"(:", text[end]) >= 0)
}

// ending finds the problem whose id ends a stem, the longest if several do.
func (c catalogue) ending(stem string) reading {
	r := reading{rest: stem}
	for _, p := range c.problems {
		if cut := len(stem) - len(path.Base(p.ID)); cut < len(r.rest) && idAt(stem, cut, p) {
			r = reading{problem: p, rest: stem[:cut]}
		}
	}
	r.rest = strings.TrimRight(r.rest, separators)
	return r
}

// starting finds the problem whose id stands at an offset, the longest if several do.
func (c catalogue) starting(text string, at int) (found *problems.Problem, end int) {
	for _, p := range c.problems {
		if idAt(text, at, p) && at+len(path.Base(p.ID)) > end {
			found, end = p, at+len(path.Base(p.ID))
		}
	}
	return found, end
}

// within finds an id that something follows, as in long-books_final.
func (c catalogue) within(stem string) reading {
	for at := range len(stem) {
		if p, end := c.starting(stem, at); p != nil {
			return c.around(stem, at, end, p)
		}
	}
	return reading{}
}

// counted finds a number, as in "Question 3" and "1".
func (c catalogue) counted(stem string) reading {
	m := numberInName.FindStringSubmatchIndex(stem)
	if m == nil {
		m = numberFirst.FindStringSubmatchIndex(stem)
	}
	if m == nil {
		return reading{}
	}
	r := c.around(stem, m[2], m[3], c.number(stem[m[4]:m[5]], stem[max(m[6], 0):max(m[7], 0)]))
	r.counted = true
	return r
}

// around reads what stands beside a problem's name. A second problem there, as in q1_q2 or q1_2, leaves it open.
func (c catalogue) around(stem string, start, end int, p *problems.Problem) reading {
	before, after := strings.TrimRight(stem[:start], separators), stem[end:]
	if subNumber.MatchString(after) || numberInName.MatchString(after) || c.within(after).problem != nil {
		return reading{}
	}
	if before == "" && !decoration.MatchString(after) {
		before = strings.Trim(after, separators)
	}
	return reading{problem: p, rest: before}
}
