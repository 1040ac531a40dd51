package handin

import (
	"regexp"
	"slices"
	"strings"

	"qrhint/problems"
)

// A piece is a line of code, or a comment that starts a line. Quotes are not followed, so that one left open in an
// answer cannot swallow the answers after it.
type piece struct {
	start, end int
	comment    bool
}

// plainHeading is a heading that lacks the marks of a comment, and could be no SQL.
var plainHeading = regexp.MustCompile(`(?i)^(?:((?:question|exercise|problem) +\d+[a-h]?[.:)]?|q\d+[a-h]?:)(?:$|\s)|(q?\d+[a-h]?[.:)])\s+(?:select|with)\s)`)

func pieces(text string) (all []piece) {
	for at := 0; ; {
		rest := strings.TrimLeft(text[at:], " \t\n\u00a0")
		if rest == "" {
			return all
		}
		line, _, _ := strings.Cut(rest, "\n")
		p := piece{start: len(text) - len(rest), comment: true}
		length := len(line)
		switch m := plainHeading.FindStringSubmatch(line); {
		case strings.HasPrefix(line, "/*"):
			if end := strings.Index(rest[2:], "*/"); end >= 0 {
				length = end + len("/**/")
			}
		case strings.HasPrefix(line, "--"), strings.HasPrefix(line, "#"), strings.HasPrefix(line, "//"):
		case m != nil:
			length = len(m[1] + m[2])
		default:
			p.comment = false
		}
		p.end = p.start + length
		all, at = append(all, p), p.end
	}
}

// A heading is a comment that names a problem.
type heading struct {
	title   string
	problem *problems.Problem // nil if the pack has no such
	counted bool              // by its number
	sure    bool              // "Q2" is, while "2. Join the tables" may be a step of an answer
}

const ornaments = "-#/*=_~[(<> \t\n\u00a0"

var (
	numberedHeading = regexp.MustCompile(`(?i)^(?:(?:answer|solution) (?:to|for) )?(?:(` + questionWords + `)|(` + looseWords + `))?[\x{a0} .#_-]*` +
		`(\d{1,3})(?:[.-]\d{1,2}\b)?(?:[.-]?([a-h])\b| ?\(([a-h])\)| ([a-h])(?:\)|$))?`)
	// endOfHeading is what may follow a heading: nothing, or a mark and then anything.
	endOfHeading = regexp.MustCompile(`^[\s\x{a0}]*(?:$|[.:)\]](?:\D|$)|[-–—(\[*=#>_~])`)
	subdivided   = regexp.MustCompile(`\d[.-]\d`)
)

func (c catalogue) heading(comment string) (h heading, ok bool) {
	line, _, _ := strings.Cut(strings.TrimLeft(comment, ornaments), "\n")
	if p, end := c.starting(line, 0); p != nil && endOfHeading.MatchString(line[end:]) && !subdivided.MatchString(line[end-1:min(end+2, len(line))]) {
		return heading{title: line[:end], problem: p, sure: line[0] > '9'}, true
	}
	for _, p := range c.problems {
		if p.Title != "" && strings.EqualFold(strings.TrimRight(line, ornaments+":]"), p.Title) {
			return heading{title: p.Title, problem: p, sure: true}, true
		}
	}
	m := numberedHeading.FindStringSubmatch(line)
	if m == nil {
		return h, false
	}
	rest, worded := line[len(m[0]):], m[1] != ""
	ends := endOfHeading.MatchString(rest)
	if !ends && (m[1]+m[2] == "" || !strings.HasPrefix(rest, " ")) { // "3 rows", "q1x"
		return h, false
	}
	h = heading{title: m[0], counted: true, sure: worded && ends}
	if !subdivided.MatchString(m[0]) {
		h.problem = c.number(m[3], m[4]+m[5]+m[6])
	}
	return h, true
}

// A section is the code under a heading. That above the first has an empty one.
type section struct {
	heading
	start, end int // equal if there is no code
}

// answer is the section's code, on the lines that it has in the file, so that feedback names them rightly.
func (s section) answer(text string) string {
	return strings.Repeat("\n", strings.Count(text[:s.start], "\n")) + text[s.start:s.end]
}

var (
	statementStart = regexp.MustCompile(`(?i)^[(\s]*(?:select|with|insert|update|delete|create|values)\b`)
	unfinished     = regexp.MustCompile(`(?i)(?:[(,]|\b(?:union|all|intersect|except|as))\s*(?:--.*)?$`)
	finished       = regexp.MustCompile(`;\s*(?:--.*|#.*)?$`)
)

// sections cuts a text at its headings. It gives none if there are none.
func (c catalogue) sections(text string) []section {
	all := pieces(text)
	headings, surely := map[int]heading{}, map[*problems.Problem]bool{}
	for i, p := range all {
		if !p.comment {
			continue
		}
		if h, ok := c.heading(text[p.start:p.end]); ok {
			headings[i] = h
			surely[h.problem] = surely[h.problem] || h.sure && h.problem != nil
		}
	}
	cut, lastCode := []section{{}}, ";"
	for i, p := range all {
		open := &cut[len(cut)-1]
		switch h, ok := headings[i]; {
		case !p.comment:
			if open.start == open.end {
				open.start = p.start
			}
			open.end, lastCode = p.end, text[p.start:p.end]
		case !ok:
		case h.sure:
			cut = append(cut, section{heading: h})
		case surely[h.problem], open.sure && open.start == open.end && h.problem == nil:
		case finished.MatchString(lastCode), !unfinished.MatchString(lastCode) && startsStatement(text, all[i:]) && !awaitsBody(text[open.start:open.end]):
			cut = append(cut, section{heading: h})
		}
	}
	if len(cut) == 1 {
		return nil
	}
	return cut
}

// startsStatement looks at the first code among some pieces.
func startsStatement(text string, rest []piece) bool {
	i := slices.IndexFunc(rest, func(p piece) bool { return !p.comment })
	return i < 0 || statementStart.MatchString(text[rest[i].start:])
}

// awaitsBody reports whether some code is only the entries of a WITH.
func awaitsBody(code string) bool {
	if !strings.HasPrefix(strings.ToLower(code), "with") {
		return false
	}
	depth := 0
	return !anyQuery.MatchString(strings.Map(func(r rune) rune {
		switch r {
		case '(':
			depth++
		case ')':
			depth--
		}
		if depth > 0 {
			return ' '
		}
		return r
	}, code))
}

var anyQuery = regexp.MustCompile(`(?i)\b(?:select|insert|update|delete)\b`)

// isIdle reports whether a section answers nothing: it is empty, or above the headings holds only the likes of USE.
func (s section) isIdle(text string) bool {
	return s.start == s.end || s.title == "" && !anyQuery.MatchString(text[s.start:s.end])
}
