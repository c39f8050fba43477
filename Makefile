# Everything is built under build/. The targets that need a server start a private one, and install
# what they lack first, so they must work before pg_config exists.

PG_CONFIG ?= pg_config
export PG_CONFIG

# What all, install, uninstall and deb work on.
PARTS = $(filter-out $(UNNEEDED),extension executor cli web trace)

JOBS := $(shell getconf _NPROCESSORS_ONLN)

# PGXS runs two folders down, where a relative path would lead astray.
from = $(if $(filter /%,$(firstword $2)),,$1/)$2
STAGE := $(if $(DESTDIR),DESTDIR='$(call from,$(CURDIR),$(DESTDIR))')
SERVER := $(if $(findstring /,$(PG_CONFIG)),PG_CONFIG='$(call from,../..,$(PG_CONFIG))')

MAKE_extension = mkdir -p build/extension && \
	$(MAKE) --no-print-directory -C build/extension -f ../../src/extension.mk $(STAGE) $(SERVER)
MAKE_executor = $(MAKE) --no-print-directory -f src/executor.mk $(STAGE) \
	$(if $(filter extension,$(PARTS)),OPTIONAL=yes)
MAKE_cli = $(MAKE) --no-print-directory -f src/cli.mk $(STAGE)
MAKE_web = $(MAKE) --no-print-directory -f src/web.mk $(STAGE) $(if $(filter cli,$(PARTS)),OPTIONAL=yes)
MAKE_trace = $(MAKE) --no-print-directory -f src/trace.mk $(STAGE) $(if $(filter cli,$(PARTS)),OPTIONAL=yes)

ifneq ($(filter-out extension executor cli web trace,$(PARTS)),)
$(error PARTS may name extension, executor, cli, web and trace, not "$(PARTS)")
endif

.PHONY: all install uninstall installcheck dist deb script prepare prepare-trace demo psql serve test bench lint clean

all install uninstall: script
	+@$(foreach part,$(PARTS),$(MAKE_$(part)) $@ &&) true

installcheck: script
	+@$(MAKE_extension) $@

dist: script
	@src/package/tarball

deb:
	@src/dev/need-packages deb $(PARTS:extension=server)
	+@src/package/deb $(PARTS)

script:
	@src/dev/join-script

prepare:
	@src/dev/need-packages server executor cli web
	@$(MAKE) -s -j$(JOBS) all

# LLVM is large, so only what needs it installs it.
prepare-trace: prepare
	@src/dev/need-packages trace
	@$(MAKE) -s -j$(JOBS) all PARTS=trace

demo psql serve: export UNNEEDED = trace

demo: prepare
	build/cli/qdet analyse docs/examples/springs.c --html build/springs.html
	@echo
	@src/dev/with-server src/dev/with-executor \
		psql -X -q -v ON_ERROR_STOP=1 -P pager=off -f docs/examples/demo.sql

psql: prepare
	@src/dev/with-server --keep src/dev/with-executor psql

serve: prepare
	@src/dev/with-server --keep src/dev/with-executor src/dev/serve $(if $(PORT),--port $(PORT)) $(OPTIONS)

test: prepare-trace
	@test/run $(ONLY)

bench: prepare-trace
	@src/dev/with-server test/bench/run $(ONLY)

lint:
	@src/dev/need-packages server executor web trace lint
	@src/dev/lint

clean:
	rm -rf build
