package worker

import (
	"runtime"
	"strconv"
	"sync"
	"sync/atomic"
)

// Each calls do with every number below count, in rising order, on a pool of its own that uses all the cores.
// After each call it tells progress, from one goroutine at a time, how many are done.
func Each(count int, do func(checker *Student, n int), progress func(done int)) {
	workers := min(count, runtime.GOMAXPROCS(0))
	if workers == 0 {
		return
	}
	pool := NewPool(Options{Workers: workers})
	defer pool.Close()
	var next atomic.Int64
	finished := make(chan struct{})
	var lanes sync.WaitGroup
	defer lanes.Wait()
	for lane := range workers {
		lanes.Go(func() {
			checker := pool.Student(strconv.Itoa(lane))
			for n := int(next.Add(1)) - 1; n < count; n = int(next.Add(1)) - 1 {
				do(checker, n)
				finished <- struct{}{}
			}
		})
	}
	for done := range count {
		<-finished
		progress(done + 1)
	}
}
