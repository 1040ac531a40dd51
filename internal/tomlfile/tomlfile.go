// Package tomlfile reads TOML that people write, and names the line of each fault.
package tomlfile

import (
	"cmp"
	"errors"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"qrhint/internal/textfile"
)

// Place is a table of a file. Lines are worked out only when there is a fault to report.
type Place struct {
	File, Text string
	Array      string // the name in the table's [[header]]; empty for the top level
	Index      int    // among the tables with that name, from 0
}

// Line returns the line on which a key of the table has its value, or the given item of it. For a key that is not
// there it returns the table's.
func (p Place) Line(key string, item int) int {
	var parser unstable.Parser
	parser.Reset([]byte(p.Text))
	inside, passed, offset := p.Array == "", 0, 0
	for parser.NextExpression() {
		node := parser.Expression()
		keys := node.Key()
		keys.Next()
		name := string(keys.Node().Data)
		if node.Kind == unstable.ArrayTable || node.Kind == unstable.Table { // the decoder takes [name] for a list of one
			if inside = false; strings.EqualFold(name, p.Array) {
				inside, passed = passed == p.Index, passed+1
			}
			if inside {
				offset = int(keys.Node().Raw.Offset)
			}
		}
		if node.Kind != unstable.KeyValue || !inside || !strings.EqualFold(name, key) {
			continue
		}
		offset = int(keys.Node().Raw.Offset)
		for i, items := 0, node.Value().Children(); i <= item && items.Next(); i++ {
			offset = max(offset, int(items.Node().Raw.Offset))
		}
	}
	return textfile.LineAt(p.Text, offset)
}

// Errorf makes an error at the Line of a key.
func (p Place) Errorf(key string, item int, format string, args ...any) error {
	return textfile.Errorf(p.File, p.Line(key, item), format, args...)
}

var (
	// The type of the tables under [[name]] is called nameEntry.
	tableArray = regexp.MustCompile(`^\[\]\w+\.(\w+)Entry$`)
	wrongType  = regexp.MustCompile(`^cannot (?:decode|store) .*of type (\S+)$`)
	unclosed   = regexp.MustCompile(`^unterminated \w+ string|strings cannot have new lines`)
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

// Decode reads the file into a struct, and refuses keys that the struct lacks, which are mostly misspellings.
func Decode[T any](p Place, into *T) error {
	err := toml.NewDecoder(strings.NewReader(p.Text)).DisallowUnknownFields().EnableUnmarshalerInterface().Decode(into)
	if strict, ok := errors.AsType[*toml.StrictMissingError](err); ok {
		line, _ := strict.Errors[0].Position()
		key := strict.Errors[0].Key()
		return textfile.Errorf(p.File, line, "unknown key %q", key[len(key)-1])
	}
	if fault, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, column := fault.Position()
		message := strings.TrimPrefix(fault.Error(), "toml: ")
		if match := wrongType.FindStringSubmatch(message); match != nil {
			wanted := map[string]string{
				"[]string": `a list, such as ["a", "b"]`, "[]float64": "a list of numbers, such as [5, 10]",
				"int": "a whole number", "float64": "a number", "bool": "true or false",
				"map[string]string": `a table of texts, such as { "a" = "b" }`,
			}
			if entries := tableArray.FindStringSubmatch(match[1]); entries != nil {
				wanted[match[1]] = "a table under [[" + entries[1] + "]]"
			}
			message = "this value must be " + cmp.Or(wanted[match[1]], "text in quotes")
		}
		if unclosed.MatchString(message) {
			message = `the quote on this line is not closed; add the closing quote, or put text of several lines between """ and """`
		} else if _, quotes, ok := strings.Cut(message, "string not terminated by "); ok {
			line = textfile.LineAt(p.Text, max(strings.LastIndex(p.Text, quotes), 0))
			message = "the text that starts here has no closing " + quotes
		}
		if what := lookalikeAt(p.Text, line, column); what != "" {
			message = what + " cannot stand here; type a plain one"
		}
		return textfile.Errorf(p.File, line, "%s", message)
	}
	if err != nil {
		return textfile.Errorf(p.File, 0, "%s", strings.TrimPrefix(err.Error(), "toml: "))
	}
	return nil
}
