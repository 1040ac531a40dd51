package witness

import (
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"qrhint/internal/query"
)

// theme is a supply of believable values for a column.
type theme struct {
	cues  []string // words of a column's name that call for it; one of five letters or more may be part of a word
	words []string
	form  string // of text made from a number, where there are no words
	// Numbers start at base and go up by step, in no strict order unless step is 1.
	base, step int64
	cents      bool
}

func list(words string) []string { return strings.Split(words, ", ") }

var firstNames = list("Alice, Ben, Carla, Dan, Elena, Farid, Grace, Hugo, Iris, Jonas, Kim, Leo, Maya, Noah, Olga, Paul")

// textThemes is searched in order, first with the column's name and then, for a plain "name", the table's.
var textThemes = []theme{
	{cues: strings.Fields("email mail"), form: "user%d@example.com"},
	{cues: strings.Fields("phone telefono tel fax mobile"), form: "555-01%02d"},
	{cues: strings.Fields("url website link"), form: "example.com/%d"},
	{cues: strings.Fields("zip postcode postal cap"), form: "100%02d"},
	{cues: strings.Fields("date day data"), form: "2024-03-%02d"},
	{cues: strings.Fields("birth born"), base: 1960, step: 3},
	{cues: strings.Fields("year anno"), form: "20%02d"},
	{cues: strings.Fields("surname lastname last lname cognome family"), words: list("Adams, Baker, Costa, Diaz, Evans, Fischer, Garcia, Huang, Ito, Jones")},
	{cues: strings.Fields("city town citta città residenza luogo location place origin destination hometown"), words: list("Austin, Berlin, Cairo, Dublin, Geneva, Lima, Madrid, Oslo, Paris, Rome")},
	{cues: strings.Fields("country nation nazione nationality"), words: list("Brazil, Canada, Egypt, France, India, Japan, Kenya, Mexico, Norway, Peru")},
	{cues: strings.Fields("region continent area zone"), words: list("Central, East, North, South, West")},
	{cues: strings.Fields("street address addr indirizzo via"), words: list("12 Elm St, 25 Oak Ave, 3 Mill Rd, 48 High St, 5 Park Lane, 60 Lake Rd, 7 Hill St")},
	{cues: strings.Fields("gender sex genere sesso"), words: list("F, M, X")},
	{cues: strings.Fields("color colour colore"), words: list("blue, green, orange, red, white, yellow")},
	{cues: strings.Fields("status state stato"), words: list("active, closed, new, open, paused, sent")},
	{cues: strings.Fields("grade"), words: list("A, B, C, D, E, F")},
	{cues: strings.Fields("flag"), words: list("N, Y")},
	{cues: strings.Fields("genre"), words: list("comedy, crime, drama, fantasy, history, romance")},
	{cues: strings.Fields("type kind category categoria tipo segment priority mode level tier"), words: list("basic, classic, deluxe, economy, premium, regular, special")},
	{cues: strings.Fields("comment description descrizione des note notes remark text body review extra"), words: list("as agreed, call first, fragile, gift, on hold, urgent")},
	{cues: strings.Fields("beer beers"), words: list("Amber Ale, Bock, Dark Lager, Pale Ale, Pilsner, Porter, Stout")},
	{cues: strings.Fields("bar bars pub restaurant"), words: list("Anchor, Blue Moon, Crown, Dolphin, Old Mill, Red Lion, Swan")},
	{cues: strings.Fields("job role position"), words: list("analyst, clerk, designer, engineer, manager, nurse")},
	{cues: strings.Fields("title titolo book movie film album song track paper article"), words: list("Autumn Light, Blue River, Cold Harbour, Deep Roots, Far North, Night Train, Open Sky")},
	{cues: strings.Fields("dept department dname division faculty facolta"), words: list("Design, Finance, Legal, Marketing, Research, Sales, Support")},
	{cues: strings.Fields("course class subject major corso corsi denominazione"), words: list("Algebra, Biology, Chemistry, Databases, Economics, History, Physics")},
	{cues: strings.Fields("product item part prodotto pname goods"), words: list("Bread, Cheese, Coffee, Honey, Lamp, Milk, Pasta, Rice, Soap, Tea")},
	{cues: strings.Fields("company store shop supplier brand mfgr vendor publisher maker airline"), words: list("Acme, Bolt, Corner Shop, Delta, Evergreen, Fairway, Greenway")},
	{cues: strings.Fields("team club"), words: list("Bears, Comets, Eagles, Foxes, Lions, Otters, Wolves")},
	{cues: strings.Fields("venue journal conference torneo tournament event"), words: list("Autumn Meet, City Forum, Open Days, Spring Forum, Summer Meet")},
	{cues: strings.Fields("first firstname fname drinker author customer client student employee emp person user player owner manager clerk actor director teacher"), words: firstNames},
}

var numberThemes = []theme{
	{cues: strings.Fields("id key no nr"), base: 1, step: 1},
	{cues: strings.Fields("year anno yr iscrizione"), base: 2018, step: 1},
	{cues: strings.Fields("month"), base: 3, step: 1},
	{cues: strings.Fields("age eta"), base: 21, step: 3},
	{cues: strings.Fields("salary stipendio income wage budget revenue"), base: 3000, step: 250},
	{cues: strings.Fields("price prezzo cost fee fare"), base: 3, step: 2, cents: true},
	{cues: strings.Fields("amount total balance acctbal bonus value"), base: 100, step: 25},
	{cues: strings.Fields("population"), base: 50000, step: 12000},
	{cues: strings.Fields("score points mark voto percent weight duration minutes"), base: 18, step: 3},
	{cues: strings.Fields("date day"), base: 20240301, step: 1},
}

// dateThemes have as their base a number of days from the usual date.
var dateThemes = []theme{
	{cues: strings.Fields("birth birthday birthdate born dob bdate nascita datan"), base: -11000},
	{cues: strings.Fields("end to until logout checkout quit due return returned expiry finish fine delivery"), base: 45},
}

// nameParts splits a name into lower-case words.
func nameParts(name string) []string {
	return strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return !unicode.IsLetter(r) })
}

// findTheme prefers a cue that is a whole word of the name, the last word first, to one that is part of one.
func findTheme(themes []theme, name string) (theme, bool) {
	parts := nameParts(name)
	for _, matches := range []func(part, cue string) bool{
		func(part, cue string) bool { return part == cue || part == cue+"s" },
		func(part, cue string) bool {
			return len(cue) >= 5 && strings.Contains(part, cue) || len(cue) == 4 && strings.HasSuffix(part, cue)
		},
	} {
		for _, part := range slices.Backward(parts) {
			for _, t := range themes {
				if slices.ContainsFunc(t.cues, func(cue string) bool { return matches(part, cue) }) {
					return t, true
				}
			}
		}
	}
	return theme{}, false
}

func themeOf(c *column) theme {
	name := strings.ToLower(c.Name)
	identifies := strings.HasSuffix(name, "id") || strings.HasSuffix(name, "key") || strings.HasSuffix(name, "code") ||
		strings.HasPrefix(name, "cod") || name == "matricola"
	if c.Type.Kind.IsMoment() {
		if t, ok := findTheme(dateThemes, name); ok {
			return t
		}
		return theme{}
	}
	if c.Type.Kind != query.Text {
		if t, ok := findTheme(numberThemes, name); ok && !identifies {
			return t
		}
		return theme{base: 1, step: 1, cents: !identifies && !c.keyed && !c.refers}
	}
	if t, ok := findTheme(textThemes, name); ok && (!identifies || t.form != "") {
		return t
	}
	if strings.Contains(name, "name") || strings.Contains(name, "nome") {
		if t, ok := findTheme(textThemes, c.table.Name); ok && t.words != nil {
			return t
		}
		return theme{words: firstNames}
	}
	initial := "A"
	if parts := nameParts(name); len(parts) > 0 && parts[0][0] < unicode.MaxASCII {
		initial = strings.ToUpper(parts[0][:1])
	}
	if identifies || c.Type.Padded {
		return theme{form: initial + "%d"}
	}
	return theme{words: list("amber, birch, cedar, dune, elm, fern, grove, hazel, ivy, jade")}
}

// keptSamples bounds what a column remembers.
const keptSamples = 64

// sample is the nth believable value of a column. It always fits, and differs from the earlier ones for as
// long as the type has room.
func (l *layout) sample(c *column, n int) query.Value {
	if c.listed != nil {
		return c.listed[n%len(c.listed)]
	}
	if c.theme == nil {
		c.theme = new(themeOf(c))
	}
	if n >= keptSamples {
		return l.makeSample(c, n)
	}
	for len(c.samples) <= n {
		c.samples = append(c.samples, l.makeSample(c, len(c.samples)))
	}
	return c.samples[n]
}

func (l *layout) makeSample(c *column, n int) query.Value {
	t, i := c.Type, int64(n)
	day, _ := whole(dayValue(2024, 3, 4))
	day += c.theme.base
	switch t.Kind {
	case query.Text:
		return query.TextValue(textSample(c, n))
	case query.Bool:
		return query.BoolValue(n%2 == 0)
	case query.Date:
		return query.WholeValue(t.Kind, day+min(i, 40)*8+i)
	case query.Timestamp:
		return query.WholeValue(t.Kind, (day+i)*query.SecondsPerDay+(18+i%16)*1800)
	case query.Time:
		return query.WholeValue(t.Kind, (9*3600+i*1800+i/48)%query.SecondsPerDay)
	case query.Interval:
		if t.Tick >= 24*time.Hour { // whole years fit any coarser field
			return query.Value{Kind: t.Kind, Num: new(big.Rat), Months: int32(12 * (n + 1))}
		}
		return query.WholeValue(t.Kind, (i+1)*max(1800, int64(t.Tick.Seconds())))
	}
	v := query.WholeValue(t.Kind, c.theme.base+i*c.theme.step)
	if fraction := big.NewRat([]int64{2, 0, 1, 3}[n%4], 4); c.theme.cents && t.Kind != query.Int {
		if exact := (query.Value{Kind: t.Kind, Num: fraction.Add(fraction, v.Num)}); fits(exact, t, l.dialect) {
			return exact
		}
	}
	if fits(v, t, l.dialect) {
		return v
	}
	// A narrow type counts up in whole numbers, then in its own units, and then starts again.
	for units := i + 1; ; units /= 10 {
		if v = query.WholeValue(t.Kind, units); fits(v, t, l.dialect) {
			return v
		}
		if v.Num.Mul(v.Num, grain(t, 0)); fits(v, t, l.dialect) || units == 0 {
			return v
		}
	}
}

func textSample(c *column, n int) string {
	words := c.theme.words
	var text string
	switch {
	case words == nil:
		text = fmt.Sprintf(c.theme.form, n+1)
	case n < len(words):
		text = words[n]
	default:
		text = words[n%len(words)] + " " + strconv.Itoa(n/len(words)+1)
	}
	if textFits(text, c.Type) {
		return text
	}
	const alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"
	code := string(alphabet[n%len(alphabet)])
	for n /= len(alphabet); n > 0 && len(code) < c.Type.Length; n /= len(alphabet) {
		code += string(alphabet[n%len(alphabet)])
	}
	return code
}
