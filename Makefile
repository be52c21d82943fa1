# Needs Go, a C compiler, and Python 3.11 or later with pip and venv. Each target does its own set-up.

ISDC  := bin/isdc
MODEL ?= examples/benzene.isd

PREFIX ?= $(HOME)/.local
DIST   ?= dist

PYTHON  ?= python3
VENV    := .venv
IN_VENV := PATH="$(CURDIR)/$(VENV)/bin:$$PATH"
INSTALL := $(VENV)/bin/python -m pip install --quiet --disable-pip-version-check --requirement

LINT_VERSION := 2.15.0
LINT_FOLDER  := $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/isdc/golangci-lint-$(LINT_VERSION)

# Without this, Go quietly turns cgo off when it finds no C compiler, and the errors that follow mislead.
export CGO_ENABLED := 1
# Packages are built with it, and this lets every build share one cache.
export GOFLAGS += -trimpath

.PHONY: build setup install dist run methanol test-tools test test-race test-cluster bench lint clean

build:
	go build -o $(ISDC) ./cmd/isdc

# A sound HiGHS that is already there will do.
setup: build
	@$(ISDC) doctor >/dev/null 2>&1 || $(ISDC) setup

# The shell does not expand the ~ of "make PREFIX=~/x".
install:
	packaging/package install "$(DESTDIR)$(PREFIX:~/%=$(HOME)/%)"

dist:
	packaging/package dist "$(DIST)"

run: setup
	$(ISDC) run $(MODEL)

methanol: setup $(VENV)/has-methanol
	@$(IN_VENV) $(ISDC) run examples/methanol.isd --allow-external $(ARGS)

test-tools: setup $(VENV)/has-tools
	.ci/need chromium chromium
	.ci/need pdflatex texlive-latex-base
	.ci/need cbc coinor-cbc
	.ci/need glpsol glpk-utils

test: test-tools
	$(IN_VENV) go test ./...
	$(IN_VENV) python -m pytest --quiet

# Left out: tests of peak memory, which the detector multiplies, and long ones whose code others cover.
NO_RACE := BeyondALimit|LimitCanBeRaised|InsideTheLimits|StaySmall|Archive|Installation|MethanolFrontInEquations|EachStageOfEachExample|ThePapersDesigns|PlantedAnswers|Metamorphic|IllConditioned

test-race: test-tools
	$(IN_VENV) GORACE=atexit_sleep_ms=0 go test -race -timeout 40m -skip '^Test.*($(NO_RACE))' ./...

test-cluster: setup
	PATH="$$PATH:/usr/sbin" .ci/need slurmctld slurmctld slurmd slurm-client munge
	go test -tags cluster -count 1 -run Slurm ./cmd/isdc

# Given a FOLDER of models, it runs only the comparison of solvers, on those.
bench: setup $(VENV)/has-peers
	$(if $(FOLDER),,$(IN_VENV) go test -p 1 -run '^$$' -bench . ./...)
	go build -o $(dir $(ISDC)) ./bench/dump
	$(VENV)/bin/python -u bench/compare.py --bin $(dir $(ISDC)) $(ARGS) $(if $(FOLDER),"$(FOLDER)")

lint: $(VENV)/has-tools
	$(IN_VENV) python -m ruff check
	$(IN_VENV) python -m ruff format --check
	$(IN_VENV) python -m mypy
	@unformatted=$$(gofmt -l .) && test -z "$$unformatted" || { echo "Run gofmt -w on: $$unformatted"; exit 1; }
	@if golangci-lint version --short 2>/dev/null | grep -qx 'v\{0,1\}$(LINT_VERSION)'; then \
		golangci-lint run ./...; \
	else \
		test -x "$(LINT_FOLDER)/golangci-lint" || GOBIN="$(LINT_FOLDER)" \
			go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v$(LINT_VERSION) && \
		"$(LINT_FOLDER)/golangci-lint" run ./...; \
	fi

# The .pth file makes the adapters importable from where they are, so that an edit needs no new installation.
$(VENV)/has-adapters:
	$(PYTHON) -m venv --clear $(VENV)
	echo "$(CURDIR)/python" > "$$($(VENV)/bin/python -c 'import site; print(site.getsitepackages()[0])')/isdc.pth"
	@touch $@

$(VENV)/has-methanol: examples/methanol_requirements.txt $(VENV)/has-adapters
	$(INSTALL) $<
	@touch $@

$(VENV)/has-tools: python/requirements.txt editors/requirements.txt $(VENV)/has-methanol
	$(INSTALL) $< --requirement editors/requirements.txt
	@touch $@

$(VENV)/has-peers: bench/requirements.txt $(VENV)/has-methanol
	$(INSTALL) $<
	@touch $@

clean:
	rm -rf bin $(VENV)
