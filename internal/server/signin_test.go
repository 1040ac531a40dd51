package server

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"qrhint/internal/progress"
)

func TestThrottleSlowsAGuesserAndNotTheClass(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var th throttle
		took := func(name, address string, right bool) time.Duration {
			began := time.Now()
			if got, err := th.try(t.Context(), name, address, func() bool { return right }); got != right || err != nil {
				t.Fatalf("%s from %s: %t, %v", name, address, got, err)
			}
			return time.Since(began)
		}
		for i := range 500 {
			want := 5 * time.Second
			if i < 3 {
				want = 0
			}
			if wait := took("ada", "lab", false); wait != want {
				t.Fatalf("guess %d waited %v", i, wait)
			}
			if wait := took(fmt.Sprint("classmate", i), "lab", true) + took("ada", "home", true); wait != 0 {
				t.Fatalf("after guess %d, others waited %v", i, wait)
			}
		}
		if wait := took("ada", "lab", true); wait != 5*time.Second {
			t.Errorf("a right guess waited %v, which tells it from a wrong one", wait)
		}

		var byNames, byAddresses time.Duration
		for i := range 600 {
			byNames += took(fmt.Sprint(i), "roamer", false)
		}
		for i := range 120 {
			byAddresses += took("bob", fmt.Sprint(i), false)
		}
		if byNames < 100*time.Second || byAddresses < 200*time.Second {
			t.Errorf("guesses under many names took %v, and from many addresses %v", byNames, byAddresses)
		}
		time.Sleep(time.Minute)
		if took("ada", "lab", true) != 0 || len(th.restored) > 3 {
			t.Errorf("after a minute, %d allowances are remembered", len(th.restored))
		}
	})
}

func TestThrottleRefusesWhatWouldWaitTooLong(t *testing.T) {
	var th throttle
	admitted, now := 0, time.Now()
	for range 100 {
		if _, ok := th.reserve("ada", "lab", now); ok {
			admitted++
		}
	}
	if admitted != 9 {
		t.Errorf("%d of 100 guesses at once were admitted", admitted)
	}
}

func TestSecrets(t *testing.T) {
	hash := hashPassphrase("café au lait")
	code, ticket := newTicket()
	fresh := progress.Account{Ticket: ticket, TicketUntil: time.Now().Add(time.Minute)}
	for what, holds := range map[string]bool{
		"another spelling of an accent fits": passphraseFits(hash, "cafe\u0301 au lait"),
		"another passphrase does not":        !passphraseFits(hash, "cafe au lait"),
		"nothing fits no passphrase":         !passphraseFits("", ""),
		"hashes are salted":                  hash != hashPassphrase("café au lait"),
		"a code fits however it is typed":    ticketFits(fresh, strings.ToLower(strings.ReplaceAll(code, "-", " "))),
		"an old code does not":               !ticketFits(progress.Account{Ticket: ticket, TicketUntil: time.Now()}, code),
		"nothing fits a spent code":          !ticketFits(progress.Account{TicketUntil: fresh.TicketUntil}, ""),
	} {
		if !holds {
			t.Errorf("not so: %s", what)
		}
	}
}

func fileWith(t *testing.T, content string) string {
	path := filepath.Join(t.TempDir(), "people")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestInstructorsFileNamesItsBadLine(t *testing.T) {
	const key = "ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAIAEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEB staff\n"
	for bad, says := range map[string]string{"my key\n": ":2: this is not a public key", `from="10.0.0.1" ` + key: ":2: options"} {
		if keys, err := readInstructors(fileWith(t, key+bad)); len(keys) != 1 || err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("%q: %v, %v", bad, keys, err)
		}
	}
}

func TestFoldingBreaksOnlyAtSpaces(t *testing.T) {
	start := strings.Repeat("word ", 14) + "word"
	for text, want := range map[string]string{
		start + " fits":              start + " fits",
		start + " add-key\n\n  code": start + "\nadd-key\n\n  code",
	} {
		if got := folded(text); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
