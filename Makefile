export CGO_ENABLED = 1

# Homebrew keeps Z3 where the C compiler does not look.
BREW := $(shell brew --prefix 2>/dev/null)
ifneq ($(BREW),)
export CGO_CFLAGS += -O2 -I$(BREW)/include
export CGO_LDFLAGS += -L$(BREW)/lib
endif

.PHONY: run build test test-short race soak fuzz bench compare load lint dist clean need-build need-test

# Build the tutor and open it. ARGS are passed on: make run ARGS='practice beers/rank'
run: build
	./qrhint $(ARGS)

build: need-build
	@echo "Building qrhint. The first build takes a few minutes."
	go build -o qrhint .

test: need-test
	go test -timeout 30m ./...

# Without the database servers and the built program, and with fewer random cases.
test-short: need-build
	@scripts/need sqlite ssh
	go test -short ./...

# The race detector, only where goroutines meet, since it makes the engine many times slower.
race: need-build
	@scripts/need ssh
	go test -race -short ./tui ./internal/worker ./internal/server/... ./internal/progress ./internal/fault ./internal/cli
	go test -race -short -run 'Concurrent|SideBySide|Cancel' ./tutor ./solver ./internal/engine

# The differential tests, for longer and with a new seed. SEED repeats a run.
SEED := $(shell date +%s)
soak: need-test
	go test -timeout 0 ./internal/verdict -run HoldOnPostgreSQL -v -verdict.seed $(SEED) -verdict.pairs 1500
	go test -timeout 0 ./internal/engine -run AgreesWithARealServer -engine.seed $(SEED) -engine.queries 20000
	go test -timeout 0 ./internal/logic -run Agree -pairs 5000

# Every fuzz target in turn, each for FUZZTIME. A failing input is kept under its package's testdata/fuzz.
FUZZTIME := 2m
fuzz: need-build
	@grep -r --include='*_test.go' -o '^func Fuzz[A-Za-z]*' . | sed 's|/[^/]*:func | |' | while read package target; do \
		echo "$$target in $$package"; \
		go test $$package -run '^$$' -fuzz "^$$target\$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 5s || exit 1; \
	done

# Packages run one at a time, so that they do not slow each other.
bench: need-test
	go test -p 1 -timeout 60m -run '^$$' -bench . -skip '^Benchmark(Load|AgainstRelease)$$' -benchmem ./...

# The processor time of checks, beside that of the first release. It needs the corpora.
compare: need-build
	go test -timeout 30m -run '^$$' -bench '^BenchmarkAgainstRelease$$' -benchtime 1x .

# A class of students on one server, over SSH on loopback.
load: need-test
	go test -timeout 30m -run '^$$' -bench '^BenchmarkLoad$$' -benchtime 1x ./internal/server

lint: need-build
	go vet ./...
	scripts/lint

dist: need-build
	scripts/dist

clean:
	rm -rf qrhint dist .tools

need-build:
	@command -v go >/dev/null || { echo "qrhint needs Go, which is not on the PATH: https://go.dev/dl" >&2; exit 1; }
	@scripts/need cc z3

need-test: need-build
	@scripts/need postgres mariadb sqlite ssh
