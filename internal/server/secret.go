package server

import (
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"strings"
	"time"

	"golang.org/x/crypto/argon2"
	"golang.org/x/text/unicode/norm"

	"qrhint/internal/progress"
)

// The cost of a new hash. Each hash states its own, so these may be raised.
const (
	hashMemory = 19 << 10 // KiB
	hashPasses = 2
	hashFormat = "$argon2id$v=19$m=%d,t=%d,p=1$%s"
)

const (
	ownTicketLife   = 15 * time.Minute
	resetTicketLife = 7 * 24 * time.Hour
)

// hashing admits one hash at a time, so that a class signing in at once leaves a core and the memory for checks.
var hashing = make(chan struct{}, 1)

func derive(passphrase string, salt []byte, memory, passes uint32) string {
	hashing <- struct{}{}
	defer func() { <-hashing }()
	// Keyboards differ in how they spell an accent.
	key := argon2.IDKey([]byte(norm.NFKC.String(passphrase)), salt, passes, memory, 1, 32)
	encode := base64.RawStdEncoding.EncodeToString
	return fmt.Sprintf(hashFormat, memory, passes, encode(salt)+"$"+encode(key))
}

func hashPassphrase(passphrase string) string {
	salt := make([]byte, 16)
	_, _ = rand.Read(salt) // never fails
	return derive(passphrase, salt, hashMemory, hashPasses)
}

func passphraseFits(hash, passphrase string) bool {
	var memory, passes uint32
	var rest string
	if _, err := fmt.Sscanf(hash, hashFormat, &memory, &passes, &rest); err != nil {
		return false
	}
	encodedSalt, _, _ := strings.Cut(rest, "$")
	salt, err := base64.RawStdEncoding.DecodeString(encodedSalt)
	return err == nil && subtle.ConstantTimeCompare([]byte(derive(passphrase, salt, memory, passes)), []byte(hash)) == 1
}

// newTicket makes a one-time code of 60 random bits, and its hash.
func newTicket() (code, hash string) {
	letters := rand.Text()
	code = letters[:4] + "-" + letters[4:8] + "-" + letters[8:12]
	return code, hashTicket(code)
}

// ticketSpelling forgives what goes wrong when a code is read aloud or copied by hand. Codes have no 0, 1 or 8.
var ticketSpelling = strings.NewReplacer("-", "", " ", "", "0", "O", "1", "I", "8", "B")

func hashTicket(code string) string {
	sum := sha256.Sum256([]byte(ticketSpelling.Replace(strings.ToUpper(code))))
	return hex.EncodeToString(sum[:])
}

func ticketFits(account progress.Account, code string) bool {
	return time.Now().Before(account.TicketUntil) &&
		subtle.ConstantTimeCompare([]byte(hashTicket(code)), []byte(account.Ticket)) == 1
}

// codeFits compares a class code or a roster's, ignoring case and the space around it.
func codeFits(want, typed string) bool {
	digest := func(code string) []byte {
		sum := sha256.Sum256([]byte(strings.ToLower(strings.TrimSpace(code))))
		return sum[:]
	}
	return subtle.ConstantTimeCompare(digest(want), digest(typed)) == 1
}
