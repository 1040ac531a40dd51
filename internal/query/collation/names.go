package collation

import (
	"slices"
	"strings"
)

// Match is how well some Rules stand for a server's collation.
type Match uint8

// The matches.
const (
	Unknown Match = iota // there is no such collation, as far as we know
	Near                 // it has a language's own rules for some letters, which the Rules lack
	Exact
)

// OfMySQL reads the name of a collation of MySQL or MariaDB, such as utf8mb4_0900_ai_ci.
func OfMySQL(name string) (Rules, Match) {
	name = strings.ToLower(name)
	charset, kind, _ := strings.Cut(name, "_")
	exact := map[string]Rules{
		"0900_ai_ci": Unicode, "0900_as_ci": Accented, "0900_as_cs": Cased, "0900_bin": Bytes, "nopad_bin": Bytes, "bin": PaddedBytes,
		"general_ci": General, "unicode_ci": PaddedUnicode,
	}
	rules, known := exact[kind]
	switch {
	case name == "binary":
		return Bytes, Exact
	case name == "latin1_swedish_ci":
		return Swedish, Exact
	case known && (charset != "latin1" || rules == PaddedBytes):
		return rules, Exact
	case strings.HasSuffix(kind, "0900_ai_ci"), strings.HasSuffix(kind, "nopad_ai_ci"):
		return Unicode, Near
	case strings.HasSuffix(kind, "_ci") && strings.HasPrefix(charset, "utf"):
		return PaddedUnicode, Near
	case strings.HasSuffix(kind, "_ci"):
		return General, Near
	case strings.HasSuffix(kind, "_cs"):
		return Cased, Near
	}
	return Bytes, Unknown
}

// untailored are the languages that sort as the Unicode Collation Algorithm does unaided.
var untailored = strings.Fields("und unicode en de fr it nl pt ga id ms sw")

// OfPostgres reads the name of a collation of PostgreSQL, or of a locale: C, en-US, en_US.UTF-8, en-US-x-icu.
func OfPostgres(name string) (Rules, Match) {
	name, _, _ = strings.Cut(strings.ToLower(name), ".")
	tongue, _, _ := strings.Cut(strings.ReplaceAll(name, "_", "-"), "-")
	switch {
	case slices.Contains([]string{"c", "posix", "ucs_basic", "pg_c_utf8", "pg_unicode_fast"}, name):
		return Bytes, Exact
	case slices.Contains(untailored, tongue) && !strings.Contains(name, "-u-"):
		return Language, Exact
	case len(tongue) == 2 || strings.HasSuffix(name, "-x-icu"):
		return Language, Near
	}
	return Bytes, Unknown
}
