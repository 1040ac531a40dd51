package editor

import "time"

// No hand types burstKeys keys within burstGap of each other. Once a burst is under way it outlasts a longer gap,
// since a busy machine or a network stalls.
const (
	burstKeys  = 3
	burstGap   = 10 * time.Millisecond
	burstStall = 60 * time.Millisecond
)

// burst tells a paste from typing, on a terminal that sends both as keys.
type burst struct {
	now  func() time.Time
	last time.Time
	keys int
}

func (b *burst) note() {
	now, allowed := b.now(), burstGap
	if b.pasting() {
		allowed = burstStall
	}
	if now.Sub(b.last) > allowed {
		b.keys = 0
	}
	b.last, b.keys = now, b.keys+1
}

func (b *burst) pasting() bool { return b.keys >= burstKeys }
