package server_test

import (
	"regexp"
	"strings"
	"testing"

	"qrhint/internal/testterm"
)

const askedForSecret = "Passphrase or code:"

var ticketPattern = regexp.MustCompile(`[A-Z2-7]{4}-[A-Z2-7]{4}-[A-Z2-7]{4}`)

// refusedThrice gives a secret each time that ssh asks, and expects it to give up.
func refusedThrice(t *testing.T, term *testterm.Terminal, secret string) {
	t.Helper()
	for asked := 1; asked <= 3; asked++ {
		eventually(t, "ssh asks", func() bool { return strings.Count(term.Output(), askedForSecret) >= asked })
		term.Send(secret, enter)
	}
	term.See("Permission denied")
	contains(t, term.Output(), "!"+listPage, "!SELECT")
	prompt, _, _ := strings.Cut(term.Output(), askedForSecret)
	if long := regexp.MustCompile(`[^\r\n]{80,}`).FindString(prompt[max(strings.Index(prompt, "The name"), 0):]); long != "" {
		t.Errorf("too long for 80 columns: %q", long)
	}
}

func TestKeyClaimsANameAndSignsInAgain(t *testing.T) {
	t.Parallel()
	h := newClass(t).serve()
	term := h.begin("ada", "SELECT 'mine'")
	if code := quit(term); code != 0 {
		t.Errorf("ssh exited with %d", code)
	}
	term.See("Your work is saved.", "add-key")
	h.ssh("Ada", "unrelated ada").See("SELECT 'mine'")
}

func TestPassphraseClaimsANameAndSignsInAgain(t *testing.T) {
	t.Parallel()
	h := newClass(t).serve()
	term := answer(h.ssh("ada", ""), "New passphrase:", "short", "too short", passphrase, "Once more:", passphrase)
	term.See(listPage)
	term.Send(enter, testterm.Pasted("SELECT 'mine'"))
	quit(term)
	again := answer(h.ssh("ada", ""), askedForSecret, passphrase)
	again.See("SELECT 'mine'")

	account, err := h.store().Account(t.Context(), "ada")
	check(t, err)
	contains(t, account.Passphrase, "$argon2id$v=19$")
	contains(t, account.Passphrase+term.Output()+again.Output()+h.log(), "!"+passphrase)

	// The key of a shared computer is remembered only if the student asks.
	answer(h.ssh("ada", "lab"), askedForSecret, passphrase, "[y/N]", "").See("SELECT 'mine'")
	answer(h.ssh("ada", "lab"), askedForSecret, passphrase, "[y/N]", "y").See("SELECT 'mine'")
	h.ssh("ada", "lab").See("SELECT 'mine'")
}

func TestKeyThatIsOnlyOfferedIsNeverStored(t *testing.T) {
	t.Parallel()
	h := newClass(t).serve()
	first := answer(h.ssh("ada", ""), "New passphrase:", passphrase, "Once more:", passphrase)
	first.See(listPage)
	quit(first)

	// With only the public half, ssh offers the key and then cannot sign.
	offered := h.write("bob.pub", h.publicKey("bob"))
	half := testterm.Start(t, h.client("ssh", "", "-i", offered, "-t", "ada@127.0.0.1"), 100, 30)
	answer(half, askedForSecret, passphrase).See(listPage)
	contains(t, half.Output(), "!This computer has a key")
	h.enrol("bob")
}

func TestImpostorIsRefused(t *testing.T) {
	t.Parallel()
	h := newClass(t).serve()
	ada := h.begin("ada", "SELECT 'mine'")
	quit(h.enrol("bob"))
	refusedThrice(t, h.ssh("ADA", "bob stranger"), "")
	if failed := h.metric("qrhint_sign_ins_failed_total"); failed != 3 {
		t.Errorf("%v failures were counted", failed)
	}
	ada.Send(", 2")
	ada.See("SELECT 'mine', 2")

	notStaff := h.ssh("instructor", "ada")
	notStaff.Wait()
	notStaff.See("kept for the keys", "!Students")

	// A classmate at Ada's computer gets an account of their own, not hers.
	cy := h.ssh("cy", "ada")
	cy.See("belongs to another name")
	answer(cy, "New passphrase:", passphrase, "Once more:", passphrase, listPage, "")
	cy.See("Lesson:")
	cy.Send(testterm.Escape).See("Type your query", "!mine")
}

func TestOnlyOneOfTwoClaimsWins(t *testing.T) {
	t.Parallel()
	h := newClass(t).serve()
	slow := h.ssh("ada", "other")
	slow.See("[Y/n]")
	h.enrol("ada")
	slow.Send(enter)
	slow.See("that name is taken", "!"+listPage)
}

func TestClassCodeAndRoster(t *testing.T) {
	t.Parallel()
	c := newClass(t)
	h := c.serve("--class-code", "Tuesday", "--roster", c.write("roster.csv", "Name;Code\r\nAda;\r\nbob;b-17\r\n"))
	answer(h.ssh("ada", "ada"), "Class code:", "monday", "That is not it", " tuesday", "[Y/n]", "").See(listPage)
	answer(h.ssh("bob", "bob"), "personal code:", "Tuesday", "That is not it", "b-17", "[Y/n]", "").See(listPage)
	h.ssh("cy", "cy").See("not on this class's roster")

	c.write("roster.csv", "ada\nbob\ncy\n")
	guesser := h.ssh("cy", "cy")
	guesser.See("Class code:")
	guesser.Send("a", enter, "b", enter, "c", enter)
	guesser.See("Ask your instructor")
	if _, err := c.store().Account(t.Context(), "cy"); err == nil {
		t.Error("a name was claimed without the code")
	}
}

func TestSecondKeyAndPassphraseAreAdded(t *testing.T) {
	t.Parallel()
	h := newClass(t).serve()
	quit(h.begin("ada", "SELECT 'mine'"))
	out, err := h.client("ssh", "ada", "ada@127.0.0.1", "add-key").Output()
	check(t, err)
	code := ticketPattern.FindString(string(out))

	answer(h.ssh("ada", "laptop"), askedForSecret, strings.ToLower(code), "[Y/n]", "").See("SELECT 'mine'")
	h.ssh("ada", "laptop").See("SELECT 'mine'")
	h.ssh("ada", "ada").See("SELECT 'mine'")
	answer(h.ssh("ada", "ada", "passphrase"), "New passphrase:", passphrase, "Once more:", passphrase).See("is set")
	answer(h.ssh("ada", ""), askedForSecret, code, "That is not it.\n(ada@class) "+askedForSecret, passphrase).See("SELECT 'mine'")
}

func TestInstructorResetsAnAccount(t *testing.T) {
	t.Parallel()
	h := newClass(t).serve()
	ada := h.begin("ada", "SELECT 'mine'")
	board := h.ssh("instructor", "unrelated staff")
	board.See("> ada")
	board.Send("r")
	board.See("Reset ada?")
	board.Send("y")
	code := ticketPattern.FindString(board.See("within a week"))

	ada.See("has reset your account")
	h.ssh("ada", "ada").See(askedForSecret)
	answer(h.ssh("ada", ""), askedForSecret, code, "New passphrase:", passphrase, "Once more:", passphrase).See("SELECT 'mine'")
	contains(t, h.log(), "account reset", "!"+code)
}
