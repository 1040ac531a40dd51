package textfile

import (
	"errors"
	"strings"
	"testing"
)

func TestPlainNumber(t *testing.T) {
	for _, c := range []struct {
		text  string
		mark  DecimalMark
		whole bool
		want  string // empty where the number is ambiguous
	}{
		{"42", "", false, "42"},
		{"2.50", "", false, "2.50"},
		{"2,50", "", false, "2.50"},
		{"0,125", "", false, "0.125"},
		{"1234.567", "", false, "1234.567"},
		{"1,234.5", "", false, "1234.5"},
		{"1.234,5", "", false, "1234.5"},
		{"1\u202f234,5", "", false, "1234.5"},
		{"1'234.50", "", false, "1234.50"},
		{"12,34,567", "", false, "1234567"},
		{"1.234.567", "", false, "1234567"},
		{"−3,5", "", false, "-3.5"},
		{"($12.00)", "", false, "-12.00"},
		{"3,50 €", "", false, "3.50"},
		{"1,5E+3", "", false, "1.5E+3"},
		{"1,234", "", false, ""},
		{"1.234", "", false, ""},
		{"1,234", DecimalPoint, false, "1234"},
		{"1,234", DecimalComma, false, "1.234"},
		{"1,234", "", true, "1234"},
		{"1.234", "", true, "1234"},
		{"1.000", "", true, ""},
		{"3,0", "", true, "3"},
		{"1,2,3", "", false, "1,2,3"},
		{"50%", "", false, "50%"},
	} {
		got, err := PlainNumber(c.text, c.mark, c.whole)
		if got != c.want || errors.Is(err, ErrDecimalMark) != (c.want == "") {
			t.Errorf("%+v: got %q, %v", c, got, err)
		}
	}
}

func TestDecimalMarkOf(t *testing.T) {
	for _, c := range []struct {
		numbers   string
		separator rune
		want      DecimalMark
	}{
		{"1,234 2,5", ';', DecimalComma},
		{"1,234 2.5", ';', DecimalPoint},
		{"1.234 7", ';', ""},
		{"1.234 7", ',', DecimalPoint},
		{"1,234 7", ',', ""},
		{"2.5 2,5", ',', ""},
	} {
		if got := DecimalMarkOf(strings.Fields(c.numbers), c.separator); got != c.want {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}

func TestPlainDate(t *testing.T) {
	for _, c := range []struct {
		text        string
		order       DateOrder
		want, fault string
	}{
		{"2020-04-03", "", "2020-04-03", ""},
		{"20200403", "", "20200403", ""},
		{"3 Apr 2020", "", "3 Apr 2020", ""},
		{"13/04/2020", "", "2020-04-13", ""},
		{"4/13/2020 9:30 PM", "", "2020-04-13 9:30 PM", ""},
		{"4.4.2020", "", "2020-04-04", ""},
		{"03/04/2020", DayFirst, "2020-04-03", ""},
		{"03/04/2020", MonthFirst, "2020-03-04", ""},
		{"03/04/2020", "", "", "is ambiguous"},
		{"03. 04. 2020", "", "", "is ambiguous"},
		{"03_04_2020", "", "", "write it as YYYY-MM-DD"},
		{"13/04/2020", MonthFirst, "", "not in the order mdy"},
		{"03/04/20", DayFirst, "", "a year of four digits"},
		{"03/04/20 10:00:00.1234", DayFirst, "", "a year of four digits"},
		{"3-Apr-20", "", "", "a year of four digits"},
		{"43924", "", "", "a year of four digits"},
	} {
		got, err := PlainDate(c.text, c.order)
		if c.fault != "" {
			wantError(t, err, c.fault)
		} else if got != c.want || err != nil {
			t.Errorf("%+v: got %q, %v", c, got, err)
		}
	}
}

func TestDateOrderOf(t *testing.T) {
	for dates, want := range map[string]DateOrder{
		"03/04/2020 13/04/2020":            DayFirst,
		"03/04/2020 04/13/2020 2020-01-01": MonthFirst,
		"03/04/2020 05/06/2020":            "",
		"13/04/2020 04/13/2020 14/04/2020": "",
	} {
		if got := DateOrderOf(strings.Fields(dates)); got != want {
			t.Errorf("%s: got %q, want %q", dates, got, want)
		}
	}
}
