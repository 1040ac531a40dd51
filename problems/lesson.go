package problems

import (
	"regexp"
	"strings"

	"qrhint/internal/lessons"
	"qrhint/internal/textfile"
)

type lesson struct{ file, topic, text, tables string }

// tablesLine heads a built-in lesson, and names the built-in pack that its examples run on.
var tablesLine = regexp.MustCompile(`(?m)^<!-- tables: (\w+) -->$`)

func (f folder) lessons() ([]lesson, error) {
	files, err := f.list(lessonShelf)
	if err != nil {
		return nil, err
	}
	var all []lesson
	for _, file := range files {
		text, err := f.read(file)
		if err != nil {
			return nil, err
		}
		var tables string
		if found := tablesLine.FindStringSubmatch(text); found != nil {
			text, tables = strings.Replace(text, found[0], "", 1), found[1]
		}
		heading, body, _ := strings.Cut(strings.TrimSpace(text), "\n")
		topic, ok := strings.CutPrefix(heading, "# ")
		if !ok {
			return nil, textfile.Errorf(f.name(file), 1, `a lesson starts with its topic, such as "# Joins"`)
		}
		all = append(all, lesson{file: f.name(file), topic: oneLine(topic), text: prose(body), tables: tables})
	}
	return all, nil
}

// prose joins the lines of each paragraph, so that a view can wrap them to its own width. Indented lines and
// the items of a list stay apart.
func prose(text string) string {
	var out strings.Builder
	open := false // the last line may be continued
	for line := range strings.Lines(textfile.Clean(text)) {
		line = strings.TrimRight(line, " \t\n")
		plain := line != "" && line[0] != ' ' && line[0] != '\t' && line != lessons.Divider
		if open && plain && !strings.HasPrefix(line, "- ") {
			out.WriteByte(' ')
		} else {
			out.WriteByte('\n')
		}
		out.WriteString(line)
		open = plain
	}
	return strings.Trim(out.String(), "\n")
}

func oneLine(text string) string { return strings.Join(strings.Fields(textfile.Clean(text)), " ") }
