package syntax

import "strconv"

// NumberLength measures the unsigned decimal number at the start of text.
func NumberLength(text string) int {
	n := RunOf(text, IsDigit)
	if n < len(text) && text[n] == '.' {
		if fraction := RunOf(text[n+1:], IsDigit); n+fraction > 0 {
			n += 1 + fraction
		}
	}
	if n > 0 && n+1 < len(text) && text[n]|0x20 == 'e' {
		digits := n + 1
		if text[digits] == '+' || text[digits] == '-' {
			digits++
		}
		if exponent := RunOf(text[digits:], IsDigit); exponent > 0 {
			n = digits + exponent
		}
	}
	return n
}

// RunOf counts the bytes at the start of text that belong.
func RunOf(text string, belongs func(byte) bool) int {
	n := 0
	for n < len(text) && belongs(text[n]) {
		n++
	}
	return n
}

func isSpace(c byte) bool { return c == ' ' || '\t' <= c && c <= '\r' }

// IsDigit reports whether c is a decimal digit.
func IsDigit(c byte) bool { return '0' <= c && c <= '9' }

// IsLetter reports whether c may begin a name.
func IsLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' || c == '_' || c >= 0x80 }

// IsWordByte reports whether c may continue a name.
func IsWordByte(c byte) bool { return IsLetter(c) || IsDigit(c) || c == '$' }

// LowerASCII lowers A to Z, and keeps every offset.
func LowerASCII(text string) string {
	first := RunOf(text, func(c byte) bool { return c < 'A' || c > 'Z' })
	if first == len(text) {
		return text
	}
	lower := []byte(text)
	for i, c := range lower {
		if 'A' <= c && c <= 'Z' {
			lower[i] = c | 0x20
		}
	}
	return string(lower)
}

// Atoi reads digits, and gives 0 for anything else.
func Atoi(digits string) int {
	n, _ := strconv.ParseInt(digits, 10, 32)
	return int(n)
}
