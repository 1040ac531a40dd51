package server

import (
	"fmt"
	"net/http"
	"sync/atomic"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"qrhint/internal/fault"
)

type metrics struct {
	registry                               *prometheus.Registry
	refused, failedSignIns, panics, faults prometheus.Counter
	checks                                 *prometheus.HistogramVec
	databaseAway                           atomic.Bool
}

func newMetrics(s *Server) *metrics {
	m := &metrics{registry: prometheus.NewRegistry()}
	m.registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	add := promauto.With(m.registry)
	counter := func(name, help string) prometheus.Counter {
		return add.NewCounter(prometheus.CounterOpts{Name: name, Help: help})
	}
	gauge := func(name, help string, value func() int) {
		add.NewGaugeFunc(prometheus.GaugeOpts{Name: name, Help: help}, func() float64 { return float64(value()) })
	}
	m.refused = counter("qrhint_connections_refused_total", "Connections refused because the server was full.")
	m.failedSignIns = counter("qrhint_sign_ins_failed_total", "Wrong passphrases and codes.")
	m.panics = counter("qrhint_session_panics_total", "Sessions ended by a bug.")
	m.faults = counter("qrhint_faults_total", "Panics survived in checks, runs and the tutor's screen, and crashes of workers.")
	m.checks = add.NewHistogramVec(prometheus.HistogramOpts{
		Name: "qrhint_check_seconds", Help: "Time from asking for a check to its verdict, waiting included.",
		Buckets: []float64{.01, .03, .1, .3, 1, 3, 10, 30},
	}, []string{"verdict"})
	add.NewCounterFunc(prometheus.CounterOpts{
		Name: "qrhint_workers_replaced_total", Help: "Workers that crashed, hung or outgrew their memory.",
	}, func() float64 { return float64(s.Pool.Stats().Replaced) })
	add.NewCounterFunc(prometheus.CounterOpts{
		Name: "qrhint_worker_seconds_total", Help: "Processor time spent on checks and runs.",
	}, func() float64 { return s.Pool.Stats().Used.Seconds() })
	gauge("qrhint_connections", "Open connections.", func() int { return len(s.connections.list()) })
	gauge("qrhint_checks_waiting", "Checks and runs that wait for a worker.", func() int { return s.Pool.Stats().Waiting })
	gauge("qrhint_workers_busy", "Workers at work.", func() int { return s.Pool.Stats().Busy })
	gauge("qrhint_sessions", "Students and instructors at a screen.", func() int {
		s.mu.Lock()
		defer s.mu.Unlock()
		return len(s.sessions)
	})
	gauge("qrhint_database_up", "1 while the database answers and takes writes.", func() int {
		if m.databaseAway.Load() {
			return 0
		}
		return 1
	})
	return m
}

// RecordFault is the fault handler for a process that serves: it logs the fault and counts it.
func (s *Server) RecordFault(f fault.Fault) {
	f.LogTo(s.Log)
	s.metrics.faults.Inc()
}

// Monitor serves /healthz, /readyz and /metrics. None of them names a student.
func (s *Server) Monitor() http.Handler {
	mux := http.NewServeMux()
	mux.Handle("GET /metrics", promhttp.HandlerFor(s.metrics.registry, promhttp.HandlerOpts{}))
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprintln(w, "ok") })
	mux.HandleFunc("GET /readyz", func(w http.ResponseWriter, _ *http.Request) {
		switch {
		case s.metrics.databaseAway.Load():
			http.Error(w, "the database is away", http.StatusServiceUnavailable)
		case len(s.Pool.Stats().PIDs) == 0:
			http.Error(w, "no worker is running", http.StatusServiceUnavailable)
		default:
			fmt.Fprintln(w, "ok")
		}
	})
	return mux
}
