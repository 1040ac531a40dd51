package worker

import (
	"math"
	"slices"
	"time"
)

// A lane is a set of slots, with the jobs that are fit for them. A job that outlasts its slice while its slot is
// wanted starts again in the slow lane, so a cheap check never waits for the whole of a costly one. In each lane the
// student who has used the least goes first. Everything here is guarded by Pool.mu.
type lane uint8

const (
	quickLane lane = iota
	// trialLane takes the new jobs of students who have lately wasted their slices, so that the quick lane loses
	// no more time to them, however slow their jobs are to stop.
	trialLane
	slowLane
	lanes
)

const (
	slice        = 100 * time.Millisecond
	wasteAllowed = slice * 4 / 5 // one costly query puts its student on trial for some five seconds
	heavyUsage   = 1500 * time.Millisecond
	halfLife     = 15 * time.Second
)

// usage is processor time, of which half is forgotten in each halfLife.
type usage struct {
	used time.Duration
	asOf time.Time
}

func (u usage) at(now time.Time) time.Duration {
	return time.Duration(float64(u.used) * math.Exp2(-float64(now.Sub(u.asOf))/float64(halfLife)))
}

func (u *usage) add(used time.Duration, now time.Time) { *u = usage{u.at(now) + used, now} }

type job struct {
	student  *Student
	request  request
	asked    time.Time
	result   chan reply
	answered bool
	long     bool // it has outlasted its slice
	heavy    bool // its student had used more than heavyUsage when it last started
	evicted  bool // it is being stopped, to wait again
}

func (j *job) answer(result reply) {
	if j.answered {
		return
	}
	j.answered = true
	j.result <- result
	if newest := &j.student.newest[j.request.Task]; *newest == j {
		*newest = nil
	}
}

func (j *job) lane(now time.Time) lane {
	switch {
	case j.long:
		return slowLane
	case j.student.waste.at(now) > wasteAllowed:
		return trialLane
	}
	return quickLane
}

// dispatch fills the idle slots, and frees those that should be.
func (p *Pool) dispatch() {
	now := time.Now()
	for l := range lanes {
		for p.idleSlot(l, nil) != nil {
			j := p.next(l, now)
			if j == nil {
				break
			}
			p.start(j, p.idleSlot(l, j.student.slot), now)
		}
	}
	if p.options.SlowWorkers == 0 {
		return
	}
	if p.next(quickLane, now) != nil && slices.ContainsFunc(p.slots, func(s *slot) bool { return s.lane != quickLane && s.job != nil }) {
		nudge(p.crowded)
	}
	long := func(j *job) bool { return j.long }
	if p.idleSlot(quickLane, nil) == nil {
		p.evict(quickLane, long)
	}
	if p.next(trialLane, now) != nil {
		p.evict(trialLane, long)
	}
	// One costly check must not put a student behind those who send nothing else.
	if j := p.next(slowLane, now); j != nil && j.student.usage.at(now) <= heavyUsage {
		p.evict(slowLane, func(j *job) bool { return j.heavy })
	}
}

// idleSlot prefers the given slot, whose checker remembers the student's last query.
func (p *Pool) idleSlot(l lane, preferred *slot) *slot {
	var idle *slot
	for _, s := range p.slots {
		if s.lane == l && s.job == nil && (idle == nil || s == preferred) {
			idle = s
		}
	}
	return idle
}

func (p *Pool) next(l lane, now time.Time) *job {
	var best *job
	var least time.Duration
	for _, j := range p.waiting {
		held := j.student.slot
		if j.lane(now) != l || held != nil && held.job != nil && held.job.student == j.student {
			continue
		}
		debt := j.student.usage.at(now)
		if l == quickLane {
			debt -= now.Sub(j.asked) / 2 // or a busy spell would fall wholly on those at the hardest problem
		}
		if best == nil || debt < least {
			best, least = j, debt
		}
	}
	return best
}

func (p *Pool) start(j *job, s *slot, now time.Time) {
	p.waiting = slices.DeleteFunc(p.waiting, func(other *job) bool { return other == j })
	j.heavy, j.evicted = j.student.usage.at(now) > heavyUsage, false
	s.job, j.student.slot = j, s
	select {
	case <-s.interrupts: // meant for the job before
	default:
	}
	s.jobs <- j
}

// evict stops one job of a lane that is fit for it, unless one is being stopped already.
func (p *Pool) evict(l lane, fit func(*job) bool) {
	var chosen *slot
	for _, s := range p.slots {
		switch {
		case s.lane != l || s.job == nil:
		case s.job.evicted:
			return
		case fit(s.job):
			chosen = s
		}
	}
	if chosen != nil {
		chosen.job.evicted = true
		chosen.interrupt()
	}
}

func (p *Pool) markLong(j *job) {
	p.mu.Lock()
	defer p.mu.Unlock()
	j.long = true
	p.dispatch()
}

// finish frees a slot, and charges its job to the student even if nobody wants the result.
func (p *Pool) finish(s *slot, result reply) {
	p.mu.Lock()
	defer p.mu.Unlock()
	j, now := s.job, time.Now()
	s.job, p.used = nil, p.used+result.Used
	j.student.usage.add(result.Used, now)
	if j.evicted && s.lane != slowLane {
		j.student.waste.add(result.Used, now)
	}
	switch {
	case j.answered:
	case result.Stopped && j.evicted:
		p.waiting = append(p.waiting, j)
	case result.Stopped:
		j.answer(reply{Failure: saidTime})
	default:
		j.answer(result)
	}
	p.dispatch()
}
