package handin

import (
	"cmp"
	"html"
	"path"
	"regexp"
	"strconv"
	"strings"
)

// A sender is whoever a file is from, as far as its path tells.
type sender struct {
	name   string
	id     string // Canvas' user id, or Moodle's participant number
	canvas bool
}

// An origin is what an LMS has written into a path.
type origin struct {
	sender
	own    string // the name that the student gave the file
	upload int    // Canvas' id of the upload, which grows with time
	late   bool
	typed  bool // into the LMS's own editor, and so it is HTML
}

var (
	// lovelaceada_LATE_1001_55501_q1.sql, and for a text entry lovelaceada_1001_text.html
	canvasName = regexp.MustCompile(`^(.+?)([_-](?i:late))?_(\d+)_(?:(\d{3,18})_(.+)|((?:text|link)\.html))$`)
	// Ada Lovelace_123_assignsubmission_file_q1.sql, or the same without q1.sql as a folder
	moodleName = regexp.MustCompile(`^(.+)_(\d+)_assignsubmission_(file|onlinetext)(?:_(.*))?$`)
)

// originOf reads the first part of a path that Canvas or Moodle has named.
func originOf(name string) (origin, bool) {
	parts := strings.Split(name, "/")
	for i, part := range parts {
		var o origin
		if m := moodleName.FindStringSubmatch(part); m != nil {
			o = origin{sender: sender{name: m[1], id: m[2]}, own: m[4], typed: m[3] == "onlinetext"}
		} else if m := canvasName.FindStringSubmatch(part); m != nil && (i == len(parts)-1 || strings.EqualFold(path.Ext(part), ".zip")) {
			upload, _ := strconv.Atoi(m[4]) // a text entry has none
			o = origin{sender{m[1], m[3], true}, cmp.Or(m[5], m[6]), upload, m[2] != "", m[6] == "text.html"}
		} else {
			continue
		}
		if i < len(parts)-1 {
			o.own = parts[len(parts)-1]
		}
		o.typed = o.typed && path.Ext(o.own) == ".html"
		return o, true
	}
	return origin{}, false
}

var (
	pageHead  = regexp.MustCompile(`(?is)<head\b.*?</head>|<h1\b.*?</h1>`) // Canvas puts the student's name in a title
	lineBreak = regexp.MustCompile(`(?i)<br\b[^>]*>|</(p|div|li|pre|tr|h\d)>`)
	tag       = regexp.MustCompile(`<[A-Za-z/!][^>]*>`)
)

// plainText is what a student typed into a page.
func plainText(page string) string {
	page = lineBreak.ReplaceAllString(pageHead.ReplaceAllString(page, ""), "\n")
	return strings.TrimSpace(strings.ReplaceAll(html.UnescapeString(tag.ReplaceAllString(page, "")), "\u00a0", " "))
}
