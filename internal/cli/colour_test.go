package cli

import (
	"fmt"
	"strings"
	"testing"
)

func TestNoColorCountsWithAnyValue(t *testing.T) {
	t.Setenv("TERM", "xterm-256color")
	t.Setenv("TTY_FORCE", "1")
	for value, want := range map[string]bool{"": true, "1": false, "please": false, "0": false} {
		t.Setenv("NO_COLOR", value)
		var out strings.Builder
		if _, err := fmt.Fprint(coloured(&out), "\x1b[31mred\x1b[m"); err != nil || strings.Contains(out.String(), "31") != want {
			t.Errorf("NO_COLOR=%s gives %q, %v", value, out.String(), err)
		}
	}
}
