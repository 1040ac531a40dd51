package engine

import (
	"regexp/syntax"
	"slices"
	"strings"
	"unicode/utf8"

	"qrhint/internal/query"
)

// matcher finds where a regular expression matches in one text, and what its groups take. PostgreSQL wants the
// longest match at a place, and MySQL the first that its alternatives allow.
type matcher struct {
	m    *machine
	text string
	// Go cannot start within a text, so inside is the pattern after one character, which it may look back on.
	atStart, inside automaton
	groups          int
	ambiguous       bool // servers may share a match among the groups in another way than Go does
}

// span is a match: the start and end of the whole and of each group, in bytes, with -1 for a group that took no part.
type span []int

func (m *machine) matcher(e *query.Expr, text, pattern, flags string) (*matcher, error) {
	fold := e.Fold
	for _, flag := range flags {
		switch flag {
		case 'i', 'c':
			fold = flag == 'i'
		case 'g':
			if !strings.HasPrefix(e.Name, "regexp_replace") || !m.dialect.AdvancedRegexps {
				return nil, failure(`%s() does not support the "global" option`, e.Name)
			}
		default:
			return nil, &UnsupportedError{"the flag " + string(flag) + " of a regular expression"}
		}
	}
	source := m.regexpSource(text, pattern, fold)
	plain, err := m.compile(source)
	if err != nil {
		return nil, err
	}
	traits := traitsOf(plain.tree)
	longest := m.dialect.AdvancedRegexps && !traits.lazy
	// One lazy quantifier can make PostgreSQL want the shortest match of the whole.
	if m.dialect.AdvancedRegexps && traits.lazy && (traits.greedy || traits.alternates) && !endsAtEnd(plain.tree) {
		return nil, &UnsupportedError{"a regular expression with both greedy and lazy parts"}
	}
	r := &matcher{m: m, text: text, groups: plain.NumSubexp(), ambiguous: traits.ambiguous && m.dialect.AdvancedRegexps}
	if r.atStart, err = m.compile(`\A(` + source + `)`); err == nil {
		r.inside, err = m.compile(`\A(?s:.)(` + source + `)`)
	}
	if err == nil && longest {
		r.atStart.Longest()
		r.inside.Longest()
	}
	return r, err
}

type regexpTraits struct{ greedy, lazy, alternates, ambiguous bool }

func traitsOf(re *syntax.Regexp) regexpTraits {
	var t regexpTraits
	for _, sub := range re.Sub {
		inner := traitsOf(sub)
		t = regexpTraits{t.greedy || inner.greedy, t.lazy || inner.lazy, t.alternates || inner.alternates, t.ambiguous || inner.ambiguous}
		// The parser makes a(?:|b) of a|ab.
		t.ambiguous = t.ambiguous || re.Op == syntax.OpAlternate && sub.Op == syntax.OpEmptyMatch
	}
	switch re.Op {
	case syntax.OpAlternate:
		t.alternates = true
	case syntax.OpStar, syntax.OpPlus, syntax.OpQuest, syntax.OpRepeat:
		if lazy := re.Flags&syntax.NonGreedy != 0; re.Op != syntax.OpRepeat || re.Min != re.Max {
			t.greedy, t.lazy = t.greedy || !lazy, t.lazy || lazy
		}
		t.ambiguous = t.ambiguous || re.Op != syntax.OpQuest && re.MaxCap() > 0
	default:
	}
	return t
}

func endsAtEnd(re *syntax.Regexp) bool {
	return re.Op == syntax.OpEndText || re.Op == syntax.OpConcat && endsAtEnd(re.Sub[len(re.Sub)-1])
}

// all lists the matches from a character on, counted from 1. An empty match may follow another directly.
func (r *matcher) all(from int) ([]span, error) {
	var found []span
	at := 0
	for ; from > 1 && at <= len(r.text); from-- {
		at = r.after(at)
	}
	for at <= len(r.text) {
		pattern, start := r.atStart, 0
		if at > 0 {
			_, size := utf8.DecodeLastRuneInString(r.text[:at])
			pattern, start = r.inside, at-size
		}
		if err := r.m.spend(1 + (len(r.text)-at)*pattern.size/64); err != nil {
			return nil, err
		}
		match := pattern.FindStringSubmatchIndex(r.text[start:])
		if at = r.after(at); match == nil {
			continue
		}
		for i := range match {
			if match[i] >= 0 {
				match[i] += start
			}
		}
		found, at = append(found, match[2:]), max(at, match[3])
	}
	return found, nil
}

func (r *matcher) after(at int) int {
	_, size := utf8.DecodeRuneInString(r.text[at:])
	return at + max(size, 1)
}

// group is the text that a group took, where 0 is the whole match. It is NULL if the group took no part.
func (r *matcher) group(match span, n int) query.Value {
	r.m.markUnstable(n > 0 && r.ambiguous)
	if n > r.groups || match[2*n] < 0 {
		return query.Value{}
	}
	return query.TextValue(r.text[match[2*n]:match[2*n+1]])
}

// regexpOptions holds the optional arguments of a function on matches.
type regexpOptions struct {
	start, occurrence, end, group int
	flags                         string
}

// optionOrder spells, for each function, what follows the text, the pattern and any replacement.
var optionOrder = map[string][]string{
	"regexp_replace":        {"flags"},
	"regexp_replace_from":   {"start", "occurrence", "flags"},
	"regexp_substr":         {"start", "occurrence", "flags", "group"},
	"regexp_instr":          {"start", "occurrence", "end", "flags", "group"},
	"regexp_count":          {"start", "flags"},
	"regexp_split_to_table": {"flags"},
}

// matches reads a call's options, which are the last arguments, and finds its matches.
func (m *machine) matches(e *query.Expr, args, options []query.Value) (*matcher, []span, regexpOptions, error) {
	o := regexpOptions{start: 1, occurrence: 1}
	numbers := map[string]*int{"start": &o.start, "occurrence": &o.occurrence, "end": &o.end, "group": &o.group}
	for i, v := range options {
		if name := optionOrder[e.Name][i]; name == "flags" {
			o.flags = v.Text
		} else {
			*numbers[name] = intOf(v)
		}
	}
	if o.start < 1 || o.occurrence < 0 || o.occurrence == 0 && e.Name != "regexp_replace_from" || o.end < 0 || o.end > 1 || o.group < 0 {
		return nil, nil, o, failure("invalid value for a parameter of %s", strings.TrimSuffix(e.Name, "_from"))
	}
	r, err := m.matcher(e, args[0].Text, args[1].Text, o.flags)
	if err != nil {
		return nil, nil, o, err
	}
	found, err := r.all(o.start)
	// MySQL and MariaDB each have ways of their own with an empty pattern or match, and with a later start.
	m.markUnstable(!m.dialect.AdvancedRegexps && (slices.ContainsFunc(found, func(match span) bool { return match[0] == match[1] }) ||
		o.start > 1 && (o.start > utf8.RuneCountInString(r.text) || strings.ContainsAny(args[1].Text, `^\`))))
	return r, found, o, err
}

// chosen is the one match that the options ask for, if there is one.
func (o regexpOptions) chosen(found []span) []span {
	return found[min(o.occurrence-1, len(found)):min(o.occurrence, len(found))]
}

func regexpReplace(m *machine, e *query.Expr, args []query.Value) (query.Value, error) {
	r, found, o, err := m.matches(e, args, args[3:])
	if err != nil {
		return query.Value{}, err
	}
	// An occurrence that is given outranks the flag.
	if every := o.occurrence == 0 || len(args) < 5 && (strings.Contains(o.flags, "g") || !m.dialect.AdvancedRegexps); !every {
		found = o.chosen(found)
	}
	var out strings.Builder
	end := 0
	for _, match := range found {
		out.WriteString(r.text[end:match[0]])
		if err := r.expand(&out, args[2].Text, match); err != nil {
			return query.Value{}, err
		}
		if end = match[1]; out.Len() > maxText {
			return query.Value{}, ErrLimit
		}
	}
	return query.TextValue(out.String() + r.text[end:]), nil
}

// expand writes a replacement, in which \1 or $1 stands for the first group.
func (r *matcher) expand(out *strings.Builder, replacement string, match span) error {
	for i := 0; i < len(replacement) && out.Len() <= maxText; i++ {
		mark, next := replacement[i], byte(0)
		if i+1 < len(replacement) {
			next = replacement[i+1]
		}
		d, numbered := r.m.dialect, '0' <= next && next <= '9'
		switch {
		case d.ICURegexps && mark == '$' && (!numbered || int(next-'0') > r.groups):
			return failure("the replacement names a group that the regular expression lacks")
		case d.ICURegexps && mark == '$', !d.ICURegexps && mark == '\\' && numbered && (next != '0' || !d.AdvancedRegexps):
			r.m.markUnstable(r.groups > 9 && d.ICURegexps)
			out.WriteString(r.group(match, int(next-'0')).Text)
		case mark == '\\' && next == '&' && d.AdvancedRegexps:
			out.WriteString(r.group(match, 0).Text)
		case mark == '\\' && (next == mark || !d.AdvancedRegexps):
			r.m.markUnstable(next == 0 || next == 'u' || next == 'U')
			out.WriteByte(next)
		default:
			out.WriteByte(replacement[i])
			continue
		}
		i++
	}
	return r.m.spend(len(replacement) / 8)
}

// regexpSubstring is REGEXP_SUBSTR, and SUBSTRING with a pattern, which gives the first group if there is one.
func regexpSubstring(m *machine, e *query.Expr, args []query.Value) (query.Value, error) {
	r, found, o, err := m.matches(e, args, args[2:])
	switch {
	case err != nil || len(o.chosen(found)) == 0 && (m.dialect.AdvancedRegexps || m.dialect.ICURegexps):
		return query.Value{}, err
	case len(found) == 0:
		return query.TextValue(""), nil
	}
	if e.Name == "substring_matching" {
		o.group = 1
	}
	return r.group(o.chosen(found)[0], r.groupNumber(o)), nil
}

// groupNumber takes the whole match for the first group of a pattern that has none.
func (r *matcher) groupNumber(o regexpOptions) int {
	if o.group == 1 && r.groups == 0 {
		return 0
	}
	return o.group
}

func regexpPosition(m *machine, e *query.Expr, args []query.Value) (query.Value, error) {
	r, found, o, err := m.matches(e, args, args[2:])
	if err != nil || len(o.chosen(found)) == 0 || r.group(o.chosen(found)[0], r.groupNumber(o)).IsNull() {
		return whole(query.Int, 0), err
	}
	return whole(query.Int, int64(1+utf8.RuneCountInString(r.text[:o.chosen(found)[0][2*r.groupNumber(o)+o.end]]))), nil
}

func regexpCount(m *machine, e *query.Expr, args []query.Value) (query.Value, error) {
	_, found, _, err := m.matches(e, args, args[2:])
	return whole(query.Int, int64(len(found))), err
}

// regexpSplit cuts a text at each match, but for an empty one at either end or just after another.
func regexpSplit(m *machine, e *query.Expr, args []query.Value, yield func(query.Value) error) error {
	r, found, _, err := m.matches(e, args, args[2:])
	end := 0
	for i := 0; err == nil && i < len(found); i++ {
		if match := found[i]; match[0] < len(r.text) && match[1] > end {
			err, end = yield(query.TextValue(r.text[end:match[0]])), match[1]
		}
	}
	if err != nil {
		return err
	}
	return yield(query.TextValue(r.text[end:]))
}
