package server

import (
	"context"
	"errors"
	"maps"
	"sync"
	"time"
)

const (
	maxWait          = 30 * time.Second
	saidTooManyTries = "There have been too many wrong tries. Wait a minute, and try again."
)

var errTooManyTries = errors.New("too many wrong tries")

// allowance is a number of wrong tries at once, and then one in each interval.
type allowance struct {
	name, address string // empty for any
	free          int
	interval      time.Duration
}

// allowances are tight for one name from one address, and loose for an address, behind which a class may be.
func allowances(name, address string) []allowance {
	return []allowance{
		{name, address, 3, 5 * time.Second},
		{name, "", 20, 2 * time.Second},
		{"", address, 200, 250 * time.Millisecond},
	}
}

// throttle slows down the guessing of passphrases and codes. It delays, and locks nobody out for good; and it
// never touches those who sign in by key.
type throttle struct {
	mu       sync.Mutex
	restored map[allowance]time.Time // when each allowance that is in use will be whole again
}

// try waits its turn and then calls guess. The wait comes first, or the lack of a quick yes would be a quick no.
// A right guess costs nothing.
func (t *throttle) try(ctx context.Context, name, address string, guess func() bool) (bool, error) {
	wait, ok := t.reserve(name, address, time.Now())
	if !ok {
		return false, errTooManyTries
	}
	select {
	case <-time.After(wait):
	case <-ctx.Done():
		return false, ctx.Err()
	}
	if !guess() {
		return false, nil
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, a := range allowances(name, address) {
		t.restored[a] = t.restored[a].Add(-a.interval)
	}
	return true, nil
}

func (t *throttle) reserve(name, address string, now time.Time) (wait time.Duration, ok bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.restored == nil {
		t.restored = map[allowance]time.Time{}
	}
	maps.DeleteFunc(t.restored, func(_ allowance, at time.Time) bool { return at.Before(now) })
	owed := func(a allowance) time.Duration { return max(t.restored[a].Sub(now), 0) + a.interval }
	for _, a := range allowances(name, address) {
		wait = max(wait, owed(a)-time.Duration(a.free)*a.interval)
	}
	if wait > maxWait {
		return 0, false
	}
	for _, a := range allowances(name, address) {
		t.restored[a] = now.Add(owed(a))
	}
	return wait, true
}
