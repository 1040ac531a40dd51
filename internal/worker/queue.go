package worker

import (
	"math"
	"slices"
	"time"
)

// Every job starts in the quick lane, so a cheap check never waits behind costly ones, whoever sends it. One that
// outlasts its slice while the lane is full starts again in the slow lane. In both lanes the student who has used
// the least goes first. The slice is short for one who has used much, or has had the quick lane's time go to waste:
// when the machine is full, the slow lane gives them too little for the first to tell. Everything here is guarded by
// Pool.mu.
const (
	slice        = 200 * time.Millisecond
	heavySlice   = 30 * time.Millisecond
	heavyUsage   = 1500 * time.Millisecond
	wasteAllowed = 500 * time.Millisecond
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

// dispatch fills the idle seats, and frees those that should be.
func (p *Pool) dispatch() {
	now := time.Now()
	for _, slow := range []bool{false, true} {
		for p.idleSeat(slow, nil) != nil {
			j := p.next(slow, now)
			if j == nil {
				break
			}
			p.start(j, p.idleSeat(slow, j.student.seat), now)
		}
	}
	if p.options.SlowWorkers == 0 {
		return
	}
	if p.idleSeat(false, nil) == nil {
		p.evict(false, func(j *job) bool { return j.long })
	}
	// One costly check must not put a student behind those who send nothing else.
	if j := p.next(true, now); j != nil && j.student.usage.at(now) <= heavyUsage {
		p.evict(true, func(j *job) bool { return j.heavy })
	}
}

// idleSeat prefers the given seat, whose checker remembers the student's last query.
func (p *Pool) idleSeat(slow bool, preferred *seat) *seat {
	var idle *seat
	for _, s := range p.seats {
		if s.slow == slow && s.job == nil && (idle == nil || s == preferred) {
			idle = s
		}
	}
	return idle
}

func (p *Pool) next(slow bool, now time.Time) *job {
	var best *job
	var least time.Duration
	for _, j := range p.waiting {
		held := j.student.seat
		if j.long != slow || held != nil && held.job != nil && held.job.student == j.student {
			continue
		}
		if used := j.student.usage.at(now); best == nil || used < least {
			best, least = j, used
		}
	}
	return best
}

func (p *Pool) start(j *job, s *seat, now time.Time) {
	p.waiting = slices.DeleteFunc(p.waiting, func(other *job) bool { return other == j })
	j.heavy, j.evicted = j.student.usage.at(now) > heavyUsage, false
	j.request.Slice = min(max(wasteAllowed-j.student.waste.at(now), heavySlice), slice)
	if j.heavy {
		j.request.Slice = heavySlice
	}
	s.job, j.student.seat = j, s
	select {
	case <-s.interrupts: // meant for the job before
	default:
	}
	s.jobs <- j
}

// evict stops one job of a lane that is fit for it, unless one is being stopped already.
func (p *Pool) evict(slow bool, fit func(*job) bool) {
	var chosen *seat
	for _, s := range p.seats {
		switch {
		case s.slow != slow || s.job == nil:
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

// finish frees a seat, and charges its job to the student even if nobody wants the result.
func (p *Pool) finish(s *seat, result reply) {
	p.mu.Lock()
	defer p.mu.Unlock()
	j, now := s.job, time.Now()
	s.job, p.used = nil, p.used+result.Used
	j.student.usage.add(result.Used, now)
	if result.Stopped && j.evicted && !s.slow {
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
