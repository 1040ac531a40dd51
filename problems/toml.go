package problems

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"qrhint/internal/textfile"
)

// place is a table of a TOML file. Lines are worked out only when there is a fault to report.
type place struct {
	file, text string
	table      int // 0 for the top level, n for the nth [[problem]]
}

// line returns the line on which a key of the table has its value, or the given item of it. For a key that is not
// there it returns the table's.
func (p place) line(key string, item int) int {
	var parser unstable.Parser
	parser.Reset([]byte(p.text))
	table, offset := 0, 0
	for table <= p.table && parser.NextExpression() {
		node := parser.Expression()
		keys := node.Key()
		keys.Next()
		if node.Kind == unstable.ArrayTable {
			if table++; table == p.table {
				offset = int(keys.Node().Raw.Offset)
			}
		}
		if node.Kind != unstable.KeyValue || table != p.table || string(keys.Node().Data) != key {
			continue
		}
		offset = int(keys.Node().Raw.Offset)
		for i, items := 0, node.Value().Children(); i <= item && items.Next(); i++ {
			offset = max(offset, int(items.Node().Raw.Offset))
		}
	}
	return textfile.LineAt(p.text, offset)
}

func (p place) errorf(key string, item int, format string, args ...any) error {
	if p.file == "" { // the problem was built in code
		return fmt.Errorf(format, args...)
	}
	return textfile.Errorf(p.file, p.line(key, item), format, args...)
}

var (
	wrongType = regexp.MustCompile(`^cannot (?:decode|store) .*of type (\S+)$`)
	unclosed  = regexp.MustCompile(`^unterminated \w+ string|strings cannot have new lines`)
)

// lookalikeAt names what a word processor or a web page put in the place of a plain character.
func lookalikeAt(text string, line, column int) string {
	lines := strings.Split(text, "\n")
	if line < 1 || line > len(lines) || column < 1 || column > len(lines[line-1]) {
		return ""
	}
	switch r, _ := utf8.DecodeRuneInString(lines[line-1][column-1:]); r {
	case '\u00a0':
		return "a no-break space"
	case '“', '”', '‘', '’':
		return "a curly quote"
	}
	return ""
}

// decode reads the file into a struct, and refuses keys that the struct lacks, which are mostly misspellings.
func decode[T any](p place, into *T) error {
	err := toml.NewDecoder(strings.NewReader(p.text)).DisallowUnknownFields().Decode(into)
	if strict, ok := errors.AsType[*toml.StrictMissingError](err); ok {
		line, _ := strict.Errors[0].Position()
		key := strict.Errors[0].Key()
		return textfile.Errorf(p.file, line, "unknown key %q", key[len(key)-1])
	}
	if fault, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, column := fault.Position()
		message := strings.TrimPrefix(fault.Error(), "toml: ")
		if match := wrongType.FindStringSubmatch(message); match != nil {
			wanted := map[string]string{
				"[]problems.problemEntry": "a table under [[problem]]", "[]string": `a list, such as ["a", "b"]`,
				"int": "a whole number", "float64": "a number", "bool": "true or false",
				"map[string]string": `a table of texts, such as { "a" = "b" }`,
			}
			message = "this value must be " + cmp.Or(wanted[match[1]], "text in quotes")
		}
		if unclosed.MatchString(message) {
			message = `the quote on this line is not closed; add the closing quote, or put text of several lines between """ and """`
		} else if _, quotes, ok := strings.Cut(message, "string not terminated by "); ok {
			line = textfile.LineAt(p.text, max(strings.LastIndex(p.text, quotes), 0))
			message = "the text that starts here has no closing " + quotes
		}
		if what := lookalikeAt(p.text, line, column); what != "" {
			message = what + " cannot stand here; type a plain one"
		}
		return textfile.Errorf(p.file, line, "%s", message)
	}
	if err != nil {
		return textfile.Errorf(p.file, 0, "%s", strings.TrimPrefix(err.Error(), "toml: "))
	}
	return nil
}
