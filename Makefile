# Everything is built under build/. The targets that need a server start a private one, and install
# what they lack first, so they must work before pg_config exists.

PG_CONFIG ?= pg_config
export PG_CONFIG

JOBS := $(shell getconf _NPROCESSORS_ONLN)
STAGE := $(if $(DESTDIR),DESTDIR='$(if $(filter /%,$(firstword $(DESTDIR))),,$(CURDIR)/)$(DESTDIR)')
PGXS_MAKE = $(MAKE) --no-print-directory -C build/extension -f ../../src/extension.mk $(STAGE)
EXECUTOR_MAKE = $(MAKE) --no-print-directory -f src/executor.mk $(STAGE)

.PHONY: all install uninstall installcheck script prepare demo psql test bench lint clean

all install uninstall installcheck: script
	@mkdir -p build/extension
	+@$(PGXS_MAKE) $@
	+@[ $@ = installcheck ] || $(EXECUTOR_MAKE) $@

script:
	@src/dev/join-script

prepare:
	@src/dev/need-packages server executor
	@$(MAKE) -s -j$(JOBS) all

demo: prepare
	@src/dev/with-server src/dev/with-executor \
		psql -X -q -v ON_ERROR_STOP=1 -P pager=off -f docs/examples/demo.sql

psql: prepare
	@src/dev/with-server --keep src/dev/with-executor psql

test: prepare
	@test/run $(ONLY)

bench: prepare
	@src/dev/with-server test/bench/run $(ONLY)

lint:
	@src/dev/need-packages server executor lint
	@src/dev/lint

clean:
	rm -rf build
