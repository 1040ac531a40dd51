package handin

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"qrhint/internal/roster"
)

// identify gives each pile a person and a name of its own. With a roster, it joins the piles of one person, and
// adds an empty one for each who handed nothing in.
func (c *collector) identify(piles []*pile) (class []*pile) {
	for _, person := range c.Roster {
		class = append(class, &pile{sender: sender{name: person.Login}, person: person, listed: true})
	}
	for _, p := range piles {
		i := find(c.Roster, p.sender)
		if i < 0 {
			if p.person = (roster.Person{Name: p.name, ID: p.id}); p.id == "" {
				p.person.Login, _ = roster.ParseLogin(p.name) // or none, if the name is no login
			}
			if c.Roster != nil {
				c.warnings = append(c.warnings, fmt.Errorf("%s fits nobody on the roster, or more than one, and is graded under that name", p.name))
			}
			class = append(class, p)
			continue
		}
		own := class[i]
		own.candidates, own.late = append(own.candidates, p.candidates...), own.late || p.late
		own.person.ID = cmp.Or(p.id, own.person.ID) // Moodle numbers the participants anew for each assignment
	}
	namesakes := map[string]int{}
	for _, p := range class {
		namesakes[p.name]++
	}
	for _, p := range class {
		if namesakes[p.name] > 1 && p.id != "" {
			p.name += "_" + p.id
		}
	}
	return class
}

// find returns the index of the one person whom the surest test fits, or -1.
func find(people roster.Roster, from sender) int {
	if len(people) == 0 {
		return -1
	}
	untagged := homeworkTag.ReplaceAllString(from.name, "")
	words := wordsOf(untagged)
	// isKey reports whether a text is one by which the school knows the person.
	isKey := func(p roster.Person, text string) bool {
		user, _, _ := strings.Cut(p.Login, "@")
		return slices.ContainsFunc([]string{p.Login, p.Email, p.Number, user}, func(key string) bool { return key != "" && strings.EqualFold(key, text) })
	}
	for _, fits := range []func(roster.Person) bool{
		func(p roster.Person) bool { return from.id != "" && p.ID == from.id },
		func(p roster.Person) bool { return from.id == "" && strings.EqualFold(p.Login, from.name) },
		func(p roster.Person) bool { return from.id == "" && isKey(p, from.name) },
		func(p roster.Person) bool { return (!from.canvas || p.ID == "") && isName(p.Name, words) },
		func(p roster.Person) bool { return from.id != "" && p.ID == "" && isKey(p, from.name) },
		func(p roster.Person) bool { return from.id == "" && isKey(p, untagged) },
	} {
		if i := slices.IndexFunc(people, fits); i >= 0 {
			if slices.ContainsFunc(people[i+1:], fits) {
				return -1
			}
			return i
		}
	}
	return -1
}

// homeworkTag tells ada_hw1, which is ada's, from ada_king, who is another student.
var homeworkTag = regexp.MustCompile(strings.ReplaceAll(`(?i)^(?:TAG[-_ ])+|(?:[-_ ]TAG)+$`,
	"TAG", `(?:hw|homework|lab|assignment|pset|week|answers?|final)[-_ ]?\d*`))

// wordsOf folds a name, and drops its accents and signs.
func wordsOf(name string) []string {
	return strings.Fields(strings.Map(func(r rune) rune {
		switch {
		case unicode.IsLetter(r) || unicode.IsDigit(r):
			return unicode.ToLower(r)
		case unicode.Is(unicode.Mn, r):
			return -1
		}
		return ' '
	}, norm.NFD.String(name)))
}

// isName compares names that may be run together, and have either part first: "Ada Lovelace" and "lovelaceada".
func isName(name string, written []string) bool {
	words, joined := wordsOf(name), strings.Join(written, "")
	for cut := range words {
		if strings.Join(slices.Concat(words[cut:], words[:cut]), "") == joined {
			return true
		}
	}
	return false
}
