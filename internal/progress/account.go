package progress

import (
	"context"
	"database/sql"
	"errors"
	"time"
)

// The reasons why an account cannot be made or changed.
var (
	ErrNameTaken = errors.New("that name is taken")
	ErrKeyTaken  = errors.New("that key belongs to another name")
	ErrNoAccount = errors.New("there is no such account")
	ErrStale     = errors.New("the account has been reset, or its one-time code has been used")
)

// Account is a claimed name and the ways to sign in to it. The store keeps hashes as it is given them.
type Account struct {
	Name        string
	Keys        []string // fingerprints
	Passphrase  string   // a hash, or empty
	Ticket      string   // the hash of a one-time code, or empty
	TicketUntil time.Time
	Resets      int
}

// Credential is a way to sign in: the fingerprint of a key, or else the hash of a passphrase.
type Credential struct{ Key, Passphrase string }

// Account returns ErrNoAccount for a name that nobody has claimed.
func (s *Store) Account(ctx context.Context, name string) (Account, error) {
	var a Account
	err := s.eachRow(ctx, func(rows *sql.Rows) error {
		var key sql.Null[string]
		err := rows.Scan(&a.Name, &a.Passphrase, &a.Ticket, millis{&a.TicketUntil}, &a.Resets, &key)
		if key.Valid {
			a.Keys = append(a.Keys, key.V)
		}
		return err
	}, `SELECT name, passphrase, ticket, ticket_until, resets, fingerprint
		FROM accounts LEFT JOIN account_keys ON account = name WHERE name = $1`, name)
	if err == nil && a.Name == "" {
		err = ErrNoAccount
	}
	return a, err
}

// KeyOwner is the name to which a key belongs, or empty.
func (s *Store) KeyOwner(ctx context.Context, fingerprint string) (name string, err error) {
	err = s.eachRow(ctx, func(rows *sql.Rows) error { return rows.Scan(&name) },
		`SELECT account FROM account_keys WHERE fingerprint = $1`, fingerprint)
	return name, err
}

// Enrol claims a name. Of several who claim one at once, on any servers, exactly one gets it.
func (s *Store) Enrol(ctx context.Context, name string, c Credential) error {
	return s.transact(ctx, func(tx *sql.Tx) error {
		err := mustChange(ctx, tx, ErrNameTaken, `INSERT INTO accounts (name, passphrase, ticket, ticket_until, resets, created_at)
			VALUES ($1, $2, '', 0, 0, $3) ON CONFLICT DO NOTHING`, name, c.Passphrase, time.Now().UnixMilli())
		if err != nil {
			return err
		}
		return addKey(ctx, tx, name, c.Key)
	})
}

// AddCredential adds a key to the account or replaces its passphrase, and spends its one-time code. It returns
// ErrStale if the account was reset, or its code changed, after it was read.
func (s *Store) AddCredential(ctx context.Context, a Account, c Credential) error {
	return s.transact(ctx, func(tx *sql.Tx) error {
		err := mustChange(ctx, tx, ErrStale, `UPDATE accounts SET ticket = '', passphrase = coalesce(nullif($1, ''), passphrase)
			WHERE name = $2 AND resets = $3 AND ticket = $4`, c.Passphrase, a.Name, a.Resets, a.Ticket)
		if err != nil {
			return err
		}
		return addKey(ctx, tx, a.Name, c.Key)
	})
}

func addKey(ctx context.Context, tx *sql.Tx, name, fingerprint string) error {
	if fingerprint == "" {
		return nil
	}
	return mustChange(ctx, tx, ErrKeyTaken,
		`INSERT INTO account_keys (fingerprint, account) VALUES ($1, $2) ON CONFLICT DO NOTHING`, fingerprint, name)
}

// SetTicket replaces the account's one-time code, unless the account was reset after it was read.
func (s *Store) SetTicket(ctx context.Context, a Account, ticket string, until time.Time) error {
	return s.transact(ctx, func(tx *sql.Tx) error {
		return mustChange(ctx, tx, ErrStale, `UPDATE accounts SET ticket = $1, ticket_until = $2 WHERE name = $3 AND resets = $4`,
			ticket, toMillis(until), a.Name, a.Resets)
	})
}

// Reset leaves a one-time code as the only way into an account. Its work is kept.
func (s *Store) Reset(ctx context.Context, name, ticket string, until time.Time) error {
	return s.transact(ctx, func(tx *sql.Tx) error {
		err := mustChange(ctx, tx, ErrNoAccount, `UPDATE accounts SET passphrase = '', ticket = $1, ticket_until = $2,
			resets = resets + 1 WHERE name = $3`, ticket, toMillis(until), name)
		if err == nil {
			_, err = tx.ExecContext(ctx, `DELETE FROM account_keys WHERE account = $1`, name)
		}
		return err
	})
}

// Resets gives Account.Resets for each account that was ever reset.
func (s *Store) Resets(ctx context.Context) (map[string]int, error) {
	return s.counts(ctx, `SELECT name, resets FROM accounts WHERE resets > 0`)
}

func (s *Store) counts(ctx context.Context, query string) (map[string]int, error) {
	counts := map[string]int{}
	return counts, s.eachRow(ctx, func(rows *sql.Rows) error {
		var key string
		var n int
		err := rows.Scan(&key, &n)
		counts[key] = n
		return err
	}, query)
}

// mustChange returns otherwise if the statement changes no row.
func mustChange(ctx context.Context, tx *sql.Tx, otherwise error, statement string, args ...any) error {
	did, err := changed(tx.ExecContext(ctx, statement, args...))
	if err == nil && !did {
		return otherwise
	}
	return err
}
